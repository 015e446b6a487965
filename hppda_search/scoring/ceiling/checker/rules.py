"""The rules by which a certificate shows that an array cannot exist (see scoring/README.md)."""

from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache
from math import comb, isqrt
from typing import NamedTuple

_GRID = 2**30


class Array(NamedTuple):
    """A supposed 0/1 array. Rows and columns may repeat, and may be empty or full.

    On any k = len(levels) - 1 of its columns, where 1 ≤ k ≤ `columns`, each pattern with s stars
    shows in at least levels[s] rows. Each column has from `least` to `most` stars. If `crowded`,
    each column has fewer than levels[1] private rows: rows whose only star is in that column.
    """

    columns: int
    levels: tuple[int, ...]
    rows: int
    least: int
    most: int
    crowded: bool = False


Floor = Callable[[int, int], int]
"""(j, i) ↦ a number of rows that surely show any one pattern with i stars on any j columns."""


def _weights(array: Array, floor: Floor) -> range:
    """The numbers of stars that a column may have."""
    return range(floor(1, 1), array.rows - floor(1, 0) + 1)


def _distinct_columns(array: Array, floor: Floor) -> bool:
    """Whether there are two columns, and none lies within another: the next rules need that."""
    return len(array.levels) > 2 and floor(2, 1) > 0


def sums(array: Array, floor: Floor) -> bool:
    """The rows with and without a star in one column are too many together."""
    return not _weights(array, floor)


def antichains(array: Array, floor: Floor) -> bool:
    """The theorems of Milner (Sperner's for t = 0) and of Kleitman and Spencer, on trust."""
    if not _distinct_columns(array, floor):
        return False
    rows, both, neither = array.rows, floor(2, 2), floor(2, 0)
    if array.columns > comb(rows, (rows + max(both, neither) + 1) // 2):
        return True
    return min(both, neither) > 0 and array.columns > comb(rows - 1, (rows + 1) // 2)


def johnson(array: Array, floor: Floor) -> bool:
    """Johnson's bound for columns cut down to the least weight, which overlap in few rows."""
    weights = _weights(array, floor)
    if not weights or not _distinct_columns(array, floor):
        return False
    overlap = weights[-1] - floor(2, 1)
    if not 0 <= overlap < weights[0]:
        return False
    columns = 1
    for fixed in range(overlap, -1, -1):
        columns = columns * (array.rows - fixed) // (weights[0] - fixed)
    return array.columns > columns


def chains(array: Array, floor: Floor) -> bool:
    """A random order of the rows begins with an own set of at most one column."""
    if len(array.levels) < 3 or array.levels[1] == 0:
        return False
    others, spare = len(array.levels) - 2, array.levels[1]
    no_private = array.crowded and spare == 1
    return all(
        weight < spare
        or array.columns * _own_chance(array.rows, weight, others, spare, no_private) > 1
        for weight in _weights(array, floor)
    )


@lru_cache(maxsize=1 << 16)
def _own_chance(rows: int, weight: int, others: int, spare: int, no_private: bool) -> Fraction:
    """A lower bound on that chance, for a column that keeps `spare` stars against `others`."""

    def inside(size: int) -> Fraction:
        return Fraction(comb(weight, size), comb(rows, size))

    # Of any weight - spare + 1 stars, cut into `others` parts, one part is own.
    size = (weight - spare) // others + 1
    large = weight - spare + 1 - others * (size - 1)
    chance = min(inside(size) / large, inside(size - 1) / others)
    if size == 2:
        # Without a private row, no `large` shared pairs are disjoint: Erdős and Gallai, on trust.
        shared = max(
            comb(2 * large - 1, 2), comb(large - 1, 2) + (large - 1) * (weight - large + 1)
        )
        own = 1 - Fraction(shared, comb(weight, 2))
        by_pairs = own * inside(2) + (1 - own) * inside(large + 1)  # Sets so large are all own.
        chance = max(chance, by_pairs if no_private else min(by_pairs, Fraction(1, rows)))
    return chance


def angles(array: Array, floor: Floor) -> bool:
    """The columns, as unit vectors, are too many for the angles between them."""
    if not _distinct_columns(array, floor):
        return False
    rows, cells = array.rows, (floor(2, 0), floor(2, 1), floor(2, 2))
    neither, one, both = cells
    if neither + 2 * one + both > rows:
        return True
    as_signs = Fraction(2 * (both + neither) - rows, rows), Fraction(rows - 4 * one, rows)
    if _too_many_vectors(array.columns, rows, *as_signs):
        return True
    centred = _centred_cosines(rows, cells, _weights(array, floor))
    return centred is None or _too_many_vectors(array.columns, rows - 1, *centred)


@lru_cache(maxsize=1 << 16)
def _centred_cosines(
    rows: int, cells: tuple[int, int, int], weights: range
) -> tuple[Fraction, Fraction] | None:
    """Bounds on the cosine between two columns less their means; None if no two columns fit."""
    neither, one, both = cells
    lows, highs = [], []
    for light in weights:
        for heavy in range(light, weights.stop):
            fewest, most = max(both, light + heavy - rows + neither), light - one
            if fewest <= most:  # Then 0 < light and heavy < rows, since one > 0.
                norms = light * (rows - light) * heavy * (rows - heavy)
                lows.append(-_grid_above(light * heavy - rows * fewest, norms))
                highs.append(_grid_above(rows * most - light * heavy, norms))
    return (Fraction(min(lows), _GRID), Fraction(max(highs), _GRID)) if lows else None


def _grid_above(numerator: int, square: int) -> int:
    """An integer no less than _GRID · numerator / √square."""
    root = isqrt((numerator * _GRID) ** 2 // square)
    return root + 1 if numerator > 0 else -root


def _too_many_vectors(count: int, dimension: int, low: Fraction, high: Fraction) -> bool:
    """Delsarte's argument: if f ≤ 0 on [low, high], then count · (the mean of f) ≤ f(1).

    Over all ordered pairs of unit vectors, the cosine x has these means: that of x is at least 0,
    that of x² at least 1/dimension, and that of x³ at least 3/(dimension + 2) times that of x.
    """
    low = min(low, -high)  # f = (x - low)(x - high) must not fall with the mean of x.
    if count * (Fraction(1, dimension) + low * high) > (1 - low) * (1 - high):
        return True
    high = max(high, Fraction(0))
    root = -(1 + high) / (1 + dimension * high)  # f = (x - high)(x - root)²
    square, linear = -high - 2 * root, root * root + 2 * high * root
    return (
        square >= 0
        and linear + Fraction(3, dimension + 2) >= 0
        and count * (square / dimension - high * root * root) > (1 - high) * (1 - root) ** 2
    )


RULES = {rule.__name__: rule for rule in (sums, antichains, johnson, chains, angles)}
