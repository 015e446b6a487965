"""The symmetries of a list of blocks, and the short description that they give it.

Blocks are bit sets, and points count from 0.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cached_property
from math import factorial

from designs.groups.canonical import IncidenceGraph
from designs.permutations import Images, carries, develop, inverse, moved_block
from designs.support.errors import LimitError

MAX_POINTS = 1024
MAX_CELLS = 5_000_000


class SetSystem:
    """A multiset of blocks. It asks BLISS only what cheaper tests leave open, and only once.

    >>> path, other = SetSystem(3, [0b011, 0b110]), SetSystem(3, [0b011, 0b101])
    >>> path.order, path.mapping_to(other)[1]
    (2, 0)
    """

    def __init__(self, points: int, blocks: Iterable[int]) -> None:
        self.points, self.blocks = points, Counter(blocks)

    @cached_property
    def order(self) -> int:
        """How many permutations of the points map the blocks to themselves."""
        return factorial(self.points) if self._is_symmetric else self._graph.order()

    @cached_property
    def generators(self) -> list[Images]:
        """Generators of those permutations, each checked."""
        return _of_all_permutations(self.points) if self._is_symmetric else self._graph.generators()

    @cached_property
    def form(self) -> tuple[int, ...]:
        """The blocks under a renaming that makes isomorphic systems equal."""
        images = inverse(self._canonical_points)
        return tuple(sorted(moved_block(block, images) for block in self.blocks.elements()))

    @cached_property
    def outline(self) -> object:
        """The sizes of the blocks, which are quick to count and the same in isomorphic systems."""
        sizes = sorted((block.bit_count(), copies) for block, copies in self.blocks.items())
        return self.points, tuple(sizes)

    def mapping_to(self, other: "SetSystem") -> Images | None:
        """The checked image of each point under an isomorphism, or None if there is none."""
        if self.outline != other.outline:
            return None
        if self.blocks == other.blocks:
            return tuple(range(self.points))
        if self.form != other.form:
            return None
        images = tuple(other._canonical_points[place] for place in inverse(self._canonical_points))
        if not carries(images, self.blocks, other.blocks):
            raise RuntimeError(f"igraph's labellings give {images}, which is no isomorphism")
        return images

    @cached_property
    def _is_symmetric(self) -> bool:
        """BLISS is slowest on the full symmetric group, and two generators recognise it."""
        require_size(self.points, len(self.blocks))
        generators = _of_all_permutations(self.points)
        return all(carries(images, self.blocks, self.blocks) for images in generators)

    @cached_property
    def _canonical_points(self) -> list[int]:
        if self._is_symmetric:
            return list(range(self.points))
        return [vertex for vertex in self._graph.canonical_order() if vertex < self.points]

    @cached_property
    def _graph(self) -> IncidenceGraph:
        return IncidenceGraph(self.points, self.blocks.elements())


def require_size(points: int, blocks: int) -> None:
    """Refuse so many points and different blocks that their symmetries are not sought."""
    if points > MAX_POINTS or points * blocks > MAX_CELLS:
        raise LimitError(
            f"symmetries are found for up to {MAX_POINTS:,} points and {MAX_CELLS:,} cells, "
            f"not for {blocks:,} different blocks on {points:,} points"
        )


def _of_all_permutations(points: int) -> list[Images]:
    if points < 2:
        return []
    return list(dict.fromkeys([(*range(1, points), 0), (1, 0, *range(2, points))]))


def block_orbit(block: int, generators: Sequence[Images]) -> list[int]:
    """Every image of a bit set, each once.

    >>> block_orbit(0b011, [(1, 2, 0)])
    [3, 6, 5]
    """
    orbit = develop([[point - 1 for point in points_of(block)]], generators, MAX_CELLS)
    return [sum(1 << point for point in image) for image in orbit]


def points_of(block: int) -> tuple[int, ...]:
    """The members of a bit set, from 1."""
    return tuple(point + 1 for point in range(block.bit_length()) if block >> point & 1)


def base_blocks(blocks: Iterable[int], generators: Sequence[Images]) -> dict[int, int]:
    """The first block of each orbit, by size and then by its points, and the orbit's length."""
    seen: set[int] = set()
    lengths = {}
    for block in sorted(blocks, key=lambda block: (block.bit_count(), points_of(block))):
        if block not in seen:
            orbit = block_orbit(block, generators)
            seen.update(orbit)
            lengths[block] = len(orbit)
    return lengths
