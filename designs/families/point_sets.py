"""Sets of points in the projective space PG(n,q): quadrics, Hermitian varieties, caps and orbits.

Each is a `Code`, so `hyperplanes` and `words` turn it into an array. A *cap* has no three points
on a line, so its words have strength 3.
"""

from collections.abc import Callable, Iterator
from functools import lru_cache, partial
from math import isqrt

import numpy as np
from numpy.typing import NDArray

from designs.design import Design
from designs.families.codes import (
    Code,
    cyclic,
    hyperplanes,
    leading_entries,
    normalised,
    numbers,
    projective_space,
    times_x,
    vectors,
)
from designs.families.incidence import Elements, field_tables, require_between
from designs.families.recipe import Recipe
from designs.fields import as_powers
from designs.parameters import DesignParameters
from designs.permutations import point_orbits
from designs.support.errors import InputError, LimitError

MAX_SINGER_VECTORS = 4096


def recipes(v: int) -> Iterator[Recipe]:
    """The Hermitian unitals, and the biplane of Hill's cap."""
    for q, n in as_powers(v - 1):
        if n == 3 and q > 2:
            construct = partial(_sections, q + 1, hermitian, 2, q * q)
            yield Recipe(DesignParameters(2, v, q + 1, 1), "Hermitian unital", construct)
    if v == 56:
        construct = partial(_sections, 11, hill_cap)
        yield Recipe(DesignParameters(2, 56, 11, 2), "sections of Hill's cap", construct)


def _sections(size: int, make_points: Callable[..., Code], *arguments: int) -> Design:
    """The blocks that hyperplanes cut from a set of points, where they have so many points."""
    rows = hyperplanes(make_points(*arguments))
    return Design.from_numpy(rows[rows.sum(axis=1) == size])


def quadric(n: int, q: int) -> Code:
    """The zeros of x_0 x_1 + x_2 x_3 + …, which is hyperbolic, or with x_n² last, parabolic."""
    require_between("n", n, 2, 20)
    points = projective_space(n, q).points
    pairs = [(i, min(i + 1, n)) for i in range(0, n + 1, 2)]
    return Code(q, points[_form(points, q, [(1, i, j) for i, j in pairs]) == 0])


def elliptic_quadric(n: int, q: int) -> Code:
    """The other quadric for odd n. For n = 3 it is a cap of q² + 1 points."""
    if n < 3 or n % 2 == 0:
        raise InputError(f"an elliptic quadric needs an odd n from 3, not {n}")
    field, points = field_tables(q), projective_space(n, q).points
    values = field.plus[field.times.diagonal(), np.arange(q)]
    constant = field.negative[np.setdiff1d(np.arange(q), values)[0]]  # x² + x + c has no root.
    terms = [(1, 0, 0), (1, 0, 1), (constant, 1, 1), *((1, i, i + 1) for i in range(2, n, 2))]
    return Code(q, points[_form(points, q, terms) == 0])


def _form(points: Elements, q: int, terms: list[tuple[int, int, int]]) -> Elements:
    """The sum of c x_i x_j over the terms (c, i, j), at each point."""
    field = field_tables(q)
    return field.total(
        np.array([field.times[c, field.times[points[:, i], points[:, j]]] for c, i, j in terms])
    )


def hermitian(n: int, q: int) -> Code:
    """The zeros of the sum of x_i^(r+1), for q = r². For n = 2 it is a unital."""
    require_between("n", n, 2, 20)
    field, points = field_tables(q), projective_space(n, q).points
    if isqrt(q) ** 2 != q:
        raise InputError(f"a Hermitian variety needs a square q, not {q}")
    return Code(q, points[field.total(field.power(points.T, isqrt(q) + 1)) == 0])


def singer(n: int, q: int, e: int, classes: list[int]) -> Code:
    """The points whose place on a Singer cycle is in `classes` modulo e: a quasi-twisted code."""
    cycle = _singer_cycle(n, q)
    if e < 1 or len(cycle) % e:
        raise InputError(f"e must divide the {len(cycle)} points of PG({n},{q}), unlike {e}")
    for index in classes:
        require_between("a class", index, 0, e - 1)
    return Code(q, cycle[np.isin(np.arange(len(cycle)) % e, classes)])


@lru_cache(maxsize=64)
def _singer_cycle(n: int, q: int) -> Elements:
    """The first cyclic code, in the order of the polynomials, that runs through every point."""
    require_between("n", n, 1, 20)
    if q ** (n + 1) > MAX_SINGER_VECTORS:
        raise LimitError(f"a Singer cycle is found in at most {MAX_SINGER_VECTORS:,} vectors")
    polynomials = (vector[::-1] for vector in vectors(n + 1, q).tolist() if vector[-1])
    cycles = (cyclic(q, polynomial).points for polynomial in polynomials)
    return next(cycle for cycle in cycles if len(cycle) * (q - 1) == q ** (n + 1) - 1)


def outside(points: Code) -> Code:
    """The other points of the space."""
    q, space = points.q, projective_space(points.points.shape[1] - 1, points.q).points
    taken = np.isin(numbers(space, q), numbers(normalised(points.points, q), q))
    return Code(q, space[~taken])


def pellegrino_cap() -> Code:
    """20 points in PG(4,3), the most that a cap there has: four orbits of the cyclic shift."""
    return _cap(3, [2, 0, 0, 0, 0], 20)


def hill_cap() -> Code:
    """56 points in PG(5,3): eight orbits of a seventh root of unity in GF(3^6)."""
    return _cap(3, [1, 1, 1, 1, 1, 1], 56)


def _cap(q: int, polynomial: list[int], size: int) -> Code:
    """The first cap of that size among the unions of orbits of x modulo x^n + `polynomial`."""
    space = vectors(len(polynomial), q)
    step = numbers(normalised(space[times_x(q, polynomial)], q), q)
    orbits = point_orbits([step.tolist()], np.flatnonzero(leading_entries(space) == 1).tolist())
    return Code(q, space[next(_larger_caps([], orbits, size, _secants(space, q)))])


def _secants(space: Elements, q: int) -> NDArray[np.int64]:
    """At [a, b], the other points on the line through the points with those numbers."""
    field, points = field_tables(q), np.flatnonzero(leading_entries(space) == 1)
    first, second = space[points][:, None, None], space[points][None, :, None]
    sums = field.plus[first, field.times[np.arange(1, q)[:, None], second]]
    table = np.zeros((points[-1] + 1, points[-1] + 1, q - 1), dtype=np.int64)
    others = numbers(normalised(sums.reshape(-1, space.shape[1]), q), q)
    table[np.ix_(points, points)] = others.reshape(sums.shape[:3])
    table[points, points] = 0
    return table


def _larger_caps(
    cap: list[int], orbits: list[list[int]], size: int, secants: NDArray[np.int64]
) -> Iterator[list[int]]:
    if len(cap) == size:
        yield cap
    fitting = [
        orbit
        for orbit in orbits
        if len(cap) + len(orbit) <= size
        and set(cap + orbit).isdisjoint(secants[orbit][:, cap + orbit].ravel().tolist())
    ]
    for index, orbit in enumerate(fitting):
        if len(cap) + sum(map(len, fitting[index:])) >= size:
            yield from _larger_caps(cap + orbit, fitting[index + 1 :], size, secants)
