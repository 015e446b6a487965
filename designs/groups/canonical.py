"""Canonical labellings and automorphism groups of graphs, from BLISS through igraph.

igraph is under the GPL, and this is the only module that imports it. A labelling may differ from
one version of igraph to the next, so nothing that is stored may depend on one. BLISS has no time
limit, but it stops at Ctrl-C.
"""

import sys
from collections import Counter
from collections.abc import Callable, Iterable
from types import ModuleType
from typing import Any

from designs.permutations import carries

_unwanted: set[str] = set()


def forgo_igraph_plots() -> None:
    """Let igraph load without matplotlib, which is most of its start-up time.

    igraph then cannot plot, so this is for a program that owns its process.
    """
    _unwanted.add("matplotlib")


def _igraph() -> ModuleType:
    hidden = [] if "igraph" in sys.modules else [n for n in _unwanted if n not in sys.modules]
    modules: dict[str, Any] = sys.modules
    modules.update(dict.fromkeys(hidden))  # None makes an import fail, which igraph allows for.
    try:
        import igraph
    finally:
        for name in hidden:
            del modules[name]
    module: ModuleType = igraph
    return module


def _bliss(method: Callable[..., Any], colours: list[int]) -> Any:
    try:
        return method(sh="fsm", color=colours)
    except SystemError as error:
        # At Ctrl-C igraph returns what it has so far, and Python then reports that as a fault.
        if isinstance(error.__cause__, KeyboardInterrupt):
            raise error.__cause__ from None
        raise


class ColouredGraph:
    """A graph whose vertices, from 0, may only be mapped to those of their own colour."""

    def __init__(self, colours: list[int], edges: list[tuple[int, int]]) -> None:
        self._colours = colours
        self._graph: Any = _igraph().Graph(n=len(colours), edges=edges)

    def canonical_order(self) -> list[int]:
        """The vertices, in an order that makes isomorphic graphs equal."""
        # igraph 1.0 inverted its permutations, so let it apply its own and read off the result.
        self._graph.vs["origin"] = list(range(len(self._colours)))
        permutation = _bliss(self._graph.canonical_permutation, self._colours)
        return list(self._graph.permute_vertices(permutation).vs["origin"])

    def vertex_generators(self) -> list[list[int]]:
        """Generators of the automorphism group, on all vertices. They are not checked."""
        return list(_bliss(self._graph.automorphism_group, self._colours))


class IncidenceGraph(ColouredGraph):
    """`blocks`, as bit sets on `points` points, joined to their points.

    Equal blocks are one vertex, coloured by their number, so an automorphism is decided by what
    it does to the points.

    >>> IncidenceGraph(3, [0b011, 0b110, 0b101, 0b101]).order()
    2
    """

    def __init__(self, points: int, blocks: Iterable[int]) -> None:
        self.points, self._copies = points, Counter(blocks)
        edges = [
            (point, vertex)
            for vertex, block in enumerate(self._copies, points)
            for point in range(points)
            if block >> point & 1
        ]
        super().__init__([0] * points + [1 + copies for copies in self._copies.values()], edges)

    def order(self, fixing: int = 0) -> int:
        """The number of automorphisms, or of those that map the bit set `fixing` to itself."""
        marks = [fixing >> point & 1 for point in range(self.points)]
        colours = marks + self._colours[self.points :]
        return int(_bliss(self._graph.count_automorphisms, colours))

    def generators(self) -> list[tuple[int, ...]]:
        """Generators of the automorphism group, each checked. Points count from 0."""
        generators = [tuple(images[: self.points]) for images in self.vertex_generators()]
        for images in generators:
            if not carries(images, self._copies, self._copies):
                raise RuntimeError(f"igraph returned {images}, which is no automorphism")
        return generators
