"""Choosing the entries that matter among those of a cell."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from designs.support.errors import InputError
from hppda_search.arrays.constructions import require_users
from hppda_search.arrays.entry import Entry
from hppda_search.arrays.hppda import require_system
from hppda_search.catalog.catalog import Catalog, shelf_of
from hppda_search.catalog.cells.constructed import Unbuilt, too_large
from hppda_search.catalog.cells.entry import CellEntry, Pick, by_parameters, on_envelope
from hppda_search.catalog.cells.sources import confirmed_picks, listed
from hppda_search.catalog.store.record import Kind, Record
from hppda_search.catalog.store.shelf import Shelf
from hppda_search.scoring.crr import CrrPoint
from hppda_search.scoring.envelope import envelope
from hppda_search.scoring.score import score_of_points

BUDGETS = (16, 32, 64, 128, 256)
"""The row budgets that searches, scores and the shipped catalog use by default."""

_Placed = TypeVar("_Placed", Pick, Unbuilt)


class Offer(NamedTuple):
    """One `crr` point of an entry.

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


@dataclass(frozen=True)
class Lookup:
    """The outcome of `lookup`.

    Attributes:
        offers: The points chosen from the cell, by memory, each with its entry.
        score: The score of the cell's entries within the row budget.
        too_large: Better points, of complete designs that are too large to build. They have no
            entry, and no part in `score`.

    Examples:
        >>> found = lookup(8, 3, catalog="empty")
        >>> found.entries, found.score
        ([], Fraction(0, 1))
    """

    offers: tuple[Offer, ...]
    score: Fraction
    too_large: tuple[Unbuilt, ...] = ()

    @property
    def entries(self) -> list[Record]:
        """The records behind `offers`, each once."""
        return list(dict.fromkeys(offer.record for offer in self.offers))


class Choice(NamedTuple):
    """A `Lookup` whose records have not been opened."""

    picks: list[Pick]
    score: Fraction
    too_large: list[Unbuilt]


def lookup(
    users: int,
    active: int,
    *,
    catalog: Catalog | str | Path | None = None,
    max_rows: int | None = None,
    memory: Fraction | None = None,
    everything: bool = False,
    adaptive: bool = False,
) -> Lookup:
    """The best entries for (K, K'): those on the envelope, and those with a bound.

    They are stored in the cell, or inherited from cells with more users or more active users. The
    usual catalog also has complete designs and the MAN HpPDAs, for every cell.

    Args:
        users: K, the users who fill their caches.
        active: K', the users who come online.
        catalog: A catalog or its folder; by default the usual one.
        max_rows: The row budget: only arrays with at most so many rows in P count.
        memory: M/N. If given, only the one or two entries whose memory sharing is best there.
        everything: List the other entries stored in the cell too. It has no effect with `memory`.
        adaptive: Choose among adaptive entries too. One may be for more users or more active users.

    Examples:
        >>> from hppda_search import Catalog, Record, build_man
        >>> _ = Catalog("mine").add(Record(build_man(6, 4, 2)))
        >>> [str(record.hppda.parameters) for record in lookup(6, 4, catalog="mine").entries]
        ['(6,4,15,6,5,3,4)']
    """
    choice = choose(shelf_of(catalog), users, active, max_rows, memory, everything, adaptive)
    offers = tuple(Offer(entry.record, crr) for entry, crr in choice.picks)
    return Lookup(offers, choice.score, tuple(choice.too_large))


def choose(
    shelf: Shelf,
    users: int,
    active: int,
    max_rows: int | None,
    memory: Fraction | None,
    everything: bool,
    adaptive: bool,
) -> Choice:
    """`lookup`, from summaries alone."""
    require_system(users, active)
    require_users(users)
    if memory is not None and not 0 <= memory <= 1:
        raise InputError(f"the memory M/N lies from 0 to 1, not at {memory}")

    def best() -> list[Pick]:
        held = listed(shelf, (users, active), max_rows, adaptive=adaptive)
        picks = on_envelope(held, active, corners_only=False)
        if not picks:  # Nothing beats sending each file, which the uncoded entry does.
            picks = [Pick(each, each.points[0]) for each in held if each.origin == "constructed"]
        shown = {pick.entry for pick in picks}
        others = (each for each in held if each.origin == "stored" and each not in shown)
        return picks + [
            Pick(each, each.points[0])
            for each in others
            if memory is None and (everything or each.has_bounds)
        ]

    picks = sorted(confirmed_picks(shelf, best), key=lambda pick: pick.crr)
    corners = envelope((pick.crr.point for pick in picks), active)
    unbuilt = too_large(users, active, max_rows, corners) if shelf.constructs else []
    if memory is not None:
        picks, unbuilt = _around(picks, memory), _around(unbuilt, memory)
    return Choice(picks, score_of_points(users, active, corners), unbuilt)


def _around(items: list[_Placed], memory: Fraction) -> list[_Placed]:
    """The item at a memory, or else its neighbours."""
    below = [item for item in items if item.crr.memory <= memory][-1:]
    above = [item for item in items if item.crr.memory >= memory][:1]
    return below if below and below[0].crr.memory == memory else below + above


def best_records(
    records: Iterable[Record[Kind]], max_rows: int | None = None
) -> list[Record[Kind]]:
    """The records of one cell that hold a corner of its envelope within a budget."""
    offers = offers_on_envelope(_within(records, max_rows), corners_only=True)
    return list(dict.fromkeys(offer.record for offer in offers))


def _within(records: Iterable[Record[Kind]], max_rows: int | None) -> list[Record[Kind]]:
    return [r for r in records if max_rows is None or r.hppda.parameters.F <= max_rows]


def offers_on_envelope(records: Sequence[Record[Entry]], *, corners_only: bool) -> list[Offer]:
    """For each point on the envelope, the entry that gives it with the fewest rows."""
    if not records:
        return []
    picks = on_envelope(
        map(CellEntry.of, records),
        min(record.hppda.parameters.K_prime for record in records),
        corners_only=corners_only,
        key=by_parameters,
    )
    return [Offer(entry.record, crr) for entry, crr in picks]
