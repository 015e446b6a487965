"""Cyclotomy: the cosets of the e-th powers in GF(q), moved by every translation.

Class i is the set of elements whose logarithm is i modulo e. The classes behave like random sets,
but their patterns stray from the mean count by no more than a small multiple of √q.
"""

from collections.abc import Iterator
from functools import partial
from math import isqrt

import numpy as np

from designs.design import Design
from designs.families.incidence import Incidence, field_tables, require_between
from designs.families.recipe import Recipe, from_zero
from designs.fields import factorize, finite_field, is_prime_power
from designs.parameters import DesignParameters
from designs.permutations import develop
from designs.support.errors import InputError


def recipes(v: int) -> Iterator[Recipe]:
    """Paley's designs for q ≡ 1 mod 4, the fourth powers, and Bose's Steiner systems."""
    if not is_prime_power(v):
        return
    if v % 4 == 1 and v > 9:  # For q = 9 an inversive plane gives the same parameters.
        parameters = DesignParameters(2, v, v // 2, v // 2 - 1)
        yield Recipe(parameters, "squares and non-squares", partial(_translates, v, 2, [0, 1], []))
    if factorize(v) == {v: 1} and v > 13:
        for rest, zero in ((1, []), (9, [0])):
            if _is_four_odd_squares(v - rest):
                k = v // 4 + len(zero)
                parameters = DesignParameters(2, v, k, k * (k - 1) // (v - 1))
                yield Recipe(parameters, "fourth powers", partial(_translates, v, 4, [0], zero))
    for k, roots, zero in ((4, 3, [0]), (5, 5, [])):
        if v % (k * (k - 1)) == 1 and _spreads_differences(v, roots):
            classes = list(range(0, (v - 1) // (2 * roots), 2))
            construct = partial(_translates, v, (v - 1) // roots, classes, zero)
            yield Recipe(DesignParameters(2, v, k, 1), "roots of unity (Bose)", construct)


def _is_four_odd_squares(number: int) -> bool:
    return number % 8 == 4 and isqrt(number) ** 2 == number


def _spreads_differences(q: int, roots: int) -> bool:
    """Whether a square and a non-square stand for the two classes of a block's differences."""
    field = finite_field(q)
    root = field.powers[(q - 1) // roots]
    return field.log[field.add(root, 1, -1 if roots == 3 else 1)] % 2 == 1


def _translates(q: int, e: int, classes: list[int], zero: list[int]) -> Design:
    field = finite_field(q)
    bases = ([*field.powers[index::e], *zero] for index in classes)
    return from_zero(q, ([field.add(x, y) for x in base] for base in bases for y in range(q)))


def cyclotomic(q: int, e: int, classes: list[int]) -> Incidence:
    """The q translates of a union of classes. Class e stands for the element 0."""
    tables, field = field_tables(q), finite_field(q)
    if e < 1 or (q - 1) % e:
        raise InputError(f"e must divide q - 1 = {q - 1}, unlike {e}")
    for index in classes:
        require_between("a class", index, 0, e)
    base = np.isin([e, *(field.log[x] % e for x in range(1, q))], classes)
    return base[tables.plus[tables.negative]]


def paley(q: int) -> Incidence:
    """The translates of the squares other than 0, for odd q."""
    return cyclotomic(q, 2, [0])


def circulant_recipes(v: int) -> Iterator[Recipe]:
    """Designs with Paley's parameters for v = 15 and 21, which are no prime powers."""
    if v in (15, 21):
        parameters = DesignParameters(2, v, v // 2, v // 2 - 1)
        yield Recipe(parameters, "two circulants", partial(_two_circulants, v))


def _two_circulants(v: int) -> Design:
    """The shifts of two blocks in which, together, each difference occurs (v-3)/2 times.

    The differences of every block are counted, and two blocks that match are looked up.
    """
    k = v // 2
    blocks = np.arange(1, 1 << v - 1, 2)  # Some shift of any block has point 0 and lacks the last.
    blocks = blocks[np.bitwise_count(blocks) == k]
    keys = np.zeros(len(blocks), dtype=np.int64)
    for shift in range(1, k + 1):
        keys = keys * k + np.bitwise_count(blocks & (blocks >> shift | blocks << v - shift))
    partners = k**k - 1 - keys
    first = np.flatnonzero(np.isin(partners, keys) & (partners != keys))[0]
    pair = (blocks[first], blocks[keys == partners[first]][0])
    bases = ([point for point in range(v) if block >> point & 1] for block in pair)
    return from_zero(v, develop(bases, [[*range(1, v), 0]]))
