"""Simulated annealing on the stars and the symbols of a PDA, orbit by orbit.

A step adds, drops or moves an orbit of stars, drops the symbols that this spoils and a few more,
and fills the gaps greedily. It is judged by the ratio of the rate to that of the envelope at the
same memory, so one run may drift to wherever in its range of memory the envelope is weakest.
"""

import math
from typing import NamedTuple

import numpy as np

from hppda_search.arrays.families.triples import Triples
from hppda_search.discovery.kernel_tools import Floats, Integers, below, inner_kernel, lean_kernel
from hppda_search.discovery.ordinary.packing import (
    CELLS,
    COPIES,
    USER_BITS,
    USER_MASK,
    WIDTH,
    CellOrbits,
    Packing,
    Scratch,
    cell_orbits,
    fill,
    holds,
    use_up,
)

_DRIFT = 1.3  # The factor by which a run may move away from the memory that it starts at.
_STAR_PERCENT = 70  # The share of the steps that change the stars.
_RUIN = 3  # A step drops up to about so many sound symbols.
_HEAT = 0.008  # A step that raises the ratio by so much is taken once in e times.
_NODES = 100  # For the search of one symbol.


class _Goal(NamedTuple):
    """The envelope's `rates` at evenly spaced memories, and the range of M/N to stay in.

    `classes` numbers the orbit of each user, and `class_sizes` has the lengths of those orbits.
    """

    rates: Floats
    low: float
    high: float
    classes: Integers
    class_sizes: Integers
    totals: Integers


@inner_kernel
def _ratio(orbits: CellOrbits, packing: Packing, goal: _Goal) -> tuple[float, float]:
    """The best ratio to the envelope that the symbols from some width up give, and its M/N."""
    totals, symbols = goal.totals, packing.symbols
    for part in range(len(totals)):
        totals[part] = 0
    for orbit in range(len(orbits.first)):
        part = goal.classes[orbits.first[orbit] & USER_MASK]
        totals[part] += holds(orbits, packing.stars, orbit) * orbits.sizes[orbit]
    stars, width, sent, best, place = 0, USER_MASK, 0, math.inf, 0.0
    for part in range(len(totals)):
        stars = max(stars, totals[part] // goal.class_sizes[part])
        totals[part] = 0
    while width:
        narrower, received = 0, len(packing.stars)
        for symbol in range(packing.used[0]):
            if symbols[symbol, WIDTH] == width:
                sent += symbols[symbol, COPIES]
                for member in range(width):
                    part = goal.classes[symbols[symbol, CELLS + member] & USER_MASK]
                    totals[part] += symbols[symbol, COPIES]
            elif symbols[symbol, WIDTH] < width:
                narrower = max(narrower, symbols[symbol, WIDTH])
        for part in range(len(totals)):
            received = min(received, totals[part] // goal.class_sizes[part])
        if received:
            memory = stars / (stars + received)
            ratio = sent / (stars + received) / goal.rates[int(memory * len(goal.rates))]
            ratio += 4 * max(0.0, goal.low - memory, memory - goal.high)
            if ratio < best:
                best, place = ratio, memory
        width = narrower
    return best, place


@inner_kernel
def _copy_symbol(source: Packing, target: Packing, symbol: int, place: int) -> None:
    for column in range(CELLS + source.symbols[symbol, WIDTH]):
        target.symbols[place, column] = source.symbols[symbol, column]


@inner_kernel
def _copy(source: Packing, target: Packing) -> None:
    for row in range(len(source.stars)):
        target.stars[row] = source.stars[row]
    target.used[0] = source.used[0]
    for symbol in range(source.used[0]):
        _copy_symbol(source, target, symbol, symbol)


@inner_kernel
def _change_stars(orbits: CellOrbits, stars: Integers, chance: Integers) -> None:
    """Add an orbit of stars, or drop one, or most often both."""
    count, left_out = len(orbits.first), below(chance, 5)
    for starred in range(1, -1, -1):
        for _ in range(4 * count if starred != left_out else 0):
            orbit = below(chance, count)
            if holds(orbits, stars, orbit) == starred:
                for row in range(len(stars)):
                    stars[row] ^= orbits.masks[orbit, row]
                break


@inner_kernel
def _keep_most(
    orbits: CellOrbits, held: Packing, trial: Packing, scratch: Scratch, ruin: int
) -> None:
    """Give `trial` the sound symbols of `held`, but for the narrower ones and a few at random."""
    count, chance = held.used[0], scratch.chance
    for row in range(len(trial.stars)):
        scratch.free[row] = ~trial.stars[row] & (1 << orbits.on_users.shape[1]) - 1
    trial.used[0] = 0
    least = held.symbols[below(chance, count), WIDTH] if count else 0
    for symbol in range(count):
        width, served = held.symbols[symbol, WIDTH], 0
        sound = width >= least and below(chance, count) >= ruin
        for member in range(width):
            served |= 1 << (held.symbols[symbol, CELLS + member] & USER_MASK)
        for member in range(width):
            cell = held.symbols[symbol, CELLS + member]
            sound &= served & ~trial.stars[cell >> USER_BITS] == 1 << (cell & USER_MASK)
        if sound:
            _copy_symbol(held, trial, symbol, trial.used[0])
            use_up(orbits, trial, scratch.free)


@lean_kernel
def _anneal(
    orbits: CellOrbits,
    packings: tuple[Packing, Packing, Packing],
    scratch: Scratch,
    goal: _Goal,
    work: int,
) -> tuple[float, float]:
    """Go on from the last of the `packings`, and leave the best there. Returns its `_ratio`."""
    (held, trial, best), chance, count = packings, scratch.chance, len(orbits.first)
    _copy(best, held)
    ratio, place = _ratio(orbits, best, goal)
    least, scratch.work[0] = ratio, 0
    for step in range(2 * count * count):  # By then a few orbits have been tried in every way.
        for row in range(len(held.stars)):
            trial.stars[row] = held.stars[row]
        if step and below(chance, 100) < _STAR_PERCENT:
            _change_stars(orbits, trial.stars, chance)
        _keep_most(orbits, held, trial, scratch, below(chance, _RUIN) + 1)
        fill(orbits, trial, scratch, _NODES)
        found, memory = _ratio(orbits, trial, goal)
        if found <= ratio - _HEAT * math.log((1 + below(chance, 1000)) / 1000):
            _copy(trial, held)
            ratio = found
            if found < least:
                _copy(trial, best)
                least, place = found, memory
        scratch.work[0] += 30 * count
        if scratch.work[0] > work:
            break
    return least, place


class Annealing:
    """The best PDA so far under a group that acts so `on_rows` and `on_users`.

    It starts from the `stars` of each row, or from random ones, and stays near a `memory`.
    """

    def __init__(
        self,
        on_rows: Integers,
        on_users: Integers,
        stars: Integers | None,
        memory: float,
        rng: np.random.Generator,
    ) -> None:
        self.orbits = orbits = cell_orbits(on_rows, on_users)
        self.ratio, self.memory = math.inf, memory
        count, rows, widest = len(orbits.first), on_rows.shape[1], USER_MASK + CELLS
        if stars is None:
            order = rng.permutation(count)
            taken = np.searchsorted(orbits.sizes[order].cumsum(), memory * orbits.sizes.sum())
            stars = np.bitwise_or.reduce(orbits.masks[order[: max(1, taken)]])

        def room(*shape: int) -> Integers:
            return np.zeros(shape, np.int64)

        held, trial, self.best = (
            Packing(stars.copy(), room(count + 1, widest), room(1)) for _ in range(3)
        )
        self._packings = held, trial, self.best
        walk = room(widest, rows + 1), room(widest, widest), room(widest, 4), room(widest)
        chance = rng.integers(2**62, size=1)
        self._scratch = Scratch(room(rows), room(count), room(count), *walk, room(1), chance)
        _, classes, sizes = np.unique(on_users.min(axis=0), return_inverse=True, return_counts=True)
        self._goal = memory / _DRIFT, memory * _DRIFT, classes, sizes, sizes.copy()

    def run(self, rates: Floats, work: int) -> None:
        """Do about so many operations. `rates` are the envelope's, at evenly spaced memories."""
        self.ratio, self.memory = _anneal(
            self.orbits, self._packings, self._scratch, _Goal(rates, *self._goal), work
        )

    @property
    def widths(self) -> Integers:
        """How many users the symbols of each orbit serve."""
        return self.best.symbols[: self.best.used[0], WIDTH]

    def triples(self, least: int = 1) -> Triples:
        """The cells of all the symbols that serve at least so many users."""
        on_rows, on_users = self.orbits[:2]
        cells, widths = [], []
        for symbol in self.best.symbols[np.flatnonzero(self.widths >= least)]:
            first = symbol[CELLS : CELLS + symbol[WIDTH]]
            images = on_rows[:, first >> USER_BITS] << USER_BITS | on_users[:, first & USER_MASK]
            cells.append(images[np.unique(images.min(axis=1), return_index=True)[1]].ravel())
            widths += [len(first)] * symbol[COPIES]
        every = np.concatenate(cells)
        return Triples(every >> USER_BITS, every & USER_MASK, np.arange(len(widths)).repeat(widths))
