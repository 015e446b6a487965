"""What a search returns, also when it is interrupted."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, TypeVar

from hppda_search.catalog.store.record import Record
from hppda_search.runtime.interrupts import sigterm_as_interrupt
from hppda_search.runtime.progress import compiling_announced

_Result = TypeVar("_Result")


@dataclass(frozen=True)
class SearchResult:
    """What `discover` or `search_design` found.

    Attributes:
        entries: The records that answer the search, whether new or known.
        score: Their score, from 0 at the floor to 1 at the limit.
        new: The records that this run added to the catalog, in order.
        notes: Sentences for the user, such as how a design was changed.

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
