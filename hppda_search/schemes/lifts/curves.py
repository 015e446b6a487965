"""Seeded random curves of degree n - 1. A draw whose G is singular is drawn again."""

import hashlib
from collections.abc import Callable, Sequence

import numpy as np

from hppda_search.linear.field import Indices
from hppda_search.linear.matrices import Matrix, product, rank
from hppda_search.schemes.lifts.lift import mixture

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
    """The first curve that `draw` gives whose first n rows are independent."""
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
    """Stored caches depend on these numbers, and NumPy does not promise to keep its streams."""
    stream = hashlib.shake_128(seed.encode()).digest(2 * rows * columns)
    return np.array(np.frombuffer(stream, "<u2") >> 16 - bits, np.uint16).reshape(rows, columns)
