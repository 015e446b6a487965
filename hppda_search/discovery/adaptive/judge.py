"""What a prospect would be worth: the score that it would win, less the price of its proof.

Floats only steer here. The points that are kept are exact, and so is the driver's own test.
"""

from collections.abc import Iterable

import numpy as np

from hppda_search.discovery.adaptive import tuning
from hppda_search.discovery.adaptive.prospect import Floats, Prospect, most_orbits
from hppda_search.scoring.crr import limit_corners
from hppda_search.scoring.envelope import Point, area
from hppda_search.scoring.score import above_floor


class Judge:
    """The envelope to push down.

    A find must win `least_gain` of score, and `price` more for each cell that its proof stores.
    """

    def __init__(
        self,
        users: int,
        active: int,
        points: Iterable[Point],
        price: float,
        least_gain: float = tuning.LEAST_GAIN,
    ) -> None:
        self._active, self._price, self._least_gain = active, price, least_gain
        self._limit = area(limit_corners(users, active))
        self._scale = float(area(above_floor(active)) - self._limit) or 1.0
        self.points: list[Point] = []
        self.learn(points)

    def learn(self, points: Iterable[Point]) -> None:
        """Take in more points."""
        self.points = above_floor(self._active, [*self.points, *points])
        self._corners = np.array(self.points, dtype=np.float64)
        self.at_limit = area(self.points) == self._limit

    def profits(self, prospect: Prospect) -> Floats:
        """For each L, the gain less the price."""
        return self._gains(*prospect.points()) - self._prices(prospect)

    def distance(self, prospect: Prospect, *, priced: bool) -> tuple[float, float]:
        """The least ratio of its rate to the envelope's, and the M/N there.

        Unlike the gain, this also ranks prospects that win nothing.
        """
        memory, rate = prospect.points()
        ratios = rate / np.interp(memory, *self._corners.T)
        if priced:
            ratios += tuning.RATIO_PER_PRICE * self._prices(prospect)
        return float(ratios.min()), float(memory[ratios.argmin()])

    def most_symbols(self, prospect: Prospect, received: int) -> int:
        """The greatest S that would still pay with L = `received`."""
        pieces = prospect.stars + received
        rates = np.arange(1, self._active * received + 1) / pieces
        gains = self._gains(np.full(len(rates), prospect.stars / pieces), rates)
        return int(np.count_nonzero(gains > self._prices(prospect)[received - 1]))

    def _gains(self, memory: Floats, rate: Floats) -> Floats:
        """The triangles between each point and the segments of the envelope above it."""
        across, up = self._corners[:, :1] - memory, self._corners[:, 1:] - rate
        triangles = np.maximum(0, across[1:] * up[:-1] - across[:-1] * up[1:])
        return np.asarray(triangles.sum(axis=0) / (2 * self._scale))

    def _prices(self, prospect: Prospect) -> Floats:
        if prospect.orbit_count > most_orbits(self._active, len(prospect.received)):
            return np.ones(len(prospect.received))
        cells = prospect.orbit_count * self._active * prospect.received
        return np.asarray(self._least_gain + self._price * cells)
