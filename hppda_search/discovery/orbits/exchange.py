"""The method `exchange`: local search that swaps whole orbits until a target is met.

Meeting a target is a covering problem: each (τ, pattern) needs some rows, and each orbit supplies
some at a cost in rows and stars. A step drops an orbit or two and refills greedily by cover per
cost. Constraints that stay unmet gain weight, which lifts the search out of a local minimum.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from designs.support.jit import kernel
from hppda_search.discovery import tuning
from hppda_search.discovery.kernel_tools import Integers
from hppda_search.discovery.orbits.table import OrbitCounts, OrbitTable
from hppda_search.discovery.targets import Target

# Three streams read one table of random numbers, with prime periods so as not to fall into step.
_RANDOMS, _DROP_PERIOD, _PLACE_PERIOD, _OVERHEAD_PERIOD = 4096, 4093, 4091, 4079


class Attempt(NamedTuple):
    """The best choice of orbits seen, and the share of the needed pattern counts that it lacks."""

    choice: Integers
    lacking: float


def exchange(
    table: OrbitTable,
    target: Target,
    max_rows: int,
    start: Integers,
    operations: int,
    rng: np.random.Generator,
) -> Attempt:
    """Search from the orbits `start` for a choice that meets `target`."""
    orbits = len(table.sizes)
    costs = table.sizes / max_rows + table.stars.max(axis=0) / target.stars
    for _ in range(tuning.TIGHTENINGS):
        needed = table.needed(target.levels)
        counts, needed = table.counts[needed > 0], needed[needed > 0]
        best = np.zeros(orbits, dtype=np.int64)
        lacking = _exchange(
            *(np.vstack([counts, table.stars]).T.copy(), counts, needed.copy(), table.sizes, costs),
            *(target.stars, max_rows, operations, np.append(start, np.zeros(max_rows, np.int64))),
            *(len(start), best, rng.random(_RANDOMS), np.ones(len(needed), dtype=np.int32)),
            *(np.zeros(len(table.stars), np.int64), np.zeros(orbits, np.int32), best.copy()),
        )
        start = np.repeat(np.arange(orbits), best)
        if lacking or not table.tighten(start, target.levels):
            return Attempt(start, lacking / needed.sum())
    return Attempt(start, 1 / needed.sum())


@kernel
def _exchange(
    by_orbit: OrbitCounts,
    by_constraint: OrbitCounts,
    missing: Integers,
    sizes: Integers,
    costs: NDArray[np.float64],
    max_stars: int,
    max_rows: int,
    operations: int,
    chosen: Integers,
    length: int,
    best: Integers,
    randoms: NDArray[np.float64],
    weights: NDArray[np.int32],
    stars: Integers,
    covers: NDArray[np.int32],
    free_at: Integers,
) -> int:
    """Drop an orbit or two, refill greedily, and weight the constraints that stay unmet."""
    constraints, orbits = by_constraint.shape
    rows, least_lacking, step, draws = 0, 1 << 60, 0, 0
    for place in range(length):
        rows += _add(by_orbit, sizes, chosen[place], 1, missing, stars)
    while operations > 0 and least_lacking > 0:
        step += 1
        drops = 1 if randoms[step % _DROP_PERIOD] < tuning.SINGLE_DROP_SHARE else 2
        while length and (drops > 0 or not _fits(stars, by_orbit, -1, rows, max_stars, max_rows)):
            draws += 1
            place = int(randoms[draws % _PLACE_PERIOD] * length)
            rows += _add(by_orbit, sizes, chosen[place], -1, missing, stars)
            free_at[chosen[place]] = step + tuning.TABU_STEPS
            length, drops = length - 1, drops - 1
            chosen[place] = chosen[length]
        while True:
            covers.fill(0)
            for constraint in range(constraints):
                if missing[constraint] > 0:
                    gap, weight = np.int32(missing[constraint]), weights[constraint]
                    for orbit in range(orbits):
                        useful = min(np.int32(by_constraint[constraint, orbit]), gap)
                        covers[orbit] += np.int32(weight * useful)
                    operations -= orbits + tuning.OPERATIONS_PER_CONSTRAINT
            operations -= tuning.OPERATIONS_PER_PICK * (orbits + constraints)
            pick, merit, overhead = (
                -1,
                0.0,
                randoms[step % _OVERHEAD_PERIOD] ** 2 * tuning.MOST_OVERHEAD,
            )
            for orbit in range(orbits):
                if (
                    covers[orbit] > merit * (costs[orbit] + overhead)
                    and free_at[orbit] <= step
                    and _fits(stars, by_orbit, orbit, rows + sizes[orbit], max_stars, max_rows)
                ):
                    pick, merit = orbit, covers[orbit] / (costs[orbit] + overhead)
            if pick < 0:
                break
            rows += _add(by_orbit, sizes, pick, 1, missing, stars)
            chosen[length] = pick
            length += 1
        lacking = 0
        for constraint in range(constraints):
            if missing[constraint] > 0:
                lacking += missing[constraint]
                weights[constraint] += 1
        if lacking < least_lacking:
            least_lacking = lacking
            best.fill(0)
            for place in range(length):
                best[chosen[place]] += 1
    return least_lacking


@kernel
def _add(
    by_orbit: OrbitCounts,
    sizes: Integers,
    orbit: int,
    times: int,
    missing: Integers,
    stars: Integers,
) -> int:
    for constraint in range(len(missing)):
        missing[constraint] -= times * by_orbit[orbit, constraint]
    for part in range(len(stars)):
        stars[part] += times * by_orbit[orbit, len(missing) + part]
    return int(times * sizes[orbit])


@kernel
def _fits(
    stars: Integers, by_orbit: OrbitCounts, orbit: int, rows: int, max_stars: int, max_rows: int
) -> bool:
    """Whether the budget holds with `orbit` added, and with the rows that even the columns."""
    most, fewest = 0, max_rows
    for part in range(len(stars)):
        column = stars[part] + (by_orbit[orbit, part - len(stars)] if orbit >= 0 else 0)
        most, fewest = max(most, column), min(fewest, column)
    return most <= max_stars and rows + most - fewest <= max_rows
