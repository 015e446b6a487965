"""What a search returns, also when it is interrupted, and which finds beat the usual catalog."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from designs.support.html import table_html
from hppda_search.arrays.entry import Entry
from hppda_search.arrays.families.rivals import MAX_PIECES, MAX_USERS
from hppda_search.catalog.catalog import Catalog
from hppda_search.catalog.cells.contents import best_picks
from hppda_search.catalog.cells.entry import best_of
from hppda_search.catalog.store.index import shipped_folder
from hppda_search.catalog.store.record import Record
from hppda_search.catalog.store.shelf import Cell, Shelf
from hppda_search.runtime.interrupts import sigterm_as_interrupt
from hppda_search.runtime.progress import compiling_announced
from hppda_search.scoring.crr import crr_points
from hppda_search.scoring.envelope import Point, rate_at
from hppda_search.scoring.score import above_floor, score_text


class Winner(NamedTuple):
    """A find that beats the usual catalog, at the point where it saves most.

    It is set beside the entries of its kind with no more rows, as `lookup` gives them. An adaptive
    entry or an ordinary PDA must also beat the published families with no more pieces.

    Attributes:
        id: That of the find.
        memory: M/N.
        rate: R.
        pieces: The subpacketization.
        known_rate: The rate that was known at this memory.

    Examples:
        >>> print(Winner("an-id", Fraction(1, 2), Fraction(3, 4), 8, Fraction(1)).saving)
        1/4
    """

    id: str
    memory: Fraction
    rate: Fraction
    pieces: int
    known_rate: Fraction

    @property
    def saving(self) -> Fraction:
        """The share of the known rate that it saves."""
        return 1 - self.rate / self.known_rate


class _ShelfBefore(Shelf):
    """The shipped entries and the user's own, but for those that a run has put into a `folder`."""

    def __init__(self, new: Sequence[Record[Entry]], folder: Path) -> None:
        own = Catalog().folder
        super().__init__([shipped_folder(), own], constructs=True)
        self._hidden = {record.id for record in new}
        self._written = [str(each) for each in self.sources if each.resolve() == folder.resolve()]

    def files(self, cell: Cell) -> tuple[str, ...]:
        return tuple(path for path in super().files(cell) if not self._is_new(Path(path)))

    def _is_new(self, path: Path) -> bool:
        return path.name.partition(".")[0] in self._hidden and str(path.parents[1]) in self._written


def winners(new: Sequence[Record[Entry]], folder: Path) -> tuple[Winner, ...]:
    """Those of the `new` records in a folder that beat the usual catalog, most saving first."""
    shelf, found = _ShelfBefore(new, folder), []

    @cache
    def held(users: int, active: int, rows: int, both_kinds: bool) -> list[Point]:
        picks = best_picks(shelf, users, active, rows, adaptive=both_kinds)
        return [pick.crr.point for pick in picks]

    for record in new:
        (users, active, rows), own = record.hppda.parameters[:3], crr_points(record)
        both_kinds = record.hppda.adaptive or users == active
        known = held(users, active, rows, both_kinds)
        if both_kinds and users <= MAX_USERS:
            from hppda_search.evaluation.records import rival_corners

            rivals = rival_corners(users, min(own[0].pieces, MAX_PIECES))
            known = [*known, *(rival.point for rival in rivals)]
        corners = above_floor(active, known)
        lower = [
            Winner(record.id, crr.memory, crr.rate, crr.pieces, rate_at(corners, crr.memory))
            for crr in own
            if crr.rate < rate_at(corners, crr.memory)
        ]
        found += sorted(lower, key=lambda winner: winner.saving)[-1:]
    return tuple(sorted(found, key=lambda winner: -winner.saving))


_Result = TypeVar("_Result")


@dataclass(frozen=True)
class SearchResult:
    """What `discover` or `search_design` found.

    Attributes:
        entries: The records that answer the search, whether new or known.
        score: Their score, from 0 at the floor to 1 at the limit.
        new: The records that this run added to the catalog, in order.
        notes: Sentences for the user, such as how a design was changed.
        better: Those of `new` that beat the usual catalog, the greatest saving first.

    Examples:
        >>> from tempfile import TemporaryDirectory
        >>> from hppda_search import search_design
        >>> with TemporaryDirectory() as folder:
        ...     search_design(7, 3, "3-8-4-1", catalog=folder).notes
        ('deleted 1 of the 8 points',)
    """

    entries: tuple[Record[Any], ...]
    score: Fraction
    new: tuple[Record[Any], ...]
    notes: tuple[str, ...] = ()
    better: tuple[Winner, ...] = ()

    def __repr__(self) -> str:
        return f"<SearchResult: {self._summary()}>"

    def _summary(self) -> str:
        return (
            f"score {score_text(self.score)}, entries: {len(self.entries)}, new: {len(self.new)}, "
            f"better than the usual catalog: {len(self.better)}"
        )

    def _repr_html_(self) -> str:
        new, won = ({each.id for each in finds} for finds in (self.new, self.better))
        rows = [(*winner[:4], "better than the usual catalog") for winner in self.better]
        rows += [
            (entry.id, crr.memory, crr.rate, crr.pieces, "new" * (entry.id in new))
            for entry, crr in best_of(self.entries)
            if entry.id not in won
        ]
        header = "id", "M/N", "R", "subpacketization", ""
        return table_html("; ".join([self._summary(), *self.notes]), header, rows)


@contextmanager
def interruptible(
    result: Callable[[], _Result], on_interrupt: Callable[[_Result], None] | None, progress: bool
) -> Iterator[None]:
    """Run a search. After Ctrl-C or SIGTERM, hand its `result` so far to `on_interrupt`."""
    try:
        with sigterm_as_interrupt(), compiling_announced(progress):
            yield
    except KeyboardInterrupt:
        if on_interrupt:
            on_interrupt(result())
        raise
