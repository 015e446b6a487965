"""The portfolio: every method on every core, saving each improvement as it arrives.

Each row budget first gets a sweep of the known designs and entries. Then the budgets take turns at
short slices of random trials, and each slice starts from all that has been saved by then.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import count, cycle
from pathlib import Path
from typing import Any

from designs.support.errors import InputError
from hppda_search.arrays.constructions import build_man
from hppda_search.arrays.verify import require_engine, require_valid
from hppda_search.catalog.catalog import Catalog, as_catalog
from hppda_search.catalog.store.record import Record
from hppda_search.discovery import tuning
from hppda_search.discovery.result import SearchResult, interruptible
from hppda_search.discovery.state import SearchState
from hppda_search.discovery.task import (
    DEFAULT_SECONDS,
    MAX_ORBIT_ACTIVE,
    Slot,
    default_budgets,
    require_searchable,
    require_seconds,
    require_seed,
    stamped,
)
from hppda_search.discovery.work import NO_TIME_FOR_TRIALS, work
from hppda_search.runtime.child import Outcome
from hppda_search.runtime.clock import Clock
from hppda_search.runtime.files import require_writable_folder
from hppda_search.runtime.interrupts import interrupt_deferred
from hppda_search.runtime.pool import TICK_SECONDS, LocalPool, Pool, result_of
from hppda_search.runtime.progress import progress_bar
from hppda_search.runtime.workers import worker_count
from hppda_search.scoring.score import score_text

_BAR_LAYOUT = "{desc} |{bar}| {n:.0f}/{total:.0f} s"
_CLOSED = (
    "the score equals the ceiling, so no level PDA within this budget does better; "
    "`adaptive=True` is not bound by it"
)

OnFind = Callable[[Record[Any], Fraction], None]


def discover(
    users: int,
    active: int,
    *,
    catalog: Catalog | str | Path | None = None,
    max_rows: int | None = None,
    seconds: float = DEFAULT_SECONDS,
    seed: int = 0,
    workers: int | None = None,
    engine: str = "count",
    group: str | None = None,
    adaptive: bool = False,
    progress: bool = False,
    on_find: OnFind | None = None,
    on_interrupt: Callable[[SearchResult], None] | None = None,
) -> SearchResult:
    """Raise the score of (K, K') for `seconds`, or until it meets the ceiling or the limit.

    Each improvement is verified and saved as it is found, so stopping loses nothing.

    Args:
        users: K, the users who fill their caches.
        active: K', the users who come online.
        catalog: The catalog or folder to start from and save in; by default the usual one.
        max_rows: The row budget. By default 16, 32, 64, 128 and 256 rows share the time.
        seconds: The time to use. Compiling kernels does not count.
        seed: The seed of the random choices. What a timed search finds depends on the machine too.
        workers: The processes to use; by default one per core.
        engine: With `"cpsat"`, CP-SAT proves the new best entries again after the time is up.
        group: Generators in cycle notation, such as `"(1,2,3), (4,5)"`. Only arrays with that
            symmetry are tried, and the result speaks of this run's finds alone.
        adaptive: Find adaptive entries, and count both kinds. The default budgets are then 32, 64
            and 128 rows. With `"cpsat"`, CP-SAT tries to lower each S, or to prove it least.
            With K' = K these are ordinary PDAs, and the search starts from the published families.
        progress: Whether to show a bar, and to say when kernels are compiled, on standard error.
        on_find: Called with each new record once it is saved, and with the score.
        on_interrupt: Called with the result so far after Ctrl-C or SIGTERM, before the
            `KeyboardInterrupt` goes on.

    Returns:
        The best entries within the budget, their score, the records that were added, and which of
        those beat the usual catalog.

    Raises:
        InputError: An argument cannot be used. `LimitError` if it is past a limit of the search.
        UndecidedError: A worker died in each of its attempts, as for lack of memory.

    Examples:
        >>> from tempfile import TemporaryDirectory
        >>> with TemporaryDirectory() as folder:
        ...     found = discover(6, 2, catalog=folder, max_rows=16)
        >>> print(found.score, len(found.new))
        1 1
    """
    clock = Clock(seconds)
    budgets = default_budgets(adaptive) if max_rows is None else (max_rows,)
    require_searchable(users, active, budgets[-1], adaptive=adaptive)
    require_seconds(seconds)
    require_seed(seed)
    require_engine(engine)
    if group is not None:
        _require_group(group, Slot(users, active, budgets[0]), adaptive)
    slots = [Slot(users, active, budget) for budget in budgets]
    catalog = as_catalog(catalog)
    require_writable_folder(catalog.folder)
    # A prescribed group is judged by its own finds, or a strong catalog would hide them all.
    state = SearchState(catalog, slots, from_scratch=group is not None, adaptive=adaptive)
    portfolio = _Portfolio(state, slots, seed, group, clock, on_find, progress)
    with interruptible(portfolio.result, on_interrupt, progress):
        portfolio.run(LocalPool(worker_count(workers)))
        result = portfolio.result()
        if engine == "cpsat" and adaptive:
            from hppda_search.discovery.adaptive.one_placement import tightened

            result = tightened(result, catalog, (users, active))
        elif engine == "cpsat":
            for record in filter(result.new.__contains__, result.entries):
                require_valid(record.hppda, engine=engine, workers=workers, progress=progress)
    return result


search = discover
"""`discover` under the name of its command."""


def _require_group(group: str, slot: Slot, adaptive: bool) -> None:
    from designs.groups.group import Group

    users, active, max_rows = slot
    parsed = Group.from_cycles(group, users)
    if adaptive:
        from hppda_search.discovery.adaptive.prospect import require_few_orbits

        order = parsed.order()
        orbits = math.comb(users, active) / order
        require_few_orbits(orbits, active, max(1, max_rows // 2), f"the group of order {order:,}")
    elif active > MAX_ORBIT_ACTIVE:
        raise InputError(f"a search under a group needs K' <= {MAX_ORBIT_ACTIVE}, not {active}")


class _Portfolio:
    """One run of `discover`, on the slots of one cell in increasing order."""

    def __init__(
        self,
        state: SearchState,
        slots: list[Slot],
        seed: int,
        group: str | None,
        clock: Clock,
        on_find: OnFind | None,
        progress: bool,
    ) -> None:
        self._state = state
        self._slots, self._widest = slots, slots[-1]
        self._seed, self._group, self._clock, self._on_find = seed, group, clock, on_find
        self._bar = progress_bar(clock.seconds, "", "s", show=progress, layout=_BAR_LAYOUT)
        self._trials_began = False

    def run(self, pool: Pool) -> None:
        """Keep the pool busy until the time is up or every slot is closed."""
        slices, streams = self._slices(), count()
        with self._bar, pool:
            self._save_identity()
            while self._open_slots() and (left := self._clock.left()):
                if pool.running < pool.capacity():
                    self._submit(pool, *next(slices), next(streams))
                    continue
                pool.wait(min(left, TICK_SECONDS))
                label = f"score {score_text(self._state.score(self._widest))}"
                self._bar.set_description_str(label, refresh=False)
                self._bar.update(self._clock.used() - self._bar.n)

    def result(self) -> SearchResult:
        result = self._state.result(self._widest)
        if self._open_slots():
            starved = not (self._trials_began or self._clock.left())
            return replace(result, notes=(NO_TIME_FOR_TRIALS,)) if starved else result
        return result if result.score == 1 else replace(result, notes=(_CLOSED,))

    def _open_slots(self) -> list[Slot]:
        return [slot for slot in self._slots if not self._state.is_closed(slot)]

    def _slices(self) -> Iterator[tuple[Slot, bool]]:
        """The slot of each slice, and whether the slice is its sweep."""
        # An adaptive explorer makes its own sweep, because it keeps the arrays for later slices.
        if self._group is None and not self._state.adaptive:
            yield from ((slot, True) for slot in reversed(self._open_slots()))
        for slot in cycle(self._slots):
            if not self._state.is_closed(slot):
                yield slot, False

    def _submit(self, pool: Pool, slot: Slot, sweep: bool, stream: int) -> None:
        def on_sent(data: object) -> None:
            if record := self._state.receive(data, slot):
                self._announce(record)

        def on_end(outcome: Outcome) -> None:
            self._trials_began |= result_of(outcome) is None and not sweep

        task = replace(self._state.task(slot, self._seed), stream=stream, group=self._group)
        # Not strict, as one count over every τ may outlast a slice. The pool's end stops it.
        seconds, trials = (math.inf, 0) if sweep else (tuning.SLICE_SECONDS, None)
        call = partial(work, task, seconds=seconds, trials=trials, sweep=sweep, strict=False)
        pool.submit(call, on_sent=on_sent, on_end=on_end)

    def _save_identity(self) -> None:
        """Even a search too short for its workers to start should leave the floor's entry."""
        users, active, max_rows = self._widest
        if self._group is None and users <= max_rows and self._open_slots():
            record = Record(build_man(users, active, 1), stamped({"method": "man", "t": 1}))
            with interrupt_deferred():
                if self._state.save(record, self._widest):
                    self._announce(record)

    def _announce(self, record: Record[Any]) -> None:
        if self._on_find:
            self._bar.clear()
            self._on_find(record, self._state.score(self._widest))
