"""Every family: its points are those of the built scheme, the ranks hold, and bytes decode."""

from fractions import Fraction as Q

import pytest

from hppda_search import (
    build_from_design,
    build_scheme,
    evaluate,
    list_schemes,
    read_record,
    simulate,
    verify_scheme,
)
from hppda_search.catalog.catalog import shipped_folder
from hppda_search.evaluation.evaluator import compare
from hppda_search.schemes.registry import FAMILIES

RUNNING = [family.name for family in list_schemes() if family.runs]


@pytest.fixture(scope="module")
def tables(irregular, data):
    """All the points of some systems, and not only the corners."""
    design = build_from_design("3-8-4-1", [2, 2])
    adaptive = read_record(data / "adaptive-example.json").hppda
    systems = [
        compare(8, 3, 8, [design], max_pieces=30),
        compare(7, 5, 7, [design, irregular(7, 2, 10)], max_pieces=24),
        compare(7, 7, 7, [irregular(7, 2, 10)], max_pieces=16),
        compare(14, 13, 14, [adaptive], max_pieces=32),
        evaluate(10, 9, 10, catalog=shipped_folder(), max_pieces=6),
    ]
    return [system._all_points() for system in systems]


@pytest.mark.parametrize("name", RUNNING)
def test_every_point_is_a_scheme_that_is_proved_and_decodes(name, tables):
    built = 0
    for table in tables:
        points = table.points[name]
        for number, point in enumerate(points):
            scheme = table.corner(name, point).build()
            assert (scheme.users, scheme.active) == (table.setting.users, table.setting.active)
            assert (scheme.stars, scheme.pieces, scheme.symbols) == point[:3], point
            built += 1
            if number in (0, len(points) // 2, len(points) - 1):
                assert verify_scheme(scheme).valid, point
                assert simulate(scheme, samples=2, files=3).failures == (), point
    assert built


def test_a_formula_alone_says_so(hppda):
    listed = {each["name"]: each for each in hppda("scheme", "list", "--json").json["schemes"]}
    assert list(listed) == list(FAMILIES)
    assert [name for name in listed if not listed[name]["runs"]] == ["gomez-vilardebo", "tian-chen"]
    assert all(each["summary"] and each["source"] for each in listed.values())
    refused = hppda("simulate", "--scheme", "tian-chen", "--system", "5,3")
    assert (refused.code, "a formula alone" in refused.err) == (2, True)
    out = " ".join(hppda("evaluate", 8, 3, 3, "--memory", "1/3").out.split())
    assert "hppda place" in out and "which is a formula alone" in out


@pytest.mark.parametrize(
    "arguments",
    [
        "6 4 6",
        "8 3 8 --design 3-8-4-1 --classic",
        "11 7 11 --max-pieces 16",
        "7 4 2 --max-pieces 12",
    ],
)
def test_every_printed_corner_runs_from_its_arguments(hppda, monkeypatch, arguments):
    monkeypatch.setenv("HPPDA_CATALOG", str(shipped_folder()))
    data = hppda("evaluate", *arguments.split(), "--json").json
    runs = {}
    for name in [*FAMILIES.keys() & data["corners"].keys(), "best"]:
        for corner in data["corners"][name][1:-1]:
            assert corner["run"] or "a formula alone" in corner["obstacle"]
            if corner["run"]:
                runs[tuple(corner["run"])] = [corner[key] for key in ("M/N", "R", "pieces")]
    assert len(runs) > 10
    for run, point in runs.items():
        ran = hppda("simulate", *run, "--samples", 1, "--json").json
        assert [ran["memory"], ran["rate"], ran["pieces"], ran["failed"]] == [*point, 0], run


def test_a_corner_past_the_limits_says_so_and_has_no_command(hppda):
    corners = compare(40, 30, 40).curves["reed-muller"]
    assert corners[1].run and corners[15].run is None
    assert corners[15].obstacle.startswith("too large to run")
    out = " ".join(hppda("evaluate", 40, 30, 40, "--memory", 20).out.split())
    assert "which is too large to run" in out


def test_an_entry_for_fewer_users_serves_in_turns():
    found = evaluate(64, 6, 64, catalog=shipped_folder(), max_pieces=64)
    assert found.rate("adaptive", Q(9, 11) * 64) <= Q(4, 11)


def test_a_published_pda_is_credited_to_its_authors_and_has_its_own_curve():
    found = evaluate(20, 20, 20, catalog=shipped_folder(), max_pieces=64)
    assert all(corner.status == "recalled" for corner in found.curves["pda"][1:-1])
    assert found.better("adaptive", than="pda") and not found.better("pda", than="adaptive")
    assert found.better("pda", than="partition")


def test_a_partial_last_copy_of_the_partition_pda_is_not_charged_in_full():
    assert compare(29, 24, 29, max_pieces=64).rate("partition", Q(29, 2)) <= Q(5, 2)
    assert build_scheme("partition", (29, 24), q=2, m=6).rate == Q(5, 2)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--scheme nothing --system 5,3", "no scheme is named"),
        ("--scheme mt --set t=1", "needs --system"),
        ("--scheme mt --system 5,3", "needs the parameter t"),
        ("--scheme mt --system 5,3 --set t=one", "takes a whole number"),
        ("--scheme mt --system 5,3 --set t=1 --set q=2", "has no parameter 'q'"),
        ("--scheme mt --system 3,5 --set t=1", "K' <= K"),
        ("--scheme crr --system 5,3", "give one of an ENTRY"),
        ("--scheme crr --system 5,3 --set t=1 --set parts=0", "at least one part"),
        ("--scheme crr --system 5,3 --set t=1 --set parts=1000000000", "the limit is"),
        ("--scheme partition --system 9,9 --set q=2 --set m=999999999", "1,000 users"),
        ("--scheme baseline --system 200,3 --set t=100", "the limit is"),
    ],
)
def test_a_run_that_names_no_scheme_gets_one_line(hppda, arguments, message):
    outcome = hppda("scheme", "verify", *arguments.split())
    assert (outcome.code, outcome.out, outcome.err.count("\n")) == (2, "", 1)
    assert message in outcome.err
