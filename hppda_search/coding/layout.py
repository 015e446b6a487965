"""Where each byte of a file goes.

A file is read in stripes of D strips. Piece j is the j-th strip of every stripe. All strips have
one width, but for the last stripe's, which are just wide enough and are padded with zeros.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from typing import BinaryIO

import numpy as np

from hppda_search.coding.plan import Plan
from hppda_search.linear.field import Bytes
from hppda_search.schemes.scheme import Scheme

STRIPE_BYTES = 1 << 22


def strip_width(rows: int) -> int:
    """The width at which `rows` strips fill about `STRIPE_BYTES`.

    An odd multiple of 256 spreads the strips over the processor's cache; a power of two does not.
    """
    return 256 * (STRIPE_BYTES // (256 * rows) | 1)


@dataclass(frozen=True)
class Layout:
    """A scheme on files of given sizes. Files count from 1."""

    scheme: Scheme
    sizes: tuple[int, ...]
    strip: int

    def piece(self, file: int) -> int:
        """The bytes in one piece of a file: a whole number of field elements."""
        element = self.scheme.field_bits // 8
        return -(-self.sizes[file - 1] // (self.scheme.pieces * element)) * element

    def width(self, piece: int, start: int) -> int:
        """The width of the strip `start` bytes into a piece of `piece` bytes."""
        return max(0, min(self.strip, piece - start))

    def starts(self, piece: int) -> range:
        """Where each strip starts in a piece of `piece` bytes."""
        return range(0, piece, self.strip)

    def longest(self, plan: Plan) -> int:
        """The bytes in one transmission."""
        return max(map(self.piece, plan.demands.values()))

    def broadcast_bytes(self, plan: Plan) -> int:
        """The bytes in all transmissions."""
        return plan.size * self.longest(plan)

    @property
    def cache_bytes(self) -> int:
        """The bytes in one user's cache."""
        return self.scheme.stars * self._piece_offsets[-1]

    def file_stripe(self, stream: BinaryIO, file: int, start: int) -> Bytes:
        """The D strips of a file at `start`, from the stream's present position."""
        pieces, width = self.scheme.pieces, self.width(self.piece(file), start)
        return read_strips(stream, pieces, width, self.sizes[file - 1] - start * pieces)

    def server_stripe(self, store: BinaryIO, file: int, start: int) -> Bytes:
        """The same, from all the files joined end to end."""
        store.seek(self._file_offsets[file - 1] + start * self.scheme.pieces)
        return self.file_stripe(store, file, start)

    def cache_stripe(self, cache: BinaryIO, file: int, start: int) -> Bytes:
        """The Z strips of a file at `start` that a cache holds."""
        cache.seek(self.scheme.stars * (self._piece_offsets[file - 1] + start))
        return read_strips(cache, self.scheme.stars, self.width(self.piece(file), start))

    @cached_property
    def _file_offsets(self) -> list[int]:
        return list(accumulate(self.sizes, initial=0))

    @cached_property
    def _piece_offsets(self) -> list[int]:
        return list(accumulate(map(self.piece, range(1, len(self.sizes) + 1)), initial=0))


def read_strips(stream: BinaryIO, rows: int, width: int, left: int | None = None) -> Bytes:
    """The next `rows` strips. Where only `left` bytes remain, zeros fill the rest."""
    size = rows * width
    wanted = size if left is None else max(0, min(size, left))
    data = stream.read(wanted)
    if len(data) < wanted:
        raise OSError(f"{stream.name} became shorter while it was being read")
    return np.frombuffer(data.ljust(size, b"\0"), np.uint8).reshape(rows, width)
