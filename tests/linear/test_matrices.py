"""Elimination and strip maps, against galois."""

import galois
import numpy as np
import pytest

from hppda_search.linear import kernel
from hppda_search.linear.field import field
from hppda_search.linear.matrices import inverse, null_space, product, rank, reduced
from hppda_search.linear.strips import StripMap

pytestmark = pytest.mark.parametrize("bits", [8, 16])


def draw(bits, shape, density=1.0):
    generator = np.random.default_rng(shape)
    return generator.integers(0, 2**bits, shape, np.uint16) * (generator.random(shape) < density)


def oracle_product(bits, a, b):
    over = galois.GF(2**bits)
    return np.bitwise_xor.reduce(np.array(over(a)[:, :, None] * over(b)), axis=1)


@pytest.mark.parametrize("density", [0.05, 1])
@pytest.mark.parametrize(
    ("rows", "inner", "columns"), [(5, 3, 7), (70, 50, 300), (150, 60, 60), (40, 90, 40)]
)
def test_elimination_agrees_with_galois(bits, rows, inner, columns, density):
    left, right = draw(bits, (rows, inner), density), draw(bits, (inner, columns), density)
    matrix = product(bits, left, right)
    assert np.array_equal(matrix, oracle_product(bits, left, right))
    expected = np.array(galois.GF(2**bits)(matrix).row_reduce())
    found, pivots = reduced(bits, matrix)
    assert np.array_equal(found, expected[expected.any(axis=1)])
    assert pivots == (found != 0).argmax(axis=1).tolist()
    assert rank(bits, matrix) == len(pivots)
    basis = null_space(bits, matrix)
    assert rank(bits, basis) == basis.shape[1] == columns - len(pivots)
    assert not product(bits, matrix, basis).any()


def test_inverses(bits):
    matrix = draw(bits, (90, 90))
    assert np.array_equal(product(bits, inverse(bits, matrix), matrix), np.eye(90))
    matrix[7] = matrix[8] ^ matrix[80]
    for singular in (matrix, matrix[:5], matrix[:, :5]):
        with pytest.raises(ZeroDivisionError):
            inverse(bits, singular)


def test_empty_shapes(bits):
    for rows, inner, columns in [(0, 3, 2), (3, 0, 2), (3, 2, 0), (0, 0, 0)]:
        found = product(bits, draw(bits, (rows, inner)), draw(bits, (inner, columns)))
        assert np.array_equal(found, np.zeros((rows, columns)))
    assert rank(bits, draw(bits, (0, 3))) == rank(bits, draw(bits, (3, 0))) == 0
    assert np.array_equal(null_space(bits, draw(bits, (0, 3))), np.eye(3))
    assert inverse(bits, draw(bits, (0, 0))).shape == (0, 0)


@pytest.mark.parametrize("multiplier", kernel.supported())
@pytest.mark.parametrize(("width", "spare"), [(3, 2), (301, -2), (16400, 0)])
def test_strip_maps_copy_multiply_and_add(bits, multiplier, width, spare, monkeypatch):
    monkeypatch.setattr(kernel, "fastest", lambda: multiplier)
    matrix, data = draw(bits, (6, 9), 0.2), draw(bits, (9, width))
    matrix[1], matrix[4] = np.eye(9)[5], 0
    strips, expected = map(field(bits).to_strips, (data, oracle_product(bits, matrix, data)))
    assert np.array_equal(StripMap(bits, matrix)(strips), expected)
    target, places = np.full((7, strips.shape[1] + spare), 9, np.uint8), np.arange(6, 0, -1)
    StripMap(bits, matrix).add_to(strips, target, places)
    shared = strips.shape[1] + min(spare, 0)
    target[places, :shared] ^= expected[:, :shared]
    assert (target == 9).all()
