"""What a search returns."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from hppda_search.catalog.store.record import Record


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
