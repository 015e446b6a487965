"""Choosing the K columns to keep from a wider array.

A least count is often set by a few rare sets τ, and deleting one column of each raises it. A sample
shows how rare the sets are that miss a target a. If the choices of columns are many enough to make
up for that, a local search adds each column that fits, and swaps in each that one other blocks.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import product
from math import comb, log
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from designs.families.incidence import Incidence
from hppda_search.arrays.placement import Placement
from hppda_search.arrays.profile import even_columns, keep_columns
from hppda_search.discovery import tuning
from hppda_search.discovery.frontier import NO_GAIN, Frontier
from hppda_search.discovery.kernel_tools import Floats, Integers
from hppda_search.discovery.screening import (
    CLASHES,
    FITS,
    blocker,
    column_words,
    levels_by_set,
    new_tree,
    row_masks,
    sample_sets,
    sample_sizes,
)
from hppda_search.runtime.clock import require_time


class Candidate(NamedTuple):
    """Rows on K or more columns that a method proposes, and how they were made."""

    placement: Placement
    provenance: dict[str, Any]

    def tidied(self, users: int, max_rows: int) -> Placement | None:
        """K columns with equal stars and no empty or full row, or None if past the budget."""
        rows = keep_columns(self.placement, users).rows
        useful = tuple(row for row in rows if 0 < row.bit_count() < users)
        if not 0 < len(useful) <= max_rows:
            return None
        placement = even_columns(Placement(users, useful))
        return placement if len(placement.rows) <= max_rows else None


class Stock:
    """An array to take columns from, how it was made, and the columns to try first."""

    def __init__(
        self, matrix: Incidence, provenance: dict[str, Any], first: Sequence[int] = ()
    ) -> None:
        self.provenance, self.first = provenance, first
        self._packed = np.packbits(matrix, axis=1)  # A process keeps thousands of stocks.
        weights = matrix.sum(axis=1)
        useful = matrix[(weights > 0) & (weights < matrix.shape[1])]
        (self.rows, self.columns), self.stars = useful.shape, useful.sum(axis=0)
        self.words = column_words(useful)
        self._samples: dict[tuple[int, int, bytes], Sample] = {}

    @property
    def matrix(self) -> Incidence:
        """Every row, also those that are empty or full."""
        return np.unpackbits(self._packed, axis=1, count=self.columns).view(bool)

    def candidate(self, kept: Sequence[int] | None = None) -> Candidate:
        """The array on some of its columns, or else on all."""
        whole = kept is None or len(kept) == self.columns
        matrix, provenance = (self.matrix, self.provenance) if whole else self._on(kept or ())
        return Candidate(Placement(matrix.shape[1], row_masks(matrix)), provenance)

    def cut(self, users: int, among: Integers | None = None) -> "Stock":
        """The array on the K emptiest of some columns: `among`, or else `first`, or else all."""
        if among is None:
            among = np.array(self.first) if len(self.first) >= users else np.arange(self.columns)
        kept = among[np.argsort(self.stars[among], kind="stable")[:users]].tolist()
        return self if len(kept) == self.columns else Stock(*self._on(kept))

    def filled(self, users: int) -> Iterator["Stock"]:
        """Choices of K columns on which some rows are all stars. Dropping such a row lowers Z."""
        matrix, everything = self.matrix, range(self.columns)
        for among in dict.fromkeys((tuple(self.first), tuple(everything))):
            kept = np.array(among, dtype=np.int64)
            while len(kept) > users:
                stars = matrix[:, kept].sum(axis=1)
                stars[stars == len(kept)] = 0
                if stars.max() < users:
                    break
                kept = kept[matrix[stars.argmax(), kept]]
            if len(kept) < len(among):
                yield self.cut(users, kept)

    def _on(self, kept: Sequence[int]) -> tuple[Incidence, dict[str, Any]]:
        ordered = sorted(kept)
        return self.matrix[:, ordered], {**self.provenance, "columns": [c + 1 for c in ordered]}

    def usable(self, users: int, max_rows: int) -> Integers | None:
        """K or more columns with the fewest stars that the spare rows can make even."""
        if self.columns < users or not 0 < self.rows <= max_rows:
            return None
        for stars, fewest, among in self._by_stars:
            if len(among) >= users:
                if stars - fewest > max_rows - self.rows:
                    among = among[self.stars[among] >= stars - (max_rows - self.rows)]
                if len(among) >= users:
                    return among
        return None

    @cached_property
    def _by_stars(self) -> list[tuple[int, int, Integers]]:
        counts = sorted(set(self.stars.tolist()))
        return [(stars, counts[0], np.flatnonzero(self.stars <= stars)) for stars in counts]

    def sample(self, among: Integers, active: int, count: int) -> "Sample":
        """What `count` random sets τ of some columns show."""
        key = (active, count, among.tobytes())
        if key not in self._samples:
            sets = among.astype(np.int16)[sample_sets(len(among), active, count)]
            self._samples[key] = Sample.of(levels_by_set(self.words, sets))
        return self._samples[key]


class Sample(NamedTuple):
    """The different a that some sets τ allow, with their shares; and each level's least counts."""

    levels: Integers
    shares: Floats
    lowest: NDArray[np.int16]

    @classmethod
    def of(cls, levels: Integers) -> "Sample":
        """The summary of `levels_by_set`."""
        keys = levels @ (int(levels.max()) + 1) ** np.arange(levels.shape[1])
        _, places, counts = np.unique(keys, return_index=True, return_counts=True)
        lowest = np.sort(levels.astype(np.int16), axis=0)[: len(levels) // 2].copy()
        return cls(levels[places], counts / len(levels), lowest)

    def hopes(self, missing: float) -> Integers:
        """The a whose every level is missed by at most that share of the sets, up to a half."""
        place = min(int(2 * len(self.lowest) * missing), len(self.lowest) - 1)
        return np.asarray(self.lowest[place], dtype=np.int64)


class ColumnChoice:
    """The search for K good columns of one stock."""

    def __init__(self, stock: Stock, among: Integers, frontier: Frontier) -> None:
        self._stock, self._among = stock, among
        self._users, self._active = frontier.users, frontier.active
        self._stars = int(stock.stars[among].max())
        self._sets = comb(self._users, self._active)
        self.has_spare_columns = len(among) > self._users
        freedom = log(comb(len(among), self._users))
        self._avoidable = tuning.AVOIDABLE_SETS_PER_NAT * freedom / self._sets

    def promise(self, frontier: Frontier) -> float:
        """The area that good columns might win, by a small sample."""
        sample = self._stock.sample(self._among, self._active, tuning.SCREENING_SETS)
        return frontier.gain(self._stars, sample.hopes(self._avoidable))

    def targets(self, frontier: Frontier) -> Integers:
        """Each a that would lower the envelope and may be within reach, the easiest first."""
        _, size = sample_sizes(len(self._among), self._active)
        sample = self._stock.sample(self._among, self._active, size)
        hopes = sample.hopes(self._avoidable)
        if frontier.gain(self._stars, hopes) <= NO_GAIN:
            return np.zeros((0, self._active), dtype=np.int64)
        steps = max(1, int(tuning.MOST_COLUMN_TARGETS ** (1 / np.count_nonzero(hopes))) - 1)
        values = ({0, *range(max(0, hope - steps + 1), hope + 1)} for hope in hopes.tolist())
        levels = np.array([*product(*map(sorted, values))])
        gains = frontier.gains(np.full(len(levels), self._stars), levels)
        levels, gains = levels[gains > NO_GAIN], gains[gains > NO_GAIN]
        missing = (sample.levels < levels[:, None]).any(axis=2) @ sample.shares
        order = np.lexsort((levels.sum(axis=1), -gains, missing))
        return np.asarray(levels[order[missing[order] <= self._avoidable]])

    def meet(
        self, levels: Integers, work: int, rng: np.random.Generator | None
    ) -> Candidate | None:
        """Columns that fit B(`levels`). Without `rng` they are tried in order, and not swapped."""
        order = self._among.tolist() if rng is None else rng.permutation(self._among).tolist()
        first = set(self._stock.first)
        order.sort(key=lambda column: column not in first)
        chosen = _Chosen(self._stock, levels, self._users)
        slack = min(len(order) - self._users, tuning.SWAPPED_SHARE * self._users)
        enough = self._users - (slack if rng else 0)
        for tried, column in enumerate(order):
            if chosen.is_full() or len(chosen.columns) + len(order) - tried < enough:
                break
            chosen.offer(column, swap=False)
        if rng and len(chosen.columns) >= enough:
            chosen.swap_until_full(order, work, rng)
        return self._stock.candidate(chosen.columns) if chosen.is_full() else None


class _Chosen:
    """Columns of which every K' fit B(`levels`)."""

    def __init__(self, stock: Stock, levels: Integers, users: int) -> None:
        self._words, self._needed, self._users = stock.words, np.append(levels, 0), users
        self._tree = new_tree(stock.words, len(levels))
        self._scratch = np.zeros(2 * len(levels), dtype=np.int64)
        self.columns: list[int] = []
        self._work = 0

    def is_full(self) -> bool:
        return len(self.columns) == self._users

    def offer(self, column: int, *, swap: bool) -> bool:
        require_time()
        chosen = np.array(self.columns, dtype=np.int64)
        place, sets = blocker(self._words, chosen, column, self._needed, self._tree, self._scratch)
        self._work += sets * self._tree.size + tuning.OPERATIONS_PER_COLUMN
        if place == CLASHES or (place != FITS and not swap):
            return False
        if place != FITS:
            del self.columns[place]
        # A new column is the likeliest to clash, so it is looked at first.
        self.columns.insert(0, column)
        return True

    def swap_until_full(self, order: list[int], work: int, rng: np.random.Generator) -> None:
        """Swap columns in, for `work` operations since the most columns were last held."""
        most, limit = len(self.columns), self._work + work
        for column in self._outsiders(order, rng):
            if self.is_full() or self._work > limit:
                return
            self.offer(column, swap=True)
            if len(self.columns) > most:
                most, limit = len(self.columns), self._work + work

    def _outsiders(self, order: list[int], rng: np.random.Generator) -> Iterator[int]:
        """The other columns, over and over. If a round changes nothing, a chosen one goes."""
        while True:
            before = set(self.columns)
            yield from rng.permutation([c for c in order if c not in before]).tolist()
            if before == set(self.columns):
                del self.columns[rng.integers(len(self.columns))]
