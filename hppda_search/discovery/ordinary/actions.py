"""Small groups, and their actions on rows and users.

Every action of a group is a union of its actions on the cosets of subgroups. So the rows and the
users are each put together from such coset spaces. An action is a matrix with a line of images for
each element.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from designs.groups.group import random_power
from hppda_search.discovery.kernel_tools import Integers

MAX_POINTS = 256
"""Permutations are kept as bytes, since `bytes.translate` multiplies them fast."""
_GROWTH_TRIES = 10
_SUBGROUPS = 12
_ACTION_TRIES = 3
_LONGEST_TURN = 2


def closure(generators: Sequence[Integers], most: float) -> list[bytes]:
    """All products of some permutations, the identity first; none if there are over `most`."""
    tables = [bytes(images.tolist()).ljust(MAX_POINTS) for images in generators]
    elements = [bytes(range(len(generators[0])))]
    seen = set(elements)
    for element in elements:
        for table in tables:
            if (product := element.translate(table)) not in seen:
                seen.add(product)
                elements.append(product)
        if len(elements) > most:
            return []
    return elements


def small_subgroup(generators: ArrayLike, most: float, rng: np.random.Generator) -> Integers:
    """The elements of a random subgroup, grown while there are at most so many."""
    listed = np.asarray(generators)
    element, elements = listed[0], [bytes(range(listed.shape[1]))]
    kept: list[Integers] = []
    for word in rng.integers(len(listed), size=(_GROWTH_TRIES, 8 + len(listed))):
        for generator in listed[word[rng.integers(2) :]]:
            element = element[generator]
        power = random_power(element, rng)
        if len(grown := closure([*kept, power], most)) > len(elements):
            kept.append(power)
            elements = grown
        if 2 * len(elements) > most:
            break
    return np.frombuffer(b"".join(elements), np.uint8).reshape(len(elements), -1).astype(np.int64)


def table_of(elements: Integers, rng: np.random.Generator) -> Integers:
    """The multiplication table of a group of permutations, whose first element is the identity."""
    # A random weighted sum of its images names an element. For all products at once those sums are
    # one product of matrices, which is exact in floats.
    weights = rng.integers(2**36, size=elements.shape[1:]).astype(np.float64)
    names = elements @ weights[elements.argsort(axis=1)].T
    ranked = names[:, 0].argsort()
    return np.asarray(ranked[np.searchsorted(names[ranked, 0], names)])


def metacyclic_table(order: int, rng: np.random.Generator) -> Integers:
    """The table of a random group of the pairs (a, b) with (a, b)(c, d) = (a + c·r^b, b + d)."""
    turns = [k for k in range(1, order + 1) if order % k == 0 and k**2 <= _LONGEST_TURN * order]
    turn = turns[rng.integers(len(turns))]
    cycle = order // turn
    roots = [r for r in range(1, cycle + 1) if pow(r, turn, cycle) == 1 % cycle]
    root = roots[rng.integers(len(roots))]
    shifts = np.arange(cycle)
    scaled = np.outer([pow(root, b, cycle) for b in range(turn)], shifts)
    first = (shifts[:, None] + scaled[:, None, :]) % cycle
    second = np.add.outer(np.arange(turn), np.arange(turn)) % turn
    return np.asarray(first[:, :, None] + cycle * second[:, None, :, None]).reshape(order, order)


class CosetSpaces:
    """The actions of a group on the cosets of some random subgroups."""

    def __init__(self, table: Integers, rng: np.random.Generator) -> None:
        order = len(table)
        subgroups = {tuple(range(order))}
        for generators in rng.integers(order, size=(_SUBGROUPS, 2)).tolist():
            powers = _generated(table, generators[:1])
            steps = [d for d in range(1, len(powers) + 1) if len(powers) % d == 0]
            subgroups.update(tuple(sorted(powers[::step])) for step in steps)
            power = powers[steps[generators[1] % len(steps)] % len(powers)]
            subgroups.add(tuple(sorted(_generated(table, [power, generators[1]]))))
        self._table, self._rng, self._subgroups = table, rng, sorted(subgroups)
        self._sizes = np.array([order // len(subgroup) for subgroup in self._subgroups])

    def action(self, least: int, most: int, orbits: int) -> Integers | None:
        """An action on `least` to `most` points, in up to so many long orbits, if one turns up."""
        for draws in self._rng.random((_ACTION_TRIES, orbits)):
            chosen, total = [], 0
            for draw in draws:
                odds = np.cumsum(self._sizes**3 * (self._sizes <= most - total))
                index = int(np.searchsorted(odds, draw * odds[-1], side="right"))
                chosen.append((index, total))
                total += self._sizes[index]
                if total >= least:
                    return np.hstack([self._space(index) + start for index, start in chosen])
        return None

    def _space(self, index: int) -> Integers:
        least = self._table[:, self._subgroups[index]].min(axis=1)
        firsts, coset_of = np.unique(least, return_inverse=True)
        return np.asarray(coset_of[self._table[:, firsts]])


def _generated(table: Integers, generators: list[int]) -> list[int]:
    """The subgroup that some elements generate. For one element, its powers in order."""
    members, seen, steps = [0], {0}, table[generators].tolist()
    for member in members:
        for step in steps:
            if step[member] not in seen:
                seen.add(step[member])
                members.append(step[member])
    return members
