"""The method `flips`: local search on the cells of P, keeping a symmetry.

The group ties cells together. A switch is an orbit of cells, and a move flips one switch. Each
step takes an unmet constraint, and makes the best of the moves that help it.

Where no move helps, the constraint gains weight, so what stays unmet comes to matter most. Unlike
`exchange`, it can reach rows that lie in none of the collected orbits.
"""

import numpy as np
from numpy.typing import NDArray

from designs.groups.group import Group
from designs.groups.orbits import Orbits
from designs.support.jit import kernel, popcount
from hppda_search.discovery import tuning
from hppda_search.discovery.kernel_tools import Integers
from hppda_search.discovery.orbits.table import counts_of_rows, lowest_members

Small = NDArray[np.int32]


def flip_search(
    group: Group,
    orbits: Orbits,
    sets: Integers,
    needed: Integers,
    star_range: tuple[int, int],
    operations: int,
    rng: np.random.Generator,
) -> tuple[Integers, int]:
    """The best rows seen from `orbits`, and by how much they miss their constraints.

    Pattern p must occur `needed[p]` times on each of `sets`, and each column must have a number
    of stars within `star_range`.
    """
    rows = orbits.members.copy()
    degree, active = group.degree, sets.shape[1]
    switch_of = _switches(group, orbits)
    cells = np.argsort(switch_of.ravel(), kind="stable")
    cell_starts = np.append(0, np.cumsum(np.bincount(switch_of.ravel())))
    holds = rows[:, None] >> np.arange(degree) & 1
    patterns = np.zeros((len(rows), len(sets)), dtype=np.int32) + (np.arange(len(sets)) << active)
    for position in range(active):
        patterns |= holds[:, sets[:, position]] << position
    uses = np.argsort(sets.ravel(), kind="stable")
    use_starts = np.append(0, np.cumsum(np.bincount(sets.ravel(), minlength=degree)))
    missing = (needed - counts_of_rows(rows, sets)).ravel()
    # One column stands for its point orbit; its two constraints follow those of the patterns.
    watched = lowest_members(group.point_orbits())
    column_constraint = np.full(degree, -1)
    column_constraint[watched] = len(missing) + 2 * np.arange(len(watched))
    stars = holds.sum(axis=0)[watched]
    missing = np.append(missing, np.column_stack([stars - star_range[1], star_range[0] - stars]))
    state = np.column_stack([missing, np.ones_like(missing)]).astype(np.int32)
    wiring = (
        *(cells // degree, cells % degree, cell_starts),
        *(uses // active, 1 << uses % active, use_starts, column_constraint),
    )
    best = rows.copy()
    free_at = np.zeros(len(cell_starts), dtype=np.int64)
    steps = (
        max(1, operations // tuning.FLIP_OPERATIONS) * tuning.STEPS_PER_SWITCH * len(cell_starts)
    )
    seed, shown = int(rng.integers(2**31)), patterns.astype(np.int32)
    lacking = _search(
        wiring, rows, shown, state, sets, switch_of, watched, best, free_at, operations, steps, seed
    )
    return best, lacking


def _switches(group: Group, orbits: Orbits) -> Integers:
    """The number of each cell's orbit, with the group moving both rows and columns."""
    rows = orbits.members
    images = group.images(rows)
    row_images = np.empty_like(images)
    for first, end in zip(orbits.starts, orbits.starts[1:], strict=False):
        order = np.argsort(rows[first:end])
        places = np.searchsorted(rows[first:end], images[:, first:end], sorter=order)
        row_images[:, first:end] = first + order[places]
    moves = (row_images[:, :, None] * group.degree + group.generators[:, None, :]).reshape(
        len(images), -1
    )
    labels = np.arange(moves.shape[1])
    while not np.array_equal(labels, lower := np.minimum(labels, labels[moves].min(axis=0))):
        labels = lower[lower]
    return np.unique(labels, return_inverse=True)[1].reshape(len(rows), group.degree)


Wiring = tuple[Integers, Integers, Integers, Integers, Integers, Integers, Integers]


@kernel
def _flip(
    wiring: Wiring, rows: Integers, patterns: Small, state: Small, switch: int
) -> tuple[int, int, int]:
    """Flip a switch. Returns the change in weighted and in plain shortage, and the work done."""
    cell_rows, cell_columns, cell_starts, use_sets, use_bits, use_starts, column_constraint = wiring
    weighted = plain = work = 0
    for cell in range(cell_starts[switch], cell_starts[switch + 1]):
        row, column = cell_rows[cell], cell_columns[cell]
        rows[row] ^= 1 << column
        for use in range(use_starts[column], use_starts[column + 1]):
            lost = np.uint32(patterns[row, np.uint64(use_sets[use])])
            gained = np.uint32(lost ^ use_bits[use])
            patterns[row, np.uint64(use_sets[use])] = gained
            worse, better = state[lost, 0] >= 0, state[gained, 0] > 0
            state[lost, 0] += 1
            state[gained, 0] -= 1
            weighted += worse * state[lost, 1] - better * state[gained, 1]
            plain += int(worse) - int(better)
        work += use_starts[column + 1] - use_starts[column] + 4
        if column_constraint[column] >= 0:
            starred = rows[row] >> column & 1
            up, down = column_constraint[column] + 1 - starred, column_constraint[column] + starred
            worse, better = state[up, 0] >= 0, state[down, 0] > 0
            state[up, 0] += 1
            state[down, 0] -= 1
            weighted += worse * state[up, 1] - better * state[down, 1]
            plain += int(worse) - int(better)
    return weighted, plain, work


@kernel
def _search(
    wiring: Wiring,
    rows: Integers,
    patterns: Small,
    state: Small,
    sets: Integers,
    switch_of: Integers,
    watched: Integers,
    best: Integers,
    free_at: Integers,
    operations: int,
    steps: int,
    seed: int,
) -> int:
    """`state` holds each constraint's shortage and weight."""
    active = sets.shape[1]
    on_patterns = len(sets) << active
    lacking = 0
    for constraint in range(len(state)):
        lacking += max(0, state[constraint, 0])
    least_lacking, step = lacking, 0
    while lacking and operations > 0 and step < steps:
        step += 1
        seed = _next_random(seed)
        unmet = (seed >> 16) % len(state)
        while state[unmet, 0] <= 0:
            unmet = unmet + 1 if unmet + 1 < len(state) else 0
        operations -= len(state) // (4 * lacking) + len(rows)
        pick, least_change, compared = -1, 1 << 60, 0
        seed = _next_random(seed)
        for offset in range(len(rows)):
            row = ((seed >> 16) + offset) % len(rows)
            if unmet < on_patterns:
                differing = np.int64(patterns[row, unmet >> active] ^ unmet)
                if popcount(differing) != 1:
                    continue
                column = sets[unmet >> active, popcount(differing - 1)]
            else:
                column = watched[(unmet - on_patterns) // 2]
                if (rows[row] >> column & 1) == (unmet - on_patterns) % 2:
                    continue
            switch = switch_of[row, column]
            if free_at[switch] > step:
                continue
            free_at[switch] = step + 1
            change, _, work = _flip(wiring, rows, patterns, state, switch)
            _flip(wiring, rows, patterns, state, switch)
            operations -= 2 * work
            if change < least_change:
                pick, least_change = switch, change
            compared += 1
            if compared == tuning.MOVES_COMPARED:
                break
        if least_change >= 0:
            state[unmet, 1] += 1
        if pick >= 0 and (least_change <= 0 or (seed >> 8) % 256 < tuning.UPHILL_IN_256):
            lacking += _flip(wiring, rows, patterns, state, pick)[1]
            free_at[pick] = step + tuning.LEAST_FLIP_TABU + (seed >> 20) % tuning.FLIP_TABU_CHOICES
        if lacking < least_lacking:
            least_lacking = lacking
            for row in range(len(rows)):
                best[row] = rows[row]
    return least_lacking


@kernel
def _next_random(state: int) -> int:
    """The 48-bit linear congruential generator of `drand48`. Its high bits are the good ones."""
    return (state * 0x5DEECE66D + 11) & (1 << 48) - 1
