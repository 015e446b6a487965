from fractions import Fraction as Q
from itertools import pairwise, product
from math import comb

import pytest
from ortools.linear_solver import pywraplp

from hppda_search.arrays.constructions import build_man
from hppda_search.evaluation.bounds import BOUNDS
from hppda_search.evaluation.evaluator import compare, comparison_of
from hppda_search.evaluation.point_table import PointTable
from hppda_search.schemes.family import Setting
from hppda_search.schemes.fitted import FittedArray
from hppda_search.schemes.registry import tagged


def ratios(comparison, name):
    return " ".join(f"({c.ratio},{c.rate})" for c in comparison.curves[name])


def test_the_bounds_of_8_3_8():
    found = compare(8, 3, 8)
    assert found.points("converse") == [(0, 3), (Q(8, 3), 1), (4, Q(1, 2)), (8, 0)]
    assert ratios(found, "limit") == (
        "(0,3) (1/3,1) (7/18,8/9) (21/46,35/46) (7/13,8/13) (7/9,2/9) (1,0)"
    )
    assert ratios(found, "reed-muller") == "(0,3) (1/3,1) (2/3,1/3) (1,0)"


def lemma_1(files, active):
    """The lines (intercept, slope) of the lemma, for α at every switch of l and on a grid."""
    for s in range(1, min(files, active) + 1):
        room = {
            ell: (files - ell + 1) * ell - Q(s * (s - 1) - ell * (ell - 1), 2)
            for ell in range(1, s + 1)
        }
        for alpha in {Q(n, 7) for n in range(8)} | {left / s for left in room.values()}:
            if 0 <= alpha <= 1:
                ell = min(ell for ell in room if alpha * s <= room[ell])
                drop = s * (s - 1) - ell * (ell - 1) + 2 * alpha * s
                yield s - 1 + alpha, drop / (2 * (files - ell + 1))


def assert_is_the_maximum(comparison, name, lines):
    corners = comparison.points(name)
    middles = [(left[0] + right[0]) / 2 for left, right in pairwise(corners)]
    for memory in [*middles, *(memory for memory, _ in corners)]:
        assert comparison.rate(name, memory) == max(a - b * memory for a, b in lines)


@pytest.mark.parametrize("active", range(1, 10))
def test_converse_is_lemma_1_and_cut_set_is_its_maximum(active):
    for files in (1, 2, 3, 5, 8, 9, 12, 20, 47):
        found = compare(active, active, files)
        assert_is_the_maximum(found, "converse", list(lemma_1(files, active)))
        cuts = [(s, Q(s, files // s)) for s in range(1, min(files, active) + 1)]
        assert_is_the_maximum(found, "cut-set", cuts)


def test_the_second_converse_has_the_checked_values():
    assert compare(20, 15, 20).rate("converse-2", 10) == Q(13, 15)
    # With many files it meets the rate of MAN caching at large memories.
    found = compare(6, 6, 600)
    assert all(found.rate("converse-2", m) == found.rate("baseline", m) for m in (400, 500))


def least_rate_by_lp(users, active, ratio):
    """Rows of each weight per piece of a file; a cell among s stars costs 1/(s+1) symbols."""
    solver = pywraplp.Solver.CreateSolver("GLOP")
    rows = [solver.NumVar(0, solver.infinity(), "") for _ in range(users + 1)]
    cells = [solver.NumVar(0, solver.infinity(), "") for _ in range(active)]
    for s, used in enumerate(cells):
        offered = [
            rows[w] * (comb(w, s) * comb(users - w, active - s) / comb(users, active))
            for w in range(users + 1)
        ]
        solver.Add(used <= (active - s) * sum(offered))
    solver.Add(sum(share * (w / users) for w, share in enumerate(rows)) == float(ratio))
    solver.Add(sum(cells) >= active * (1 - float(ratio)))
    solver.Minimize(sum(used * (1 / (s + 1)) for s, used in enumerate(cells)))
    assert solver.Solve() == solver.OPTIMAL
    return solver.Objective().Value()


@pytest.mark.parametrize(("users", "active"), [(4, 1), (5, 2), (6, 6), (8, 3), (12, 5), (13, 9)])
def test_limit_is_its_linear_programme(users, active):
    found = compare(users, active, users)
    for ratio in [*(c.ratio for c in found.curves["limit"]), *(Q(n, 23) for n in range(24))]:
        expected = least_rate_by_lp(users, active, ratio)
        assert float(found.rate("limit", ratio * users)) == pytest.approx(expected, abs=1e-7)


def test_no_achievable_point_lies_below_a_bound():
    for users, active, files in product(range(1, 10), range(1, 8), (1, 2, 4, 9)):
        if active > users:
            continue
        found = compare(users, active, files)
        for name in found.curves.keys() - set(BOUNDS):
            bounds = ["converse", "converse-2", "cut-set"]
            if name in tagged("mds") and (files >= active or name not in ("baseline", "mt")):
                bounds.append("limit")
            for (memory, rate), bound in product(found.points(name), bounds):
                assert rate >= found.rate(bound, memory), (found.system, name, bound)


def test_with_few_files_the_limit_is_undercut_and_a_note_says_so():
    found = compare(8, 5, 2)
    assert all(found.points(name)[0] == (0, 2) for name in found.curves.keys() - {"converse-2"})
    assert found.better("baseline", than="limit")
    assert not found.better("mt", than="reed-muller")
    assert "limit bounds only" in found.notes[0]
    assert not compare(8, 5, 5).notes


@pytest.mark.parametrize(("users", "active"), [(6, 4), (7, 6), (9, 8), (5, 5)])
@pytest.mark.parametrize("classic", [False, True])
def test_the_man_closed_forms_match_the_arrays(users, active, classic):
    sources = [FittedArray.of(build_man(users, active, t)) for t in range(active + 1)]
    arrays = comparison_of(
        PointTable(Setting(users, active, users, arrays=sources, classic=classic)), ""
    )
    closed = compare(users, active, users, classic=classic)
    for name in ("rr", "improved-rr", "crr", "pruned"):
        assert closed.points(name) == arrays.points(name)
    assert closed.points("improved-mt") == arrays.points("improved-rr")
    assert closed.points("mt") == arrays.points("rr")
