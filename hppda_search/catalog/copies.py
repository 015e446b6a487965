"""Finding the stored entries that are equivalent to an array."""

from collections.abc import Iterator
from contextlib import suppress

from designs.support.errors import LimitError
from hppda_search.arrays.entry import Entry
from hppda_search.arrays.equivalence import find_equivalence
from hppda_search.arrays.hppda import HpPDA
from hppda_search.catalog.cells.sources import open_records
from hppda_search.catalog.store.index import indexed
from hppda_search.catalog.store.record import Record, credit
from hppda_search.catalog.store.shelf import Shelf


def stored_equivalents(shelf: Shelf, entry: Entry) -> Iterator[Record[Entry]]:
    """Those of its cell: the same id first, then by their claim to the credit.

    Only files with the same parameters are opened. Arrays too large to compare count as different.
    """
    paths = shelf.paths(entry.parameters[:2], entry.id[:-8])
    same = [path for path in paths if path.name.startswith(entry.id)]
    yield from open_records(shelf, same)
    others = [path for path in paths if path not in same]
    shipped = {summary.id for path in others if (summary := indexed(path.name))}
    for record in sorted(open_records(shelf, others), key=lambda r: credit(r, r.id in shipped)):
        found = None
        with suppress(LimitError):
            found = find_equivalence(entry, record)
        if found:
            yield record


def fits_the_same(first: Entry, second: Entry) -> bool:
    """Whether their B's fit the same P's, so that a bound for one is a bound for the other.

    Isomorphic B's need not: unless they are symmetric, the order of their columns matters.
    """
    if isinstance(first, HpPDA) and isinstance(second, HpPDA):
        return sorted(first.delivery.patterns) == sorted(second.delivery.patterns)
    return True
