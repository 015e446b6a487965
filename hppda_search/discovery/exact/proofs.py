"""Proving a catalog's stored bounds again."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import cast

from hppda_search.arrays.verify import verify
from hppda_search.catalog.catalog import Catalog, as_catalog, read_stored, shelf_of
from hppda_search.catalog.store.memory import remember_bound
from hppda_search.catalog.store.record import BOUNDED, Record
from hppda_search.discovery.exact.best_placement import ExactSearch
from hppda_search.discovery.exact.model import Objective
from hppda_search.discovery.task import DEFAULT_SECONDS, require_searchable, require_seconds


@dataclass(frozen=True)
class BoundsReport:
    """What `check_bounds` showed.

    Attributes:
        proved: How many bounds were proved again.
        false: A line for each bound that an array undercuts.
        undecided: A line for each bound that stayed open in the time given.

    Examples:
        >>> _ = Path("empty").mkdir()
        >>> check_bounds("empty")
        BoundsReport(proved=0, false=(), undecided=())
    """

    proved: int
    false: tuple[str, ...]
    undecided: tuple[str, ...]


def check_bounds(
    catalog: Catalog | str | Path | None = None, *, seconds: float = DEFAULT_SECONDS
) -> BoundsReport:
    """Repeat the exact search behind each stored bound, to prove it again.

    What it proves is remembered, and is then no longer shown as claimed.

    Args:
        catalog: The catalog or folder to check; by default the usual one.
        seconds: The time for each bound.

    Returns:
        How many bounds were `proved`, and a line for each that is `false` or stayed `undecided`.

    Examples:
        >>> from tempfile import TemporaryDirectory
        >>> from hppda_search import level_pda, search_exact
        >>> with TemporaryDirectory() as folder:
        ...     _ = search_exact(4, level_pda([0, 1]), catalog=folder)
        ...     check_bounds(folder)
        BoundsReport(proved=1, false=(), undecided=())
    """
    require_seconds(seconds)
    store = as_catalog(catalog)
    proved, false, undecided = 0, [], []
    for record, claims in _claims(store):
        for name, bound in claims.items():
            search = _repeat(record, "stars" if name == "stars" else "rows", seconds, store)
            remember_bound(record.hppda, name, search.bound)
            claim = f"{record.id}: {BOUNDED[name]} >= {bound}"
            if search.best and search.value(search.best) < bound:
                false.append(f"{claim} is false; a P has {search.value(search.best)}")
            elif search.bound < bound:
                undecided.append(f"{claim} was proved only from {search.bound} in the time")
            else:
                proved += 1
    return BoundsReport(proved, tuple(false), tuple(undecided))


def _claims(store: Catalog) -> Iterator[tuple[Record, dict[str, int]]]:
    """Each entry with the highest bounds in its files, also those that readers leave out."""
    shelf = shelf_of(store)
    for cell in shelf.cells:
        for entry in shelf.confirmed_entries(cell, adaptive=False):
            paths = [Path(path) for path, summary in entry.files.items() if summary.has_bounds]
            if records := [cast(Record, read_stored(path)) for path in paths]:
                yield records[0], dict(sorted(pair for r in records for pair in r.bounds.items()))


def _repeat(record: Record, minimize: Objective, seconds: float, store: Catalog) -> ExactSearch:
    users, active = record.hppda.parameters[:2]
    require_searchable(users, active, 1)
    search = ExactSearch(users, record.hppda.delivery, minimize, None, seconds, seed=0)
    if verify(record.hppda):
        search.offer(record.hppda.placement)
    search.run(store)
    return search
