"""The files of a catalog, seen through their summaries. Each folder is listed once."""

from __future__ import annotations

import os
import re
import time
import warnings
from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import cached_property, lru_cache
from pathlib import Path
from typing import NamedTuple

from designs.support.errors import Error
from hppda_search.catalog.store.files import summary_of
from hppda_search.catalog.store.index import Summary, id_numbers, indexed, is_adaptive_name

CELL = re.compile(r"([1-9][0-9]*)-([1-9][0-9]*)")
_CLOCK_TICK_NS = 2 * 10**9  # That of FAT, the coarsest file system in use.

Cell = tuple[int, int]
Stamp = tuple[tuple[str, int], ...]
"""Some folders, each with the time at which a file last came or went."""


class DamagedRecordWarning(UserWarning):
    """A file in a catalog, or a false bound in it, was left out of the results.

    Examples:
        >>> from hppda_search import Catalog
        >>> Path("mine/6-4").mkdir(parents=True)
        >>> _ = Path("mine/6-4/cut.json").write_text("{")
        >>> with warnings.catch_warnings(record=True, action="always") as caught:
        ...     Catalog("mine").records(6, 4)
        []
        >>> caught[0].category.__name__
        'DamagedRecordWarning'
    """


class Shelved(NamedTuple):
    """An entry on a shelf: the numbers in its id, and each file that holds it with its summary."""

    numbers: tuple[int, ...]
    files: dict[str, Summary]

    @property
    def summary(self) -> Summary:
        """That of the first file."""
        return next(iter(self.files.values()))

    @property
    def path(self) -> Path:
        """The first file."""
        return Path(next(iter(self.files)))


class Shelf:
    """A view of some catalog folders, for one piece of work.

    A file that the index names is listed from the index without being opened, so whatever is used
    must pass `confirm` first. Every other file is confirmed as it is listed.

    Attributes:
        sources: The folders.
        constructs: Whether entries that a theorem gives count as well.
    """

    def __init__(self, sources: Sequence[Path], *, constructs: bool) -> None:
        self.sources, self.constructs = tuple(sources), constructs
        self._entries: dict[tuple[Cell, bool], list[Shelved]] = {}
        self._confirmed: dict[str, Summary | None] = {}
        self._refreshed: set[Cell] = set()

    @cached_property
    def cells(self) -> list[Cell]:
        """Every (K, K') that has a subfolder."""
        return sorted(self._subfolders)

    @cached_property
    def _subfolders(self) -> dict[Cell, list[str]]:
        found: dict[Cell, list[str]] = {}
        for source in self.sources:
            for item in _listing(source):
                if (match := CELL.fullmatch(item.name)) and item.is_dir():
                    found.setdefault((int(match[1]), int(match[2])), []).append(item.path)
        return found

    def paths(self, cell: Cell, prefix: str = "") -> list[Path]:
        """The record files of a cell whose names start with `prefix`, damaged ones included."""
        return [Path(path) for path in _record_paths(self._folders(cell), prefix=prefix)]

    def entries(self, cell: Cell, *, adaptive: bool) -> list[Shelved]:
        """The sound entries of one kind in a cell. A damaged file is left out with a warning."""
        if (cell, adaptive) not in self._entries:
            shared = None if cell in self._refreshed else self._shared_entries(cell, adaptive)
            if shared is None:
                paths = _record_paths(self._folders(cell), adaptive)
                shared = _grouped((path, self._summary(path, adaptive)) for path in paths)
            self._entries[cell, adaptive] = shared
        return self._entries[cell, adaptive]

    def confirm(self, entries: Iterable[Shelved]) -> bool:
        """Whether the files are as they were listed. If not, the next listing is corrected."""
        unchanged = True
        for entry in entries:
            for path, listed in entry.files.items():
                if self._confirm(path) != listed:
                    unchanged = False
                    self.refresh((entry.numbers[0], entry.numbers[1]))
        return unchanged

    def stamp(self, cell: Cell) -> Stamp:
        """What changes when a file is added to a cell."""
        return _stamp(self._folders(cell))

    def refresh(self, cell: Cell) -> None:
        """List a cell anew, as after files were added to it."""
        if cell not in self.cells:
            self.cells = sorted([*self.cells, cell])
        self._refreshed.add(cell)
        for adaptive in (False, True):
            self._entries.pop((cell, adaptive), None)

    def _folders(self, cell: Cell) -> list[str]:
        """As text, since making a `Path` takes longer than asking the disk."""
        return [f"{source}{os.sep}{cell[0]}-{cell[1]}" for source in self.sources]

    def _shared_entries(self, cell: Cell, adaptive: bool) -> list[Shelved] | None:
        stamp, settled = _stamp(self._subfolders.get(cell, ())), time.time_ns() - _CLOCK_TICK_NS
        if any(changed > settled for _, changed in stamp):
            return None  # A second change within the same tick would leave the stamp as it is.
        return _indexed_entries(stamp, adaptive)

    def _summary(self, path: str, adaptive: bool) -> Summary | None:
        listed = None if path in self._confirmed else _from_index(path, adaptive)
        return listed or self._confirm(path)

    def _confirm(self, path: str) -> Summary | None:
        if path not in self._confirmed:
            try:
                self._confirmed[path] = summary_of(Path(path))
            except Error as error:
                self._confirmed[path] = None
                warn_left_out(error)
        return self._confirmed[path]


def warn_left_out(what: object) -> None:
    """Say that something in a catalog is not used, and why."""
    warnings.warn(f"left out {what}", DamagedRecordWarning, stacklevel=3)


@lru_cache(maxsize=2048)
def _indexed_entries(stamp: Stamp, adaptive: bool) -> list[Shelved] | None:
    """The entries in some folders if the index names every file, kept for later shelves.

    A lookup lists every larger cell, which would otherwise take most of its time.
    """
    paths = _record_paths((folder for folder, _ in stamp), adaptive)
    summaries = [_from_index(path, adaptive) for path in paths]
    return _grouped(zip(paths, summaries, strict=True)) if all(summaries) else None


def _stamp(folders: Iterable[str]) -> Stamp:
    stamps = []
    for folder in folders:
        with suppress(OSError):
            stamps.append((folder, os.stat(folder).st_mtime_ns))  # noqa: PTH116
    return tuple(stamps)


def _from_index(path: str, adaptive: bool) -> Summary | None:
    *_, cell, name = path.rsplit(os.sep, 2)
    listed = indexed(name) if name.startswith(f"{cell}-") else None
    return listed if listed and (adaptive or listed.levels) else None  # Other B's must be opened.


def _grouped(files: Iterable[tuple[str, Summary | None]]) -> list[Shelved]:
    by_id: dict[str, dict[str, Summary]] = {}
    for path, summary in files:
        if summary:
            by_id.setdefault(summary.id, {})[path] = summary
    return [Shelved(id_numbers(name), files) for name, files in by_id.items()]


def _record_paths(
    folders: Iterable[str], adaptive: bool | None = None, prefix: str = ""
) -> list[str]:
    """Those of one kind, or else of both. The first copy of a record comes before the others."""
    return [
        item.path
        for folder in folders
        for item in sorted(_listing(folder), key=_first_copy)
        if item.name.endswith((".json", ".json.gz")) and not item.name.startswith(".")
        if item.name.startswith(prefix) and adaptive in (None, is_adaptive_name(item.name))
    ]


def _listing(folder: str | Path) -> list[os.DirEntry[str]]:
    try:
        with os.scandir(folder) as items:
            return list(items)
    except (FileNotFoundError, NotADirectoryError):
        return []


def _first_copy(item: os.DirEntry[str]) -> str:
    return item.name.removesuffix(".gz").removesuffix(".json")
