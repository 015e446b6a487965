"""The design type."""

from __future__ import annotations

import operator
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from designs.support.conversions import incidence_graph, sides, whole_matrix
from designs.support.errors import InputError
from designs.support.html import SHOWN_COLUMNS, SHOWN_ROWS, grid_html

if TYPE_CHECKING:
    import numpy as np
    from networkx import Graph
    from numpy.typing import ArrayLike, NDArray


@dataclass(frozen=True, init=False)
class Design:
    """Blocks on the points 1..v, kept in the order given. Blocks may repeat or differ in size.

    Args:
        v: The number of points.
        blocks: The points of each block, in any order.
        name: A name to show. Comparisons ignore it.
        labels: What messages call the points 1..v, such as their names in a file. Comparisons
            ignore them.

    Examples:
        >>> Design(3, [(2, 1), (1, 3)]).blocks
        ((1, 2), (1, 3))
    """

    v: int
    blocks: tuple[tuple[int, ...], ...]
    name: str = field(compare=False)
    labels: tuple[str, ...] = field(default=(), compare=False, repr=False)

    def __init__(
        self, v: int, blocks: Iterable[Iterable[int]], name: str = "", labels: Iterable[str] = ()
    ) -> None:
        if v < 1:
            raise InputError(f"a design needs at least one point, not v = {v}")
        ordered = tuple(tuple(sorted(map(operator.index, block))) for block in blocks)
        for number, block in enumerate(ordered, 1):
            if block and not 1 <= block[0] <= block[-1] <= v:
                raise InputError(f"block {number} has a point outside 1..{v}")
            if len(set(block)) < len(block):
                raise InputError(f"block {number} repeats a point")
        object.__setattr__(self, "v", v)
        object.__setattr__(self, "blocks", ordered)
        object.__setattr__(self, "name", name)
        object.__setattr__(self, "labels", tuple(map(str, labels)))
        if len(self.labels) not in (0, v):
            raise InputError(f"{len(self.labels)} labels do not name {v} points")

    def label(self, point: int) -> str:
        """What a point is called.

        Args:
            point: A point, from 1 to v.

        Examples:
            >>> Design(3, [(1, 2)], labels="abc").label(2)
            'b'
        """
        return self.labels[point - 1] if self.labels else str(point)

    @property
    def b(self) -> int:
        """The number of blocks."""
        return len(self.blocks)

    @property
    def k(self) -> int | None:
        """The size of every block, or None if sizes differ."""
        sizes = {len(block) for block in self.blocks}
        return sizes.pop() if len(sizes) == 1 else None

    def masks(self) -> tuple[int, ...]:
        """Each block as a bit set; bit 0 is point 1.

        Examples:
            >>> Design(3, [(1, 2), (1, 3)]).masks()
            (3, 5)
        """
        return tuple(sum(1 << (point - 1) for point in block) for block in self.blocks)

    def to_numpy(self) -> NDArray[np.uint8]:
        """The 0/1 incidence matrix, with a row per block.

        Examples:
            >>> Design(3, [(1, 2), (2, 3)]).to_numpy().tolist()
            [[1, 1, 0], [0, 1, 1]]
        """
        import numpy as np

        matrix = np.zeros((self.b, self.v), dtype=np.uint8)
        for row, block in zip(matrix, self.blocks, strict=True):
            row[[point - 1 for point in block]] = 1
        return matrix

    @classmethod
    def from_numpy(cls, matrix: ArrayLike, name: str = "") -> Design:
        """The design of an incidence matrix.

        Args:
            matrix: 0s and 1s, with a row per block and a column per point.
            name: A name to show.

        Examples:
            >>> Design.from_numpy([[1, 1, 0], [0, 1, 1]]).blocks
            ((1, 2), (2, 3))
        """
        checked = whole_matrix(matrix)
        if (wrong := checked[(checked < 0) | (checked > 1)]).size:
            raise InputError(f"the matrix holds {wrong[0]}, not 0 or 1")
        return cls(checked.shape[1], ((row.nonzero()[0] + 1).tolist() for row in checked), name)

    def to_networkx(self) -> Graph:
        """The incidence graph, on the nodes `("point", i)` and `("block", j)`.

        Examples:
            >>> list(Design(3, [(1, 2), (2, 3)]).to_networkx()["point", 2])
            [('block', 1), ('block', 2)]
        """
        return incidence_graph(self.v, self.blocks)

    @classmethod
    def from_networkx(cls, graph: Graph) -> Design:
        """The design of an incidence graph.

        Args:
            graph: Its points have `bipartite=0`, and its blocks 1.

        Examples:
            >>> Design.from_networkx(Design(3, [(1, 2), (2, 3)]).to_networkx()).blocks
            ((1, 2), (2, 3))
        """
        points, blocks = sides(graph)
        numbers = {node: number for number, node in enumerate(points, 1)}
        return cls(len(points), ([numbers[node] for node in graph[block]] for block in blocks))

    def _repr_html_(self) -> str:
        points = range(1, min(self.v, SHOWN_COLUMNS) + 1)
        rows = [
            ["●" if p in block else "" for p in points]
            for block in map(set, self.blocks[:SHOWN_ROWS])
        ]
        size = "" if self.k is None else f" of size {self.k}"
        name = f"{self.name}: " if self.name else ""
        return grid_html(f"{name}{self.b} blocks{size} on {self.v} points", rows, self.b, self.v)
