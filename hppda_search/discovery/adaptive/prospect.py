"""A placement on its way to becoming an entry, and what is known so far of how well it serves.

The worst τ decides S, so every τ that is looked at can only make a prospect worse. It is screened
on a few likely hard sets, then on more, then on every orbit, and can be dropped at any stage.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from math import ceil, comb
from typing import NamedTuple
from zlib import crc32

import numpy as np

from designs.groups.canonical import IncidenceGraph
from designs.groups.group import Group
from designs.groups.orbits import representatives
from designs.support.errors import LimitError
from hppda_search.arrays.placement import Placement
from hppda_search.discovery.adaptive import tuning
from hppda_search.discovery.adaptive.local_search import Cells, LocalSearch
from hppda_search.discovery.frontier import Frontier
from hppda_search.discovery.kernel_tools import Floats, Integers

MAX_TOKENS = 30_000_000
"""The entries in all the symbols of one proof. It keeps a record within what can be read back."""


class Draft(NamedTuple):
    """A 0/1 matrix with a row for each user, and how it was made."""

    cells: Cells
    recipe: str

    @classmethod
    def of_rows(cls, users: int, rows: Sequence[int] | Integers, recipe: str) -> Draft:
        """The array whose rows of P are these bit sets."""
        bits = np.asarray(rows, dtype=np.int64) >> np.arange(users)[:, None] & 1
        return cls(bits.astype(np.uint8), recipe)

    def rows(self) -> Integers:
        """The rows of P as bit sets."""
        return np.asarray((1 << np.arange(len(self.cells))) @ self.cells)

    def fingerprint(self) -> int:
        """A number that reordering rows and columns keeps, and that most other changes alter."""
        cells = self.cells.astype(np.float64)  # Whole numbers, in the type that multiplies fast.
        overlaps = cells.T @ cells, cells @ cells.T
        return crc32(b"".join(np.sort((n * n * n).sum(axis=0)).tobytes() for n in overlaps))


class Terms(NamedTuple):
    """How a prospect is judged.

    A find must win `least_gain` of the score, and `price_per_cell` more for each cell that its
    proof stores. What is learnt at one L carries over to those within the share `nearby` of it.
    """

    least_gain: float = tuning.LEAST_GAIN
    price_per_cell: float = tuning.PRICE_PER_CELL
    nearby: float = tuning.NEARBY_L


class Prospect:
    """An `array` with equal column sums, for K' = `active` users.

    `symbols[L - 1]` estimates S, as the greatest estimate over the sets seen so far.
    """

    def __init__(self, array: Draft, active: int, terms: Terms) -> None:
        self.array, self.active, self.terms = array, active, terms
        self.users, self.rows = array.cells.shape
        self.stars = int(array.cells[0].sum())
        self.received = np.arange(1, self.rows - self.stars + 1)
        self.symbols: Floats = np.zeros(len(self.received))
        self.estimates: dict[int, Floats] = {}
        self.orbit_count = 1.0
        """The number of orbits on the sets τ: a guess until `orbits` has been asked for."""
        self._orbits: list[int] = []
        tightness = (self.received / len(self.received)) ** tuning.TIGHT_POWER
        self._optimism = 1 - tuning.OPTIMISM - tuning.TIGHT_OPTIMISM * tightness

    @cached_property
    def placement(self) -> Placement:
        """P."""
        return Placement(self.users, tuple(self.array.rows().tolist()))

    @cached_property
    def graph(self) -> IncidenceGraph:
        """The incidence graph of P."""
        return IncidenceGraph(self.users, self.placement.rows)

    @cached_property
    def order(self) -> int:
        """The order of P's automorphism group."""
        return self.graph.order()

    @cached_property
    def group(self) -> Group:
        """P's full automorphism group."""
        return Group(self.graph.generators() or [range(self.users)])

    def points(self) -> tuple[Floats, Floats]:
        """The estimated M/N and R for each L."""
        pieces = self.stars + self.received
        return self.stars / pieces, np.minimum(
            np.ceil(self.symbols - tuning.ROUNDING_SLACK) / pieces, self.active
        )

    def profits(self, frontier: Frontier) -> Floats:
        """For each L, the score that it would win, less the price of storing its proof."""
        return frontier.point_gains(*self.points()) / frontier.score_area - self._prices()

    def distance(self, frontier: Frontier, *, priced: bool) -> tuple[float, float]:
        """The least ratio of its rate to the envelope's, and the M/N there.

        Unlike the profit, this also ranks prospects that win nothing.
        """
        memory, rate = self.points()
        ratios = rate / np.interp(memory, *frontier.corners.T)
        ratios += priced * tuning.RATIO_PER_PRICE * self._prices()
        return float(ratios.min()), float(memory[ratios.argmin()])

    def most_symbols(self, frontier: Frontier, received: int) -> int:
        """The greatest S that would still give a profit with L = `received`."""
        pieces = self.stars + received
        rates = np.arange(1, self.active * received + 1) / pieces
        gains = frontier.point_gains(np.full(len(rates), self.stars / pieces), rates)
        return int(np.count_nonzero(gains / frontier.score_area > self._prices()[received - 1]))

    def _prices(self) -> Floats:
        if self.orbit_count > most_orbits(self.active, len(self.received)):
            return np.ones(len(self.received))
        cells = self.orbit_count * self.active * self.received
        return np.asarray(self.terms.least_gain + self.terms.price_per_cell * cells)

    def columns(self, tau: int) -> Cells:
        """P on the users in a bit set."""
        return np.compress(tau >> np.arange(self.users) & 1 > 0, self.array.cells, axis=0)

    def screen(self, tau: int, engine: LocalSearch, *, only_quickly: bool = False) -> bool:
        """Take one more set of users into account. False if that cannot be done `only_quickly`."""
        if tau not in self.estimates:
            engine.look_at(self.columns(tau))
            if only_quickly and not engine.has_sets:
                return False
            self.estimates[tau] = engine.estimate(len(self.received)) * self._optimism
            np.maximum(self.symbols, self.estimates[tau], out=self.symbols)
        return True

    def hardest(self, received: int) -> int:
        """The set with the greatest estimate so far, for L = `received`."""
        return max(self.estimates, key=lambda tau: self.estimates[tau][received - 1])

    def settle(self, received: int, symbols: int) -> None:
        """After a proof that came to so many `symbols`, correct nearby L's and retire this one."""
        surprise = symbols / self.symbols[received - 1] - 1
        nearness = np.exp(-np.abs(self.received - received) / (self.terms.nearby * received))
        self.symbols *= 1 + tuning.TRUST_IN_SURPRISE * surprise * nearness
        self.symbols[received - 1] = np.inf

    def likely_hard_sets(self, rng: np.random.Generator) -> Iterator[int]:
        """Sets of three kinds in turn: whose columns overlap most, overlap least, or are random.

        Users whose columns overlap most can help each other least.
        """
        cells = self.array.cells.astype(np.float32)
        overlaps = (cells @ cells.T).astype(np.float64) ** 2
        while True:
            for sign in (1, -1, 0):
                pull: Floats = rng.random(size=(self.users,))
                tau = 0
                for _ in range(self.active):
                    user = int(pull.argmax())
                    tau |= 1 << user
                    pull += sign * overlaps[user]
                    pull[user] = -np.inf
                yield tau

    def guess_orbit_count(self, rng: np.random.Generator) -> None:
        """By Burnside's lemma: the sets, times their mean stabiliser, over the group's order."""
        sets = comb(self.users, self.active)
        stabilisers = [
            self.graph.order(int((1 << rng.permutation(self.users)[: self.active]).sum()))
            for _ in range(tuning.STABILISER_SAMPLES if self.order > 1 else 0)
        ]
        self.orbit_count = max(1.0, sets * float(np.mean(stabilisers or [1])) / self.order)

    def orbits(self, rng: np.random.Generator) -> list[int]:
        """One τ from each orbit. Short orbits come first: their sets are the extreme ones."""
        if not self._orbits:
            if comb(self.users, self.active) >= tuning.FEW_GENERATORS_FROM:
                self.group = _with_few_generators(self.group, self.order, rng)
            sets, lengths = representatives(self.group, self.active)
            self._orbits = sets[np.argsort(lengths, kind="stable")].tolist()
            self.orbit_count = len(sets)
        return self._orbits


def most_orbits(active: int, lacked: int) -> int:
    """The most orbits that a proof may have, if each user lacks so many rows."""
    return MAX_TOKENS // (active * max(1, active // 2) * lacked)


def require_few_orbits(orbits: float, active: int, lacked: int, group: str) -> None:
    """Refuse at least so many `orbits` under a `group`, which is given in words."""
    if orbits > (most := most_orbits(active, lacked)):
        raise LimitError(
            f"{group} leaves at least {ceil(orbits):,} orbits on the sets of {active} users, and "
            f"each needs a stored delivery; the limit at this size is {most:,}"
        )


def _with_few_generators(group: Group, order: int, rng: np.random.Generator) -> Group:
    """Each generator costs a pass over all sets τ, here and in every later check of the record."""
    for count in range(2, len(group.generators)):
        fewer = Group([group.random_element(rng) for _ in range(count)])
        if fewer.order() == order:
            return fewer
    return group
