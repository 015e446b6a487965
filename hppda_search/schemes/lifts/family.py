"""A lift as a scheme with its proof by K + 1 rank checks, and a family of lifts in the registry.

Each member of a family has a dual, and runs in turns and parts.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, cached_property, lru_cache, partial
from typing import Any

import numpy as np

from designs.support.errors import RefutedError
from hppda_search.linear.field import Indices, field
from hppda_search.linear.matrices import Matrix, inverse, null_space, product, rank
from hppda_search.schemes.family import DUAL, PARTS, Family, Parameter, Setting
from hppda_search.schemes.lifts.lift import (
    MAX_COLUMNS,
    Dual,
    Lift,
    curve_of,
    mixture,
    point_of,
    require_range,
    table_of,
)
from hppda_search.schemes.lifts.shortlist import shortlist
from hppda_search.schemes.points import SchemePoint
from hppda_search.schemes.proof import kernel_of_cache
from hppda_search.schemes.scheme import MatrixTurn, Scheme, Turn, bits_for
from hppda_search.schemes.turns import InTurns, require_turns, unicasts, useful_parts


class LiftedScheme(Scheme):
    """K users on the curve of a lift. It serves `active` of them at once, at most n.

    Attributes:
        points: The field element x of each user. The encoders and the proof both read this,
            `table` and `curve`.
    """

    def __init__(self, name: str, lift: Lift, users: int, active: int) -> None:
        self.lift, self.points, bits = lift, list(range(users)), bits_for(users)
        super().__init__(name, users, lift.sizes.pieces, active=active, field_bits=bits)
        self.stars, self.symbols = self.pieces - lift.sizes.missing, self._sent(active)
        self.table, self.curve = table_of(lift), curve_of(lift, bits)
        self._spaces = cache(partial(lift.spaces, bits))

    def cache(self, user: int) -> Matrix:
        return null_space(self.field_bits, self._spaces(user - 1)[0]).T

    def encoders(self, users: Sequence[int]) -> list[Matrix]:
        """E(w) for w's that are dual to the users' vectors, for any number of users up to n.

        Where G = I those vectors form a Vandermonde matrix, whose first h columns are enough for h
        users. So the w's need only those columns, and only the symbols that they touch are sent.
        """
        bits, count = self.field_bits, len(users)
        powers = np.array([field(bits).powers_of(self.points[user - 1], count) for user in users])
        weights = product(bits, inverse(bits, powers).T, self._monomials[:count])
        sent = self.table[self._first_use < count]
        return [mixture(sent, each) for each in weights]

    @cached_property
    def _monomials(self) -> Matrix:
        """Row j is the w with v·w = x^j for every user."""
        return inverse(self.field_bits, self.curve)

    @cached_property
    def _first_use(self) -> Indices:
        """For each symbol, the first of those w whose E(w) has it."""
        by_column = (self._monomials != 0).argmax(axis=0)
        return np.asarray(np.append(by_column, len(by_column))[self.table].min(axis=1))

    def _sent(self, count: int) -> int:
        return self.lift.sent(count)

    def _turn(self, users: tuple[int, ...]) -> Turn:
        if self._sent(len(users)) < self.lift.symbols_used(len(users)):
            return unicasts(self, users)
        encoders, sent = self._encoders(users), self._first_use < len(users)
        return MatrixTurn(self, users, encoders, lambda user: self._spaces(user - 1)[1][:, sent])

    def _proof(self) -> str:
        if rank(self.field_bits, self.curve) != len(self.curve):
            raise RefutedError(f"the curve spans fewer than {len(self.curve)} dimensions")
        if len(set(self.points)) < self.users:
            raise RefutedError("two users have the same point of the curve")
        for count in range(1, self.active + 1):
            if np.count_nonzero(self._first_use < count) > self.lift.symbols_used(count):
                raise RefutedError(f"{count} users are sent more symbols than is stated")
        cells = [np.nonzero(self.table == column) for column in range(len(self.curve))]
        for user in range(1, self.users + 1):
            if not self._rank_holds(user, cells):
                raise RefutedError(f"the rank condition fails for user {user}")
        return (
            f"a rank check for each of the {self.users} users and one for the curve prove every set"
        )

    def _rank_holds(self, user: int, cells: Sequence[tuple[Indices, ...]]) -> bool:
        """Whether P·E_j·Q = v_j·A for every column j, with one A of rank D - Z.

        Then P takes E(w)·Q to (v·w)·A, so the user's own term adds D - Z to the rank of any others.
        The lift only suggests P: a wrong one can fail this check, but no wrong scheme can pass it.
        """
        bits, lacking = self.field_bits, kernel_of_cache(self, user)
        vector, pick = point_of(bits, self.curve, self.points[user - 1]), self._spaces(user - 1)[1]
        terms = np.array([product(bits, pick[:, rows], lacking[pieces]) for rows, pieces in cells])
        own, times = vector.argmax(), field(bits).times
        errors = times(terms, vector[own]) ^ times(terms[own], vector[:, None, None])
        return not errors.any() and rank(bits, terms[own]) == lacking.shape[1]


def most_columns(active: int) -> int:
    """The largest n that is worth listing: past it, a smaller member serves K' users as well."""
    return min(max(2 * active - 1, 4), MAX_COLUMNS)


def lift_family(
    name: str,
    summary: str,
    pda: str,
    parameters: tuple[Parameter, ...],
    make: Callable[..., Lift],
    members: Callable[[Setting], Iterable[Lift]],
) -> Family:
    """The family in which `make` takes the `parameters`, and `members` may hold corners."""

    make = lru_cache(1)(make)  # The points of one lift are checked one after another.

    def points(setting: Setting) -> Iterator[SchemePoint]:
        lifts = list(members(setting))
        for row in shortlist([lift.sizes for lift in lifts], setting.active, setting):
            columns, pieces, missing, _ = (lift := lifts[row]).sizes
            turns = useful_parts(columns, lift.sent, setting.active, setting.most_parts(pieces))
            for parts, sent in turns:
                given = {**lift.parameters, "parts": parts}
                yield SchemePoint(parts * (pieces - missing), parts * pieces, sent, given)

    def checked(users: int, active: int, parts: int, dual: bool = False, **own: Any) -> Lift:
        lift = Dual(make(**own)) if dual else make(**own)
        require_range("n", lift.sizes.columns, 2)
        require_turns(users, active, parts, lift.sizes)
        return lift

    def build(users: int, active: int, parts: int, **given: Any) -> Scheme:
        lift = checked(users, active, parts, **given)
        base = LiftedScheme(name, lift, users, min(active, lift.sizes.columns))
        return InTurns(base, users, active, parts)

    def require_size(setting: Setting, point: SchemePoint) -> None:
        checked(setting.users, setting.active, **point.parameters)

    about, taken = (name, summary, f"ours, by lifting {pda}"), (*parameters, DUAL, PARTS)
    return Family(*about, "ours", taken, points, build, ("any-memory",), require_size)
