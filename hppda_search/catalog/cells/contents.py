"""Everything that a (K, K') has within a row budget: stored, inherited and constructed entries.

A `CellEntry` gives F as `rows`, its `points` with their pieces, its `id`, and on demand its
verified `record`. To ask about many cells or budgets, pass one `shelf_of(catalog)` each time: the
folders are then listed once.
"""

import re
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from operator import attrgetter
from pathlib import Path
from typing import Any, TypeVar, cast

from designs.support.errors import Error, RefutedError
from hppda_search.arrays.constructions import MAX_USERS, inherit, levels_for_fewer
from hppda_search.arrays.entry import Entry
from hppda_search.arrays.hppda import HpPDA
from hppda_search.catalog.cells.constructed import constructed
from hppda_search.catalog.cells.entry import CellEntry, Origin, Pick, on_envelope, preference
from hppda_search.catalog.store.files import read_stored
from hppda_search.catalog.store.index import is_adaptive_name
from hppda_search.catalog.store.record import BOUNDED, Record
from hppda_search.catalog.store.shelf import (
    CatalogLike,
    Cell,
    Shelf,
    Shelved,
    shelf_of,
    warn_left_out,
)
from hppda_search.scoring.crr import Part, crr_parts, level_parts

_Item = TypeVar("_Item", CellEntry, Pick)


def cell_entries(
    catalog: CatalogLike,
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
    return confirmed(shelf, partial(listed, shelf, (users, active), max_rows, adaptive=adaptive))


def best_picks(
    catalog: CatalogLike,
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
    entries = partial(listed, shelf, (users, active), max_rows, adaptive=adaptive)
    return confirmed(shelf, lambda: on_envelope(entries(), active))


def stored(shelf: Shelf, cell: Cell, *, adaptive: bool) -> list[CellEntry]:
    """The entries in a cell's own folder, confirmed."""
    own = shelf.confirmed_entries(cell, adaptive=adaptive)
    return [entry for shelved in own if (entry := _cell_entry(shelf, shelved, cell))]


def listed(shelf: Shelf, cell: Cell, max_rows: int | None, *, adaptive: bool) -> list[CellEntry]:
    """The entries of a cell within a budget. Those from other cells are not yet confirmed."""
    shelf.confirmed_entries(cell, adaptive=adaptive)
    found = [
        entry
        for source in shelf.cells
        if source[0] >= cell[0] and source[1] >= cell[1]
        for shelved in shelf.entries(source, adaptive=adaptive)
        if max_rows is None or shelved.numbers[2] <= max_rows
        if (entry := _cell_entry(shelf, shelved, cell))
    ]
    return [*found, *constructed(*cell, max_rows)] if shelf.constructs else found


def confirmed(shelf: Shelf, choose: Callable[[], list[_Item]]) -> list[_Item]:
    """The result of `choose`, made again until every file that it rests on is as it was listed."""
    while True:
        chosen = choose()
        entries = (item.entry if isinstance(item, Pick) else item for item in chosen)
        if shelf.confirm(entry.shelved for entry in entries if entry.shelved):
            return chosen


def _cell_entry(shelf: Shelf, shelved: Shelved, cell: Cell) -> CellEntry | None:
    """What a stored entry gives to its own cell or to a smaller one; None if it gives nothing."""
    summary, *_ = summaries = shelved.files.values()
    own, adaptive = shelved.numbers[:2] == cell, is_adaptive_name(shelved.id)
    levels = summary.levels and levels_for_fewer(summary.levels, cell[1])
    rows, stars = shelved.numbers[2], shelved.numbers[3 if adaptive else 4]
    parts: tuple[Part, ...] = ()
    if adaptive:
        parts = (Part(shelved.numbers[4], shelved.numbers[5], 0),)
    elif levels:
        parts = level_parts(levels)
    elif hppda := inherit(cast(HpPDA, read_stored(shelved.path).hppda), *cell):
        parts = crr_parts(hppda)
    if not parts:
        return None
    origin: Origin = "stored" if own else "inherited"
    make = partial(_open, shelf, shelved) if own or adaptive else partial(_cut_down, shelved, cell)
    kind = adaptive, own and any(each.has_bounds for each in summaries)
    return CellEntry(origin, rows, stars, parts, levels, summary.label, make, shelved, *kind)


def _open(shelf: Shelf, shelved: Shelved) -> Record[Entry]:
    records = open_records(shelf, map(Path, shelved.files))
    # If the file was damaged since it was listed, reading it again raises the reason.
    return records[0] if records else read_stored(shelved.path)


def _cut_down(shelved: Shelved, cell: Cell) -> Record[Entry]:
    hppda = inherit(cast(HpPDA, read_stored(shelved.path).hppda), *cell)
    return Record(cast(HpPDA, hppda), {"method": "inherited", "from": shelved.id})


def open_records(shelf: Shelf, paths: Iterable[Path]) -> list[Record[Entry]]:
    """The verified entries in some files, fewest rows first, with the files of each joined.

    A damaged or false file, and a bound that a known array contradicts, is left out with a warning.
    """
    entries: dict[object, Record[Entry]] = {}
    for path in paths:
        try:
            record = read_stored(path)
        except Error as error:
            warn_left_out(error)
            continue
        for name, reason in contradictions(shelf, record).items():
            warn_left_out(f"a bound in {path}: {reason}")
            kept = {other: bound for other, bound in record.bounds.items() if other != name}
            if name in record.proved:
                kept[name] = record.proved[name]
            record = replace(record, bounds=kept)
        key = record.hppda.identity
        entries[key] = joined(entries[key], record) if key in entries else record
    return sorted(entries.values(), key=lambda record: (record.hppda.parameters, record.id))


def contradictions(shelf: Shelf, record: Record[Entry]) -> dict[str, str]:
    """For each claimed bound of a record that an array on the shelf undercuts, the reason."""
    hppda, reasons = record.hppda, {}
    if not record.claimed or hppda.adaptive:
        return {}
    cell = hppda.parameters.K, hppda.parameters.K_prime
    most_rows = hppda.parameters.F if record.claimed.keys() == {"rows"} else None
    known = cell_entries(shelf, *cell, most_rows)
    for name, bound in record.claimed.items():
        size = attrgetter(name)
        smaller = sorted((entry for entry in known if size(entry) < bound), key=size)
        if entry := next((entry for entry in smaller if _fits(entry, hppda)), None):
            witness = f"a P has {size(entry)} ({_unchecked(entry).id})"
            reasons[name] = f"{BOUNDED[name]} >= {bound} is false; {witness}"
    return reasons


def require_uncontradicted(shelf: Shelf, record: Record[Entry]) -> None:
    """Refuse a record with a bound that an array on the shelf undercuts."""
    for reason in contradictions(shelf, record).values():
        raise RefutedError(f"the bound {reason}")


def _fits(entry: CellEntry, hppda: HpPDA) -> bool:
    """Whether the P of an entry fits the B of `hppda`, which need not be its own B."""
    needed, active = Counter(hppda.delivery.patterns), hppda.delivery.users
    if entry.rows < len(hppda.delivery.cells) or entry.stars < hppda.delivery.stars:
        return False
    if entry.levels:
        levels = (*entry.levels, 0)
        if all(copies <= levels[pattern.bit_count()] for pattern, copies in needed.items()):
            return True
        if entry.origin != "stored":  # There may be thousands of those, too many to build.
            return False
    placement = _unchecked(entry).placement
    if needed - Counter(placement.patterns_on(range(1, active + 1))):
        return False
    from hppda_search.arrays.verify import verify

    return verify(HpPDA(placement, hppda.delivery)).valid


def _unchecked(entry: CellEntry) -> Entry:
    """The arrays of an entry. Its bounds are not checked, since that would lead back here."""
    own = entry.shelved if entry.origin == "stored" else None
    return (read_stored(own.path) if own else entry.record).hppda


def joined(first: Record[Entry], other: Record[Entry]) -> Record[Entry]:
    """The first record, with the better bounds of the two."""

    def best(*tables: Any) -> dict[str, int]:
        return {n: max(t[n] for t in tables if n in t) for table in tables for n in table}

    bounds, proved = best(first.bounds, other.bounds), best(first.proved, other.proved)
    return replace(first, bounds=bounds, proved=proved)


def derived_records(shelf: Shelf, start: str) -> list[Record[Entry]]:
    """The inherited and constructed entries whose id starts with `start`, which must give F."""
    match = re.match(r"([0-9]+)-([0-9]+)-([0-9]+)(?:-[0-9]+-([0-9]+))?", start)
    users, active, rows = map(int, match.groups()[:3]) if match else (0, 0, 0)
    if not (match and 1 <= active <= users <= MAX_USERS):
        return []
    found: dict[str, Record[Entry]] = {}
    for entry in sorted(cell_entries(shelf, users, active, rows), key=preference):
        # An entry has to be built to learn its id, so F and Z are compared first.
        alike = entry.rows == rows and str(entry.stars).startswith(match[4] or "")
        if alike and entry.origin != "stored" and entry.id.startswith(start):
            found.setdefault(entry.id, entry.record)
    return list(found.values())
