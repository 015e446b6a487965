"""The payload kernel: a matrix over GF(2^8) times rows of bytes."""

from collections.abc import Callable
from functools import cache

import numpy as np

from hppda_search.linear.field import Bytes, Indices, byte_products

PLAIN = "plain"
"""The multiplier with no hand-written LLVM, which any numba compiles."""


def supported() -> list[str]:
    """The multipliers for the processor that numba compiles for, fastest first."""
    from hppda_search.linear import tiles

    return [*tiles.supported(), PLAIN]


@cache
def fastest() -> str:
    """The multiplier in use: the fastest, if it compiles and gives the right products."""
    elements = np.arange(256, dtype=np.uint8)
    products = np.zeros((256, 256), np.uint8)
    try:
        name = supported()[0]
        multiply(elements[:, None].copy(), elements[None], products, np.arange(256), name)
        if not np.array_equal(products, byte_products()):
            raise ArithmeticError("it multiplies wrongly")
    except Exception as error:
        from designs.support.jit import warn_of_plain_kernel

        warn_of_plain_kernel("coding", error)
        return PLAIN
    return name


def multiply(
    matrix: Bytes,
    source: Bytes,
    target: Bytes,
    rows: Indices,
    multiplier: str | None = None,
    sparse: tuple[Indices, Indices] | None = None,
) -> None:
    """Set `target[rows]` to `matrix` times `source`. `sparse` is `nonzeros(matrix)`, or None.

    >>> target = np.zeros((1, 2), np.uint8)
    >>> multiply(np.uint8([[2, 1]]), np.uint8([[3, 128], [1, 0]]), target, np.array([0]))
    >>> target.tolist()
    [[7, 29]]
    """
    width = source.shape[1]
    # The kernel checks no bounds and reads no strides.
    if not (matrix.flags.c_contiguous and target.flags.c_contiguous):
        raise ValueError("the matrix and the target must be C-contiguous")
    if matrix.shape != (len(rows), len(source)) or target.shape[1] != width:
        raise ValueError(f"cannot multiply {matrix.shape} by {source.shape} into {target.shape}")
    run, tables, step = _compiled(multiplier or fastest())
    terms = sparse or (np.arange(0), np.arange(len(source)))
    if width >= step:
        run(tables, matrix, _read_only(source), target, rows, *terms)
        return
    padded = np.zeros((len(source), step), np.uint8)
    padded[:, :width] = source
    result = np.empty((len(rows), step), np.uint8)
    run(tables, matrix, _read_only(padded), result, np.arange(len(rows)), *terms)
    target[rows] = result[:, :width]


def nonzeros(matrix: Bytes) -> tuple[Indices, Indices]:
    """Where each row starts in the list of the nonzero entries' columns, and that list."""
    places, (rows, columns) = np.flatnonzero(matrix != 0), matrix.shape
    return places.searchsorted(np.arange(rows + 1) * columns), places % max(columns, 1)


def _read_only(array: Bytes) -> Bytes:
    """numba would compile the kernel twice, for writable arrays and for the others."""
    view = np.ascontiguousarray(array).view()
    view.flags.writeable = False
    return view


@cache
def _compiled(name: str) -> tuple[Callable[..., None], Bytes, int]:
    from hppda_search.linear import loops

    if name == PLAIN:
        return loops.multiply_by_table, byte_products(), 1
    from hppda_search.linear import tiles

    return tiles.compiled(name)
