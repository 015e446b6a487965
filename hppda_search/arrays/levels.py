"""The arithmetic of level PDAs. B(a) has a_s rows for each set of s columns, with stars there."""

from collections.abc import Sequence
from functools import lru_cache
from math import comb
from operator import mul
from typing import NamedTuple

Levels = tuple[int, ...]
"""a = (a_0, …, a_{K'-1})."""


class PerCopy(NamedTuple):
    """What one copy of each level adds to F' (`rows`), L (`received`) and S (`symbols`)."""

    rows: tuple[int, ...]
    received: tuple[int, ...]
    symbols: tuple[int, ...]


@lru_cache(maxsize=256)
def per_copy(active: int) -> PerCopy:
    """The sizes of the levels on K' = `active` columns. Level t is the MAN PDA for that t.

    >>> per_copy(3)
    PerCopy(rows=(1, 3, 3), received=(1, 2, 1), symbols=(3, 3, 1))
    """
    sizes = ((comb(active, t), comb(active - 1, t), comb(active, t + 1)) for t in range(active))
    return PerCopy(*zip(*sizes, strict=True))


def total(levels: Sequence[int], sizes: Sequence[int]) -> int:
    """F', L or S of B(`levels`), given that field of `per_copy`.

    >>> total([0, 1, 2], per_copy(3).symbols)
    5
    """
    return sum(map(mul, levels, sizes))


def complete_levels(users: int, active: int, weight: int) -> list[int]:
    """The a of the complete design whose rows have `weight` stars."""
    return [comb(users - active, weight - s) if s <= weight else 0 for s in range(active)]
