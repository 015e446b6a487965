"""The published families in the shipped catalog, and the records that lie below them."""

import csv
from fractions import Fraction
from itertools import combinations
from math import factorial

import pytest

from hppda_search import PDA, Catalog, Record, build_pda, catalog_records, compare, describe, verify
from hppda_search.arrays.families.rivals import SOURCES
from hppda_search.catalog.catalog import shelf_of, shipped_folder
from hppda_search.catalog.cells.contents import cell_entries, stored
from hppda_search.evaluation.records import rival_corners, rival_rate
from hppda_search.schemes.family import Setting
from hppda_search.schemes.registry import FAMILIES
from hppda_search.scoring.envelope import envelope, rate_at

RECORD = "24-24-a-24-6-16-96"


@pytest.fixture(scope="module")
def published(data):
    """K, the pieces, Z, S and the family of each line."""
    with (data / "published.tsv").open() as stream:
        lines = list(csv.reader(stream, delimiter="\t"))[1:]
    return [(*map(int, line[:4]), line[4]) for line in lines]


@pytest.fixture(scope="module")
def shelf():
    return shelf_of(shipped_folder())


def test_the_shipped_catalog_reaches_every_published_line(published, shelf):
    lines = [line[:4] for line in published if line[0] <= 62 and not line[4].startswith("other")]
    assert len(lines) > 150
    held = {k: cell_entries(shelf, k, k, adaptive=True) for k in {line[0] for line in lines}}
    for users, pieces, stars, symbols in lines:
        assert any(
            crr.pieces <= pieces and crr.memory * pieces <= stars and crr.rate * pieces <= symbols
            for entry in held[users]
            for crr in entry.points
        ), (users, pieces, stars, symbols)


def test_no_line_of_another_family_matches_or_beats_a_record(published, shelf):
    others = [line[:4] for line in published if line[4].startswith("other")]
    assert len(others) == 16
    for users, pieces, stars, symbols in others:
        assert rival_rate(users, pieces, Fraction(stars, pieces)) <= Fraction(symbols, pieces)
        for record in catalog_records(shelf, users=users):
            as_good = stars <= record.memory * pieces and symbols <= record.rate * pieces
            assert not (as_good and pieces <= record.pieces), record


@pytest.mark.parametrize(("users", "pieces"), [(9, 7), (18, 33), (24, 50), (33, 70)])
def test_the_rivals_hold_every_scheme_that_needs_no_entry(users, pieces):
    corners = rival_corners(users, pieces)
    assert max(corner.pieces for corner in corners) <= pieces
    curve = envelope((corner.point for corner in corners), users)
    for memory in (Fraction(share, 40) for share in range(41)):
        assert rival_rate(users, pieces, memory) == rate_at(curve, memory)
    for family in FAMILIES.values():
        if family.build and "entry" not in family.tags:
            for at in family.points(Setting(users, users, users, pieces)):
                if at.stars <= at.pieces <= pieces:
                    assert rival_rate(users, pieces, at.point[0]) <= at.point[1], (family, at)


def test_a_shipped_entry_of_a_family_names_its_source_and_its_recipe_builds_it(shelf):
    entries = [e for k in (13, 35, 62) for e in stored(shelf, (k, k), adaptive=True)]
    records = [entry.record for entry in entries if entry.record.method == "family"]
    assert len(records) > 5
    for record in records:
        assert SOURCES[record.provenance["family"].split()[0]] in record.provenance["source"]
        assert build_pda(record.provenance["recipe"]).identity == record.hppda.identity


def test_a_pda_with_many_equal_columns_is_described_by_the_generators_of_bliss():
    layered = build_pda("subsets m=8 a=1 b=1; users 32")
    description = describe(layered)
    assert description.automorphisms == factorial(4) ** 8 * factorial(8)
    assert len(description.generators) > 4


def test_a_record_is_listed_and_a_copy_of_a_family_is_not(hppda):
    assert "No stored entry" in hppda("catalog", "records", "--catalog", ".").out
    found = Catalog(shipped_folder()).find(RECORD)
    for record in (found, Record(build_pda("subsets m=6 a=2 b=2"), {"method": "search"})):
        Catalog().add(record)
    [listed] = hppda("catalog", "records", "--json").json["records"]
    verdict = verify(found)
    assert (listed["id"], listed["K"], listed["pieces"]) == (found.id, 24, 22)
    assert [listed[key] for key in ("memory", "rate", "bound")] == ["3/11", "48/11", verdict.bound]
    assert Fraction(listed["rival_rate"]) > verdict.rate
    assert listed["rival"] in hppda("catalog", "records", 24).out
    assert "It is below every family built here" in str(compare(found))


def test_a_published_pda_that_is_not_built_here_is_neither_better_nor_a_record(hppda):
    """Rows are the points of the Fano plane, users its pairs, and symbols its triangles."""
    lines = [{(start + step) % 7 for step in (0, 1, 3)} for start in range(7)]
    triangles = [set(each) for each in combinations(range(7), 3) if set(each) not in lines]
    cells = [
        [triangles.index(t) + 1 if t in triangles else "*" for t in triples]
        for triples in ([{row, *pair} for pair in combinations(range(7), 2)] for row in range(7))
    ]
    found = compare(build_pda(PDA(cells), then="drop-stars"))
    assert (found.verdict, found.family) == ("ties", None)
    assert "It is no record: with as many pieces, projective (not built here)" in str(found)


def test_advice_credits_a_published_pda_to_its_source(hppda):
    hppda("build", "pda", "subsets m=7 a=2 b=3 shared=1; drop-stars", "--save")
    [entry] = Catalog().adaptive_records(21, 21)
    question = ["evaluate", 21, 21, 21, "--cache-share", verify(entry).memory, "--max-pieces", 25]
    [part] = hppda(*question, "--json").json["advice"][0]["parts"]
    assert (part["source"], part["status"]) == (entry.id, "recalled")
    text = " ".join(hppda(*question).out.split())
    assert "is recalled from Yan, Tang" in text and "(the family subsets)" in text
    assert SOURCES["subsets"] in part["credit"]
