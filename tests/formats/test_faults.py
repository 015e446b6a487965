"""Files that were once misread. `CASES.tsv` gives the right result, and the least that will do."""

import csv
import os
import re
from pathlib import Path

import pytest

FAULTS = Path(__file__).parents[1] / "data" / "faults"
CASES = list(csv.DictReader((FAULTS / "CASES.tsv").read_text().splitlines(), delimiter="\t"))


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_a_file_is_read_rightly_or_the_first_flag_named_settles_it(hppda, case):
    command = [*case["command"].split(), FAULTS / case["file"]]
    outcome = hppda(*command)
    assert outcome.code == 0 or case["at_least"] != "read", outcome.err
    flags = re.findall(r"(?:pass|, or) (--[a-z-]+(?: (?!if )\S+)?)", outcome.err)
    if outcome.code and not flags:
        assert (outcome.code, case["at_least"]) == (2, "refuse")
        assert outcome.err.endswith("one block on each line\n")
        return
    while outcome.code == 2 and len(command) < 7:
        flag = re.search(r"pass (--[a-z-]+(?: (?!if )\S+)?)", outcome.err)
        assert flag and not outcome.out, outcome.err
        command += flag[1].split()
        outcome = hppda(*command)
    right = case["right"].removeprefix("two designs, each ")
    assert outcome.code == 0 and f"a {right}" in outcome.out, outcome.err
    assert ("--pick" in command) == case["right"].startswith("two designs")
    assert case["at_least"] != "refuse" or len(flags) == 1


def test_a_list_of_blocks_as_a_placement_is_pointed_to_the_design_flag(hppda, example2):
    hppda("design", "build", "3-8-4-1", "--out", "blocks.txt")
    Path("B.txt").write_text("\n".join(example2.delivery.to_strings()))
    outcome = hppda("verify", "--placement", "blocks.txt", "--delivery", "B.txt")
    assert outcome.code == 2 and "--design" in outcome.err and "--star" not in outcome.err
    hppda("convert", "blocks.txt", "--format", "matrix", "--out", "P.txt")
    assert hppda("verify", "--placement", "P.txt", "--delivery", "B.txt").code == 0


def test_a_design_file_whose_name_is_not_utf8_gives_records_that_read_back(hppda):
    name = os.fsdecode(b"caf\xe9.txt")
    hppda("design", "build", "3-8-4-1", "--out", name)
    assert hppda("search", 8, 3, "--design", name, "--catalog", "found").code == 0
    record = next(Path("found").glob("8-3/*.json*"))
    assert hppda("show", record, "--json").json["provenance"]["design"] == "café.txt"
    assert hppda("catalog", "check", "--catalog", "found").code == 0
    assert hppda("evaluate", 8, 3, 8, "--design", name, "--csv", "points.csv").code == 0
    assert "café.txt" in Path("points.csv").read_text()


def test_verify_reads_a_file_of_both_arrays(hppda, data):
    for name in ("both.txt", "both.tex", "both.csv"):
        hppda("show", data / "example2.json", "--out", name)
        assert hppda("verify", name, "--json").json["id"].startswith("8-3-14-9-7-5-5")


@pytest.mark.parametrize(
    ("text", "pair"),
    [
        ("0 1\n2 3", ["0", "2"]),
        ("[['a', 'b'], ['c', 'd']]", ["a", "c"]),
        ("[[(0, 0), (0, 1)], [(1, 0), (1, 1)]]", ["(0,0)", "(1,0)"]),
        ("block,w,x,y,z\n1,1,1,0,0\n2,0,0,1,1", ["w", "y"]),
    ],
)
def test_a_failure_names_points_as_the_file_does(hppda, text, pair):
    Path("design").write_text(text)
    facts = hppda("design", "check", "design", "--t", 2, "--json").json
    assert facts["reason"].startswith("{" + ",".join(pair) + "} lies in no block")
    assert (facts["subset"], facts["subset_labels"]) == ([1, 3], pair)


def test_a_failure_names_symbols_as_the_file_does(hppda):
    Path("B").write_text("* a b\na * b\nb c *")
    outcome = hppda("verify", "--delivery", "B")
    assert "symbol 2 stands" in outcome.out and "symbol 2 is written b" in outcome.err


def test_a_count_just_past_a_limit_is_written_out(hppda):
    assert "1,000,405 blocks" in hppda("design", "build", "2-1415-2-1").err


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('{"blocks": [[1,2],[1,3],[2,3]], "multiplicities": [2,1,1]}', "is not applied"),
        ("D := BlockDesign(3, [[1,2],[1,3],[2,3]]);\nD := DualBlockDesign(D);", "changes D"),
        ("M = [[1,1,0],[1,0,1],[0,1,1]]\nM = 1 - M", "changes M"),
    ],
)
def test_what_would_change_the_design_is_not_skipped(hppda, tmp_path, text, cause):
    (tmp_path / "design.txt").write_text(text)
    outcome = hppda("design", "check", "design.txt")
    assert (outcome.code, cause in outcome.err) == (2, True), outcome.err
