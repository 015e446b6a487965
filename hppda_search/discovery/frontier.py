"""The envelope that a search has to push down.

Floats only steer the search. Whatever is stored or reported is worked out again in fractions.

A new point wins the triangles between itself and the segments of the envelope that lie above it.
That area is cheap enough to work out inside a kernel, for every union or target.
"""

from collections.abc import Iterable

import numpy as np

from designs.support.jit import kernel
from hppda_search.arrays.levels import per_copy
from hppda_search.discovery.kernel_tools import Floats, Integers
from hppda_search.scoring.crr import limit_corners
from hppda_search.scoring.envelope import Point, area, envelope
from hppda_search.scoring.score import above_floor

NO_GAIN = 1e-10
"""Gains up to this are rounding error."""


class Frontier:
    """The envelope of the `crr` points found so far. `room` is its area above the limit."""

    def __init__(self, users: int, active: int, points: Iterable[Point] = ()) -> None:
        self.users, self.active = users, active
        self.points: list[Point] = []
        self._limit_area = area(limit_corners(users, active))
        # The area between the floor and the limit, which is worth a score of 1.
        self.score_area = float(area(above_floor(active)) - self._limit_area) or 1.0
        sizes = per_copy(active)
        self.worth = np.array([*zip(sizes.received, sizes.symbols, strict=True)], dtype=np.float64)
        self.add(points)

    def add(self, points: Iterable[Point]) -> None:
        """Take in more points."""
        self.points = envelope([*self.points, *points], self.active)
        self.corners = np.array(self.points, dtype=np.float64)
        self.room = area(self.points) - self._limit_area

    def point_gains(self, memory: Floats, rate: Floats) -> Floats:
        """The area that each of some points would win."""
        across, up = self.corners[:, :1] - memory, self.corners[:, 1:] - rate
        return np.asarray(np.maximum(0, across[1:] * up[:-1] - across[:-1] * up[1:]).sum(0) / 2)

    def gains(self, stars: Integers, levels: Integers) -> Floats:
        """For each Z and row a of `levels`, the area that the best point of B(a) would win."""
        won = np.empty(len(stars))
        _gains(self.corners, self.worth, stars, np.ascontiguousarray(levels), won)
        return won

    def gain(self, stars: int, levels: Iterable[int]) -> float:
        """`gains` for one array."""
        return float(self.gains(np.array([stars]), np.array([list(levels)], dtype=np.int64))[0])

    def least_useful(self, stars: int, at_most: Integers) -> Integers:
        """For each level, the count below which no a within `at_most` wins anything."""
        sizes = np.repeat(np.arange(self.active), at_most)
        lowered = np.tile(at_most, (len(sizes), 1))
        lowered[np.arange(len(sizes)), sizes] = [n for most in at_most for n in range(most)]
        wins = self.gains(np.full(len(sizes), stars), lowered) > NO_GAIN
        least = at_most.copy()
        np.minimum.at(least, sizes[wins], lowered[wins, sizes[wins]])
        return least


@kernel
def area_won(corners: Floats, worth: Floats, stars: int, levels: Integers) -> float:
    """The greatest area that one point of B(`levels`) cuts from under the envelope."""
    best = received = symbols = 0.0
    for size in range(len(levels) - 1, 0, -1):
        if levels[size] > 0:
            received += levels[size] * worth[size, 0]
            symbols += levels[size] * worth[size, 1]
            memory, rate = stars / (stars + received), symbols / (stars + received)
            triangles = 0.0
            for right in range(1, len(corners)):
                m0, r0 = corners[right - 1, 0] - memory, corners[right - 1, 1] - rate
                m1, r1 = corners[right, 0] - memory, corners[right, 1] - rate
                triangles += max(0.0, m1 * r0 - m0 * r1)
            best = max(best, triangles / 2)
    return best


@kernel
def _gains(corners: Floats, worth: Floats, stars: Integers, levels: Integers, won: Floats) -> None:
    for index in range(len(stars)):
        won[index] = area_won(corners, worth, stars[index], levels[index])
