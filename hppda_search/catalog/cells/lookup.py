"""Choosing the entries that matter among those of a cell."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice
from typing import Any, Generic, NamedTuple, TypeVar

from designs.support.errors import InputError
from designs.support.html import table_html
from hppda_search.arrays.constructions import require_users
from hppda_search.arrays.hppda import require_system
from hppda_search.catalog.cells.constructed import Unbuilt, too_large
from hppda_search.catalog.cells.contents import confirmed, listed
from hppda_search.catalog.cells.entry import CellEntry, Pick, on_envelope
from hppda_search.catalog.store.index import index_line
from hppda_search.catalog.store.record import Record
from hppda_search.catalog.store.shelf import CatalogLike, Shelf, shelf_of
from hppda_search.scoring.crr import CrrPoint
from hppda_search.scoring.envelope import Point, envelope, rate_at
from hppda_search.scoring.score import above_floor, score_of_points, score_text

BUDGETS = (16, 32, 64, 128, 256)
"""The row budgets that searches, scores and the shipped catalog use by default."""

_Placed = TypeVar("_Placed", Pick, Unbuilt)


class Offer(NamedTuple):
    """One `crr` point of an entry, whose record is open.

    Attributes:
        record: The entry.
        crr: The point, and the rows of B that give it.

    Examples:
        >>> from hppda_search import Catalog, Record, build_man
        >>> _ = Catalog("mine").add(Record(build_man(6, 4, 2)))
        >>> record, crr = lookup(6, 4, catalog="mine").offers[0]
        >>> print(record.hppda.parameters, crr.memory, crr.rate)
        (6,4,15,6,5,3,4) 5/8 1/2
    """

    record: Record[Any]
    crr: CrrPoint


_Line = TypeVar("_Line", Offer, Pick)


@dataclass(frozen=True, repr=False)
class Lookup(Generic[_Line]):
    """The outcome of `lookup`.

    Attributes:
        offers: The points chosen from the cell, by memory, each with its entry.
        score: The score of the entries for (K, K') within the row budget.
        too_large: Better points, of complete designs that are too large to build. They have no
            entry, and no part in `score`.
        has_floor: Whether the entries reach the floor, which `score` takes for granted. It needs
            K rows and K' pieces, so a score of 1 means the limit only if this is true.

    Examples:
        >>> found = lookup(8, 3, catalog="empty")
        >>> found.entries, found.score
        ([], Fraction(0, 1))
    """

    offers: tuple[_Line, ...]
    score: Fraction
    too_large: tuple[Unbuilt, ...] = ()
    has_floor: bool = True

    def __repr__(self) -> str:
        return f"<Lookup: {self._summary()}>"

    def _repr_html_(self) -> str:
        header = ["id", "M/N", "R", "pieces", "source"]
        return table_html(self._summary(), header, list(map(_table_row, self.offers)))

    def _summary(self) -> str:
        floor = "" if self.has_floor else ", counting a floor that these entries do not reach"
        points = f"{len(self.offers)} point{'' if len(self.offers) == 1 else 's'}"
        return f"{points}, score {score_text(self.score)}{floor}"

    @property
    def entries(self) -> list[Record]:
        """The records behind `offers`, each once."""
        return list(dict.fromkeys(offer.record for offer in self.offers))


def _table_row(offer: Offer | Pick) -> tuple[object, ...]:
    return offer.record.id, *offer.crr.point, offer.crr.pieces, offer.record.method


def lookup(
    users: int,
    active: int,
    *,
    catalog: CatalogLike = None,
    max_rows: int | None = None,
    memory: Fraction | None = None,
    everything: bool = False,
    adaptive: bool = False,
    max_pieces: int | None = None,
) -> Lookup[Offer]:
    """The best entries for (K, K'): those on the envelope, and those with a bound.

    They are stored for this system, or inherited from one with more users or more active users. The
    usual catalog also has complete designs and the MAN HpPDAs, for every system. With K' = K the
    ordinary PDAs count too, though most are stored as adaptive entries.

    Args:
        users: K, the users who fill their caches.
        active: K', the users who come online.
        catalog: A catalog or its folder; by default the usual one.
        max_rows: The row budget: only arrays with at most so many rows in P count.
        memory: M/N. If given, only the one or two entries whose memory sharing is best there.
        everything: List the other entries stored for (K, K') too. It has no effect with `memory`.
        adaptive: Choose among adaptive entries too. One may be for more users or more active users.
        max_pieces: Only points that cut a file into at most so many pieces count.

    Examples:
        >>> from hppda_search import Catalog, Record, build_man
        >>> _ = Catalog("mine").add(Record(build_man(6, 4, 2)))
        >>> [str(record.hppda.parameters) for record in lookup(6, 4, catalog="mine").entries]
        ['(6,4,15,6,5,3,4)']
    """
    wanted = max_rows, memory, everything, adaptive, max_pieces
    choice = choose(shelf_of(catalog), users, active, *wanted, ordinary=users == active)
    offers = tuple(Offer(entry.record, crr) for entry, crr in choice.offers)
    return Lookup(offers, choice.score, choice.too_large, choice.has_floor)


def choose(
    shelf: Shelf,
    users: int,
    active: int,
    max_rows: int | None,
    memory: Fraction | None = None,
    everything: bool = False,
    adaptive: bool = False,
    max_pieces: int | None = None,
    *,
    ordinary: bool = False,
) -> Lookup[Pick]:
    """Like `lookup`, but a record is opened only when it is asked for.

    With `ordinary`, the adaptive entries with K' = K count even without `adaptive`.
    """
    require_system(users, active)
    require_users(users)
    if memory is not None and not 0 <= memory <= 1:
        raise InputError(f"the memory M/N lies from 0 to 1, not at {memory}")
    if max_pieces is not None and max_pieces < 1:
        raise InputError(f"`max_pieces=` must be 1 or more, not {max_pieces}")

    def fits(crr: CrrPoint) -> bool:
        return max_pieces is None or crr.pieces <= max_pieces

    def first_points(entries: Iterable[CellEntry]) -> list[Pick]:
        return [Pick(each, crr) for each in entries for crr in islice(filter(fits, each.points), 1)]

    def best() -> list[Pick]:
        held = listed(shelf, (users, active), max_rows, adaptive=adaptive or ordinary)
        held = [each for each in held if adaptive or not each.adaptive or each.is_ordinary]
        picks = on_envelope(held, active, corners_only=False, max_pieces=max_pieces)
        if not picks:  # Nothing beats sending each file, which the uncoded entry does.
            picks = first_points(each for each in held if each.origin == "constructed")
        shown = {pick.entry for pick in picks}
        others = (each for each in held if each.origin == "stored" and each not in shown)
        wanted = (each for each in others if memory is None and (everything or each.has_bounds))
        return picks + first_points(wanted)

    picks = sorted(confirmed(shelf, best), key=lambda pick: pick.crr)
    corners = envelope((pick.crr.point for pick in picks), active)
    unbuilt = too_large(users, active, max_rows, corners) if shelf.constructs else []
    unbuilt = [each for each in unbuilt if fits(each.crr)]
    if memory is not None:
        picks, unbuilt = _around(picks, memory), _around(unbuilt, memory)
    score = score_of_points(users, active, corners)
    return Lookup(tuple(picks), score, tuple(unbuilt), corners == above_floor(active, corners))


def _around(items: list[_Placed], memory: Fraction) -> list[_Placed]:
    """The item at a memory, or else its neighbours."""
    below = [item for item in items if item.crr.memory <= memory][-1:]
    above = [item for item in items if item.crr.memory >= memory][:1]
    return below if below and below[0].crr.memory == memory else below + above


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

    With `memory`, only that M/N is looked at. Loading the schemes would take longer than the whole
    lookup, so their best points are read from a table that `scripts/index_schemes.py` writes. A
    scheme for K users of whom K' are active also serves fewer of either, so the table has two lines
    for each K': one for any K, and one for K = K'.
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
