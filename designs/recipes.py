"""Everything that the families and the operations give, worked out from parameters alone."""

from collections.abc import Callable, Iterator
from functools import cache, partial
from math import comb

from designs.design import Design
from designs.families import (
    cyclotomy,
    geometries,
    hadamard,
    kerdock,
    point_sets,
    projective_line,
    quadruple_systems,
    regular,
    triple_systems,
    witt,
)
from designs.families.recipe import Recipe
from designs.operations import (
    MAX_SUBSETS,
    complementary_design,
    supplementary_design,
    without_point,
)
from designs.parameters import MAX_POINTS, DesignParameters

# Of two families that give the same parameters, the earlier is used.
FAMILIES: tuple[Callable[[int], Iterator[Recipe]], ...] = (
    witt.recipes,
    geometries.recipes,
    projective_line.spherical_recipes,
    hadamard.recipes,
    triple_systems.recipes,
    quadruple_systems.recipes,
    point_sets.recipes,
    kerdock.recipes,
    cyclotomy.recipes,
    projective_line.recipes,
    cyclotomy.circulant_recipes,
)
_MOST_DELETED_POINTS = 3  # From the greatest strength in a family, 5, down to 2.


def find_recipe(wanted: DesignParameters) -> Recipe | None:
    """A construction of at least this strength, for parameters that have no obstruction."""
    if wanted.lam == wanted.complete_lambda:
        return regular.complete_recipe(wanted.v, wanted.k)
    for recipe in recipes_on(wanted.v):
        found = recipe.parameters
        if (found.k, found.b) == (wanted.k, wanted.b) and found.t >= wanted.t:
            return recipe
    return regular.recipe(wanted) if wanted.t == 1 else None


@cache
def recipes_on(v: int) -> tuple[Recipe, ...]:
    """For each k and b, the strongest design on v points with t ≥ 2 that is not complete."""
    recipes = [*_with_points_deleted(v, _MOST_DELETED_POINTS)]
    recipes = [r for r in recipes if r.parameters.lam < r.parameters.complete_lambda]
    recipes += [
        _applied(complementary_design, "complement of", r, r.parameters.complementary())
        for r in recipes
    ]
    recipes += [
        _applied(supplementary_design, "supplement of", recipe, recipe.parameters.supplementary())
        for recipe in recipes
        if comb(v, recipe.parameters.k) <= MAX_SUBSETS
    ]
    strongest: dict[tuple[int, int], Recipe] = {}
    for recipe in sorted(recipes, key=lambda recipe: -recipe.parameters.t):
        strongest.setdefault((recipe.parameters.k, recipe.parameters.b), recipe)
    return tuple(strongest.values())


def _with_points_deleted(v: int, most: int) -> Iterator[Recipe]:
    for family in FAMILIES:
        yield from family(v)
    if most and v < MAX_POINTS:
        for parent in _with_points_deleted(v + 1, most - 1):
            if (p := parent.parameters).t > 2 and p.k < v:
                derived, residual = (partial(without_point, through=way) for way in (True, False))
                left = DesignParameters(p.t - 1, v, p.k, int(p.lambda_s_t(p.t - 1)))
                yield _applied(derived, "derived from", parent, p.derived())
                yield _applied(residual, "residual of", parent, left)


def _applied(
    operation: Callable[[Design], Design], name: str, parent: Recipe, result: DesignParameters
) -> Recipe:
    return Recipe(result, f"{name} {parent.parameters}", lambda: operation(parent.construct()))
