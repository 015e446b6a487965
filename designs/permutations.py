"""Permutations, as lists of images, and what they do to blocks. Points count from 0.

This is plain Python, so it works for any number of points and loads no compiler.
"""

import random
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from math import inf

from designs.support.errors import InputError, LimitError

_MOST_SHORTENED_POINTS = 64
_TRIES_FOR_EACH_COUNT = 4
_MIXING_ROUNDS = 3

Images = tuple[int, ...]
Permutation = Sequence[int]
_Trail = dict[int, tuple[int, Permutation] | None]


def inverse(images: Sequence[int]) -> list[int]:
    """The inverse of a permutation."""
    return sorted(range(len(images)), key=images.__getitem__)


def from_one(images: Iterable[int]) -> Images:
    """The same points, counted from 1 as in all input and output."""
    return tuple(image + 1 for image in images)


def cycles(permutation: Iterable[int]) -> list[list[int]]:
    """The cycles of two or more points."""
    images = list(permutation)
    found = []
    for start, point in enumerate(images):
        cycle = [start]
        while point > start:
            cycle.append(point)
            following = images[point]
            images[point] = -1
            point = following
        if len(cycle) > 1:
            found.append(cycle)
    return found


def cycle_text(images: Sequence[int], labels: Sequence[str] = ()) -> str:
    """A permutation in cycle notation, with points from 1 or by their `labels`.

    >>> cycle_text([1, 2, 0, 3])
    '(1,2,3)'
    """
    names = labels or [str(point + 1) for point in range(len(images))]
    return "".join(f"({','.join(names[p] for p in cycle)})" for cycle in cycles(images)) or "()"


def parse_cycles(word: str, degree: int) -> Images:
    """The images of the points from 0, under one generator in cycle notation."""
    if not re.fullmatch(r"(?:\s*\([0-9\s,]*\))+\s*", word):
        raise InputError(f"a generator is written like (1,2,3)(4,5), not {word!r:.60}")
    images = list(range(degree))
    used: set[int] = set()
    for cycle in re.findall(r"\(([^)]*)\)", word):
        points = [int(digits[:18]) for digits in re.findall(r"[0-9]+", cycle)]
        for point, following in zip(points, points[1:] + points[:1], strict=True):
            if not 1 <= point <= degree:
                raise InputError(f"the group moves point {point}, which is outside 1..{degree}")
            if point in used:
                raise InputError(
                    f"point {point} occurs twice in {word!r:.60}; put a comma between generators"
                )
            used.add(point)
            images[point - 1] = following - 1
    return tuple(images)


def group_order(generators: Sequence[Permutation]) -> int:
    """The order of the group that some permutations generate."""
    from sympy import combinatorics

    permutations = [combinatorics.Permutation(list(images)) for images in generators]
    return int(combinatorics.PermutationGroup(permutations).order()) if generators else 1


def moved_block(block: int, images: Sequence[int]) -> int:
    """The image of a bit set under a permutation of the points, which count from 0."""
    return sum(1 << image for point, image in enumerate(images) if block >> point & 1)


def carries(images: Sequence[int], blocks: Counter[int], onto: Counter[int]) -> bool:
    """Whether `images` is a permutation that maps one multiset of bit sets onto another."""
    moved = {moved_block(block, images): copies for block, copies in blocks.items()}
    return sorted(images) == list(range(len(images))) and moved == dict(onto)


def develop(
    base_blocks: Iterable[Iterable[int]],
    generators: Sequence[Permutation],
    max_cells: float = inf,
) -> list[tuple[int, ...]]:
    """All images of the base blocks under a group, in breadth-first order.

    The walk is refused once their incidence matrix has more than `max_cells` cells.

    >>> develop([(0, 2)], [(1, 2, 3, 0)])
    [(0, 2), (1, 3)]
    """
    seen = {tuple(sorted(block)) for block in base_blocks}
    blocks = sorted(seen)
    for block in blocks:
        for generator in generators:
            image = tuple(sorted([generator[point] for point in block]))
            if image not in seen:
                seen.add(image)
                blocks.append(image)
                if len(blocks) * len(generator) > max_cells:
                    raise LimitError(f"an orbit has more than the limit of {max_cells:,} cells")
    return blocks


def point_orbits(generators: Sequence[Permutation], points: Iterable[int]) -> list[list[int]]:
    """The orbits into which these points fall, each from its least point."""
    orbits, left = [], set(points)
    while left:
        orbits.append([point for (point,) in develop([[min(left)]], generators)])
        left.difference_update(orbits[-1])
    return orbits


def carrying_permutation(
    generators: Sequence[Permutation], degree: int, starts: Iterable[int], target: int
) -> tuple[int, list[int]] | None:
    """One of the bit sets `starts`, and a group element that maps it to `target`; or None.

    The orbits are walked from both ends until the walks meet, which as a rule is after about the
    square root of their length. Points count from 0.

    >>> carrying_permutation([[1, 2, 0]], 3, [0b011], 0b101)
    (3, [2, 0, 1])
    """
    moves = [*generators, *map(inverse, generators)]
    trails: list[_Trail] = [dict.fromkeys(starts), {target: None}]
    fronts = [list(trail) for trail in trails]
    met = {target} & trails[0].keys()
    while not met:
        side = int(len(fronts[1]) <= len(fronts[0]))
        if not fronts[side]:
            return None
        fronts[side] = _advance(trails[side], fronts[side], moves)
        met = trails[1 - side].keys() & fronts[side]
    start, forth = _retrace(trails[0], min(met), degree)
    _, back = _retrace(trails[1], min(met), degree)
    return start, [back.index(image) for image in forth]


def _advance(trail: _Trail, front: list[int], moves: Sequence[Permutation]) -> list[int]:
    reached = []
    for subset in front:
        points = [point for point in range(subset.bit_length()) if subset >> point & 1]
        for move in moves:
            image = sum([1 << move[point] for point in points])
            if image not in trail:
                trail[image] = subset, move
                reached.append(image)
    return reached


def _retrace(trail: _Trail, subset: int, degree: int) -> tuple[int, list[int]]:
    """Where the walk to `subset` began, and the product of its moves."""
    product = list(range(degree))
    while step := trail[subset]:
        subset, move = step
        product = [product[image] for image in move]
    return subset, product


def few_generators(generators: Sequence[Images], order: int) -> list[Images]:
    """Generators of the same group, fewer if a short seeded search finds such.

    The idea: BLISS gives a generator for each step down a chain of stabilisers, while two or three
    random elements generate most groups. Try that many, and keep them if their order is `order`.
    """
    if len(generators) <= 2 or len(generators[0]) > _MOST_SHORTENED_POINTS:
        return list(generators)
    chance, mixed = random.Random(0), list(generators)
    for count in range(2, min(len(generators), 5)):
        for _ in range(_TRIES_FOR_EACH_COUNT):
            for _ in range(_MIXING_ROUNDS * len(mixed)):
                first, second = chance.sample(range(len(mixed)), 2)
                mixed[first] = tuple(mixed[second][image] for image in mixed[first])
            chosen = chance.sample(mixed, count)
            if group_order(chosen) == order:
                return [images for images in dict.fromkeys(chosen) if cycle_text(images) != "()"]
    return list(generators)
