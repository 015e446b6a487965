"""The array B, and the conditions C1 to C3 that make it a PDA."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import compress, count
from math import comb
from numbers import Integral
from operator import index, not_
from typing import TYPE_CHECKING

from designs.support.conversions import incidence_graph, sides, whole_matrix
from designs.support.errors import InputError
from hppda_search.arrays.display import Cells, Displayed, listed_rows
from hppda_search.arrays.levels import Levels, per_copy, total

if TYPE_CHECKING:
    import numpy as np
    from networkx import Graph
    from numpy.typing import ArrayLike, NDArray

STAR = 0
MAX_SYMBOL_DIGITS = 18
_CELL = rf"(?:\*|[1-9][0-9]{{0,{MAX_SYMBOL_DIGITS - 1}}}+)"
_PLAIN_ROWS = re.compile(rf"{_CELL}(?:[ \n]{_CELL})*+")  # As `to_strings` writes them.


@dataclass(frozen=True, repr=False, init=False)
class PDA(Displayed):
    """An array of stars and symbols: an ordinary PDA, or the B of an HpPDA.

    Making one proves nothing: `verify` does. Every function that takes an HpPDA takes a PDA too, as
    the HpPDA with K' = K.

    Args:
        cells: The rows. Symbols count from 1. A star is "*", or 0 in an array of numbers alone; the
            attribute `cells` has 0.

    Examples:
        >>> from hppda_search import verify
        >>> print(verify(PDA([["*", 1], [1, "*"]])).rate)
        1/2
    """

    cells: tuple[tuple[int, ...], ...]

    def __init__(self, cells: Iterable[Iterable[int | str]]) -> None:
        rows = [row.split() if isinstance(row, str) else tuple(row) for row in cells]
        try:
            numbers = [tuple(map(index, row)) for row in rows]  # type: ignore[arg-type]
        except TypeError:
            numbers = [_cells(row, number) for number, row in enumerate(rows, 1)]
        object.__setattr__(self, "cells", tuple(numbers))
        if not self.cells or not (users := self.users):
            raise InputError("B needs at least one row and one column")
        for number, row in enumerate(self.cells, 1):
            if len(row) != users:
                raise InputError(f"row {number} of B has {len(row)} cells, but row 1 has {users}")
            if min(row) < 0:
                raise InputError(f"row {number} of B holds the negative symbol {min(row)}")

    @classmethod
    def from_strings(cls, rows: Iterable[str]) -> PDA:
        """The array written as in a record.

        Args:
            rows: One string a row, such as `* 3 4`.

        Examples:
            >>> PDA.from_strings(["* 1", "1 *"]).cells
            ((0, 1), (1, 0))
        """
        lines = list(rows)
        if not _PLAIN_ROWS.fullmatch(text := "\n".join(lines)) or text.count("\n") >= len(lines):
            return cls(lines)
        # Records are read often, so their rows are converted without a check of each cell.
        array = cls(map(int, row.split()) for row in text.replace("*", str(STAR)).split("\n"))
        vars(array)["_text"] = text
        return array

    def to_strings(self) -> list[str]:
        """The rows, written as `* 3 4`.

        Examples:
            >>> PDA(((0, 1), (1, 0))).to_strings()
            ['* 1', '1 *']
        """
        return self._text.split("\n")

    @cached_property
    def _text(self) -> str:
        """All rows as one text. No symbol starts with 0, so a cell that does is a star."""
        line = " %d" * self.users
        text = "\n".join([line % row for row in self.cells]).replace(" 0", " *")
        return text.replace("\n ", "\n")[1:]

    @property
    def users(self) -> int:
        """K': the number of columns."""
        return len(self.cells[0])

    @cached_property
    def column_stars(self) -> tuple[int, ...]:
        """The number of stars in each column."""
        return tuple(column.count(STAR) for column in zip(*self.cells, strict=True))

    @property
    def stars(self) -> int:
        """Z': the stars in the fullest column."""
        return max(self.column_stars)

    @cached_property
    def symbols(self) -> int:
        """S: the number of different symbols."""
        return len(set().union(*self.cells) - {STAR})

    @cached_property
    def patterns(self) -> tuple[int, ...]:
        """Each row's stars as a bit set; bit 0 is the first column."""
        bits = [1 << column for column in range(self.users)]
        return tuple([sum(compress(bits, map(not_, row))) for row in self.cells])

    @cached_property
    def levels(self) -> Levels | None:
        """The a for which B has the stars and the symbol sizes of the level PDA B(a), or None."""
        active = self.users
        repeats = Counter(self.patterns)
        sizes = Counter(pattern.bit_count() for pattern in self.patterns)
        levels = tuple(sizes[size] // comb(active, size) for size in range(active))
        if sizes[active] or any(n != levels[p.bit_count()] for p, n in repeats.items()):
            return None
        # By C3 a cell in a row with s stars costs at least 1/(s+1) of a symbol, so this S is met
        # only when every symbol is full.
        return levels if self.symbols == total(levels, per_copy(active).symbols) else None

    @property
    def symmetric(self) -> bool:
        """Whether every reordering of the columns leaves the rows of stars as they are."""
        return treats_users_alike(self.patterns, self.users)

    def cells_by_symbol(self) -> dict[int, list[tuple[int, int]]]:
        """The (row, column) indices of each symbol, from 0, by symbol and then by column.

        Examples:
            >>> PDA.from_strings(["* 1", "1 *"]).cells_by_symbol()
            {1: [(1, 0), (0, 1)]}
        """
        places: dict[int, list[tuple[int, int]]] = {}
        for column, entries in enumerate(zip(*self.cells, strict=True)):
            for row, cell in enumerate(entries):
                if cell != STAR:
                    places.setdefault(cell, []).append((row, column))
        return dict(sorted(places.items()))

    def rows_with_stars(self, least: int) -> PDA:
        """The rows with enough stars, with their symbols renumbered in order.

        Args:
            least: The fewest stars that a row may have.

        Examples:
            >>> PDA.from_strings(["1 2", "* 3", "3 *"]).rows_with_stars(1).to_strings()
            ['* 1', '1 *']
        """
        kept = [row for row in self.cells if row.count(STAR) >= least]
        if not kept:
            raise InputError(f"no row of B has {least} or more stars")
        return renumbered(kept)

    def defect(self) -> str | None:
        """The first of C1, C2 and C3 that fails and where, or None for a PDA.

        Examples:
            >>> PDA.from_strings(["* 2", "2 *"]).defect()
            'C2 fails in B: symbol 1 is missing, but 2 occurs'
        """
        if unequal := unequal_columns(self.column_stars):
            return f"C1 fails in B: {unequal}"
        places = self.cells_by_symbol()
        for expected, symbol in enumerate(places, 1):
            if symbol != expected:
                return f"C2 fails in B: symbol {expected} is missing, but {symbol} occurs"
        for symbol, cells in places.items():
            if clash := self._clash(cells):
                return f"C3 fails in B: symbol {symbol} stands at {clash}"
        return None

    def to_numpy(self) -> NDArray[np.int64]:
        """The F' × K' matrix of symbols, with 0 for a star.

        Examples:
            >>> PDA.from_strings(["* 1", "1 *"]).to_numpy().tolist()
            [[0, 1], [1, 0]]
        """
        import numpy as np

        return np.array(self.cells, dtype=np.int64)

    @classmethod
    def from_numpy(cls, matrix: ArrayLike) -> PDA:
        """The array of a matrix.

        Args:
            matrix: F' × K' symbols from 1, with 0 for a star.

        Examples:
            >>> PDA.from_numpy([[0, 1], [1, 0]]).to_strings()
            ['* 1', '1 *']
        """
        return cls(whole_matrix(matrix).tolist())

    def to_networkx(self) -> Graph:
        """A graph on `("user", k)` and `("row", f)`, with an edge for each cell that is no star.

        The edge's `symbol` is the cell's. C3 says that these are a strong edge colouring.

        Examples:
            >>> list(PDA.from_strings(["* 1", "1 *"]).to_networkx().edges(data="symbol"))
            [(('user', 1), ('row', 2), 1), (('user', 2), ('row', 1), 1)]
        """
        filled = [[user for user, cell in enumerate(row, 1) if cell != STAR] for row in self.cells]
        graph = incidence_graph(self.users, filled, ("user", "row"))
        for (_, user), (_, row), attributes in graph.edges(data=True):
            attributes["symbol"] = self.cells[row - 1][user - 1]
        return graph

    @classmethod
    def from_networkx(cls, graph: Graph) -> PDA:
        """The array of a graph like that of `to_networkx`.

        Args:
            graph: Its users have `bipartite=0`, its rows 1, and its edges a `symbol`.

        Examples:
            >>> PDA.from_networkx(PDA.from_strings(["* 1", "1 *"]).to_networkx()).to_strings()
            ['* 1', '1 *']
        """
        users, rows = sides(graph)
        for left, right, symbol in graph.edges(data="symbol"):
            if not isinstance(symbol, Integral) or int(symbol) < 1:
                raise InputError(
                    f"the edge from {left!r:.40} to {right!r:.40} needs a symbol, an integer from 1"
                )
        star = {"symbol": STAR}
        return cls(tuple(tuple(graph[f].get(k, star)["symbol"] for k in users) for f in rows))

    @property
    def grids(self) -> dict[str, Cells]:
        """The cells of B, under its name."""
        return {"B": list(map(str.split, self.to_strings()))}

    def __repr__(self) -> str:
        return f"PDA({listed_rows(self.to_strings())})"

    def _clash(self, cells: list[tuple[int, int]]) -> str | None:
        columns = 0
        for place, (row, column) in enumerate(cells):
            if columns >> column & 1:
                return f"{_place(*cells[place - 1])} and {_place(row, column)}, in one column"
            columns |= 1 << column
        for row, column in cells:
            if uncovered := columns & ~self.patterns[row] & ~(1 << column):
                other = next(cell for cell in cells if uncovered >> cell[1] & 1)
                both = f"{_place(row, column)} and {_place(*other)}"
                if other[0] == row:
                    return f"{both}, in one row"
                return f"{both}, but {_place(row, other[1])} is not a star"
        return None


def renumbered(rows: Sequence[Sequence[int]]) -> PDA:
    """The array with these rows, and with its symbols renamed 1, 2, … in their present order."""
    names = dict(zip(sorted({STAR}.union(*rows)), count()))
    return PDA(tuple(tuple(names[cell] for cell in row) for row in rows))


def numbered(rows: Iterable[Iterable[Hashable]]) -> PDA:
    """The array whose cells are `STAR` or the names of symbols, numbered as they first appear."""
    numbers: dict[Hashable, int] = {STAR: STAR}
    return PDA([numbers.setdefault(name, len(numbers)) for name in row] for row in rows)


def treats_users_alike(rows: tuple[int, ...], users: int) -> bool:
    """Whether every permutation of the users maps these bit sets to themselves."""
    alike = Counter((row.bit_count(), copies) for row, copies in Counter(rows).items())
    return all(number == comb(users, size) for (size, _), number in alike.items())


def unequal_columns(column_stars: tuple[int, ...]) -> str | None:
    """Name a column whose star count is not the commonest one, or None if all agree."""
    if len(set(column_stars)) == 1:
        return None
    usual = max(dict.fromkeys(column_stars), key=column_stars.count)
    odd = next(column for column, stars in enumerate(column_stars) if stars != usual)
    return (
        f"column {odd + 1} has {column_stars[odd]} stars, "
        f"but column {column_stars.index(usual) + 1} has {usual}"
    )


def _place(row: int, column: int) -> str:
    return f"(row {row + 1}, column {column + 1})"


def _cells(row: Iterable[int | str], number: int) -> tuple[int, ...]:
    """A row that is written with `*`, where 0 is therefore neither a star nor a symbol."""
    texts = list(map(str, row))
    for text in texts:
        if text != "*" and not (text.isdecimal() and len(text) <= MAX_SYMBOL_DIGITS and int(text)):
            raise InputError(f"row {number} of B holds {text[:20]!r}, not * or an integer from 1")
    return tuple(STAR if text == "*" else int(text) for text in texts)


def least_symbols(users: int, rows: int, received: int) -> int:
    """A lower bound on the S of every PDA with K `users`, F `rows` and F - Z = `received`.

    Some row holds at least x = ⌈K(F-Z)/F⌉ symbols, and by C3 none of them occurs again in those x
    columns. Delete the row and repeat within those columns (as in arXiv:1611.04213).

    >>> least_symbols(4, 6, 3)
    4
    """
    columns, bound = users, 0
    for deleted in range(received):
        columns = -(-columns * (received - deleted) // (rows - deleted))
        bound += columns
    return bound
