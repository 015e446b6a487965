"""The named groups: symmetric, cyclic holomorphs, affine, projective and Mathieu."""

from functools import cache
from itertools import combinations, count, islice
from math import comb, gcd

import numpy as np

from designs.families.codes import normalised, numbers, projective_space, vectors
from designs.families.incidence import Elements, field_tables
from designs.fields import as_powers, as_projective_spaces, finite_field
from designs.groups import tuning
from designs.groups.group import Group


def classical_groups(degree: int) -> list[Group]:
    """The named groups of that degree; a Mathieu group, if there is one, comes last."""
    # Copies, since drawing random elements leaves state in a group.
    return [Group(group.generators) for group in _classical_groups(degree)]


@cache
def _classical_groups(degree: int) -> list[Group]:
    groups = [] if as_powers(degree) else [holomorph(degree)]
    if 3 < degree <= tuning.MAX_SYMMETRIC_DEGREE:
        groups.append(symmetric(degree))
    groups += [on_pairs(n) for n in range(5, 12) if comb(n, 2) == degree]
    groups += [affine(dimension, q) for q, dimension in as_powers(degree)]
    groups += [projective(n + 1, q) for q, n in as_projective_spaces(degree)]
    if degree in (11, 12, 22, 23, 24):
        groups.append(mathieu(degree))
    return groups


def symmetric(degree: int) -> Group:
    """Every permutation."""
    return Group([[*range(1, degree), 0], [1, 0, *range(2, degree)]])


def on_pairs(points: int) -> Group:
    """The symmetric group, acting on pairs."""
    pairs = list(combinations(range(points), 2))
    generators = [
        [pairs.index((min(g[x], g[y]), max(g[x], g[y]))) for x, y in pairs]
        for g in symmetric(points).generators.tolist()
    ]
    return Group(generators)


def holomorph(degree: int) -> Group:
    """The maps x → ax + b on the integers modulo `degree`."""
    points = np.arange(degree)
    units = [unit for unit in range(2, degree) if gcd(unit, degree) == 1]
    return Group([(points + 1) % degree, *(points * u % degree for u in units)])


def affine(dimension: int, q: int) -> Group:
    """AΓL(dimension, q), on the vectors."""
    space = vectors(dimension, q)
    shifted = np.column_stack([field_tables(q).plus[space[:, 0], 1], space[:, 1:]])
    return Group([numbers(moved, q) for moved in (*_semilinear_images(space, q), shifted)])


def projective(dimension: int, q: int) -> Group:
    """PΓL(dimension, q), on the lines through the origin."""
    points = projective_space(dimension - 1, q).points
    images = [numbers(normalised(moved, q), q) for moved in _semilinear_images(points, q)]
    return Group(np.searchsorted(numbers(points, q), images))


def _semilinear_images(rows: Elements, q: int) -> list[Elements]:
    """Where each generator of ΓL sends these vectors: a scaling, Frobenius, a shift and a shear."""
    field, tables = finite_field(q), field_tables(q)
    scaled = np.column_stack([tables.times[field.powers[1 % (q - 1)], rows[:, 0]], rows[:, 1:]])
    images = [scaled, tables.power(rows, field.prime)]
    if rows.shape[1] > 1:
        sheared = np.column_stack([tables.plus[rows[:, 0], rows[:, 1]], rows[:, 1:]])
        images += [np.roll(rows, -1, axis=1), sheared]
    return images


def mathieu(degree: int) -> Group:
    """M11, M12, M22, M23 or M24: PSL(2,p) and one more map of the line, then point stabilisers."""
    p = 11 if degree <= 12 else 23
    squares = {x * x % p for x in range(1, p)}
    shift = [*((x + 1) % p for x in range(p)), p]
    inversion = [p, *(-pow(x, -1, p) % p for x in range(1, p)), 0]
    if p == 23:
        extra = [*(x**3 * pow(9, -1 if x in squares else 1, p) % p for x in range(p)), p]
    else:
        extra = [*((4 * x**2 - 3 * x**7) % p for x in range(p)), p]
    group = Group([shift, inversion, extra])
    rng = np.random.default_rng(degree)
    while group.degree > degree:
        last = group.degree - 1
        elements = (group.random_element(rng) for _ in count())
        fixing = (element[:last] for element in elements if element[last] == last)
        group = Group(list(islice(fixing, tuning.MATHIEU_GENERATORS)))
    return group
