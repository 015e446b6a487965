"""Records: the ordinary PDAs of a catalog that lie below every family built here.

The rivals of an entry are the published families with their operations, every scheme of the
registry that needs no entry, and a few published PDAs of which only the sizes are known. They may
share memory, and each may have as many pieces as the entry has.
"""

from fractions import Fraction
from functools import lru_cache
from operator import attrgetter
from pathlib import Path
from typing import NamedTuple

from hppda_search.arrays.families.rivals import (
    MAX_PIECES,
    MAX_USERS,
    family_points,
    family_source,
    unbuilt_points,
)
from hppda_search.arrays.pda import least_symbols
from hppda_search.catalog.catalog import Catalog, shelf_of
from hppda_search.catalog.cells.contents import stored
from hppda_search.catalog.cells.entry import CellEntry
from hppda_search.catalog.store.shelf import Shelf
from hppda_search.runtime.progress import progress_bar
from hppda_search.schemes.family import Setting
from hppda_search.schemes.points import inner_corners
from hppda_search.schemes.registry import FAMILIES
from hppda_search.scoring.envelope import Point, envelope, rate_at


class RivalPoint(NamedTuple):
    """The family that stores `stars` and sends `symbols` of its `pieces`."""

    name: str
    pieces: int
    stars: int
    symbols: int

    @property
    def point(self) -> Point:
        """(M/N, R)."""
        return Fraction(self.stars, self.pieces), Fraction(self.symbols, self.pieces)

    @property
    def rounded(self) -> tuple[float, float]:
        """The same in floats, which only rule out points that are clearly not the lowest."""
        return self.stars / self.pieces, self.symbols / self.pieces


class RecordPDA(NamedTuple):
    """An entry with K' = K that is below every family built here, with as many pieces.

    Attributes:
        id: The entry.
        K: Its users.
        pieces: Its subpacketization.
        memory: M/N.
        rate: R.
        rival_rate: The lowest rate of the families at this memory, with memory sharing.
        rival: The family, or the two families, that give `rival_rate`.
        symbols: S.
        bound: No PDA with the entry's K, F and number of filled cells has a smaller S.

    Examples:
        >>> record = catalog_records(users=24)[0]
        >>> record.rate < record.rival_rate, record.bound <= record.symbols
        (True, True)
    """

    id: str
    K: int
    pieces: int
    memory: Fraction
    rate: Fraction
    rival_rate: Fraction
    rival: str
    symbols: int
    bound: int

    @property
    def saving(self) -> Fraction:
        """The share of the rival's rate that it saves."""
        return 1 - self.rate / self.rival_rate

    @property
    def saving_text(self) -> str:
        """`saving` in percent, rounded down."""
        tenths = int(self.saving * 1000)
        return f"{tenths // 10}.{tenths % 10}%" if tenths else "<0.1%"


def catalog_records(
    catalog: Catalog | Shelf | str | Path | None = None,
    *,
    users: int | None = None,
    progress: bool = False,
) -> list[RecordPDA]:
    """The ordinary PDAs of a catalog that are below every family built here, by K and memory.

    That is no claim of novelty, since other families have been published. Entries with more than
    128 users or 256 pieces are not judged, because the families are not listed that far.

    Args:
        catalog: A catalog or its folder; by default the usual one.
        users: Only the entries with this K.
        progress: Show a progress bar on standard error.

    Examples:
        >>> from hppda_search import Catalog, Record, build_pda
        >>> _ = Catalog("mine").add(Record(build_pda("subsets", m=5, a=2, b=2)))
        >>> catalog_records("mine")
        []
    """
    shelf = shelf_of(catalog)
    cells = [(k, k) for k, active in shelf.cells if k == active <= MAX_USERS and users in (None, k)]
    found: list[RecordPDA | None] = []
    with progress_bar(len(cells), "records", "system", show=progress) as bar:
        for cell in cells:
            found += (_record(entry, cell[0]) for entry in stored(shelf, cell, adaptive=True))
            bar.update()
    return sorted(filter(None, found), key=attrgetter("K", "memory", "pieces", "id"))


def _record(entry: CellEntry, users: int) -> RecordPDA | None:
    (memory, rate, pieces, _), (received, symbols, _) = entry.points[0], entry.parts[0]
    # Layers of a family may need fewer stars than its listed point, but are that family still.
    if family_source(entry.label) or pieces > MAX_PIECES:
        return None
    if rate >= (lowest := rival_rate(users, pieces, memory)):
        return None
    rival, bound = rival_name(users, pieces, memory), least_symbols(users, entry.rows, received)
    return RecordPDA(entry.id, users, pieces, memory, rate, lowest, rival, symbols, bound)


def rival_name(users: int, max_pieces: int, memory: Fraction) -> str:
    """The family that gives `rival_rate`, or "a + b" for two that share memory there."""
    names = (corner.name for corner in _nearest(users, max_pieces, memory))
    return " + ".join(dict.fromkeys(names)) or "uncoded"


def rival_rate(users: int, max_pieces: int, memory: Fraction) -> Fraction:
    """The rate that a PDA for K users with so many pieces must be below to be a record.

    >>> print(rival_rate(4, 6, Fraction(1, 2)))
    2/3
    """
    corners = _nearest(users, max_pieces, memory)
    return rate_at(envelope((corner.point for corner in corners), users), memory)


@lru_cache(maxsize=4096)
def rival_corners(users: int, max_pieces: int) -> tuple[RivalPoint, ...]:
    """The inner corners of the envelope of all the rivals for K users, by memory."""
    # Published PDAs come first, so that they get the credit where another scheme ties.
    listed = family_points(users, _rounded_up(max_pieces))
    found = [RivalPoint(each.name, *each[1:4]) for each in listed if each.pieces <= max_pieces]
    found += (
        RivalPoint(family.name, each.pieces, each.stars, each.symbols)
        for family in FAMILIES.values()
        if family.build and "entry" not in family.tags
        for each in family.points(Setting(users, users, users, max_pieces))
        if each.pieces <= max_pieces
    )
    unbuilt = unbuilt_points(users, max_pieces)
    found += (RivalPoint(f"{each.name} (not built here)", *each[1:4]) for each in unbuilt)
    return tuple(inner_corners(found, users))


def _nearest(users: int, max_pieces: int, memory: Fraction) -> list[RivalPoint]:
    """The inner corners at a memory, or on its two sides."""
    # Envelopes are slow to make, so a shared one with more pieces serves if these corners fit.
    for most in (_rounded_up(max_pieces), max_pieces):
        corners = rival_corners(users, most)
        nearest = [corner for corner in corners if corner.point[0] <= memory][-1:]
        nearest += [corner for corner in corners if corner.point[0] >= memory][:1]
        if all(corner.pieces <= max_pieces for corner in nearest):
            break
    return nearest


def _rounded_up(pieces: int) -> int:
    return max(32, 1 << (pieces - 1).bit_length())
