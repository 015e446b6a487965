"""What a batch job will do, and what it did."""

from dataclasses import dataclass
from fractions import Fraction

from hppda_search.discovery.task import Slot
from hppda_search.discovery.winners import Winner
from hppda_search.jobs.job import Search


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
