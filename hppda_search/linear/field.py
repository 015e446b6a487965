"""GF(2^8) and GF(2^16) as NumPy tables of powers and logarithms."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import NDArray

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
    small = field(8)
    products = small.power[(small.log[:, None] + small.log) % 255].astype(np.uint8)
    products[0] = products[:, 0] = 0
    return products


@cache
def _blocks() -> Bytes:
    """For each m in GF(2^16), the 2 × 2 matrix whose columns are the coordinates of m and m·x."""
    small, large = field(8), field(16)
    times_x = large.power[(large.log + 1) % 65535]
    subfield = large.power[257 * small.log]
    times_x[0] = subfield[0] = 0
    a, b = np.indices((256, 256))
    coordinates = np.empty((65536, 2), np.uint8)
    coordinates[subfield[a] ^ times_x[subfield[b]]] = np.stack([a, b], axis=-1)
    return np.stack([coordinates, coordinates[times_x]], axis=-1)
