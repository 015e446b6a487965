"""The HpPDA for fewer users, or fewer active users, that lies in a given one.

Deleting columns of P keeps every set τ of the others served. For fewer active users, add users to
τ until it is large enough, and forget their columns of B. They must stand where those columns do,
since τ is taken in increasing order. If B is symmetric any users will do; if not, the last columns
of P are set aside to be them.
"""

from functools import lru_cache
from itertools import pairwise

from hppda_search.arrays.constructions import level_pda
from hppda_search.arrays.hppda import HpPDA
from hppda_search.arrays.levels import Levels
from hppda_search.arrays.pda import PDA, STAR, renumbered
from hppda_search.arrays.placement import Placement


def inherit(hppda: HpPDA, users: int, active: int) -> HpPDA | None:
    """The (`users`, `active`) HpPDA in a valid one with no fewer of either, or None.

    >>> from hppda_search import build_from_design
    >>> print(inherit(build_from_design("3-8-4-1", [2, 2]), 7, 2).parameters)
    (7,2,14,8,7,4,4)
    """
    delivery: PDA | None = hppda.delivery
    if dropped := hppda.delivery.users - active:
        if levels := hppda.levels:
            fewer = levels_for_fewer(levels, active)
            delivery = level_pda(fewer) if any(fewer) else None
        elif hppda.symmetric or users + dropped <= hppda.placement.users:
            delivery = _first_columns(hppda.delivery, active)
        else:
            delivery = None
    if delivery is None:
        return None
    kept = (1 << users) - 1
    return HpPDA(Placement(users, tuple(row & kept for row in hppda.placement.rows)), delivery)


@lru_cache(maxsize=16384)
def levels_for_fewer(levels: Levels, active: int) -> Levels:
    """The a for `active` users that fits every P that fits B(`levels`).

    A pattern with s stars is met by the rows with and without a star for one more user. Level 0
    is left out of the result, because its uncoded transmissions never lower the envelope.

    >>> levels_for_fewer((0, 1, 2, 3), 3)
    (0, 3, 5)
    """
    while len(levels) > active:
        levels = (0, *(low + high for low, high in pairwise(levels[1:])))
    return levels


def _first_columns(delivery: PDA, active: int) -> PDA | None:
    """B cut to its first columns, without the rows that then hold only stars."""
    rows = [row[:active] for row in delivery.cells if set(row[:active]) != {STAR}]
    return renumbered(rows) if rows else None
