"""Every figure of the paper that the evaluator computes."""

import csv
from dataclasses import replace
from fractions import Fraction as Q

import pytest

from designs.library import build_design
from hppda_search.arrays.constructions import build_from_design
from hppda_search.evaluation.curves import Corner, lowest
from hppda_search.evaluation.evaluator import compare, evaluate
from hppda_search.evaluation.paper import reproduce_paper
from hppda_search.schemes.family import Setting
from hppda_search.schemes.fitted import FittedArray
from hppda_search.schemes.registry import FAMILIES
from hppda_search.scoring.crr import level_points


def ranges(leads):
    return [(lead.start[0], lead.end[0]) for lead in leads]


def test_the_crr_points_of_the_two_examples(example1, example2):
    assert (Q(5, 8), Q(1, 2), example1.id, 8) in [
        corner[:4] for corner in evaluate(6, 4, 6, hppdas=[example1]).curves["crr"]
    ]
    assert (Q(7, 11), Q(5, 11), example2.id, 11) in [
        corner[:4] for corner in evaluate(8, 3, 8, hppdas=[example2], classic=True).curves["crr"]
    ]


@pytest.mark.parametrize(
    ("a", "expected"),
    [
        ((1, 2), {"rr": (7, 5, 9), "improved-rr": (7, 2, 9), "crr": (7, 5, 11)}),
        ((2, 2), {"rr": (7, 8, 12), "improved-rr": (7, 7, 12), "crr": (7, 8, 13)}),
    ],
)
def test_the_points_of_the_design_on_8_points(a, expected):
    source = FittedArray.of(build_from_design(build_design("3-8-4-1"), a))
    setting = Setting(8, 3, 8, arrays=[source], classic=True)
    found = [(name, at.point) for name in expected for at in FAMILIES[name].points(setting)]
    for name, (stars, sent, pieces) in expected.items():
        assert (name, (Q(stars, pieces), Q(sent, pieces))) in found


def test_table_1():
    table = reproduce_paper().table
    assert ranges(row.lead for row in table) == [
        (Q(168, 41), Q(280, 51)),
        (Q(660, 127), Q(220, 39)),
        (6, Q(36, 5)),
    ]
    assert [row.agrees for row in table] == [True, True, False]
    assert [row.lead.ties for row in table] == [(), (), ((Q(792, 125), Q(93, 125)),)]


def test_past_36_5_improved_rr_ties_with_crr_or_beats_it():
    found = evaluate(12, 5, 12, design="5-12-6-1", classic=True)
    assert found.better(than="improved-rr")[-1].end[0] == Q(36, 5)


def test_the_papers_5_9231_is_what_one_more_copy_of_level_4_would_give():
    found = evaluate(12, 5, 12, design="5-12-6-1", classic=True)
    assert "B(1,3,5,5,3)" in found.basis
    too_many = lowest([Corner(*crr.point) for crr in level_points(66, (0, 3, 5, 5, 4))], 5)
    start = replace(found, curves={**found.curves, "crr": too_many}).better()[0].start
    assert [round(float(value), 4) for value in start] == [5.9231, 0.8793]


def test_figure_1():
    found = compare(20, 15, 20)
    crossing = Q(1236, 647)
    assert round(float(crossing), 4) == 1.9104
    assert ranges(found.better(than="improved-mt")) == [(Q(4, 3), 20)]
    assert ranges(found.better(than="baseline")) == [(1, crossing)]
    assert ranges(found.better("baseline", than="crr")) == [(crossing, Q(542640, 27133))]
    assert ranges(found.better()) == [(Q(4, 3), crossing)]


def test_one_command_writes_the_figures_and_the_table(hppda, tmp_path, compile_latex):
    outcome = hppda("reproduce", "--out", "paper")
    assert outcome.code == 0
    assert "168/41 (4.0976)" in outcome.out
    assert "only ties at M = 792/125" in outcome.out
    folder = tmp_path / "paper"
    assert all((folder / f"figure-{n}.pdf").read_bytes()[:4] == b"%PDF" for n in (1, 2, 3, 4))
    rows = list(csv.DictReader((folder / "table-1.csv").read_text().splitlines()))
    assert [row["from_M_exact"] for row in rows] == ["168/41", "660/127", "6"]
    again = hppda("reproduce", "--out", "paper")
    assert (again.code, "--force" in again.err) == (2, True)
    table = hppda("reproduce", "--out", "paper", "--force", "--json").json["table"]
    assert table[2]["to"] == ["36/5", "63/110"]
    assert "5.6410" in compile_latex((folder / "table-1.tex").read_text())
