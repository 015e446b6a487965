"""The default engine for one τ: exchange whole symbols, then move single cells."""

import numpy as np
from numpy.typing import NDArray

from hppda_search.discovery.adaptive import tuning
from hppda_search.discovery.adaptive.cell_search import empty_colouring, first_fit, move_cells
from hppda_search.discovery.adaptive.full_sets import empty_sets, list_full_sets
from hppda_search.discovery.adaptive.matchings import empty_matchings
from hppda_search.discovery.adaptive.set_search import Exchange, exchange_sets, take_largest
from hppda_search.discovery.kernel_tools import Integers

Cells = NDArray[np.uint8]
"""P, or some of its columns, with a row for each user and 1 for a star."""


class LocalSearch:
    """Deliveries for K' = `active` columns of any array with up to `rows` rows.

    It owns the working memory, so each thread needs its own. Rows count from 0 here, and a
    delivery is a matrix with a row for each symbol and -1 for a user that it leaves out.
    """

    def __init__(self, active: int, rows: int, seed: int = 0) -> None:
        self.active = active
        self.has_sets = False
        """Whether the full sets of τ are few enough to list. If not, only cells are moved."""
        self._words = 1 << (-(-rows // 64) - 1).bit_length()
        self._chance = np.array([seed % 2**63], dtype=np.int64)
        self._best = np.empty((active * rows + 2, active), dtype=np.int64)
        self._cells: Cells = np.zeros((active, 0), dtype=np.uint8)
        if self._words <= tuning.MAX_WORDS:
            self._sets = empty_sets(self._words, active, min(1 << active, tuning.MAX_FULL_SETS) + 1)
            self._state = empty_matchings(self._words, active, rows, len(self._best))

    def reseed(self, seed: int) -> None:
        """Start the random choices anew."""
        self._chance[0] = seed % 2**63

    def look_at(self, cells: Cells) -> None:
        """Turn to the columns of P on one τ. Each must have an empty cell."""
        self._cells = cells
        if self._words <= tuning.MAX_WORDS:
            padded = np.zeros((self.active + 2, 64 * self._words), dtype=np.uint8)
            padded[: self.active, : cells.shape[1]], padded[-1, : cells.shape[1]] = cells, 1
            packed = np.packbits(padded, axis=1, bitorder="little").view("<i8")
            stack = np.empty((self.active + 1, 2), dtype=np.int64)
            self.has_sets = list_full_sets(
                self._sets, packed[: self.active], stack, packed[::-1].copy(), self._chance
            )

    def estimate(self, most: int) -> NDArray[np.float64]:
        """About how many symbols give each user L rows, for each L from 1 to `most`.

        One greedy delivery is read as all of them: its largest symbols, until they hold K'·L cells.
        """
        counts = np.zeros(self.active + 1, dtype=np.int64)
        if self.has_sets:
            take_largest(self._sets, self._state, most, counts)
        else:
            counts = np.bincount((self.solve(most) >= 0).sum(axis=1), minlength=len(counts))
        cells = np.cumsum(np.append(0, (counts * np.arange(len(counts)))[:0:-1]))
        symbols = np.cumsum(np.append(0, counts[:0:-1]))
        return np.asarray(np.interp(self.active * np.arange(1, most + 1), cells, symbols))

    def solve(
        self, needed: int, goal: int = 0, effort: int = 1, start: Integers | None = None
    ) -> Integers:
        """A delivery of L = `needed` rows, no longer than `start`. It stops at `goal` symbols."""
        lacked = self._cells.shape[1] - int(self._cells.sum(axis=1).max())
        if not 1 <= needed <= lacked:  # The kernels would never end.
            raise ValueError(f"a user who lacks {lacked} rows cannot be given {needed}")
        patterns = (1 << np.arange(self.active)) @ self._cells
        tight = needed >= tuning.TIGHT * lacked or not self.has_sets
        symbols = self._build(needed, goal, effort) if self.has_sets else start
        if symbols is None:
            state = empty_colouring(patterns, self.active, self.active * needed + 1, self._chance)
            symbols = self._best[: first_fit(state, needed, self._best)]
        symbols = (start if start is not None and len(start) < len(symbols) else symbols).copy()
        if tight and len(symbols) > goal:
            state = empty_colouring(patterns, self.active, len(symbols), self._chance)
            steps = tuning.CELL_STEPS * effort * (1 if self.has_sets else 3)
            symbols = symbols[: move_cells(state, len(symbols), needed, goal, steps, symbols)]
        return symbols

    def _build(self, needed: int, goal: int, effort: int) -> Integers:
        lengths = self.active, self.active, self._sets.ends[1]
        worth, pressure, banned = (np.zeros(length, dtype=np.int64) for length in lengths)
        memory, steps = Exchange(worth, pressure, banned, self._chance), tuning.SET_STEPS * effort
        count = exchange_sets(self._sets, self._state, memory, needed, goal, steps, self._best)
        return self._best[:count]
