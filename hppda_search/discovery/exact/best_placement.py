"""The best P for a given B, with a lower bound that holds for every P.

The best P and the best bound close in on each other. Known arrays and a local search bring P down
quickly; then CP-SAT raises the bound, and finds a better P if there is one.
"""

from collections import Counter
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import chain
from pathlib import Path

from designs.support.errors import InputError, RefutedError
from designs.support.solver import Status, Values, solve
from hppda_search.arrays.engines.count import count_patterns
from hppda_search.arrays.hppda import HpPDA
from hppda_search.arrays.pda import PDA
from hppda_search.arrays.placement import Placement
from hppda_search.arrays.profile import even_columns, keep_columns
from hppda_search.arrays.verify import require_engine, require_valid
from hppda_search.catalog.catalog import Catalog, add_verified, as_catalog, require_sound
from hppda_search.catalog.store.memory import remember_bound
from hppda_search.catalog.store.record import Record
from hppda_search.discovery import tuning
from hppda_search.discovery.exact.descent import Descent, complete_stack
from hppda_search.discovery.exact.model import Objective, SubsetModel, WeightModel, model_fits
from hppda_search.discovery.known import design_stocks, source_stocks
from hppda_search.discovery.result import interruptible
from hppda_search.discovery.task import (
    DEFAULT_SECONDS,
    MAX_ROWS,
    Source,
    require_searchable,
    require_seconds,
    require_seed,
    stamped,
)
from hppda_search.runtime.clock import Clock, OutOfTimeError
from hppda_search.runtime.files import require_writable_folder
from hppda_search.runtime.interrupts import interrupt_deferred
from hppda_search.runtime.progress import progress_bar
from hppda_search.runtime.workers import worker_count


@dataclass(frozen=True)
class ExactResult:
    """The best P found, if any, and what was proved.

    Attributes:
        entries: The best P with the given B, or nothing. Where the catalog has an equivalent entry
            whose B has the same rows of stars, it is that entry.
        status: "optimal" if the entry meets the bound, "feasible" if there is a gap, "impossible"
            if no P within the row budget fits, and "unknown" if time ran out with no entry.
        bound: A lower bound on the objective over every P within the row budget, if one was given.
        new: The records that this run added to the catalog, or whose stored bound it raised.
        any_column_order: Whether the status and the bound hold however B's columns are ordered.
            If not, they speak only of the order given, and another may allow a better P.
        notes: Sentences for the user, such as that the best P was known.

    Examples:
        >>> from tempfile import TemporaryDirectory
        >>> from hppda_search import level_pda
        >>> with TemporaryDirectory() as folder:
        ...     found = search_exact(4, level_pda([0, 1]), catalog=folder)
        >>> len(found.new), found.any_column_order
        (1, True)
    """

    entries: tuple[Record, ...]
    status: Status
    bound: int | None
    new: tuple[Record, ...] = ()
    any_column_order: bool = True
    notes: tuple[str, ...] = ()


def search_exact(
    users: int,
    delivery: PDA,
    *,
    minimize: Objective = "stars",
    catalog: Catalog | str | Path | None = None,
    max_rows: int | None = None,
    seconds: float = DEFAULT_SECONDS,
    seed: int = 0,
    workers: int | None = None,
    engine: str = "count",
    progress: bool = False,
    on_interrupt: Callable[[ExactResult], None] | None = None,
) -> ExactResult:
    """Find the P on K users with the least Z (`"stars"`) or F (`"rows"`) that fits `delivery`.

    A P is verified and saved once it has been the best for two seconds. The last one is saved
    with its proved bound, also on Ctrl-C or SIGTERM.

    Args:
        users: K, the number of columns of P.
        delivery: B, which may be any PDA. Its columns are K'.
        minimize: `"stars"` or `"rows"`.
        catalog: The catalog or folder to start from and save in; by default the usual one.
        max_rows: Consider only arrays with at most this many rows.
        seconds: The time to use. Compiling kernels does not count.
        seed: The seed of the random choices.
        workers: CP-SAT's threads; by default 8 on any machine, which its strategies need.
        engine: With `"cpsat"`, CP-SAT proves the entry again after the time is up.
        progress: Whether to show a bar, and to say when kernels are compiled, on standard error.
        on_interrupt: Called with the result so far after Ctrl-C or SIGTERM, before the
            `KeyboardInterrupt` goes on.

    Returns:
        The best P, the status and the bound.

    Raises:
        InputError: An argument cannot be used. `LimitError` if it is past a limit of the search.
        RefutedError: `delivery` is not a PDA.

    Examples:
        >>> from tempfile import TemporaryDirectory
        >>> from hppda_search import level_pda
        >>> with TemporaryDirectory() as folder:
        ...     found = search_exact(6, level_pda([0, 1]), catalog=folder)
        >>> found.status, found.bound
        ('optimal', 1)
    """
    require_searchable(users, delivery.users, MAX_ROWS if max_rows is None else max_rows)
    require_seconds(seconds)
    require_seed(seed)
    require_engine(engine)
    threads = tuning.SOLVER_THREADS if workers is None else worker_count(workers)
    if minimize not in ("stars", "rows"):
        raise InputError(f"`minimize=` is 'stars' or 'rows', not {minimize!r}")
    if defect := delivery.defect():
        raise RefutedError(f"B is not a PDA: {defect}")
    catalog = as_catalog(catalog)
    require_writable_folder(catalog.folder)
    saver = _Saver(catalog)
    bar = progress_bar(seconds, "exact", "s", show=progress, layout="{desc} |{bar}|")

    def on_step(search: ExactSearch) -> None:
        saver.save_if_settled(search)
        reached = search.value(search.best) if search.best else "none yet"
        bar.set_description_str(f"{minimize}: {reached}, bound {search.bound}", refresh=False)
        bar.update(search.clock.used() - bar.n)

    search = ExactSearch(users, delivery, minimize, max_rows, seconds, seed, on_step)

    def result() -> ExactResult:
        bound = None if search.impossible else search.bound
        new = tuple(saver.new.values())
        known = [saver.known.get(record.id, record) for record in search.records()]
        notes = [f"known: equivalent to {r.id}" for r in known if r not in search.records()]
        symmetric = delivery.symmetric
        return ExactResult(tuple(known), search.status(), bound, new, symmetric, tuple(notes))

    with interruptible(result, on_interrupt, progress):
        try:
            with bar:
                search.run(saver.catalog, threads)
        finally:
            saver.save(search.records())
        for record in search.records() if engine == "cpsat" else ():
            require_valid(record.hppda, engine=engine, workers=workers, progress=progress)
    return result()


class _Saver:
    """Saves the arrays of an exact search, but not the many that last only a moment."""

    def __init__(self, catalog: Catalog) -> None:
        self.catalog = catalog
        self.new: dict[str, Record] = {}
        self.known: dict[str, Record] = {}  # By the id of a find, the entry that it is a copy of.
        self._latest: Placement | None = None
        self._settling = Clock()

    def save_if_settled(self, search: "ExactSearch") -> None:
        if search.best is not self._latest:
            self._latest, self._settling = search.best, Clock(tuning.SETTLING_SECONDS)
        elif not self._settling.left():
            self._settling = Clock()
            self.save(Record(record.hppda, record.provenance) for record in search.records())

    def save(self, records: Iterable[Record]) -> None:
        with interrupt_deferred(), Clock().enforced():  # The search's clock must not stop a save.
            for record in records:
                for name, bound in record.proved.items():
                    remember_bound(record.hppda, name, bound)
                require_sound(record)
                kept = add_verified(self.catalog, record, this_order=True)
                if kept.record.id != record.id:
                    known = replace(kept.record, bounds=record.bounds, proved=record.proved)
                    self.known[record.id] = known
                    record = known
                if kept.added:
                    self.new[record.id] = record


class ExactSearch:
    """The best P so far and the best bound so far, and the stages that move them together."""

    def __init__(
        self,
        users: int,
        delivery: PDA,
        minimize: Objective,
        max_rows: int | None,
        seconds: float,
        seed: int,
        on_step: Callable[["ExactSearch"], None] = lambda search: None,
    ) -> None:
        self.users, self.delivery, self.max_rows = users, delivery, max_rows
        self.minimize: Objective = minimize
        self.seed, self._on_step = seed, on_step
        self.clock = Clock(seconds)
        self.best: Placement | None = None
        self.bound = delivery.stars if minimize == "stars" else len(delivery.cells)
        self.impossible = False
        self._descent = Descent(users, delivery, seed)

    def value(self, placement: Placement) -> int:
        return placement.stars if self.minimize == "stars" else len(placement.rows)

    def status(self) -> Status:
        if self.best is None:
            return "impossible" if self.impossible else "unknown"
        return "optimal" if self.value(self.best) == self.bound else "feasible"

    def records(self) -> tuple[Record, ...]:
        if self.best is None:
            return ()
        # A bound on Z that leans on a row budget is no bound on every P, so it is not stored.
        unconditional = self.minimize == "rows" or self.max_rows is None
        provenance = stamped({"method": "exact", "minimize": self.minimize, "seed": self.seed})
        bounds: dict[str, int] = {self.minimize: self.bound} if unconditional else {}
        return (Record(HpPDA(self.best, self.delivery), provenance, bounds, proved=bounds),)

    def run(self, catalog: Catalog, workers: int = tuning.SOLVER_THREADS) -> None:
        left = self.clock.left
        self._try_known(catalog)
        self._prove(WeightModel, self.users, Clock(min(tuning.WEIGHT_MODEL_SECONDS, left())), 1)
        self._descend(Clock(left() * tuning.DESCENT_SHARE), tuning.FAILURES_BEFORE_PROOF)
        active = self.delivery.users
        if model_fits(self.users, active):
            self._prove(SubsetModel, self.users, self.clock, workers)
        else:
            # Deleting columns keeps Z and F, so a bound for fewer users holds here too.
            stage = Clock(left() * tuning.FEWER_USERS_SHARE)
            for fewer in range(active + 1, self.users):
                if model_fits(fewer, active) and stage.left():
                    self._prove(SubsetModel, fewer, stage, workers)
            self._descend(self.clock, None)
        if self.best and self.minimize == "stars":
            trimming = Clock(min(tuning.TRIMMING_SECONDS, self.clock.seconds))
            self.offer(self._descent.with_fewer_rows(self.best, trimming))

    def _settled(self) -> bool:
        return self.status() in ("optimal", "impossible")

    def offer(self, placement: Placement | None) -> None:
        if placement is None or (self.max_rows is not None and len(placement.rows) > self.max_rows):
            return
        if self.best is None or self._rank(placement) < self._rank(self.best):
            self.best = placement

    def _rank(self, placement: Placement) -> tuple[int, int, int]:
        return self.value(placement), len(placement.rows), placement.stars

    def _try_known(self, catalog: Catalog) -> None:
        active, needed = self.delivery.users, Counter(self.delivery.patterns)
        self.offer(complete_stack(self.users, self.delivery, tuning.MOST_STACKED_ROWS))
        sources = map(Source.of, catalog.records(self.users, active))
        stage = Clock(self.clock.left() * tuning.KNOWN_ARRAYS_SHARE)
        designs = design_stocks(self.users, self.max_rows or tuning.EXACT_DESIGN_ROWS)
        for stock in chain(chain.from_iterable(map(source_stocks, sources)), *designs):
            if not stage.left():
                return
            whole = stock.candidate(stock.first or None).placement
            placement = even_columns(keep_columns(whole, self.users))
            better = self.best is None or self._rank(placement) < self._rank(self.best)
            with suppress(OutOfTimeError), self.clock.enforced():
                if better and not count_patterns(placement, active, needed).failing_users:
                    self.offer(placement)
            self._on_step(self)

    def _descend(self, stage: Clock, most_failures: int | None) -> None:
        if not self._settled():
            self.offer(self._descent.first(self.max_rows, stage))
        failures = 0
        while self.best and not self._settled() and failures != most_failures:
            if not stage.left() or len(self.best.rows) > self._descent.most_rows:
                return
            effort = min(tuning.DESCENT_EFFORT_STEP * (failures + 1), tuning.MOST_DESCENT_EFFORT)
            found = self._descent.smaller(self.best, self.minimize, self.max_rows, effort)
            failures = 0 if found else failures + 1
            self.offer(found)
            self._on_step(self)

    def _prove(self, kind: type[WeightModel], users: int, stage: Clock, workers: int) -> None:
        """Raise the bound by solving a model on `users` columns: K, or fewer."""
        ceiling = self.value(self.best) if self.best else self.max_rows
        if self._settled() or ceiling is None:
            return
        try:
            with stage.enforced():
                problem = kind(users, self.delivery, self.minimize, ceiling, self.max_rows)
        except OutOfTimeError:
            return

        def take(value: Values) -> None:
            if isinstance(problem, SubsetModel) and users == self.users:
                copies = enumerate(map(value, problem.copies))
                rows = tuple(row for row, count in copies for _ in range(count))
                self.offer(even_columns(Placement(users, rows)))

        if isinstance(problem, SubsetModel) and self.best:
            problem.hint(keep_columns(self.best, users))
        if users == self.users:
            problem.model.add(problem.objective >= self.bound)
        solution = solve(
            problem.model,
            seconds=stage.left(),
            workers=workers,
            seed=self.seed,
            on_solution=take,
            on_wait=lambda: self._on_step(self),
        )
        if solution.status == "impossible":
            if self.best:
                raise AssertionError("CP-SAT ruled out an array that is known to fit")
            self.impossible = True
        # The model says nothing of arrays past its ceiling.
        self.bound = max(self.bound, min(ceiling, solution.bound or 0))
