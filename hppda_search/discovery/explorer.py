"""A stream of random trials for one cell and row budget. It needs no catalog and no files.

Good arrays come from few groups, and nobody knows which, so many short trials beat one long one.
A candidate is first screened on a few sets τ, which can only overrate it. Only if it would still
lower the envelope is it counted on all of them.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from itertools import chain, count, takewhile
from typing import TypeVar

import numpy as np

from designs.groups.group import MAX_DEGREE, Group
from hppda_search.arrays.constructions import level_pda
from hppda_search.arrays.hppda import HpPDA
from hppda_search.catalog.store.record import Record
from hppda_search.discovery import tuning
from hppda_search.discovery.columns import Candidate, ColumnChoice, Stock
from hppda_search.discovery.frontier import NO_GAIN, Frontier
from hppda_search.discovery.kernel_tools import Integers
from hppda_search.discovery.known import (
    design_stocks,
    family_stocks,
    random_family,
    source_stocks,
)
from hppda_search.discovery.orbits.symmetry import Symmetric, fresh_symmetry, inherited_symmetry
from hppda_search.discovery.orbits.trial import OrbitTrial
from hppda_search.discovery.screening import useful_levels
from hppda_search.discovery.targets import Targets
from hppda_search.discovery.task import MAX_ORBIT_ACTIVE, Source, Task, stamped
from hppda_search.runtime.clock import Clock, OutOfTimeError
from hppda_search.scoring.crr import level_points
from hppda_search.scoring.envelope import Point

_Item = TypeVar("_Item")


class Explorer:
    """Runs trials, and keeps those finds that hold a corner of the envelope."""

    def __init__(self, task: Task, on_find: Callable[[Record], None] | None = None) -> None:
        self.task, self._on_find = task, on_find
        self.frontier = Frontier(task.users, task.active, task.points)
        self._rng = np.random.default_rng(
            [task.seed, task.stream, task.users, task.active, task.max_rows]
        )
        self.finds: dict[Record, set[Point]] = {}
        """The improvements that still hold a corner of the envelope, with their points."""
        self._targets: Targets | None = None
        self.trials = 0
        self._promising: list[ColumnChoice] = []
        self._can_screen = 2 <= task.active <= MAX_ORBIT_ACTIVE
        has_orbits = task.users <= MAX_DEGREE and task.active <= MAX_ORBIT_ACTIVE
        has_families = "family" in task.methods and task.users > tuning.USERS_WITHOUT_FAMILY_TRIALS
        self._family_share = tuning.FAMILY_SHARE * has_families if has_orbits else 1

    def sweep(self, clock: Clock) -> None:
        """Try each source and each design as it is, then good columns of them and the families."""
        task = self.task
        if task.group is not None:
            return
        sources = task.sources if "operations" in task.methods else ()
        carried = [stock for source in sources for stock in source_stocks(source)]
        filled = (cut for stock in carried for cut in stock.filled(task.users))
        narrow, wide = (
            design_stocks(task.users, task.max_rows) if "design" in task.methods else ((), ())
        )
        stocks = [*carried, *_in_time(narrow, clock)]
        self._offer_cuts(chain(filled, (stock.cut(task.users) for stock in stocks)), clock)
        if not self.frontier.room:
            return
        wider = _in_time(wide, clock)
        self._offer_cuts((stock.cut(task.users) for stock in wider), clock)
        if not self._can_screen or not self.frontier.room:
            return
        stocks += wider
        if "family" in task.methods:
            stocks += _in_time(family_stocks(task.users, task.max_rows), clock)
        choices = filter(None, map(self._choice, stocks))
        # The best first, so that few of the others need a count on every τ.
        for choice in sorted(choices, key=lambda choice: -choice.promise(self.frontier)):
            if not self.frontier.room or not clock.left():
                return
            self._choose_columns(choice, None)

    def _offer_cuts(self, cuts: Iterable[Stock], clock: Clock) -> None:
        """Offer those on K columns, the best first, so that few finds are beaten by later ones."""
        whole = [cut for cut in _in_time(cuts, clock) if cut.columns == self.task.users]
        if self._can_screen:
            choices = _in_time(((cut, self._choice(cut)) for cut in whole), clock)
            promises = {cut: choice.promise(self.frontier) for cut, choice in choices if choice}
            whole = sorted(promises, key=lambda cut: -promises[cut])
        for cut in whole:
            if not self.frontier.room or not clock.left():
                return
            if not self._can_screen or self._choice(cut):
                self._offer(cut.candidate())

    def trial(self) -> None:
        """Run one random trial: on some arrays of the families, or under one group."""
        self.trials += 1
        if self.task.group is None and self._rng.random() < self._family_share:
            self._family_trial()
            return
        for candidate in self._candidates():
            if self._offer(candidate):
                return

    def _family_trial(self) -> None:
        task, rng = self.task, self._rng
        drawn = range(tuning.DRAWS_PER_FAMILY_TRIAL)
        stocks = [random_family(task.users, task.max_rows, rng) for _ in drawn]
        if not self._can_screen:
            self._offer_cuts((stock.cut(task.users) for stock in stocks if stock), Clock())
            return
        choices = [*filter(None, map(self._choice, filter(None, stocks)))]
        if self._promising:
            choices.append(self._promising[rng.integers(len(self._promising))])
        for choice in choices:
            self._choose_columns(choice, rng)

    def _choice(self, stock: Stock) -> ColumnChoice | None:
        among = stock.usable(self.task.users, self.task.max_rows)
        if among is None:
            return None
        choice = ColumnChoice(stock, among, self.frontier)
        return choice if choice.promise(self.frontier) > NO_GAIN else None

    def _choose_columns(self, choice: ColumnChoice, rng: np.random.Generator | None) -> None:
        """Meet ever harder targets. After a miss, try none that asks as much on every level."""
        missed: list[Integers] = []
        while (
            len(missed) < tuning.MISSED_COLUMN_TARGETS and choice.promise(self.frontier) > NO_GAIN
        ):
            targets = choice.targets(self.frontier)
            for levels in missed:
                targets = targets[(targets < levels).any(axis=1)]
            if not len(targets):
                break
            levels = targets[0 if rng is None else (rng.geometric(0.5) - 1) % len(targets)]
            candidate = choice.meet(levels, tuning.SWAP_OPERATIONS, rng)
            if candidate is None or not self._offer(candidate):
                missed.append(levels)
        if missed and rng is None and choice.has_spare_columns:
            self._promising.append(choice)

    def _candidates(self) -> Iterator[Candidate]:
        task, rng = self.task, self._rng
        sources = [*task.sources, *map(Source.of, self.finds)]
        if self._targets is None or self.trials % tuning.TRIALS_PER_TARGET_SAMPLE == 0:
            self._targets = Targets.broad(self.frontier, task.max_rows, rng)
        shares = tuning.METHOD_SHARES
        methods = [m for m, share in shares.items() if m in task.methods and rng.random() < share]
        trial = OrbitTrial(self._start(sources), self.frontier, task.max_rows, rng)
        yield from trial.candidates(self._targets, methods)

    def _start(self, sources: list[Source]) -> Symmetric:
        task, rng = self.task, self._rng
        if task.group is not None:
            return Symmetric(Group.from_cycles(task.group, task.users), np.zeros(0, dtype=np.int64))
        if sources and rng.random() < tuning.INHERITED_SHARE:
            source = sources[rng.integers(len(sources))]
            if source.placement.users <= MAX_DEGREE:
                return inherited_symmetry(source, task.users, rng)
        small = rng.random() < tuning.SMALL_GROUP_SHARE
        doublings = rng.uniform(
            *(tuning.SMALL_GROUP_DOUBLINGS if small else tuning.LARGE_GROUP_DOUBLINGS)
        )
        return fresh_symmetry(task.users, task.active, 2 + int(task.max_rows * 2**doublings), rng)

    def _offer(self, candidate: Candidate) -> bool:
        placement = candidate.tidied(self.task.users, self.task.max_rows)
        if placement is None:
            return False
        levels = useful_levels(placement, self.frontier)
        if levels is None:
            return False
        points = {crr.point for crr in level_points(placement.stars, levels)}
        provenance = stamped({**candidate.provenance, "seed": self.task.seed})
        record = Record(HpPDA(placement, level_pda(levels)), provenance)
        if self._on_find:
            self._on_find(record)
        self.finds[record] = points
        self.frontier.add(points)
        self._targets = None
        corners = set(self.frontier.points)
        self.finds = {find: held for find, held in self.finds.items() if held & corners}
        return True


def _in_time(items: Iterable[_Item], clock: Clock) -> list[_Item]:
    """As many of the items as are made before the time is up."""
    return list(takewhile(lambda _: clock.left(), items))


def explore(
    task: Task,
    *,
    seconds: float = math.inf,
    trials: int | None = None,
    sweep: bool = True,
    strict: bool = True,
    on_find: Callable[[Record], None] | None = None,
) -> list[Record]:
    """Sweep, then run trials until `seconds` or `trials` are used up or the limit is reached.

    `on_find` gets each improvement as it is made; those that later ones made useless are not
    returned. Unless `strict`, a trial that has begun is finished though the time is up.
    With `trials` and no `seconds`, the result depends on the task alone. Raises
    `OutOfTimeError` if the time runs out before a find or a trial is made.
    """
    clock, explorer = Clock(seconds), Explorer(task, on_find)
    with suppress(OutOfTimeError), (clock if strict else Clock()).enforced():
        if sweep:
            explorer.sweep(clock)
        for _ in count() if trials is None else range(trials):
            if not explorer.frontier.room or not clock.left():
                break
            explorer.trial()
    if explorer.frontier.room and not (explorer.trials or explorer.finds or clock.left()):
        raise OutOfTimeError("time ran out before the first trial")
    return list(explorer.finds)
