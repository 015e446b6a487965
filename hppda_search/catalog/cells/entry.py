"""An entry that a cell has, known by its numbers until its arrays are needed."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import inf
from typing import Any, Literal, NamedTuple, get_args

from designs.support.errors import Error
from hppda_search.arrays.entry import Entry
from hppda_search.arrays.levels import Levels
from hppda_search.catalog.store.files import read_stored
from hppda_search.catalog.store.index import id_numbers, indexed, label_of
from hppda_search.catalog.store.record import Record, credit
from hppda_search.catalog.store.shelf import Shelved
from hppda_search.scoring.crr import CrrPoint, Part, crr_parts, part_point
from hppda_search.scoring.envelope import Point, envelope, near_envelope, rate_at

Origin = Literal["stored", "constructed", "inherited"]
"""Where an entry comes from, in the order of preference."""


@dataclass(eq=False)
class CellEntry:
    """An entry that serves some (K, K').

    Attributes:
        origin: "stored" in the cell, "inherited" from a larger one, or "constructed" by a theorem.
        rows: F.
        stars: Z.
        parts: L and S of each of its `crr` points, the whole B first.
        levels: The a of a level PDA; None for any other B, and for an adaptive entry.
        label: How its arrays were found, in a few words.
        make: Opens or builds the record. `record` calls it once.
        shelved: The stored entry that it rests on, if any.
        adaptive: Whether it is adaptive. Such an entry keeps its own K and K', which may be larger.
        has_bounds: Whether it is stored in the cell, and states a bound, proved or claimed.
    """

    origin: Origin
    rows: int
    stars: int
    parts: tuple[Part, ...]
    levels: Levels | None
    label: str
    make: Callable[[], Record[Any]]
    shelved: Shelved | None = None
    adaptive: bool = False
    has_bounds: bool = False

    @classmethod
    def of(cls, record: Record[Entry]) -> CellEntry:
        """The entry of a record that is already open."""
        hppda = record.hppda
        sizes = hppda.parameters.F, hppda.parameters.Z, crr_parts(hppda)
        kind = hppda.adaptive, bool(record.bounds)
        return cls("stored", *sizes, None, label_of(record), lambda: record, None, *kind)

    @cached_property
    def record(self) -> Record[Any]:
        """The record, which is opened or built now."""
        return self.make()

    @property
    def id(self) -> str:
        """The id. Arrays that no file holds as they are have to be built for it."""
        if self.shelved and (self.origin == "stored" or self.adaptive):
            return self.shelved.id
        return self.record.id

    @property
    def is_ordinary(self) -> bool:
        """Whether it rests on a stored ordinary PDA, which is an entry with K' = K."""
        return self.shelved is not None and self.shelved.numbers[0] == self.shelved.numbers[1]

    @cached_property
    def points(self) -> list[CrrPoint]:
        """Its `crr_points`, each with its pieces."""
        return [part_point(self.stars, part) for part in self.parts]

    @cached_property
    def is_local(self) -> bool:
        """Whether it rests on a file that is not shipped, and so came after those that are."""
        return self.shelved is not None and not any(
            indexed(path.rpartition(os.sep)[2]) for path in self.shelved.files
        )

    @cached_property
    def credit(self) -> tuple[bool, int]:
        """The `credit` of the record that it rests on, which is opened now."""
        if self.shelved:
            try:
                return credit(read_stored(self.shelved.path), not self.is_local)
            except Error:  # Let a damaged file win, so that confirming it reports and removes it.
                return False, -1
        return credit(self.record) if self.origin == "stored" else (True, 0)

    def __lt__(self, other: CellEntry) -> bool:
        """Compare by `credit`. An entry ends a sort key, so files are opened only to break ties."""
        return self.credit < other.credit


class Pick(NamedTuple):
    """One `crr` point of an entry."""

    entry: CellEntry
    crr: CrrPoint

    @property
    def record(self) -> Record[Any]:
        """The record of the entry, which is opened or built now."""
        return self.entry.record


def preference(entry: CellEntry) -> tuple[Any, ...]:
    """Of entries that give the same point, the least by this key is shown."""
    origin = get_args(Origin).index(entry.origin)
    source = entry.shelved.numbers if entry.shelved else ()
    sizes = entry.rows, entry.adaptive
    return *sizes, entry.is_local, origin, source, entry.parts, entry


def by_parameters(entry: CellEntry) -> tuple[Any, ...]:
    """Like `preference` among stored entries, but the same for an open record as for its file."""
    return entry.rows, entry.adaptive, id_numbers(entry.id), entry


def on_envelope(
    entries: Iterable[CellEntry],
    active: int,
    *,
    corners_only: bool = True,
    key: Callable[[CellEntry], Any] = preference,
    max_pieces: int | None = None,
) -> list[Pick]:
    """For each corner of the envelope, by memory, the entry that is least by `key`.

    Without `corners_only`, a stored entry that only touches a segment is listed too, since there
    it needs no memory sharing. Points with more than `max_pieces` pieces do not count.
    """
    picks = _contenders(entries, active, corners_only, max_pieces or inf)
    picks.sort(key=lambda pick: key(pick.entry))
    cheapest: dict[Point, Pick] = {}
    for pick in picks:
        cheapest.setdefault(pick.crr.point, pick)
    corners = envelope(cheapest, active)
    chosen = [cheapest[corner] for corner in corners[1:-1]]
    if corners_only:
        return chosen
    shown, taken = {pick.entry for pick in chosen}, set(corners)
    stored = (pick for pick in picks if pick.entry.origin == "stored")
    for pick in sorted(stored, key=lambda pick: pick.crr.point):
        memory, rate = point = pick.crr.point
        if point not in taken and rate == rate_at(corners, memory):
            taken.add(point)
            if pick.entry not in shown:
                shown.add(pick.entry)
                chosen.append(pick)
    return sorted(chosen, key=lambda pick: pick.crr)


def picked_entries(picks: Sequence[Pick]) -> list[CellEntry]:
    """The entries behind some picks, each once."""
    return list(dict.fromkeys(pick.entry for pick in picks))


def within(entries: Iterable[CellEntry], max_rows: int | None) -> list[CellEntry]:
    """The entries with at most `max_rows` rows."""
    return [entry for entry in entries if max_rows is None or entry.rows <= max_rows]


def best_of(records: Sequence[Record[Entry]]) -> list[Pick]:
    """The corners of the envelope of some records of one cell, each with its smallest entry."""
    active = min((record.hppda.parameters.K_prime for record in records), default=1)
    return on_envelope(map(CellEntry.of, records), active, key=by_parameters)


def best_records(records: Sequence[Record[Entry]]) -> list[Record[Any]]:
    """The records behind `best_of`, each once."""
    return [entry.record for entry in picked_entries(best_of(records))]


def _contenders(
    entries: Iterable[CellEntry], active: int, corners_only: bool, max_pieces: float
) -> list[Pick]:
    """The points that may be chosen. Floats first rule out the thousands that are far above."""
    by_place: dict[tuple[float, float], list[tuple[CellEntry, Part]]] = {}
    # Every top level lies on R = 1 - M/N, which no point is below. Only the first is a corner.
    first_on_line = 1.0
    for entry in entries:
        stars, may_touch = entry.stars, not corners_only and entry.origin == "stored"
        for part in entry.parts:
            received, symbols, _ = part
            if not received or stars + received > max_pieces:
                continue
            memory = stars / (stars + received)
            if symbols == received:
                if memory <= first_on_line:
                    first_on_line = memory
                elif not may_touch:
                    continue
            place = memory, symbols / (stars + received)
            by_place.setdefault(place, []).append((entry, part))
    return [
        Pick(entry, part_point(entry.stars, part))
        for place in near_envelope(by_place, active)
        for entry, part in by_place[place]
    ]
