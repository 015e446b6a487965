"""The command, the Python function, and what they write."""

import csv
import json
from fractions import Fraction as Q

import pytest

from designs.design import Design
from designs.library import build_design
from designs.support.errors import InputError, RefutedError
from hppda_search.arrays.constructions import build_man, level_pda, subset_masks
from hppda_search.arrays.hppda import HpPDA
from hppda_search.arrays.placement import Placement
from hppda_search.catalog.catalog import Catalog
from hppda_search.catalog.store.record import Record
from hppda_search.evaluation.evaluator import compare, evaluate
from hppda_search.evaluation.glossary import GLOSSARY, NAMES
from hppda_search.schemes.registry import FAMILIES, tagged
from hppda_search.scoring.score import score

CURVES = [name for name in NAMES if name not in tagged("few-files")]
SCHEMES = [name for name in CURVES if name in FAMILIES]
ODD_NAME = r"=1+1 <b>&\input{x} 50% _$#^~ é"


@pytest.fixture
def entry(tmp_path):
    hppda = HpPDA(Placement.from_design(build_design("3-8-4-1")), level_pda([1, 2, 2]))
    Catalog(tmp_path / "catalog").add(Record(hppda))
    return hppda


@pytest.fixture(scope="module")
def oddly_named():
    return evaluate(8, 3, 8, design=Design(8, build_design("3-8-4-1").blocks, ODD_NAME))


def test_an_entry_gives_the_papers_point_and_is_named(hppda, entry):
    out = hppda("evaluate", 8, 3, 8, "--corners", "--curves", "crr").out
    [line] = [line for line in out.splitlines() if "(7/13, 8/13)" in line]
    assert line.split() == ["56/13", "(7/13,", "8/13)", "13", f"{entry.id},", "s=1"]
    data = hppda("evaluate", 8, 3, 8, "--json").json
    assert list(data["curves"]) == list(CURVES)
    corner = data["corners"]["crr"][data["curves"]["crr"].index(["56/13", "8/13"])]
    assert (corner["source"], corner["min_stars"], corner["pieces"]) == (entry.id, 1, 13)
    assert Q(data["score"]) == score(8, 3, [entry])


def test_the_row_budget_leaves_out_entries_and_man_arrays(hppda, entry):
    def sources(rows):
        corners = hppda("evaluate", 8, 3, 8, "--json", "--max-rows", rows).json["corners"]["crr"]
        return {corner["source"] for corner in corners[1:-1]}

    assert sources(14) == {entry.id, "MAN t=1"}
    assert sources(13) == {"MAN t=1"}
    assert sources(7) == set()


def test_a_design_with_classic_gives_the_row_of_table_1(hppda):
    data = hppda("evaluate", 8, 3, 8, "--design", "3-8-4-1", "--classic", "--json").json
    assert data["better"] == [{"from": ["168/41", "30/41"], "to": ["280/51", "20/51"]}]
    assert data["ties"] == []


def test_a_single_tie_inside_a_range_is_reported(hppda):
    arguments = ("evaluate", 12, 5, 12, "--design", "5-12-6-1", "--classic")
    assert hppda(*arguments, "--json").json["ties"] == [["792/125", "93/125"]]
    assert "6 < M < 36/5 (7.2000), but equal at M = 792/125" in " ".join(
        hppda(*arguments).out.split()
    )


@pytest.mark.parametrize("extra", ["", "2 3\n", "2 6\n3 4 6\n"])
def test_search_and_evaluate_cut_a_design_alike(hppda, data, tmp_path, extra):
    (tmp_path / "blocks.txt").write_text((data / "uneven-design.txt").read_text() + extra)
    searched = hppda("search", 4, 3, "--design", "blocks.txt", "--json")
    evaluated = hppda("evaluate", 4, 3, 4, "--design", "blocks.txt", "--json").json
    assert evaluated["score"] == searched.json["score"]
    assert extra or evaluated["score"] == "1"
    assert len(evaluated["notes"]) == (2 if extra else 1)
    for note in evaluated["notes"]:
        assert note.removeprefix("To make P: ").rstrip(".") in searched.err


@pytest.mark.parametrize("system", [(1, 1, 1), (5, 1, 3), (4, 4, 4), (6, 4, 2), (100, 50, 100)])
def test_an_empty_catalog_serves_any_system(hppda, system):
    outcome = hppda("evaluate", *system, "--memory", "1/2")
    assert outcome.code == 0
    assert "from the MAN HpPDAs" in outcome.out
    assert max(map(len, outcome.out.splitlines())) <= 80


def test_memory_sharing_adds_up(entry):
    for files, memory in [(8, Q(9, 2)), (8, 0), (8, 8), (8, Q(56, 13)), (2, Q(1, 2)), (8, 6.9)]:
        found = evaluate(8, 3, files, hppdas=[entry])
        ranked = found.at(memory)
        assert ranked[0].rate <= min(found.rate(name, memory) for name in SCHEMES)
        for _, rate, parts in ranked:
            assert all(share > 0 for share, _ in parts)
            assert sum(share for share, _ in parts) == 1
            assert sum(share * corner.ratio for share, corner in parts) * files == Q(str(memory))
            assert sum(share * corner.rate for share, corner in parts) == rate


def test_sharing_between_schemes_is_listed_only_where_it_wins():
    found = compare(8, 3, 8)
    rates = {sharing.scheme: sharing.rate for sharing in found.at(4)}
    assert found.at(4)[0].scheme == "reed-muller"
    assert rates["reed-muller"] < rates["mixed-mds"] < min(rates[name] for name in tagged("mds"))
    assert {sharing.scheme for sharing in found.at(1)} == set(SCHEMES)


def test_the_best_scheme_at_a_memory_is_printed(hppda, entry):
    out = hppda("evaluate", 8, 3, 8, "--memory", "4.5", "--corners").out
    assert "R = 13/24 (0.5417) with total subpacketization 6 (3+3)" in " ".join(out.split())
    data = hppda("evaluate", 8, 3, 8, "--memory", "4.5", "--json").json
    assert (data["memory"], data["ranking"][0]["R"]) == ("9/2", "13/24")
    assert hppda("evaluate", 8, 3, 8, "--cache-share", "9/16", "--json").json == data


def test_scores_rise_as_the_score_function_says(entry, example2):
    triples = Placement(8, subset_masks(8, 3))
    hppdas = [HpPDA(triples, level_pda([10, 10, 5])), entry, example2, build_man(8, 3, 1)]
    expected = tuple((rows, score(8, 3, hppdas, max_rows=rows)) for rows in (14, 56))
    assert evaluate(8, 3, 8, hppdas=hppdas).scores == expected


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("3 8 8", "K' <= K"),
        ("8 3 0", "N >= 1"),
        ("257 3 8", "limit of 256 users"),
        (f"{10**30} {10**29} 8", "limit of 256 users"),
        (f"8 3 {10**30}", "1,000,000,000 files"),
        ("8 3 8 --memory 9", "0 to N = 8"),
        ("8 3 8 --cache-share 2", "M/N, from 0 to 1"),
        ("8 3 8 --cache-share 1/2 --memory 4", "only one of"),
        ("8 3 8 --pieces-plot a.png", "needs --memory"),
        ("8 3 8 --curves tian-chen", "needs N <= K'"),
        ("8 3 8 --catalog missing", "no catalog folder"),
        ("8 3 8 --entry 8-3-1", "no file and no catalog entry"),
        ("8 3 8 --entry 8-3-1 --design 3-8-4-1", "only one of"),
        ("8 3 8 --memory 1/0", "takes a number"),
        ("8 3 8 --curves crr,good", "no curve is named 'good'"),
        ("8 3 8 --plot a.jpg", ".png, .pdf or .svg"),
        ("8 3 8 --plot a.png --zoom 5,4", "two rising values"),
        ("8 3 8 --zoom 4,5", "needs --plot"),
        ("8 3 8 --csv a --latex ./a", "two outputs"),
        ("8 3 8 --csv a.csv --latex missing/a.tex", "no folder"),
        ("9 3 8 --design 3-8-4-1", "fewer than K = 9"),
        ("8 3 8 --design 3-8-4-1 --max-rows 13", "--max-rows is 13"),
    ],
)
def test_bad_input_gets_one_line_and_writes_nothing(hppda, tmp_path, arguments, message):
    outcome = hppda("evaluate", *arguments.split())
    assert (outcome.code, outcome.out, outcome.err.count("\n")) == (2, "", 1)
    assert message in outcome.err
    assert not list(tmp_path.iterdir())


def test_python_refuses_arrays_that_are_not_hppdas_of_the_system(entry):
    with pytest.raises(RefutedError):
        evaluate(8, 3, 8, hppdas=[HpPDA(entry.placement, level_pda([0, 0, 3]))])
    with pytest.raises(InputError, match="K = 9"):
        evaluate(9, 3, 8, hppdas=[entry])
    with pytest.raises(InputError, match="only one of"):
        evaluate(8, 3, 8, hppdas=[entry], design="3-8-4-1")


def test_a_file_is_verified_before_its_points_are_drawn(hppda, entry, tmp_path):
    false = HpPDA(entry.placement, level_pda([0, 0, 3]))
    (tmp_path / "false.json").write_text(json.dumps(Record(false).to_json()))
    assert hppda("evaluate", 8, 3, 8, "--entry", "false.json").code == 1


def test_files_are_written_and_not_replaced_unasked(hppda, entry, tmp_path):
    options = [
        "--plot",
        "r.pdf",
        "--gap-plot",
        "g.svg",
        "--score-plot",
        "s.png",
        "--csv",
        "c.csv",
        "--latex",
        "t.tex",
    ]
    assert hppda("evaluate", 8, 3, 8, *options, "--zoom", "4,6").code == 0
    pdf = (tmp_path / "r.pdf").read_bytes()
    assert pdf.startswith(b"%PDF")
    assert b"/Type3" not in pdf
    assert b"<svg" in (tmp_path / "g.svg").read_bytes()
    assert (tmp_path / "s.png").read_bytes().startswith(b"\x89PNG")
    rows = csv.DictReader((tmp_path / "c.csv").read_text().splitlines())
    exact = [(Q(row["M_exact"]), Q(row["R_exact"])) for row in rows if row["curve"] == "crr"]
    assert exact == evaluate(8, 3, 8).points("crr")
    assert hppda("evaluate", 8, 3, 8, "--plot", "r.pdf").code == 2
    assert hppda("evaluate", 8, 3, 8, "--plot", "r.pdf", "--zoom", "4,6", "--force").code == 0
    assert (tmp_path / "r.pdf").read_bytes() == pdf


def test_the_plots_draw_the_computed_curves(oddly_named):
    whole, zoom = oddly_named.plot(zoom=(4, 6)).axes
    assert zoom.get_xlim() == (4, 6)
    drawn = [line.get_label() for line in whole.lines]
    assert len(drawn) == 5 and {"crr", "reed-muller", "best"} <= set(drawn)
    assert f"crr: {GLOSSARY['crr']}" in [text.get_text() for text in whole.figure.legends[0].texts]
    for line in whole.lines:
        expected = [[float(m), float(r)] for m, r in oddly_named.points(line.get_label())]
        assert line.get_xydata().tolist() == expected
    gaps = {
        line.get_label(): line.get_ydata() for line in oddly_named.plot(kind="gap").axes[0].lines
    }
    assert min(gaps["reed-muller"]) < 0 == min(gaps["crr"]) == max(gaps["limit"])
    steps = oddly_named.plot(kind="score").axes[0].lines[-1]
    assert steps.get_xydata()[0].tolist() == [14, float(oddly_named.score)]


def test_no_two_curves_differ_in_colour_alone():
    lines = compare(5, 3, 3).plot(curves=NAMES).axes[0].lines
    looks = {(line.get_marker(), line.is_dashed(), line.get_linewidth()) for line in lines}
    assert len(looks) == len(NAMES)


def test_a_name_stays_text_in_every_export(oddly_named):
    sources = {row["source"] for row in csv.DictReader(oddly_named.to_csv().splitlines())}
    assert "'" + ODD_NAME in sources
    page = oddly_named._repr_html_()
    assert "&lt;b&gt;&amp;" in page
    assert "<b>&" not in page
    assert "data:image/svg+xml" in page


def test_latex_of_long_fractions_compiles(compile_latex):
    assert "crr" in compile_latex(compare(100, 50, 100).to_latex(["crr"]))


def test_jupyter_shows_a_comparison_and_its_figures(oddly_named):
    show = pytest.importorskip("IPython.core.formatters").DisplayFormatter().format
    assert "all five" in show(oddly_named)[0]["text/html"]
    assert "<svg" in show(oddly_named.plot(kind="gap"))[0]["image/svg+xml"]


def test_place_reaches_the_corners_as_they_are_described(hppda, entry, irregular, tmp_path):
    other = irregular(7, 2, 10)
    Catalog(tmp_path / "catalog").add(Record(other))
    (tmp_path / "file").write_bytes(b"content")
    placed = set()
    for each in (entry, other):
        found = evaluate(*each.parameters[:2], 8, max_rows=each.parameters.F)
        for name in ("rr", "improved-rr", "crr", "pruned"):
            for number, corner in enumerate(found.curves[name]):
                if corner.source != each.id or corner.levels:
                    continue
                options = ["--scheme", name, "--min-stars", corner.min_stars or 0]
                options += ["--dimension", corner.pieces] if name == "pruned" else []
                out = f"{each.id}-{name}-{number}"
                data = hppda("place", each.id, "file", "--out", out, *options, "--json").json
                assert (Q(data["memory"]), Q(data["rate"])) == corner.point
                placed.add((each.id, name))
    assert {(entry.id, "crr"), (entry.id, "improved-rr"), (other.id, "pruned")} <= placed
