"""Whether `evaluate` knows a scheme that is much better than the entries of a lookup.

Loading the schemes would take longer than the whole lookup, so their best points are read from a
table that `scripts/index_schemes.py` writes. A scheme for K users of whom K' are active also serves
fewer of either, so the table has two lines for each K': one for any K, and one for K = K'.
"""

import re
from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

from hppda_search.catalog.store.index import index_line
from hppda_search.scoring.envelope import Point, envelope, rate_at

TABLE = "schemes.tsv"
ANY_USERS = 256
"""The K of the lines for any K. It is the most that `evaluate` takes."""
MUCH_LOWER = Fraction(4, 5)


class BetterScheme(NamedTuple):
    """At `memory`, a scheme with at most `max_pieces` sends `rate`, and the entries send more."""

    memory: Fraction
    rate: Fraction
    entries_rate: Fraction
    max_pieces: int


def better_scheme(
    users: int, active: int, points: Iterable[Point], max_pieces: int, memory: Fraction | None
) -> BetterScheme | None:
    """Where other schemes save most against `points`, if that is a fifth of the rate or more.

    With `memory`, only that M/N is looked at.
    """
    lines = (index_line(TABLE, f"{k}-{a}") for k, a in ((ANY_USERS, active), (users, users)))
    sizes = (map(int, found) for found in re.findall(r"(\d+),([1-9]\d*),(\d+)", " ".join(lines)))
    others = [(Fraction(z, d), Fraction(s, d)) for z, d, s in sizes if d <= max_pieces]
    ours, theirs = envelope(points, active), envelope(others, active)
    found = (
        BetterScheme(at, rate_at(theirs, at), rate_at(ours, at), max_pieces)
        for at in ([share for share, _ in theirs] if memory is None else [memory])
    )
    better = (each for each in found if 0 < each.rate <= MUCH_LOWER * each.entries_rate)
    best = max(better, key=lambda each: each.entries_rate - each.rate, default=None)
    return best if users <= ANY_USERS else None
