"""The linear scheme of Cheng, Li, Tang and Wei. It is for fixed users, and it is no PDA."""

from collections.abc import Iterator, Sequence

import numpy as np

from designs.support.errors import InputError, LimitError
from hppda_search.linear.field import Indices
from hppda_search.linear.matrices import Matrix
from hppda_search.schemes.family import LAYERS, Family, Parameter, Setting
from hppda_search.schemes.lifts.shortlist import shortlist
from hppda_search.schemes.points import SchemePoint
from hppda_search.schemes.scheme import MAX_COEFFICIENTS, Scheme, Turn
from hppda_search.schemes.turns import Sizes, in_turns, layered_points, require_turns, unicasts


def _sizes(q: int, z: int, m: int) -> Sizes:
    users, sent = m * (q + 1) * ((q - 1) // (q - z)), (q - z) * q**m
    return Sizes(users, q**m, sent // q, sent)


class _Cltw(Scheme):
    """Pieces are the words s of m letters below q, and symbols the pairs (j, s) with j < q - z.

    User (i, v, p) lacks the letters b_j = v + 1 + p(q - z) + j at position i. Only the first
    `users` of them are present.
    """

    def __init__(self, users: int, q: int, z: int, m: int) -> None:
        self.q, self.z, self.m, self.sizes = q, z, m, _sizes(q, z, m)
        super().__init__("cltw", min(users, self.sizes.columns), self.sizes.pieces)
        self.symbols = self._sent(self.users)

    def _user(self, user: int) -> tuple[Indices, int, Indices]:
        """The pieces, with a row for each letter at the user's position; its v; and its b_j."""
        q, lacked = self.q, self.q - self.z
        p, v, i = np.unravel_index(user - 1, ((q - 1) // lacked, q + 1, self.m))
        pieces = np.arange(self.pieces).reshape(q**i, q, -1).swapaxes(0, 1).reshape(q, -1)
        return pieces, int(v), (v + 1 + p * lacked + np.arange(lacked)) % q

    def cache(self, user: int) -> Matrix:
        pieces, v, letters = self._user(user)
        rows = np.eye(self.pieces, dtype=np.uint16)
        if v == self.q:  # In place of the letter 0 it stores the sum over all the letters.
            rows[pieces[0], pieces] = 1
        return np.delete(rows, pieces[letters], axis=0)

    def encoders(self, users: Sequence[int]) -> list[Matrix]:
        matrices = np.zeros((len(users), self.q - self.z, self.pieces, self.pieces), np.uint16)
        for matrix, user in zip(matrices, users, strict=True):
            pieces, v, letters = self._user(user)
            for block, letter in zip(matrix, letters, strict=True):
                block[pieces[[letter, v] if v < self.q else letter], pieces[letter]] = 1
        return list(matrices.reshape(len(users), -1, self.pieces))

    def _sent(self, count: int) -> int:
        return self.sizes.sent(count)

    def _turn(self, users: tuple[int, ...]) -> Turn:
        return unicasts(self, users) if len(users) < self.q else super()._turn(users)


def _points(setting: Setting) -> Iterator[SchemePoint]:
    users, most = setting.users, setting.max_pieces or np.inf
    # A larger z with the same g only moves the point along its line to (1, 0).
    members = [
        (q, q - lacked, m)
        for q in range(2, int(min(max(users, 2), most)) + 1)
        for lacked in {(q - 1) // g for g in range(1, q)}
        for m in range(1, -(-users // _sizes(q, q - lacked, 1).columns) + 1)
    ]
    for row in shortlist([_sizes(*member) for member in members], users, setting):
        q, z, m = members[row]
        yield from layered_points(setting, _sizes(q, z, m), q=q, z=z, m=m)


def _require_size(users: int, active: int, q: int, z: int, m: int, layers: int) -> None:
    if not (1 <= z < q and m >= 1):
        raise InputError(f"need 1 <= z < q and m >= 1, not q = {q}, z = {z}, m = {m}")
    if m > MAX_COEFFICIENTS.bit_length():
        raise LimitError(f"{q}^{m} pieces are past the limit of {MAX_COEFFICIENTS:,} coefficients")
    size, *others = _sizes(q, z, m)
    require_turns(users, active, layers, Sizes(min(size, users), *others))


def _build(users: int, active: int, q: int, z: int, m: int, layers: int) -> Scheme:
    _require_size(users, active, q, z, m, layers)
    return in_turns(_Cltw(users, q, z, m), users, active, parts=layers)


FAMILY = Family(
    "cltw",
    "a linear scheme for fixed users, in layers",
    "Cheng, Li, Tang and Wei, arXiv:1810.06017; the layers are ours",
    "recalled",
    (
        Parameter("q", "with z, a user stores z/q of each file, and one copy has R = q - z"),
        Parameter("z", "from 1 to q - 1"),
        Parameter("m", "one copy has m(q+1)g users and q^m pieces, with g = floor((q-1)/(q-z))"),
        LAYERS,
    ),
    _points,
    _build,
    ("any-memory",),
    lambda setting, point: _require_size(setting.users, setting.active, **point.parameters),
)
