"""The counting kernel on bit sets, with its vector operations in hand-written LLVM.

A bit set is a row of a contiguous 2-D array of 64-bit words, and both arrays of a call have the
same width, a multiple of `BLOCK_WORDS`. numba's own vectoriser does not pay off on rows this short.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import int64
from numba.core import cgutils
from numba.extending import intrinsic
from numpy.typing import NDArray

from designs.support.jit import kernel
from hppda_search.arrays.engines.count_kernels import BLOCK_WORDS, Integers, advance

_BLOCK = ir.VectorType(ir.IntType(64), BLOCK_WORDS)


def _generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    sets, columns = (
        context.make_array(signature.args[place])(context, builder, arguments[place])
        for place in (0, 2)
    )
    width = builder.extract_value(sets.shape, 1)

    def call(name: str, result: Any, value: Any) -> Any:
        kind = ir.FunctionType(result, [_BLOCK])
        function = cgutils.get_or_insert_function(builder.module, kind, f"{name}.v{BLOCK_WORDS}i64")
        return builder.call(function, [value])

    def address(array: Any, row: Any, word: Any) -> Any:
        first = builder.gep(array.data, [builder.add(builder.mul(row, width), word)])
        return builder.bitcast(first, _BLOCK.as_pointer())

    total = cgutils.alloca_once_value(builder, ir.Constant(_BLOCK, None))
    start, step = width.type(0), width.type(BLOCK_WORDS)
    with cgutils.for_range_slice(builder, start, width, step) as (word, _):
        own = builder.load(address(sets, arguments[1], word), align=8, typ=_BLOCK)
        other = builder.load(address(columns, arguments[3], word), align=8, typ=_BLOCK)
        both = builder.and_(own, other)
        builder.store(builder.add(builder.load(total), call("llvm.ctpop", _BLOCK, both)), total)
        for row, bits in zip(arguments[4:], (both, builder.xor(own, both)), strict=False):
            builder.store(bits, address(sets, row, word), align=8)
    return call("llvm.vector.reduce.add", _BLOCK.element, builder.load(total))


def _common_bits(_typing: Any, sets: Any, row: Any, columns: Any, column: Any) -> Any:
    return int64(sets, row, columns, column), _generate


def _split_bits(
    _typing: Any, sets: Any, row: Any, columns: Any, column: Any, within: Any, without: Any
) -> Any:
    return int64(sets, row, columns, column, within, without), _generate


common_bits: Callable[..., int] = intrinsic(_common_bits)
"""The number of bits set in both `sets[row]` and `columns[column]`."""

split_bits: Callable[..., int] = intrinsic(_split_bits)
"""The same, and it writes those bits to `sets[within]` and the other ones to `sets[without]`."""


@kernel
def walk_bit_sets(
    columns: NDArray[np.uint64],
    child: Integers,
    starts: Integers,
    needed: Integers,
    least: Integers,
    tau: Integers,
    steps: int,
    matching: NDArray[np.uint64],
    counts: Integers,
) -> bool:
    """Keep for each trie node the bit set of the rows that match it. Node 1 holds every row."""
    # Unsigned indices spare numba a test for negative ones.
    users, last = len(columns), len(tau) - 1
    changed = 0
    for _ in range(steps):
        for depth in range(changed, last):
            user = np.uint64(tau[depth])
            for node in range(np.uint64(starts[depth]), np.uint64(starts[depth + 1])):
                without, within = np.uint64(child[node, 0]), np.uint64(child[node, 1])
                stars = split_bits(matching, node, columns, user, within, without)
                counts[within] = stars
                counts[without] = counts[node] - stars
        user = np.uint64(tau[last])
        short = False
        for node in range(np.uint64(starts[last]), np.uint64(starts[last + 1])):
            stars = common_bits(matching, node, columns, user)
            rest = counts[node] - stars
            without, within = np.uint64(child[node, 0]), np.uint64(child[node, 1])
            # A count that falls short is also a new least one, and those are rare.
            if stars < least[within] or rest < least[without]:
                least[within] = min(least[within], stars)
                least[without] = min(least[without], rest)
                short |= stars < needed[within] or rest < needed[without]
        if short:
            return True
        changed = advance(tau, users)
    return False
