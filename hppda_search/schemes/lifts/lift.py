"""What every lift is: a PDA, and a curve on which each user takes a point.

Column j of the PDA is a 0/1 matrix E_j from pieces to symbols, and E(w) = Σ w_j·E_j. The user at
the field element x has the vector v = G·(1, x, …, x^(n-1)). The curve G is invertible, so any n
users have independent vectors, and it is chosen so that for every w

    E(v)ᵀ·E(w)·E(v)ᵀ = (v·w)·E(v)ᵀ.

Let the user cache all but the column space of E(v)ᵀ, and multiply the symbols by E(v)ᵀ. What is
left of E(w) after its cache is used is then nothing if v·w = 0, and the rest of the file otherwise.
"""

import hashlib
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, ClassVar

import numpy as np

from designs.support.errors import InputError, LimitError
from hppda_search.linear.field import Indices, field
from hppda_search.linear.matrices import Matrix, product, rank, reduced
from hppda_search.schemes.turns import Sizes

MAX_COLUMNS = 512
"""The most users of one turn. More than that take turns."""

EMPTY = -1
"""In a lift's table: no column holds this symbol in this row."""


class Lift(ABC):
    """A PDA with its curve. A subclass is a frozen dataclass of its family's parameters."""

    __match_args__: ClassVar[tuple[str, ...]]

    @property
    @abstractmethod
    def sizes(self) -> Sizes:
        """The sizes, in closed form."""

    @abstractmethod
    def table(self) -> Indices:
        """S × D: the column in which each row holds each symbol, or `EMPTY`."""

    @abstractmethod
    def curve(self, bits: int) -> Matrix:
        """G over GF(2^bits): a row of coefficients for each column, the constant first."""

    @property
    def parameters(self) -> dict[str, Any]:
        """What its family builds it from."""
        return {name: getattr(self, name) for name in self.__match_args__}

    def matrix(self, bits: int, x: int) -> Matrix:
        """E(v), for the user at x."""
        return mixture(table_of(self), point_of(bits, curve_of(self, bits), x))

    def spaces(self, bits: int, x: int) -> tuple[Matrix, Matrix]:
        """D - Z rows that span what the user at x lacks, and D - Z that combine the symbols."""
        rows, pivots = reduced(bits, matrix := self.matrix(bits, x))
        return rows, matrix.T[pivots]

    def symbols_used(self, columns: int) -> int:
        """How many symbols the first `columns` columns can touch, in the basis where G = I.

        A random curve mixes all the columns, so that even one of them touches every symbol.
        """
        return self.sizes.symbols if columns else 0

    def sent(self, users: int) -> int:
        """The symbols of a turn with at most n users: the PDA's, or unicasts if those are fewer."""
        return min(self.symbols_used(users), self.sizes.sent(users))


@dataclass(frozen=True)
class Dual(Lift):
    """`lift` with each E_j transposed, so that pieces and symbols change places."""

    lift: Lift

    @property
    def sizes(self) -> Sizes:
        columns, pieces, missing, symbols = self.lift.sizes
        return Sizes(columns, symbols, missing, pieces)

    @property
    def parameters(self) -> dict[str, Any]:
        return {**self.lift.parameters, "dual": True}

    def table(self) -> Indices:
        return self.lift.table().T

    def curve(self, bits: int) -> Matrix:
        return self.lift.curve(bits)

    def spaces(self, bits: int, x: int) -> tuple[Matrix, Matrix]:
        return self.lift.spaces(bits, x)[::-1]


def require_range(name: str, value: int, least: int, most: int = MAX_COLUMNS) -> None:
    """Refuse a parameter before any size is computed from it. Past `most`, n is too large."""
    if value < least:
        raise InputError(f"need {name} >= {least}, but it is {value}")
    if value > most:
        raise LimitError(f"with this {name}, a turn is past the limit of {MAX_COLUMNS} users")


@lru_cache(8)
def table_of(lift: Lift) -> Indices:
    """The table, made once for all users."""
    return lift.table()


@lru_cache(64)
def curve_of(lift: Lift, bits: int) -> Matrix:
    """The curve, drawn once for all users."""
    return lift.curve(bits)


def point_of(bits: int, curve: Matrix, x: int) -> Matrix:
    """The value at x of a polynomial for each row."""
    terms = field(bits).times(curve, field(bits).powers_of(x, curve.shape[1]))
    return np.asarray(np.bitwise_xor.reduce(terms, axis=1))


def mixture(table: Indices, weights: Matrix) -> Matrix:
    """E(w), where w is `weights`."""
    return np.append(weights, np.uint16(0))[table]


_DRAWS = 64  # About one draw in 256 is singular.


def product_curve(bits: int, tables: Sequence[Indices], seed: str) -> Matrix:
    """The curve E_r(z_r(x))···E_1(z_1(x))·e_0, where E_i has the i-th of the `tables`.

    A wedge of vectors stays one when another is wedged to it, and a pure spinor stays pure when a
    vector acts on it. Here the vectors z_i are random polynomials whose degrees sum to n - 1.
    """

    def draw(seed: str) -> Matrix:
        curve = np.eye(tables[0].shape[1], 1, dtype=np.uint16)
        for step, table in enumerate(tables):
            degree = (len(tables[-1]) - 1 + step) // len(tables)
            vector = random_matrix(bits, degree + 1, table.max() + 1, f"{seed} {step}")
            curve = multiplied(bits, [mixture(table, weights) for weights in vector], curve)
        return curve

    return first_invertible(bits, draw, seed)


def first_invertible(bits: int, draw: Callable[[str], Matrix], seed: str) -> Matrix:
    """The first curve that `draw` gives whose first n rows are independent. Its degree is n - 1."""
    for attempt in range(_DRAWS):
        curve = draw(f"{seed} {attempt}")
        if rank(bits, curve[: curve.shape[1]]) == curve.shape[1]:
            return curve
    raise ArithmeticError(f"no invertible curve was found for {seed}")


def multiplied(bits: int, coefficients: Sequence[Matrix], curve: Matrix) -> Matrix:
    """A polynomial of matrices, the constant first, times a curve."""
    width = curve.shape[1]
    longer = np.zeros((len(coefficients[0]), width + len(coefficients) - 1), np.uint16)
    for power, matrix in enumerate(coefficients):
        longer[:, power : power + width] ^= product(bits, matrix, curve)
    return longer


def random_matrix(bits: int, rows: int, columns: int, seed: str) -> Matrix:
    """A seeded random matrix. It comes from a hash, because stored caches depend on its numbers and
    NumPy does not promise to keep its random streams.
    """
    stream = hashlib.shake_128(seed.encode()).digest(2 * rows * columns)
    return np.array(np.frombuffer(stream, "<u2") >> 16 - bits, np.uint16).reshape(rows, columns)
