"""What `lookup` counts, what it says, and how its results are shown."""

import gzip
import json
from fractions import Fraction

import pytest
from index_schemes import table_line

from hppda_search import (
    Catalog,
    HpPDA,
    LimitError,
    Placement,
    Record,
    build_man,
    ceiling,
    evaluate,
    fit_levels,
    level_pda,
    lookup,
    read_record,
    score,
)
from hppda_search.arrays.formats import record as record_format
from hppda_search.catalog.cells.contents import cell_entries
from hppda_search.catalog.store import index, shelf
from hppda_search.cli.commands import lookup as command
from hppda_search.scoring.envelope import envelope


@pytest.mark.parametrize(
    ("spec", "active"), [("2-11-6-3", 3), ("2-19-9-4", 3), ("3-24-12-5", 4), ("2-43-21-10", 3)]
)
def test_a_library_design_counts_at_its_own_number_of_rows(usual, spec, active):
    placement = Placement.from_design(spec)
    own = score(
        placement.users, active, [HpPDA(placement, level_pda(fit_levels(placement, active)))]
    )
    assert lookup(placement.users, active, max_rows=len(placement.rows)).score >= own > 0.3


def test_ordinary_pdas_count_where_every_user_is_active(usual):
    found = lookup(20, 20, max_rows=64)
    stored_as_adaptive = [record.hppda for record in found.entries if record.hppda.adaptive]
    assert stored_as_adaptive and all(len({*e.parameters[:2]}) == 1 for e in stored_as_adaptive)
    assert (
        Fraction(usual("lookup", 20, 20, "--max-rows", 64, "--json").json["score"]) == found.score
    )
    assert not any(record.hppda.adaptive for record in lookup(20, 19, max_rows=64).entries)


@pytest.mark.parametrize("most", [1, 2, 12, 50])
def test_a_piece_budget_keeps_the_envelope_of_the_points_that_fit(usual, most):
    found = lookup(12, 4, max_pieces=most, everything=True)
    points = [crr for entry in cell_entries(None, 12, 4) for crr in entry.points]
    fitting = envelope((crr.point for crr in points if crr.pieces <= most), 4)
    assert envelope((crr.point for _, crr in found.offers), 4) == fitting
    assert all(crr.pieces <= most for _, crr in found.offers)
    line = "lookup", 12, 4, "--max-rows", 64, "--max-pieces", most
    assert "score" not in usual(*line).out and "ceiling" not in usual(*line, "--json").json


@pytest.mark.parametrize(("users", "rows"), [(200, 16), (20, 19), (20, 20)])
def test_the_limit_is_reached_only_if_the_floor_fits(usual, users, rows):
    line = "lookup", users, 2, "--max-rows", rows
    said = "the limit is reached" in usual(*line).out
    assert said == usual(*line, "--json").json["limit_reached"] == (rows >= users)


def test_the_table_explains_only_what_it_shows(usual):
    plain, mixed = usual("lookup", 6, 6).out, usual("lookup", 12, 4, "--max-rows", 64).out
    assert "B rows" not in plain and "adaptive" not in plain + mixed and "B rows 2+" in mixed
    assert "--memory" not in usual("lookup", "--help").out


@pytest.mark.parametrize(
    "line",
    [
        "8 3 --max-rows 16 --json",
        "8 3 --all --adaptive --max-pieces 9",
        "8 3 --cache-share 1/2 --catalog .",
        "8 3 --cache-share --json",
        "8 3 --max-rows 0",
        "8 3 --max-rows",
        "8 3 --catalog missing",
        "3 8",
    ],
)
def test_a_line_means_the_same_with_typer_and_without(usual, monkeypatch, line):
    quick = usual("lookup", *line.split())
    monkeypatch.setattr(command, "run_if_plain", lambda words: False)
    assert usual("lookup", *line.split()) == quick


def test_results_are_short_and_their_html_is_escaped(usual, catalog, plant):
    found, proved = lookup(12, 4), ceiling(20, 6, max_rows=32)
    for result in found, found.offers[0], found.entries[0], proved, proved.ceiling:
        assert len(repr(result)) < 200
    assert found._repr_html_().count("<tr>") == len(found.offers) + 1
    plant(catalog, Record(build_man(6, 4, 2), {"method": "<b>"}))
    assert "&lt;b&gt;" in lookup(6, 4, catalog=catalog)._repr_html_()


@pytest.mark.parametrize(
    ("fields", "what"),
    [
        ({"P": ["*." * 600], "B": ["* 1"]}, "cells in P and B"),
        ({"P": ["*."], "B": ["1\t" * 1200]}, "cells in P and B"),
        ({"P": ["*."], "B": ["*" * 1200]}, "cells in P and B"),
        ({"P": ["*."], "B": [[1] * 1200]}, "cells in P and B"),
        ({"P": ["*."], "deliveries": [{"symbols": ["2 1"] * 300}] * 2}, "in its deliveries"),
        ({"P": ["*."], "B": ["* 1"], "provenance": {"a": "a" * 10**6}}, "provenance"),
    ],
)
def test_a_record_past_a_limit_is_refused_wherever_it_is_read(
    hppda, catalog, monkeypatch, fields, what
):
    monkeypatch.setattr(record_format, "MAX_ARRAY_CELLS", 1000)
    monkeypatch.setattr(record_format, "MAX_DELIVERY_CELLS", 1000)
    path = catalog.folder / "2-2" / "large.json.gz"
    path.parent.mkdir(parents=True)
    path.write_bytes(gzip.compress(json.dumps(fields).encode()))
    with pytest.raises(LimitError, match=what):
        read_record(path)
    for line in ("verify", path), ("show", path), ("lookup", 2, 2):
        assert what in hppda(*line).err


def test_a_record_that_could_not_be_read_is_not_written(catalog):
    with pytest.raises(LimitError, match="provenance"):
        catalog.add(Record(build_man(4, 3, 1), {"note": "a" * 10**6}))
    assert Catalog(catalog.folder).cells() == []


@pytest.mark.parametrize(
    "damage",
    [
        lambda text: text[: len(text) // 2],
        lambda text: b"\xff\x00" * 99,
        lambda text: text.replace(b"0,", b"9,"),
        lambda text: b"".join(
            index.sealed(line.split("\t")[0] + "\tx").encode() + b"\n"
            for line in text.decode().splitlines()
        ),
    ],
)
def test_a_damaged_index_only_costs_time(usual, tmp_path, monkeypatch, damage):
    def forget():
        for kept in index.indexed, index._index_lines, shelf._from_index:
            kept.cache_clear()

    line = "lookup", 64, 5, "--max-rows", 64, "--adaptive", "--json"
    before = usual(*line).json
    (tmp_path / "index").mkdir()
    for path in (index.shipped_folder() / "index").iterdir():
        (tmp_path / "index" / path.name).write_bytes(damage(path.read_bytes()))
    monkeypatch.setattr(index, "shipped_folder", lambda: tmp_path)
    forget()
    try:
        assert usual(*line).json["points"] == before["points"]
    finally:
        forget()


@pytest.mark.parametrize(
    ("users", "active", "pieces"), [(20, 15, 64), (12, 12, 16), (40, 7, 8), (33, 32, 32)]
)
def test_a_better_scheme_is_one_that_evaluate_gives(usual, users, active, pieces):
    hint = usual("lookup", users, active, "--max-pieces", pieces, "--json").json["better_scheme"]
    memory, rate, ours = (Fraction(hint[key]) for key in ("memory", "rate", "entries_rate"))
    known = evaluate(users, active, users, hppdas=[], max_pieces=pieces)
    assert known.rate("best", memory * users) <= rate <= ours * 4 / 5
    assert usual("lookup", 8, 3, "--json").json["better_scheme"] is None


def test_the_table_of_other_schemes_is_up_to_date():
    line = index.index_line("schemes.tsv", "16-16")
    assert line == table_line(16, 16), "run: python scripts/index_schemes.py"
