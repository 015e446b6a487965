"""The catalog: a folder with a subfolder per (K, K') and a file per verified record."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from designs.support.errors import InputError, LimitError
from hppda_search.arrays.adaptive import AdaptiveHpPDA
from hppda_search.arrays.entry import Entry, as_entry
from hppda_search.arrays.pda import PDA
from hppda_search.catalog.cells.contents import (
    derived_records,
    joined,
    open_records,
    require_uncontradicted,
)
from hppda_search.catalog.store.files import read_stored as read_stored
from hppda_search.catalog.store.files import require_sound as require_sound
from hppda_search.catalog.store.files import write_verified
from hppda_search.catalog.store.index import indexed, is_adaptive_name
from hppda_search.catalog.store.index import shipped_folder as shipped_folder
from hppda_search.catalog.store.memory import with_known_proofs
from hppda_search.catalog.store.record import Record, credit, read_record
from hppda_search.catalog.store.shelf import CatalogFolders, Shelf
from hppda_search.catalog.store.shelf import DamagedRecordWarning as DamagedRecordWarning
from hppda_search.catalog.store.shelf import shelf_of as shelf_of


class Kept(NamedTuple):
    """The outcome of `Catalog.keep`.

    Attributes:
        record: The entry that stands for the arrays: they themselves, or an earlier equivalent.
        added: Whether a file was written, for a new entry or for a better bound.
        text: What happened, in a few words that name the entry.

    Examples:
        >>> from hppda_search import build_man
        >>> Catalog("mine").keep(Record(build_man(6, 4, 2))).added
        True
    """

    record: Record[Any]
    added: bool
    text: str


class Catalog(CatalogFolders):
    """Verified records, looked up by (K, K').

    A file that this installation has not seen before is verified when it is first read.

    Args:
        folder: The only folder read and written; by default that in `HPPDA_CATALOG`. With neither,
            the shipped records are read together with `./hppda-catalog`, which takes the writes.

    Examples:
        >>> (8, 3) in Catalog().cells(), Catalog("empty").cells()
        (True, [])
    """

    def __repr__(self) -> str:
        return f"Catalog({', '.join(repr(str(source)) for source in self.sources)})"

    def cells(self, *, adaptive: bool = False) -> list[tuple[int, int]]:
        """Every (K, K') that has a subfolder.

        Args:
            adaptive: Also list the cells whose records are all adaptive.

        Examples:
            >>> from hppda_search import Catalog, Record, build_man
            >>> _ = Catalog("mine").add(Record(build_man(6, 4, 2)))
            >>> Catalog("mine").cells()
            [(6, 4)]
        """
        shelf = shelf_of(self)
        kinds = {at: {is_adaptive_name(p.name) for p in shelf.paths(at)} for at in shelf.cells}
        return [cell for cell in shelf.cells if adaptive or kinds[cell] != {True}]

    def records(self, users: int, active: int) -> list[Record]:
        """The records stored in one cell that have one B, fewest rows first.

        A damaged or false file is left out with a warning.

        Args:
            users: K, the users who fill their caches.
            active: K', the users who come online.

        Examples:
            >>> from hppda_search import Catalog, Record, build_man
            >>> _ = Catalog("mine").add(Record(build_man(6, 4, 2)))
            >>> [record.hppda.parameters.F for record in Catalog("mine").records(6, 4)]
            [15]
        """
        return self._stored(users, active, adaptive=False)

    def adaptive_records(self, users: int, active: int) -> list[Record[AdaptiveHpPDA]]:
        """The adaptive records of one cell, fewest rows first.

        Args:
            users: K, the users who fill their caches.
            active: K', the users who come online.

        Examples:
            >>> Catalog("mine").adaptive_records(16, 12)
            []
        """
        return self._stored(users, active, adaptive=True)

    def find(self, entry: str | Path) -> Record[Entry]:
        """One record, by its id or its file. A file that is named by its path is not verified.

        The ids of the inherited and constructed entries that `lookup` gives are found too.

        Args:
            entry: A file that `read_record` takes, an id, or the start of only one id.

        Raises:
            InputError: If no entry matches, or several do.

        Examples:
            >>> from hppda_search import Catalog, Record, build_man
            >>> _ = Catalog("mine").add(Record(build_man(6, 4, 2)))
            >>> print(Catalog("mine").find("6-4-15").hppda.parameters)
            (6,4,15,6,5,3,4)
        """
        text = str(entry)
        if names_file(text):
            return with_known_proofs(read_record(text))
        shelf = shelf_of(self)
        cells = [
            cell for cell in shelf.cells if text.startswith("{}-{}-".format(*cell)[: len(text)])
        ]
        matches = open_records(shelf, (path for cell in cells for path in shelf.paths(cell, text)))
        matches = matches or derived_records(shelf, text)
        if not matches:
            raise InputError(f"no file and no catalog entry is named {text}")
        if len(matches) > 1:
            some = ", ".join(record.id for record in matches[:3])
            raise InputError(f"{len(matches)} entries start with {text}, such as {some}")
        return matches[0]

    def add(
        self,
        record: Record[Entry],
        *,
        engine: str = "count",
        workers: int | None = None,
        progress: bool = False,
    ) -> bool:
        """Verify a record and store it, unless an equivalent one is stored. `keep` names that.

        No file is ever replaced: better bounds for a stored entry, or a sound copy of a damaged
        one, go into a second file beside it.

        Args:
            record: What to store.
            engine: How to decide that rows ζ exist: "count", or the slower "cpsat".
            workers: How many cores to use; by default, all.
            progress: Show a progress bar on standard error.

        Returns:
            False if the catalog had it already, or an equivalent entry, with bounds as good.

        Raises:
            RefutedError: If it is not an HpPDA, or a known array contradicts one of its bounds.

        Examples:
            >>> from hppda_search import build_man
            >>> catalog, record = Catalog("mine"), Record(build_man(6, 4, 2))
            >>> catalog.add(record), catalog.add(record)
            (True, False)
        """
        return self.keep(record, engine=engine, workers=workers, progress=progress).added

    def keep(
        self,
        record: Record[Entry],
        *,
        engine: str = "count",
        workers: int | None = None,
        progress: bool = False,
    ) -> Kept:
        """Like `add`, but say which entry now stands for the arrays.

        Args:
            record: What to store. If it is a copy of an entry, its bounds go to that entry.
            engine: How to decide that rows ζ exist: "count", or the slower "cpsat".
            workers: How many cores to use; by default, all.
            progress: Show a progress bar on standard error.

        Examples:
            >>> from hppda_search import build_from_design
            >>> kept = Catalog().keep(Record(build_from_design("3-8-4-1", [1, 2])))
            >>> kept.added, kept.record.method
            (False, 'paper')
        """
        require_sound(record, engine=engine, workers=workers, progress=progress)
        return add_verified(self, record)

    def _stored(self, users: int, active: int, *, adaptive: bool) -> list[Record[Any]]:
        shelf = shelf_of(self)
        paths = shelf.paths((users, active))
        return open_records(shelf, (p for p in paths if is_adaptive_name(p.name) == adaptive))


def as_catalog(catalog: Catalog | str | Path | None) -> Catalog:
    """The catalog itself, the one in a folder, or the usual one."""
    return catalog if isinstance(catalog, Catalog) else Catalog(catalog)


def verified_record(
    entry: Entry | Record[Entry] | PDA | str | Path,
    catalog: Catalog | str | Path | None,
    *,
    verified: bool = False,
    workers: int | None = None,
    progress: bool = False,
) -> Record[Entry]:
    """The record of some arrays, an id or a file, verified unless it is from the catalog."""
    if isinstance(entry, str | Path):
        record = as_catalog(catalog).find(entry)
        verified = verified or not names_file(str(entry))
    else:
        record = entry if isinstance(entry, Record) else Record(as_entry(entry))
    if not verified:
        require_sound(record, workers=workers, progress=progress)
    return record


def names_file(entry: str) -> bool:
    """Whether an ENTRY is a file, and not an id."""
    return not re.fullmatch(r"[0-9][0-9a-f-]{0,120}", entry) or Path(entry).is_file()


def record_files(catalog: Catalog) -> list[Path]:
    """Every record file that `catalog` reads, damaged ones included."""
    shelf = shelf_of(catalog)
    return [path for cell in shelf.cells for path in shelf.paths(cell)]


def add_verified(catalog: Catalog, record: Record[Entry], *, this_order: bool = False) -> Kept:
    """`Catalog.keep` for a record that has just passed `require_sound` or `read_stored`.

    With bounds, or with `this_order`, the record says something of B's columns in their order. An
    equivalent entry with another order cannot stand for that, so the record is stored as its copy.
    """
    shelf = shelf_of(catalog)
    require_uncontradicted(shelf, record)
    reordered = None
    for known in _stored_equivalents(shelf, record.hppda):
        if known.id == record.id and known.hppda.identity != record.hppda.identity:
            raise InputError(f"the id {record.id} is taken by other arrays; reorder P's rows")
        if not (record.bounds or this_order) or record.hppda.patterns == known.hppda.patterns:
            return _join(catalog, record, known)
        reordered = reordered or known
    text = f"saved {record.id}"
    if reordered:
        record = replace(record, provenance={**record.provenance, "equivalent_to": reordered.id})
        text += f", which is {reordered.id} with B's columns in another order"
    added = write_verified(catalog.folder, record)
    return Kept(record, added, text if added else f"had {record.id} already")


def _stored_equivalents(shelf: Shelf, entry: Entry) -> Iterator[Record[Entry]]:
    """The stored records that are equivalent to `entry`: its own id first, then by `credit`.

    Only files with the same parameters are opened. Arrays too large to compare count as different.
    """
    from hppda_search.arrays.equivalence import find_equivalence

    same = shelf.paths(entry.parameters[:2], entry.id)
    yield from open_records(shelf, same)
    others = [path for path in shelf.paths(entry.parameters[:2], entry.id[:-8]) if path not in same]
    shipped = {summary.id for path in others if (summary := indexed(path.name))}
    for record in sorted(open_records(shelf, others), key=lambda r: credit(r, r.id in shipped)):
        with suppress(LimitError):
            if find_equivalence(entry, record):
                yield record


def _join(catalog: Catalog, record: Record[Entry], known: Record[Entry]) -> Kept:
    """Give a known entry the bounds of a record that is the same, or a copy."""
    same = known.id == record.id
    text = f"had {known.id} already" if same else f"known: equivalent to {known.id}"
    if all(bound <= known.bounds.get(name, -1) for name, bound in record.bounds.items()):
        return Kept(known, False, text)
    bounded = record if same else replace(known, bounds=record.bounds, proved=record.proved)
    added = write_verified(catalog.folder, bounded)
    return Kept(joined(known, bounded), added, f"{text}; saved its bound" if added else text)
