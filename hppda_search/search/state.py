"""The state of a search or a batch job: what each slot holds, and the one way to save a find."""

from __future__ import annotations

import warnings
from collections.abc import Iterable
from contextlib import suppress
from fractions import Fraction
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple

from designs.support.errors import Error
from hppda_search.arrays.entry import Entry, as_hppda
from hppda_search.catalog.ceilings import stored_ceiling
from hppda_search.catalog.cell_contents import best_picks, within
from hppda_search.catalog.cell_entry import CellEntry, Pick, on_envelope, picked_entries
from hppda_search.catalog.record import Record
from hppda_search.catalog.store import Catalog, read_stored, shelf_of
from hppda_search.runtime.pool import BadFindError
from hppda_search.schemes.crr import limit_corners
from hppda_search.schemes.envelope import Point, area, envelope
from hppda_search.schemes.score import score_of_points
from hppda_search.search.result import SearchResult
from hppda_search.search.task import (
    Slot,
    Source,
    Task,
    known_points,
    lowers,
    neighbours,
    useful_sources,
)


class Standing(NamedTuple):
    """The envelope of a slot, and the area under it."""

    points: tuple[Point, ...]
    area: Fraction


class _Cell:
    """The records of one (K, K') that count."""

    def __init__(self, active: int, records: Iterable[Record[Entry]] = ()) -> None:
        self._active = active
        self.records = {record.id: record for record in records}
        self.standing, self.sources = cache(self._standing), cache(self._sources)

    def add(self, record: Record[Entry]) -> None:
        if self.records.setdefault(record.id, record) is record:
            self.standing.cache_clear()
            self.sources.cache_clear()

    def refresh(self) -> None:
        """Take in what other processes have saved."""

    def _standing(self, max_rows: int) -> Standing:
        points = known_points(self.records.values(), self._active, max_rows)
        return Standing(points, area(points))

    def _sources(self, max_rows: int) -> tuple[Source, ...]:
        # In a fixed order, so that ties fall the same way in every run.
        return useful_sources((self.records[name] for name in sorted(self.records)), max_rows)


class _StoredCell(_Cell):
    """A cell of a catalog. It is read once, and after that only files that are new in it."""

    def __init__(self, catalog: Catalog, users: int, active: int, adaptive: bool) -> None:
        self._folder = catalog.folder / f"{users}-{active}"
        self._stamp = self._modified()
        self._names = {path.name for path in self._folder.glob("*.json*")}
        self._adaptive = adaptive
        both = catalog.adaptive_records(users, active) if adaptive else []
        super().__init__(active, [*catalog.records(users, active), *both])

    def refresh(self) -> None:
        if (stamp := self._modified()) == self._stamp:
            return
        self._stamp = stamp
        for path in sorted(self._folder.glob("[!.]*.json*")):
            entry_id = path.name.partition(".")[0]
            wanted = self._adaptive or "-a-" not in entry_id
            if wanted and path.name not in self._names and entry_id not in self.records:
                self._names.add(path.name)
                try:
                    self.add(read_stored(path))
                except Error as error:
                    warnings.warn(f"left out {error}", stacklevel=2)

    def _modified(self) -> int | None:
        with suppress(OSError):
            return self._folder.stat().st_mtime_ns
        return None


class SearchState:
    """Builds the tasks for some slots, and saves their finds. `new` lists what it added.

    With `from_scratch`, what the catalog held before does not count, and only the finds do.
    With `adaptive`, entries of both kinds count and may be found.
    """

    def __init__(
        self,
        catalog: Catalog,
        slots: Iterable[Slot],
        *,
        from_scratch: bool = False,
        adaptive: bool = False,
    ) -> None:
        self._catalog, self._from_scratch = catalog, from_scratch
        self.adaptive = adaptive
        self._slots = frozenset(slots)
        self._shelf = shelf_of(catalog)
        self._cell, self._given = cache(self._read_cell), cache(self._read_given)
        self._ceiling = cache(self._read_ceiling)
        self.new: list[Record[Entry]] = []

    def result(self, slot: Slot) -> SearchResult:
        """The best entries of the slot, with its score and what was saved."""
        own = self._cell(slot.users, slot.active).records.values()
        held = within([*map(CellEntry.of, own), *picked_entries(self._given(slot))], slot.max_rows)
        entries = tuple(entry.record for entry in picked_entries(on_envelope(held, slot.active)))
        return SearchResult(entries, self.score(slot), tuple(self.new))

    def standing(self, slot: Slot) -> Standing:
        """What the slot holds, with what it inherits and what a theorem gives."""
        own = self._cell(slot.users, slot.active).standing(slot.max_rows)
        given = tuple(pick.crr.point for pick in self._given(slot))
        return _joined(own, given, slot.active) if given else own

    def score(self, slot: Slot) -> Fraction:
        """The score of the slot."""
        return score_of_points(slot.users, slot.active, self.standing(slot).points)

    def gap(self, slot: Slot) -> Fraction:
        """The most that a search could add to the score: up to the ceiling, or else the limit."""
        return self._ceiling(slot) - self.score(slot)

    def is_closed(self, slot: Slot) -> bool:
        """Whether no search can improve the slot."""
        if self._ceiling(slot) < 1:
            return self.gap(slot) <= 0
        return self.standing(slot).points == limit_corners(slot.users, slot.active)

    def task(self, slot: Slot, seed: int) -> Task:
        """The task of improving on `slot`, starting from its cell and the neighbours."""
        cells = [self._cell(*cell) for cell in (slot[:2], *neighbours(*slot[:2], self.adaptive))]
        for cell in cells:
            cell.refresh()
        sources = tuple(source for cell in cells for source in cell.sources(slot.max_rows))
        # An inherited entry is passed on whole, so that the explorer may choose other columns.
        names = {source.name for source in sources}
        for entry in picked_entries(self._given(slot)):
            if entry.shelved and entry.shelved.summary.id not in names:
                sources += (_stored_source(next(iter(entry.shelved.files))),)
        return Task(
            *slot, seed, points=self.standing(slot).points, sources=sources, adaptive=self.adaptive
        )

    def receive(self, data: object, slot: Slot) -> Record[Entry] | None:
        """`save` what a worker sent for `slot`. Raises `BadFindError` unless it is sound."""
        try:
            sent = Record.from_json(data)
            parameters = sent.hppda.parameters
            if parameters[:2] != slot[:2] or parameters.F > slot.max_rows:
                raise BadFindError(
                    f"the worker sent {sent.id}, which is not for this cell and budget"
                )
            entry = sent.hppda if self.adaptive else as_hppda(sent)
            record = Record(entry, sent.provenance)  # Without bounds, which cannot be checked.
            return record if self.save(record, slot) else None
        except Error as error:
            raise BadFindError(str(error)) from None

    def save(self, record: Record[Entry], slot: Slot) -> bool:
        """Verify and store a find for `slot` if it is an improvement. Returns whether it was new.

        It is judged at the least of the budgets that it fits, where it has most to offer.
        """
        budgets = range(record.hppda.parameters.F, slot.max_rows + 1)
        fitting = (slot._replace(max_rows=budget) for budget in budgets)
        tightest = next(filter(self._slots.__contains__, fitting))
        cell = self._cell(slot.users, slot.active)
        cell.refresh()
        if not lowers(self.standing(tightest).points, record):
            return False
        kept = self._catalog.keep(record, workers=1)
        cell.add(kept.record)
        if kept.added:
            self.new.append(record)
        return kept.added

    def _read_cell(self, users: int, active: int) -> _Cell:
        if self._from_scratch:
            return _Cell(active)
        return _StoredCell(self._catalog, users, active, self.adaptive)

    def _read_given(self, slot: Slot) -> list[Pick]:
        if self._from_scratch:
            return []
        picks = best_picks(self._shelf, *slot, adaptive=self.adaptive)
        return [pick for pick in picks if pick.entry.origin != "stored"]

    def _read_ceiling(self, slot: Slot) -> Fraction:
        """A search that is not adaptive finds only level PDAs, which the ceiling bounds."""
        ceiling = None if self.adaptive else stored_ceiling(self._catalog, *slot)
        return ceiling.score if ceiling else Fraction(1)


@lru_cache(maxsize=256)
def _joined(own: Standing, given: tuple[Point, ...], active: int) -> Standing:
    points = tuple(envelope([*own.points, *given], active))
    return Standing(points, area(points))


@lru_cache(maxsize=256)
def _stored_source(path: str) -> Source:
    return Source.of(read_stored(Path(path)))
