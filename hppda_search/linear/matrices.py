"""Products and elimination over GF(2^bits), where `bits` is 8 or 16."""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from hppda_search.linear.field import Elements, field
from hppda_search.linear.strips import StripMap

Matrix = NDArray[np.uint16]

_SMALL_WORK = 1 << 17  # Below this many steps, plain elimination is faster than halving the rows.


def product(bits: int, a: Matrix, b: Matrix) -> Matrix:
    """The product a·b. It is fastest when `a` is the sparser of the two."""
    over = field(bits)
    return over.from_strips(StripMap(bits, a)(over.to_strips(b)))


def rank(bits: int, a: Matrix) -> int:
    """The rank of `a`."""
    return len(reduced(bits, a.T if len(a) > a.shape[1] else a)[1])


def reduced(bits: int, a: Matrix) -> tuple[Matrix, list[int]]:
    """The nonzero rows of the reduced echelon form, and their pivot columns.

    Each half of the rows is reduced and then cleared from the other, so that nearly all the work
    is in matrix products, which the vector kernel does.

    >>> rows, pivots = reduced(8, np.uint16([[0, 2, 4], [0, 3, 6]]))
    >>> rows.tolist(), pivots
    ([[0, 1, 2]], [1])
    """
    a = np.ascontiguousarray(a[a.any(axis=1)], np.uint16)
    if len(a) <= 2 or a.size * min(a.shape) <= _SMALL_WORK:
        from hppda_search.linear.loops import eliminate

        found = np.empty(len(a), np.intp)
        count = eliminate(a, found, _powers_twice(bits), field(bits).log)
        return a[:count], found[:count].tolist()
    top, first = reduced(bits, a[: len(a) // 2])
    rest = a[len(a) // 2 :]
    bottom, second = reduced(bits, rest ^ product(bits, rest[:, first], top))
    top ^= product(bits, top[:, second], bottom)
    return np.vstack([top, bottom])[np.argsort(first + second)], sorted(first + second)


def null_space(bits: int, a: Matrix) -> Matrix:
    """A basis of the x with a·x = 0, as columns."""
    rows, pivots = reduced(bits, a)
    free = np.delete(np.arange(a.shape[1]), pivots)
    basis = np.zeros((a.shape[1], len(free)), np.uint16)
    basis[free, np.arange(len(free))] = 1
    basis[pivots] = rows[:, free]
    return basis


def inverse(bits: int, a: Matrix) -> Matrix:
    """The inverse of a square matrix. A singular one raises ZeroDivisionError."""
    rows, pivots = reduced(bits, np.hstack([a, np.eye(len(a), dtype=np.uint16)]))
    if pivots != list(range(a.shape[1])):
        raise ZeroDivisionError("the matrix has no inverse")
    return np.ascontiguousarray(rows[:, len(a) :])


@cache
def _powers_twice(bits: int) -> Elements:
    """A table that the sum of two logarithms can index."""
    return np.tile(field(bits).power, 2)
