"""The Kramer–Mesner table: how often each orbit of rows shows each pattern on each set τ.

The counts of a union of orbits are the sums of its orbits' counts, and are the same on all sets τ
of one orbit. So one small table serves every choice.
"""

from functools import cached_property
from math import comb

import numpy as np
from numpy.typing import NDArray

from designs.groups.group import Group, random_power
from designs.groups.orbits import Orbits, representatives
from designs.support.jit import kernel
from hppda_search.discovery import tuning
from hppda_search.discovery.kernel_tools import Integers
from hppda_search.discovery.screening import sample_sets

OrbitCounts = NDArray[np.int16]


def set_representatives(group: Group, active: int, rng: np.random.Generator) -> Integers:
    """One set τ from each orbit, a row of users each. Short orbits come first: they bind most.

    A level PDA treats its columns alike, so the order of the users in τ does not matter. Where the
    sets are too many to walk, it is a sample, which may overrate an array.
    """
    if comb(group.degree, active) > tuning.MOST_WALKED_SETS:
        return _sampled_sets(group, active, rng)
    masks, lengths = representatives(group, active)
    order = rng.permutation(len(masks))
    masks = masks[order[np.argsort(lengths.clip(0, 2**15).astype(np.uint16)[order], kind="stable")]]
    sets = np.empty((len(masks), active), dtype=np.int64)
    for position in range(active):
        sets[:, position] = lowest_members(masks)
        masks &= masks - 1
    return sets


def _sampled_sets(group: Group, active: int, rng: np.random.Generator) -> Integers:
    """Sets made of whole cycles of an element, which lie in short orbits, then random ones."""
    symmetric = []
    for _ in range(tuning.SYMMETRIC_SET_ELEMENTS):
        element = random_power(group.random_element(rng), rng)
        least, image = np.arange(group.degree), element
        for _ in range(active - 1):
            least, image = np.minimum(least, image), element[image]
        ranks = rng.random((tuning.SYMMETRIC_SETS_PER_ELEMENT, group.degree))[:, least]
        symmetric.append(ranks.argsort(axis=1)[:, :active])
    random = rng.permutation(group.degree)[sample_sets(group.degree, active, tuning.SAMPLED_SETS)]
    return np.vstack([rng.permutation(np.vstack(symmetric)), random])


def lowest_members(masks: Integers) -> Integers:
    """The first member of each bit set."""
    return np.bitwise_count((masks & -masks) - 1).astype(np.int64)


def pattern_counts(orbits: Orbits, sets: Integers) -> OrbitCounts:
    """A row per (τ, pattern) and a column per orbit."""
    counts = np.zeros((len(sets) << sets.shape[1], len(orbits)), dtype=np.int16)
    _tally(orbits.members, orbits.starts, sets, np.empty_like(orbits.members), counts)
    return counts


def counts_of_rows(rows: Integers, sets: Integers) -> OrbitCounts:
    """How often `rows` show each pattern, with a row per τ."""
    return pattern_counts(Orbits(rows, np.array([0, len(rows)])), sets).reshape(len(sets), -1)


def pattern_sizes(active: int) -> Integers:
    """The stars in each of the 2^K' patterns."""
    return np.bitwise_count(np.arange(1 << active)).astype(np.int64)


def least_levels(counts: OrbitCounts) -> Integers:
    """The a that fits the counts from `counts_of_rows`."""
    active = counts.shape[1].bit_length() - 1
    levels = np.full(active + 1, np.iinfo(np.int16).max)
    np.minimum.at(levels, pattern_sizes(active), counts.min(axis=0))
    return levels[:active]


class OrbitTable:
    """Orbits to choose from, and their counts on some of the representatives `sets`.

    A few sets reject nearly every wrong choice; `tighten` brings in others as they prove needed.
    """

    def __init__(self, group: Group, orbits: Orbits, sets: Integers) -> None:
        self.group, self.orbits, self.sets = group, orbits, sets
        self.active = sets.shape[1]
        self.sizes = orbits.sizes
        self.counts = pattern_counts(
            orbits, sets[: max(tuning.LEAST_FIRST_SETS, tuning.FIRST_CONSTRAINTS >> self.active)]
        )

    @cached_property
    def stars(self) -> OrbitCounts:
        """Each orbit's stars in one column from each point orbit, with a row per point orbit."""
        parts = self.group.point_orbits()[:, None]
        totals = np.bitwise_count(self.orbits.bases & parts) * self.sizes
        return np.array(totals // np.bitwise_count(parts), dtype=np.int16)

    @property
    def constraint_levels(self) -> Integers:
        """The size of the pattern in each row of `counts`."""
        return np.tile(pattern_sizes(self.active), len(self.counts) >> self.active)

    def needed(self, levels: Integers) -> Integers:
        """The least that B(`levels`) allows in each row of `counts`."""
        return np.append(levels, 0)[self.constraint_levels]

    def tighten(self, choice: Integers, levels: Integers) -> bool:
        """Add sets on which the chosen orbits miss `levels`. False if there are none."""
        counts = counts_of_rows(self.orbits.select(choice).members, self.sets)
        short = (counts < np.append(levels, 0)[pattern_sizes(self.active)]).any(axis=1)
        if short.any():
            added = pattern_counts(self.orbits, self.sets[short][: tuning.SETS_PER_TIGHTENING])
            self.counts = np.vstack([self.counts, added])
        return bool(short.any())


@kernel
def _tally(
    members: Integers, starts: Integers, sets: Integers, patterns: Integers, counts: OrbitCounts
) -> None:
    active = sets.shape[1]
    for index in range(len(sets)):
        for row in range(len(members)):
            patterns[row] = index << active
        for position in range(active):
            user = sets[index, position]
            for row in range(len(members)):
                patterns[row] |= (members[row] >> user & 1) << position
        for orbit in range(len(starts) - 1):
            for row in range(starts[orbit], starts[orbit + 1]):
                counts[patterns[row], orbit] += 1
