"""Branch and bound over the level vectors a.

A box of level vectors needs at least the Z of its least vector, and gives at most the points of
its greatest. Boxes that reach below the envelope of the points that no rule refutes are split,
the deepest first, until none does.
"""

import heapq
from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import count, pairwise
from math import lcm
from operator import mul
from typing import NamedTuple

from hppda_search.arrays.levels import Levels, per_copy, total
from hppda_search.runtime.clock import Clock, OutOfTimeError
from hppda_search.scoring.ceiling.prover.averaging import NULLS
from hppda_search.scoring.ceiling.prover.refuter import Proof, Refuter, Wanted, plain_rows, windows
from hppda_search.scoring.envelope import Point
from hppda_search.scoring.score import above_floor


class Side(NamedTuple):
    """A segment of an envelope. B(a) lies (gains·a - cost·Z) / (scale·(Z+L)) below its line."""

    gains: list[int]
    cost: int
    scale: int
    first_gain: int


def sides_of(corners: Sequence[Point], active: int) -> list[Side]:
    """The segments between `corners`."""
    sizes, sides = per_copy(active), []
    for (m0, r0), (m1, r1) in pairwise(corners):
        slope = (r0 - r1) / (m1 - m0)
        height = r0 + slope * m0
        scale = lcm(slope.denominator, height.denominator)
        top = int(height * scale)
        gains = [top * r - scale * s for r, s in zip(sizes.received, sizes.symbols, strict=True)]
        first = next((level for level, gain in enumerate(gains) if gain > 0), active)
        sides.append(Side(gains, int(slope * scale) - top, scale, first))
    return sides


@dataclass(slots=True)
class Box:
    """The level vectors from `low` to `high`. They need Z ≥ `stars`, and more by `steps`."""

    low: Levels
    high: Levels
    stars: int
    steps: list[tuple[int, Proof]] = field(default_factory=list)
    split: "tuple[int, int, Box, Box] | None" = None
    bounded: bool = False

    @property
    def least_stars(self) -> int:
        """The best bound on Z."""
        return self.steps[-1][0] if self.steps else self.stars

    def gain(self, side: Side) -> int:
        """The most that a vector of the box gains against a side."""
        first = side.first_gain
        return sum(map(mul, side.gains, self.low[:first] + self.high[first:]))


class Branching:
    """The tree of boxes for one K, K' and row budget."""

    def __init__(self, refuter: Refuter, users: int, active: int, rows: int) -> None:
        self._refuter, self._users, self._active, self._rows = refuter, users, active, rows
        self._corners = above_floor(active)
        self._sides = sides_of(self._corners, active)
        self.root = self._box((0,) * active, (rows,) * active, 0)
        self._order = count()
        self._open = [(0.0, next(self._order), self.root)]

    def run(self, clock: Clock) -> bool:
        """Split boxes until the time is up; True if none was left by then."""
        while self._open and clock.left() > 0:
            box = heapq.heappop(self._open)[2]
            try:
                if not box.bounded:
                    with clock.enforced():  # One box can take minutes when K' is large.
                        self._bound(box)
            except OutOfTimeError:  # The steps that the box has so far hold.
                heapq.heappush(self._open, (0.0, next(self._order), box))
                break
            depth, side = self._deepest(box)
            if depth > 0:
                self._split(box, side)
        return not self._open

    def corners(self) -> list[Point]:
        """The envelope that the tree proves as it stands."""
        points = [
            self._point(box.low[:first] + box.high[first:], box.least_stars)
            for _, _, box in self._open
            for first in range(self._active)
            if any(box.low[:first] + box.high[first:])
        ]
        return above_floor(self._active, [*self._corners, *points])

    def _box(self, low: Levels, high: Levels, stars: int) -> Box:
        sizes = per_copy(self._active).rows
        free = self._rows - total(low, sizes)
        fitting = (least + free // size for least, size in zip(low, sizes, strict=True))
        return Box(low, tuple(map(min, high, fitting)), stars)

    def _point(self, levels: Levels, stars: int) -> Point:
        sizes = per_copy(self._active)
        pieces = stars + total(levels, sizes.received)
        return Fraction(stars, pieces), Fraction(total(levels, sizes.symbols), pieces)

    def _deepest(self, box: Box) -> tuple[float, Side]:
        stars = box.least_stars
        if stars > self._rows:
            return 0, self._sides[0]
        return max(
            ((box.gain(side) - side.cost * stars) / side.scale, side) for side in self._sides
        )

    def _enough_stars(self, box: Box) -> int:
        """The least Z that lifts the whole box onto the envelope."""
        enough = 0
        for side in self._sides:
            if (gain := box.gain(side)) > 0:
                enough = max(enough, -(-gain // side.cost) if side.cost else self._rows + 1)
        return min(enough, self._rows + 1)

    def _bound(self, box: Box) -> None:
        """Raise the box's bound on Z, trying the cheapest rules first.

        If no rule refutes the box's least vector, its point joins the envelope.
        """
        refuter, users, rows, counts = self._refuter, self._users, self._rows, (*box.low, 0)
        enough = self._enough_stars(box)
        if box.stars >= enough or not any(counts):
            return
        averages = refuter.averages(users, self._active)
        floors = [plain_rows(counts[part]) for _, part in windows(self._active)]
        for with_lemmas in (False, True):
            if with_lemmas:
                floors = refuter.floors(users, counts)
            asked, cut = averages.known_rows([max(floors[NULLS], rows - enough + 1), *floors[1:]])
            if asked > rows:
                box.steps.append((enough, cut))
                return
        if step := averages.stars(floors, rows, above=box.stars):
            box.steps.append(step)
        if box.least_stars < enough and refuter.fewest_rows(users, counts) > rows:
            box.steps = [(rows + 1, "lemma")]
        alone = Box(box.low, box.low, 0)
        while (stars := box.least_stars) < self._enough_stars(alone):
            proof = refuter.refute(Wanted(users, counts, rows, stars, stars))
            if proof is None:
                self._corners = above_floor(
                    self._active, [*self._corners, self._point(box.low, stars)]
                )
                self._sides = sides_of(self._corners, self._active)
            elif stars + floors[NULLS] > rows:
                box.steps.append((rows + 1, "sums"))
            else:
                box.steps.append((stars + 1, proof))

    def _split(self, box: Box, side: Side) -> None:
        low, high = box.low, box.high
        level = max(range(self._active), key=lambda s: side.gains[s] * (high[s] - low[s]))
        value = (low[level] + high[level]) // 2
        up_to = self._box(low, (*high[:level], value, *high[level + 1 :]), box.least_stars)
        up_to.bounded = True
        beyond = self._box((*low[:level], value + 1, *low[level + 1 :]), high, box.least_stars)
        box.split = level, value, up_to, beyond
        for part in (up_to, beyond):
            if (depth := self._deepest(part)[0]) > 0:
                heapq.heappush(self._open, (-depth, next(self._order), part))
