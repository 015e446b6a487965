"""Everything that a (K, K') has within a row budget, for searches, the evaluator and `lookup`.

A `CellEntry` gives F as `rows`, its `points` with their pieces, its `id`, and on demand its
verified `record`. To ask about many cells or budgets, pass one `shelf_of(catalog)` each time: the
folders are then listed once.
"""

from collections.abc import Iterable
from pathlib import Path

from hppda_search.catalog.catalog import Catalog, shelf_of
from hppda_search.catalog.cells.entry import CellEntry, Pick, on_envelope
from hppda_search.catalog.cells.sources import confirmed, confirmed_picks, listed
from hppda_search.catalog.store.shelf import Shelf


def cell_entries(
    catalog: Catalog | Shelf | str | Path | None,
    users: int,
    active: int,
    max_rows: int | None = None,
    *,
    adaptive: bool = False,
) -> list[CellEntry]:
    """Every stored, inherited and constructed entry of a cell, also those that lose.

    Args:
        catalog: A catalog, its folder or a shelf. Only the usual catalog has constructed entries.
        users: K.
        active: K'.
        max_rows: The row budget. Without one, complete designs stop at `constructed.BUILT_ROWS`.
        adaptive: Add the adaptive entries, also those for more users or more active users.

    Examples:
        >>> from hppda_search import Catalog, Record, build_man
        >>> _ = Catalog("mine").add(Record(build_man(6, 4, 2)))
        >>> [held] = cell_entries("mine", 5, 3)
        >>> print(held.origin, held.rows, held.points[0].pieces, held.record.hppda.parameters)
        inherited 15 8 (5,3,15,6,5,3,4)
    """
    shelf = shelf_of(catalog)
    return confirmed(shelf, lambda: listed(shelf, (users, active), max_rows, adaptive=adaptive))


def best_picks(
    catalog: Catalog | Shelf | str | Path | None,
    users: int,
    active: int,
    max_rows: int | None = None,
    *,
    adaptive: bool = False,
) -> list[Pick]:
    """The inner corners of the envelope of `cell_entries`, by memory, each as (entry, crr).

    It takes the same arguments and is faster, since only the files of the winners are read.

    Examples:
        >>> [str(crr.memory) for _, crr in best_picks(None, 8, 3, 8)]
        ['1/3', '5/6']
    """
    shelf = shelf_of(catalog)
    return confirmed_picks(
        shelf,
        lambda: on_envelope(listed(shelf, (users, active), max_rows, adaptive=adaptive), active),
    )


def within(held: Iterable[CellEntry], max_rows: int | None) -> list[CellEntry]:
    """The entries with at most `max_rows` rows."""
    return [entry for entry in held if max_rows is None or entry.rows <= max_rows]
