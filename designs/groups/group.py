"""A permutation group, given by generators."""

import re
from functools import cached_property
from math import lcm

import numpy as np
from numpy.typing import ArrayLike, NDArray

from designs.groups import orbit_kernels, tuning
from designs.permutations import cycle_text, cycles, group_order, parse_cycles
from designs.support.errors import LimitError

MAX_DEGREE = 62
"""The greatest degree, because a subset of the points must fit in one signed machine word."""

Permutation = NDArray[np.int64]


class Group:
    """Permutations of 0..degree-1, one per row of `generators`. Text counts points from 1."""

    def __init__(self, generators: ArrayLike) -> None:
        self.generators = np.array(generators, dtype=np.int64, ndmin=2, order="C")
        self.degree: int = self.generators.shape[1]
        self._slots: list[Permutation] = []
        if self.degree > MAX_DEGREE:
            raise LimitError(f"a group acts on at most {MAX_DEGREE} points, not {self.degree}")

    @classmethod
    def trivial(cls, degree: int) -> "Group":
        """The group that moves nothing."""
        return cls(np.arange(degree))

    @classmethod
    def from_cycles(cls, text: str, degree: int) -> "Group":
        """Read generators in cycle notation, separated by commas or semicolons.

        >>> Group.from_cycles("(1,2,3)(4 5), (1,2)", 6).to_cycles()
        '(1,2,3)(4,5), (1,2)'
        """
        inner = re.sub(r"^(?:Group\s*\((.*)\))$", r"\1", text.strip(), flags=re.S)
        inner = inner.strip().removeprefix("[").removesuffix("]")
        words = re.split(r"(?<=\))\s*[,;]\s*", inner.strip())
        return cls([parse_cycles(word, degree) for word in words])

    def to_cycles(self) -> str:
        """The generators in cycle notation, as `from_cycles` and GAP read it."""
        return ", ".join(map(cycle_text, self.generators.tolist()))

    def order(self) -> int:
        """The number of elements."""
        return group_order(self.generators.tolist())

    @cached_property
    def byte_images(self) -> NDArray[np.int64]:
        """Tables that move a subset one byte at a time."""
        images = np.zeros((len(self.generators), -(-self.degree // 8), 256), dtype=np.int64)
        orbit_kernels.byte_images(self.generators, images)
        return images

    def images(self, subsets: NDArray[np.int64]) -> NDArray[np.int64]:
        """Where each generator sends each bit set, with a row per generator."""
        return (1 << self.generators) @ (subsets[:, None] >> np.arange(self.degree) & 1).T

    def point_orbits(self) -> NDArray[np.int64]:
        """The orbits on points, as bit sets."""
        orbits = np.empty(self.degree, dtype=np.int64)
        return orbits[: orbit_kernels.point_orbits(self.generators, orbits)]

    def random_element(self, rng: np.random.Generator) -> Permutation:
        """A nearly uniform element, by product replacement.

        The idea: keep a list of elements that generates the group, keep multiplying a random one
        by another, and return the running product of the results. sympy's version takes no seed
        and is too slow for a search loop.
        """
        steps = tuning.STEPS_PER_ELEMENT
        if not self._slots:
            self._slots = [*self.generators] * -(-tuning.PRODUCT_SLOTS // len(self.generators))
            self._slots.append(self.generators[0])
            steps = tuning.WARM_UP_STEPS + tuning.STEPS_PER_ELEMENT * len(self._slots)
        slots, size = self._slots, len(self._slots) - 1
        for draw in rng.integers(size * (size - 1), size=steps).tolist():
            first, gap = divmod(draw, size - 1)
            slots[first] = slots[first][slots[(first + gap + 1) % size]]
            slots[-1] = slots[-1][slots[first]]
        return slots[-1]


def random_subgroup(group: Group, rng: np.random.Generator, generators: int = 0) -> Group:
    """The subgroup that random powers of a few random elements generate.

    Powers have smaller orders than the elements, so they are likelier to give a proper subgroup.
    """
    counts = tuning.GENERATOR_COUNTS
    count = generators or counts[int(rng.random() * len(counts))]
    return Group([random_power(group.random_element(rng), rng) for _ in range(count)])


def random_power(element: Permutation, rng: np.random.Generator) -> Permutation:
    """A generator of a random subgroup of ⟨element⟩, trivial only if `element` is."""
    order = lcm(*map(len, cycles(element.tolist())))
    greatest = min(order // 2, tuning.MAX_EXPONENT)
    exponents = [d for d in range(1, greatest + 1) if order % d == 0] or [1]
    power = element
    for bit in f"{exponents[int(rng.random() * len(exponents))]:b}"[1:]:
        power = element[power[power]] if bit == "1" else power[power]
    return power
