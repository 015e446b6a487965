"""The piece budget, the curves that matter under it, and the advice with its commands."""

import csv
import re
import shlex
import shutil
import subprocess
from dataclasses import replace
from fractions import Fraction as Q
from itertools import product
from pathlib import Path

import pytest

from hppda_search import Catalog, Record, build_from_design, evaluate, lookup, read_record
from hppda_search.arrays.levels import per_copy, total
from hppda_search.evaluation.bounds import BOUNDS
from hppda_search.evaluation.curves import lowest
from hppda_search.evaluation.evaluator import compare, comparison_of
from hppda_search.evaluation.glossary import GLOSSARY, NAMES
from hppda_search.evaluation.point_table import PointTable
from hppda_search.schemes.family import Setting
from hppda_search.schemes.fitted import FittedArray
from hppda_search.schemes.points import SchemePoint
from hppda_search.scoring.score import score_of_points


@pytest.fixture
def example(data):
    return data / "adaptive-example.json"


def pruned(array, pieces):
    return array.point(pieces, array.fewest_symbols(pieces))


def every_point(source, classic):
    """The four schemes on every a' ≤ a and with every D, straight from their definitions."""
    sizes, stars = per_copy(len(source.levels)), source.stars
    whole = (0, *source.levels[1:]) if classic else source.levels
    for chosen in product(*(range(a + 1) for a in whole)):
        rows, received, symbols = (total(chosen, each) for each in sizes)
        part = replace(source, levels=chosen)
        if rows > stars:
            yield "rr", SchemePoint(stars, rows, symbols, {})
            yield "improved-rr", pruned(part, rows)
            if classic:
                yield "crr", SchemePoint(stars, stars + received, symbols, {})
        if chosen == whole and (rows > stars or not classic):
            yield from (("pruned", pruned(part, stars + n)) for n in range(1, received + 1))


@pytest.mark.parametrize("classic", [False, True])
@pytest.mark.parametrize(
    ("stars", "levels"), [(7, (1, 2, 2)), (17, (2, 1, 2, 3)), (14, (0, 1, 2, 0, 1))]
)
def test_the_limit_is_applied_before_the_envelope(stars, levels, classic):
    source, active = FittedArray.level("P", 99, stars, levels), len(levels)
    points = list(every_point(source, classic))
    for limit in range(stars, stars + 24):
        found = comparison_of(
            PointTable(Setting(6, active, 6, limit, [source], classic=classic)), ""
        )
        for name in {name for name, _ in points}:
            kept = [corner for each, corner in points if each == name and corner.pieces <= limit]
            expected = [corner.point for corner in lowest(kept, active)]
            assert [corner.point for corner in found.curves[name]] == expected, (name, limit)


def test_no_corner_passes_the_limit_and_the_bounds_stay():
    free, limited = compare(12, 8, 5), compare(12, 8, 5, max_pieces=20)
    for name, curve in limited.curves.items():
        if name in BOUNDS:
            assert curve == free.curves[name]
        else:
            assert all(corner.pieces <= 20 for corner in curve)
    assert set(limited.points("grouped")) - set(free.points("grouped"))
    assert "are not known here" in limited.notes[-1]


def test_the_rivals_have_their_known_scores(data):
    for row in csv.DictReader((data / "adaptive.tsv").read_text().splitlines(), delimiter="\t"):
        users, active, limit = (int(row[key]) for key in ("K", "K_prime", "max_rows"))
        found = compare(users, active, users, max_pieces=limit)
        for name in "reed-muller", "grouped", "partition":
            score = score_of_points(users, active, [corner.point for corner in found.curves[name]])
            expected = float(row[name.replace("-", "_")])
            # The file's figures for partition charge a partial last copy in full.
            assert float(score) >= expected - 1e-4, (row, name)
            assert float(score) <= expected + 1e-4 or name == "partition", (row, name)


def test_the_curves_for_few_files():
    assert compare(12, 6, 3).rate("reed-muller", 1) == Q(19, 15)
    found = compare(8, 3, 3)
    assert (Q(1, 2), Q(5, 3)) in found.points("gomez-vilardebo")
    assert found.rate("tian-chen", Q(1, 3)) == 2
    assert "tian-chen" not in compare(8, 3, 4).curves


def test_an_adaptive_entry_serves_smaller_systems_and_larger_ones_in_turns(hppda, example):
    Catalog().add(read_record(example))
    for system, options in ((16, 12), ()), ((15, 11), ()), ((16, 12), ("--entry", example)):
        curves = hppda("evaluate", *system, 29, "--max-pieces", 29, *options, "--json").json[
            "curves"
        ]
        assert ["15", "40/29"] in curves["adaptive"]
        assert ["15", "40/29"] not in curves["crr"]
    assert evaluate(16, 12, 29, max_pieces=28).rate("adaptive", 15) > Q(40, 29)
    twice = evaluate(16, 16, 29, hppdas=[read_record(example)], max_pieces=29)
    assert twice.rate("adaptive", 15) == Q(80, 29)


def test_evaluate_sees_what_lookup_sees(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("HPPDA_CATALOG", raising=False)
    found, listed = evaluate(7, 4, 7, max_rows=20), lookup(7, 4, max_rows=20)
    assert found.score == listed.score
    for corner in found.curves["crr"][1:-1]:
        alone = evaluate(7, 4, 7, hppdas=[Catalog().find(corner.source)], max_rows=20)
        assert alone.rate("crr", 7 * corner.ratio) == corner.rate


def run_advice(hppda, advice, users, active, files):
    """Run the commands and serve the last K' users. Gives M/N, R and the last user's bytes."""
    memory = rate = 0
    decoded = b""
    online = ",".join(map(str, range(users - active + 1, users + 1)))
    for command in advice["commands"]:
        words = shlex.split(command.replace("FILE...", " ".join(files)))[1:]
        outcome = hppda(*words, "--json")
        assert outcome.code == 0, (command, outcome.err)
        if words[0] == "place":
            share = Q(advice["parts"][int(words[-1] == "part-2")]["share"])
            request = "--active", online, "--demands", ",".join("1" * (active - 1) + "2")
            sent = hppda(
                "deliver", f"{words[-1]}/server", *request, "--out", "x", "--force", "--json"
            )
            assert (
                hppda("decode", f"{words[-1]}/user-{users}", "x", "--out", "y", "--force").code == 0
            )
            memory += share * Q(outcome.json["memory"])
            rate += share * Q(sent.json["rate"])
            decoded += Path("y").read_bytes()
    return memory, rate, decoded


def test_the_advised_commands_run_and_keep_their_promise(hppda, example, tmp_path, monkeypatch):
    Catalog().add(read_record(example))
    Catalog().add(Record(build_from_design("3-8-4-1", [2, 2])))
    used = set()
    for number, (users, active, share, limit) in enumerate(
        [(20, 15, "1/2", 64), (15, 12, "8/15", 30), (9, 9, "2/3", 18), (8, 3, "0.55", 64),
         (6, 4, "1/3", 9), (6, 4, "1/20", 9), (6, 5, "0.95", 9), (9, 7, "1/4", 6)]
    ):  # fmt: skip
        limits = "--cache-share", share, "--max-pieces", limit
        for place, advice in enumerate(
            hppda("evaluate", users, active, 99, *limits, "--json").json["advice"]
        ):
            (tmp_path / f"{number}/{place}").mkdir(parents=True)
            monkeypatch.chdir(tmp_path / f"{number}/{place}")
            Path("a").write_bytes(bytes(range(200)))
            Path("b").write_bytes(bytes(range(255, 0, -1)))
            memory, rate, decoded = run_advice(hppda, advice, users, active, ["a", "b"])
            assert memory <= Q(share) and rate <= Q(advice["R"])
            assert decoded == Path("b").read_bytes()
            assert advice["pieces"] <= limit * len(advice["parts"])
            used |= {part["scheme"] for part in advice["parts"]}
    assert used >= {"partition", "grouped", "adaptive", "reed-muller", "crr", "pruned"}


def test_the_pieces_plot_agrees_with_the_limit(example):
    entry = read_record(example)
    names = "adaptive", "grouped", "partition", "reed-muller", "best"
    figure = evaluate(16, 12, 16, hppdas=[entry]).plot(kind="pieces", memory=9, curves=names)
    lines = figure.axes[0].lines
    drawn = {line.get_label(): line.get_xydata() for line in lines}
    for limit in 16, 29, 100:
        found = compare(16, 12, 16, [entry.hppda], max_pieces=limit)
        for name in names:
            rate = min(rate for pieces, rate in drawn[name] if pieces <= limit)
            assert rate == float(found.rate(name, 9))


@pytest.mark.parametrize(
    "arguments",
    ["8 3 8", "9 4 3 --memory 1", "20 15 20 --memory 10 --max-pieces 64", "70 40 70 --memory 1/3"],
)
def test_the_output_is_short_fits_80_columns_and_explains_its_names(hppda, arguments):
    short = hppda("evaluate", *arguments.split()).out
    assert len(short.splitlines()) < 45
    shown = {line.split()[0] for line in short.splitlines() if "  " in line.strip()} & set(GLOSSARY)
    assert "crr" in shown and len(shown) < 9
    assert all(GLOSSARY[name] in short for name in shown)
    whole = hppda("evaluate", *arguments.split(), "--corners").out
    assert max(map(len, (short + whole).splitlines())) <= 80


def test_the_latex_fits_a_column_of_ieeetran(tmp_path):
    if not shutil.which("kpsewhich") or subprocess.run(["kpsewhich", "IEEEtran.cls"]).returncode:
        pytest.skip("needs pdflatex and IEEEtran")
    small = evaluate(8, 3, 8, design="3-8-4-1").to_latex()
    assert small.count(r"\begin{tabular}") == 1
    long = "".join(compare(*system).to_latex(NAMES[:8]) for system in [(20, 15, 9), (70, 40, 70)])
    body = rf"\begin{{table}}{small}\end{{table}}{long}"
    page = rf"\documentclass{{IEEEtran}}\begin{{document}}{body}\end{{document}}"
    (tmp_path / "page.tex").write_text(page)
    command = ["pdflatex", "-interaction=batchmode", "page.tex"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    assert re.findall("Overfull.*|Float too large.*", (tmp_path / "page.log").read_text()) == []
