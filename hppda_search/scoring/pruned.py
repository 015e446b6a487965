"""Sending only some symbols of B: the fewest that give every user enough coded subfiles."""

from collections import Counter
from collections.abc import Sequence
from math import comb
from typing import NamedTuple

from designs.families.recipe import Block
from designs.families.regular import even_subsets
from designs.support.errors import InputError
from hppda_search.arrays.pda import PDA, STAR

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
        self.groups: dict[Block, list[int]] = {}
        for symbol, cells in delivery.cells_by_symbol().items():
            served = tuple(sorted({column for _, column in cells}))
            self.groups.setdefault(served, []).append(symbol)
        self.supply = {served: len(symbols) for served, symbols in self.groups.items()}
        self.most = min(len(set(column) - {STAR}) for column in zip(*delivery.cells, strict=True))
        self.by_size = [0] * (self.active + 1)
        for served, count in self.supply.items():
            self.by_size[len(served)] += count
        self.is_level = all(
            count * comb(self.active, len(served)) == self.by_size[len(served)]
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

    def _from_levels(self, needed: int) -> Counter[Block]:
        taken: Counter[Block] = Counter()
        for size in range(self.active, 0, -1):
            if not self.by_size[size]:
                continue
            sets = [served for served in self.groups if len(served) == size]
            per_copy = comb(self.active - 1, size - 1)
            copies = min(self.supply[sets[0]], needed // per_copy)
            taken.update(dict.fromkeys(sets, copies))
            needed -= copies * per_copy
            if copies < self.supply[sets[0]]:
                wanted = -(-needed * self.active // size)
                taken.update(even_subsets(self.active, size, wanted, sets))
                break
        return taken

    def _greedy(self, needed: int) -> Counter[Block]:
        """How many symbols to take of each group, always serving the most users still short."""
        import numpy as np

        sets = list(self.supply)
        serves = np.array([[int(column in s) for column in range(self.active)] for s in sets])
        left = np.array(list(self.supply.values()))
        short = np.full(self.active, needed)
        taken: Counter[Block] = Counter()
        while short.any():
            # The number of users served comes first; among equals, those who lack the most.
            gain = serves @ np.where(short > 0, needed * self.active + short, short)
            best = int(np.argmax(np.where(left > 0, gain, 0)))
            taken[sets[best]] += 1
            left[best] -= 1
            short = np.maximum(short - serves[best], 0)
        return taken

    def _solve(self, needed: int, known: Counter[Block]) -> tuple[Counter[Block], bool]:
        from ortools.sat.python import cp_model

        from designs.support.solver import solve

        model = cp_model.CpModel()
        counts = {served: model.new_int_var(0, n, "") for served, n in self.supply.items()}
        for column in range(self.active):
            model.add(sum(n for served, n in counts.items() if column in served) >= needed)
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
