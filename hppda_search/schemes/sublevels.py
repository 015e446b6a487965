"""The best level PDAs B(a') with a' ≤ a and Z < F', found without listing every a'."""

from collections.abc import Iterator, Sequence
from math import inf
from operator import mul

from hppda_search.arrays.levels import Levels, per_copy, total
from hppda_search.scoring.pruned import fewest_by_cells


def _classic_hull(levels: Levels, stars: int, gains: Sequence[int]) -> list[Levels]:
    """The classic a' ≤ a at the corners of the lower hull of the points (gain, S).

    With the gain F' for `rr`, or L for `crr`, the map from (gain, S) to (M/N, R) keeps lines,
    so every corner of the scheme's envelope is among them.
    """
    costs = per_copy(len(levels)).symbols

    def between(left: Levels, right: Levels) -> list[Levels]:
        run = total(right, gains) - total(left, gains)
        rise = total(right, costs) - total(left, costs)
        prices = [run * cost - rise * gain for cost, gain in zip(costs, gains, strict=True)]
        middle = _cheapest_classic(levels, stars, prices)
        if total(middle, prices) >= total(left, prices):
            return []
        return [*between(left, middle), middle, *between(middle, right)]

    first = _cheapest_classic(levels, stars, gains)
    return [first, *between(first, levels), levels]


def classic_within(
    levels: Levels, stars: int, gains: Sequence[int], most: int | None
) -> list[Levels]:
    """Classic a' ≤ a with a gain of at most `most`, among them the corners of their lower hull."""
    if total(levels, per_copy(len(levels)).rows) <= stars:
        return []
    if sum(levels) == 1:  # A MAN PDA has nothing smaller, and may be far too large to search.
        return [levels]
    if most is None or total(levels, gains) <= most:
        return _classic_hull(levels, stars, gains)
    sizes, costs = per_copy(len(levels)).rows, per_copy(len(levels)).symbols
    # The fewest symbols and their a', by the gain and by F' as far as it matters.
    best = {(0, 0): (0, (0,) * len(levels))}
    for s, copies in ((s, n) for s, a in enumerate(levels) for n in _halves(a)):
        for (gain, rows), (sent, chosen) in list(best.items()):
            key = gain + copies * gains[s], min(rows + copies * sizes[s], stars + 1)
            cost = sent + copies * costs[s]
            if key[0] <= most and (key not in best or cost < best[key][0]):
                best[key] = cost, (*chosen[:s], chosen[s] + copies, *chosen[s + 1 :])
    return [chosen for (_, rows), (_, chosen) in best.items() if rows > stars]


def _cheapest_classic(levels: Levels, stars: int, prices: Sequence[int]) -> Levels:
    """The a' ≤ a with Z < F' and the least total price: a bounded knapsack."""
    import numpy as np

    sizes = per_copy(len(levels)).rows
    chosen = [a if price <= 0 else 0 for a, price in zip(levels, prices, strict=True)]
    lacking = stars + 1 - total(chosen, sizes)
    if lacking <= 0:
        return tuple(chosen)
    bundles = [(s, n) for s, a in enumerate(levels) for n in _halves(a - chosen[s])]
    cheapest = np.full(lacking + 1, 2**62, dtype=np.int64)  # by the least number of rows
    cheapest[0] = 0
    rows = np.arange(lacking + 1)
    helped = []
    for s, copies in bundles:
        with_bundle = cheapest[np.maximum(rows - copies * sizes[s], 0)] + copies * prices[s]
        helped.append(with_bundle < cheapest)
        cheapest = np.minimum(cheapest, with_bundle)
    for (s, copies), used in zip(reversed(bundles), reversed(helped), strict=True):
        if used[lacking]:
            chosen[s] += copies
            lacking = max(0, lacking - copies * sizes[s])
    return tuple(chosen)


def _halves(count: int) -> Iterator[int]:
    """1, 2, 4, … and a remainder: parts whose subsets add up to every number to `count`."""
    part = 1
    while count > 0:
        yield min(part, count)
        count -= part
        part *= 2


def improved_hull(levels: Levels, stars: int, most: int | None) -> list[tuple[int, int, Levels]]:
    """(F', symbols sent, a') for the likely corners of `improved-rr` with Z < F' ≤ `most`."""
    if sum(levels) == 1:  # A MAN PDA has nothing smaller.
        level, active = levels.index(1), len(levels)
        rows = per_copy(active).rows[level]
        sent = -(-active * (rows - stars) // (level + 1))
        return [(rows, sent, levels)] if stars < rows <= (most or rows) else []
    search = _ImprovedSearch(levels, stars)
    hull: list[tuple[int, int, Levels]] = []
    for rows in search.row_counts():
        if most is not None and rows > most:
            break
        sent, chosen = search.best(rows)
        while len(hull) > 1 and (
            (hull[-1][1] - hull[-2][1]) * (rows - hull[-2][0])
            >= (sent - hull[-2][1]) * (hull[-1][0] - hull[-2][0])
        ):
            hull.pop()
        hull.append((rows, sent, chosen))
    return hull


class _ImprovedSearch:
    """For each F', the a' ≤ a on which `improved-rr` sends the fewest symbols.

    Branch and bound from the highest level down. The first branch is nearly always the best,
    since the levels that send nothing can usually make up the missing rows.
    """

    def __init__(self, levels: Levels, stars: int) -> None:
        self.levels, self.stars = levels, stars
        self.sizes = per_copy(len(levels)).rows
        self.symbols = per_copy(len(levels)).symbols
        # Character n of sums[s] is "1" if the levels below s can have n rows together.
        self.sums = ["1"]
        reach = 1
        for a, size in zip(levels, self.sizes, strict=True):
            for copies in _halves(a):
                reach |= reach << copies * size
            self.sums.append(f"{reach:b}"[::-1])

    def row_counts(self) -> list[int]:
        """Every F' > Z that some a' has."""
        return [n for n, bit in enumerate(self.sums[-1]) if bit == "1" and n > self.stars]

    def best(self, rows: int) -> tuple[int, Levels]:
        """The fewest symbols with F' = `rows`, and an a' that needs no more."""
        self._cells = len(self.levels) * (rows - self.stars)
        self._fewest, self._best = inf, self.levels
        self._descend(list(self.levels), len(self.levels) - 1, rows)
        return int(self._fewest), self._best

    def _descend(self, chosen: list[int], level: int, rows: int) -> None:
        size, sums = self.sizes[level], self.sums[level]
        least = max(0, -((len(sums) - 1 - rows) // size))
        for copies in range(min(self.levels[level], rows // size), least - 1, -1):
            rest = rows - copies * size
            if sums[rest] == "0":
                continue
            chosen[level] = copies
            # The lower levels are still whole, so no way to go on sends fewer symbols.
            bound = fewest_by_cells([0, *map(mul, chosen, self.symbols)], self._cells)
            if bound >= self._fewest:
                break
            if level:
                self._descend(chosen, level - 1, rest)
            else:
                self._fewest, self._best = bound, tuple(chosen)
        chosen[level] = self.levels[level]
