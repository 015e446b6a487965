"""Multiplying a vector of bytes by a constant of GF(2^8), as LLVM code for each processor."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any

import numpy as np
from llvmlite import ir
from numba.core import cgutils

from hppda_search.linear.field import Bytes

BYTE = ir.IntType(8)
_BITS = 1 << np.arange(8)


@dataclass(frozen=True)
class Multiplier(ABC):
    """One way to multiply `lanes` bytes at once, on a processor that has `features`.

    `unroll` vectors share each constant: as many as the processor's registers hold.
    """

    features: str
    lanes: int
    unroll: int
    instruction: str = ""

    @property
    def vector(self) -> Any:
        """The LLVM type of one vector."""
        return ir.VectorType(BYTE, self.lanes)

    @abstractmethod
    def tables(self, products: Bytes) -> Bytes:
        """A row of bytes for each constant, from the field's multiplication table."""

    @abstractmethod
    def split(self, builder: Any, data: Any) -> list[Any]:
        """The work on a vector that all constants share."""

    @abstractmethod
    def constant(self, builder: Any, table: Any) -> list[Any]:
        """Load a constant's row of `tables` into vectors."""

    def term(self, builder: Any, part: Any, constant: Any) -> Any:
        """One part of the data times its part of the constant. The terms sum to the product."""
        return builder.and_(part, constant)

    def _filled(self, value: int) -> Any:
        return ir.Constant(self.vector, [value] * self.lanes)

    def _repeated(self, builder: Any, table: Any, offset: int, length: int) -> Any:
        piece = load(builder, table, ir.IntType(64)(offset), ir.VectorType(BYTE, length))
        order = [lane % length for lane in range(self.lanes)]
        return builder.shuffle_vector(
            piece, piece, ir.Constant(ir.VectorType(ir.IntType(32), self.lanes), order)
        )

    def _call(self, builder: Any, *arguments: Any) -> Any:
        kind = ir.FunctionType(self.vector, [argument.type for argument in arguments])
        function = cgutils.get_or_insert_function(builder.module, kind, self.instruction)
        return builder.call(function, arguments)


class Affine(Multiplier):
    """GFNI: a constant is an 8 × 8 matrix of bits, which one instruction applies."""

    def tables(self, products: Bytes) -> Bytes:
        # Byte 7 - i of the matrix says which input bits sum to output bit i.
        bits = products[:, None, _BITS] & _BITS[::-1, None] != 0
        return np.packbits(bits, axis=2, bitorder="little").reshape(256, 8)

    def split(self, builder: Any, data: Any) -> list[Any]:
        return [data]

    def constant(self, builder: Any, table: Any) -> list[Any]:
        return [self._repeated(builder, table, 0, 8)]

    def term(self, builder: Any, part: Any, constant: Any) -> Any:
        return self._call(builder, part, constant, BYTE(0))


class Shuffle(Multiplier):
    """Each half of a byte looks up its product in a table of 16, by a byte shuffle."""

    def tables(self, products: Bytes) -> Bytes:
        return np.hstack([products[:, :16], products[:, ::16]])

    def split(self, builder: Any, data: Any) -> list[Any]:
        return [builder.and_(data, self._filled(15)), builder.lshr(data, self._filled(4))]

    def constant(self, builder: Any, table: Any) -> list[Any]:
        return [self._repeated(builder, table, offset, 16) for offset in (0, 16)]

    def term(self, builder: Any, part: Any, constant: Any) -> Any:
        return self._call(builder, constant, part)


class Masks(Multiplier):
    """Each bit of a byte selects a multiple of the constant. LLVM compiles this anywhere."""

    def tables(self, products: Bytes) -> Bytes:
        return products[:, _BITS].repeat(self.lanes, axis=1)

    def split(self, builder: Any, data: Any) -> list[Any]:
        return [
            builder.ashr(builder.shl(data, self._filled(7 - bit)), self._filled(7))
            for bit in range(8)
        ]

    def constant(self, builder: Any, table: Any) -> list[Any]:
        return [self._repeated(builder, table, bit * self.lanes, self.lanes) for bit in range(8)]


MULTIPLIERS: dict[str, Multiplier] = {
    "gfni512": Affine("gfni avx512bw", 64, 4, "llvm.x86.vgf2p8affineqb.512"),
    "gfni256": Affine("gfni avx2", 32, 2, "llvm.x86.vgf2p8affineqb.256"),
    "avx512": Shuffle("avx512bw", 64, 4, "llvm.x86.avx512.pshuf.b.512"),
    "avx2": Shuffle("avx2", 32, 2, "llvm.x86.avx2.pshuf.b"),
    "ssse3": Shuffle("ssse3", 16, 2, "llvm.x86.ssse3.pshuf.b.128"),
    "neon": Shuffle("aarch64", 16, 4, "llvm.aarch64.neon.tbl1.v16i8"),
    "portable": Masks("", 16, 2),
}
"""Fastest first."""


def load(builder: Any, base: Any, offset: Any, kind: Any) -> Any:
    """The value `offset` bytes past `base`, at any alignment."""
    return builder.load(address(builder, base, offset, kind), align=1)


def address(builder: Any, base: Any, offset: Any, kind: Any = BYTE) -> Any:
    """A pointer to a `kind`, `offset` bytes past `base`."""
    return builder.bitcast(builder.gep(base, [offset]), kind.as_pointer())
