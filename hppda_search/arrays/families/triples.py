"""A PDA as the set of its filled cells, the form in which the operations are simplest.

The stars are not kept. C3 says which of them the symbols need, and all others are useless: under
an MDS code a user need not store them.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from designs.support.errors import InputError
from hppda_search.arrays.adaptive import AdaptiveHpPDA
from hppda_search.arrays.constructions import require_size
from hppda_search.arrays.delivery import Delivery
from hppda_search.arrays.entry import Entry
from hppda_search.arrays.pda import PDA
from hppda_search.arrays.placement import Placement

Numbers = NDArray[np.int64]
Cell = tuple[Hashable, Hashable, Hashable]


class Sizes(NamedTuple):
    """K, F, Z, L and S of a PDA without its useless stars."""

    users: int
    rows: int
    stars: int
    received: int
    symbols: int

    @property
    def pieces(self) -> int:
        """The subpacketization, Z + L."""
        return self.stars + self.received

    @property
    def point(self) -> tuple[Fraction, Fraction]:
        """(M/N, R)."""
        return Fraction(self.stars, self.pieces), Fraction(self.symbols, self.pieces)


class Triples:
    """The row, the user and the symbol of each filled cell, each numbered from 0 without gaps.

    Nothing here checks C3. The operations keep it, and `verify` proves what they give.

    >>> print(*Triples.of(PDA.from_strings(["* 1", "1 *", "* *"])).sizes)
    2 2 1 1 1
    """

    def __init__(self, rows: Numbers, users: Numbers, symbols: Numbers) -> None:
        if not len(rows):
            raise InputError("the array would have no symbol")
        self.rows, self.users, self.symbols = map(_without_gaps, (rows, users, symbols))

    @classmethod
    def named(cls, cells: Iterable[Cell]) -> Triples:
        """The cells of a construction, whose rows, users and symbols have names of any kind."""
        numbers: list[dict[Hashable, int]] = [{}, {}, {}]
        named = (pair for cell in cells for pair in zip(numbers, cell, strict=True))
        found = np.fromiter((known.setdefault(name, len(known)) for known, name in named), np.int64)
        return cls(*found.reshape(-1, 3).T)

    @classmethod
    def of(cls, array: PDA | Entry) -> Triples:
        """The cells of a PDA, or those of an entry's delivery to its first K' users."""
        if isinstance(array, PDA):
            matrix = array.to_numpy()
            rows, users = np.nonzero(matrix)
            return cls(rows, users, np.unique(matrix[rows, users], return_inverse=True)[1])
        sent = array.delivery_for(range(1, array.parameters.K_prime + 1)).symbols.astype(np.int64)
        symbols, users = np.nonzero(sent)
        rows = sent[symbols, users]
        # A delivery may give a user one row twice, but a cell holds one symbol.
        first = np.unique(rows * sent.shape[1] + users, return_index=True)[1]
        return cls(rows[first], users[first], symbols[first])

    @cached_property
    def shape(self) -> tuple[int, int, int]:
        """K, F and S."""
        return int(self.users.max()) + 1, int(self.rows.max()) + 1, int(self.symbols.max()) + 1

    @cached_property
    def sizes(self) -> Sizes:
        """Those of `entry`, which is not built for this."""
        even = self._evened()
        users, rows, symbols = even.shape
        stars = int(even.needed_stars.sum(axis=0).max())
        return Sizes(users, rows, stars, len(even.rows) // users, symbols)

    def served(self) -> NDArray[np.bool_]:
        """The S × K matrix that says which users each symbol serves."""
        users, _, symbols = self.shape
        matrix = np.zeros((symbols, users), np.bool_)
        matrix[self.symbols, self.users] = True
        return matrix

    @cached_property
    def needed_stars(self) -> NDArray[np.bool_]:
        """The F × K matrix of the stars that C3 needs: where a row's symbols serve other users."""
        users, rows, _ = self.shape
        order = np.argsort(self.rows, kind="stable")
        starts = np.searchsorted(self.rows[order], np.arange(rows))
        served = np.packbits(self.served(), axis=1)[self.symbols[order]]
        needed = np.unpackbits(np.bitwise_or.reduceat(served, starts), axis=1, count=users)
        needed[self.rows, self.users] = 0
        return needed.astype(np.bool_)

    def pda(self) -> PDA:
        """The array with a star in every other cell, as a paper would show it."""
        even = self._evened()
        users, rows, _ = even.shape
        require_size("the PDA", rows, users)
        matrix = np.zeros((rows, users), np.int64)
        matrix[even.rows, even.users] = even.symbols + 1
        return PDA(matrix.tolist())

    def entry(self) -> AdaptiveHpPDA:
        """The entry with K' = K that has no useless stars, but for those that even its columns."""
        even, (users, rows, stars, received, symbols) = self._evened(), self.sizes
        require_size("the delivery", max(rows, symbols), users)
        starred, free = even.needed_stars.copy(), ~even.needed_stars
        free[even.rows, even.users] = False
        starred |= free & (free.cumsum(axis=0) <= stars - starred.sum(axis=0))
        packed = np.packbits(starred, axis=1, bitorder="little")
        placement = Placement(users, tuple(int.from_bytes(row, "little") for row in packed))
        sent = np.zeros((symbols, users), np.int64)
        sent[even.symbols, even.users] = even.rows + 1
        delivery = Delivery(range(1, users + 1), sent)
        return AdaptiveHpPDA(placement, received, symbols, (), (delivery,))

    def _evened(self) -> Triples:
        """Give all users equally many cells, by dropping those whose symbols serve the fewest."""
        counts = np.bincount(self.users)
        if counts.min() == counts.max():
            return self
        order = np.lexsort((self.symbols, -np.bincount(self.symbols)[self.symbols], self.users))
        kept = order[np.add.outer(counts.cumsum() - counts, np.arange(counts.min())).ravel()]
        return Triples(self.rows[kept], self.users[kept], self.symbols[kept])


def _without_gaps(numbers: Numbers) -> Numbers:
    renumbered: Numbers = (np.cumsum(np.bincount(numbers) > 0) - 1)[numbers]
    return renumbered
