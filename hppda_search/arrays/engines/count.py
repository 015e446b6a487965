"""The `count` engine: how often each wanted pattern occurs in P, on every set τ."""

import sys
from collections import Counter
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from itertools import combinations, islice
from math import comb
from typing import NamedTuple

from designs.support.errors import LimitError
from hppda_search.arrays.constructions import require_users
from hppda_search.arrays.engines.subsets import stretches
from hppda_search.arrays.placement import Placement
from hppda_search.runtime.numbers import approximately
from hppda_search.runtime.progress import progress_bar
from hppda_search.runtime.workers import worker_count

MAX_OPERATIONS = 2 * 10**12
_OPERATIONS_PER_STRETCH = 10**8
_OPERATIONS_FOR_THREADS = 4 * 10**6

_plain_cells_left = 1_500_000
"""Plain Python counts this many cells in the time that numba takes to load, so it goes first."""


class PatternCounts(NamedTuple):
    """Each pattern's least count, up to the first set of users that falls short, if one does."""

    least: dict[int, int]
    failing_users: tuple[int, ...] | None


def require_countable(users: int, active: int, operations_per_set: int = 1) -> int:
    """The operations that a walk over every τ takes. Refuses more than `MAX_OPERATIONS`."""
    require_users(users)
    operations = comb(users, active) * operations_per_set
    if operations > MAX_OPERATIONS:
        raise LimitError(
            f"K = {users} and K' = {active} give {approximately(comb(users, active))} sets of "
            f"users, or at least {approximately(operations)} operations; the limit is "
            f"{approximately(MAX_OPERATIONS)}"
        )
    return operations


def count_patterns(
    placement: Placement,
    active: int,
    needed: Mapping[int, int],
    *,
    workers: int | None = None,
    progress: bool = False,
) -> PatternCounts:
    """Count the patterns in `needed` on each τ, until one occurs less often than it says."""
    global _plain_cells_left
    cells = require_countable(placement.users, active) * len(placement.rows) * active
    if cells <= _plain_cells_left and "numba" not in sys.modules:
        _plain_cells_left -= cells
        return _count_plainly(placement, active, needed)
    return _count_compiled(placement, active, needed, workers, progress)


def _count_plainly(placement: Placement, active: int, needed: Mapping[int, int]) -> PatternCounts:
    least = dict.fromkeys(needed, len(placement.rows))
    for users in combinations(range(1, placement.users + 1), active):
        seen = Counter(placement.patterns_on(users))
        least = {pattern: min(count, seen[pattern]) for pattern, count in least.items()}
        if any(seen[pattern] < count for pattern, count in needed.items()):
            return PatternCounts(least, users)
    return PatternCounts(least, None)


def _count_compiled(
    placement: Placement,
    active: int,
    needed: Mapping[int, int],
    workers: int | None,
    progress: bool,
) -> PatternCounts:
    import numpy as np

    from hppda_search.arrays.engines.count_walk import Walk

    walk = Walk(placement, active, needed)
    operations = require_countable(placement.users, active, walk.operations_per_set)
    threads = worker_count(workers) if operations > _OPERATIONS_FOR_THREADS else 1
    total = comb(placement.users, active)
    length = max(1, min(_OPERATIONS_PER_STRETCH // walk.operations_per_set, -(-total // threads)))
    parts = stretches(placement.users, active, length)
    least = np.full(len(walk.child), len(placement.rows))
    failing = None
    with (
        ThreadPoolExecutor(threads) as pool,
        progress_bar(total, "counting", " sets", show=progress) as bar,
    ):
        # `Executor.map` submits all that it is given, so it is given a few stretches at a time.
        while not failing and (batch := list(islice(parts, 2 * threads))):
            for seen, failing in (pool.map if threads > 1 else map)(walk.run, batch):
                np.minimum(least, seen, out=least)
                if failing:
                    break
            bar.update(sum(map(len, batch)))
    return PatternCounts({p: int(least[leaf]) for p, leaf in walk.leaves.items()}, failing)
