"""How many blocks contain each t-subset, by whichever of two exact methods is cheaper."""

from bisect import bisect_right
from collections import Counter
from dataclasses import dataclass
from decimal import Decimal
from itertools import combinations
from math import comb
from typing import Any

import numpy as np
from numpy.typing import NDArray

from designs.design import Design
from designs.parameters import MAX_POINTS
from designs.support.errors import LimitError

MAX_STEPS = 50_000_000
# These two weights keep either method under a gigabyte.
_STEPS_PER_RANK = 4
_STEPS_PER_STORED_SET = 50
_BLOCKS_PER_STEP = 1024

Subset = tuple[int, ...]


@dataclass(frozen=True)
class Coverage:
    """The t-subsets `rarest` and `commonest` lie in `least` and `most` blocks."""

    least: int
    rarest: Subset
    most: int
    commonest: Subset
    uncovered: int


def coverage(design: Design, t: int) -> Coverage:
    """The extremes over all C(v,t) subsets, those in no block included."""
    if design.v > MAX_POINTS:
        raise LimitError(f"the design has {design.v:,} points; the limit is {MAX_POINTS:,}")
    sizes = Counter(map(len, design.blocks))
    tally_steps, sweep_steps = _tally_steps(design.v, sizes, t), _sweep_steps(design.v, sizes, t)
    if (steps := min(tally_steps, sweep_steps)) > MAX_STEPS:
        count = f"{steps:,}" if steps < 10**12 else f"{Decimal(steps):.1e}"
        raise LimitError(
            f"checking t = {t} on {design.v:,} points and {design.b:,} blocks takes about "
            f"{count} steps; the limit is {MAX_STEPS:,}"
        )
    return tally(design, t) if tally_steps <= sweep_steps else sweep(design, t)


def can_check(v: int, b: int, k: int, t: int) -> bool:
    """Whether `coverage` accepts b blocks of size k."""
    sizes = Counter({k: b})
    return _tally_steps(v, sizes, t) <= MAX_STEPS or _sweep_steps(v, sizes, t) <= MAX_STEPS


def _covered(sizes: Counter[int], t: int) -> int:
    return sum(count * comb(size, t) for size, count in sizes.items())


def _rank_type(v: int, t: int) -> type:
    return np.int64 if comb(v, t) < 2**63 else object


def _tally_steps(v: int, sizes: Counter[int], t: int) -> int:
    ranks = _STEPS_PER_RANK * _covered(sizes, t)
    tables = t * v + sum(t * comb(size, t) for size in sizes)
    return (ranks + tables) * (t if _rank_type(v, t) is object else 1)


def _sweep_steps(v: int, sizes: Counter[int], t: int) -> int:
    b = sizes.total()
    stored = steps = 0
    for size in range(t):
        # Only subsets that leave room for the other t - size points are kept.
        sets = min(comb(v - t + size, size), 1 << b, _covered(sizes, size) + 1)
        stored += sets
        steps += min(sets * (v - t + 1), comb(v - t + size + 1, size + 1))
        if steps > MAX_STEPS**2:
            break
    steps = max(steps, stored * _STEPS_PER_STORED_SET) * (1 + b // _BLOCKS_PER_STEP)
    return max(steps, v * b // 64)  # The sweep holds the whole incidence matrix, in words.


def tally(design: Design, t: int) -> Coverage:
    """Sort the colexicographic ranks of the t-subsets of all blocks. Suits small blocks."""
    ranks = _sorted_ranks(design, t)
    if not len(ranks):
        first = tuple(range(1, t + 1))
        return Coverage(0, first, 0, first, comb(design.v, t))
    starts = np.flatnonzero(np.concatenate(([True], ranks[1:] != ranks[:-1])))
    counts = np.diff(starts, append=len(ranks))
    uncovered = comb(design.v, t) - len(starts)
    if uncovered:
        gaps = ranks[starts] != np.arange(len(starts))
        least, rarest = 0, int(gaps.argmax()) if gaps.any() else len(starts)
    else:
        least, rarest = int(counts.min()), int(counts.argmin())
    commonest = _unrank(int(ranks[starts[counts.argmax()]]), design.v, t)
    return Coverage(least, _unrank(rarest, design.v, t), int(counts.max()), commonest, uncovered)


def _sorted_ranks(design: Design, t: int) -> NDArray[Any]:
    rank_type = _rank_type(design.v, t)
    # The point at a given place of a subset is at most v - t + place, so no term passes C(v,t).
    terms: list[NDArray[Any]] = [
        np.array([comb(point, place + 1) for point in range(design.v - t + place + 1)], rank_type)
        for place in range(t)
    ]
    parts: list[NDArray[Any]] = [np.empty(0, rank_type)]
    for size in {len(block) for block in design.blocks if len(block) >= t}:
        blocks = np.array([block for block in design.blocks if len(block) == size]) - 1
        positions = np.fromiter(combinations(range(size), t), np.dtype((np.int16, (t,))))
        part: NDArray[Any] = np.zeros((len(blocks), len(positions)), rank_type)
        for place, term in enumerate(terms):
            part += term[blocks[:, positions[:, place]]]
        parts.append(part.ravel())
    ranks = np.concatenate(parts)
    ranks.sort()
    return ranks


def _unrank(rank: int, v: int, t: int) -> Subset:
    points = []
    for place in range(t, 0, -1):
        point = bisect_right(range(v), rank, key=lambda n: comb(n, place))
        rank -= comb(point - 1, place)
        points.append(point)
    return tuple(reversed(points))


def sweep(design: Design, t: int) -> Coverage:
    """Grow subsets point by point, merging those in the same blocks. Suits few or large blocks."""
    # For each size: the blocks, as a bit set → how many subsets lie in just those, and one such.
    partial: list[dict[int, tuple[int, Subset]]] = [{} for _ in range(t)]
    partial[0][(1 << design.b) - 1] = (1, ())
    examples: dict[int, Subset] = {}
    uncovered = 0
    for point, through in enumerate(_blocks_through_points(design), 1):
        for blocks, (ways, subset) in partial[-1].items():
            count = (blocks & through).bit_count()
            if count not in examples:
                examples[count] = (*subset, point)
            if not count:
                uncovered += ways
        smallest = max(0, t - 1 - (design.v - point))
        for size in reversed(range(smallest, t - 1)):
            larger = partial[size + 1]
            for blocks, (ways, subset) in partial[size].items():
                known, example = larger.get(blocks & through) or (0, (*subset, point))
                larger[blocks & through] = (known + ways, example)
    least, most = min(examples), max(examples)
    return Coverage(least, examples[least], most, examples[most], uncovered)


def _blocks_through_points(design: Design) -> list[int]:
    columns = [bytearray(design.b // 8 + 1) for _ in range(design.v)]
    for number, block in enumerate(design.blocks):
        byte, bit = number // 8, 1 << number % 8
        for point in block:
            columns[point - 1][byte] |= bit
    return [int.from_bytes(column, "little") for column in columns]
