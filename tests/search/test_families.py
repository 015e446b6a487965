from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest

from designs.groups.group import Group
from designs.names import build_named, named
from hppda_search import Placement, even_columns, fit_levels, score, verify
from hppda_search.catalog.catalog import Catalog, shelf_of, shipped_folder
from hppda_search.catalog.cells.contents import best_picks
from hppda_search.discovery import screening
from hppda_search.discovery.columns import ColumnChoice, Stock
from hppda_search.discovery.explorer import explore
from hppda_search.discovery.frontier import NO_GAIN, Frontier
from hppda_search.discovery.known import source_stocks
from hppda_search.discovery.orbits.symmetry import inherited_symmetry, recorded_symmetry
from hppda_search.discovery.orbits.table import set_representatives
from hppda_search.discovery.targets import Targets
from hppda_search.discovery.task import Source, Task
from hppda_search.scoring.ceiling.targets import ruled_out
from hppda_search.scoring.crr import level_points
from hppda_search.scoring.score import score_of_points

SHIPPED = Catalog(shipped_folder())


def remade(record):
    """P from the provenance alone, by the steps in hppda_search/catalog/README.md."""
    provenance, users = record.provenance, record.hppda.parameters.K
    if "construction" in provenance:
        whole = Placement.from_design(build_named(provenance["construction"]))
    else:
        group, rows = recorded_symmetry(Source.of(record))
        whole = Placement(group.degree, tuple(rows))
    emptiest = sorted(range(1, whole.users + 1), key=lambda user: whole.column_stars[user - 1])
    rows = whole.patterns_on(provenance.get("columns", sorted(emptiest[:users])))
    return even_columns(Placement(users, [row for row in rows if 0 < row.bit_count() < users]))


def assert_remade(records):
    """A construction gives the very rows, and a group gives them in some order."""
    for record in records:
        if "construction" in record.provenance:
            assert remade(record) == record.hppda.placement, record.id
        elif "group" in record.provenance:
            assert sorted(remade(record).rows) == sorted(record.hppda.placement.rows), record.id


def reached(task, trials=0):
    finds = explore(task, trials=trials)
    assert all(verify(f.hppda).valid and f.hppda.parameters.F <= task.max_rows for f in finds)
    assert_remade(finds)
    return score(task.users, task.active, finds), finds


def least_levels(matrix, columns):
    counts = np.bincount(
        matrix[:, columns] @ (1 << np.arange(len(columns))), None, 1 << len(columns)
    )
    sizes = np.bitwise_count(np.arange(len(counts)))
    return np.array([counts[sizes == size].min() for size in range(len(columns) + 1)])


@pytest.mark.parametrize(("rows", "active"), [(20, 2), (64, 3), (130, 4)])
def test_the_kernels_agree_with_plain_counting(rows, active):
    rng, answers = np.random.default_rng(rows), set()
    for _ in range(60):
        matrix = rng.random((rows, 7)) < 0.5
        words, sets = screening.column_words(matrix), screening.sample_sets(7, active, 10)
        wanted = [[0, *least_levels(matrix, users)[1:-1]] for users in sets]
        assert screening.levels_by_set(words, sets).tolist() == wanted
        needed = np.array([0, *np.sort(wanted, axis=0)[rng.integers(2), 1:], 0])
        failing = [
            set(others)
            for others in combinations(range(6), active - 1)
            if (least_levels(matrix, [6, *others]) < needed).any()
        ]
        tree, work = screening.new_tree(words, active), np.zeros(2 * active, dtype=np.int64)
        found, _ = screening.blocker(words, np.arange(6), 6, needed, tree, work)
        assert found in ((set.intersection(*failing) or {-2}) if failing else {-1})
        answers.add(min(found, 0))
    assert answers == {screening.FITS, screening.CLASHES, 0}


def test_sampled_sets_have_no_repeats_and_miss_no_set():
    assert {tuple(sorted(users)) for users in screening.sample_sets(7, 4, 600).tolist()} == set(
        combinations(range(7), 4)
    )
    sets = set_representatives(Group(np.roll(np.arange(60), 1)), 5, np.random.default_rng(0))
    assert {len(set(users)) for users in sets.tolist()} == {5}
    assert any(len({user % 12 for user in users}) == 1 for users in sets.tolist())


def test_stopping_a_count_early_loses_no_improvement():
    rng, outcomes = np.random.default_rng(1), set()
    frontier = Frontier(9, 3, [(Fraction(1, 3), Fraction(1))])
    for _ in range(150):
        placement = Placement.from_numpy(rng.random((int(rng.integers(60, 300)), 9)) < 0.55)
        levels = (0, *fit_levels(placement, 3, workers=1)[1:])
        wins = frontier.gain(placement.stars, levels) > NO_GAIN
        assert screening.useful_levels(placement, frontier) == (levels if wins else None)
        outcomes.add(wins)
        frontier.add(crr.point for crr in level_points(placement.stars, levels))
    assert outcomes == {True, False}


def test_many_active_users_are_screened_too():
    frontier = Frontier(13, 11, [(Fraction(1, 11), Fraction(5))])
    pairs, lines = (Placement.from_design(spec) for spec in ("2-13-2-1", "2-13-4-1"))
    assert screening.useful_levels(pairs, frontier) == (0, *fit_levels(pairs, 11)[1:])
    assert screening.useful_levels(lines, frontier) is None


def test_a_cut_fills_rows_to_lower_z():
    """The 12 points off a line of the affine plane of order 4 all have that line's stars."""
    stock = Stock(named("complement(design(2, 16, 4, 1))").matrix, {})
    [cut] = stock.filled(12)
    assert (stock.stars.max(), cut.stars.max(), cut.rows) == (15, 14, 19)
    assert not [*stock.filled(13)]


def test_a_constructed_source_starts_under_its_automorphisms():
    plane = Source("plane", Placement.from_design("2-7-3-1"), {"construction": "paley(7)"})
    rng = np.random.default_rng(0)
    assert 168 in {inherited_symmetry(plane, 7, rng).group.order() for _ in range(30)}


def test_the_right_columns_are_found_where_the_first_are_wrong():
    """The columns of an orthogonal array of strength 3 are a cap, here 10 of 40 points."""
    stock = Stock(named("words(projective_space(3, 3), [1])").matrix, {})
    choice = ColumnChoice(stock, stock.usable(10, 81), Frontier(10, 3))
    rng, levels = np.random.default_rng(0), np.array([0, 12, 6])
    assert fit_levels(Placement.from_numpy(stock.matrix[:, :10]), 3)[2] < 6
    found = choice.meet(levels, 10**7, rng)
    assert fit_levels(found.placement, 3)[1:] == (12, 6)
    assert (
        ColumnChoice(stock, stock.usable(11, 81), Frontier(11, 3)).meet(levels, 10**6, rng) is None
    )


@pytest.mark.parametrize(
    ("slot", "known"), [((19, 4, 256), 0.9565), ((48, 3, 16), 0.3433), ((64, 4, 32), 0.1121)]
)
def test_a_sweep_from_nothing_meets_published_arrays(slot, known):
    """OA(256,19,2,4), the 2-cover-free family on 16 points, and one past 62 users."""
    assert reached(Task(*slot))[0] >= known


def test_trials_and_carried_arrays_can_be_made_again():
    _, finds = reached(Task(22, 3, 32, methods=("family",)), trials=30)
    assert {find.method for find in finds} == {"family"}
    assert any("columns" in find.provenance for find in finds)
    for users in (21, 23):
        task = Task(users, 3, 32, sources=tuple(map(Source.of, finds)), methods=("operations",))
        assert any("construction" in find.provenance for find in reached(task)[1])


@pytest.mark.parametrize(
    "provenance",
    [{"construction": 7}, {"construction": "paley(6)"}, {"construction": "paley(3)", "columns": 1}],
)
def test_a_false_construction_is_only_ignored(provenance):
    source = Source("odd", Placement(4, (1, 2, 4, 8)), provenance)
    assert source_stocks(source)[0].candidate().provenance == {
        "method": "operations",
        "recipe": "entry(odd)",
    }


def test_no_target_that_the_ceiling_rules_out_is_pursued():
    rng = np.random.default_rng(0)
    targets = Targets.broad(Frontier(20, 5, [(Fraction(1, 5), Fraction(2))]), 32, rng)
    drawn = [targets.draw(rng) for _ in range(60)]
    assert {target.possible for target in drawn} == {True, False}
    for target in drawn:
        assert target.possible != ruled_out(20, target.levels.tolist(), target.stars, 32)


def test_every_shipped_array_that_says_how_is_made_again():
    records = [record for cell in SHIPPED.cells() for record in SHIPPED.records(*cell)]
    assert_remade(records)
    assert all("construction" in r.provenance for r in records if r.method == "family")
    assert sum("construction" in record.provenance for record in records) > 100


def test_the_shipped_scores_keep_up_with_known_arrays(data):
    """A line for K holds for fewer users too, up to the change in the limit."""
    shelf = shelf_of(SHIPPED)
    shelf.constructs = True

    def points(*slot):
        return [crr.point for _, crr in best_picks(shelf, *slot)]

    lines = [line.split() for line in (data / "known.tsv").read_text().splitlines()[1:]]
    known = {tuple(map(int, line[:3])): float(line[3]) for line in lines}
    met = [at for at in known if score_of_points(*at[:2], points(*at)) >= known[at] - 0.01]
    assert len(known) == 202
    assert len(met) >= 0.95 * len(known)
    for users, active, max_rows in (at for at in met if at[0] >= 28):
        for fewer in range(users - 3, users):
            between = score_of_points(users, active, points(fewer, active, max_rows))
            assert between >= known[users, active, max_rows] - 0.01
