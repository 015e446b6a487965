"""Lower convex envelopes of (M/N, R) points, in exact fractions."""

from bisect import bisect_left
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import pairwise
from math import gcd

Point = tuple[Fraction, Fraction]


def envelope(points: Iterable[Point], uncached_rate: int) -> list[Point]:
    """The corners of the envelope of `points`, (0, uncached_rate) and (1, 0).

    Points with M/N > 1 are dropped, and so are points inside a segment.
    """
    # Fractions are slow, so each point is kept as the integers (M/N·d, R·d, d) too.
    placed = []
    for point in ((Fraction(0), Fraction(uncached_rate)), (Fraction(1), Fraction(0)), *points):
        (memory, memory_scale), (rate, rate_scale) = (value.as_integer_ratio() for value in point)
        if memory <= memory_scale:
            whole = memory * rate_scale, rate * memory_scale, memory_scale * rate_scale
            # Rounding never reverses an order, and where it ties, the exact point decides.
            placed.append((memory / memory_scale, point, whole))
    corners: list[Point] = []
    hull: list[tuple[int, int, int]] = []
    for _, point, whole in sorted(placed):
        if hull and hull[-1][0] * whole[2] == whole[0] * hull[-1][2]:
            continue  # The first at each memory has the least rate.
        while len(hull) > 1:
            (m0, r0, d0), (m1, r1, d1), (m2, r2, d2) = hull[-2], hull[-1], whole
            if m0 * (r1 * d2 - r2 * d1) - r0 * (m1 * d2 - m2 * d1) + d0 * (m1 * r2 - m2 * r1) > 0:
                break  # The last corner lies strictly below the chord to the new point.
            del hull[-1], corners[-1]
        hull.append(whole)
        corners.append(point)
    return corners


def near_envelope(
    points: Iterable[tuple[float, float]], uncached_rate: int
) -> list[tuple[float, float]]:
    """Of rounded points with 0 ≤ M/N ≤ 1, those that may lie on the exact envelope.

    A line through two points is never below the envelope, so a point clearly above one is not on
    it. The margin is a million times what rounding can do.
    """
    ordered = sorted(points)
    hull = [(0.0, float(uncached_rate))]
    for memory, rate in (*ordered, (1.0, 0.0)):
        while len(hull) > 1:
            (m0, r0), (m1, r1) = hull[-2], hull[-1]
            if (r1 - r0) * (memory - m0) < (rate - r0) * (m1 - m0):
                break
            hull.pop()
        hull.append((memory, rate))
    near, right, margin = [], 1, 1e-9 * uncached_rate
    for memory, rate in ordered:
        while hull[right][0] < memory:
            right += 1
        (m0, r0), (m1, r1) = hull[right - 1], hull[right]
        if (rate - r0) * (m1 - m0) <= (r1 - r0) * (memory - m0) + margin:
            near.append((memory, rate))
    return near


def rate_at(corners: Sequence[Point], memory: Fraction) -> Fraction:
    """The height of an envelope at a memory within its range."""
    right = max(1, bisect_left(corners, memory, key=lambda corner: corner[0]))
    (m0, r0), (m1, r1) = corners[right - 1], corners[right]
    return r0 + (r1 - r0) * (memory - m0) / (m1 - m0)


def area(corners: Sequence[Point]) -> Fraction:
    """The area under an envelope."""
    twice, scale = 0, 1
    ratios = [(*memory.as_integer_ratio(), *rate.as_integer_ratio()) for memory, rate in corners]
    for (m0, a0, r0, b0), (m1, a1, r1, b1) in pairwise(ratios):
        term, below = (m1 * a0 - m0 * a1) * (r0 * b1 + r1 * b0), a0 * a1 * b0 * b1
        shared = gcd(scale, below)
        twice, scale = twice * (below // shared) + term * (scale // shared), scale // shared * below
    return Fraction(twice, 2 * scale)
