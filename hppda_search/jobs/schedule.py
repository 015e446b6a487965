"""What to run next: a table's searches, then sweeps that spread finds until nothing improves."""

import hashlib
from collections import deque
from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction

from hppda_search.discovery.state import SearchState
from hppda_search.discovery.task import Task, neighbours
from hppda_search.jobs.job import Job, Search
from hppda_search.jobs.journal import Journal
from hppda_search.scoring.envelope import area

_SWEEP_DEADLINE = 600


@dataclass(frozen=True)
class Assignment:
    """A search of the job, or a sweep, with the state of the catalog that it starts from."""

    search: Search
    task: Task
    is_sweep: bool = False


class Schedule:
    """The work that is left. `states` has the state for plain tasks and for adaptive ones.

    A slot needs a sweep when the journal lacks the digest of its present sources. That follows
    from what is on disk, so a rerun finishes the spreading of a run that was killed.
    """

    def __init__(self, job: Job, states: Mapping[bool, SearchState], journal: Journal) -> None:
        self._states, self._journal = states, journal
        self._tables = deque((table, deque(filter(self._is_open, table))) for table in job.tables)
        self._searches: deque[Search] = deque()
        self._readers: dict[tuple[int, int, bool], set[Search]] = {}
        self._stale: set[Search] = set()
        # A sweep that failed stays in this set, so that it is not started again.
        self._sweeping: set[Search] = set()

    def searches(self) -> list[Search]:
        """The searches that have not been handed out."""
        return [*self._searches, *(search for _, left in self._tables for search in left)]

    def take(self) -> Assignment | None:
        """The next thing to run, or None until something that is running ends."""
        while not self._searches:
            if sweep := self._next_sweep():
                return sweep
            if not self._tables:
                return None
            self._open_table()
        search = self._searches.popleft()
        return Assignment(search, self._states[search.adaptive].task(search.slot, search.seed))

    def note_find(self, search: Search) -> None:
        """Queue sweeps of the slots that start from the arrays of this search's cell."""
        self._stale |= self._readers[*search.slot[:2], search.adaptive]

    def finish(self, assignment: Assignment) -> None:
        """Journal an assignment whose finds are saved."""
        search = assignment.search
        if assignment.is_sweep:
            self._journal.add_sweep(search, _sources_digest(assignment.task), self._area(search))
            self._sweeping.remove(search)
        else:
            self._journal.add_search(search, self._area(search))

    def _area(self, search: Search) -> Fraction:
        return area(self._states[search.adaptive].corners(search.slot))

    def _is_open(self, search: Search) -> bool:
        return not self._journal.has_search(search, self._area(search))

    def _open_table(self) -> None:
        table, self._searches = self._tables.popleft()
        sweeps = {Search(each.slot, 0, None, 0, _SWEEP_DEADLINE, each.adaptive) for each in table}
        self._stale |= sweeps
        for sweep in sweeps:
            cell = sweep.slot[:2]
            for users, active in (cell, *neighbours(*cell, sweep.adaptive)):
                self._readers.setdefault((users, active, sweep.adaptive), set()).add(sweep)

    def _next_sweep(self) -> Assignment | None:
        for sweep in sorted(self._stale - self._sweeping, key=_large_cells_first):
            self._stale.remove(sweep)
            state = self._states[sweep.adaptive]
            task = state.task(sweep.slot, 0)
            tried = self._journal.has_sweep(sweep, _sources_digest(task), self._area(sweep))
            if task.sources and not tried and not state.is_closed(sweep.slot):
                self._sweeping.add(sweep)
                return Assignment(sweep, replace(task, methods=("operations",)), is_sweep=True)
        return None


def _large_cells_first(search: Search) -> tuple[int, ...]:
    return -search.slot.users, -search.slot.active, search.slot.max_rows, search.adaptive


def _sources_digest(task: Task) -> str:
    """A name for the set of arrays that a task starts from."""
    names = " ".join(sorted(source.name for source in task.sources))
    return hashlib.sha256(names.encode()).hexdigest()[:16]
