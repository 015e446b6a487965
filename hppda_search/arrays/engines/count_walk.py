"""The compiled walk over the sets τ: choosing a kernel, and laying out its data."""

from collections.abc import Callable, Mapping
from functools import cache
from math import comb

import numpy as np
from numpy.typing import NDArray

from designs.support.jit import warn_of_plain_kernel
from hppda_search.arrays.engines.count_kernels import BLOCK_WORDS, walk_rows
from hppda_search.arrays.engines.subsets import subset_at
from hppda_search.arrays.placement import Placement

_ROW_STEP_COST = 2  # A table look-up for one row, in word operations.


class Walk:
    """The trie of the wanted patterns, and P in the form that the cheaper kernel reads."""

    def __init__(self, placement: Placement, active: int, needed: Mapping[int, int]) -> None:
        self.active = active
        self.child, self.starts, self.leaves = _trie(list(needed), active)
        self.needed = np.zeros(len(self.child), dtype=np.int64)
        self.needed[list(self.leaves.values())] = list(needed.values())
        self.cells = placement.to_numpy().T.copy()
        self.columns = _packed(self.cells)
        users, (rows, words) = placement.users, (len(placement.rows), self.columns.shape[1])
        visits = [comb(users - active + depth + 1, depth + 1) for depth in range(active)]
        widths = np.diff(self.starts).tolist()
        by_bit_sets = sum(n * width for n, width in zip(visits, widths, strict=False)) * (
            words // 2 + 4
        )
        by_rows = sum(visits) * rows * _ROW_STEP_COST
        self.use_bit_sets = by_bit_sets <= by_rows and _bit_set_kernel() is not None
        self.operations_per_set = (by_bit_sets if self.use_bit_sets else by_rows) // visits[-1] + 1

    def run(self, stretch: range) -> tuple[NDArray[np.int64], tuple[int, ...] | None]:
        users, rows = self.cells.shape
        tau = np.array(subset_at(stretch.start, users, self.active), dtype=np.int64)
        least = np.full(len(self.child), rows + 1, dtype=np.int64)
        counts = np.zeros(len(self.child), dtype=np.int64)
        shared = (self.child, self.starts, self.needed, least, tau, len(stretch))
        if self.use_bit_sets and (walk_bit_sets := _bit_set_kernel()):
            matching = np.zeros((self.starts[-2], self.columns.shape[1]), dtype=np.uint64)
            matching[1], counts[1] = _packed(np.ones((1, rows), dtype=np.uint8))[0], rows
            short = walk_bit_sets(self.columns, *shared, matching, counts)
        else:
            reached = np.ones((len(tau), rows), dtype=np.int32)
            short = walk_rows(self.cells, *shared, reached, counts)
        return least, tuple((tau + 1).tolist()) if short else None


@cache
def _bit_set_kernel() -> Callable[..., bool] | None:
    """`walk_bit_sets`, compiled, or None if this numba cannot work with its hand-written LLVM."""
    words, pairs = np.zeros((2, BLOCK_WORDS), dtype=np.uint64), np.zeros((2, 2), dtype=np.int64)
    numbers = np.zeros(2, dtype=np.int64)
    try:
        from hppda_search.arrays.engines.bit_sets import walk_bit_sets

        walk_bit_sets(words, pairs, numbers, numbers, numbers, numbers, 0, words, numbers)
    except Exception as error:
        warn_of_plain_kernel("counting", error)
        return None
    return walk_bit_sets


def _trie(
    patterns: list[int], active: int
) -> tuple[NDArray[np.int64], NDArray[np.int64], dict[int, int]]:
    children = [[0, 0], [0, 0]]
    starts = [1, 2]
    nodes = dict.fromkeys(patterns, 1)
    for depth in range(active):
        for pattern, node in nodes.items():
            branch, bit = children[node], pattern >> depth & 1
            if not branch[bit]:
                branch[bit] = len(children)
                children.append([0, 0])
            nodes[pattern] = branch[bit]
        starts.append(len(children))
    return np.array(children, dtype=np.int64), np.array(starts, dtype=np.int64), nodes


def _packed(cells: NDArray[np.uint8]) -> NDArray[np.uint64]:
    block = 64 * BLOCK_WORDS
    padded = np.zeros((len(cells), -(-cells.shape[1] // block) * block), dtype=np.uint8)
    padded[:, : cells.shape[1]] = cells
    return np.packbits(padded, axis=1).view(np.uint64)
