"""Reed–Muller placement for any g users, which `reed-muller`, `grouped` and `baseline` share."""

from collections.abc import Iterator
from functools import cached_property
from itertools import combinations
from math import comb

from designs.support.errors import InputError
from hppda_search.arrays.constructions import build_man, require_size
from hppda_search.linear.interpolation import Subfile
from hppda_search.schemes.family import Setting
from hppda_search.schemes.points import SchemePoint
from hppda_search.schemes.proof import kernel_of_cache
from hppda_search.schemes.scheme import Scheme, bits_for
from hppda_search.schemes.subfiles import Column, SubfileScheme, columns_of, require_code
from hppda_search.schemes.turns import InTurns


class ReedMullerScheme(SubfileScheme):
    """Each set of t users has a subfile. Any `size` users are served by the MAN PDA on theirs."""

    def __init__(self, name: str, users: int, size: int, t: int) -> None:
        self.t, self._span = t, comb(size, t + 1)
        bits = bits_for(users)
        super().__init__(name, users, comb(size, t), active=size, field_bits=bits)
        self.symbols, self._delivery = self._span, build_man(size, size, t).delivery

    @cached_property
    def _data(self) -> list[Subfile]:
        return list(combinations(range(1, self.active + 1), self.t))

    def _stored(self, user: int) -> list[Subfile]:
        # In any company the subfiles with this user are a basis of all that have it.
        return self._local(user, (*range(1, self.active), max(user, self.active)))

    def _local(self, user: int, company: tuple[int, ...]) -> list[Subfile]:
        return [subfile for subfile in combinations(company, self.t) if user in subfile]

    def _label(self, subfile: Subfile) -> str:
        return "{" + ",".join(map(str, subfile)) + "}"

    def _columns(self, company: tuple[int, ...]) -> list[Column]:
        return columns_of(self._delivery, list(combinations(company, self.t)))

    def _sent(self, count: int) -> int:
        return self.symbols - comb(self.active - count, self.t + 1)

    def _proof(self) -> str:
        for user in range(1, self.users + 1):
            kernel_of_cache(self, user)
        return (
            f"each of the {self.users} caches has rank {self.stars}, so it spans its user's "
            f"subfiles, and by interpolation those of any {self.active} users have full rank"
        )


def in_groups(name: str, users: int, active: int, t: int, size: int) -> Scheme:
    """The placement for `size` users, with K' served so many at a time."""
    if not 1 <= size <= users:
        raise InputError(f"`group_size=` runs from 1 to K = {users}, but is {size}")
    if not 0 <= t <= size:
        raise InputError(f"need 0 <= t <= {size}, the users served at a time, but t = {t}")
    require_group(users, t, size)
    return InTurns(ReedMullerScheme(name, users, size, t), users, active)


def require_group(users: int, t: int, size: int) -> None:
    """Refuse a placement that is past the limits."""
    pieces = comb(size, t)
    require_code(pieces + (users - size) * (pieces * t // size), pieces)
    require_size("B", pieces, size)


def group_points(setting: Setting, size: int) -> Iterator[SchemePoint]:
    """The points of one group of at least K' users.

    With N < K', the symbols that serve no user of N with different demands are redundant. That
    gives each t a second point, which is a formula alone.
    """
    for t in range(1, size):
        for served in dict.fromkeys((setting.active, setting.demanded)):
            sent, formula = comb(size, t + 1) - comb(size - served, t + 1), served < setting.active
            yield SchemePoint(comb(size - 1, t - 1), comb(size, t), sent, {"t": t}, None, formula)
