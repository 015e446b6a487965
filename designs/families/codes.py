"""Linear codes, and the arrays that a code gives.

A code over GF(q) is a list of vectors, one for each coordinate, and so also a set of points in
projective space. If any t of them are independent, its words form an orthogonal array of strength
t. Reading m of the q symbols as ones then shows each pattern with s ones on any t columns in the
share m^s (q-m)^(t-s) / q^t of the rows.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from designs.families.incidence import (
    MAX_CELLS,
    Elements,
    Incidence,
    field_tables,
    require_between,
    require_cells,
)
from designs.support.errors import InputError

_MAX_DIMENSION = MAX_CELLS.bit_length()


class Code(NamedTuple):
    """A linear code over GF(q). `points` is the transpose of a generator matrix."""

    q: int
    points: Elements


def vectors(length: int, q: int) -> Elements:
    """All of GF(q)^length, in lexicographic order."""
    field_tables(q)
    require_between("the dimension", length, 1, _MAX_DIMENSION)
    require_cells(q**length, length)
    return np.indices((q,) * length, dtype=np.int16).reshape(length, -1).T


def leading_entries(rows: Elements) -> Elements:
    """The first entry other than 0 of each vector."""
    return np.asarray(rows[np.arange(len(rows)), (rows != 0).argmax(axis=1)])


def normalised(rows: Elements, q: int) -> Elements:
    """The multiple of each vector that begins with 1, which stands for its projective point."""
    field = field_tables(q)
    return field.times[field.inverse[leading_entries(rows)][:, None], rows]


def words(code: Code, symbols: list[int]) -> Incidence:
    """A row for each codeword, with a one where it has one of `symbols`."""
    for symbol in symbols:
        require_between("a symbol", symbol, 0, code.q - 1)
    return np.isin(codewords(code), symbols)


def hyperplanes(code: Code) -> Incidence:
    """A row for each hyperplane, with a one at the points of the code that lie on it."""
    is_first_multiple = leading_entries(vectors(code.points.shape[1], code.q)) == 1
    return np.asarray(codewords(code)[is_first_multiple] == 0)


def codewords(code: Code) -> Elements:
    """The word of each message, in the order of `vectors`."""
    field, (length, dimension) = field_tables(code.q), code.points.shape
    require_cells(code.q**dimension, length)
    span = np.zeros((1, length), dtype=np.int16)
    for generator in code.points.T:
        span = field.plus[span[:, None], field.times[:, generator]].reshape(-1, length)
    return span


def projective_space(n: int, q: int) -> Code:
    """Every point of PG(n,q): the simplex code."""
    space = vectors(n + 1, q)
    return Code(q, space[leading_entries(space) == 1])


def affine_space(n: int, q: int) -> Code:
    """The points off one hyperplane: the Reed–Muller code of order 1."""
    points = projective_space(n, q).points
    return Code(q, points[points[:, 0] == 1])


def cyclic(q: int, polynomial: list[int]) -> Code:
    """The points 1, x, x², … modulo x^n + `polynomial`, whose constant term comes first.

    They stop before the first multiple of 1. Every cyclic and constacyclic code is one of these,
    repeated and with its coordinates reversed or scaled.
    """
    step = times_x(q, polynomial)
    space = vectors(len(polynomial), q)
    one = q ** (len(polynomial) - 1)
    powers = [one]
    while (power := int(step[powers[-1]])) % one:
        powers.append(power)
    return Code(q, space[powers])


def times_x(q: int, polynomial: list[int]) -> NDArray[np.int64]:
    """Multiplication by x modulo x^n + `polynomial`, as a permutation of `vectors`."""
    field, space = field_tables(q), vectors(len(polynomial), q)
    for coefficient in polynomial:
        require_between("a coefficient", coefficient, 0, q - 1)
    if not polynomial[0]:
        raise InputError("the constant term of the polynomial must not be 0")
    shifted = np.column_stack([np.zeros(len(space), dtype=np.int16), space[:, :-1]])
    return numbers(field.plus[shifted, field.times[space[:, -1:], field.negative[polynomial]]], q)


def numbers(rows: Elements, q: int) -> NDArray[np.int64]:
    """The place of each vector in `vectors`."""
    return np.asarray(rows @ q ** np.arange(rows.shape[1], dtype=np.int64)[::-1])


def reed_solomon(q: int, dimension: int) -> Code:
    """The polynomials of a degree below `dimension`, at the q elements and at infinity."""
    field = field_tables(q)
    require_between("the dimension", dimension, 2, min(q, _MAX_DIMENSION))
    elements = np.arange(q, dtype=np.int16)
    powers = [np.ones_like(elements), *(field.power(elements, e) for e in range(1, dimension))]
    infinity = np.eye(dimension, dtype=np.int16)[-1]
    return Code(q, np.vstack([np.column_stack(powers), infinity]))


def bch_dual(m: int) -> Code:
    """The dual of the binary BCH code of length 2^m - 1 that corrects two errors. Strength 4."""
    require_between("m", m, 3, 7)
    units = np.arange(1, 2**m, dtype=np.int16)
    pairs = units.astype(np.int64) << m | field_tables(2**m).power(units, 3)
    return Code(2, vectors(2 * m, 2)[pairs])


def augmented(code: Code) -> Code:
    """The code with a coordinate that is always 0, and then the constant words, added.

    A binary code of even strength gains one degree of strength.
    """
    points = np.pad(code.points, ((1, 0), (1, 0)))
    points[:, 0] = 1
    return Code(code.q, points)


def kautz_singleton(code: Code, length: int) -> Incidence:
    """A column for each codeword, and a row for each symbol at each of the first coordinates.

    Two words of a Reed–Solomon code of dimension k agree in at most k - 1 coordinates. So the
    array is cover-free: each of any t columns has `length` - (t-1)(k-1) rows to itself.
    """
    require_between("the length", length, 1, len(code.points))
    symbols = codewords(Code(code.q, code.points[:length])).T
    require_cells(length * code.q, symbols.shape[1])
    return np.asarray(symbols[:, None] == np.arange(code.q)[:, None]).reshape(length * code.q, -1)
