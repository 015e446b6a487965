"""The adaptive search: one delivery, one P, and the free search."""

import json
import random
from fractions import Fraction
from functools import cache
from itertools import product

import numpy as np
import pytest

import hppda_search as hs
from hppda_search.discovery.adaptive import tuning
from hppda_search.discovery.adaptive.local_search import LocalSearch
from hppda_search.discovery.adaptive.prospect import Draft, Prospect, Terms
from hppda_search.discovery.adaptive.proving import tidy_symbols
from hppda_search.discovery.rounds import explore_adaptive
from hppda_search.discovery.task import Task
from hppda_search.scoring.crr import limit_corners
from hppda_search.scoring.envelope import envelope, rate_at


def fewest_symbols(rows, users, received):
    """Tries every list of symbols, straight from the definition."""
    options = [[None, *(f for f, row in enumerate(rows) if not row >> u & 1)] for u in range(users)]
    choices = ({u: f for u, f in enumerate(each) if f is not None} for each in product(*options))
    symbols = [s for s in choices if all(rows[s[u]] >> v & 1 for u in s for v in s if v != u)]

    @cache
    def more(given):
        short = [u for u in range(users) if len(given[u]) < received]
        if not short:
            return 0
        return 1 + min(
            more(tuple(have | {s[u]} if u in s else have for u, have in enumerate(given)))
            for s in symbols
            if short[0] in s and s[short[0]] not in given[short[0]]
        )

    return more((frozenset(),) * users)


def test_both_engines_and_their_bounds_agree_with_trying_everything(monkeypatch):
    monkeypatch.setattr(tuning, "DELIVERY_EFFORTS", (1,))
    chance, beyond_counting = random.Random(1), 0
    for _ in range(25):
        users = chance.randint(2, 4)
        rows = (*(chance.getrandbits(users) for _ in range(4)), *(1 << u for u in range(2)))
        placement = hs.Placement(users, rows)
        received = min(2, chance.randint(1, len(rows) - placement.stars))
        least = fewest_symbols(rows, users, received)
        local, exact = (
            hs.find_delivery(placement, range(1, users + 1), received, engine=engine)
            for engine in ("local", "cpsat")
        )
        assert local.bound <= least == len(local.delivery.symbols)
        assert exact.optimal
        assert exact.bound == least
        beyond_counting += local.bound < least
    assert beyond_counting >= 3


def test_cpsat_shortens_a_poor_delivery():
    from hppda_search.discovery.adaptive.exact_delivery import shortest_delivery

    placement = hs.build_man(4, 4, 2).placement
    lacked = [[f for f, row in enumerate(placement.rows, 1) if not row >> u & 1] for u in range(4)]
    unicasts = [[f * (v == u) for v in range(4)] for u in range(4) for f in lacked[u]]
    symbols, bound = shortest_delivery(placement.rows, 4, 3, unicasts, 60, 0)
    assert len(symbols) == bound == 4
    assert hs.Delivery([1, 2, 3, 4], symbols).defect(placement, 3) is None


@pytest.mark.parametrize(("rows", "listed"), [(40, True), (64, True), (100, True), (40, False)])
def test_the_local_search_gives_valid_deliveries_for_every_l(rows, listed, monkeypatch):
    if not listed:
        monkeypatch.setattr(tuning, "MAX_FULL_SETS", 5)
    rng = np.random.default_rng(rows)
    search = LocalSearch(7, rows)
    for density in (0.15, 0.5, 0.8):
        array = Draft((rng.random((7, rows)) < density).astype(np.uint8), "")
        placement = hs.Placement(7, tuple(array.rows().tolist()))
        search.look_at(array.cells)
        assert search.has_sets == listed
        for received in {1, (rows - placement.stars + 1) // 2, rows - placement.stars}:
            delivery = hs.Delivery(range(1, 8), tidy_symbols(search.solve(received), received))
            assert delivery.defect(placement, received) is None
            assert delivery.received() == [received] * 7


def test_the_full_group_leaves_two_orbits_in_the_hadamard_design(data):
    rows = hs.read_record(data / "adaptive-example.json").hppda.placement.rows
    prospect = Prospect(Draft.of_rows(16, rows, ""), 12, Terms())
    assert (prospect.order, len(prospect.orbits(np.random.default_rng(0)))) == (322_560, 2)


def finds(task, trials):
    found = []
    explore_adaptive(task, on_find=found.append, trials=trials)
    return found


def test_fixed_work_repeats_and_matches_the_partition_pda():
    task = Task(12, 12, 32, adaptive=True)
    found = finds(task, 120)
    assert [record.id for record in found] == [record.id for record in finds(task, 120)]
    assert all(hs.verify(record).valid for record in found)
    points = [hs.crr_points(record)[0].point for record in found]
    assert rate_at(envelope(points, 12), Fraction(1, 2)) <= 1
    assert all(rate >= rate_at(limit_corners(12, 12), memory) for memory, rate in points)


def test_a_prescribed_group_fixes_every_find():
    task = Task(7, 4, 28, group="(1,2,3,4,5,6,7)", adaptive=True)
    found = finds(task, 60)
    assert found
    for record in found:
        rows = record.hppda.placement.to_strings()
        assert sorted(rows) == sorted(row[1:] + row[0] for row in rows)


def test_a_design_gives_each_useful_l_and_cpsat_proves_it(hppda):
    outcome = hppda("search", 16, 12, "--adaptive", "--design", "3-16-8-3", "--json")
    shapes = {(e["parameters"]["L"], e["parameters"]["S"]) for e in outcome.json["entries"]}
    points = [(Fraction(15, 15 + rows), Fraction(symbols, 15 + rows)) for rows, symbols in shapes]
    assert len(shapes) > 1
    assert rate_at(envelope(points, 12), Fraction(15, 29)) <= Fraction(40, 29)
    proved = hppda("search", 7, 5, "--adaptive", "--design", "2-7-4-2", "--engine", "cpsat")
    assert "is optimal for this P and L" in proved.err
    assert hppda("catalog", "check").code == 0
    assert hppda("lookup", 16, 12, "--json").json["entries"] == []


def test_the_search_command_saves_adaptive_entries_only_when_asked(hppda):
    found = hppda("search", 5, 4, "--adaptive", "--max-rows", 10, "--seconds", 200, "--json").json
    assert found["score"] == "1"
    assert "hppda-adaptive" in {entry["format"] for entry in found["entries"]}
    plain = hppda("search", 5, 4, "--max-rows", 10, "--seconds", 0, "--json").json
    assert {entry["format"] for entry in plain["entries"]} == {"hppda"}


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        ((40, 20), "1.4e+11 sets of users to sort into orbits"),
        ((70, 3), "handles 62 users"),
        ((24, 12, "--group", "(1,2,3)"), "at least 901,386 orbits"),
        ((24, 12, "--design", "random.txt"), "order 1 leaves at least 2,704,156 orbits"),
        ((8, 3, "--delivery", "random.txt"), "fixes one B"),
    ],
)
def test_too_many_orbits_are_refused_with_the_estimate(hppda, tmp_path, arguments, reason):
    chance = random.Random(0)
    blocks = (sorted(chance.sample(range(1, 25), 9)) for _ in range(30))
    (tmp_path / "random.txt").write_text("\n".join(" ".join(map(str, b)) for b in blocks))
    outcome = hppda("search", *arguments, "--adaptive")
    assert outcome.code == 2
    assert reason in outcome.err


def test_find_delivery_from_the_command_line(hppda, data):
    example = data / "example2.json"
    found = hppda("find-delivery", example, "--active", "8,2,6", "--engine", "cpsat", "--json").json
    assert (found["users"], found["L"], found["S"], found["optimal"]) == ([2, 6, 8], 4, 5, True)
    assert hppda("find-delivery", example, "--active", "2,6,8", "--received", 8).code == 2
    assert hppda("find-delivery", example, "--active", "2,2").code == 2
    assert hppda("find-delivery", "--active", "2").code == 2


def test_a_job_keeps_its_two_kinds_of_task_apart(tmp_path, data):
    plain = {"K": 7, "K_prime": 5, "max_rows": 16, "trials": 0}
    job, folder = [plain | {"adaptive": True}, plain], tmp_path / "catalog"
    hs.run_batch(job[:1], catalog=folder, workers=1)
    assert hs.Catalog(folder).adaptive_records(7, 5)
    assert [search.adaptive for search in hs.plan_batch(job, catalog=folder).searches] == [False]
    [journal] = (tmp_path / "catalog.journal").iterdir()
    header, line, *_ = map(json.loads, journal.read_text().splitlines())
    fixture = list(map(json.loads, (data / "journal-v2.jsonl").read_text().splitlines()))
    assert (header, line.keys()) == (fixture[0], fixture[1].keys())
    with pytest.raises(hs.InputError, match="true or false"):
        hs.plan_batch([plain | {"adaptive": "yes"}], catalog=folder)
