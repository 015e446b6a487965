"""A user's own points, labels and axes, and figures for one column."""

import csv
from fractions import Fraction as Q
from pathlib import Path

import openpyxl
import pytest
from matplotlib.figure import Figure

from hppda_search import evaluate

MINE = "mine (unverified)"
POINTS = [(Q(1, 2), Q(3, 4), 40), (Q(1, 4), Q(7, 2), None)]


def with_points(points, **options):
    return evaluate(8, 4, 8, hppdas=[], points=points, **options)


@pytest.fixture
def found():
    rows = [{"M/N": m, "R": r, "pieces": d, "name": "mine"} for m, r, d in POINTS]
    return with_points(rows)


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("name,M/N,R,pieces\nmine,1/2,3/4,40\nmine,0.25,3.5,\n", "utf-8"),
        (
            "My points\r\n\r\nName;M;Rate;Pieces\r\nmine;4;0,75;40\r\n;;;\r\nmine;2;3,500\r\n",
            "utf-16",
        ),
        (
            "# by hand\nR\tM / N\tscheme\tsubpacketization\n.75\t5e-1\tmine\t40\n7/2\t1/4\tmine",
            "cp1252",
        ),
        ("name  M  R  pieces\n mine  4  0.75  40\nmine 2 3.5\n", "utf-8-sig"),
        (
            "| name | $M$ | $R$ | pieces |\n|---|---|---|---|\n|mine|4|3/4|40|\n|mine|2|7/2| |",
            "utf-8",
        ),
        ('name,M,R,pieces\nmine,4,"0,75",40.0\nMine,2,"3,5",\n', "utf-8"),
    ],
)
def test_a_table_reads_alike_in_any_usual_form(text, encoding, tmp_path):
    (tmp_path / "points").write_bytes(text.encode(encoding))
    own = with_points(tmp_path / "points")._own
    assert {name: [(*at.point, at.pieces) for at in own[name]] for name in own} == {MINE: POINTS}


def test_a_workbook_and_our_own_csv_are_read(found, tmp_path):
    book = openpyxl.Workbook()
    for row in (["M/N", "R"], [0.5, "3/4"]):
        book.active.append(row)
    book.save(tmp_path / "p.xlsx")
    assert with_points(tmp_path / "p.xlsx").rate("yours (unverified)", 4) == Q(3, 4)
    (tmp_path / "p.csv").write_text(found.to_csv(["crr"]))
    assert with_points(tmp_path / "p.csv").points("crr (unverified)") == found.points("crr")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0.5,1\n", "the first line names the columns"),
        ("memory,R\n0.5,1\n", "M/N or M"),
        ("M/N,R\n4,1\n", "line 2: M/N is 4"),
        ("M,R\n4,-1\n", "R must be a number"),
        ("M,R\n#DIV/0!,1\n4,1\n", "line 2: M must be a number"),
        ("M,R\n4,\n", "R must be a number"),
        ("M,R\n4,0,75\n", "more cells than the headings"),
        ('M,R\n4,"1,500"\n', "not '1,500'"),
        ("M,R\n4,1e999999999\n", "R must be a number"),
        ("M,R,pieces\n4,1,1.024\n", "plain digits"),
        ("M,R,r\n4,1,2\n", "twice"),
        ("M,R\n" + "4,1\n" * 10_001, "10,000"),
    ],
    ids=lambda value: value[:20],
)
def test_a_doubtful_table_is_refused(hppda, text, message):
    Path("p.csv").write_text(text)
    outcome = hppda("evaluate", 8, 4, 8, "--points", "p.csv")
    assert (outcome.code, outcome.out) == (2, "")
    assert message in outcome.err and "p.csv" in outcome.err


def test_the_points_are_ranked_and_marked_but_never_advised(found):
    plain = evaluate(8, 4, 8, hppdas=[])
    assert (MINE, Q(3, 4)) in [each[:2] for each in found.at(4)]
    low = with_points([{"M": 4, "R": "0.55"}])
    assert low.at(4)[0].scheme == "yours (unverified)"
    assert (low.curves["best"], low.advice(4)) == (plain.curves["best"], plain.advice(4))
    assert MINE in found.to_json(["crr"])["curves"] and MINE in found._repr_html_()
    assert "Ours (unverified)" in found.to_latex(labels={"mine": "Ours"})


def test_a_point_below_the_converse_or_past_the_piece_limit_gets_a_note():
    assert "cannot be right" in with_points([{"M": 4, "R": "0.1"}]).notes[-1]
    limited = with_points([{"M": 4, "R": 1, "pieces": 65}], max_pieces=64)
    assert "left out" in limited.notes[-1] and limited.rate("yours (unverified)", 4) == 2


def test_a_point_above_its_own_envelope_is_drawn_too(found):
    drawn = [tuple(xy) for line in found.plot().axes[0].lines for xy in line.get_xydata()]
    assert (2, 3.5) in drawn and (2, Q(7, 2)) not in found.points(MINE)


def test_a_figure_fits_a_column_or_goes_into_given_axes(found):
    figure = found.plot(column=True, zoom=(2, 6), labels={"crr": "_The $paper"})
    [axes] = figure.axes
    assert figure.get_figwidth() <= 252 / 72.27 and axes.get_xlim() == (2, 6)
    assert "_The $paper" in [text.get_text() for text in axes.get_legend().get_texts()]
    assert "<svg" in figure._repr_svg_()
    mine = Figure()
    left, right = mine.subplots(1, 2)
    assert found.plot(ax=left) is found.plot(ax=right, kind="pieces", memory=4) is mine
    assert left.lines and right.lines and len(mine.axes) == 2


def test_names_stay_text(hppda, compile_latex):
    Path("p.csv").write_text("M,R,name\n4,1,=1+1 \\input{x} & <b>\n")
    options = "--csv", "c.csv", "--latex", "t.tex", "--label", "mt=50% #1"
    assert hppda("evaluate", 8, 4, 8, "--points", "p.csv", *options).code == 0
    assert list(csv.reader(Path("c.csv").read_text().splitlines()))[-1][0].startswith("'=1+1")
    typeset = "".join(compile_latex(Path("t.tex").read_text()).split())
    assert "\\input{x}&" in typeset and "50%#1" in typeset
    assert hppda("evaluate", 8, 4, 8, "--label", "none=x").code == 2
