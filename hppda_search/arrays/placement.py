"""The array P: which user stores which coded subfile."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from designs.design import Design
from designs.permutations import moved_block
from designs.spec import as_design
from designs.support.conversions import incidence_graph
from designs.support.errors import InputError, RefutedError
from hppda_search.arrays.display import Cells, Displayed, listed_rows

if TYPE_CHECKING:
    import numpy as np
    from networkx import Graph
    from numpy.typing import ArrayLike, NDArray

_TO_BITS = str.maketrans("*.", "10")
_FROM_BITS = str.maketrans("10", "*.")
_NO_CELLS = str.maketrans("", "", "*.")


def star_text(mask: int, width: int) -> str:
    """A row or a pattern as text.

    >>> star_text(0b011, 4)
    '**..'
    """
    return format(mask, f"0{width}b")[::-1].translate(_FROM_BITS)


@dataclass(frozen=True, repr=False)
class Placement(Displayed):
    """P: an F × K array of stars and nulls.

    Attributes:
        users: K, the number of columns.
        rows: Each row's stars as a bit set; bit 0 is user 1.

    Examples:
        >>> Placement.from_strings(["**.", "*.*", ".**"]).column_stars
        (2, 2, 2)
    """

    users: int
    rows: tuple[int, ...]

    def __post_init__(self) -> None:
        object.__setattr__(self, "rows", tuple(map(int, self.rows)))
        if self.users < 1 or not self.rows:
            raise InputError("P needs at least one row and one column")
        if min(self.rows) < 0 or max(self.rows) >> self.users:
            raise InputError(f"a row of P has a star outside its {self.users} columns")

    @classmethod
    def from_strings(cls, rows: Iterable[str]) -> Placement:
        """The array written as in a record.

        Args:
            rows: One string a row, with `*` for a star and `.` for a null.

        Examples:
            >>> Placement.from_strings(["**.", "*.*"])
            Placement.from_strings(['**.', '*.*'])
        """
        lines = list(rows)
        if not lines or not lines[0]:
            raise InputError("P needs at least one row and one column")
        users, text = len(lines[0]), " ".join(lines)
        if set(map(len, lines)) != {users} or "".join(lines).translate(_NO_CELLS):
            _refuse_rows(lines)
        bits = text[::-1].translate(_TO_BITS).split()
        array = cls(users, tuple([int(row, 2) for row in reversed(bits)]))
        vars(array)["_text"] = text
        return array

    @classmethod
    def from_design(cls, design: Design | str) -> Placement:
        """A row per block and a column per point.

        Args:
            design: A design, or a SPEC such as "3-8-4-1".

        Examples:
            >>> Placement.from_design("2-3-2-1").to_strings()
            ['**.', '*.*', '.**']
        """
        design = as_design(design)
        return cls(design.v, design.masks())

    def to_strings(self) -> list[str]:
        """The rows, written with `*` and `.`.

        Examples:
            >>> Placement(3, (0b011, 0b101)).to_strings()
            ['**.', '*.*']
        """
        return self._text.split()

    @cached_property
    def _text(self) -> str:
        """All rows as one text, from which the id, the star counts and the record are made."""
        bits = " ".join(map(f"{{:0{self.users}b}}".format, reversed(self.rows)))
        return bits[::-1].translate(_FROM_BITS)

    @cached_property
    def column_stars(self) -> tuple[int, ...]:
        """The number of stars in each column."""
        return tuple(self._text[user :: self.users + 1].count("*") for user in range(self.users))

    @property
    def stars(self) -> int:
        """Z: the stars in the fullest column."""
        return max(self.column_stars)

    def stored_by(self, user: int) -> tuple[int, ...]:
        """The rows, from 1, with a star for one user.

        Args:
            user: From 1 to K.

        Examples:
            >>> Placement.from_strings(["**.", "*.*", ".**"]).stored_by(2)
            (1, 3)
        """
        return tuple(number for number, row in enumerate(self.rows, 1) if row >> (user - 1) & 1)

    def patterns_on(self, active: Sequence[int]) -> list[int]:
        """Each row's stars on some users, as a bit set.

        Args:
            active: The users, from 1. Bit 0 stands for the first of them.

        Examples:
            >>> Placement.from_strings(["**.", "*.*", ".**"]).patterns_on([1, 3])
            [1, 3, 2]
        """
        return [
            sum((row >> (user - 1) & 1) << position for position, user in enumerate(active))
            for row in self.rows
        ]

    def to_design(self) -> Design:
        """A block per row and a point per column.

        Examples:
            >>> Placement.from_strings(["**.", "*.*"]).to_design().blocks
            ((1, 2), (1, 3))
        """
        users = range(1, self.users + 1)
        return Design(self.users, ([u for u in users if row >> (u - 1) & 1] for row in self.rows))

    def to_numpy(self) -> NDArray[np.uint8]:
        """The F × K matrix with 1 for a star and 0 for a null.

        Examples:
            >>> Placement.from_strings(["**.", "*.*"]).to_numpy().tolist()
            [[1, 1, 0], [1, 0, 1]]
        """
        import numpy as np

        packed = b"".join([row.to_bytes(-(-self.users // 8), "little") for row in self.rows])
        by_row = np.frombuffer(packed, dtype=np.uint8).reshape(len(self.rows), -1)
        return np.unpackbits(by_row, axis=1, count=self.users, bitorder="little")

    @classmethod
    def from_numpy(cls, matrix: ArrayLike) -> Placement:
        """The array of a matrix.

        Args:
            matrix: F × K, with 1 for a star and 0 for a null.

        Examples:
            >>> Placement.from_numpy([[1, 1, 0], [1, 0, 1]]).to_strings()
            ['**.', '*.*']
        """
        return cls.from_design(Design.from_numpy(matrix))

    def to_networkx(self) -> Graph:
        """A graph on the nodes `("user", k)` and `("row", f)`, with an edge for each star.

        Examples:
            >>> list(Placement.from_strings(["**.", "*.*"]).to_networkx()["user", 1])
            [('row', 1), ('row', 2)]
        """
        return incidence_graph(self.users, self.to_design().blocks, ("user", "row"))

    @classmethod
    def from_networkx(cls, graph: Graph) -> Placement:
        """The array of a graph with an edge for each star.

        Args:
            graph: Its users have `bipartite=0`, and its rows 1.

        Examples:
            >>> graph = Placement.from_strings(["**.", "*.*"]).to_networkx()
            >>> Placement.from_networkx(graph).to_strings()
            ['**.', '*.*']
        """
        return cls.from_design(Design.from_networkx(graph))

    @property
    def grids(self) -> dict[str, Cells]:
        """The cells of P, under its name."""
        return {"P": list(map(list, self.to_strings()))}

    def __repr__(self) -> str:
        return f"Placement.from_strings({listed_rows(self.to_strings())})"


def row_images(first: Placement, columns: Sequence[int], second: Placement) -> tuple[int, ...]:
    """The row of `second`, from 1, that each row of `first` becomes when its columns are moved.

    `columns` has the image of each column, from 0. Equal rows keep their order.
    """
    moved = [moved_block(row, columns) for row in first.rows]
    if sorted(moved) != sorted(second.rows):
        raise RefutedError("the permutation of the users does not map the rows of P as it should")
    return first_matches(enumerate(second.rows, 1), moved)


def first_matches(patterns: Iterable[tuple[int, int]], wanted: Iterable[int]) -> tuple[int, ...]:
    """For each wanted pattern, the first unused row among the (row, pattern) pairs."""
    unused: dict[int, deque[int]] = {}
    for row, pattern in patterns:
        unused.setdefault(pattern, deque()).append(row)
    return tuple(unused[pattern].popleft() for pattern in wanted)


def _refuse_rows(lines: Sequence[str]) -> None:
    for number, line in enumerate(lines, 1):
        if line.strip("*."):
            raise InputError(f"row {number} of P holds {line.strip('*.')[0]!r}, not * or .")
        if len(line) != len(lines[0]):
            raise InputError(
                f"row {number} of P has {len(line)} cells, but row 1 has {len(lines[0])}"
            )
