"""Summaries of verified files, and the index of them that ships with the package.

A summary is bound to a file's content by its digest. The index and the memory hold the same lines.
Only the package's own index is ever read.
"""

from __future__ import annotations

import hashlib
import zlib
from contextlib import suppress
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple

from designs.support.text import naming, read_raw
from hppda_search.arrays.entry import Entry
from hppda_search.arrays.levels import Levels
from hppda_search.catalog.store.record import Record

# Each kind of entry has an index of its own, since most lookups need only one.
INDEX_NAMES = {False: "level.tsv", True: "adaptive.tsv"}


class Summary(NamedTuple):
    """What choosing among entries needs to know of one verified file.

    Attributes:
        name: The name of the file; in the memory, only the id.
        digest: The digest of the file's bytes.
        levels: The a of a level PDA; None for any other B, and for an adaptive entry.
        has_bounds: Whether the file states a bound.
        label: The method, and the design if there is one.
    """

    name: str
    digest: str
    levels: Levels | None
    has_bounds: bool
    label: str

    @classmethod
    def of(cls, record: Record[Entry], digest: str) -> Summary:
        """The summary of a verified record."""
        return cls(record.id, digest, record.hppda.levels, bool(record.bounds), label_of(record))

    @classmethod
    def from_line(cls, line: str) -> Summary | None:
        """The reverse of `to_line`; None for any other text."""
        try:
            name, digest, levels, bounds, label = line.split("\t")
            counts = tuple(map(int, levels.split(","))) if levels else None
        except ValueError:
            return None
        return cls(name, digest, counts, bool(bounds), label)

    def to_line(self) -> str:
        """The fields, with tabs between them."""
        levels = ",".join(map(str, self.levels or ()))
        bounds = "bounds" if self.has_bounds else ""
        return "\t".join([self.name, self.digest, levels, bounds, self.label])

    @property
    def id(self) -> str:
        """The id of the entry."""
        return self.name.partition(".")[0]


def label_of(record: Record[Entry]) -> str:
    """How a record was found, in a few printable ASCII characters."""
    design = record.provenance.get("design")
    label = f"{record.method} {design}" if design else record.method
    label = str(record.provenance.get("family", label)) if record.method == "family" else label
    return label[:48].encode("unicode_escape").decode()[:48]


def file_digest(path: str | Path) -> str:
    """A digest of a file's bytes."""
    with naming(path):
        return content_digest(read_raw(path))


def content_digest(content: bytes) -> str:
    """The `file_digest` of a file with this content."""
    return hashlib.sha256(content).hexdigest()[:32]


def sealed(line: str) -> str:
    """A line with a checksum at its end."""
    return f"{line}\t{zlib.crc32(line.encode()):08x}"


def unsealed(text: str) -> str | None:
    """The line that was `sealed`, or None if it has changed since."""
    line = text[:-9]
    return line if sealed(line) == text else None


def is_adaptive_name(name: str) -> bool:
    """Whether an id, or the name of a file, is that of an adaptive entry."""
    return "-a-" in name[:12]


def id_numbers(name: str) -> tuple[int, ...]:
    """The parameters in an id, or in the name of a file.

    >>> id_numbers("16-12-a-32-16-14-31-0123abcd.json.gz")
    (16, 12, 32, 16, 14, 31)
    """
    return tuple(map(int, name.replace("-a-", "-").split("-")[:-1]))


def shipped_folder() -> Path:
    """The records that come with the package, in a wheel or in a checkout."""
    package = Path(__file__).resolve().parents[2]
    return package / "shipped" if (package / "shipped").is_dir() else package.parent / "catalog"


@lru_cache(maxsize=65536)
def indexed(name: str) -> Summary | None:
    """What the index says of the shipped file with this name. Compare the digest before use."""
    return Summary.from_line(index_line(INDEX_NAMES[is_adaptive_name(name)], name))


def index_line(table: str, key: str) -> str:
    """The line of a shipped table that starts with `key`; nothing if it is missing or damaged."""
    return unsealed(_index_lines(table).get(key, "")) or ""


@cache
def _index_lines(table: str) -> dict[str, str]:
    with suppress(OSError):
        lines = (shipped_folder() / "index" / table).read_text("ascii", "replace").splitlines()
        return {line.partition("\t")[0]: line for line in lines}
    return {}
