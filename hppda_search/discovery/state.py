"""The state of a search or a batch job: what each slot holds, and the one way to save a find."""

from collections.abc import Iterable
from fractions import Fraction
from functools import cache, lru_cache
from pathlib import Path

from designs.support.errors import Error
from hppda_search.arrays.entry import Entry, as_hppda
from hppda_search.catalog.catalog import Catalog, read_stored, shelf_of
from hppda_search.catalog.ceilings import stored_ceiling
from hppda_search.catalog.cells.contents import best_picks, stored
from hppda_search.catalog.cells.entry import (
    CellEntry,
    by_parameters,
    on_envelope,
    picked_entries,
    within,
)
from hppda_search.catalog.store.record import Record
from hppda_search.catalog.store.shelf import Cell, Shelf, warn_left_out
from hppda_search.discovery.result import SearchResult, winners
from hppda_search.discovery.task import Slot, Source, Task, neighbours
from hppda_search.runtime.pool import BadFindError
from hppda_search.scoring.crr import limit_corners
from hppda_search.scoring.envelope import Point, envelope
from hppda_search.scoring.score import score_of_points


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
        self._catalog, self.adaptive = catalog, adaptive
        self._slots = frozenset(slots)
        shelf = None if from_scratch else shelf_of(catalog)
        self._cell = cache(lambda *cell: CellState(cell, shelf, adaptive))
        self._ceiling = cache(self._read_ceiling)
        self.new: list[Record[Entry]] = []

    def result(self, slot: Slot) -> SearchResult:
        """The best entries of the slot, with its score and what was saved."""
        held = self._cell(slot.users, slot.active).entries(slot.max_rows)
        entries = tuple(entry.record for entry in picked_entries(on_envelope(held, slot.active)))
        better = winners(self.new, self._catalog.folder)
        return SearchResult(entries, self.score(slot), tuple(self.new), better=better)

    def corners(self, slot: Slot) -> tuple[Point, ...]:
        """The envelope of the slot's entries, also those that are inherited or constructed."""
        return self._cell(slot.users, slot.active).corners(slot.max_rows)

    def score(self, slot: Slot) -> Fraction:
        """The score of the slot."""
        return score_of_points(slot.users, slot.active, self.corners(slot))

    def gap(self, slot: Slot) -> Fraction:
        """The most that a search could add to the score: up to the ceiling, or else the limit."""
        return self._ceiling(slot) - self.score(slot)

    def is_closed(self, slot: Slot) -> bool:
        """Whether no search can improve the slot."""
        if self._ceiling(slot) < 1:
            return self.gap(slot) <= 0
        return self.corners(slot) == limit_corners(slot.users, slot.active)

    def task(self, slot: Slot, seed: int) -> Task:
        """The task of improving on `slot`, starting from its cell and the neighbours."""
        cells = [self._cell(*cell) for cell in (slot[:2], *neighbours(*slot[:2], self.adaptive))]
        for cell in cells:
            cell.refresh()
        sources = tuple(source for cell in cells for source in cell.sources(slot.max_rows))
        # An inherited entry is passed on whole, so that the explorer may choose other columns.
        names = {source.name for source in sources}
        for entry in cells[0].given(slot.max_rows):
            if entry.shelved and entry.shelved.id not in names:
                sources += _stored_sources(entry.shelved.path)
        return Task(*slot, seed, points=self.corners(slot), sources=sources, adaptive=self.adaptive)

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
        found = CellEntry.of(record)
        if not cell.is_lowered_by(found, tightest.max_rows):
            return False
        kept = self._catalog.keep(record, workers=1)
        cell.add(found if kept.record is record else CellEntry.of(kept.record))
        if kept.added:
            self.new.append(record)
        return kept.added

    def _read_ceiling(self, slot: Slot) -> Fraction:
        """A search that is not adaptive finds only level PDAs, which the ceiling bounds."""
        ceiling = None if self.adaptive else stored_ceiling(self._catalog, *slot)
        return ceiling.score if ceiling else Fraction(1)


class CellState:
    """The entries of one (K, K') that count: those on `shelf`, if any, and those that are added.

    `corners`, `sources` and `given` take a row budget, and remember their answers.
    """

    def __init__(self, cell: Cell, shelf: Shelf | None, adaptive: bool) -> None:
        self._cell, self._shelf, self._adaptive = cell, shelf, adaptive
        self._own: dict[str, CellEntry] = {}
        self._stamp: object = None
        self.corners, self.sources = cache(self._corners), cache(self._sources)
        self.given = cache(self._given)
        self.refresh()

    def add(self, entry: CellEntry) -> None:
        """Count an entry that is stored in the cell."""
        if self._own.setdefault(entry.id, entry) is entry:
            self.corners.cache_clear()
            self.sources.cache_clear()

    def refresh(self) -> None:
        """Take in what other processes have saved."""
        if self._shelf is None or (stamp := self._shelf.files(self._cell)) == self._stamp:
            return
        self._stamp = stamp
        self._shelf.refresh(self._cell)
        for entry in stored(self._shelf, self._cell, adaptive=self._adaptive):
            try:
                # The record is read now, because its file may be gone later in a long job.
                if entry.id not in self._own and entry.record:
                    self.add(entry)
            except Error as error:
                warn_left_out(error)

    def entries(self, max_rows: int) -> list[CellEntry]:
        """Its own entries within a budget, then the best of those inherited or constructed."""
        return [*within(self._own.values(), max_rows), *self.given(max_rows)]

    def is_lowered_by(self, entry: CellEntry, max_rows: int) -> bool:
        """Whether an entry's points push down the envelope at a budget."""
        corners = self.corners(max_rows)
        offered = (crr.point for crr in entry.points)
        return tuple(envelope([*corners, *offered], self._cell[1])) != corners

    def _corners(self, max_rows: int) -> tuple[Point, ...]:
        points = (crr.point for entry in self.entries(max_rows) for crr in entry.points)
        return tuple(envelope(points, self._cell[1]))

    def _sources(self, max_rows: int) -> tuple[Source, ...]:
        """The best of its own entries at the budget, and at half and twice the budget."""
        # In a fixed order, so that ties fall the same way in every run.
        own = [self._own[name] for name in sorted(self._own)]
        picks = [
            pick
            for budget in (max_rows, max_rows // 2, 2 * max_rows)
            for pick in on_envelope(within(own, budget), self._cell[1], key=by_parameters)
        ]
        return tuple(Source.of(entry.record) for entry in picked_entries(picks))

    def _given(self, max_rows: int) -> list[CellEntry]:
        if self._shelf is None:
            return []
        picks = best_picks(self._shelf, *self._cell, max_rows, adaptive=self._adaptive)
        return [entry for entry in picked_entries(picks) if entry.origin != "stored"]


@lru_cache(maxsize=256)
def _stored_sources(path: Path) -> tuple[Source, ...]:
    """The array in a file, or nothing if the file has gone since it was listed."""
    try:
        return (Source.of(read_stored(path)),)
    except Error as error:
        warn_left_out(error)
        return ()
