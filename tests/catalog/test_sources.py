"""Inherited and constructed entries, held against real verification."""

import random
from dataclasses import replace
from fractions import Fraction
from itertools import combinations_with_replacement
from math import comb

import pytest

from hppda_search import (
    PDA,
    Catalog,
    HpPDA,
    Placement,
    Record,
    build_from_design,
    build_man,
    catalog_scores,
    check_catalog,
    crr_points,
    lookup,
    merge_catalog,
    score,
    search_exact,
    verify,
)
from hppda_search.arrays.constructions import inherit
from hppda_search.arrays.levels import complete_levels
from hppda_search.catalog import audit
from hppda_search.catalog.catalog import shelf_of
from hppda_search.catalog.cells.contents import best_picks, cell_entries
from hppda_search.scoring import score as scoring
from hppda_search.scoring.crr import level_points, limit_corners
from hppda_search.scoring.envelope import area, envelope


def cells_within(users, active):
    return [(k, a) for a, k in combinations_with_replacement(range(1, users + 1), 2) if a <= active]


def assert_as_summarised(entry, cell, catalog):
    hppda = entry.record.hppda
    assert verify(hppda, workers=1) and hppda.parameters[:2] == cell
    assert (entry.rows, entry.stars) == (hppda.parameters.F, hppda.parameters.Z)
    assert (entry.points, entry.id) == (crr_points(hppda), hppda.id)
    assert catalog.find(entry.id).hppda == hppda


def test_what_is_inherited_from_any_b_verifies(catalog, example2, irregular):
    catalog.add(Record(example2))
    catalog.add(Record(build_from_design("3-8-4-1", [0, 1, 0])))
    for seed in range(4):
        catalog.add(Record(irregular(6, 2, seed)))
    search_exact(6, PDA.from_strings(["* * 1", "1 2 *"]), catalog=catalog, workers=1)
    held = [(each, cell) for cell in cells_within(8, 6) for each in cell_entries(catalog, *cell)]
    assert sum(each.levels is None for each, _ in held) >= 30
    for entry, cell in held:
        assert_as_summarised(entry, cell, catalog)


def test_an_ordered_b_gives_up_a_user_for_each_active_user_less():
    rows = ["*..", ".**"]
    ordered = HpPDA(Placement.from_strings(rows), PDA.from_strings(["* 1 2", "1 * *"]))
    assert verify(ordered) and verify(inherit(ordered, 2, 2))
    assert inherit(ordered, 3, 2) is None
    assert not verify(HpPDA(ordered.placement, inherit(ordered, 2, 2).delivery))


def test_constructed_and_shipped_entries_are_what_their_summaries_say(usual):
    shelf, chance = shelf_of(None), random.Random(0)
    for cell in [*cells_within(5, 5), (9, 7), (11, 3), (13, 5)]:
        held = cell_entries(shelf, *cell, 64)
        made = [entry for entry in held if entry.origin == "constructed"]
        for entry in made + chance.sample(held, min(3, len(held))):
            assert_as_summarised(entry, cell, Catalog())
        corners = envelope((crr.point for each in held for crr in each.points), cell[1])
        assert [crr.point for _, crr in best_picks(shelf, *cell, 64)] == corners[1:-1]


def test_the_limit_is_the_envelope_of_every_complete_design():
    for users, active in [*cells_within(14, 14), (24, 12), (40, 5), (70, 33), (90, 88)]:
        points = (
            crr.point
            for w in range(1, users)
            for crr in level_points(comb(users - 1, w - 1), complete_levels(users, active, w))
        )
        assert list(limit_corners(users, active)) == envelope(points, active)


def test_a_score_with_too_many_digits_is_rounded_down():
    points = [(Fraction(899, 900), Fraction(1, 900))]
    floor = area(scoring.above_floor(5))
    exact = (floor - area(scoring.above_floor(5, points))) / (floor - area(limit_corners(900, 5)))
    assert 0 < exact - scoring.score_of_points(900, 5, points) < Fraction(2, 10**30)


@pytest.mark.parametrize("cell", [(1, 1), (8, 1), (2, 2), (7, 7), (20, 15), (70, 3), (200, 100)])
def test_every_cell_is_answered_within_80_columns_with_ids_that_work(usual, cell):
    text, found = usual("lookup", *cell).out, usual("lookup", *cell, "--json").json
    assert max(map(len, text.splitlines())) <= 80 and "hppda search" not in text
    entries = [Record.from_json(entry) for entry in found["entries"]]
    assert entries and Fraction(found["score"]) == score(*cell, entries)
    assert bool(found["too_large"]) == ("too large to build" in text) == (cell[0] >= 20)
    for entry in entries[0], entries[-1]:
        assert entry.id in text and usual("verify", entry.id).code == 0


def test_an_array_that_is_too_large_has_the_parameters_that_it_is_built_with(usual):
    unbuilt = lookup(14, 7).too_large
    built = lookup(14, 7, max_rows=comb(14, 7))
    assert unbuilt and (built.score, built.too_large) == (1, ())
    by_point = {crr.point: record.hppda for record, crr in built.offers}
    for _, parameters, crr in unbuilt:
        hppda = by_point[crr.point]
        used = HpPDA(hppda.placement, hppda.delivery.rows_with_stars(crr.min_stars))
        assert used.parameters == parameters


def test_a_folder_gives_only_what_follows_from_it(hppda, catalog, example2):
    assert lookup(8, 3, catalog=catalog) == lookup(30, 3, catalog=catalog)
    assert "hppda search" not in hppda("lookup", 8, 1).out
    catalog.add(Record(example2))
    [heir] = lookup(6, 3, catalog=catalog).entries
    assert heir.provenance == {"method": "inherited", "from": example2.id}
    assert hppda("simulate", heir.id[:-3], "--samples", 1).code == 0
    assert lookup(9, 3, catalog=catalog).entries == catalog.records(6, 3) == []


def test_both_spellings_of_the_memory_are_a_share(usual):
    shared, memory = (usual("lookup", 8, 3, flag, "0.6") for flag in ("--cache-share", "--memory"))
    assert shared.out.splitlines() == memory.out.splitlines()[1:]
    assert "--memory 0.6 is read as M/N = 3/5" in memory.out
    assert usual("lookup", 8, 3, "--memory", "0.6", "--cache-share", "0.6").code == 2


def test_scores_count_what_lookup_does(catalog, example2):
    catalog.add(Record(example2))
    catalog.add(Record(build_man(6, 3, 1)))
    scores = catalog_scores(catalog, [16])
    assert scores == {(k, 3, 16): lookup(k, 3, catalog=catalog).score for k in (6, 7, 8)}
    assert min(scores.values()) > 0


def test_merging_the_best_skips_what_follows_already(catalog, example2, tmp_path):
    for hppda in (inherit(example2, 7, 3), example2, build_man(9, 3, 1), build_man(9, 3, 2)):
        catalog.add(Record(hppda))
    assert merge_catalog(catalog.folder, tmp_path / "best", best_only=True).added == 1
    assert merge_catalog(catalog.folder, tmp_path / "best", best_only=True).present == 1
    assert Catalog(tmp_path / "best").cells() == [(8, 3)]


def test_adaptive_entries_appear_only_on_request_and_serve_smaller_cells(hppda, catalog, adaptive):
    catalog.add(adaptive)
    assert lookup(16, 12, catalog=catalog).entries == catalog.records(16, 12) == []
    for cell in (16, 12), (14, 11):
        found = hppda("lookup", *cell, "--adaptive", "--json").json
        assert found["entries"] == [adaptive.to_json()] and Fraction(found["score"]) > 0
    assert adaptive.id in hppda("lookup", 14, 11, "--adaptive").out
    assert lookup(17, 12, catalog=catalog, adaptive=True).entries == []
    assert hppda("catalog", "scores", "--json").json["scores"] == []
    scores = catalog_scores(catalog, [16, 32], adaptive=True)
    assert scores == {(16, 12, 16): 0, (16, 12, 32): score(16, 12, [adaptive])}


def test_two_proofs_of_an_adaptive_entry_are_one(catalog, adaptive, plant, tmp_path):
    other = Record(replace(adaptive.hppda, deliveries=adaptive.hppda.deliveries[::-1]))
    assert catalog.add(adaptive) and not catalog.add(other)
    plant(catalog, other)
    assert catalog.find(adaptive.id).id == adaptive.id
    assert (
        len(catalog.adaptive_records(16, 12))
        == len(cell_entries(catalog, 9, 9, adaptive=True))
        == 1
    )
    report = merge_catalog(catalog.folder, tmp_path / "best", best_only=True)
    assert (report.added, report.present) == (1, 1)


def test_workers_check_both_kinds(catalog, adaptive, example2, plant, monkeypatch):
    catalog.add(Record(example2))
    false = plant(catalog, Record(replace(adaptive.hppda, symbols=39)))
    catalog.add(adaptive)
    monkeypatch.setattr(audit, "_FILES_PER_CALL", 1)
    monkeypatch.setattr(audit, "_BYTES_FOR_A_POOL", 0)
    report = check_catalog(catalog, workers=2)
    assert report.verified == 2 and [false.name in line for line in report.problems] == [True]
