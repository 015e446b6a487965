"""An ordinary PDA, taken whole: from any file, in every command, and in Python."""

import json
from fractions import Fraction
from itertools import combinations, combinations_with_replacement
from pathlib import Path

import numpy as np
import pytest

import hppda_search as hs
from hppda_search import PDA, AdaptiveHpPDA, Delivery, HpPDA, Placement
from hppda_search.arrays.families.recipes import from_recipe
from hppda_search.arrays.pda import least_symbols

MAN = "* * 1 2\n* 1 * 3\n* 2 3 *\n1 * * 4\n2 * 4 *\n3 4 * *\n"
TYPED = {
    "grid.txt": MAN,
    "sheet.csv": MAN.replace(" ", ","),
    "named.txt": "P =\n" + MAN,
    "paper.tex": "$$P=\\begin{pmatrix}"
    + MAN.replace(" ", "&").replace("\n", "\\\\ ")
    + "\\end{pmatrix}$$",
    "lists.json": json.dumps([row.split() for row in MAN.splitlines()]),
    "object.json": json.dumps({"B": MAN.splitlines()}),
}


@pytest.fixture(scope="module")
def coded():
    """The MAN PDA for 3 users under a row whose stars are deleted, with its users out of order."""
    placement = Placement.from_strings(["...", "*..", ".*.", "..*"])
    symbols = [[0, 3, 2], [2, 4, 0], [3, 0, 4]]
    return AdaptiveHpPDA(placement, 2, 3, [], [Delivery([3, 1, 2], symbols)])


@pytest.mark.parametrize("name", TYPED)
def test_verify_gives_the_figures_of_a_pda_in_any_format(hppda, name):
    Path(name).write_text(TYPED[name])
    report = hppda("verify", name, "--json").json
    figures = [report[key] for key in ("memory", "rate", "gain", "bound", "optimal")]
    assert figures == ["1/2", "2/3", "3", 4, True]
    assert report == hppda("verify", "--delivery", name, "--json").json
    assert hs.read_hppda(name) == hs.read_record(name).hppda == hs.build_man(4, 4, 2)


@pytest.mark.parametrize(
    "line",
    [
        "show pda.txt",
        "show pda.txt --describe",
        "show pda.txt --active 1-4",
        "compare pda.txt",
        "compare --delivery pda.txt",
        "find-delivery pda.txt --active 1,2,4",
        "evaluate 4 4 4 --entry pda.txt",
        "evaluate 4 3 4 --entry pda.txt",
        "simulate pda.txt",
        "scheme verify pda.txt",
        "scheme matrices pda.txt --active 1-4",
        "place pda.txt pda.txt pda.txt --out placed",
    ],
)
def test_every_command_takes_a_pda_and_none_takes_a_false_one(hppda, line):
    Path("pda.txt").write_text(MAN.replace("* * 1 2", "* * 2 1"))
    if line != "show pda.txt" and "find-delivery" not in line:
        refused = hppda(*line.split())
        assert refused.code == 1 and "not a PDA: C3 fails" in refused.out + refused.err
    Path("pda.txt").write_text(MAN)
    assert hppda(*line.split()).code == 0


def test_a_command_without_the_readers_flags_names_one_that_has_them(hppda):
    np.save("zeros.npy", PDA(MAN.splitlines()).to_numpy())
    refused = hppda("simulate", "zeros.npy")
    assert refused.code == 2 and "--star 0" in refused.err and "hppda show" in refused.err
    assert hppda("show", "zeros.npy", "--star", 0, "--out", "pda.json").code == 0
    assert hppda("simulate", "pda.json").code == 0


def test_p_is_never_dropped_from_a_pair_or_taken_for_a_pda(hppda):
    Path("pair.txt").write_text("P\n1 0 0\n1 0 0\n0 1 1\n\nB\n0 1\n1 0\n")
    assert hppda("verify", "pair.txt", "--star", 0).code == 1
    Path("p.txt").write_text("1 2 3\n* . .\n. * .\n. . *\n")
    assert "without symbols" in hppda("verify", "p.txt").err


def test_optimal_is_said_only_where_the_bound_is_met():
    assert "no PDA with K = 4, F = 6 and Z = 3 has fewer" in str(hs.verify(PDA(MAN.splitlines())))
    wasteful = hs.verify(PDA([["*", 1], [2, "*"]]))
    assert (wasteful.bound, wasteful.optimal, wasteful.gain) == (1, False, 1)
    assert "optimal" not in str(wasteful)
    hotplug = hs.verify(hs.build_man(6, 4, 2))
    assert (hotplug.memory, hotplug.bound, hotplug.optimal) == (Fraction(5, 8), None, None)
    assert hs.verify(PDA([["*", "*"]])).gain is None


def coloured(cells, columns, most, symbols=()):
    """The cells of at most so many symbols that fill the array, by trying every way; or None."""
    if not cells:
        return symbols
    (row, user), *rest = cells
    for number, held in enumerate([*symbols, ()][:most]):
        if all(row in columns[u] and r in columns[user] for r, u in held):
            grown = (*symbols[:number], (*held, (row, user)), *symbols[number + 1 :])
            if found := coloured(rest, columns, most, grown):
                return found
    return None


@pytest.mark.parametrize(
    ("users", "rows", "stars"), [(3, 3, 1), (4, 4, 1), (4, 4, 2), (5, 4, 2), (4, 5, 2), (6, 4, 3)]
)
def test_the_bound_and_optimal_hold_on_every_small_array(users, rows, stars):
    bound, least = least_symbols(users, rows, rows - stars), users * rows
    verdict = None
    for columns in combinations_with_replacement(combinations(range(rows), stars), users):
        cells = [(r, u) for r in range(rows) for u in range(users) if r not in columns[u]]
        while symbols := coloured(cells, columns, least - 1):
            grid = [[0] * users for _ in range(rows)]
            for number, held in enumerate(symbols, 1):
                for row, user in held:
                    grid[row][user] = number
            assert not (verdict and verdict.optimal)
            verdict, least = hs.verify(PDA(grid)), len(symbols)
    assert verdict.valid and verdict.bound == bound <= least


def test_the_man_pdas_are_optimal():
    assert all(hs.verify(hs.build_man(k, k, t)).optimal for k in range(1, 9) for t in range(k))


@pytest.mark.parametrize("ending", ["txt", "csv", "tex", "json", "mat"])
def test_an_entry_with_all_users_active_is_written_as_one_array_and_reads_back(
    hppda, coded, ending
):
    plain = AdaptiveHpPDA(
        Placement.from_strings(["*.", ".*"]), 1, 1, [], [Delivery([1, 2], [[2, 1]])]
    )
    for number, entry in enumerate([coded, plain, hs.build_man(4, 4, 2)]):
        Path("entry").write_text(hs.Record(entry).to_text())
        assert hppda("show", "entry", "--out", f"{number}.{ending}").code == 0
        back = hs.read_record(f"{number}.{ending}").hppda
        assert (back.P, back.pda, hs.verify(back).valid) == (entry.P, entry.pda, True)


def test_deleted_stars_are_empty_cells_but_a_missing_symbol_is_refused(hppda, coded):
    assert coded.grids == {"B": [[*"..."], [*"*12"], [*"1*3"], [*"23*"]]}
    assert coded.title == "a [3,4,2,3] PDA with 1 star deleted from each column"
    Path("across.txt").write_text(". * 1 2\n. 1 * 3\n. 2 3 *\n")
    assert hppda("verify", "across.txt", "--transpose", "--json").json["id"] == coded.id
    Path("typo.txt").write_text(MAN.replace("3 4 * *", ". 4 * *"))
    assert "row 6" in hppda("verify", "typo.txt").err


def test_an_entry_with_one_delivery_may_have_many_users():
    pda = hs.build_man(70, 70, 1)
    entry = AdaptiveHpPDA(pda.P, 69, 2415, [], [pda.delivery_for(range(1, 71))])
    assert hs.verify(entry).optimal and entry.pda == pda.B


def test_arrays_print_as_arrays(example2):
    assert PDA([["*", 1], [1, "*"]]) == PDA([[0, 1], [1, 0]]) == PDA(["* 1", "1 *"])
    for rows in ([["*", 0], [0, "*"]], [["*", 1.5]], [["*", None]]):
        with pytest.raises(hs.InputError, match="row 1"):
            PDA(rows)
    assert (example2.placement, example2.delivery) == (example2.P, example2.B)
    assert f"{example2}\n" == hs.array_text(example2)
    assert eval(repr(example2), {"HpPDA": HpPDA, "Placement": Placement, "PDA": PDA}) == example2
    assert len(repr(hs.build_man(100, 50, 2))) < 2500


def test_results_have_a_short_repr_and_a_display(example2):
    delivery = hs.find_delivery(example2.P, [1, 2, 3], 4)
    for result in (hs.verify(example2), hs.compare(example2), hs.describe(example2), delivery):
        assert len(repr(result)) < 120
        assert str(result).splitlines()[0] in result._repr_html_()


@pytest.mark.parametrize(
    "recipe",
    [
        "subsets m=4 a=1 b=2",
        "subsets m=6 a=2 b=2",
        "orthogonal q=3 m=3 parity=1",
        "orthogonal q=2 m=4 t=2",
        "flexible q=4 z=2 m=2",
        "packing v=15 m=1,2",
        "orthogonal q=2 m=10 parity=1",
        "flexible q=3 z=2 m=5",
    ],
)
def test_a_textbook_pda_is_never_better_or_unknown(hppda, recipe):
    Path("mine.txt").write_text(hs.array_text(from_recipe(recipe).pda()))
    found = hs.compare("mine.txt")
    assert found.family and "better" not in (found.verdict, found.verdict_one_b)
    assert "not in this catalog" not in str(found)
    rival = from_recipe(found.family_recipe).sizes
    assert rival.pieces <= found.points[0].crr.pieces


def test_a_typed_pda_is_known_as_the_adaptive_entry_that_holds_it(hppda, monkeypatch):
    monkeypatch.delenv("HPPDA_CATALOG")
    stored = hs.Catalog().find("24-24-a-64-27-37-144")
    Path("mine.txt").write_text("\n".join(reversed(stored.hppda.pda.to_strings())))
    found = hppda("compare", "mine.txt", "--json").json
    assert (found["equivalent_to"], found["family"]) == (stored.id, None)
    assert hs.compare("mine.txt", catalog="empty").verdict == "better"


@pytest.mark.parametrize("folder", ["found", "hppda-catalog"])
def test_a_folder_is_compared_with_the_usual_catalog_and_not_with_itself(
    hppda, monkeypatch, folder
):
    hs.Catalog("rivals").add(hs.Record(hs.build_from_design("3-8-4-1", [1, 2])))
    finds = [hs.build_from_design("3-8-4-1", a) for a in ([2, 0], [2, 2])]
    for entry in finds:
        hs.Catalog(folder).add(hs.Record(entry))
    monkeypatch.delenv("HPPDA_CATALOG")

    def verdicts(*flags):
        entries = hppda("compare", folder, "--json", *flags).json["entries"]
        return [(entry["id"], entry["verdict"]) for entry in entries]

    assert verdicts("--catalog", "rivals") == [(finds[1].id, "better"), (finds[0].id, "worse")]
    assert verdicts() == [(finds[1].id, "ties"), (finds[0].id, "worse")]
    known = hppda("compare", folder, "--json").json["entries"]
    assert known[1]["equivalent_to"] is None
    assert "0 of 2 beat" in hppda("compare", folder).out
    assert hppda("compare", f"{folder}/8-3").code == 2
