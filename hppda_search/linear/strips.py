"""A matrix over GF(2^8) or GF(2^16), applied to strips: rows of bytes."""

import numpy as np

from hppda_search.linear.field import Bytes, Elements, Indices, field
from hppda_search.linear.kernel import multiply, nonzeros

_WIDE_STRIP = 16384  # From here a loop over the rows costs less than copying them out and back.
_SPARSE = 3  # A term costs up to this many times as much alone as in a tile of four dense rows.


class StripMap:
    """Multiplies strips by `matrix`. A unit row costs a copy, and a sparse row its nonzeros.

    Over GF(2^16) a strip has an even width, and its two halves hold the two coordinates.

    >>> StripMap(8, np.uint16([[0, 1], [2, 1]]))(np.uint8([[3, 128], [1, 0]])).tolist()
    [[1, 0], [7, 29]]
    """

    def __init__(self, bits: int, matrix: Elements) -> None:
        self._shape, self._halves = matrix.shape, bits // 8
        unit = matrix.sum(axis=1) == 1
        self._units, self._others = unit.nonzero()[0], (~unit).nonzero()[0]
        self._sources = matrix[self._units].argmax(axis=1) if len(self._units) else self._units
        if len(self._others):
            self._matrix = field(bits).on_bytes(matrix[self._others])
            sparse = _SPARSE * np.count_nonzero(self._matrix) < self._matrix.size
            self._sparse = nonzeros(self._matrix) if sparse else None

    def __call__(self, strips: Bytes, out: Bytes | None = None) -> Bytes:
        """A strip for each row of the matrix, from a strip for each column."""
        result = np.empty((self._shape[0], strips.shape[1]), np.uint8) if out is None else out
        if strips.shape[1] < _WIDE_STRIP:
            result[self._units] = strips[self._sources]
        else:
            for row, source in zip(self._units, self._sources, strict=True):
                result[row] = strips[source]
        self._multiply(strips, result, self._others)
        return result

    def add_to(self, strips: Bytes, target: Bytes, places: Indices) -> None:
        """Add row i of the product to `target[places[i]]`, as far as the narrower one reaches.

        No place may occur twice.
        """
        terms = np.empty((len(self._others), strips.shape[1]), np.uint8)
        self._multiply(strips, terms, np.arange(len(terms)))
        _add(strips, self._sources, target, places[self._units])
        _add(terms, np.arange(len(terms)), target, places[self._others])

    def _multiply(self, strips: Bytes, target: Bytes, rows: Indices) -> None:
        if len(strips) != self._shape[1]:
            raise ValueError(f"cannot multiply {self._shape} by {strips.shape}")
        if len(rows) and (width := strips.shape[1] // self._halves):
            if self._halves == 2:
                rows = (2 * rows[:, None] + np.arange(2)).ravel()
            source, halves = strips.reshape(-1, width), target.reshape(-1, width)
            multiply(self._matrix, source, halves, rows, sparse=self._sparse)


def _add(source: Bytes, rows: Indices, target: Bytes, places: Indices) -> None:
    width = min(source.shape[1], target.shape[1])
    if width >= _WIDE_STRIP:
        for row, place in zip(rows, places, strict=True):
            target[place, :width] ^= source[row, :width]
    elif len(rows):
        target[places, :width] ^= source[rows, :width]
