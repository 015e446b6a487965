"""The designs that exist for every v and k: complete designs, and 1-designs if k divides vλ."""

from collections.abc import Iterable
from functools import partial
from itertools import combinations
from math import gcd

from designs.design import Design
from designs.families.recipe import Block, Recipe, from_zero
from designs.parameters import DesignParameters
from designs.permutations import develop


def recipe(parameters: DesignParameters) -> Recipe:
    """A simple design with these admissible parameters, for t = 1 and k < v."""
    construct = partial(_regular_design, parameters.v, parameters.k, parameters.b)
    return Recipe(parameters, "cyclic orbits", construct)


def _regular_design(v: int, k: int, b: int) -> Design:
    return from_zero(v, even_subsets(v, k, b, combinations(range(v), k)))


def even_subsets(v: int, k: int, b: int, subsets: Iterable[Block]) -> list[Block]:
    """b of `subsets`, which are all k-subsets of 0..v-1, that hold the points about equally often.

    The rotations of a subset hold all points equally often. Whole such orbits come first, and
    intervals, laid end to end around the circle, make up the rest.
    """
    step = gcd(v, k)
    starts = [first + turn * k for first in range(step) for turn in range(v // step)]
    intervals = [tuple(sorted((start + i) % v for i in range(k))) for start in starts[:b]]
    rotation = [*range(1, v), 0]
    blocks: list[Block] = []
    seen = set(intervals)
    for subset in subsets:
        if b - len(blocks) <= v:
            break
        if subset not in seen:
            orbit = develop([subset], [rotation])
            seen.update(orbit)
            blocks += orbit
    return blocks + intervals[: b - len(blocks)]


def complete_recipe(v: int, k: int) -> Recipe:
    """The k-(v,k,1) design, which has every k-subset as a block."""
    parameters = DesignParameters(k, v, k, 1)
    return Recipe(parameters, "complete", lambda: Design(v, combinations(range(1, v + 1), k)))
