"""The fast payload kernel: tiles of the product, summed in vector registers by LLVM code."""

from collections.abc import Callable
from functools import cache
from typing import Any

import numba
import numpy as np
from numba.core import cgutils
from numba.core.registry import cpu_target
from numba.extending import intrinsic

from designs.support.jit import kernel
from hppda_search.linear.field import Bytes, Indices, byte_products
from hppda_search.linear.simd import MULTIPLIERS, Multiplier, address, load


def supported() -> list[str]:
    """The multipliers that run on the processor that numba compiles for, fastest first."""
    triple, _, flags = cpu_target.target_context.codegen().magic_tuple()
    present = {flag[1:] for flag in flags.split(",") if flag.startswith("+")}
    if triple.startswith(("aarch64", "arm64")):
        present.add("aarch64")  # NEON is part of it, though LLVM may report no features.
    return [name for name, way in MULTIPLIERS.items() if present >= set(way.features.split())]


@cache
def compiled(name: str) -> tuple[Callable[..., None], Bytes, int]:
    """The kernel of a multiplier, its tables, and the least width that it takes."""
    way = MULTIPLIERS[name]
    step = way.lanes * way.unroll

    def run(
        tables: Bytes,
        matrix: Bytes,
        source: Bytes,
        target: Bytes,
        rows: Indices,
        starts: Indices,
        inner: Indices,
    ) -> None:
        width, every = source.shape[1], (0, len(inner))
        for start in range(0, width, step):
            at = min(start, width - step)  # The last tile overlaps the one before it.
            # Up to four dense rows share each load. A tile's height is fixed when it compiles.
            for row in range(0, len(rows), 1 if len(starts) else 4):
                left = len(rows) - row
                if len(starts) or left == 1:
                    span = (starts[row], starts[row + 1]) if len(starts) else every
                    _tile(name, 1, row, at, span, inner, tables, matrix, source, target, rows)
                elif left == 2:
                    _tile(name, 2, row, at, every, inner, tables, matrix, source, target, rows)
                elif left == 3:
                    _tile(name, 3, row, at, every, inner, tables, matrix, source, target, rows)
                else:
                    _tile(name, 4, row, at, every, inner, tables, matrix, source, target, rows)

    run.__qualname__ = f"multiply_{name}"  # numba names cache files and symbols after it.
    return kernel(run), np.ascontiguousarray(way.tables(byte_products())), step


def _type_tile(
    _typing_context: Any,
    name: Any,
    height: Any,
    first: Any,
    column: Any,
    span: Any,
    inner: Any,
    tables: Any,
    matrix: Any,
    source: Any,
    target: Any,
    rows: Any,
) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        arrays = [
            context.make_array(kind)(context, builder, value)
            for kind, value in zip(signature.args[5:], values[5:], strict=True)
        ]
        way = MULTIPLIERS[name.literal_value]
        outputs = [builder.add(values[2], values[2].type(i)) for i in range(height.literal_value)]
        sums = _emit_sums(builder, way, outputs, values[3], values[4], *arrays[:4])
        _emit_stores(builder, way, outputs, values[3], sums, *arrays[4:])

    if not all(isinstance(kind, numba.types.Literal) for kind in (name, height)):
        return None
    arrays = inner, tables, matrix, source, target, rows
    return numba.void(name, height, numba.intp, numba.intp, span, *arrays), generate


_tile: Callable[..., None] = intrinsic(prefer_literal=True)(_type_tile)
"""`height` output rows from `first`, at one step of columns, summed in registers. The sum runs over
the source rows that the `span` of `inner` lists."""


def _emit_sums(
    builder: Any,
    way: Multiplier,
    outputs: list[Any],
    column: Any,
    span: Any,
    inner: Any,
    tables: Any,
    matrix: Any,
    source: Any,
) -> list[list[Any]]:
    offsets = _offsets(builder, way, column)
    sums = [
        [cgutils.alloca_once_value(builder, way.vector(None)) for _ in offsets] for _ in outputs
    ]
    begin, end = cgutils.unpack_tuple(builder, span, 2)
    with cgutils.for_range(builder, end, start=begin) as loop:
        index = builder.load(builder.gep(inner.data, [loop.index]))
        data = _row(builder, source, index)
        vectors = [way.split(builder, load(builder, data, at, way.vector)) for at in offsets]
        for output, totals in zip(outputs, sums, strict=True):
            element = builder.load(address(builder, _row(builder, matrix, output), index))
            table = _row(builder, tables, builder.zext(element, column.type))
            constants = way.constant(builder, table)
            for total, parts in zip(totals, vectors, strict=True):
                for part, constant in zip(parts, constants, strict=True):
                    term = way.term(builder, part, constant)
                    builder.store(builder.xor(builder.load(total), term), total)
    return sums


def _emit_stores(
    builder: Any,
    way: Multiplier,
    outputs: list[Any],
    column: Any,
    sums: list[list[Any]],
    target: Any,
    rows: Any,
) -> None:
    for output, totals in zip(outputs, sums, strict=True):
        row = _row(builder, target, builder.load(builder.gep(rows.data, [output])))
        for total, offset in zip(totals, _offsets(builder, way, column), strict=True):
            builder.store(builder.load(total), address(builder, row, offset, way.vector), align=1)


def _offsets(builder: Any, way: Multiplier, column: Any) -> list[Any]:
    return [builder.add(column, column.type(i * way.lanes)) for i in range(way.unroll)]


def _row(builder: Any, array: Any, index: Any) -> Any:
    return address(builder, array.data, builder.mul(index, builder.extract_value(array.shape, 1)))
