"""One trial of the orbit search: from a group, through its orbits, to proposed rows.

The methods share one target and one table, and run from the cheapest to the dearest. Each dearer
step is taken only if the one before came close, so a hopeless group costs a few milliseconds.
"""

from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import dataclass

import numpy as np

from designs.groups.orbits import Orbits, orbits_of, symmetric_subsets
from hppda_search.discovery import tuning
from hppda_search.discovery.columns import Candidate
from hppda_search.discovery.frontier import Frontier
from hppda_search.discovery.kernel_tools import Integers
from hppda_search.discovery.orbits.exchange import Attempt, exchange
from hppda_search.discovery.orbits.flips import flip_search
from hppda_search.discovery.orbits.symmetry import Symmetric
from hppda_search.discovery.orbits.table import (
    OrbitTable,
    counts_of_rows,
    least_levels,
    pattern_sizes,
    set_representatives,
)
from hppda_search.discovery.orbits.unions import best_union
from hppda_search.discovery.targets import Target, Targets


@dataclass(frozen=True)
class OrbitTrial:
    """A group with the rows to start from, and what the search has to beat."""

    start: Symmetric
    frontier: Frontier
    max_rows: int
    rng: np.random.Generator

    def candidates(self, targets: Targets, methods: Collection[str]) -> Iterator[Candidate]:
        """What each of `methods` proposes. The caller stops at the first success."""
        sets = set_representatives(self.start.group, self.frontier.active, self.rng)
        if len(sets) << self.frontier.active > tuning.MOST_CONSTRAINTS:
            return
        nearby = self._nearby_target(sets)
        target = nearby or targets.draw(self.rng, self._start_weight())
        if target is None or not len(orbits := self._orbit_pool(target)):
            return
        table = OrbitTable(self.start.group, orbits, sets)
        few_fit = tuning.UNIONS_ORBITS_PER_BUDGET * np.median(table.sizes) >= self.max_rows
        if "unions" in methods and few_fit:
            union = best_union(table, self.frontier, self.max_rows, self.rng)
            if union is not None:
                yield self._candidate("unions", orbits.select(union).members)
        if not target.possible or ("exchange" not in methods and "flips" not in methods):
            return
        copies = Counter(self.start.rows.tolist())
        own = np.repeat(np.arange(len(orbits)), [copies[base] for base in orbits.bases.tolist()])
        attempt = self._exchange(table, target, own)
        if "exchange" in methods and len(attempt.choice) and attempt.lacking < tuning.PROPOSED_LACK:
            yield self._candidate("exchange", orbits.select(attempt.choice).members)
        choice = own if nearby and table.sizes[own].sum() <= self.max_rows else attempt.choice
        if (
            "flips" in methods
            and len(choice) > 1
            and (nearby or attempt.lacking < tuning.FLIPS_LACK)
        ):
            rows = self._flipped(table, choice, target)
            if rows is not None:
                yield self._candidate("flips", rows)

    def _candidate(self, method: str, rows: Integers) -> Candidate:
        return Symmetric(self.start.group, rows).candidate(method)

    def _start_weight(self) -> float | None:
        group, rows = self.start
        if not len(rows):
            return None
        return float(np.bitwise_count(rows).mean()) * self.frontier.users / group.degree

    def _nearby_target(self, sets: Integers) -> Target | None:
        group, rows = self.start
        near_budget = 0 < len(rows) <= tuning.NEARBY_ROWS_FACTOR * self.max_rows
        if not near_budget or self.rng.random() < tuning.BROAD_TARGET_SHARE:
            return None
        stars = int(np.median((rows[:, None] >> np.arange(group.degree) & 1).sum(axis=0)))
        # A column that was just added is empty, so judge the rows on the columns in use.
        in_use = (np.bitwise_or.reduce(rows) >> sets & 1).all(axis=1)
        if not in_use.any():
            return None
        levels = least_levels(counts_of_rows(rows, sets[in_use][: tuning.NEARBY_SETS]))
        return Targets.nearby(self.frontier, self.max_rows, stars, levels, self.rng).easy(self.rng)

    def _orbit_pool(self, target: Target) -> Orbits:
        """The start's orbits and their neighbours, then short and random ones near a weight."""
        (group, rows), rng, degree = self.start, self.rng, self.start.group.degree
        weight = target.weight * degree / self.frontier.users
        points, full = 1 << np.arange(degree), (1 << degree) - 1
        weights = np.round(rng.normal(weight, tuning.RANDOM_ROW_SPREAD, (tuning.RANDOM_ROWS, 1)))
        random = (rng.random((len(weights), degree)).argsort(axis=1) < weights) @ points
        sampled = np.concatenate(
            [symmetric_subsets(group, rng, tuning.SUBGROUPS_FOR_SHORT_ORBITS), random]
        )
        noise = rng.exponential(degree * tuning.WEIGHT_NOISE, len(sampled))
        parts = [rows, points, points ^ full]
        if len(rows):
            size = tuning.NEIGHBOUR_ROWS
            first, second = rng.choice(points, (2, size))
            parts.append(rng.choice(rows, size) ^ first ^ second * rng.integers(2, size=size))
        parts.append(sampled[np.argsort(np.abs(np.bitwise_count(sampled) - weight) + noise)])
        subsets = np.concatenate(parts)
        subsets = subsets[(subsets != 0) & (subsets != full)]
        return orbits_of(group, subsets, self.max_rows, tuning.POOL_ORBITS, tuning.POOL_VISITS)

    def _exchange(self, table: OrbitTable, target: Target, start: Integers) -> Attempt:
        work = tuning.EXCHANGE_OPERATIONS
        attempt = exchange(table, target, self.max_rows, start, work, self.rng)
        if not 0 < attempt.lacking < tuning.LONGER_EXCHANGE_LACK:
            return attempt
        work *= tuning.LONGER_EXCHANGE_FACTOR
        longer = exchange(table, target, self.max_rows, attempt.choice, work, self.rng)
        return min(attempt, longer, key=lambda attempt: attempt.lacking)

    def _flipped(self, table: OrbitTable, choice: Integers, target: Target) -> Integers | None:
        """Rows that meet the target, from ever longer searches while they come ever closer."""
        # More rows give the search more freedom; it empties those that it does not need.
        spare = self.max_rows - int(table.sizes[choice].sum())
        while len(fitting := np.flatnonzero(table.sizes <= spare)):
            longest = fitting[table.sizes[fitting].argmax()]
            choice = np.append(choice, [longest] * (spare // table.sizes[longest]))
            spare %= int(table.sizes[longest])
        chosen = table.orbits.select(choice)
        if len(table.sets) * len(chosen.members) > tuning.FLIP_OPERATIONS // 2:
            return None
        needed = np.append(target.levels, 0)[pattern_sizes(table.active)]
        stars = (target.stars - spare, target.stars)
        for work, close in tuning.FLIP_LADDER:
            rows, lacking = flip_search(
                table.group,
                chosen,
                table.sets,
                needed,
                stars,
                work * tuning.FLIP_OPERATIONS,
                self.rng,
            )
            if lacking > close or not lacking:
                break
        return None if lacking else rows
