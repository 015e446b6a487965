"""Work on one given P: an entry for each L that adds to the envelope, and CP-SAT's polish."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from designs.support.errors import LimitError
from hppda_search.arrays.adaptive import AdaptiveHpPDA
from hppda_search.arrays.placement import Placement
from hppda_search.catalog.catalog import Catalog
from hppda_search.catalog.cells.entry import best_records
from hppda_search.catalog.store.record import Record
from hppda_search.discovery.adaptive import tuning
from hppda_search.discovery.adaptive.local_search import LocalSearch
from hppda_search.discovery.adaptive.one_delivery import find_delivery
from hppda_search.discovery.adaptive.pipeline import Pipeline
from hppda_search.discovery.adaptive.prospect import Draft, Prospect, Terms, require_few_orbits
from hppda_search.discovery.frontier import Frontier
from hppda_search.discovery.result import SearchResult, winners
from hppda_search.discovery.task import require_searchable
from hppda_search.runtime.clock import Clock, OutOfTimeError
from hppda_search.scoring.crr import crr_points
from hppda_search.scoring.score import above_floor, score_of_points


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
    terms = Terms(tuning.LEAST_GAIN_OF_ONE_ARRAY, 0, tuning.NEARBY_L_OF_ONE_ARRAY)
    prospect = Prospect(Draft.of_rows(users, placement.rows, ""), active, terms)
    lacked, group = rows - placement.stars, f"P's group of order {prospect.order:,}"
    require_few_orbits(math.comb(users, active) / prospect.order, active, lacked, group)
    require_few_orbits(len(prospect.orbits(rng)), active, lacked, group)
    engines = [LocalSearch(active, rows, seed + thread) for thread in range(threads)]
    pipeline = Pipeline(Frontier(users, active, above_floor(active)), engines, rng, thorough=True)
    prospect.screen(prospect.orbits(rng)[0], engines[0])
    pipeline.add(prospect)
    for entry, _ in pipeline.finds(math.inf, lambda: clock.left() > 0):
        yield entry
    if not clock.left():
        raise OutOfTimeError("time ran out")


def tightened(result: SearchResult, catalog: Catalog, cell: tuple[int, int]) -> SearchResult:
    """`result` after CP-SAT has tried to shorten each adaptive entry, with a note on each."""
    shorter, new, notes = [], list(result.new), list(result.notes)
    for record in result.entries:
        if not record.hppda.adaptive or record.hppda.parameters[:2] != cell:
            continue
        try:
            entry, bound = tighten(record.hppda, tuning.TIGHTENING_SECONDS)
        except LimitError:
            notes.append(f"{record.id}: too large for CP-SAT")
            continue
        if entry.symbols < record.hppda.symbols:
            kept = catalog.keep(Record(entry, record.provenance))
            entry = kept.record.hppda
            shorter.append(kept.record)
            if kept.added:
                new.append(kept.record)
        proved = f"S = {bound} is optimal" if bound == entry.symbols else f"S >= {bound}"
        notes.append(f"{entry.id}: {proved} for this P and L")
    entries = best_records([*result.entries, *shorter])
    points = (crr.point for record in entries for crr in crr_points(record))
    better, score = winners(new, catalog.folder), score_of_points(*cell, points)
    return SearchResult(tuple(entries), score, tuple(new), tuple(notes), better)


def tighten(entry: AdaptiveHpPDA, seconds: float) -> tuple[AdaptiveHpPDA, int]:
    """Let CP-SAT shorten the longest deliveries. Also gives a bound on S for this P and L."""
    clock, deliveries, bound = Clock(seconds), list(entry.deliveries), 0
    while True:
        index = max(range(len(deliveries)), key=lambda index: len(deliveries[index].symbols))
        longest = len(deliveries[index].symbols)
        if longest == bound or not clock.left():
            break
        users = deliveries[index].users
        found = find_delivery(
            entry.placement, users, entry.received, engine="cpsat", seconds=clock.left()
        )
        bound = max(bound, found.bound)
        if len(found.delivery.symbols) >= longest:
            break
        deliveries[index] = found.delivery
    return replace(entry, symbols=longest, deliveries=tuple(deliveries)), bound
