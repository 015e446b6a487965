"""The adaptive entries of one given P: each L that adds to the envelope, on all cores."""

import math
from collections.abc import Iterator

import numpy as np

from hppda_search.arrays.adaptive import AdaptiveHpPDA
from hppda_search.arrays.placement import Placement
from hppda_search.discovery.adaptive import tuning
from hppda_search.discovery.adaptive.judge import Judge
from hppda_search.discovery.adaptive.local_search import LocalSearch
from hppda_search.discovery.adaptive.pipeline import Pipeline
from hppda_search.discovery.adaptive.prospect import Array, Prospect, require_few_orbits
from hppda_search.discovery.task import require_searchable
from hppda_search.runtime.clock import Clock, OutOfTimeError


def adaptive_entries(
    placement: Placement, active: int, clock: Clock, threads: int, seed: int = 0
) -> Iterator[AdaptiveHpPDA]:
    """Entries for a P with equal column sums, as they are proved. They are not yet verified.

    Raises `LimitError` at once if the orbits are too many, and `OutOfTimeError` at the end if
    the time ran out first.
    """
    users, rows = placement.users, len(placement.rows)
    require_searchable(users, active, rows, adaptive=True)
    if placement.stars == rows:
        return
    rng = np.random.default_rng(seed)
    prospect = Prospect(
        Array.of_rows(users, placement.rows, ""), active, tuning.NEARBY_L_OF_ONE_ARRAY
    )
    lacked, group = rows - placement.stars, f"P's group of order {prospect.order:,}"
    require_few_orbits(math.comb(users, active) / prospect.order, active, lacked, group)
    require_few_orbits(len(prospect.orbits(rng)), active, lacked, group)
    engines = [LocalSearch(active, rows, seed + thread) for thread in range(threads)]
    pipeline = Pipeline(
        Judge(users, active, (), price=0, least_gain=tuning.LEAST_GAIN_OF_ONE_ARRAY),
        engines,
        rng,
        thorough=True,
    )
    prospect.screen(prospect.orbits(rng)[0], engines[0])
    pipeline.add(prospect)
    for entry, _ in pipeline.finds(math.inf, lambda: clock.left() > 0):
        yield entry
    if not clock.left():
        raise OutOfTimeError("time ran out")
