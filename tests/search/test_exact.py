from itertools import combinations_with_replacement, product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hppda_search import (
    PDA,
    Catalog,
    HpPDA,
    InputError,
    Placement,
    RefutedError,
    complete_pda,
    even_columns,
    level_pda,
    search_exact,
    verify,
)
from hppda_search.discovery import tuning
from hppda_search.discovery.exact import best_placement as exact
from hppda_search.discovery.exact.best_placement import ExactSearch

ORDERED_B = PDA.from_strings(["* * 1", "1 2 *"])


@pytest.mark.parametrize(
    ("users", "levels", "minimize", "optimum"),
    [
        (5, (0, 0, 1, 0), "rows", 10),
        (8, (0, 0, 1, 0), "rows", 14),
        (7, (0, 0, 1), "stars", 4),
        (8, (0, 0, 1), "stars", 5),
        (8, (0, 1, 2), "stars", 7),
    ],
)
def test_known_optima_are_proved(tmp_path, users, levels, minimize, optimum):
    found = search_exact(users, level_pda(levels), minimize=minimize, catalog=tmp_path, seconds=120)
    assert (found.status, found.bound) == ("optimal", optimum)
    stored = Catalog(tmp_path).find(found.entries[0].id)
    assert f"= {optimum} optimal" in stored.bounds_text()


@pytest.mark.parametrize(
    "delivery", [ORDERED_B, level_pda([0, 1]), level_pda([1, 1]), PDA.from_strings(["* * *"])]
)
def test_optima_match_trying_every_small_array(tmp_path, delivery, monkeypatch):
    fitting = [
        placement
        for size in range(1, 6)
        for rows in combinations_with_replacement(range(16), size)
        if len(set((placement := Placement(4, rows)).column_stars)) == 1
        and verify(HpPDA(placement, delivery))
    ]
    # Without the heuristics, the model alone has to find the optimum as well as prove it.
    monkeypatch.setattr(ExactSearch, "_descend", lambda *_: None)
    monkeypatch.setattr(exact, "design_stocks", lambda *_: ())
    for minimize, budget in product(["stars", "rows"], [3, 5]):
        values = [
            p.stars if minimize == "stars" else len(p.rows)
            for p in fitting
            if len(p.rows) <= budget
        ]
        folder = tmp_path / f"{minimize}-{budget}"
        found = search_exact(4, delivery, minimize=minimize, max_rows=budget, catalog=folder)
        expected = ("optimal", min(values)) if values else ("impossible", None)
        assert (found.status, found.bound) == expected


def test_a_bound_that_leans_on_the_budget_is_not_stored(tmp_path):
    found = search_exact(6, level_pda([0, 1]), max_rows=4, catalog=tmp_path)
    assert (found.status, found.bound) == ("optimal", 2)
    assert Catalog(tmp_path).records(6, 2)[0].bounds == {}
    assert search_exact(6, level_pda([0, 1]), catalog=tmp_path).bound == 1


def test_out_of_time_is_never_optimal_or_impossible(hppda, tmp_path):
    (tmp_path / "b.txt").write_text("* * 1\n* 1 *\n1 * *\n")
    short = hppda("search", 20, 3, "--delivery", "b.txt", "--seconds", 1.5, "--json")
    assert (short.code, short.json["status"]) == (0, "feasible")
    assert short.json["bound"] < short.json["entries"][0]["parameters"]["Z"]
    assert "Z >= " in hppda("lookup", 20, 3).out
    none = hppda("search", 21, 3, "--delivery", "b.txt", "--seconds", 0, "--max-rows", 10, "--json")
    assert (none.code, none.json["status"]) == (3, "unknown")
    no = hppda("search", 7, 3, "--delivery", "b.txt", "--max-rows", 6, "--json")
    assert (no.code, no.json["status"]) == (1, "impossible")


def test_ctrl_c_saves_the_best_array_so_far(tmp_path, monkeypatch):
    def interrupt(*_, **__):
        raise KeyboardInterrupt

    monkeypatch.setattr(exact, "solve", interrupt)
    with pytest.raises(KeyboardInterrupt):
        search_exact(9, level_pda([0, 0, 1]), catalog=tmp_path)
    [record] = [record for record in Catalog(tmp_path).records(9, 3) if record.bounds]
    assert record.bounds["stars"] < record.hppda.parameters.Z


def test_a_find_is_saved_while_the_search_goes_on(tmp_path, monkeypatch):
    seen = []

    def solve(_model, *, on_wait, **_):
        on_wait()
        on_wait()
        seen.extend(Catalog(tmp_path).records(9, 3))
        raise KeyboardInterrupt

    monkeypatch.setattr(exact, "solve", solve)
    monkeypatch.setattr(tuning, "SETTLING_SECONDS", 0)
    with pytest.raises(KeyboardInterrupt):
        search_exact(9, level_pda([0, 0, 1]), catalog=tmp_path)
    assert seen


def test_a_budget_of_no_rows_is_refused(tmp_path):
    with pytest.raises(InputError, match="max_rows="):
        search_exact(6, level_pda([0, 1]), max_rows=0, catalog=tmp_path)


def test_a_verdict_names_the_column_order_where_it_matters(hppda, tmp_path):
    (tmp_path / "ordered.txt").write_text("* * 1\n1 2 *\n")
    (tmp_path / "level.txt").write_text("* * 1\n* 1 *\n1 * *\n")
    for budget, status in [(2, "impossible"), (20, "optimal")]:
        for name in ("ordered", "level"):
            out = hppda("search", 4, 3, "--delivery", f"{name}.txt", "--max-rows", budget).out
            assert f"{status}: " in out and ("in this order" in out) == (name == "ordered")


def test_stars_alone_are_completed_first(hppda, tmp_path, example2):
    stars = Placement(3, example2.delivery.patterns).to_strings()
    (tmp_path / "stars.txt").write_text("\n".join(stars))
    result = hppda("search", 8, 3, "--delivery", "stars.txt", "--minimize", "stars")
    assert "S = 5 (the fewest possible)" in result.err
    assert "Z = 7 optimal" in result.out


def fewest_symbols(pattern):
    """Tries every partition of the cells into symbols."""
    rows = pattern.rows
    cells = [(r, c) for r, row in enumerate(rows) for c in range(pattern.users) if not row >> c & 1]

    def place(index, symbols, most):
        if index == len(cells):
            return True
        r, c = cells[index]
        options = [
            [*symbols[:i], [*symbol, (r, c)], *symbols[i + 1 :]]
            for i, symbol in enumerate(symbols)
            if all(rows[r] >> c2 & 1 and rows[r2] >> c & 1 for r2, c2 in symbol)
        ]
        options += [[*symbols, [(r, c)]]] * (len(symbols) < most)
        return any(place(index + 1, option, most) for option in options)

    return next(most for most in range(len(cells) + 1) if place(0, [], most))


@settings(max_examples=60)
@given(st.lists(st.integers(1, 15), min_size=1, max_size=5))
def test_completion_has_the_fewest_symbols(rows):
    pattern = even_columns(Placement(4, tuple(rows)))
    if len(pattern.rows) - pattern.stars > 3:
        pattern = even_columns(Placement(4, tuple(rows[:2])))
    delivery, bound = complete_pda(pattern)
    assert (delivery.defect(), delivery.patterns) == (None, pattern.rows)
    assert delivery.symbols == bound == fewest_symbols(pattern)


def test_unequal_stars_have_no_completion():
    with pytest.raises(RefutedError, match="C1"):
        complete_pda(Placement.from_strings(["**.", "*.."]))
