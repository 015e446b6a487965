"""A linear scheme: the matrix of each cache, and the matrices that serve a set of active users."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from designs.support.errors import InputError, LimitError, RefutedError
from hppda_search.arrays.constructions import require_users
from hppda_search.arrays.entry import Entry
from hppda_search.arrays.hppda import require_system
from hppda_search.linear.field import Indices
from hppda_search.linear.matrices import Matrix, inverse, null_space, product, reduced
from hppda_search.runtime.numbers import approximately

MAX_COEFFICIENTS = 2**26
_MOST_SUMMANDS = 4  # A longer row of an encoder is printed by its number.


class Recipe(NamedTuple):
    """What a family of the registry built a scheme from."""

    parameters: Mapping[str, Any]
    entry: Entry | None


class Scheme(ABC):
    """A linear scheme, given by its matrices. Subclass it to prove and to run your own.

    A file is a vector W of D pieces. User u stores `cache(u)`·W for each file. To the active users
    the server sends the sum of each one's encoder times the file that it asks for. Members that
    start with an underscore are shared within this package, and are no part of the API.

    Args:
        name: What output calls it.
        users: K, the users who fill their caches.
        pieces: D, the subpacketization.
        active: K', the users who come online; by default, K.
        symbols: S, the most rows of an encoder; by default, as many as users 1 to K' need.
        field_bits: 8 or 16. The entries lie in GF(2^8) or GF(2^16); their bits are the
            coefficients of polynomials modulo the Conway polynomial, 0x11D or 0x1002D.

    Examples:
        >>> class Halves(Scheme):
        ...     def cache(self, user):
        ...         return [[1, 0]] if user == 1 else [[0, 1]]
        ...     def encoders(self, users):
        ...         return [[[0, 1]], [[1, 0]]]
        >>> Halves("halves", users=2, pieces=2)
        <halves for (2,2): M/N 1/2, R 1/2>
    """

    _recipe: Recipe | None = None

    def __init__(
        self,
        name: str,
        users: int,
        pieces: int,
        *,
        active: int | None = None,
        symbols: int | None = None,
        field_bits: int = 8,
    ) -> None:
        self.name, self.users, self.pieces, self.field_bits = name, users, pieces, field_bits
        self.active = users if active is None else active
        require_system(users, self.active)
        require_users(users)
        if pieces < 1 or field_bits not in (8, 16):
            raise InputError(f"need pieces >= 1 and 8 or 16 bits, not {pieces} and {field_bits}")
        if symbols is not None:
            self.symbols = symbols

    @abstractmethod
    def cache(self, user: int) -> ArrayLike:
        """The Z × D matrix of one user's cache. Its rows are independent.

        Args:
            user: From 1 to K.

        Examples:
            >>> from hppda_search import reed_muller_scheme
            >>> reed_muller_scheme(3, 2, 1).cache(3).tolist()
            [[3, 2]]
        """

    @abstractmethod
    def encoders(self, users: Sequence[int]) -> Sequence[ArrayLike]:
        """The S × D matrix of each active user.

        Args:
            users: K' users, in increasing order.

        Examples:
            >>> from hppda_search import reed_muller_scheme
            >>> [matrix.tolist() for matrix in reed_muller_scheme(3, 2, 1).encoders([1, 3])]
            [[[3, 2]], [[1, 0]]]
        """

    @cached_property
    def stars(self) -> int:
        """Z: a cache holds so many combinations of each file's pieces."""
        return len(self._matrix(self.cache(1), "the cache of user 1"))

    @cached_property
    def symbols(self) -> int:
        """S: the most transmissions for K' users."""
        return len(self._encoders(tuple(range(1, self.active + 1)))[0])

    @property
    def memory(self) -> Fraction:
        """M/N: the share of each file that a user stores."""
        return Fraction(self.stars, self.pieces)

    @property
    def rate(self) -> Fraction:
        """R: the broadcast for K' users, in files. Some sets of users may need less."""
        return Fraction(self.symbols, self.pieces)

    def __repr__(self) -> str:
        return f"<{self.name} for ({self.users},{self.active}): M/N {self.memory}, R {self.rate}>"

    def __eq__(self, other: object) -> bool:
        if self._recipe and isinstance(other, Scheme):
            return (repr(self), self._recipe) == (repr(other), other._recipe)
        return self is other

    def __hash__(self) -> int:
        return hash((self.name, self.users, self.active, self.pieces))

    def _sent(self, count: int) -> int:
        """The most transmissions that `_turn` takes for `count` users, from 1 to K'."""
        return self.symbols

    def _turn(self, users: tuple[int, ...]) -> Turn:
        """The transmissions that serve up to K' users at once, given in increasing order."""
        company = self._company(users)
        encoders = dict(zip(company, self._encoders(company), strict=True))
        return MatrixTurn(self, users, [encoders[user] for user in users])

    def _turns(self, users: tuple[int, ...]) -> list[Turn]:
        """The whole broadcast. A scheme that serves its users a few at a time has several turns."""
        return [self._turn(users)]

    def _shared_code(self, users: int) -> tuple[Matrix, list[Indices]] | None:
        """Where the first `users` caches overlap: all their rows, once, and which each holds."""
        return None

    def _proof(self) -> str | None:
        """Prove every set of users at once and say how; or None, to have each set checked.

        It raises `RefutedError` if a check fails, and `UndecidedError` if it cannot finish.
        """
        return None

    def _active_users(self, listed: Sequence[int]) -> tuple[int, ...]:
        """`listed` in increasing order, checked to be 1 to K' different users."""
        if not 1 <= len(listed) <= self.active:
            raise InputError(
                f"this placement serves 1 to {self.active} active users, not {len(listed)}"
            )
        for user, count in Counter(listed).items():
            if not 1 <= user <= self.users:
                raise InputError(f"there is no user {user}: users count from 1 to {self.users}")
            if count > 1:
                raise InputError(f"user {user} is listed twice")
        return tuple(sorted(listed))

    def _company(self, users: tuple[int, ...]) -> tuple[int, ...]:
        """`users` and the first others, K' in all. The terms of those others are never sent."""
        others = (user for user in range(1, self.active + 1) if user not in users)
        return tuple(sorted([*users, *islice(others, self.active - len(users))]))

    def _cache(self, user: int) -> Matrix:
        """`cache`, checked."""
        matrix = self._matrix(self.cache(user), f"the cache of user {user}")
        if len(matrix) != self.stars:
            raise InputError(f"the cache of user {user} has {len(matrix)} rows, not {self.stars}")
        return matrix

    def _encoders(self, users: tuple[int, ...]) -> list[Matrix]:
        """`encoders`, checked."""
        matrices = [self._matrix(each, "an encoder") for each in self.encoders(users)]
        if len(matrices) != len(users) or len(set(map(len, matrices))) > 1:
            raise InputError(f"{len(users)} users need an encoder each, with equally many rows")
        return matrices

    def _matrix(self, values: ArrayLike, name: str) -> Matrix:
        try:
            matrix = np.asarray(values)
        except ValueError:
            raise InputError(f"the rows of {name} differ in length") from None
        if not matrix.size:
            return np.zeros((0, self.pieces), np.uint16)
        if matrix.ndim != 2 or matrix.shape[1] != self.pieces:
            raise InputError(f"{name} needs rows of {self.pieces} entries, but is {matrix.shape}")
        elements = matrix.astype(np.uint16, copy=False) if matrix.dtype.kind in "buif" else None
        if elements is None or (elements != matrix).any() or int(elements.max()) >> self.field_bits:
            raise InputError(f"{name} needs whole numbers from 0 to {2**self.field_bits - 1}")
        return elements


def require_matrices(users: int, active: int, stars: int, pieces: int, symbols: int) -> None:
    """Refuse a scheme whose caches, encoders or decoder would pass the limit when written out."""
    if (size := max(users * stars, active * symbols, pieces) * pieces) > MAX_COEFFICIENTS:
        raise LimitError(
            f"the matrices would have {approximately(size)} coefficients; "
            f"the limit is {MAX_COEFFICIENTS:,}"
        )


def bits_for(labels: int) -> int:
    """The bits of the smaller field that has an element for each label."""
    return 8 if labels <= 256 else 16


class Term(NamedTuple):
    """Row i of `matrix`, times a file or a cache of it, is part of transmission `places[i]`."""

    places: Indices
    matrix: Matrix

    @classmethod
    def of(cls, matrix: Matrix) -> Term:
        """The rows that are not zero."""
        places = np.flatnonzero(matrix.any(axis=1))
        return cls(places, matrix[places])


class Decoder(NamedTuple):
    """How one user decodes.

    `pick` combines the transmissions into D - Z. From those the user cancels each other user's
    term, computed from its own cache of that user's file. `solve` then takes its cache of the
    wanted file, after `recall` if there is one, and those D - Z to the file's pieces.
    """

    pick: Matrix
    cancel: dict[int, Term]
    recall: Matrix | None
    solve: Matrix


class Turn(ABC):
    """Transmissions that serve some `users` of a scheme at once.

    Attributes:
        symbols: The number of each transmission, as it is printed. None is above `span`.
        seats: For each of `users`, who is served in its place and with which part of a file.
    """

    def __init__(
        self, scheme: Scheme, users: Iterable[int], symbols: Sequence[int], span: int
    ) -> None:
        self.scheme, self.symbols, self.span = scheme, symbols, span
        self.seats = {user: (user, 0) for user in users}

    @abstractmethod
    def term(self, user: int) -> Term:
        """What the file of a user adds to the transmissions."""

    @abstractmethod
    def decoder(self, user: int) -> Decoder:
        """How a user gets its file. It raises `RefutedError` if the user cannot."""

    @abstractmethod
    def summands(self, user: int, file: str) -> Iterable[tuple[int, str]]:
        """The same as `term` in words, each after its place."""


def useful_combinations(
    bits: int, lacking: Matrix, own: Matrix, others: Sequence[Matrix]
) -> Matrix:
    """Combinations of transmissions in which the cache with kernel `lacking` spans all other terms.

    They are as many as the user's `own` term adds to the rank of the `others`.
    """
    wanted, *noise = np.split(product(bits, np.vstack([own, *others]), lacking), 1 + len(others))
    clean = null_space(bits, np.hstack([wanted[:, :0], *noise]).T).T
    return clean[reduced(bits, product(bits, clean, wanted).T)[1]]


class MatrixTurn(Turn):
    """A turn from any encoders. It leaves out their common rows of zeros.

    `pick` may give each user's `useful_combinations`, which spares the largest elimination.
    """

    def __init__(
        self,
        scheme: Scheme,
        users: Sequence[int],
        encoders: Sequence[Matrix],
        pick: Callable[[int], Matrix] | None = None,
    ) -> None:
        sent = np.flatnonzero(sum(matrix.any(axis=1) for matrix in encoders))
        super().__init__(scheme, users, (sent + 1).tolist(), len(encoders[0]))
        self._encoders = {user: each[sent] for user, each in zip(users, encoders, strict=True)}
        self._sent, self._pick = sent, pick

    def term(self, user: int) -> Term:
        return Term.of(self._encoders[user])

    def decoder(self, user: int) -> Decoder:
        """By elimination: combine the transmissions so that the cache spans all other terms."""
        bits, cache = self.scheme.field_bits, self.scheme._cache(user)
        own, lacking = self._encoders[user], null_space(bits, cache)
        others = {other: each for other, each in self._encoders.items() if other != user}
        if self._pick:
            pick = self._pick(user)[:, self._sent]
        else:
            pick = useful_combinations(bits, lacking, own, list(others.values()))
        if len(cache) + len(pick) != self.scheme.pieces or len(pick) != lacking.shape[1]:
            raise RefutedError(f"user {self.seats[user][0]} cannot decode")
        solve = inverse(bits, np.vstack([cache, product(bits, pick, own)]))
        from_cache = solve[:, : len(cache)]
        cancel = {
            other: Term.of(product(bits, pick, product(bits, each, from_cache)))
            for other, each in others.items()
        }
        return Decoder(pick, cancel, None, solve)

    def summands(self, user: int, file: str) -> Iterable[tuple[int, str]]:
        matrix = self._encoders[user]
        long = np.count_nonzero(matrix, axis=1) > _MOST_SUMMANDS
        for place in np.flatnonzero(long).tolist():
            yield place, f"E_{self.seats[user][0]}[{self.symbols[place]}] W_{{{file}}}"
        for place, piece in np.argwhere(matrix * ~long[:, None]).tolist():
            factor = "" if matrix[place, piece] == 1 else f"{matrix[place, piece]} "
            yield place, f"{factor}W_{{{file},{piece + 1}}}"


class Matrices(NamedTuple):
    """The outcome of `scheme_matrices`.

    Attributes:
        field_bits: 8 or 16. The entries lie in GF(2^8) or GF(2^16).
        caches: Each active user's Z × D matrix, by its number.
        encoders: Each active user's S × D matrix.

    Examples:
        >>> from hppda_search import reed_muller_scheme
        >>> scheme_matrices(reed_muller_scheme(3, 2, 1), [1, 3]).caches[3].tolist()
        [[3, 2]]
    """

    field_bits: int
    caches: dict[int, Matrix]
    encoders: dict[int, Matrix]


def scheme_matrices(scheme: Scheme, active: Sequence[int]) -> Matrices:
    """The matrices that `place` and `deliver` use for some active users.

    Args:
        scheme: What `build_scheme` gives, or an instance of your own subclass of `Scheme`.
        active: Up to K' users, from 1, in any order.

    Examples:
        >>> from hppda_search import reed_muller_scheme
        >>> scheme_matrices(reed_muller_scheme(3, 2, 1), [1, 3]).encoders[1].tolist()
        [[3, 2]]
    """
    users = scheme._active_users(active)
    require_matrices(len(users), len(users), scheme.stars, scheme.pieces, scheme.symbols)
    encoders = dict(zip(users, whole_encoders(scheme, users), strict=True))
    return Matrices(scheme.field_bits, {user: scheme._cache(user) for user in users}, encoders)


def whole_encoders(scheme: Scheme, users: Sequence[int]) -> list[Matrix]:
    """The S × D matrix of each user, put together from the turns that the runner would send."""
    turns = scheme._turns(tuple(users))
    sent = sum(len(turn.symbols) for turn in turns)
    encoders = {user: np.zeros((sent, scheme.pieces), np.uint16) for user in users}
    start = 0
    for turn in turns:
        pieces = turn.scheme.pieces
        for seat, (user, part) in turn.seats.items():
            places, matrix = turn.term(seat)
            encoders[user][start + places, part * pieces : (part + 1) * pieces] = matrix
        start += len(turn.symbols)
    return list(encoders.values())
