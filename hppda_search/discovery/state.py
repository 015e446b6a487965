"""The state of a search or a batch job: what each slot holds, and the one way to save a find."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from functools import cache, lru_cache
from pathlib import Path

from designs.support.errors import Error
from hppda_search.arrays.entry import Entry, as_hppda
from hppda_search.catalog.catalog import Catalog, read_stored, shelf_of
from hppda_search.catalog.ceilings import stored_ceiling
from hppda_search.catalog.cells.entry import CellEntry, on_envelope, picked_entries
from hppda_search.catalog.store.record import Record
from hppda_search.catalog.store.shelf import warn_left_out
from hppda_search.discovery.cell_state import CellState, Standing
from hppda_search.discovery.result import SearchResult
from hppda_search.discovery.task import Slot, Source, Task, neighbours
from hppda_search.runtime.pool import BadFindError
from hppda_search.scoring.crr import limit_corners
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
        self._catalog, self._from_scratch = catalog, from_scratch
        self.adaptive = adaptive
        self._slots = frozenset(slots)
        self._shelf = shelf_of(catalog)
        self._cell, self._ceiling = cache(self._read_cell), cache(self._read_ceiling)
        self.new: list[Record[Entry]] = []

    def result(self, slot: Slot) -> SearchResult:
        """The best entries of the slot, with its score and what was saved."""
        held = self._cell(slot.users, slot.active).entries(slot.max_rows)
        entries = tuple(entry.record for entry in picked_entries(on_envelope(held, slot.active)))
        return SearchResult(entries, self.score(slot), tuple(self.new))

    def standing(self, slot: Slot) -> Standing:
        """What the slot holds, with what it inherits and what a theorem gives."""
        return self._cell(slot.users, slot.active).standing(slot.max_rows)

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
        for entry in cells[0].given(slot.max_rows):
            if entry.shelved and entry.shelved.summary.id not in names:
                sources += _stored_sources(entry.shelved.path)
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
        found = CellEntry.of(record)
        if not cell.is_lowered_by(found, tightest.max_rows):
            return False
        kept = self._catalog.keep(record, workers=1)
        cell.add(found if kept.record is record else CellEntry.of(kept.record))
        if kept.added:
            self.new.append(record)
        return kept.added

    def _read_cell(self, users: int, active: int) -> CellState:
        shelf = None if self._from_scratch else self._shelf
        return CellState((users, active), shelf, self.adaptive)

    def _read_ceiling(self, slot: Slot) -> Fraction:
        """A search that is not adaptive finds only level PDAs, which the ceiling bounds."""
        ceiling = None if self.adaptive else stored_ceiling(self._catalog, *slot)
        return ceiling.score if ceiling else Fraction(1)


@lru_cache(maxsize=256)
def _stored_sources(path: Path) -> tuple[Source, ...]:
    """The array in a file, or nothing if the file has gone since it was listed."""
    try:
        return (Source.of(read_stored(path)),)
    except Error as error:
        warn_left_out(error)
        return ()
