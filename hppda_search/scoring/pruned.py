"""Sending only some symbols of B: the fewest that give every user enough coded subfiles."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from math import comb
from typing import NamedTuple

from designs.support.errors import InputError
from hppda_search.arrays.pda import PDA

# In CP-SAT's deterministic seconds, so that a busy machine picks the same symbols.
EFFORT = 0.25


class Pruning(NamedTuple):
    """Symbols of B that suffice, and whether it is proved that fewer do not."""

    symbols: tuple[int, ...]
    proved: bool


def select_symbols(delivery: PDA, needed: int) -> tuple[int, ...]:
    """The fewest symbols found that give every column at least `needed` of its integers.

    For a level PDA they are the fewest possible. For another B, `Pruner.prune` tells.

    >>> from hppda_search.arrays.constructions import level_pda
    >>> select_symbols(level_pda([0, 1, 2]), 2)
    (1, 2)
    """
    return Pruner(delivery).prune(needed).symbols


class Pruner:
    """The symbols of one B, grouped by the set of columns that each one serves."""

    def __init__(self, delivery: PDA) -> None:
        self.active = delivery.users
        self.groups: dict[int, list[int]] = {}
        for symbol, cells in delivery.cells_by_symbol().items():
            served = sum({1 << column for _, column in cells})
            self.groups.setdefault(served, []).append(symbol)
        self.supply = {served: len(symbols) for served, symbols in self.groups.items()}
        self.most = min(_coverage(self.supply, self.active))
        self.by_size = [0] * (self.active + 1)
        for served, count in self.supply.items():
            self.by_size[served.bit_count()] += count
        self.is_level = all(
            count * comb(self.active, served.bit_count()) == self.by_size[served.bit_count()]
            for served, count in self.supply.items()
        )

    def bound(self, needed: int) -> int:
        """No fewer symbols than this hold enough cells. A level PDA meets it."""
        return fewest_by_cells(self.by_size, self.active * needed)

    def prune(self, needed: int) -> Pruning:
        """The best choice that is found."""
        if not 0 <= needed <= self.most:
            raise InputError(f"a user can get 0 to {self.most} subfiles from B, not {needed}")
        taken = self._from_levels(needed) if self.is_level else self._greedy(needed)
        proved = taken.total() == self.bound(needed)
        if not proved:
            taken, proved = self._solve(needed, taken)
        chosen = [symbol for served, n in taken.items() for symbol in self.groups[served][:n]]
        return Pruning(tuple(sorted(chosen)), proved)

    def _from_levels(self, needed: int) -> Counter[int]:
        taken: Counter[int] = Counter()
        for size in range(self.active, 0, -1):
            if not self.by_size[size]:
                continue
            sets = [served for served in self.groups if served.bit_count() == size]
            per_copy = comb(self.active - 1, size - 1)
            copies = min(self.supply[sets[0]], needed // per_copy)
            taken.update(dict.fromkeys(sets, copies))
            needed -= copies * per_copy
            if copies < self.supply[sets[0]]:
                taken.update(_spread(sets, self.active, -(-needed * self.active // size)))
                break
        return taken

    def _greedy(self, needed: int) -> Counter[int]:
        """How many symbols to take of each group, always serving the most users still short."""
        import numpy as np

        sets = list(self.supply)
        serves = np.array([[s >> column & 1 for column in range(self.active)] for s in sets])
        left = np.array(list(self.supply.values()))
        short = np.full(self.active, needed)
        taken: Counter[int] = Counter()
        while short.any():
            # The number of users served comes first; among equals, those who lack the most.
            gain = serves @ np.where(short > 0, needed * self.active + short, short)
            best = int(np.argmax(np.where(left > 0, gain, 0)))
            taken[sets[best]] += 1
            left[best] -= 1
            short = np.maximum(short - serves[best], 0)
        return taken

    def _solve(self, needed: int, known: Counter[int]) -> tuple[Counter[int], bool]:
        from ortools.sat.python import cp_model

        from designs.support.solver import solve

        model = cp_model.CpModel()
        counts = {served: model.new_int_var(0, n, "") for served, n in self.supply.items()}
        for column in range(self.active):
            model.add(sum(n for served, n in counts.items() if served >> column & 1) >= needed)
        sent = cp_model.LinearExpr.sum(list(counts.values()))
        model.add_linear_constraint(sent, self.bound(needed), known.total())
        model.minimize(sent)
        solution = solve(model, effort=EFFORT)
        if not solution.found:
            return known, False
        taken = Counter({served: solution.value(n) for served, n in counts.items()})
        return taken, solution.status == "optimal"


def fewest_by_cells(by_size: Sequence[int], cells: int) -> int:
    """The fewest symbols that hold `cells` cells, if `by_size[g]` symbols hold g cells each."""
    symbols = 0
    for size in range(len(by_size) - 1, 0, -1):
        if cells <= by_size[size] * size:
            return symbols - (-cells // size)
        symbols += by_size[size]
        cells -= by_size[size] * size
    raise InputError(f"B is {cells} cells short")


def _coverage(taken: Mapping[int, int], active: int) -> list[int]:
    return [sum(n for served, n in taken.items() if served >> c & 1) for c in range(active)]


def _spread(sets: Sequence[int], active: int, wanted: int) -> list[int]:
    """`wanted` of `sets`, which are all those of one size, serving the columns almost equally.

    A set's rotations serve all columns equally. Whole such orbits come first, and the intervals,
    laid end to end around the circle, make up the rest.
    """
    intervals = list(_intervals(active, sets[0].bit_count()))
    seen = set(intervals)
    chosen: list[int] = []
    for served in sets:
        if wanted - len(chosen) <= active:
            break
        if served not in seen:
            orbit = {_rotate(served, step, active) for step in range(active)}
            seen |= orbit
            chosen += orbit
    return chosen + intervals[: wanted - len(chosen)]


def _intervals(active: int, size: int) -> Iterator[int]:
    used: set[int] = set()
    start = 0
    for _ in range(active):
        while start in used:
            start = (start + 1) % active
        used.add(start)
        yield _rotate((1 << size) - 1, start, active)
        start = (start + size) % active


def _rotate(served: int, step: int, active: int) -> int:
    return (served << step | served >> (active - step)) & ((1 << active) - 1)
