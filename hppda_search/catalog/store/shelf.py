"""The files of a catalog, seen through their summaries. Each folder is listed once."""

import os
import re
import warnings
from collections.abc import Iterable, Sequence
from functools import cached_property, lru_cache
from pathlib import Path
from typing import NamedTuple

from designs.support.errors import Error, InputError
from hppda_search.catalog.store.files import summary_of
from hppda_search.catalog.store.index import (
    Summary,
    id_numbers,
    indexed,
    is_adaptive_name,
    shipped_folder,
)

LOCAL_FOLDER = "hppda-catalog"
_CELL_NAME = re.compile(r"([1-9][0-9]*)-([1-9][0-9]*)")

Cell = tuple[int, int]
"""A system (K, K'). A catalog has a subfolder for each."""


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


class CatalogFolders:
    """Where a `Catalog` lies: it reads its `sources`, and writes to the last, its `folder`."""

    def __init__(self, folder: str | Path | None = None) -> None:
        chosen = folder or os.environ.get("HPPDA_CATALOG")
        self.folder = Path(chosen or LOCAL_FOLDER).absolute()
        self.sources = [self.folder] if chosen else [shipped_folder(), self.folder]
        if self.folder.exists() and not self.folder.is_dir():
            raise InputError(f"the catalog {self.folder} is a file, not a folder")


class Shelved(NamedTuple):
    """A stored entry: its id, the numbers in the id, and the summary of each file that holds it."""

    id: str
    numbers: tuple[int, ...]
    files: dict[str, Summary]

    @property
    def path(self) -> Path:
        """The first file of the entry."""
        return Path(next(iter(self.files)))


class Shelf:
    """A view of some catalog folders, for one piece of work.

    A file that the index names is listed from the index without being opened, so whatever is used
    must pass `confirm` first. Every other file is confirmed as it is listed.

    Attributes:
        sources: The folders. Only the last is written to, so the rest are listed once a process.
        constructs: Whether entries that a theorem gives count as well.
    """

    def __init__(self, sources: Sequence[Path], *, constructs: bool) -> None:
        self.sources, self.constructs = tuple(sources), constructs
        self._entries: dict[tuple[Cell, bool], list[Shelved]] = {}
        self._confirmed: dict[str, Summary | None] = {}
        self._index_holds = True

    @cached_property
    def cells(self) -> list[Cell]:
        """Every (K, K') that has a subfolder."""
        *fixed, written = self.sources
        return sorted(_cells_in(written).union(*map(_fixed_cells_in, fixed)))

    def files(self, cell: Cell) -> tuple[str, ...]:
        """The record files that a cell has now. They are text, since a `Path` is slow to make."""
        *fixed, written = (f"{source}{os.sep}{cell[0]}-{cell[1]}" for source in self.sources)
        return sum(map(_fixed_files_in, fixed), ()) + _files_in(written)

    def paths(self, cell: Cell, prefix: str = "") -> list[Path]:
        """The record files of a cell whose names start with `prefix`, damaged ones included."""
        return [Path(path) for path in self.files(cell) if _name(path).startswith(prefix)]

    def entries(self, cell: Cell, *, adaptive: bool = True) -> list[Shelved]:
        """The entries of a cell, or only those with one B. A damaged file is named and left out."""
        if (cell, adaptive) not in self._entries:
            paths, listed = _from_index(self.files(cell), adaptive)
            if listed is None or not self._index_holds:
                listed = _grouped((path, self._summary(path)) for path in paths)
            self._entries[cell, adaptive] = listed
        return self._entries[cell, adaptive]

    def confirmed_entries(self, cell: Cell, *, adaptive: bool = True) -> list[Shelved]:
        """Like `entries`, after every file has been read."""
        self.confirm(self.entries(cell, adaptive=adaptive))
        return self.entries(cell, adaptive=adaptive)

    def confirm(self, entries: Iterable[Shelved]) -> bool:
        """Whether the files are as they were listed. If not, the next listing is corrected."""
        unchanged = True
        for entry in entries:
            for path, listed in entry.files.items():
                if self._confirm(path) != listed:
                    unchanged = self._index_holds = False
                    self.refresh((entry.numbers[0], entry.numbers[1]))
        return unchanged

    def refresh(self, cell: Cell) -> None:
        """List a cell anew, as after files were added to it."""
        if cell not in self.cells:
            self.cells = sorted([*self.cells, cell])
        for adaptive in (False, True):
            self._entries.pop((cell, adaptive), None)

    def _summary(self, path: str) -> Summary | None:
        listed = None if path in self._confirmed else _indexed_summary(path)
        return listed or self._confirm(path)

    def _confirm(self, path: str) -> Summary | None:
        if path not in self._confirmed:
            try:
                self._confirmed[path] = summary_of(Path(path))
            except Error as error:
                self._confirmed[path] = None
                warn_left_out(error)
        return self._confirmed[path]


CatalogLike = CatalogFolders | Shelf | str | Path | None
"""A `Catalog`, a view of one, its folder, or None for the usual catalog."""


def shelf_of(catalog: CatalogLike) -> Shelf:
    """A view of a catalog as it is now. Only the usual catalog has constructed entries."""
    if isinstance(catalog, Shelf):
        return catalog
    sources = (catalog if isinstance(catalog, CatalogFolders) else CatalogFolders(catalog)).sources
    return Shelf(sources, constructs=len(sources) > 1)


def warn_left_out(what: object) -> None:
    """Say that something in a catalog is not used, and why."""
    warnings.warn(f"left out {what}", DamagedRecordWarning, stacklevel=3)


@lru_cache(maxsize=2048)
def _from_index(files: tuple[str, ...], adaptive: bool) -> tuple[list[str], list[Shelved] | None]:
    """The files of the wanted kinds, and their entries if the index names every one.

    The result is kept for later shelves, since a lookup lists every larger cell.
    """
    paths = [path for path in files if adaptive or not is_adaptive_name(_name(path))]
    summaries = list(map(_indexed_summary, paths))
    return paths, _grouped(zip(paths, summaries, strict=True)) if all(summaries) else None


def _indexed_summary(path: str) -> Summary | None:
    """What the index says of a file, if that is enough to choose by. Only a level B has numbers."""
    *_, cell, name = path.rsplit(os.sep, 2)
    listed = indexed(name) if name.startswith(f"{cell}-") else None
    return listed if listed and (listed.levels or is_adaptive_name(name)) else None


def _grouped(files: Iterable[tuple[str, Summary | None]]) -> list[Shelved]:
    by_id: dict[str, dict[str, Summary]] = {}
    for path, summary in files:
        if summary:
            by_id.setdefault(summary.id, {})[path] = summary
    return [Shelved(name, id_numbers(name), files) for name, files in by_id.items()]


def _cells_in(folder: Path) -> set[Cell]:
    matches = filter(None, map(_CELL_NAME.fullmatch, _names_in(folder)))
    return {(int(m[1]), int(m[2])) for m in matches if os.path.isdir(f"{folder}{os.sep}{m[0]}")}  # noqa: PTH112


def _files_in(folder: str) -> tuple[str, ...]:
    """The record files in a folder. The first copy of a record comes before the others."""
    names = [n for n in _names_in(folder) if n.endswith((".json", ".json.gz")) and n[0] != "."]
    names.sort(key=lambda name: name.removesuffix(".gz").removesuffix(".json"))
    return tuple(f"{folder}{os.sep}{name}" for name in names)


_fixed_cells_in, _fixed_files_in = lru_cache(8)(_cells_in), lru_cache(2048)(_files_in)


def _names_in(folder: str | Path) -> list[str]:
    try:
        return os.listdir(folder)  # noqa: PTH208
    except (FileNotFoundError, NotADirectoryError):
        return []


def _name(path: str) -> str:
    return path.rpartition(os.sep)[2]
