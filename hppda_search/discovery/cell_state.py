"""What a search knows of one cell: its entries, their envelopes, and the arrays to start from."""

from fractions import Fraction
from functools import cache
from typing import NamedTuple

from designs.support.errors import Error
from hppda_search.catalog.cell_contents import best_picks, within
from hppda_search.catalog.cells.entry import CellEntry, by_parameters, on_envelope, picked_entries
from hppda_search.catalog.cells.sources import stored
from hppda_search.catalog.store.shelf import Cell, Shelf, warn_left_out
from hppda_search.discovery.task import Source
from hppda_search.scoring.envelope import Point, area, envelope


class Standing(NamedTuple):
    """The envelope of a slot, and the area under it."""

    points: tuple[Point, ...]
    area: Fraction


class CellState:
    """The entries of one (K, K') that count: those on `shelf`, if any, and those that are added.

    `standing`, `sources` and `given` take a row budget, and remember their answers.
    """

    def __init__(self, cell: Cell, shelf: Shelf | None, adaptive: bool) -> None:
        self._cell, self._shelf, self._adaptive = cell, shelf, adaptive
        self._own: dict[str, CellEntry] = {}
        self._stamp: object = None
        self.standing, self.sources = cache(self._standing), cache(self._sources)
        self.given = cache(self._given)
        self.refresh()

    def add(self, entry: CellEntry) -> None:
        """Count an entry that is stored in the cell."""
        if self._own.setdefault(entry.id, entry) is entry:
            self.standing.cache_clear()
            self.sources.cache_clear()

    def refresh(self) -> None:
        """Take in what other processes have saved."""
        if self._shelf is None or (stamp := self._shelf.stamp(self._cell)) == self._stamp:
            return
        self._stamp = stamp
        self._shelf.refresh(self._cell)
        for entry in stored(self._shelf, self._cell, adaptive=self._adaptive):
            try:
                if entry.id not in self._own and entry.record:  # A job may outlast the file.
                    self.add(entry)
            except Error as error:
                warn_left_out(error)

    def entries(self, max_rows: int) -> list[CellEntry]:
        """Its own entries within a budget, then the best of those inherited or constructed."""
        return [*within(self._own.values(), max_rows), *self.given(max_rows)]

    def is_lowered_by(self, entry: CellEntry, max_rows: int) -> bool:
        """Whether an entry's points push down the envelope at a budget."""
        corners = self.standing(max_rows).points
        offered = (crr.point for crr in entry.points)
        return tuple(envelope([*corners, *offered], self._cell[1])) != corners

    def _standing(self, max_rows: int) -> Standing:
        points = (crr.point for entry in self.entries(max_rows) for crr in entry.points)
        corners = tuple(envelope(points, self._cell[1]))
        return Standing(corners, area(corners))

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
