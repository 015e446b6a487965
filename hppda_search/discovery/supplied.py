"""The HpPDAs that one given design yields."""

import math
from collections.abc import Callable, Iterable
from pathlib import Path

from designs.design import Design
from designs.spec import as_design
from designs.support.errors import UndecidedError
from hppda_search.arrays.constructions import level_pda
from hppda_search.arrays.entry import Entry
from hppda_search.arrays.hppda import HpPDA, require_system
from hppda_search.arrays.placement import Placement
from hppda_search.arrays.profile import cut_design, fit_levels
from hppda_search.arrays.verify import require_engine
from hppda_search.catalog.catalog import Catalog, as_catalog
from hppda_search.catalog.cells.entry import best_records
from hppda_search.catalog.store.record import Record
from hppda_search.discovery.result import SearchResult, interruptible, winners
from hppda_search.discovery.task import require_seconds, require_seed, stamped
from hppda_search.runtime.clock import Clock, OutOfTimeError
from hppda_search.runtime.files import require_writable_folder
from hppda_search.runtime.workers import worker_count
from hppda_search.scoring.score import score


def search_design(
    users: int,
    active: int,
    design: Design | str,
    *,
    catalog: Catalog | str | Path | None = None,
    max_rows: int | None = None,
    engine: str = "count",
    workers: int | None = None,
    progress: bool = False,
    seconds: float | None = None,
    adaptive: bool = False,
    seed: int = 0,
    on_interrupt: Callable[[SearchResult], None] | None = None,
) -> SearchResult:
    """Take P from `design`, fit the largest level PDA to it, and verify and save the pair.

    Spare points are deleted, and rows are added if the columns are unequal. Where the largest B
    has level 0, the B without it is saved too: that is the paper's construction. Where the catalog
    has an equivalent entry, that is given instead, with a note.

    Args:
        users: K, at most the design's number of points.
        active: K', which may exceed the design's strength.
        design: A design, or the SPEC of one in the library, such as `"3-8-4-1"`.
        catalog: The catalog or folder to save in; by default the usual one.
        max_rows: Refuse a P with more rows than this.
        engine: `"count"` or `"cpsat"`: what verifies the arrays.
        workers: The cores to use; all by default.
        progress: Whether to show bars, and to say when kernels are compiled, on standard error.
        seconds: Give up after this time, which leaves out compiling. By default there is no limit.
        adaptive: Find adaptive entries instead, one for each L that adds to the envelope. With
            `"cpsat"`, CP-SAT tries to lower each S, or to prove it least.
        seed: The seed of the adaptive search.
        on_interrupt: Called with what was saved after Ctrl-C or SIGTERM, before the
            `KeyboardInterrupt` goes on.

    Returns:
        The entries, their score by themselves, and notes on how P was changed.

    Raises:
        InputError: The design has too few points or too many blocks.
        UndecidedError: No level PDA fits, or the time ran out before an entry was saved.

    Examples:
        >>> from tempfile import TemporaryDirectory
        >>> with TemporaryDirectory() as folder:
        ...     found = search_design(8, 3, "3-8-4-1", catalog=folder)
        >>> [record.hppda.parameters.F for record in found.entries]
        [14, 14]
    """
    clock = Clock(math.inf if seconds is None else seconds)
    require_system(users, active)
    require_engine(engine)
    require_seconds(seconds or 0)
    require_seed(seed)
    design = as_design(design)
    placement, notes = cut_design(design, users, max_rows)
    provenance = stamped({"method": "design", "design": design.name or "unnamed"})
    if notes:
        provenance["changes"] = list(notes)
    catalog = as_catalog(catalog)
    require_writable_folder(catalog.folder)
    entries: list[Record[Entry]] = []
    new: list[Record[Entry]] = []

    def result() -> SearchResult:
        shown = best_records(entries) if adaptive else entries
        better, reached = winners(new, catalog.folder), score(users, active, shown)
        return SearchResult(tuple(shown), reached, tuple(new), tuple(notes), better)

    try:
        with interruptible(result, on_interrupt, progress), clock.enforced():
            found: Iterable[Entry]
            if adaptive:
                from hppda_search.discovery.adaptive.one_placement import adaptive_entries

                found = adaptive_entries(placement, active, clock, worker_count(workers), seed)
            else:
                fitting = _fitting_levels(placement, active, workers, progress)
                found = (HpPDA(placement, level_pda(levels)) for levels in fitting)
            for entry in found:
                record = Record(entry, provenance)
                kept = catalog.keep(record, engine=engine, workers=workers, progress=progress)
                if kept.added:
                    new.append(record)
                if kept.record.id != record.id:
                    record = kept.record
                    notes.append(kept.text)
                entries.append(record)
    except OutOfTimeError:
        if not entries:
            raise OutOfTimeError(
                f"time ran out before all {math.comb(users, active):,} sets of users were "
                "checked, so nothing was saved; give more `seconds=`"
            ) from None
        left = "every useful L was tried" if adaptive else "the B without level 0 was verified"
        notes.append(f"time ran out before {left}")
    if not entries:
        raise UndecidedError(f"found no L with which this P beats the floor for K' = {active}")
    if adaptive and engine == "cpsat":
        from hppda_search.discovery.adaptive.one_placement import tightened

        return tightened(result(), catalog, (users, active))
    return result()


def _fitting_levels(
    placement: Placement, active: int, workers: int | None, progress: bool
) -> list[tuple[int, ...]]:
    largest = fit_levels(placement, active, workers=workers, progress=progress)
    if not any(largest):
        raise UndecidedError(
            f"no level PDA fits this P for K' = {active}: for each number of stars, some "
            "pattern is missing on some set of users"
        )
    return list(filter(any, dict.fromkeys([largest, (0, *largest[1:])])))
