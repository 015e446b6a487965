from pathlib import Path

import pytest

from designs import read_design


def summary(outcome):
    assert outcome.code == 0, outcome.err
    return tuple(outcome.json[key] for key in ("v", "b", "k", "t", "lambda"))


@pytest.mark.parametrize("name", ["design.txt", "design.json"])
def test_build_then_check(hppda, name):
    assert hppda("design", "build", "2-(8,4,3)", "--out", name).code == 0
    assert summary(hppda("design", "check", name, "--json")) == (8, 14, 4, 3, 1)
    assert "3-(8,4,1)" in hppda("design", "check", name).out


def test_standard_output_is_a_design_file(hppda):
    Path("piped").write_text(hppda("design", "build", "3-12-4-3").out)
    assert summary(hppda("design", "check", "piped", "--json")) == (12, 165, 4, 3, 3)


def test_build_as_json(hppda):
    built = hppda("design", "build", "2-3-2-1", "--json").json
    assert (built["v"], built["blocks"]) == (3, [[1, 2], [1, 3], [2, 3]])


def test_a_file_is_replaced_only_by_force(hppda):
    Path("mine").write_text("notes")
    assert hppda("design", "build", "2-7-3-1", "--out", "mine").code == 2
    assert Path("mine").read_text() == "notes"
    assert hppda("design", "build", "2-7-3-1", "--out", "mine", "--force").code == 0
    assert summary(hppda("design", "check", "mine", "--json")) == (7, 7, 3, 2, 1)


@pytest.mark.parametrize(
    ("arguments", "code", "words"),
    [
        (["2-43-7-1"], 1, "Bruck–Ryser–Chowla"),
        (["2-22-8-4", "--seconds", "0.1"], 3, "unknown"),
        (["3-8-4"], 2, "3-8-4-1"),
        (["3-1000-4-1"], 2, "limit"),
        (["2-2047-3-1", "--format", "csv"], 2, "cells of a matrix"),
        (["3-8-4-1", "--format", "wav"], 2, "wav"),
    ],
)
def test_other_answers_are_one_line_and_write_nothing(hppda, arguments, code, words):
    outcome = hppda("design", "build", *arguments, "--out", "design.txt")
    assert (outcome.code, outcome.out, outcome.err.count("\n")) == (code, "", 1)
    assert words in outcome.err
    assert not Path("design.txt").exists()


def test_checking_one_strength(hppda):
    Path("doubled").write_text(hppda("design", "build", "2-7-3-1").out * 2)
    holds = hppda("design", "check", "doubled", "--t", 1, "--json")
    assert (holds.code, holds.json["checked_lambda"], holds.json["repeated_blocks"]) == (0, 6, 7)
    fails = hppda("design", "check", "doubled", "--t", 3, "--json")
    assert (fails.code, fails.json["uncovered"]) == (1, 28)
    x, y, z = fails.json["subset"]
    assert f"{x} {y} {z}" not in Path("doubled").read_text()
    assert f"{{{x},{y},{z}}} lies in no block" in hppda("design", "check", "doubled", "--t", 3).out


def test_check_explains_its_verdict(hppda):
    assert hppda("design", "check", "3-8-4-1").out.splitlines() == [
        "It has 14 blocks of size 4 on 8 points.",
        "It is a 3-(8,4,1) design: any 3 points lie together in exactly 1 block.",
    ]


def test_help_sets_the_flags_for_reading_apart(hppda):
    own, reading = hppda("design", "check", "--help").out.split("Options for reading files")
    assert "--automorphisms" in own and "--read-as" not in own
    assert "--read-as" in reading and "--json" not in reading


@pytest.mark.parametrize("other", ["1-1025-1-1", "2-7-3-1"])
def test_isomorphic_keeps_to_its_limit_even_where_the_answer_is_evident(hppda, other):
    outcome = hppda("design", "isomorphic", "1-1025-1-1", other)
    assert outcome.code == 2 and "up to 1,024 points" in outcome.err


def test_a_design_with_a_huge_incidence_matrix_reads_back_or_is_not_written(hppda):
    """Points times blocks is 1.5 billion here, a little more than in 2-(2047,3,1)."""
    pairs = "".join(f"{point} {point + 1}\n" for point in range(1, 10_000, 2))
    Path("many.txt").write_text(f"points: 1..10000\n{pairs * 30}")
    assert read_design("many.txt").design.b == 150_000
    outcome = hppda("convert", "1-4000-1-1", "--out", "few.csv")
    assert outcome.code == 2 and "past the limit" in outcome.err and not Path("few.csv").exists()


def test_list(hppda):
    listed = hppda("design", "list", "--points", 24, "--t", 5, "--k", 8, "--json").json["designs"]
    witt = {"design": "5-(24,8,1)", "t": 5, "v": 24, "k": 8, "lambda": 1, "b": 759}
    assert listed[0] == {**witt, "family": "Witt"}
    assert "planes of AG(3,2)" in hppda("design", "list", "--max-points", 8).out


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("s5_8_24_octads.npy", (24, 759, 8, 5, 1)),
        ("sqs14_tabs.txt", (14, 91, 4, 3, 1)),
        ("hadamard_12_header_csv.txt", (12, 22, 6, 3, 2)),
        ("hadamard_52_plusminus.txt", (52, 102, 26, 3, 12)),
        ("s3_5_17_bitrows.txt", (17, 68, 5, 3, 1)),
        ("cover_14_7_6.txt", (14, 501, 7, 0, 501)),
    ],
)
def test_other_peoples_files(hppda, shared, name, expected):
    assert summary(hppda("design", "check", shared / "samples" / name, "--json")) == expected
