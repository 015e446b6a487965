from fractions import Fraction
from itertools import product

import numpy as np
import pytest

from hppda_search import (
    Catalog,
    Placement,
    Record,
    build_man,
    discover,
    score,
    verify,
)
from hppda_search.discovery.columns import Candidate
from hppda_search.discovery.explorer import explore
from hppda_search.discovery.frontier import Frontier
from hppda_search.discovery.orbits.symmetry import recorded_symmetry
from hppda_search.discovery.task import Source, Task
from hppda_search.scoring.crr import level_points
from hppda_search.scoring.envelope import area, envelope

CYCLE_9 = "(1,2,3,4,5,6,7,8,9)"


def reached(task, **work):
    finds = explore(task, **work)
    assert all(verify(f.hppda).valid and f.hppda.parameters.F <= task.max_rows for f in finds)
    return score(task.users, task.active, (find.hppda for find in finds)), finds


@pytest.mark.parametrize("method", ["unions", "exchange", "flips"])
def test_each_orbit_method_by_itself_beats_every_t_design(method):
    """No 4-design has 32 rows on 9 or more points, but for the trivial ones, which give 0.3341."""
    value, finds = reached(Task(9, 4, 32, methods=(method,)), trials=80)
    assert value > 0.6
    assert {find.method for find in finds} == {method}


def test_a_prescribed_group_fixes_every_find():
    value, finds = reached(Task(9, 3, 64, group=CYCLE_9), trials=25)
    assert value > 0.8
    for find in finds:
        rows = find.hppda.placement.to_strings()
        assert sorted(row[1:] + row[0] for row in rows) == sorted(rows)


def test_operations_carry_an_array_to_fewer_users():
    _, [*finds] = reached(Task(10, 4, 32), trials=0)
    task = Task(9, 4, 32, sources=tuple(map(Source.of, finds)), methods=("operations",))
    assert reached(task, trials=0)[0] > 0.75


def test_a_fixed_amount_of_work_repeats_and_provenance_rebuilds_the_find():
    task = Task(12, 4, 64, seed=3)
    finds = explore(task, trials=60)
    assert finds == explore(task, trials=60)
    symmetric = [find for find in finds if "group" in find.provenance]
    assert symmetric
    for find in symmetric:
        group, rows = recorded_symmetry(Source.of(find))
        rebuilt = Candidate(Placement(group.degree, rows.tolist()), {}).tidied(12, 64)
        assert sorted(rebuilt.rows) == sorted(find.hppda.placement.rows)
    carried = Task(11, 4, 64, sources=tuple(map(Source.of, symmetric)), methods=("operations",))
    assert {"group" in find.provenance for find in explore(carried, trials=0)} == {True}


@pytest.mark.parametrize("provenance", [{"group": 5, "base_rows": ["*.."]}, {"base_rows": [1]}])
def test_odd_provenance_is_only_ignored(provenance):
    assert recorded_symmetry(Source("odd", Placement(3, (1, 2, 4)), provenance)) is None


@pytest.mark.parametrize("cell", [(32, 3, 64), (3, 3, 4), (20, 2, 8), (14, 11, 100), (70, 3, 256)])
def test_the_edges_of_the_range_give_entries(cell):
    assert reached(Task(*cell), trials=8)[1]


def test_the_float_gain_is_the_exact_area():
    frontier = Frontier(8, 3, [(Fraction(1, 3), Fraction(1)), (Fraction(7, 9), Fraction(2, 9))])
    for stars, *levels in product(range(1, 12), [0], range(4), range(4)):
        points = level_points(stars, levels)
        areas = [area(envelope([*frontier.points, crr.point], 3)) for crr in points]
        won = area(frontier.points) - min(areas, default=area(frontier.points))
        assert np.isclose(frontier.gain(stars, levels), float(won))
        each = np.array([crr.point for crr in points], dtype=float).reshape(-1, 2)
        assert np.isclose(frontier.point_gains(*each.T).max(initial=0), float(won))


def test_a_search_stops_at_the_limit_and_a_second_finds_nothing_new(hppda):
    first = hppda("search", 8, 3, "--max-rows", 64, "--seconds", 600, "--json").json
    assert (first["score"], bool(first["new"])) == ("1", True)
    assert all(verify(Record.from_json(entry).hppda).valid for entry in first["entries"])
    again = hppda("search", 8, 3, "--max-rows", 64, "--seconds", 600)
    assert "nothing new" in again.out
    assert "the limit is reached" in again.out


def test_a_prescribed_group_reaches_the_workers(tmp_path):
    found = discover(
        5,
        3,
        catalog=tmp_path,
        max_rows=16,
        group="(1,2,3,4,5)",
        seconds=600,
        workers=1,
        engine="cpsat",
    )
    assert found.score == 1
    assert {record.provenance["group"] for record in found.entries} == {"(1,2,3,4,5)"}


def test_a_search_with_no_time_says_so_and_leaves_the_identity(hppda):
    result = hppda("search", 9, 4, "--seconds", 0, "--json")
    assert [entry["parameters"]["Z"] for entry in result.json["entries"]] == [1]
    assert "give more seconds" in result.err and "compiling" not in result.err.splitlines()[-1]


def test_finding_nothing_is_undecided(hppda):
    assert hppda("search", 12, 5, "--max-rows", 3, "--seconds", 0.5).code == 3


def test_a_closed_cell_starts_no_worker_and_inherited_entries_count(tmp_path, monkeypatch):
    from hppda_search import lookup
    from hppda_search.runtime.pool import Pool

    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("HPPDA_CATALOG", raising=False)
    monkeypatch.setattr(Pool, "submit", lambda *_, **__: pytest.fail("a task was started"))
    closed = discover(20, 6, max_rows=16, seconds=1000)
    assert closed.score < 1
    assert "equals the ceiling" in closed.notes[0]
    Catalog("mine").add(Record(build_man(7, 4, 2)))
    heir = discover(6, 3, catalog="mine", max_rows=21, seconds=0)
    assert heir.score == lookup(6, 3, catalog="mine", max_rows=21).score > 0
