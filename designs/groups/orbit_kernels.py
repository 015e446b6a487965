"""Compiled loops for orbits on subsets. `images` is `Group.byte_images`."""

import numpy as np
from numpy.typing import NDArray

from designs.support.jit import kernel, popcount

Masks = NDArray[np.int64]

_HASH_FACTOR = 0x2545F4914F6CDD1D


@kernel
def image(images: Masks, generator: int, subset: int) -> int:
    """Where one generator sends a subset."""
    moved = 0
    for byte in range(images.shape[1]):
        moved |= images[generator, byte, subset >> 8 * byte & 255]
    return moved


@kernel
def slot_of(seen: Masks, subset: int) -> int:
    """The row of `subset`, or a free one, in a hash table of (walk number from 1, subset)."""
    wrap = len(seen) - 1
    slot = (subset * _HASH_FACTOR >> 32) & wrap
    while seen[slot, 0] != 0 and seen[slot, 1] != subset:
        slot = (slot + 1) & wrap
    return slot


@kernel
def short_orbits(
    images: Masks, seeds: Masks, max_size: int, seen: Masks, members: Masks, starts: Masks
) -> int:
    """Fill `members` and `starts` with orbits of at most `max_size`, and return how many."""
    found = visits = 0
    for walk in range(1, len(seeds) + 1):
        if found == len(starts) - 1 or visits + max_size + len(images) >= len(members):
            break
        seed = seeds[walk - 1]
        slot = slot_of(seen, seed)
        if seen[slot, 0] != 0:
            continue
        seen[slot, 0], seen[slot, 1] = walk, seed
        first = head = starts[found]
        members[first] = seed
        end = first + 1
        short = True
        while short and head < end:
            for generator in range(len(images)):
                moved = image(images, generator, members[head])
                slot = slot_of(seen, moved)
                if seen[slot, 0] == 0:
                    seen[slot, 0], seen[slot, 1] = walk, moved
                    members[end] = moved
                    end += 1
                # A subset of an earlier walk shows that this orbit was given up as too long.
                short &= seen[slot, 0] == walk and end - first <= max_size
            head += 1
        visits += end - first
        if short:
            found += 1
            starts[found] = end
    return found


@kernel
def colex_rank(binomials: Masks, subset: int) -> int:
    """The position of a subset among those of its size, in numeric order."""
    rank = taken = 0
    while subset:
        taken += 1
        rank += binomials[popcount((subset & -subset) - 1), taken]
        subset &= subset - 1
    return rank


@kernel
def representatives(
    images: Masks,
    binomials: Masks,
    visited: NDArray[np.uint8],
    found: Masks,
    lengths: Masks,
    stack: Masks,
) -> int:
    """Fill `found` and `lengths` for the orbits on subsets of one size, and return how many."""
    count = 0
    subset = (1 << binomials.shape[1] - 1) - 1
    for rank in range(len(visited)):
        if not visited[rank]:
            visited[rank] = 1
            stack[0] = subset
            head, end = 0, 1
            while head < end:
                for generator in range(len(images)):
                    moved = image(images, generator, stack[head])
                    position = colex_rank(binomials, moved)
                    if not visited[position]:
                        visited[position] = 1
                        stack[end] = moved
                        end += 1
                head += 1
            found[count], lengths[count] = subset, end
            count += 1
        lowest = subset & -subset
        carried = subset + lowest
        subset = carried | (subset ^ carried) >> popcount(lowest - 1) >> 2
    return count


@kernel
def byte_images(generators: Masks, images: Masks) -> None:
    """Fill `images[generator, byte, value]`: where the points in one byte of a subset go."""
    for generator in range(len(generators)):
        for point in range(generators.shape[1]):
            bit = 1 << (point & 7)
            for lower in range(bit):
                moved = images[generator, point >> 3, lower] | 1 << generators[generator, point]
                images[generator, point >> 3, bit + lower] = moved


@kernel
def point_orbits(generators: Masks, orbits: Masks) -> int:
    """Fill `orbits` with the orbits on points, as bit sets, and return how many."""
    count = covered = 0
    for start in range(generators.shape[1]):
        if covered >> start & 1:
            continue
        orbit = waiting = 1 << start
        while waiting:
            point = popcount((waiting & -waiting) - 1)
            waiting &= waiting - 1
            for generator in range(len(generators)):
                new = 1 << generators[generator, point] & ~orbit
                orbit |= new
                waiting |= new
        orbits[count] = orbit
        covered |= orbit
        count += 1
    return count
