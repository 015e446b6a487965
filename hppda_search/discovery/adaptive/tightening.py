"""CP-SAT after an adaptive search: it shortens the longest deliveries, or proves them least."""

from dataclasses import replace

from designs.support.errors import LimitError
from hppda_search.arrays.adaptive import AdaptiveHpPDA
from hppda_search.catalog.catalog import Catalog
from hppda_search.catalog.lookup import best_records
from hppda_search.catalog.store.record import Record
from hppda_search.discovery.adaptive import tuning
from hppda_search.discovery.adaptive.one_delivery import find_delivery
from hppda_search.discovery.result import SearchResult
from hppda_search.runtime.clock import Clock
from hppda_search.scoring.crr import crr_points
from hppda_search.scoring.score import score_of_points


def tightened(result: SearchResult, catalog: Catalog, cell: tuple[int, int]) -> SearchResult:
    """`result` after each of its adaptive entries has had its turn, with a note on each."""
    shorter, new, notes = [], list(result.new), list(result.notes)
    for record in result.entries:
        if not isinstance(record.hppda, AdaptiveHpPDA) or record.hppda.parameters[:2] != cell:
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
    return SearchResult(tuple(entries), score_of_points(*cell, points), tuple(new), tuple(notes))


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
