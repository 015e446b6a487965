"""Serving more users than a scheme takes at once: turns, parts and layers.

A file is cut into p parts, each placed by the base scheme, which serves n users at a time. The
pairs (user, part) then take turns, so that more parts leave less of the last turn empty.
"""

from collections.abc import Callable, Iterator, Sequence
from math import gcd
from typing import Any, NamedTuple

import numpy as np

from designs.support.errors import InputError
from hppda_search.linear.field import Indices
from hppda_search.linear.matrices import Matrix, reduced
from hppda_search.schemes.family import Setting
from hppda_search.schemes.points import SchemePoint
from hppda_search.schemes.proof import prove
from hppda_search.schemes.scheme import MatrixTurn, Scheme, Turn, require_matrices, whole_encoders

Pair = tuple[int, int]
"""A user, from 1, and a part of its file, from 0."""


class Sizes(NamedTuple):
    """The n, D, D - Z and S of a scheme that serves n users at a time."""

    columns: int
    pieces: int
    missing: int
    symbols: int

    def sent(self, users: int) -> int:
        """The symbols for so many users: all of them, or unicasts if those are fewer."""
        return min(self.symbols, users * self.missing)


def sent_in_turns(size: int, sent: Callable[[int], int], pairs: int) -> int:
    """The symbols for `pairs` pairs, `size` at a time, where h of them take `sent(h)`."""
    turns, rest = divmod(pairs, size)
    return (turns and turns * sent(size)) + (rest and sent(rest))


def useful_parts(
    size: int, sent: Callable[[int], int], users: int, most: int | None = None
) -> Iterator[tuple[int, int]]:
    """(p, the symbols sent) for one part, and for each p ≤ `most` that beats all smaller ones.

    >>> list(useful_parts(10, lambda count: 16, 15))
    [(1, 32), (2, 48)]
    """
    # From this p on every turn is full. With n > K' a user would meet itself in a turn.
    full = size // gcd(size, users) if size <= users else 1
    best = 0, 1
    for parts in range(1, (full if most is None else min(full, most)) + 1):
        symbols = sent_in_turns(size, sent, parts * users)
        if symbols * best[0] < best[1] * parts:
            best = parts, symbols
            yield best


def require_turns(users: int, active: int, parts: int, sizes: Sizes) -> None:
    """Refuse turns that are too large, before any matrix is made."""
    require_matrices(0, max(sizes.columns, parts * active), 0, sizes.pieces, sizes.symbols)
    require_matrices(users, 0, parts * (sizes.pieces - sizes.missing), parts * sizes.pieces, 0)


def unicasts(scheme: Scheme, users: Sequence[int]) -> Turn:
    """A turn that sends each user, alone, the D - Z pieces that complete its cache."""
    missing = scheme.pieces - scheme.stars
    encoders = np.zeros((len(users), len(users) * missing, scheme.pieces), np.uint16)
    for place, user in enumerate(users):
        held = reduced(scheme.field_bits, scheme._cache(user))[1]
        lacking = np.delete(np.arange(scheme.pieces), held)[:missing]
        encoders[place, place * missing + np.arange(missing), lacking] = 1
    return MatrixTurn(scheme, users, list(encoders))


class InTurns(Scheme):
    """`base`, which serves any n of its users, for any K' of the first K of them."""

    def __init__(self, base: Scheme, users: int, active: int, parts: int = 1) -> None:
        if parts < 1:
            raise InputError(f"a file has at least one part, not {parts}")
        self.base, self.parts = base, parts
        pieces = parts * base.pieces
        super().__init__(base.name, users, pieces, active=active, field_bits=base.field_bits)
        self._require_seats()
        self.stars, self.symbols = parts * base.stars, self._sent(active)
        if parts > 1:
            sizes = Sizes(base.active, base.pieces, base.pieces - base.stars, base.symbols)
            require_turns(users, active, parts, sizes)

    def cache(self, user: int) -> Matrix:
        matrix = np.zeros((self.parts, self.base.stars, self.parts, self.base.pieces), np.uint16)
        for part in range(self.parts):
            matrix[part, :, part] = self.base._cache(self._seat(user, part))
        return matrix.reshape(self.stars, self.pieces)

    def encoders(self, users: Sequence[int]) -> list[Matrix]:
        return whole_encoders(self, users)

    def _require_seats(self) -> None:
        if self.users > self.base.users:
            raise InputError(f"{self.name} has {self.base.users} users, not K = {self.users}")
        if self.parts > 1 and self.base.active > self.active:
            raise InputError(f"parts need K' >= {self.base.active}, the users of one turn")

    def _seat(self, user: int, part: int) -> int:
        """The user of the base scheme whose cache `user` has, for one part."""
        return user

    def _schedule(self, users: tuple[int, ...]) -> list[list[Pair]]:
        """The pairs of each turn. No turn is longer than the users, or one would be in it twice."""
        pairs = [(user, part) for part in range(self.parts) for user in users]
        return _batched(pairs, min(self.base.active, len(users)))

    def _sent(self, count: int) -> int:
        return sent_in_turns(min(self.base.active, count), self.base._sent, self.parts * count)

    def _turns(self, users: tuple[int, ...]) -> list[Turn]:
        turns, used = [], 0
        for pairs in self._schedule(users):
            seats = dict(sorted((self._seat(*pair), pair) for pair in pairs))
            turn = self.base._turn(tuple(seats))
            turn.seats, turn.symbols = seats, [used + symbol for symbol in turn.symbols]
            turns.append(turn)
            used += turn.span
        return turns

    def _shared_code(self, users: int) -> tuple[Matrix, list[Indices]] | None:
        plain = self.parts == 1 and users <= self.base.users
        return self.base._shared_code(users) if plain else None

    def _proof(self) -> str:
        whole = self.parts == 1 and self.active <= self.base.active
        proof = self.base._proof() or prove(self.base)
        return proof + ("" if whole else f"; a turn serves {self.base.active} users")


class Layers(InTurns):
    """`base`, whose n users are fixed, for K = j·n + h ≥ n users.

    The first j·n users keep one seat in all parts. In each part the other h take the next h seats
    of the first turn. The users whom they unseat cache all parts alike, so they fill further turns
    together, whatever their parts.
    """

    def _require_seats(self) -> None:
        """Any K above n has its seats."""

    def _seat(self, user: int, part: int) -> int:
        size = self.base.users
        rest = self.users % size
        moved = part * rest if user > self.users - rest else 0
        return (user - 1 + moved) % size + 1

    def _schedule(self, users: tuple[int, ...]) -> list[list[Pair]]:
        size, turns, unseated = self.base.users, [], []
        settled = self.users - self.users % size
        for part in range(self.parts):
            pairs = [(user, part) for user in range(1, settled + 1)]
            for user in range(settled + 1, self.users + 1):
                place = self._seat(user, part) - 1
                unseated.append(pairs[place])
                pairs[place] = user, part
            turns += _batched(pairs, size)
        active = set(users)
        turns += _batched(unseated, size)
        return [kept for pairs in turns if (kept := [pair for pair in pairs if pair[0] in active])]

    def _sent(self, count: int) -> int:
        pairs, sent = self.parts * self.users, self.base._sent
        return sent_in_turns(self.base.users, lambda seats: sent(min(seats, count)), pairs)


def _batched(pairs: list[Pair], size: int) -> list[list[Pair]]:
    return [pairs[start : start + size] for start in range(0, len(pairs), size)]


def layered_points(setting: Setting, sizes: Sizes, **given: Any) -> Iterator[SchemePoint]:
    """The points of a scheme for n fixed users, which `in_turns` puts in layers."""
    size, pieces, missing, _ = sizes
    turns = size, lambda seats: sizes.sent(min(seats, setting.active))
    for layers, sent in useful_parts(*turns, setting.users, setting.most_parts(pieces)):
        parameters = {**given, "layers": layers}
        yield SchemePoint(layers * (pieces - missing), layers * pieces, sent, parameters)


def in_turns(scheme: Scheme, users: int, active: int, *, parts: int = 1) -> Scheme:
    """Any scheme for another system: its users take turns, or fill layers if they are too many.

    Args:
        scheme: A scheme that serves any n of its users.
        users: K. It may pass the scheme's own only if that serves all its users at once.
        active: K'.
        parts: Cut a file into so many parts, so that less of the last turn is empty.

    Examples:
        >>> from hppda_search import reed_muller_scheme
        >>> in_turns(reed_muller_scheme(9, 4, 2), 9, 6, parts=2)
        <reed-muller for (9,6): M/N 1/2, R 1>
    """
    fixed = scheme.users == scheme.active < users
    return (Layers if fixed else InTurns)(scheme, users, active, parts)
