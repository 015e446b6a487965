"""The driver hands out tasks, verifies and saves what comes back, and reports what it did."""

import errno
import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import partial

from hppda_search.catalog.catalog import Catalog
from hppda_search.discovery.result import Winner, winners
from hppda_search.discovery.state import SearchState
from hppda_search.discovery.task import Slot
from hppda_search.discovery.work import NO_TIME_FOR_TRIALS, work
from hppda_search.jobs.job import Job, Search
from hppda_search.jobs.journal import Journal
from hppda_search.jobs.schedule import Assignment, Schedule
from hppda_search.runtime.child import Outcome
from hppda_search.runtime.files import require_writable_folder
from hppda_search.runtime.interrupts import interrupt_deferred
from hppda_search.runtime.pool import Pool
from hppda_search.runtime.progress import progress_bar


@dataclass(frozen=True)
class BatchPlan:
    """What `run_batch` would do now.

    Attributes:
        searches: The tasks that are left, in order. Each has a `slot` (K, K' and the row budget),
            a `seed`, and `seconds` or `trials`.
        skipped: How many tasks the journal has already.

    Examples:
        >>> from hppda_search import plan_batch
        >>> plan_batch([{"K": 9, "K_prime": 3, "seconds": 4}], catalog="no-such-folder").seconds
        20.0
    """

    searches: tuple[Search, ...]
    skipped: int

    @property
    def seconds(self) -> float:
        """The time on one core. Trials are estimated, and spreading is left out."""
        return sum(search.expected_seconds for search in self.searches)


@dataclass(frozen=True)
class Failure:
    """A task that was given up.

    Attributes:
        slot: Its cell and row budget.
        search: The task, or None if finds were being spread to the slot.
        reason: What went wrong.

    Examples:
        >>> print(Failure(Slot(9, 3, 16), None, "its worker died"))
        spreading to K=9 K'=3 max_rows=16: its worker died
    """

    slot: Slot
    search: Search | None
    reason: str

    def __str__(self) -> str:
        return f"{self.search or f'spreading to {self.slot}'}: {self.reason}"


@dataclass(frozen=True)
class Improvement:
    """A score that a job raised.

    Attributes:
        slot: The cell and row budget.
        before: Its score when the run began.
        after: Its score now.
        adaptive: Whether these scores count adaptive entries.

    Examples:
        >>> change = Improvement(Slot(9, 3, 16), Fraction(1, 2), Fraction(3, 4))
        >>> print(change.after - change.before)
        1/4
    """

    slot: Slot
    before: Fraction
    after: Fraction
    adaptive: bool = False


@dataclass(frozen=True)
class BatchResult:
    """What `run_batch` did.

    Attributes:
        done: The tasks that this run finished.
        skipped: Those that the journal had already.
        failed: Those that were given up.
        left: Those that an interrupt left unfinished.
        failures: The `slot`, `search` and `reason` of each failure, also while spreading finds.
        improved: The `slot`, and its score `before` and `after`, wherever that rose.
        new: The ids of the records that this run added.
        dropped_workers: Each Dask worker that was given no more tasks, with the reason.
        better: Those of `new` that beat the usual catalog, the greatest saving first.

    Examples:
        >>> from tempfile import TemporaryDirectory
        >>> from hppda_search import run_batch
        >>> job = [{"K": 5, "K_prime": 1, "max_rows": 16}]  # One active user needs no search.
        >>> with TemporaryDirectory() as folder:
        ...     result = run_batch(job, catalog=f"{folder}/catalog")
        >>> result.done, result.failures, result.new
        (1, (), ())
    """

    done: int
    skipped: int
    failed: int
    left: int
    failures: tuple[Failure, ...]
    improved: tuple[Improvement, ...]
    new: tuple[str, ...]
    dropped_workers: tuple[str, ...] = ()
    better: tuple[Winner, ...] = ()

    def __repr__(self) -> str:
        return (
            f"<BatchResult: {self.done} done, {self.skipped} skipped, {self.failed} failed, "
            f"{self.left} left; new: {len(self.new)}, "
            f"better than the usual catalog: {len(self.better)}>"
        )


_BAR_LAYOUT = "{desc} |{bar}| {elapsed} gone, {remaining} left"
# These errors end the job, because no other task could save its finds either.
_DISK_ERRORS = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EROFS)

Work = Callable[..., object]
"""A function with the arguments of `work`."""


class Driver:
    """One run of a job. Making one reads the catalog and the journal, and writes nothing."""

    def __init__(self, job: Job, catalog: Catalog, work: Work = work) -> None:
        self._folder, self._work = catalog.folder, work
        slots = sorted({(search.slot, search.adaptive) for search in job.searches})
        self._states = {
            kind: SearchState(catalog, (slot for slot, of in slots if of == kind), adaptive=kind)
            for kind in (False, True)
        }
        job = job.narrowed(lambda search: self._states[search.adaptive].gap(search.slot))
        self._journal = Journal(catalog.folder)
        self._schedule = Schedule(job, self._states, self._journal)
        searches = self._schedule.searches()
        self.plan = BatchPlan(tuple(searches), len(job.searches) - len(searches))
        self._before = {(slot, kind): self._states[kind].score(slot) for slot, kind in slots}
        self._done = self._failed = 0
        self._seconds_done = 0.0
        self._failures: list[Failure] = []
        self._dropped: dict[str, str] = {}

    def run(self, pool: Pool, *, progress: bool = False) -> None:
        """Run what is left, and close the pool. Raises `OSError` if the disk is full."""
        self._dropped, total = pool.dropped, self.plan.seconds
        with progress_bar(total, "", "s", show=progress, layout=_BAR_LAYOUT) as bar, pool:
            if self.plan.searches:
                require_writable_folder(self._folder)
                self._folder.mkdir(parents=True, exist_ok=True)
                self._journal.start()
            bar.miniters = bar.smoothing = 0  # Redraw at each tick, and average over the run.
            while True:
                # Tasks are built only as workers fall free, so each starts from the latest finds.
                capacity = pool.capacity()
                while pool.running < max(1, capacity) and (assignment := self._schedule.take()):
                    self._submit(assignment, pool)
                if not pool.running:
                    return
                pool.wait()
                bar.set_description_str(self._status(capacity), refresh=False)
                bar.update(min(total, self._seconds_done) - bar.n)

    def result(self) -> BatchResult:
        """The summary so far."""
        changes = (
            Improvement(slot, before, self._states[kind].score(slot), kind)
            for (slot, kind), before in self._before.items()
        )
        new = [record for state in self._states.values() for record in state.new]
        return BatchResult(
            done=self._done,
            skipped=self.plan.skipped,
            failed=self._failed,
            left=len(self.plan.searches) - self._done - self._failed,
            failures=tuple(self._failures),
            improved=tuple(change for change in changes if change.after > change.before),
            new=tuple(record.id for record in new),
            dropped_workers=tuple(f"{name}: {why}" for name, why in self._dropped.items()),
            better=winners(new, self._folder),
        )

    def _status(self, capacity: int) -> str:
        ended = f"{self._done + self._failed}/{len(self.plan.searches)} tasks"
        failed = f", {self._failed} failed" if self._failed else ""
        new = sum(len(state.new) for state in self._states.values())
        finds = f"{new} new" if capacity else "waiting for workers"
        return f"{ended}{failed}, {finds}"

    def _submit(self, assignment: Assignment, pool: Pool) -> None:
        search = assignment.search
        state = self._states[search.adaptive]
        if state.is_closed(search.slot):
            with interrupt_deferred():
                self._settle(assignment, None)
            return
        unsaved: list[str] = []

        def on_sent(data: object) -> None:
            try:
                state.receive(data, search.slot)
            except OSError as error:
                if error.errno in _DISK_ERRORS:
                    raise OSError(error.errno, error.strerror, str(self._folder)) from None
                unsaved.append(f"cannot save its finds: {error}")
            self._schedule.note_find(search)

        def on_end(outcome: Outcome) -> None:
            starved = NO_TIME_FOR_TRIALS if outcome.result == NO_TIME_FOR_TRIALS else None
            self._settle(assignment, unsaved[0] if unsaved else outcome.problem or starved)

        seconds = search.seconds or math.inf
        call = partial(self._work, assignment.task, seconds=seconds, trials=search.trials)
        pool.submit(call, on_sent=on_sent, on_end=on_end, deadline=search.deadline)

    def _settle(self, assignment: Assignment, problem: str | None) -> None:
        search = assignment.search
        if problem is None:
            self._schedule.finish(assignment)
        else:
            failed = None if assignment.is_sweep else search
            self._failures.append(Failure(search.slot, failed, problem))
        if not assignment.is_sweep:
            self._done += problem is None
            self._failed += problem is not None
            self._seconds_done += search.expected_seconds
