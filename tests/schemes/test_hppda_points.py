"""The curves of HpPDAs, against listing every B and every code dimension."""

from fractions import Fraction as Q
from itertools import product
from math import comb

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from designs.library import build_design
from hppda_search.arrays.constructions import level_pda
from hppda_search.evaluation.curves import Corner, lowest, strictly_below
from hppda_search.evaluation.evaluator import evaluate
from hppda_search.schemes import fitted
from hppda_search.schemes.family import Setting
from hppda_search.schemes.fitted import FittedArray
from hppda_search.schemes.registry import FAMILIES
from hppda_search.scoring.envelope import envelope
from hppda_search.scoring.pruned import Pruner, select_symbols

FOUR = ("rr", "improved-rr", "crr", "pruned")


def points_by_listing(deliveries, stars):
    points = {name: [] for name in FOUR}
    for delivery in deliveries:
        rows, pruner = len(delivery.cells), Pruner(delivery)
        sent = {stars + n: len(pruner.prune(n).symbols) for n in range(1, pruner.most + 1)}
        points["pruned"] += [(Q(stars, size), Q(count, size)) for size, count in sent.items()]
        points["crr"].append((Q(stars, max(sent)), Q(delivery.symbols, max(sent))))
        if stars < rows:
            points["rr"].append((Q(stars, rows), Q(delivery.symbols, rows)))
            points["improved-rr"].append((Q(stars, rows), Q(sent[rows], rows)))
    return points


def curve_of(array, name, uncached, classic=False):
    setting = Setting(array.active, array.active, uncached, arrays=[array], classic=classic)
    points = [at.point for at in FAMILIES[name].points(setting)]
    assert not setting.unproved
    return envelope(points, uncached)


@settings(max_examples=120)
@given(
    levels=st.lists(st.integers(0, 3), min_size=2, max_size=5).filter(lambda a: 0 < sum(a) < 10),
    spare=st.integers(0, 25),
    classic=st.booleans(),
    files=st.integers(1, 9),
)
def test_level_curves_equal_those_of_every_smaller_b(levels, spare, classic, files):
    stars = level_pda(levels).stars + spare
    smaller = [level_pda(a) for a in product(*(range(n + 1) for n in levels)) if any(a)]
    if classic:
        smaller = [b for b in smaller if stars < len(b.cells) and all(b.patterns)]
    expected = points_by_listing(smaller, stars)
    array = FittedArray.level("P", 0, stars, tuple(levels))
    uncached = min(files, len(levels))
    for name in FOUR:
        assert curve_of(array, name, uncached, classic) == envelope(expected[name], uncached), name


def test_improved_rr_of_the_small_witt_design_equals_that_of_every_choice():
    points = []
    for a in product(range(1), range(4), range(6), range(6), range(4)):
        rows = sum(n * comb(5, s) for s, n in enumerate(a))
        if rows > 66:
            sent = len(select_symbols(level_pda(a), rows - 66))
            points += [(Q(66, rows), Q(sent, rows))]
    classic = evaluate(12, 5, 12, design=build_design("5-12-6-1"), classic=True)
    assert [c.point for c in classic.curves["improved-rr"]] == envelope(points, 5)


@pytest.mark.parametrize("classic", [False, True])
def test_every_corner_is_what_its_stated_b_gives(classic):
    found = evaluate(24, 5, 24, design=build_design("5-24-8-1"), classic=classic)
    whole, stars = (78, 52, 28, 12, 4), 253
    for name in FOUR:
        assert len(found.curves[name]) > 2
        for corner in found.curves[name][1:-1]:
            levels = corner.levels or whole
            assert all(map(int.__le__, levels, whole))
            delivery = level_pda(levels).rows_with_stars(corner.min_stars or 0)
            rows = len(delivery.cells)
            pieces = {"crr": stars + rows - delivery.stars, "pruned": corner.pieces}.get(name, rows)
            sent = delivery.symbols
            if name in ("pruned", "improved-rr"):
                sent = len(select_symbols(delivery, pieces - stars))
            assert corner[:4] == (Q(stars, pieces), Q(sent, pieces), "5-(24,8,1)", pieces)


@pytest.mark.parametrize("seed", range(8))
def test_other_curves_equal_those_of_solving_every_dimension(irregular, seed):
    hppda = irregular(7, 3, seed)
    source = FittedArray.of(hppda)
    assert source.levels is None
    weights = {pattern.bit_count() for pattern in hppda.delivery.patterns}
    parts = [hppda.delivery.rows_with_stars(least) for least in weights]
    expected = points_by_listing(parts, source.stars)
    for name in FOUR:
        assert curve_of(source, name, 7) == envelope(expected[name], 7), name


def test_when_the_work_runs_out_the_curve_stays_achievable_and_is_not_called_proved(
    irregular, monkeypatch
):
    source = FittedArray.of(irregular(7, 3, 0))
    setting = Setting(7, 7, 7, arrays=[source])
    best = lowest(FAMILIES["pruned"].points(setting), 7)
    assert not setting.unproved
    monkeypatch.setattr(fitted, "MAX_PRUNINGS", 0)
    curve = lowest(FAMILIES["pruned"].points(setting), 7)
    assert setting.unproved == {"pruned"}
    assert strictly_below(best, [curve])
    assert not strictly_below(curve, [best])


def test_ranges_are_strict():
    def curve(*points):
        return lowest([Corner(Q(m), Q(r)) for m, r in points], 4)

    low = curve(("1/4", 2), ("3/4", "1/4"))
    assert strictly_below(low, [low]) == []
    assert strictly_below(low, [curve()]) == [(0, 1)]
    assert strictly_below(low, [curve(("1/2", "9/8"))]) == [(0, Q(1, 2)), (Q(1, 2), 1)]
    assert strictly_below(low, [curve(("1/4", 2)), curve()]) == [(Q(1, 4), 1)]
