"""Choosing what to look for: a Z and an a that would raise the score and may be within reach.

The score is too flat for a local search to climb, as it moves only when a least count does. So a
search is given fixed counts to meet. Many targets are sampled, those that win nothing are dropped,
and of the rest the easiest that the ceiling does not rule out are preferred.
"""

from functools import cache
from math import comb
from typing import NamedTuple

import numpy as np

from hppda_search.discovery import tuning
from hppda_search.discovery.frontier import NO_GAIN, Frontier
from hppda_search.discovery.kernel_tools import Floats, Integers


class Target(NamedTuple):
    """A P with at most `stars` stars a column that fits B(`levels`). `weight` is a likely row's.

    One that is not `possible` is ruled out by the ceiling, and only its weight is of use.
    """

    stars: int
    levels: Integers
    weight: float
    possible: bool = True


class Targets:
    """Targets that improve a frontier, ranked by how hard they look.

    Rows of weight w give each pattern a known mean count. The closer a target comes to those
    means, the rarer the arrays that meet it.
    """

    def __init__(
        self, frontier: Frontier, max_rows: int, rows: Floats, stars: Integers, levels: Integers
    ) -> None:
        weights, means = _mean_counts(frontier, rows, stars)
        excess = (levels - 0.5 - means) / np.sqrt(
            tuning.VARIANCE_PER_MEAN * means + tuning.LEAST_VARIANCE
        )
        patterns = np.array([comb(frontier.active, size) for size in range(frontier.active)])
        hardness = (np.logaddexp(0, tuning.HARDNESS_SLOPE * excess) * (levels > 0)) @ patterns
        gains = frontier.gains(stars, levels)
        kept = np.flatnonzero(gains > NO_GAIN)
        kept = kept[np.argsort(hardness[kept], kind="stable")]
        self._stars, self._levels = stars[kept], levels[kept]
        self._weights, self._gains = weights[kept], gains[kept]
        self._room, self._users, self._max_rows = float(frontier.room), frontier.users, max_rows

    @classmethod
    def broad(cls, frontier: Frontier, max_rows: int, rng: np.random.Generator) -> "Targets":
        """A sample over all memories."""
        size, users = tuning.BROAD_SAMPLES, frontier.users
        full = rng.random(size) < tuning.FULL_BUDGET_SHARE
        rows = max_rows * np.where(full, 1, rng.uniform(tuning.LEAST_BUDGET_USED, 1, size))
        weights = rng.uniform(1, users - tuning.WEIGHT_GAP, size)
        stars = np.maximum(1, rows * weights // users).astype(np.int64)
        _, means = _mean_counts(frontier, rows, stars)
        margin = rng.uniform(*tuning.MARGIN_RANGE, (size, 1))
        margin = margin + rng.normal(0, tuning.MARGIN_NOISE, means.shape)
        most = means * tuning.MEAN_FACTOR + tuning.MEAN_SLACK
        levels = np.clip(means - margin * np.sqrt(means), 0, most).astype(np.int64)
        return cls(frontier, max_rows, rows, stars, _from_a_random_level(levels, rng))

    @classmethod
    def nearby(
        cls,
        frontier: Frontier,
        max_rows: int,
        stars: int,
        levels: Integers,
        rng: np.random.Generator,
    ) -> "Targets":
        """Small steps from an array in hand."""
        size = tuning.NEARBY_SAMPLES
        steps = rng.choice(tuning.LEVEL_STEPS, (size, frontier.active))
        moved = _from_a_random_level(np.maximum(0, levels + steps), rng)
        longest = tuning.STAR_STEP + stars // tuning.STARS_PER_EXTRA_STEP
        new_stars = np.maximum(1, stars + rng.integers(-tuning.STAR_STEP, longest + 1, size))
        distinct = np.unique(np.column_stack([new_stars, moved]), axis=0)
        rows = np.full(len(distinct), max_rows)
        return cls(frontier, max_rows, rows, distinct[:, 0].copy(), distinct[:, 1:])

    def easy(self, rng: np.random.Generator) -> Target | None:
        """One of the easiest targets."""
        return self._among(np.arange(len(self._gains)), rng)

    def draw(self, rng: np.random.Generator, weight: float | None = None) -> Target | None:
        """One of the easiest targets near a row weight that win a random share of the room."""
        if not len(self._gains):
            return None
        if weight is None:
            weight = self._weights[rng.integers(len(self._weights))]
        distance = np.abs(self._weights - weight)
        near = distance <= distance.min() + rng.uniform(*tuning.WEIGHT_WINDOW) * self._users
        share = 10 ** rng.uniform(*tuning.WANTED_ROOM_EXPONENTS)
        wanted = min(self._room * share, self._gains[near].max() / 2)
        return self._among(np.flatnonzero(near & (self._gains >= wanted)), rng)

    def _among(self, indices: Integers, rng: np.random.Generator) -> Target | None:
        if not len(indices):
            return None
        first = min(len(indices), rng.geometric(tuning.EASIEST_TARGET_CHANCE)) - 1
        targets = [
            Target(int(self._stars[index]), self._levels[index], float(self._weights[index]))
            for index in np.roll(indices, -first)[: tuning.TARGETS_PUT_TO_THE_CEILING]
        ]
        return next(filter(self._is_possible, targets), targets[0]._replace(possible=False))

    def _is_possible(self, target: Target) -> bool:
        from hppda_search.scoring.ceiling.targets import ruled_out  # A sweep needs no LP solver.

        return not ruled_out(self._users, target.levels.tolist(), target.stars, self._max_rows)


def _from_a_random_level(levels: Integers, rng: np.random.Generator) -> Integers:
    count, active = levels.shape
    return np.where(np.arange(active) < rng.integers(1, active, (count, 1)), 0, levels)


def _mean_counts(frontier: Frontier, rows: Floats, stars: Integers) -> tuple[Floats, Floats]:
    """The mean weight of the rows, and how many of them show one given pattern of each size."""
    users = frontier.users
    weights = np.clip(stars * users / rows, 1, users - 1)
    shares = [
        np.interp(weights, np.arange(users + 1), _shares_by_weight(users, frontier.active, size))
        for size in range(frontier.active)
    ]
    return weights, rows[:, None] * np.stack(shares, axis=1)


@cache
def _shares_by_weight(users: int, active: int, size: int) -> list[float]:
    heavy_enough = range(size, users + 1)
    return [0.0] * size + [comb(users - active, w - size) / comb(users, w) for w in heavy_enough]
