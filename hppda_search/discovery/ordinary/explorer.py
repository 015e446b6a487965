"""A stream of trials for ordinary PDAs that lie below the published families.

The idea: a good PDA has a group that moves its rows, users and symbols at once, so that it is a few
orbits, and annealing on orbits is quick. A trial takes a new group and random stars, or a good P
and a subgroup of its automorphisms. Other trials are those of the adaptive search, whose larger
groups fix only P. Every find, and every entry of a nearby K, is put through the operations.
"""

from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from designs.groups.canonical import ColouredGraph
from designs.groups.group import MAX_DEGREE
from designs.groups.supply import ambient_group
from hppda_search.arrays.families.operations import ORDERS, conjugate, layers
from hppda_search.arrays.families.recipes import DROP_STARS, from_recipe, provenance_of
from hppda_search.arrays.families.rivals import MAX_PIECES, family_points
from hppda_search.arrays.families.triples import Triples
from hppda_search.catalog.store.record import Record
from hppda_search.discovery.adaptive.explorer import AdaptiveExplorer, OnFind, library
from hppda_search.discovery.adaptive.prospect import Draft
from hppda_search.discovery.adaptive.supply import pick
from hppda_search.discovery.kernel_tools import Floats, Integers
from hppda_search.discovery.ordinary import actions, tuning
from hppda_search.discovery.ordinary.actions import CosetSpaces, small_subgroup, table_of
from hppda_search.discovery.ordinary.annealing import Annealing
from hppda_search.discovery.task import Task
from hppda_search.evaluation.records import RivalPoint, rival_corners
from hppda_search.schemes.families.minuscule import Minuscule
from hppda_search.schemes.lifts.lift import EMPTY
from hppda_search.schemes.points import inner_corners
from hppda_search.scoring.envelope import Point

_MEMORIES = (np.arange(2048) + 0.5) / 2048
# These lifts rest on PDAs that are in none of the published families.
_EXCEPTIONAL = Minuscule("E6", "cubic"), Minuscule("E6", "adjoint"), Minuscule("E7", "adjoint")


class _Parent(NamedTuple):
    """A P on K or a few more users, and the point that it gives."""

    array: Draft
    memory: float
    rate: float


class OrdinaryExplorer(AdaptiveExplorer):
    """What one worker has learnt about a slot with K' = K."""

    def __init__(self, task: Task, on_find: OnFind) -> None:
        super().__init__(task, on_find)
        self._rows = min(task.max_rows, actions.MAX_POINTS - MAX_DEGREE)
        self._columns = min(MAX_DEGREE, task.users + tuning.SPARE_USERS)
        self._side = (task.users * self._rows) ** 0.5
        self._has_trials = "unions" in task.methods
        self._elite: dict[int, list[_Parent]] = {}
        self._good_groups: list[CosetSpaces] = []
        self._operated: set[str] = set()
        self._library: Iterator[Draft] | None = None
        self._start_from_families()

    def take_up(self, task: Task, go_on: Callable[[], bool], *, designs: bool) -> None:
        """Learn a task's points, and put its new sources through the operations."""
        self.frontier.add(task.points)
        for source in task.sources:
            if source.cells and source.name not in self._operated and go_on():
                self._operated.add(source.name)
                self._operate(source.cells, source.name)
        if designs and self._library is None:
            self._library = library(task.users, task.max_rows)

    def trial(self) -> None:
        """Anneal under one group, or screen some arrays as the adaptive search does."""
        kind = pick(tuning.TRIAL_SHARES, self._rng)
        if kind == "arrays":
            # The designs come a few at a time, so that they do not hold up the first find.
            for array in islice(self._library or (), tuning.DESIGNS_PER_TRIAL):
                self._known[array.recipe] = array
                self._consider(self._supply.variants(array))
            super().trial()
        elif kind == "parent" and self._elite:
            self._from_parent()
        elif kind == "good group" and self._good_groups:
            self._from_group(self._good_groups[self._rng.integers(len(self._good_groups))])
        elif (group := self._new_group(kind)) and self._from_group(group):
            self._good_groups = [*self._good_groups[-tuning.GOOD_GROUPS :], group]

    def prove(self, proofs: float, go_on: Callable[[], bool]) -> None:
        """Look for deliveries without a group, but sparingly: annealing wins more in the time."""
        for entry, prospect in self._pipeline.finds(proofs * tuning.PROOF_SHARE, go_on):
            self._found(entry, prospect.array.recipe)
            self._operate(Triples.of(entry), prospect.array.recipe)

    def _start_from_families(self) -> None:
        """Send the members that the catalog lacks. From then on only what beats a rival counts."""
        task, pieces = self._task, min(self._task.max_rows, MAX_PIECES)
        self.frontier.add(task.points)
        fitting = (r for r in family_points(task.users, pieces) if r.rows <= task.max_rows)
        for rival in inner_corners((RivalPoint(*each[:4]) for each in fitting), task.users):
            if self._gain(rival.point) > 0:
                array = from_recipe(rival.name)
                self.frontier.add([array.sizes.point])
                self.on_find(Record(array.entry(), provenance_of(f"{rival.name}; {DROP_STARS}")))
            if self._has_trials and rival.point[0] < tuning.MOST_MEMORY:
                self._keep(from_recipe(rival.name), rival.name)
        for lift in _EXCEPTIONAL:
            table = lift.table()
            symbols, rows = np.nonzero(table != EMPTY)
            cells = Triples(rows, table[symbols, rows].astype(np.int64), symbols)
            self._operate(cells, f"minuscule {lift.module} {lift.form}")
        self.frontier.add(rival.point for rival in rival_corners(task.users, pieces))

    def _new_group(self, kind: str) -> CosetSpaces | None:
        """A group that may move K or a few more users in one orbit. With several, few did well."""
        rng = self._rng
        users = min(self._columns, self._task.users + int(rng.geometric(tuning.NO_SPARE)) - 1)
        multiple = max(1, round(self._side * 2 ** rng.uniform(*tuning.NEW_DOUBLINGS) / users))
        if kind == "metacyclic":
            return CosetSpaces(actions.metacyclic_table(users * multiple, rng), rng)
        elements = small_subgroup(ambient_group(users, rng).generators, 2 * users * multiple, rng)
        usable = len(elements) % users == 0 and 2 * len(elements) > self._side
        return CosetSpaces(table_of(elements, rng), rng) if usable else None

    def _from_group(self, group: CosetSpaces) -> bool:
        """Try a few actions of a group, with random stars. Returns whether one came near."""
        rng, ratios = self._rng, [np.inf]
        for _ in range(tuning.ACTIONS):
            least = int(np.ceil(self._rows * rng.uniform(*tuning.LEAST_ROWS)))
            on_users = group.action(self._task.users, self._columns, 1)
            on_rows = group.action(least, self._rows, tuning.ROW_ORBITS)
            if on_users is not None and on_rows is not None:
                memory = self._task.users ** -rng.uniform(*tuning.MEMORY_POWERS)
                ratios.append(self._anneal(on_rows, on_users, None, memory))
        return min(ratios) < tuning.GOOD_GROUP

    def _from_parent(self) -> None:
        """Anneal a good P under a subgroup of its automorphisms, perhaps with more rows."""
        rng = self._rng
        parents = [*self._elite.values()][rng.integers(len(self._elite))]
        array, memory, _ = parents[rng.integers(len(parents))]
        (users, rows), stars = array.cells.shape, array.rows()
        edges = np.argwhere(array.cells.T) + np.array([0, rows])
        generators = ColouredGraph([0] * rows + [1] * users, edges.tolist()).vertex_generators()
        most = self._side * 2 ** rng.uniform(*tuning.PARENT_DOUBLINGS)
        elements = small_subgroup(generators or [range(rows + users)], most, rng)
        on_rows, spare = elements[:, :rows], self._rows - rows
        if spare and rng.random() < tuning.MORE_ROWS:
            group = CosetSpaces(table_of(elements, rng), rng)
            if (added := group.action(-(-spare // 2), spare, tuning.ROW_ORBITS)) is not None:
                on_rows = np.hstack([on_rows, added + rows])
                stars = np.pad(stars, (0, added.shape[1]))
        self._anneal(on_rows, elements[:, rows:] - rows, stars, memory)

    def _anneal(
        self, on_rows: Integers, on_users: Integers, stars: Integers | None, memory: float
    ) -> float:
        """Anneal for longer the nearer the envelope comes. Returns the ratio to its rate."""
        run, rates = Annealing(on_rows, on_users, stars, memory, self._rng), self._rate(_MEMORIES)
        for within, work in tuning.STAGES:
            before = run.ratio
            if before <= within:
                run.run(rates, work)
            if 1 <= run.ratio == before:
                break
        if run.ratio < tuning.PARENT_WITHIN:
            array = Draft.of_rows(on_users.shape[1], run.best.stars, "annealed")
            self._admit(_Parent(array, run.memory, run.ratio * float(self._rate(run.memory))))
        if run.ratio < tuning.FIND_WITHIN:
            for width in np.unique(run.widths):  # Without its narrow symbols it has other points.
                self._operate(run.triples(width), "annealed")
        return run.ratio

    def _consider(self, arrays: Iterable[Draft]) -> None:
        """Screen the sparser arrays, unless this task only spreads finds."""
        for array in arrays if self._has_trials else ():
            if array.cells.sum() / array.cells.shape[1] <= tuning.MOST_STARS_IN_A_ROW:
                super()._consider([array])

    def _operate(self, array: Triples, recipe: str) -> None:
        """Offer each conjugate of a PDA for the K users, with columns deleted or in layers."""
        users, max_rows = self._task.users, self._task.max_rows
        for order in ORDERS:
            width, rows, _ = (array.shape["KFS".index(role)] for role in order)
            if rows > max_rows or not users / 3 <= width <= 3 * users:
                continue
            turned = conjugate(array, order)
            memory, rate = map(float, turned.sizes.point)
            # At best the rate is in proportion to the number of users.
            if self._ratio(memory, rate * users / width) > 1:
                continue
            name = recipe if order == "KFS" else f"{recipe}; conjugate {order}"
            self._keep(turned, name)
            for parts in range(1, max_rows // rows + 1 if width < users else 2):
                fitted = turned if width == users else layers(turned, users, parts)
                step = "" if width == users else f"; layers {users} {parts}"
                self._offer(fitted, name + step, refitted=width != users)
                if parts * users % width == 0 or parts == tuning.MOST_PARTS:
                    break

    def _offer(self, array: Triples, recipe: str, *, refitted: bool) -> None:
        """Send a PDA for K users if it gains. One made for others may do with fewer symbols."""
        sizes = array.sizes
        if self._gain(sizes.point) > tuning.LEAST_GAIN:
            self.frontier.add([sizes.point])
            self._found(array.entry(), recipe)
        if refitted and self._ratio(*map(float, sizes.point)) < tuning.POLISH_WITHIN:
            self._consider([Draft.of_rows(sizes.users, array.entry().placement.rows, recipe)])

    def _keep(self, array: Triples, recipe: str) -> None:
        users, rows, _ = array.shape
        if self._task.users <= users <= self._columns and rows <= self._rows:
            draft = Draft(array.needed_stars.T.astype(np.uint8), recipe)
            self._admit(_Parent(draft, *map(float, array.sizes.point)))

    def _admit(self, parent: _Parent) -> None:
        """Keep the few best parents in each range of memory. The ranges widen as the rate falls."""
        if self._ratio(*parent[1:]) < tuning.PARENT_WITHIN and parent.memory < tuning.MOST_MEMORY:
            held = self._elite.setdefault(int(parent.memory**0.5 * tuning.MEMORY_RANGES), [])
            held[:] = [parent, *(old for old in held if abs(old.rate / parent.rate - 1) > 1e-3)]
            held.sort(key=lambda each: self._ratio(*each[1:]))
            del held[tuning.PARENTS :]

    def _gain(self, point: Point) -> float:
        won = self.frontier.point_gains(*np.array(point, np.float64)[:, None])
        return float(won[0]) / self.frontier.score_area

    def _rate(self, memory: Floats | float) -> Floats:
        return np.asarray(np.interp(memory, *self.frontier.corners.T))

    def _ratio(self, memory: float, rate: float) -> float:
        return float(rate / self._rate(memory))
