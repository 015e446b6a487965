"""GF(2^8) and GF(2^16) as NumPy tables of powers and logarithms."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import ArrayLike, NDArray

from designs.fields import Field

Bytes = NDArray[np.uint8]
Elements = NDArray[np.uint16]
Indices = NDArray[np.intp]

POLYNOMIALS = {8: 0x11D, 16: 0x1002D}
"""Part of the stored format. Both are Conway polynomials, so x generates each field, and x^257 in
the larger one is a root of the smaller one's polynomial."""


@dataclass(frozen=True, eq=False)
class FieldTables:
    """GF(2^bits), with `power[i]` = x^i. `log[0]` is 0 and means nothing.

    >>> small = field(8)
    >>> int(small.power[8]), int(small.log[29])
    (29, 8)
    """

    bits: int
    power: Elements
    log: Indices

    def times(self, a: ArrayLike, b: ArrayLike) -> Elements:
        """The products of the elements of two arrays, which broadcast."""
        a, b = np.asarray(a), np.asarray(b)
        products = self.power.take(self.log[a] + self.log[b], mode="wrap")
        return np.where((a != 0) & (b != 0), products, np.uint16(0))

    def powers_of(self, x: int, count: int) -> Elements:
        """1, x, …, x^(count - 1)."""
        powers = self.power.take(self.log[x] * np.arange(count), mode="wrap")
        return np.where(np.arange(count) * (x == 0), np.uint16(0), powers)

    def on_bytes(self, matrix: Elements) -> Bytes:
        """The matrix over GF(2^8) that acts as `matrix` does.

        An element a + b·x of GF(2^16) is stored as its two coordinates in the subfield GF(2^8),
        so it becomes a 2 × 2 block, and one kernel serves both fields.
        """
        if self.bits == 8:
            return np.ascontiguousarray(matrix, np.uint8)
        rows, columns = matrix.shape
        blocks = np.ascontiguousarray(_blocks()[matrix].transpose(0, 2, 1, 3))
        return blocks.reshape(2 * rows, 2 * columns)

    def to_strips(self, matrix: Elements) -> Bytes:
        """A row of bytes for each row. In GF(2^16) its two halves hold the two coordinates."""
        if self.bits == 8:
            return matrix.astype(np.uint8)
        return np.hstack([_blocks()[:, half, 0][matrix] for half in (0, 1)])

    def from_strips(self, strips: Bytes) -> Elements:
        """The inverse of `to_strips`."""
        if self.bits == 8:
            return strips.astype(np.uint16)
        first, second = np.hsplit(strips, 2)
        return _elements()[first, second]


@cache
def field(bits: int) -> FieldTables:
    """GF(2^8) or GF(2^16)."""
    power = np.array(Field(2**bits, POLYNOMIALS[bits] - 2**bits).powers, np.uint16)
    log = np.zeros(2**bits, np.intp)
    log[power] = np.arange(len(power))
    return FieldTables(bits, power, log)


@cache
def byte_products() -> Bytes:
    """The multiplication table of GF(2^8)."""
    return field(8).times(*np.indices((256, 256))).astype(np.uint8)


@cache
def _elements() -> Elements:
    """The element a + b·x of GF(2^16), for each a and b in the subfield GF(2^8)."""
    large = field(16)
    subfield = large.power[257 * field(8).log]
    subfield[0] = 0
    return subfield[:, None] ^ large.times(subfield, 2)


@cache
def _blocks() -> Bytes:
    """For each m in GF(2^16), the 2 × 2 matrix whose columns are the coordinates of m and m·x."""
    times_x = field(16).times(np.arange(65536), 2)
    coordinates = np.empty((65536, 2), np.uint8)
    coordinates[_elements()] = np.indices((256, 256)).transpose(1, 2, 0)
    return np.stack([coordinates, coordinates[times_x]], axis=-1)
