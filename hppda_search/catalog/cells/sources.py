"""Everything that a cell has, from its three sources: stored, inherited and constructed entries."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, cast

from designs.support.errors import Error, RefutedError
from hppda_search.arrays.constructions import MAX_USERS
from hppda_search.arrays.entry import Entry
from hppda_search.arrays.hppda import HpPDA
from hppda_search.arrays.inheritance import inherit, levels_for_fewer
from hppda_search.arrays.levels import per_copy, total
from hppda_search.catalog.cells.constructed import constructed
from hppda_search.catalog.cells.entry import CellEntry, Origin, Pick, preference
from hppda_search.catalog.store.files import identity, read_stored
from hppda_search.catalog.store.record import BOUNDED, Record
from hppda_search.catalog.store.shelf import Cell, Shelf, Shelved, warn_left_out
from hppda_search.scoring.crr import Part, level_parts


def stored(shelf: Shelf, cell: Cell, *, adaptive: bool) -> list[CellEntry]:
    """The entries in a cell's own folder, confirmed."""
    _confirm_cell(shelf, cell, adaptive)
    return _entries_from(shelf, cell, cell, None, adaptive)


def listed(shelf: Shelf, cell: Cell, max_rows: int | None, *, adaptive: bool) -> list[CellEntry]:
    """The entries of a cell within a budget. Those from other cells are not yet confirmed."""
    _confirm_cell(shelf, cell, adaptive)
    found = [
        entry
        for source in shelf.cells
        if source[0] >= cell[0] and source[1] >= cell[1]
        for entry in _entries_from(shelf, source, cell, max_rows, adaptive)
    ]
    return [*found, *constructed(*cell, max_rows)] if shelf.constructs else found


def _confirm_cell(shelf: Shelf, cell: Cell, adaptive: bool) -> None:
    for kind in _kinds(adaptive):
        shelf.confirm(shelf.entries(cell, adaptive=kind))


def _kinds(adaptive: bool) -> tuple[bool, ...]:
    return (False, True) if adaptive else (False,)


def _entries_from(
    shelf: Shelf, source: Cell, cell: Cell, max_rows: int | None, adaptive: bool
) -> list[CellEntry]:
    return [
        entry
        for kind in _kinds(adaptive)
        for shelved in shelf.entries(source, adaptive=kind)
        if max_rows is None or shelved.numbers[2] <= max_rows
        if (entry := _cell_entry(shelf, shelved, cell, kind))
    ]


def confirmed(shelf: Shelf, listing: Callable[[], list[CellEntry]]) -> list[CellEntry]:
    """The result of `listing`, made again until every file that it rests on is as it was listed."""
    while True:
        entries = listing()
        if shelf.confirm(entry.shelved for entry in entries if entry.shelved):
            return entries


def confirmed_picks(shelf: Shelf, choose: Callable[[], list[Pick]]) -> list[Pick]:
    """Like `confirmed`, for a choice of points. Only the files of the winners are read."""
    while True:
        picks = choose()
        if shelf.confirm(pick.entry.shelved for pick in picks if pick.entry.shelved):
            return picks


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
        first = entries.setdefault(identity(record), record)
        if record is not first:
            entries[identity(record)] = joined(first, record)
    return sorted(entries.values(), key=lambda record: (record.hppda.parameters, record.id))


def contradictions(shelf: Shelf, record: Record[Entry]) -> dict[str, str]:
    """For each claimed bound of a record that an array on the shelf undercuts, the reason."""
    hppda, reasons = record.hppda, {}
    if not record.claimed or not isinstance(hppda, HpPDA):
        return {}
    cell = hppda.parameters.K, hppda.parameters.K_prime
    most_rows = hppda.parameters.F if record.claimed.keys() == {"rows"} else None
    known = confirmed(shelf, lambda: listed(shelf, cell, most_rows, adaptive=False))
    for name, bound in record.claimed.items():
        for entry in sorted(known, key=partial(_value, name)):
            if (value := _value(name, entry)) >= bound:
                break
            if _fits(entry, hppda):
                witness = _unchecked(entry).id
                reasons[name] = f"{BOUNDED[name]} >= {bound} is false; a P has {value} ({witness})"
                break
    return reasons


def require_uncontradicted(shelf: Shelf, record: Record[Entry]) -> None:
    """Refuse a record with a bound that an array on the shelf undercuts."""
    for reason in contradictions(shelf, record).values():
        raise RefutedError(f"the bound {reason}")


def _value(name: str, entry: CellEntry) -> int:
    return entry.stars if name == "stars" else entry.rows


def _fits(entry: CellEntry, hppda: HpPDA) -> bool:
    """Whether the P of an entry fits the B of `hppda`, which need not be its own B."""
    needed, active = Counter(hppda.delivery.patterns), hppda.delivery.users
    if entry.rows < len(hppda.delivery.cells) or entry.stars < hppda.delivery.stars:
        return False
    if entry.levels:
        levels = (*entry.levels, 0)
        if all(copies <= levels[pattern.bit_count()] for pattern, copies in needed.items()):
            return True
        if entry.origin != "stored":  # There may be thousands of them, too many to count in.
            return False
    placement = _unchecked(entry).hppda.placement
    if needed - Counter(placement.patterns_on(range(1, active + 1))):
        return False
    from hppda_search.arrays.verify import verify

    return verify(HpPDA(placement, hppda.delivery)).valid


def _unchecked(entry: CellEntry) -> Record[Entry]:
    """The arrays of an entry, without a look at its own bounds, which would never end."""
    if entry.origin == "stored" and entry.shelved:
        return _first_record(entry.shelved)
    return entry.record


def _first_record(shelved: Shelved) -> Record[Any]:
    return read_stored(shelved.path)


def joined(first: Record[Entry], other: Record[Entry]) -> Record[Entry]:
    """The first record, with the better bounds of the two."""

    def best(*tables: Any) -> dict[str, int]:
        return {n: max(t[n] for t in tables if n in t) for table in tables for n in table}

    bounds, proved = best(first.bounds, other.bounds), best(first.proved, other.proved)
    return replace(first, bounds=bounds, proved=proved)


def _cell_entry(shelf: Shelf, shelved: Shelved, cell: Cell, adaptive: bool) -> CellEntry | None:
    summary, own = shelved.summary, shelved.numbers[:2] == cell
    origin: Origin = "stored" if own else "inherited"
    make = partial(_open, shelf, shelved) if own or adaptive else partial(_heir, shelved, cell)
    if adaptive:
        rows, stars, received, symbols = shelved.numbers[2:]
        parts = (Part(received, symbols, 0),)
        return CellEntry(origin, rows, stars, parts, None, summary.label, make, shelved, True)
    if summary.levels:
        levels = levels_for_fewer(summary.levels, cell[1])
        if not any(levels):
            return None
        rows, stars = shelved.numbers[2], shelved.numbers[4]
        return CellEntry(
            origin, rows, stars, level_parts(levels), levels, summary.label, make, shelved
        )
    if hppda := inherit(_first_record(shelved).hppda, *cell):
        return replace(CellEntry.of(Record(hppda), origin, shelved), label=summary.label, make=make)
    return None


def _open(shelf: Shelf, shelved: Shelved) -> Record[Entry]:
    for record in open_records(shelf, map(Path, shelved.files)):
        return record
    return _first_record(shelved)  # It was damaged since it was listed, so this raises the reason.


def _heir(shelved: Shelved, cell: Cell) -> Record[Entry]:
    parent = _first_record(shelved)
    hppda = cast(HpPDA, inherit(parent.hppda, *cell))
    return Record(hppda, {"method": "inherited", "from": parent.id})


def derived_matches(shelf: Shelf, start: str) -> Iterator[Record[Entry]]:
    """The inherited and constructed entries whose id starts with `start`, which must give F."""
    words = start.split("-")[:3]
    if len(words) < 3 or not all(word.isdecimal() for word in words):
        return
    users, active, rows = map(int, words)
    if not 1 <= active <= users <= MAX_USERS:
        return

    def alike() -> list[CellEntry]:
        return [
            entry
            for entry in listed(shelf, (users, active), rows, adaptive=False)
            if entry.origin != "stored" and entry.rows == rows
            if (head := _head(entry, users, active)).startswith(start[: len(head)])
        ]

    for entry in sorted(confirmed(shelf, alike), key=preference):
        if entry.id.startswith(start):
            yield entry.record


def _head(entry: CellEntry, users: int, active: int) -> str:
    """The id up to its digest, which for a level PDA needs no arrays."""
    if entry.levels is None:
        return entry.id[:-8]
    whole, rows = entry.parts[0], total(entry.levels, per_copy(active).rows)
    sizes = users, active, entry.rows, rows, entry.stars, rows - whole.received, whole.symbols
    return "".join(f"{size}-" for size in sizes)
