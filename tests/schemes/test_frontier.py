"""`best` against the table of targets, against plain lists of closed forms, and the converses."""

from fractions import Fraction as Q
from itertools import product
from math import comb

import pytest
from check_frontier import CURVES, evaluated, targets, unproved

from hppda_search.evaluation.bounds import converse, second_converse
from hppda_search.schemes import proof
from hppda_search.schemes.family import Setting
from hppda_search.schemes.points import inner_corners
from hppda_search.schemes.registry import FAMILIES
from hppda_search.scoring.envelope import envelope, rate_at


@pytest.mark.parametrize(("system", "rates"), targets().items(), ids=str)
def test_best_reaches_every_target(system, rates):
    comparison = evaluated(*system)
    for ratio, target in rates.items():
        assert comparison.rate("best", ratio * system[0]) <= target
    assert all(corner.run for name in CURVES for corner in comparison.curves[name][1:-1])


def test_the_corners_of_one_system_pass_scheme_verify(hppda, monkeypatch):
    monkeypatch.setattr(proof, "_SAMPLE_WORK", 1)
    assert list(unproved(evaluated(20, 10, 16), CURVES)) == []


def closed_forms(users, active, most):
    """(M/N, R) of every lift, product of two and cltw, with no shortlist and a plain last turn."""
    lifts = [(2 * k, 2 ** (k - 1), 2 ** (k - 2), 2 ** (k - 1)) for k in range(2, 14)]
    lifts += [(2 ** (k - 1), 2 * k, k, 2 ** (k - 1)) for k in range(2, 10)]
    for m in range(2, 2 * active + 2):
        for a in (a for a in range(1, m) if comb(m, a) <= 4 * active):
            ends = {t for t in (*range(1, 9), *range(m - 8, m)) if 0 < t <= m - a}
            lifts += [(comb(m, a), comb(m, t), comb(m - a, t), comb(m, a + t)) for t in ends]
    lifts = {each for n, d, lack, s in lifts for each in ((n, d, lack, s), (n, s, lack, d))}
    lifts = {lift for lift in lifts if lift[1] <= most and lift[1] > lift[2]}
    pairs = product([lift for lift in lifts if lift[1] ** 2 <= most], lifts)
    lifts |= {tuple(map(int.__mul__, *pair)) for pair in pairs if pair[0][1] * pair[1][1] <= most}
    fixed = [
        (m * (q + 1) * ((q - 1) // (q - z)), q**m, (q - z) * q ** (m - 1), (q - z) * q**m)
        for q, m in product(range(2, most + 1), range(1, most.bit_length()))
        for z in range(1, q if q**m <= most else 0)
    ]
    for served, schemes in ((active, lifts), (users, fixed)):
        for n, pieces, lack, symbols in schemes:
            for parts in range(1, most // pieces + 1 if n <= served else 2):
                turns, rest = divmod(parts * served, n)
                sent = turns * symbols + min(symbols, rest * lack)
                yield 1 - Q(lack, pieces), Q(sent, parts * pieces)


def shortfall(users, active, most):
    """The corners of the closed forms that lie below the families' points."""
    setting = Setting(users, active, users, most)
    points = [at for name in CURVES[1:] for at in FAMILIES[name].points(setting)]
    ours = envelope((at.point for at in points if at.pieces <= most), active)
    plain = envelope(set(closed_forms(users, active, most)), active)
    return [(ratio, rate) for ratio, rate in plain if rate < rate_at(ours, ratio)]


@pytest.mark.parametrize(
    "system", [(5, 2, 8), (9, 9, 12), (23, 17, 40), (77, 31, 50), (128, 97, 64), (128, 128, 20)]
)
def test_the_shortlist_loses_no_corner(system):
    assert shortfall(*system) == []


def test_the_lowest_single_point_within_a_memory_is_listed():
    def lowest(points, ratio):
        return min(rate for memory, rate in points if memory <= ratio)

    plain = set(closed_forms(40, 26, 48))
    for ratio in (Q(1, 5), Q(2, 5), Q(5, 9), Q(7, 8)):
        setting = Setting(40, 26, 40, 48, memory=ratio)
        points = [at.point for name in CURVES[1:] for at in FAMILIES[name].points(setting)]
        assert lowest(points, ratio) <= lowest(plain, ratio)


@pytest.mark.parametrize("active", [1, 2, 3, 4, 6, 9, 16, 27, 56])
def test_no_point_lies_below_a_converse(active):
    for users, most in product((active, active + 3), (4, 64, None)):
        setting = Setting(users, active, 10**6, most)
        points = [at for name in CURVES[1:] for at in FAMILIES[name].points(setting)]
        # The bounds are convex, and highest for many files.
        for bound in (converse(Setting(users, active, 4 * active)), second_converse(setting)):
            assert all(
                at.point[1] >= rate_at(bound, at.point[0]) for at in inner_corners(points, active)
            )
