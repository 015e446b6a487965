"""The lift of the subset PDA of Shangguan, Zhang and Ge. With a = 1 that is the MAN PDA."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from math import comb

import numpy as np

from designs.support.errors import InputError
from hppda_search.linear.field import Indices
from hppda_search.linear.matrices import Matrix
from hppda_search.schemes.family import Parameter, Setting
from hppda_search.schemes.lifts.family import lift_family, most_columns
from hppda_search.schemes.lifts.lift import EMPTY, Lift, product_curve, require_range
from hppda_search.schemes.lifts.shortlist import LISTED_PIECES
from hppda_search.schemes.turns import Sizes


@dataclass(frozen=True)
class Exterior(Lift):
    """Pieces are the t-subsets of m points, columns the a-subsets, and symbols disjoint unions.

    E(w) is the wedge product with w, and each user's vector is a wedge of a vectors.
    """

    m: int
    a: int
    t: int

    def __post_init__(self) -> None:
        if not (0 < self.a < self.m and 0 <= self.t <= self.m - self.a):
            raise InputError("need 0 < a < m and 0 <= t <= m - a")
        require_range("m", self.m, 2)

    @cached_property
    def sizes(self) -> Sizes:
        m, a, t = self.m, self.a, self.t
        return Sizes(comb(m, a), comb(m, t), comb(m - a, t), comb(m, a + t))

    def table(self) -> Indices:
        columns, pieces, symbols = (
            {subset: index for index, subset in enumerate(combinations(range(self.m), size))}
            for size in (self.a, self.t, self.a + self.t)
        )
        table = np.full((len(symbols), len(pieces)), EMPTY)
        for union, symbol in symbols.items():
            # Taking complements reverses the order of the subsets.
            rests = reversed([*combinations(union, self.t)])
            for part, rest in zip(combinations(union, self.a), rests, strict=True):
                table[symbol, pieces[rest]] = columns[part]
        return table

    def curve(self, bits: int) -> Matrix:
        if 2 * self.a > self.m:
            # A subspace and its annihilator have the same minors, on complementary subsets.
            return Exterior(self.m, self.m - self.a, 0).curve(bits)[::-1]
        if self.a == 1:
            return np.eye(self.m, dtype=np.uint16)
        wedges = [Exterior(self.m, 1, size).table() for size in range(self.a)]
        return product_curve(bits, wedges, f"exterior:{self.m}:{self.a}")

    def symbols_used(self, columns: int) -> int:
        if self.a > 1:
            return super().symbols_used(columns)
        return self.sizes.symbols - comb(self.m - columns, self.t + 1)


def members(setting: Setting) -> Iterator[Lift]:
    """Those that are worth listing. The dual of one is the member with t = m - a - t."""
    active, most = setting.active, setting.max_pieces or LISTED_PIECES
    columns = most_columns(active)
    for m in range(2, active + 2):
        # With a = m - 1 there is only the lift that a = 1 gives too.
        wedges = range(2, m - 1) if comb(m, 2) <= columns else ()
        for a in (1, *(a for a in wedges if comb(m, a) <= columns)):
            for t in range(m // 2 + 1):
                # With no piece budget nothing beats the MAN PDA for all K' users.
                if comb(m, t) > most and (m != active or setting.max_pieces):
                    break
                yield from (Exterior(m, a, each) for each in {t, m - t} if 0 < each <= m - a)


FAMILY = lift_family(
    "exterior",
    "any C(m,a) users with C(m,t) pieces",
    "the PDA of Shangguan, Zhang and Ge",
    (
        Parameter("m", "the number of points"),
        Parameter("a", "a turn serves a user for each set of a points; 1 gives grouped"),
        Parameter("t", "a file has a piece for each set of t points"),
    ),
    Exterior,
    members,
)
