"""The score: the share of the area between the floor and the limit that a set of HpPDAs wins."""

import math
from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache

from designs.support.errors import InputError
from hppda_search.arrays.entry import Entry, HoldsEntry, as_entry
from hppda_search.arrays.hppda import require_system
from hppda_search.scoring.crr import crr_points, limit_corners
from hppda_search.scoring.envelope import Point, area, envelope

_MOST_EXACT_BITS = 8000


def above_floor(active: int, points: Iterable[Point] = ()) -> list[Point]:
    """The envelope of `points` together with the floor, which the identity array gives."""
    return envelope([(Fraction(1, active), Fraction(active - 1, 2)), *points], active)


def score_of_points(users: int, active: int, points: Iterable[Point]) -> Fraction:
    """The score of `crr` points: 0 at the floor and 1 at the limit.

    Where the exact fraction could have thousands of digits, it is rounded down to 30 decimals.
    """
    if active <= 2:  # The floor is the limit.
        return Fraction(1)
    corners, floor = above_floor(active, points), area(above_floor(active))
    if corners == above_floor(active):
        return Fraction(0)
    if tuple(corners) == limit_corners(users, active):
        return Fraction(1)
    limit_area, exact = _limit_area(users, active)
    share = (floor - area(corners)) / (floor - limit_area)
    return share if exact else _rounded_down(share, 30)


@lru_cache(maxsize=512)
def _limit_area(users: int, active: int) -> tuple[Fraction, bool]:
    """The area under the limit or a hair less, and whether it is exact."""
    corners = limit_corners(users, active)
    if sum(memory.denominator.bit_length() for memory, _ in corners) <= _MOST_EXACT_BITS:
        return area(corners), True
    # Moving a corner of a falling curve left or down can only lessen the area.
    return area([(_rounded_down(m, 50), _rounded_down(r, 50)) for m, r in corners]), False


def _rounded_down(value: Fraction, decimals: int) -> Fraction:
    return Fraction(value.numerator * 10**decimals // value.denominator, 10**decimals)


def score(
    users: int, active: int, hppdas: Iterable[Entry | HoldsEntry], *, max_rows: int | None = None
) -> Fraction:
    """The share of the area between the floor and the limit that some HpPDAs win, from 0 to 1.

    Args:
        users: K, the users who fill their caches.
        active: K', the users who come online.
        hppdas: HpPDAs or records for this K and K'. They are not verified.
        max_rows: The row budget: only arrays with at most so many rows in P count.

    Examples:
        >>> from hppda_search import build_man
        >>> man = [build_man(6, 3, 2)]
        >>> score(6, 3, man) > 0, score(6, 3, man, max_rows=14)
        (True, Fraction(0, 1))
    """
    require_system(users, active)
    points: list[Point] = []
    for hppda in map(as_entry, hppdas):
        if hppda.parameters[:2] != (users, active):
            raise InputError(f"{hppda.id} is not an HpPDA for K = {users}, K' = {active}")
        if max_rows is None or max_rows >= hppda.parameters.F:
            points += [crr.point for crr in crr_points(hppda)]
    return score_of_points(users, active, points)


def score_text(value: Fraction) -> str:
    """Four decimals, rounded down, so that 1.0000 always means the limit.

    >>> score_text(Fraction(99999, 100000))
    '0.9999'
    """
    return f"{int(value * 10_000) / 10_000:.4f}"


def ceiling_text(value: Fraction) -> str:
    """Four decimals, rounded up, so that an upper bound is still one.

    >>> ceiling_text(Fraction(1, 3))
    '0.3334'
    """
    return "{}.{:04}".format(*divmod(math.ceil(value * 10_000), 10_000))
