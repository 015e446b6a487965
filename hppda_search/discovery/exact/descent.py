"""Good arrays for a given B, quickly and with no proof: the start of an exact search.

With enough random rows some P fits. Each step then cuts a few stars or rows from the best P, and
lets `flips` repair the damage.
"""

from collections import Counter
from itertools import combinations
from math import comb

import numpy as np

from designs.groups.group import MAX_DEGREE, Group
from designs.groups.orbits import Orbits
from hppda_search.arrays.constructions import subset_masks
from hppda_search.arrays.pda import PDA
from hppda_search.arrays.placement import Placement
from hppda_search.discovery import tuning
from hppda_search.discovery.exact.model import Objective
from hppda_search.discovery.orbits.flips import flip_search
from hppda_search.discovery.task import MAX_ROWS
from hppda_search.runtime.clock import Clock


class Descent:
    """Asks the search on the cells of P for a P of a given size, then for smaller ones."""

    def __init__(self, users: int, delivery: PDA, seed: int) -> None:
        self.users, self.delivery = users, delivery
        self._rng = np.random.default_rng(seed)
        sets = comb(users, delivery.users)
        usable = users <= MAX_DEGREE and sets << delivery.users <= tuning.MOST_DESCENT_STATE
        self.most_rows = min(MAX_ROWS, tuning.MOST_DESCENT_STATE // sets) if usable else 0
        if self.most_rows:
            self._sets = np.array(list(combinations(range(users), delivery.users)))
            self._needed = np.bincount(delivery.patterns, minlength=1 << delivery.users)

    def first(self, max_rows: int | None, clock: Clock) -> Placement | None:
        """A P from random rows, with more of them after each failure."""
        prior = tuning.DENSITY_PRIOR
        density = (self.delivery.stars + prior) / (len(self.delivery.cells) + 2 * prior)
        most = min(self.most_rows, max_rows or self.most_rows)
        rows = len(self.delivery.cells)
        for _ in range(tuning.FIRST_ATTEMPTS if rows <= most else 0):
            stars = round(rows * density * self._rng.uniform(*tuning.FIRST_STARS_RANGE))
            start = (self._rng.random((rows, self.users)) < density) @ (1 << np.arange(self.users))
            if not clock.left():
                break
            if found := self._attempt(start.tolist(), stars, tuning.FIRST_EFFORT):
                return found
            rows = min(most, int(rows * tuning.ROWS_GROWTH) + 1)
        return None

    def smaller(
        self, best: Placement, minimize: Objective, max_rows: int | None, effort: int
    ) -> Placement | None:
        """A P with less of the objective, or None if one attempt finds none."""
        rows, stars = list(best.rows), best.stars
        if minimize == "stars":
            stars -= 1 + int(self._rng.integers(1 + stars // tuning.LONGEST_STEP_DIVISOR))
            room = min(self.most_rows, max_rows or self.most_rows) - len(rows)
            rows += [0] * int(self._rng.integers(1 + max(0, min(room, len(rows) // 2))))
        else:
            kept = (
                len(rows)
                - 1
                - int(self._rng.integers(1 + len(rows) // tuning.LONGEST_STEP_DIVISOR))
            )
            stars = round(stars * kept / len(rows) + self._rng.normal(0, 1))
            rows = self._rng.permutation(rows)[:kept].tolist()
        return self._attempt(rows, stars, effort)

    def with_fewer_rows(self, best: Placement, clock: Clock) -> Placement:
        """`best` with rows taken away while Z stays the same."""
        while clock.left():
            lightest_dropped = sorted(best.rows, key=int.bit_count)[1:]
            if not (found := self._attempt(lightest_dropped, best.stars, tuning.TRIMMING_EFFORT)):
                break
            best = found
        return best

    def _attempt(self, rows: list[int], stars: int, effort: int) -> Placement | None:
        if not len(self.delivery.cells) <= len(rows) <= self.most_rows:
            return None
        orbits = Orbits(np.array(rows), np.arange(len(rows) + 1))
        found, lacking = flip_search(
            Group.trivial(self.users),
            orbits,
            self._sets,
            self._needed,
            (stars, stars),
            effort * tuning.FLIP_OPERATIONS,
            self._rng,
        )
        return None if lacking else Placement(self.users, tuple(sorted(found.tolist())))


def complete_stack(users: int, delivery: PDA, max_rows: int) -> Placement | None:
    """A P that always fits: copies of every row with as many stars as some row of B."""
    copies: dict[int, int] = {}
    for pattern, count in Counter(delivery.patterns).items():
        copies[pattern.bit_count()] = max(count, copies.get(pattern.bit_count(), 0))
    if sum(count * comb(users, size) for size, count in copies.items()) > max_rows:
        return None
    rows = (row for size, count in copies.items() for row in subset_masks(users, size) * count)
    return Placement(users, tuple(rows))
