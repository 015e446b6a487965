"""What a search returns, also when it is interrupted."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, TypeVar

from designs.support.html import table_html
from hppda_search.catalog.cells.entry import best_of
from hppda_search.catalog.store.record import Record
from hppda_search.discovery.winners import Winner
from hppda_search.runtime.interrupts import sigterm_as_interrupt
from hppda_search.runtime.progress import compiling_announced
from hppda_search.scoring.score import score_text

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
