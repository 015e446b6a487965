from pathlib import Path

import pytest

from designs.formats.read import read_design
from designs.library import build_design
from hppda_search.arrays.formats.read import parse_delivery, parse_placement, read_hppda
from hppda_search.catalog.catalog import Catalog
from hppda_search.catalog.store.record import Record


@pytest.mark.parametrize("format", ["text", "latex", "csv", "json"])
def test_what_show_prints_reads_back(hppda, data, example2, format):
    def shown(*more):
        outcome = hppda("show", data / "example2.json", "--format", format, *more)
        assert outcome.code == 0
        return outcome.out

    assert parse_placement(shown()) == parse_placement(shown("--only", "P")) == example2.placement
    assert parse_delivery(shown()) == parse_delivery(shown("--only", "b")) == example2.delivery


def test_show_finds_an_entry_by_its_id(hppda, example1):
    Catalog().add(Record(example1, {"method": "paper"}), workers=1)
    record = hppda("show", "6-4-15", "--json").json
    assert (record["id"], record["provenance"]) == (example1.id, {"method": "paper"})
    assert hppda("show", "7-4").code == 2


def test_show_writes_a_file_once(hppda, data, example1):
    command = ["show", data / "example1.json", "--out", "arrays.tex"]
    assert hppda(*command).out == ""
    assert "\\begin{array}" in Path("arrays.tex").read_text()
    assert read_hppda("arrays.tex") == example1
    assert hppda(*command).code == 2
    assert hppda(*command, "--force", "--json").json["id"] == example1.id


@pytest.mark.parametrize(
    ("name", "sign"),
    [("d.txt", "1 "), ("d.csv", "block,"), ("d.g", "rec("), ("d.xml", "<z>"), ("d.tex", "\\{")],
)
def test_convert_takes_the_format_from_the_ending(hppda, name, sign):
    assert hppda("convert", "3-8-4-1", "--out", name).code == 0
    assert sign in Path(name).read_text()
    assert sorted(read_design(name).design.blocks) == sorted(build_design("3-8-4-1").blocks)


def test_convert_says_how_it_read_and_takes_the_flags(hppda):
    Path("square").write_text("110\n011\n101\n")
    refused = hppda("convert", "square")
    assert refused.code == 2 and refused.err.count("\n") == 1
    assert "--read-as point-rows" in refused.err
    outcome = hppda("convert", "square", "--read-as", "point-rows", "--json")
    assert outcome.json == {"v": 3, "blocks": [[1, 3], [1, 2], [2, 3]]}
    assert outcome.err == "square: read as a 3 x 3 incidence matrix with a row per point\n"


def test_convert_never_replaces_its_input(hppda):
    Path("pairs").write_text("0 1\n0 2\n1 2\n")
    assert hppda("convert", "pairs", "--out", "pairs").code == 2
    assert Path("pairs").read_text() == "0 1\n0 2\n1 2\n"


def test_verify_takes_what_show_writes(hppda, data):
    hppda("show", data / "example2.json", "--out", "both.tex")
    outcome = hppda("verify", "--placement", "both.tex", "--delivery", "both.tex", "--json")
    assert outcome.json["valid"]
    assert "both.tex: read P (14 x 8) from LaTeX" in outcome.err


def test_a_covering_array_with_rows_of_unequal_weight_serves_a_search(hppda, shared):
    sample = shared / "samples" / "ca_111_6_9_2_nosep.txt"
    outcome = hppda("search", 9, 5, "--design", sample, "--workers", 1, "--json")
    assert "111 x 9" in outcome.err and outcome.json["entries"]
    for entry in outcome.json["entries"]:
        assert hppda("verify", entry["id"], "--workers", 1).code == 0
