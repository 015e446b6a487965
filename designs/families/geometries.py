"""The points and d-flats of the affine and projective geometries AG(n,q) and PG(n,q)."""

from collections.abc import Iterator
from functools import partial
from itertools import combinations, product
from math import prod

import numpy as np

from designs.design import Design
from designs.families.codes import affine_space, projective_space
from designs.families.incidence import field_tables
from designs.families.recipe import Recipe, from_zero
from designs.fields import as_powers, as_projective_spaces, point_count
from designs.parameters import DesignParameters

Vector = tuple[int, ...]


def recipes(v: int) -> Iterator[Recipe]:
    """Every geometry on v points, with its flats of each dimension."""
    for q, n in as_powers(v):
        for d in range(2 if q == 2 else 1, n):
            t = 3 if q == 2 else 2  # Over GF(2) no three points are collinear.
            parameters = DesignParameters(t, v, q**d, _subspaces(n - t + 1, d - t + 1, q))
            construct = partial(_flats, n, q, d, affine=True)
            yield Recipe(parameters, f"{_flat_name(d)} of AG({n},{q})", construct)
    for q, n in as_projective_spaces(v):
        for d in range(1, n):
            parameters = DesignParameters(2, v, point_count(d, q), _subspaces(n - 1, d - 1, q))
            construct = partial(_flats, n, q, d, affine=False)
            yield Recipe(parameters, f"{_flat_name(d)} of PG({n},{q})", construct)


def _flat_name(d: int) -> str:
    return {1: "lines", 2: "planes"}.get(d, f"{d}-flats")


def _subspaces(n: int, d: int, q: int) -> int:
    """The Gaussian binomial: the d-dimensional subspaces of GF(q)^n."""
    return int(prod(q**n - q**i for i in range(d)) // prod(q**d - q**i for i in range(d)))


def _echelon_bases(length: int, rank: int, q: int, *, affine: bool) -> Iterator[tuple[Vector, ...]]:
    """A basis in reduced echelon form for each subspace; if affine, those not within x_0 = 0."""
    for pivots in combinations(range(length), rank):
        if affine and pivots[0]:
            return
        yield from product(*(_echelon_rows(length, pivot, pivots, q) for pivot in pivots))


def _echelon_rows(length: int, pivot: int, pivots: Vector, q: int) -> Iterator[Vector]:
    later = ([0] if column in pivots else range(q) for column in range(pivot + 1, length))
    return ((0,) * pivot + (1, *rest) for rest in product(*later))


def _flats(n: int, q: int, d: int, *, affine: bool) -> Design:
    """A point is a vector whose first entry other than 0 is 1; an affine point has x_0 = 1."""
    field, flat = field_tables(q), (affine_space if affine else projective_space)(d, q).points
    number = {point: i for i, (point,) in enumerate(_echelon_bases(n + 1, 1, q, affine=affine))}

    def points(basis: tuple[Vector, ...]) -> list[int]:
        span = field.total(field.times[flat.T[:, :, None], np.array(basis)[:, None]])
        return [number[tuple(vector)] for vector in span.tolist()]

    return from_zero(len(number), map(points, _echelon_bases(n + 1, d + 1, q, affine=affine)))
