"""What the server sends to one set τ of active users. Every kind of HpPDA gives one for each τ."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from designs.support.errors import InputError

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import ArrayLike, NDArray

    from hppda_search.arrays.placement import Placement

NOTHING = 0
"""The entry of a symbol for a user that it does not serve."""


@dataclass(frozen=True, init=False, eq=False)
class Delivery:
    """A list of symbols for the active `users`. Making one proves nothing: `defect` checks it.

    A symbol gives some of the users one row of P each. The server sends the sum of those coded
    subfiles, and each user cancels all but its own from its cache.

    Args:
        users: The active users, from 1.
        symbols: A row for each symbol and a column for each of `users`, holding the row of P,
            from 1, that the symbol gives that user, or 0.

    Examples:
        >>> Delivery([1, 3], [[3, 1], [2, 0]]).to_strings()
        ['3 1', '2 .']
    """

    users: tuple[int, ...]
    symbols: NDArray[np.int32]

    def __init__(self, users: Iterable[int], symbols: ArrayLike) -> None:
        import numpy as np

        from designs.support.conversions import whole_matrix

        listed = tuple(map(int, users))
        no_symbol = isinstance(symbols, list | tuple) and not symbols
        matrix = np.zeros((0, len(listed)), np.int32) if no_symbol else whole_matrix(symbols)
        if matrix.shape[1] != len(listed):
            raise InputError(f"a symbol needs {len(listed)} entries, not {matrix.shape[1]}")
        if matrix.min(initial=0) < 0 or matrix.max(initial=0) >= 2**31:
            raise InputError("a symbol holds row numbers from 1, and 0 for a user that it skips")
        frozen = matrix.astype(np.int32)
        frozen.flags.writeable = False
        object.__setattr__(self, "users", listed)
        object.__setattr__(self, "symbols", frozen)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Delivery) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def _key(self) -> tuple[tuple[int, ...], bytes]:
        return self.users, self.symbols.tobytes()

    def to_strings(self) -> list[str]:
        """Each symbol as in a record: the row for each user, or a dot.

        Examples:
            >>> Delivery([1, 2], [[2, 1]]).to_strings()
            ['2 1']
        """
        return [" ".join([str(row or ".") for row in symbol]) for symbol in self.symbols.tolist()]

    def received(self) -> list[int]:
        """The number of different rows that each user is given.

        Examples:
            >>> Delivery([1, 3], [[3, 1], [2, 0], [2, 0]]).received()
            [2, 1]
        """
        return [len(set(column) - {NOTHING}) for column in self.symbols.T.tolist()]

    def defect(self, placement: Placement, received: int) -> str | None:
        """Say why this is no delivery, or None if it is one.

        Args:
            placement: The array P.
            received: L, the number of different rows that each user must be given.

        Examples:
            >>> from hppda_search import Placement
            >>> Delivery([1, 2], [[2, 1]]).defect(Placement.from_strings(["*.", ".*"]), 2)
            'user 1 is given 1 different rows, but L = 2'
        """
        import numpy as np

        if len(set(self.users)) < len(self.users):
            return "a user is listed twice"
        if not 1 <= min(self.users) <= max(self.users) <= placement.users:
            return f"users count from 1 to {placement.users}"
        if (highest := int(self.symbols.max(initial=0))) > len(placement.rows):
            number = int(np.argmax((self.symbols == highest).any(axis=1))) + 1
            return f"symbol {number} uses row {highest}, but P has {len(placement.rows)} rows"
        # Rows are bit sets over all K users. NOTHING indexes an extra row of stars, which passes.
        kind = np.int64 if placement.users < 63 else object
        stars = np.array([-1, *placement.rows], dtype=kind)[self.symbols]
        own = (self.symbols != NOTHING) * np.array([1 << u - 1 for u in self.users], dtype=kind)
        empty = own.sum(axis=1, keepdims=True) & ~stars
        for number, place in np.argwhere(empty != own)[:1].tolist():
            user, row = self.users[place], self.symbols[number, place]
            gives = f"symbol {number + 1} gives row {row} to user {user}"
            if not empty[number, place] & own[number, place]:
                return f"{gives}, who stores it already"
            other = int(empty[number, place] ^ own[number, place]).bit_length()
            return f"{gives} and serves user {other} too, but P has no star at ({row}, {other})"
        for user, count in zip(self.users, self.received(), strict=True):
            if count < received:
                return f"user {user} is given {count} different rows, but L = {received}"
        return None


def active_users(listed: Iterable[int], users: int, active: int) -> tuple[int, ...]:
    """`listed` in increasing order, checked to be K' = `active` different users of K = `users`."""
    ordered: Sequence[int] = sorted(listed)
    if len(ordered) != active or len(set(ordered)) != active:
        raise InputError(f"need {active} different active users, not {ordered}")
    if ordered[0] < 1 or ordered[-1] > users:
        raise InputError(f"users count from 1 to {users}, but the active ones are {ordered}")
    return tuple(ordered)
