"""The driver: hands out tasks, verifies and saves what comes back, and keeps the journal."""

import errno
import math
from collections.abc import Callable
from functools import partial

from hppda_search.catalog.catalog import Catalog
from hppda_search.discovery.state import SearchState
from hppda_search.discovery.winners import winners
from hppda_search.discovery.work import NO_TIME_FOR_TRIALS, work
from hppda_search.jobs.job import Job
from hppda_search.jobs.journal import Journal
from hppda_search.jobs.report import BatchPlan, BatchResult, Failure, Improvement
from hppda_search.jobs.schedule import Assignment, Schedule
from hppda_search.runtime.child import Outcome
from hppda_search.runtime.files import require_writable_folder
from hppda_search.runtime.interrupts import interrupt_deferred
from hppda_search.runtime.pool import Pool
from hppda_search.runtime.progress import progress_bar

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
