"""The journal of finished tasks: a folder beside the catalog, with a file of JSON lines per run.

No two runs share a file, so none needs a lock. Each line holds the area under its slot's envelope
once the finds were saved, and counts only while the catalog is still that good. So a task runs
again when its records have been deleted or damaged.
"""

import json
import re
import time
import uuid
import warnings
from collections.abc import Hashable
from fractions import Fraction
from pathlib import Path
from typing import Any

from designs.support.errors import InputError
from designs.support.text import NewerFormatError, naming, require_version
from hppda_search.discovery.task import Slot
from hppda_search.jobs.job import Search

FORMAT = "hppda-journal"
VERSION = 2  # Version 1 had no adaptive lines, and reads as it is.


class Journal:
    """Which searches are finished, and which sets of sources each slot has tried."""

    def __init__(self, catalog_folder: Path) -> None:
        catalog_folder = catalog_folder.resolve()
        self.folder = catalog_folder.parent / f"{catalog_folder.name}.journal"
        self._areas: dict[Hashable, Fraction] = {}
        self._file = self.folder / f"{time.strftime('%Y%m%d-%H%M%S')}-{uuid.uuid4().hex[:8]}.jsonl"
        for path in sorted(self.folder.glob("[!.]*.jsonl")):
            self._read(path)

    def has_search(self, search: Search, area: Fraction) -> bool:
        """Whether `search` is finished, given the area that its slot has now."""
        return area <= self._areas.get(search, -1)

    def has_sweep(self, sweep: Search, sources: str, area: Fraction) -> bool:
        """Whether a slot has tried the sources with this digest."""
        return area <= self._areas.get((sweep.slot, sweep.adaptive, sources), -1)

    def start(self) -> None:
        """Create this run's file, if it has none yet."""
        if not self._file.exists():
            self.folder.mkdir(parents=True, exist_ok=True)
            self._append({"format": FORMAT, "version": VERSION})

    def add_search(self, search: Search, area: Fraction) -> None:
        """Note a search whose finds are saved."""
        self._add({**search.to_json(), "area": str(area)})

    def add_sweep(self, sweep: Search, sources: str, area: Fraction) -> None:
        """Note a sweep whose finds are saved."""
        kind = {"adaptive": True} if sweep.adaptive else {}
        self._add({**sweep.slot.to_json(), **kind, "sources": sources, "area": str(area)})

    def _add(self, entry: dict[str, Any]) -> None:
        self.start()
        self._append(entry)
        self._take(entry)

    def _append(self, entry: dict[str, Any]) -> None:
        # Not synced to disk: a line lost in a power cut only repeats its task.
        try:
            with self._file.open("ab") as stream:
                stream.write(json.dumps(entry).encode() + b"\n")
        except OSError as error:
            raise OSError(error.errno, error.strerror, str(self._file)) from None

    def _read(self, path: Path) -> None:
        # What follows the last newline is empty, or a line that was cut short.
        lines = path.read_bytes().split(b"\n")[:-1]
        damaged = []
        for number, line in enumerate(lines, 1):
            try:
                entry = json.loads(line)
                if number == 1:
                    _require_header(entry, path)
                else:
                    self._take(entry)
            except NewerFormatError:
                raise
            except (ValueError, LookupError, TypeError, RecursionError):
                damaged.append(number)
        if damaged:
            warnings.warn(
                f"{path}: left out {len(damaged)} damaged line(s) from line {damaged[0]}; "
                "their tasks run again",
                stacklevel=2,
            )

    def _take(self, entry: dict[str, Any]) -> None:
        slot = Slot(entry["K"], entry["K_prime"], entry["max_rows"])
        if not re.fullmatch(r"[0-9]+(/[1-9][0-9]*)?", entry["area"]):
            raise InputError("not an area")
        key: Hashable
        adaptive = entry.get("adaptive") is True
        if "sources" in entry:
            key = (slot, adaptive, entry["sources"])
        else:
            key = Search(
                slot, entry["seed"], entry.get("seconds"), entry.get("trials"), adaptive=adaptive
            )
        area = Fraction(entry["area"])
        self._areas[key] = max(area, self._areas.get(key, area))


def _require_header(header: dict[str, Any], path: Path) -> None:
    if header["format"] != FORMAT:
        raise InputError("not a journal")
    with naming(path):
        require_version(header["version"], VERSION, "journal")
