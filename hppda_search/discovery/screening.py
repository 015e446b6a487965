"""Counting patterns on a few sets τ, with each column of an array as a bit set of its rows.

Counts on a sample can only overrate an array, so one that does not look good there is dropped. The
kernels fill a binary tree: node 1 holds every row, and a column splits node i into the rows without
its star, node 2i, and those with it, node 2i + 1.
"""

from collections import Counter
from collections.abc import Iterator
from functools import lru_cache
from math import comb

import numpy as np
from numpy.typing import NDArray

from designs.families.incidence import Incidence
from designs.support.jit import kernel, popcount
from hppda_search.arrays.constructions import subset_masks
from hppda_search.arrays.engines.count import count_patterns
from hppda_search.arrays.engines.count_kernels import advance
from hppda_search.arrays.placement import Placement
from hppda_search.arrays.profile import levels_in
from hppda_search.discovery import tuning
from hppda_search.discovery.frontier import NO_GAIN, Frontier
from hppda_search.discovery.kernel_tools import Integers
from hppda_search.discovery.task import MAX_ORBIT_ACTIVE

Words = NDArray[np.uint64]

FITS, CLASHES = -1, -2


def useful_levels(placement: Placement, frontier: Frontier) -> tuple[int, ...] | None:
    """The largest a that fits P, if it lowers the envelope.

    Level 0 is left out, because unicasts never lower the envelope. The count over all τ stops at
    the first τ that leaves nothing to win.
    """
    active, stars = frontier.active, placement.stars
    for at_most in _sampled_levels(placement, active):
        if frontier.gain(stars, at_most) <= NO_GAIN:
            return None
    least = frontier.least_useful(stars, at_most).tolist()
    sizes = np.flatnonzero(at_most).tolist()
    needed = {pattern: least[size] for size in sizes for pattern in subset_masks(active, size)}
    counts = count_patterns(placement, active, needed, workers=1)
    if counts.failing_users:
        return None
    levels = levels_in(counts.least, active)
    return levels if frontier.gain(stars, levels) > NO_GAIN else None


def _sampled_levels(placement: Placement, active: int) -> Iterator[Integers]:
    """Upper bounds on a, less level 0, from more and more sets τ."""
    users = placement.users
    if active <= MAX_ORBIT_ACTIVE:
        words = column_words(placement.to_numpy().view(bool))
        for count in sample_sizes(users, active):
            yield levels_by_set(words, sample_sets(users, active, count)).min(axis=0)
        return
    # The tree would have far more leaves than P has rows.
    at_most = np.array([0] + [len(placement.rows)] * (active - 1))
    for tau in sample_sets(users, active, tuning.PLAIN_SCREENING_SETS).tolist():
        seen = Counter(placement.patterns_on([user + 1 for user in tau]))
        at_most = np.minimum(at_most, levels_in(seen, active))
        yield at_most


def sample_sizes(users: int, active: int) -> tuple[int, int]:
    """A sample that rejects most arrays, and one that shows the rarer counts of the others."""
    larger = tuning.TARGET_SETS >> max(0, active - tuning.TARGET_SETS_ACTIVE)
    return tuning.SCREENING_SETS, max(tuning.SCREENING_SETS, min(larger, comb(users, active)))


def row_masks(matrix: Incidence) -> tuple[int, ...]:
    """The rows as the bit sets of a `Placement`."""
    packed = np.packbits(matrix, axis=1, bitorder="little")
    return tuple(int.from_bytes(row.tobytes(), "little") for row in packed)


def column_words(matrix: Incidence) -> Words:
    """Each column as a bit set of rows, and last the set of every row."""
    rows, columns = matrix.shape
    padded = np.zeros((columns + 1, -(-rows // 64) * 64), dtype=bool)
    padded[:-1, :rows], padded[-1, :rows] = matrix.T, True
    return np.packbits(padded, axis=1).view(np.uint64)


@lru_cache(maxsize=512)
def sample_sets(columns: int, active: int, count: int) -> NDArray[np.int16]:
    """Random sets τ, the same in every run. Each member is drawn from the columns still free."""
    rng = np.random.default_rng([columns, active])
    sets = rng.integers(columns - np.arange(active), size=(count, active), dtype=np.int16)
    for first in reversed(range(active - 1)):
        sets[:, first + 1 :] += sets[:, first + 1 :] >= sets[:, first, None]
    return sets


def levels_by_set(words: Words, sets: NDArray[np.int16]) -> Integers:
    """For each set τ, the largest a that fits there, less level 0."""
    active = sets.shape[1]
    least = np.full((len(sets), active + 1), 64 * words.shape[1], dtype=np.int64)
    _fill_levels(words, sets, new_tree(words, active), least)
    least[:, 0] = 0
    return least[:, :active]


def new_tree(words: Words, active: int) -> Words:
    """Room for the nodes above the leaves."""
    tree = np.empty((1 << active, words.shape[1]), dtype=np.uint64)
    tree[1] = words[-1]
    return tree


@kernel
def _split(tree: Words, depth: int, words: Words, column: int) -> None:
    for node in range(np.uint64(1 << depth), np.uint64(2 << depth)):
        for word in range(np.uint64(words.shape[1])):
            starred = tree[node, word] & words[np.uint64(column), word]
            tree[node + node, word] = tree[node, word] ^ starred
            tree[node + node + np.uint64(1), word] = starred


@kernel
def _leaves(tree: Words, node: int, words: Words, column: int) -> tuple[int, int]:
    """The rows of a node without a star in the column, and with one."""
    rows = starred = 0
    for word in range(np.uint64(words.shape[1])):
        rows += popcount(tree[np.uint64(node), word])
        starred += popcount(tree[np.uint64(node), word] & words[np.uint64(column), word])
    return rows - starred, starred


@kernel
def _fill_levels(words: Words, sets: NDArray[np.int16], tree: Words, least: Integers) -> None:
    last = sets.shape[1] - 1
    for index in range(len(sets)):
        for depth in range(last):
            _split(tree, depth, words, sets[index, depth])
        for node in range(1 << last, 2 << last):
            without, within = _leaves(tree, node, words, sets[index, last])
            size = popcount(node) - 1
            least[index, size] = min(least[index, size], without)
            least[index, size + 1] = min(least[index, size + 1], within)


@kernel
def blocker(
    words: Words, chosen: Integers, column: int, needed: Integers, tree: Words, work: Integers
) -> tuple[int, int]:
    """Whether `column` shows each level s `needed[s]` times with any K' - 1 of `chosen`.

    Returns `FITS`, or the place of a chosen column that is in every set that fails, or `CLASHES`
    if there is none; and the number of sets that it looked at. `work` has room for 2K' numbers.
    """
    others = len(needed) - 2
    if len(chosen) < others:
        return FITS, 0
    places, suspects = work[:others], work[others : 2 * others]
    for depth in range(others):
        places[depth] = depth
    _split(tree, 0, words, column)
    changed, looked, found = 0, 0, FITS
    while places[0] <= len(chosen) - others:
        for depth in range(changed, others - 1):
            _split(tree, depth + 1, words, chosen[places[depth]])
        short = False
        for node in range(1 << others, 2 << others):
            size = popcount(node) - 1
            if needed[size] or needed[size + 1]:
                without, within = _leaves(tree, node, words, chosen[places[others - 1]])
                short |= without < needed[size] or within < needed[size + 1]
        looked += 1
        if short:
            found = _narrow(suspects, places, found == FITS)
            if found == CLASHES:
                break
        changed = advance(places, len(chosen))
    return found, looked


@kernel
def _narrow(suspects: Integers, places: Integers, is_first: bool) -> int:
    """Keep the suspects that are among `places`, and return one of them."""
    kept = CLASHES
    for index in range(len(places)):
        if is_first:
            suspects[index] = places[index]
        is_among = False
        for place in places:
            is_among |= place == suspects[index]
        if not is_among:
            suspects[index] = CLASHES
        kept = max(kept, suspects[index])
    return kept
