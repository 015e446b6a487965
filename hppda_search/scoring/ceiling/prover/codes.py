"""Estimates of how many columns the rules on set systems allow, to choose a rule that will hold."""

from functools import lru_cache
from math import comb, inf, sqrt

MARGIN = 1e-4
"""A rule is chosen only if its estimate is so far below the number of columns."""


def by_antichains(rows: int, neither: int, both: int) -> int:
    """Columns of which none lies within another, and any two share some stars or some nulls."""
    if neither and both:
        independent = comb(rows - 1, rows // 2 - 1)
        return min(independent, by_antichains(rows, 0, max(neither, both)))
    return comb(rows, -(-(rows + neither + both) // 2))


def by_packing(rows: int, weight: int, overlap: int) -> float:
    """Columns with `weight` stars, of which any two share at most `overlap`."""
    if overlap >= weight:
        return inf
    columns = 1
    for shared in range(overlap, -1, -1):
        columns = (rows - shared) * columns // (weight - shared)
    return columns


@lru_cache(maxsize=1 << 18)
def by_own_sets(rows: int, weight: int, others: int, spare: int, private: bool) -> float:
    """Columns with `weight` stars, of which `spare` lie outside any `others` columns."""
    small, large = divmod(weight - spare, others)
    large += 1
    columns = max(
        large * comb(rows, small + 1) / comb(weight, small + 1),
        others * comb(rows, small) / comb(weight, small),
    )
    if small != 1:
        return columns
    own_pairs = min(comb(weight, 2) - comb(2 * large - 1, 2), comb(weight - large + 1, 2))
    later = (1 - own_pairs / comb(weight, 2)) * comb(weight, large + 1) / comb(rows, large + 1)
    return min(columns, max(1 / (own_pairs / comb(rows, 2) + later), rows if private else 0))


@lru_cache(maxsize=1 << 18)
def by_angles(rows: int, neither: int, one: int, both: int, least: int, most: int) -> float:
    """Columns with `least` to `most` stars, of which any two show each pattern so often."""
    as_signs = _on_a_sphere(rows, 2 * (neither + both) / rows - 1, 1 - 4 * one / rows)
    cosines = [
        (rows * shared - first * second) / sqrt(first * (rows - first) * second * (rows - second))
        for first in range(least, most + 1)
        for second in range(least, first + 1)
        if (fewest := max(both, first + second + neither - rows)) <= second - one
        for shared in (fewest, second - one)
    ]
    return min(as_signs, _on_a_sphere(rows - 1, min(cosines), max(cosines))) if cosines else 1


def _on_a_sphere(dimension: int, low: float, high: float) -> float:
    """The bounds of degree 2 and 3 on unit vectors with cosines from `low` to `high`."""
    bounds = [inf]
    low = min(low, -high)
    if 1 + dimension * low * high > MARGIN:
        bounds.append(dimension * (1 - low) * (1 - high) / (1 + dimension * low * high))
    high = max(high, 0)
    root = (1 + high) / (1 + dimension * high)
    room = 1 - dimension * high**2
    if min(room, 2 * root - high, root * (root - 2 * high) + 3 / (dimension + 2)) > MARGIN:
        bounds.append(dimension * (1 - high) * (2 + (dimension + 1) * high) / room)
    return min(bounds)
