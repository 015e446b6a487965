"""One record file: reading it, proving it unless that was done before, and writing it."""

from __future__ import annotations

import io
import json
from contextlib import suppress
from copy import deepcopy
from functools import lru_cache
from itertools import count
from pathlib import Path
from typing import NamedTuple

from designs.support.errors import Error, InputError, RefutedError
from designs.support.text import checksum, decode, naming, parse_json, read_raw, unpacked
from hppda_search.arrays.entry import Entry
from hppda_search.arrays.formats.record import require_record_size
from hppda_search.catalog.store.index import Summary, content_digest, indexed
from hppda_search.catalog.store.memory import recall, remember, with_known_proofs
from hppda_search.catalog.store.record import BOUNDED, Record, record_text

MAX_PLAIN_BYTES = 4096
"""A record that does not fit one block of a disk is stored gzipped, as is every adaptive one."""


class _File(NamedTuple):
    """A file, read once, so that the bytes that are parsed are the bytes that were hashed."""

    path: Path
    content: bytes
    digest: str

    @classmethod
    def read(cls, path: Path) -> _File:
        with naming(path):
            content = read_raw(path)
        return cls(path, content, content_digest(content))

    @property
    def shipped(self) -> Summary | None:
        """What the index says of the file, if this is the content and the place that it names."""
        summary = indexed(self.path.name)
        fits = summary and summary.digest == self.digest and _is_in_place(self.path, summary.id)
        return summary if fits else None

    def data(self) -> object:
        return parse_json(decode(unpacked(self.content)))


def read_stored(path: Path) -> Record[Entry]:
    """The record in a file of a catalog, verified now unless this content was verified before."""
    file = _File.read(path)
    if summary := file.shipped:
        # Adaptive records are too large to keep in memory. The provenance and the bounds are
        # copied, so that a caller who edits them changes no later result.
        kept = _kept_record(file) if summary.levels else Record.from_json(file.data())
        bounds = dict(kept.bounds)
        return Record(kept.hppda, deepcopy(kept.provenance), bounds, bounds)
    record = _parse(file)
    if recall(file.digest) is None:
        _prove(file, record)
    return with_known_proofs(record)


def summary_of(path: Path) -> Summary:
    """The summary of a file, which is parsed only if it has to be verified."""
    file = _File.read(path)
    summary = file.shipped or Summary.from_line(recall(file.digest) or "")
    return summary if summary and _is_in_place(path, summary.id) else _prove(file, _parse(file))


def prove_file(path: Path, *, engine: str = "count", workers: int | None = None) -> Record[Entry]:
    """The record in a file, verified now, whatever the index and the memory say."""
    file = _File.read(path)
    record = _parse(file)
    _prove(file, record, engine, workers)
    return record


def require_sound(
    record: Record[Entry],
    *,
    engine: str = "count",
    workers: int | None = None,
    progress: bool = False,
) -> None:
    """Refuse arrays that do not verify, and a lower bound that the arrays themselves undercut."""
    from hppda_search.arrays.verify import require_valid

    require_valid(record.hppda, engine=engine, workers=workers, progress=progress)
    if record.bounds and record.hppda.adaptive:
        raise InputError("a bound is for one B, so an adaptive record has none")
    reached = record.hppda.parameters._asdict()
    for name, bound in record.bounds.items():
        if name not in BOUNDED:
            raise InputError(f"a bound is on 'stars' or 'rows', not on {name!r}")
        if bound > reached[BOUNDED[name]]:
            raise RefutedError(f"the bound {BOUNDED[name]} >= {bound} is false for these arrays")


def write_verified(catalog: Path, record: Record[Entry]) -> bool:
    """Store a verified record in a new file. False if another process has just stored it."""
    from hppda_search.runtime.files import atomic_file

    ending, content = _content(record)
    folder = catalog / "{}-{}".format(*record.hppda.parameters)
    folder.mkdir(parents=True, exist_ok=True)
    digest = content_digest(content)
    remember(digest, Summary.of(record, digest).to_line())
    for copy in count(1):
        path = folder / (f"{record.id}.{copy}.{ending}" if copy > 1 else f"{record.id}.{ending}")
        with suppress(FileExistsError):
            with atomic_file(path) as stream:
                stream.write(content)
            break
        with suppress(Error):  # A damaged file keeps its name, and the next name is tried.
            rival = read_stored(path)
            if (rival.hppda.identity, rival.bounds) == (record.hppda.identity, record.bounds):
                return False
    return True


@lru_cache(maxsize=2048)
def _kept_record(shipped: _File) -> Record[Entry]:
    """A shipped record, kept in memory because many cells inherit from the same few."""
    return Record.from_json(shipped.data())


def _parse(file: _File) -> Record[Entry]:
    """The record in a file. One that was edited or moved since it was written is refused."""
    with naming(file.path):
        data = file.data()
        record = Record.from_json(data)
        assert isinstance(data, dict)
        if data.get("id") != record.id:
            raise InputError("its id does not match its arrays")
        if data.get("checksum") != checksum(data):
            raise InputError("its checksum does not match its content")
        if not _is_in_place(file.path, record.id):
            users, active = record.hppda.parameters[:2]
            raise InputError(f"it belongs at {users}-{active}/{record.id}.json")
    return record


def _is_in_place(path: Path, entry_id: str) -> bool:
    return path.name.startswith(entry_id) and path.parent.name.split("-") == entry_id.split("-")[:2]


def _prove(
    file: _File, record: Record[Entry], engine: str = "count", workers: int | None = None
) -> Summary:
    from hppda_search.runtime.clock import Clock

    # The clock of a search that reads the catalog must not make a sound record look damaged.
    with naming(file.path), Clock().enforced():
        require_sound(record, engine=engine, workers=workers)
    summary = Summary.of(record, file.digest)
    remember(file.digest, summary.to_line())
    return summary


def _content(record: Record[Entry]) -> tuple[str, bytes]:
    import gzip

    data = record.to_json()
    require_record_size(data)  # What could not be read again is not written.
    compact = json.dumps(data, separators=(",", ":"))
    may_fit = not record.hppda.adaptive and len(compact) <= MAX_PLAIN_BYTES
    if may_fit and len(text := record_text(data)) <= MAX_PLAIN_BYTES:
        return "json", text.encode()
    packed = io.BytesIO()
    # Unlike `gzip.compress`, this writes the same header on every system.
    with gzip.GzipFile(filename="", mode="wb", fileobj=packed, mtime=0) as stream:
        stream.write(compact.encode())
    return "json.gz", packed.getvalue()
