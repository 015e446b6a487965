from fractions import Fraction
from itertools import product

import numpy as np
import pytest

import hppda_search as hs
from hppda_search.discovery.ordinary.actions import (
    CosetSpaces,
    metacyclic_table,
    small_subgroup,
    table_of,
)
from hppda_search.discovery.ordinary.annealing import Annealing
from hppda_search.discovery.rounds import explore_adaptive
from hppda_search.discovery.task import Source, Task
from hppda_search.evaluation.records import rival_rate
from hppda_search.scoring.envelope import envelope, rate_at

S5 = [[1, 2, 3, 4, 0], [1, 0, 2, 3, 4]]


def tables(rng):
    yield from (metacyclic_table(order, rng) for order in (1, 12, 20, 21, 36, 48, 60))
    yield from (table_of(small_subgroup(S5, most, rng), rng) for most in (1, 8, 24, 120))


def finds(task, trials):
    found = []
    explore_adaptive(task, on_find=found.append, trials=trials, sweep=False)
    assert all(hs.verify(record).valid for record in found)
    assert all(record.hppda.parameters[:2] == (task.users,) * 2 for record in found)
    assert all(record.hppda.parameters.F <= task.max_rows for record in found)
    return found


def test_coset_spaces_are_actions_of_their_group():
    rng = np.random.default_rng(0)
    for table in tables(rng):
        action = CosetSpaces(table, rng).action(1, 30, 3)
        assert (np.sort(action, axis=1) == np.arange(action.shape[1])).all()
        assert (action[table] == action[:, action]).all()


def test_annealing_gives_a_pda_that_fills_every_cell_under_any_action():
    """Short orbits and elements that move nothing are where the images of a symbol may overlap."""
    rng, widest = np.random.default_rng(1), 0
    for table, _ in product(tables(rng), range(12)):
        group = CosetSpaces(table, rng)
        on_rows, on_users = group.action(3, 24, 3), group.action(3, 14, 3)
        if on_rows is None or on_users is None:
            continue
        run = Annealing(on_rows, on_users, None, 0.4, rng)
        run.run(np.linspace(8, 0.01, 100), 30_000)
        if run.ratio < np.inf:
            cells, stars = run.triples(), np.bitwise_count(run.best.stars).sum()
            assert len(cells.rows) + stars == on_rows.shape[1] * on_users.shape[1]
            assert len(set(zip(cells.rows, cells.users, strict=True))) == len(cells.rows)
            assert hs.verify(cells.entry()).valid
            widest = max(widest, np.bincount(cells.symbols).max())
    assert widest >= 4


def test_a_short_search_beats_every_family():
    found = finds(Task(28, 28, 32, adaptive=True), 25)
    points = [hs.crr_points(record)[0] for record in found if "annealed" in str(record.provenance)]
    assert min(crr.rate / rival_rate(28, crr.pieces, crr.memory) for crr in points) < 0.95


def test_a_search_starts_from_the_families_and_does_not_find_them_again():
    found = finds(Task(27, 27, 32, adaptive=True), 0)
    assert (27, 27, 27, 10, 16, 72) in [record.hppda.parameters for record in found]
    for record in (record for record in found if record.method == "family"):
        assert hs.build_pda(record.provenance["recipe"]).id == record.id
    points = tuple(hs.crr_points(record)[0].point for record in found)
    assert finds(Task(27, 27, 32, points=points, adaptive=True), 0) == []


def test_the_entries_of_other_k_go_through_the_operations():
    found = finds(Task(28, 28, 32, adaptive=True), 25)
    sources = tuple(map(Source.of, found))

    def rate(task):
        points = (hs.crr_points(record)[0].point for record in finds(task, 0))
        return rate_at(envelope(points, 27), Fraction(1, 4))

    task = Task(27, 27, 32, methods=("operations",), adaptive=True)
    assert rate(Task(**{**vars(task), "sources": sources})) < rate(task)


@pytest.mark.parametrize(("users", "rows"), [(1, 1), (2, 1), (6, 3), (62, 1), (62, 3), (5, 4096)])
def test_the_corners_of_the_limits(users, rows):
    found = finds(Task(users, users, rows, adaptive=True), 12)
    assert bool(found) == (rows > 1)
