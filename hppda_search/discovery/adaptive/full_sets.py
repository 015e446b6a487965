"""The sets of users that one symbol can serve.

A symbol can serve a set U exactly when each user u of U has a *fitting* row: one with no star at
u, and a star at every other user of U. Call such a set *full*. Subsets of full sets are full, so
a depth-first walk lists them all. Rows are bit sets of a few words here.
"""

from typing import NamedTuple

import numpy as np

from designs.support.jit import popcount
from hppda_search.discovery.kernel_tools import Integers, below, inner_kernel, lean_kernel


class FullSets(NamedTuple):
    """Set i has the `users` bit set i, and their fitting rows from `fits[starts[i]]` on.

    `order` lists the sets from the largest down: those of size s from `ends[s + 1]` to `ends[s]`.
    `words` has an element for each word of a row set, which makes their number a constant.
    """

    words: tuple[int, ...]
    users: Integers
    starts: Integers
    fits: Integers
    order: Integers
    ends: Integers


@lean_kernel
def list_full_sets(
    sets: FullSets, columns: Integers, stack: Integers, common: Integers, chance: Integers
) -> bool:
    """Fill `sets` from P's `columns` on τ. False if they are too many for it.

    `stack` and `common` have a row for each depth. `common[0]` holds all of P's rows.
    """
    words, active = len(sets.words), len(columns)
    count = depth = user = 0
    sets.starts[0] = 0
    while depth or user < active:
        if user == active:
            depth -= 1
            user = stack[depth, 0] + 1
            continue
        start = sets.starts[count]
        if count + 1 == len(sets.starts) or start + depth >= len(sets.fits):
            return False
        found = 0
        for word in range(words):
            sets.fits[start + depth, word] = common[depth, word] & ~columns[user, word]
            found |= sets.fits[start + depth, word]
        parent = stack[depth - 1, 1] if depth else 0
        for member in range(depth if found else 0):
            found = 0
            for word in range(words):
                fit = sets.fits[sets.starts[parent] + member, word] & columns[user, word]
                sets.fits[start + member, word] = fit
                found |= fit
            if not found:
                break
        if found:
            sets.users[count] = (sets.users[parent] if depth else 0) | 1 << user
            sets.starts[count + 1] = start + depth + 1
            stack[depth, 0], stack[depth, 1] = user, count
            for word in range(words):
                common[depth + 1, word] = common[depth, word] & columns[user, word]
            count += 1
            depth += 1
        user += 1
    _shuffle_by_size(sets, count, chance)
    return True


@inner_kernel
def _shuffle_by_size(sets: FullSets, count: int, chance: Integers) -> None:
    ends = sets.ends
    for size in range(len(ends)):
        ends[size] = 0
    for index in range(count):
        ends[popcount(sets.users[index]) - 1] += 1
    for size in range(len(ends) - 2, -1, -1):
        ends[size] += ends[size + 1]
    # Now ends[s] is where size s starts, and filling it moves that to where it ends.
    for index in range(count):
        size = popcount(sets.users[index])
        sets.order[ends[size]] = index
        ends[size] += 1
    for size in range(1, len(ends) - 1):
        first = ends[size + 1]
        for place in range(first + 1, ends[size]):
            other = first + below(chance, place - first + 1)
            sets.order[place], sets.order[other] = sets.order[other], sets.order[place]


def room(*shape: int) -> Integers:
    """Working memory for a kernel. It is not cleared."""
    return np.empty(shape, dtype=np.int64)


def empty_sets(words: int, active: int, capacity: int) -> FullSets:
    """Room for `capacity` sets."""

    fits = room(capacity * min(active, 8), words)
    return FullSets(
        (0,) * words, room(capacity), room(capacity + 1), fits, room(capacity), room(active + 2)
    )
