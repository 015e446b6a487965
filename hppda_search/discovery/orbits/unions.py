"""The method `unions`: try small unions of orbits outright, and keep the one that wins most.

Under a large group only a few orbits fit the budget, so no target is needed. A *stem* of orbits is
drawn, and every last orbit is scored against it in one pass over the table.
"""

import numpy as np

from designs.support.jit import kernel
from hppda_search.discovery import tuning
from hppda_search.discovery.frontier import NO_GAIN, Frontier, area_won
from hppda_search.discovery.kernel_tools import Floats, Integers
from hppda_search.discovery.orbits.table import OrbitCounts, OrbitTable

_MOST_ORBITS = max(tuning.STEM_LENGTHS) + 1


def best_union(
    table: OrbitTable, frontier: Frontier, max_rows: int, rng: np.random.Generator
) -> Integers | None:
    """The orbits of an improving union: any one, most pairs, and a sample of up to five."""
    orbits = len(table.sizes)
    tries = max(
        2, tuning.UNIONS_OPERATIONS // (orbits * (len(table.counts) + tuning.OPERATIONS_PER_UNION))
    )
    stems = _stems(table.sizes, max_rows, min(tries, orbits**3), rng)
    choice = None
    for _ in range(tuning.TIGHTENINGS):
        levels = np.zeros((2, table.active), dtype=np.int64)
        least = np.empty((table.active + 1, orbits), dtype=np.int16)
        stem, last = _complete(
            *(table.counts, table.constraint_levels, table.stars, table.sizes, stems, max_rows),
            *(frontier.corners, frontier.worth, least, levels),
        )
        if last < 0:
            break
        choice = np.append(stems[stem][stems[stem] >= 0], last)
        if not table.tighten(choice, levels[1]):
            break
    return choice


def _stems(sizes: Integers, max_rows: int, count: int, rng: np.random.Generator) -> Integers:
    """Unions that leave room for one more orbit, padded with -1."""
    singles = min(len(sizes), count // 2)
    stems = rng.integers(len(sizes), size=(count + 1, _MOST_ORBITS - 1))
    lengths = rng.choice(tuning.STEM_LENGTHS, count + 1)
    stems[1 : singles + 1, 0] = rng.permutation(len(sizes))[:singles]
    lengths[0], lengths[1 : singles + 1] = 0, 1
    too_long = np.cumsum(sizes[stems], axis=1) >= max_rows
    stems[too_long | (np.arange(_MOST_ORBITS - 1) >= lengths[:, None])] = -1
    stems.sort(axis=1)
    keys = (stems + 1) @ (len(sizes) + 1) ** np.arange(_MOST_ORBITS - 1)
    return stems[np.unique(keys, return_index=True)[1]]


@kernel
def _complete(
    counts: OrbitCounts,
    constraint_levels: Integers,
    stars: OrbitCounts,
    sizes: Integers,
    stems: Integers,
    max_rows: int,
    corners: Floats,
    worth: Floats,
    least: OrbitCounts,
    levels: Integers,
) -> tuple[int, int]:
    """The stem and the last orbit of the best union, or -1. Its a is left in `levels[1]`."""
    active, orbits = levels.shape[1], len(sizes)
    best, best_stem, best_last = NO_GAIN, -1, -1
    for stem in range(len(stems)):
        rows = 0
        for orbit in stems[stem]:
            rows += sizes[orbit] if orbit >= 0 else 0
        least.fill(max_rows)
        for constraint in range(len(counts)):
            size = constraint_levels[constraint]
            if 0 < size < active:
                have = np.int16(_total(counts, constraint, stems, stem))
                for last in range(orbits):
                    summed = np.int16(counts[constraint, last] + have)
                    least[size, last] = min(least[size, last], summed)
        for last in range(orbits):
            if rows + sizes[last] > max_rows:
                continue
            most, fewest = 0, max_rows
            for part in range(len(stars)):
                column = stars[part, last] + _total(stars, part, stems, stem)
                most, fewest = max(most, column), min(fewest, column)
            if rows + sizes[last] + most - fewest > max_rows:
                continue
            for size in range(1, active):
                levels[0, size] = least[size, last]
            won = area_won(corners, worth, most, levels[0])
            if won > best:
                best, best_stem, best_last = won, stem, last
                for size in range(active):
                    levels[1, size] = levels[0, size]
    return best_stem, best_last


@kernel
def _total(table: OrbitCounts, row: int, stems: Integers, stem: int) -> int:
    total = 0
    for place in range(stems.shape[1]):
        if stems[stem, place] >= 0:
            total += table[row, stems[stem, place]]
    return total
