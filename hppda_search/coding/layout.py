"""The transmissions for given users and demands, and where each byte of a file goes.

A file is read in stripes of D strips. Piece j is the j-th strip of every stripe. All strips have
one width, but for the last stripe's, which are just wide enough and are padded with zeros.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import accumulate
from typing import BinaryIO

import numpy as np

from designs.support.errors import InputError
from hppda_search.linear.field import Bytes
from hppda_search.schemes.scheme import MatrixTurn, Scheme, Turn


@dataclass(frozen=True)
class Plan:
    """The turns of a broadcast, and the file that each active user wants, by rising user."""

    scheme: Scheme
    turns: list[Turn]
    demands: dict[int, int]

    @property
    def size(self) -> int:
        """The number of transmissions."""
        return sum(len(turn.symbols) for turn in self.turns)

    @property
    def rate(self) -> Fraction:
        """The broadcast, in files."""
        return Fraction(self.size, self.scheme.pieces)

    @property
    def mixes_halves(self) -> bool:
        """Whether users combine transmissions over GF(2^16), where a strip is two halves.

        The halves of a shorter file's strips must then line up with those of the longest.
        """
        return self.scheme.field_bits == 16 and isinstance(self.turns[0], MatrixTurn)

    def spans(self) -> Iterator[tuple[Turn, slice]]:
        """Each turn, with the places of its transmissions in the broadcast."""
        start = 0
        for turn in self.turns:
            yield turn, slice(start, start := start + len(turn.symbols))

    def explain(self) -> tuple[str, ...]:
        """Each transmission as the paper prints it. File 2 in its third part is written 2.3."""
        lines = []
        for turn in self.turns:
            terms: list[list[str]] = [[] for _ in turn.symbols]
            for seat, (user, part) in turn.seats.items():
                whole = turn.scheme.pieces == self.scheme.pieces
                file = f"{self.demands[user]}" + ("" if whole else f".{part + 1}")
                for place, text in turn.summands(seat, file):
                    terms[place].append(text)
            lines += [f"X_{n} = {' + '.join(t)}" for n, t in zip(turn.symbols, terms, strict=True)]
        return tuple(lines)


def make_plan(scheme: Scheme, files: int, active: Sequence[int], demands: Sequence[int]) -> Plan:
    """The plan in which user `active[i]` wants file `demands[i]` of `files`."""
    users = scheme._active_users(active)
    if len(demands) != len(active):
        raise InputError(f"need a demand for each of {len(active)} users, not {len(demands)}")
    for demand in demands:
        if not 1 <= demand <= files:
            raise InputError(f"there is no file {demand}: files count from 1 to {files}")
    return Plan(scheme, scheme._turns(users), dict(sorted(zip(active, demands, strict=True))))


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
