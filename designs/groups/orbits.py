"""Orbits of a permutation group on subsets. A subset is a bit set; bit 0 is the first point."""

from dataclasses import dataclass
from functools import cache
from math import comb

import numpy as np
from numpy.typing import ArrayLike

from designs.groups import orbit_kernels, tuning
from designs.groups.group import Group, random_subgroup
from designs.groups.orbit_kernels import Masks
from designs.support.errors import LimitError

MAX_SUBSETS = 3_000_000
"""The most subsets of one size that `representatives` walks."""


@dataclass(frozen=True)
class Orbits:
    """Orbits side by side: number i is `members[starts[i]:starts[i + 1]]`."""

    members: Masks
    starts: Masks

    def __len__(self) -> int:
        return len(self.starts) - 1

    def orbit(self, index: int) -> Masks:
        """The subsets in one orbit."""
        return self.members[self.starts[index] : self.starts[index + 1]]

    @property
    def sizes(self) -> Masks:
        """The length of each orbit."""
        return np.diff(self.starts)

    @property
    def bases(self) -> Masks:
        """One subset from each orbit."""
        return self.members[self.starts[:-1]]

    def select(self, indices: ArrayLike) -> "Orbits":
        """The orbits with those indices, in that order, repeats included."""
        chosen = np.asarray(indices, dtype=np.int64)
        sizes = self.sizes[chosen]
        starts = np.concatenate([[0], np.cumsum(sizes)])
        shifts = np.repeat(self.starts[chosen] - starts[:-1], sizes)
        return Orbits(self.members[np.arange(starts[-1]) + shifts], starts)


def orbits_of(
    group: Group,
    subsets: ArrayLike,
    max_size: int,
    max_orbits: int = tuning.MAX_ORBITS,
    max_visits: int = tuning.MAX_VISITS,
) -> Orbits:
    """The different orbits through `subsets`, leaving out those longer than `max_size`.

    It stops after `max_orbits` orbits, or when it has visited `max_visits` subsets.
    """
    seeds = np.ascontiguousarray(subsets, dtype=np.int64)
    visits = min(len(seeds) * (max_size + 1), 1 << group.degree, max_visits) + max_size + 1
    seen = np.zeros((1 << (3 * visits // 2).bit_length(), 2), dtype=np.int64)
    members = np.empty(visits + len(group.generators), dtype=np.int64)
    starts = np.zeros(min(max_orbits, len(seeds)) + 1, dtype=np.int64)
    found = orbit_kernels.short_orbits(group.byte_images, seeds, max_size, seen, members, starts)
    return Orbits(members[: starts[found]].copy(), starts[: found + 1])


def representatives(group: Group, size: int) -> tuple[Masks, Masks]:
    """One subset from each orbit on the subsets of that size, and the orbits' lengths."""
    total = comb(group.degree, size)
    if total > MAX_SUBSETS:
        raise LimitError(
            f"{group.degree} points have {total:,} subsets of size {size}; "
            f"an orbit search handles {MAX_SUBSETS:,}"
        )
    found, lengths, stack = (np.empty(total, dtype=np.int64) for _ in range(3))
    visited = np.zeros(total, dtype=np.uint8)
    count = orbit_kernels.representatives(
        group.byte_images, _binomials(group.degree, size), visited, found, lengths, stack
    )
    return found[:count].copy(), lengths[:count].copy()


@cache
def _binomials(points: int, size: int) -> Masks:
    return np.array([[comb(n, k) for k in range(size + 1)] for n in range(points)], dtype=np.int64)


def symmetric_subsets(
    group: Group, rng: np.random.Generator, subgroups: int = tuning.SYMMETRIC_SUBGROUPS
) -> Masks:
    """Subsets likely to lie in short orbits: unions of the point orbits of random subgroups.

    The idea: a short orbit needs a large stabiliser, and the subsets that a subgroup fixes are the
    unions of its point orbits. So drawing subgroups finds them without listing 2^v subsets.
    """
    batches = []
    for _ in range(subgroups):
        parts = random_subgroup(group, rng).point_orbits()
        if 2 ** len(parts) <= tuning.SUBSETS_PER_SUBGROUP:
            choices = np.arange(1 << len(parts))[:, None] >> np.arange(len(parts)) & 1 == 1
        else:
            density = rng.random((tuning.SUBSETS_PER_SUBGROUP, 1))
            choices = rng.random((tuning.SUBSETS_PER_SUBGROUP, len(parts))) < density
        fixed = parts[np.bitwise_count(parts) == 1].sum()
        batches += [choices @ parts, parts, np.array([fixed])]
    subsets = np.concatenate(batches)
    return rng.permutation(np.concatenate([subsets, subsets ^ (1 << group.degree) - 1]))


def stabiliser(group: Group, orbit: Masks, rng: np.random.Generator) -> Group:
    """Random elements that fix `orbit[0]`, which as a rule generate its whole stabiliser.

    The idea: a random element moves the subset somewhere in its orbit. The breadth-first tree of
    the orbit gives a way back, and the element followed by that way fixes the subset. Such elements
    are as uniform in the stabiliser as the random ones are in the group, so a few tend to generate
    it.

    `orbit` is in breadth-first order, as `orbits_of` gives it.
    """
    holds = orbit[0] >> np.arange(group.degree) & 1
    images = group.images(orbit).T.tolist()
    subsets = orbit.tolist()
    reached_from: dict[int, tuple[int, int]] = {}
    for subset, moved in zip(subsets, images, strict=True):
        for generator, image in enumerate(moved):
            reached_from.setdefault(image, (subset, generator))
    inverses = np.argsort(group.generators, axis=1)
    fixing = []
    for _ in range(tuning.STABILISER_GENERATORS):
        element = group.random_element(rng)
        subset = int((1 << element) @ holds)
        while subset != subsets[0]:
            subset, generator = reached_from[subset]
            element = inverses[generator][element]
        fixing.append(element)
    return Group(fixing)
