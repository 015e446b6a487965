"""A stream of trials for adaptive HpPDAs in one cell and row budget. It needs no catalog.

Each trial draws some arrays and screens them on three sets τ. Those that might gain join the
pipeline. The nearest to the envelope in each range of memory, gain or no gain, become the parents
of mutants. After a round of trials, the best that waits is proved.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, islice, takewhile

import numpy as np

from designs.groups.group import MAX_DEGREE, Group
from hppda_search.arrays.adaptive import AdaptiveHpPDA
from hppda_search.arrays.families.recipes import from_recipe
from hppda_search.catalog.store.record import Record
from hppda_search.discovery.adaptive import tuning
from hppda_search.discovery.adaptive.local_search import LocalSearch
from hppda_search.discovery.adaptive.pipeline import Pipeline
from hppda_search.discovery.adaptive.prospect import Draft, Prospect, Terms
from hppda_search.discovery.adaptive.supply import Supply
from hppda_search.discovery.frontier import Frontier
from hppda_search.discovery.known import design_stocks, family_stocks
from hppda_search.discovery.task import Task, stamped
from hppda_search.scoring.score import above_floor

OnFind = Callable[[Record[AdaptiveHpPDA]], None]


class AdaptiveExplorer:
    """What one worker has learnt about a slot."""

    def __init__(self, task: Task, on_find: OnFind) -> None:
        users, active, max_rows = task.users, task.active, task.max_rows
        self._task, self.on_find = task, on_find
        self._rng = np.random.default_rng([task.seed, task.stream, users, active, max_rows])
        group = None if task.group is None else Group.from_cycles(task.group, users)
        self._supply = Supply(users, active, max_rows, self._rng, group)
        self._engine = LocalSearch(active, max_rows, int(self._rng.integers(2**62)))
        self.frontier = Frontier(users, active, above_floor(active))
        # A user who prescribes a group has accepted the size of its proofs, so they cost nothing.
        self._terms = Terms(price_per_cell=0) if group else Terms()
        self._pipeline = Pipeline(self.frontier, [self._engine], self._rng)
        self._known: dict[str, Draft] = {}
        self._has_designs = False
        self._hopeless: set[int] = set()  # The fingerprints of arrays that were far off.
        self._orders: dict[int, set[int]] = {}  # For other fingerprints, the group orders seen.
        self._parents: dict[int, Prospect] = {}

    def take_up(self, task: Task, go_on: Callable[[], bool], *, designs: bool) -> None:
        """Learn a task's points, and screen its sources that are new here."""
        self.frontier.add(task.points)
        sources = (s for s in task.sources if s.placement.users <= MAX_DEGREE)
        arrays: Iterable[Draft] = (
            Draft.of_rows(source.placement.users, source.placement.rows, source.name)
            for source in sources
            if source.name not in self._known
        )
        if designs and not self._has_designs and task.group is None and "design" in task.methods:
            arrays, self._has_designs = chain(arrays, library(task.users, task.max_rows)), True
        for array in takewhile(lambda _: go_on(), arrays):
            if self._known.setdefault(array.recipe, array) is array:
                self._consider(self._supply.variants(array))

    def trial(self) -> None:
        """Draw from one source, and screen what it gives."""
        self._consider(self._supply.draw([*self._known.values()], [*self._parents.values()]))

    def prove(self, proofs: float, go_on: Callable[[], bool]) -> None:
        """Try up to so many proofs, and now and then look at one parent again, thoroughly."""
        finds = self._pipeline.finds(proofs, go_on)
        if self._parents and self._rng.random() < tuning.SECOND_LOOKS:
            finds = chain(finds, self._second_look(go_on))
        for entry, prospect in finds:
            self._found(entry, prospect.array.recipe)

    def _found(self, entry: AdaptiveHpPDA, recipe: str) -> None:
        origin = {"method": "adaptive", "recipe": recipe, "seed": self._task.seed}
        self.on_find(Record(entry, stamped(origin)))

    def _second_look(self, go_on: Callable[[], bool]) -> Iterator[tuple[AdaptiveHpPDA, Prospect]]:
        """Structured arrays can have short deliveries that only a long search finds."""
        parent = [*self._parents.values()][self._rng.integers(len(self._parents))]
        terms = self._terms._replace(nearby=tuning.NEARBY_L_OF_ONE_ARRAY)
        prospect = Prospect(parent.array, parent.active, terms)
        prospect.screen(parent.hardest(len(parent.received)), self._engine)
        pipeline = Pipeline(self.frontier, [self._engine], self._rng, thorough=True)
        pipeline.add(prospect)
        yield from pipeline.finds(tuning.PROOFS_PER_ROUND, go_on)

    def _consider(self, arrays: Iterable[Draft]) -> None:
        for array in arrays:
            if (key := array.fingerprint()) in self._hopeless:
                continue
            prospect = Prospect(array, self._task.active, self._terms)
            # Designs with equal parameters share a fingerprint, yet may serve very differently.
            if key in self._orders and prospect.order in self._orders[key]:
                continue
            ratio = self._first_look(prospect)
            if ratio > tuning.NEAR_MISS and key not in self._orders:
                self._hopeless.add(key)
                continue
            self._orders.setdefault(key, set()).add(prospect.order)
            if ratio <= tuning.NEAR_ENVELOPE:
                prospect.orbit_count = math.comb(prospect.users, prospect.active) / prospect.order
                self._pipeline.add(prospect)
                self._remember(prospect)

    def _first_look(self, prospect: Prospect) -> float:
        """The least ratio of its rate to the envelope's, on a few sets or until that is high."""
        ratio = math.inf
        for tau in islice(prospect.likely_hard_sets(self._rng), tuning.FIRST_SETS):
            # Without a list of full sets an estimate is slow, and such dense arrays win little.
            if not prospect.screen(tau, self._engine, only_quickly=True):
                return math.inf
            ratio, _ = prospect.distance(self.frontier, priced=False)
            if ratio > tuning.NEAR_ENVELOPE:
                break
        return ratio

    def _remember(self, prospect: Prospect) -> None:
        ratio, memory = prospect.distance(self.frontier, priced=True)
        held = self._parents.get(place := int(memory * tuning.MEMORY_RANGES))
        to_beat = held.distance(self.frontier, priced=True)[0] if held else tuning.NEAR_MISS
        if ratio < to_beat + tuning.PARENT_DRIFT:
            self._parents[place] = prospect


def library(users: int, max_rows: int) -> Iterator[Draft]:
    """Partition PDAs, designs and the other families, on up to a few more than K columns."""
    for q in range(2, min(users, MAX_DEGREE // 2) + 1):
        for m in range(2, min(2 * users, MAX_DEGREE) // q + 1):
            if q ** (m - 1) <= max_rows:
                recipe = f"orthogonal q={q} m={m} parity=1"
                yield Draft(from_recipe(recipe).needed_stars.T.astype(np.uint8), recipe)
    designs = chain(*design_stocks(users, max_rows))
    for stocks, spare in (designs, tuning.SPARE_COLUMNS), (family_stocks(users, max_rows), 1):
        for stock in stocks:
            if users <= stock.columns <= min(users + spare, MAX_DEGREE):
                name = stock.provenance["construction"]
                yield Draft(np.ascontiguousarray(stock.matrix.T, dtype=np.uint8), name)
