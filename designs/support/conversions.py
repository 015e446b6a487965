"""Checking and converting the networkx graphs and NumPy arrays that users pass in."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import TYPE_CHECKING, Any

from designs.support.errors import InputError

if TYPE_CHECKING:
    from networkx import Graph
    from numpy.typing import ArrayLike, NDArray


def incidence_graph(
    v: int, blocks: Sequence[Sequence[int]], names: tuple[str, str] = ("point", "block")
) -> Graph:
    """Nodes `("point", i)` with `bipartite=0`, joined to nodes `("block", j)` with 1."""
    import networkx as nx

    point, block = names
    graph = nx.Graph()
    graph.add_nodes_from(((point, i) for i in range(1, v + 1)), bipartite=0)
    graph.add_nodes_from(((block, j) for j in range(1, len(blocks) + 1)), bipartite=1)
    graph.add_edges_from(
        ((point, i), (block, j)) for j, points in enumerate(blocks, 1) for i in points
    )
    return graph


def sides(graph: Graph) -> tuple[list[Hashable], list[Hashable]]:
    """The nodes with `bipartite=0` and with 1, sorted if possible, or else as they were added."""
    if graph.is_directed() or graph.is_multigraph():
        raise InputError("an incidence graph is undirected and has no parallel edges")
    side = dict(graph.nodes(data="bipartite"))
    for node, value in side.items():
        if value not in (0, 1):
            raise InputError(f"the node {node!r:.40} needs the attribute bipartite, 0 or 1")
    for left, right in graph.edges:
        if side[left] == side[right]:
            raise InputError(f"the edge from {left!r:.40} to {right!r:.40} stays on one side")
    first, second = ([node for node in side if side[node] == value] for value in (0, 1))
    return _ordered(first), _ordered(second)


def _ordered(nodes: list[Hashable]) -> list[Hashable]:
    if any(isinstance(node, str | frozenset) for node in nodes):
        return nodes  # Sorting would put "p10" before "p2".
    try:
        return sorted(nodes)  # type: ignore[type-var]
    except TypeError:
        return nodes


def whole_matrix(array: ArrayLike) -> NDArray[Any]:
    """A two-dimensional array of whole numbers, or an error that says what it is instead."""
    import numpy as np

    try:
        matrix = np.asarray(array)
    except ValueError:
        raise InputError("the rows of the array differ in length") from None
    if matrix.ndim != 2 or not matrix.size:
        raise InputError(f"need an array with rows and columns, not the shape {matrix.shape}")
    if matrix.dtype.kind not in "biuf":
        raise InputError(f"the array holds values of type {matrix.dtype}, not numbers")
    if matrix.dtype.kind in "iu":
        return matrix
    with np.errstate(all="ignore"):
        whole = matrix.astype(np.int64)
        if (whole != matrix).any():
            raise InputError(f"the array holds {matrix[whole != matrix][0]}, not a whole number")
    return whole
