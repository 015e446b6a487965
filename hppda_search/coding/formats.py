"""The stored forms of a placement and of a broadcast, and the checks on them."""

from __future__ import annotations

import json
import zlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

import numpy as np

from designs.support.errors import InputError
from designs.support.text import NewerFormatError, checksum, read_text, require_version
from hppda_search.coding.layout import Layout, Plan, make_plan
from hppda_search.coding.stored_scheme import OneCache, require_same_caches, scheme_of, version_of
from hppda_search.linear.field import Bytes
from hppda_search.schemes.mds import MdsScheme
from hppda_search.schemes.scheme import Scheme
from hppda_search.schemes.subfiles import SubfileTurn

VERSION = 3
MANIFEST = "manifest.json"
PAYLOAD = "data.bin"
SERVER = 0
"""Stands for the server where a user's number is expected."""

_CRC_BYTES = 4
_MAX_HEADER_BYTES = 1 << 16
_MAX_NUMBER_BYTES = 4
_BLOCK_BYTES = 1 << 20


class DamagedDataError(InputError):
    """A manifest, a cache, the server's files or a broadcast is not what was written.

    Examples:
        >>> from hppda_search import build_man, mds_scheme, place
        >>> _ = Path("a.txt").write_text("hotplug!")
        >>> _ = place(mds_scheme(build_man(3, 2, 1)), ["a.txt"], "net")
        >>> _ = Path("net/server/manifest.json").write_text("{")
        >>> from hppda_search import deliver
        >>> try:
        ...     deliver("net/server", [1], [1], "broadcast")
        ... except DamagedDataError:
        ...     print("place the files again")
        place the files again
    """


class PlacedFile(NamedTuple):
    """One of the N files."""

    name: str
    size: int
    sha256: str


def folder_name(holder: int) -> str:
    """`server`, or `user-1` and so on."""
    return "server" if holder == SERVER else f"user-{holder}"


def manifests(
    described: Sequence[Mapping[str, Any]],
    strip: int,
    sources: Iterable[PlacedFile],
    crcs: Iterable[int],
) -> Iterator[bytes]:
    """The manifest of the server, then of each user, from their `descriptions` of the scheme."""
    files = [source._asdict() for source in sources]
    whole = {"scheme": described[SERVER], "strip": strip, "files": files}
    name = checksum(whole)
    for holder, crc in enumerate(crcs):
        known = {**whole, "scheme": described[holder]}
        fields = {"user": holder, "crc32": crc, "name": name, "placement": known}
        yield _sealed("placement", version_of(described[SERVER]), fields)


@dataclass(frozen=True)
class Folder:
    """The folder of the server or of one user."""

    path: Path
    holder: int
    placement: str
    layout: Layout
    sources: list[PlacedFile]
    crc: int
    version: int
    described: Mapping[str, Any]

    @classmethod
    def read(cls, path: Path, scheme: Scheme | None = None) -> Folder:
        """Read and check the manifest. `scheme` is for one that no family builds."""
        manifest = path / MANIFEST
        if not manifest.is_file():
            raise InputError(
                f"{path} has no {MANIFEST}; name a folder that place wrote, "
                "such as DIR/server or DIR/user-1"
            )
        with _reading(manifest, "placement"):
            fields = _unsealed(manifest, "placement", _manifest_text(manifest))
            common = fields["placement"]
            sources = [PlacedFile(**source) for source in common["files"]]
            sizes = tuple(source.size for source in sources)
            described, holder, version = common["scheme"], fields["user"], fields["version"]
            layout = Layout(scheme_of(described, scheme), sizes, common["strip"])
            require_same_caches(described, layout.scheme, [] if holder == SERVER else [holder])
            name = checksum(common) if version == 1 else fields["name"]
            return cls(path, holder, name, layout, sources, fields["crc32"], version, described)

    def plan(self, active: Sequence[int], demands: Sequence[int]) -> Plan:
        """The plan for these requests, from a folder that knows the whole scheme."""
        plan = make_plan(self.layout.scheme, len(self.sources), active, demands)
        if self.holder == SERVER:
            require_same_caches(self.described, plan.scheme, active)
        return plan

    @contextmanager
    def payload(self) -> Iterator[BinaryIO]:
        """The cache, or the server's files, open and checked from end to end."""
        path = self.path / PAYLOAD
        size = sum(self.layout.sizes) if self.holder == SERVER else self.layout.cache_bytes
        with path.open("rb") as stream:
            _require_length(path, size)
            _require_crc(path, _crc(stream, size), self.crc)
            yield stream


def write_broadcast(stream: BinaryIO, server: Folder, plan: Plan, stripes: Iterable[Bytes]) -> None:
    """Write a header line, the terms, the stripes, and the CRC-32 of them all.

    The broadcast has the version of the placement, so whatever reads the caches reads it too.
    """
    active, demands = list(plan.demands), list(plan.demands.values())
    fields = {"placement": server.placement, "active": active, "demands": demands}
    terms = _pack_terms(plan) if server.version == 2 else b""
    listed = {"terms": len(terms)} if terms else {}
    header = _sealed("broadcast", server.version, {**fields, **listed}) + terms
    stream.write(header)
    crc = zlib.crc32(header)
    for stripe in stripes:
        stream.write(stripe.ravel().data)
        crc = zlib.crc32(stripe.ravel().data, crc)
    stream.write(crc.to_bytes(_CRC_BYTES, "big"))


@contextmanager
def open_broadcast(path: Path, folder: Folder) -> Iterator[tuple[Plan, BinaryIO]]:
    """The plan of a broadcast and its stream at the first stripe, checked from end to end."""
    require_regular_file(path)
    with path.open("rb") as stream:
        header = stream.readline(_MAX_HEADER_BYTES)
        with _reading(path, "broadcast"):
            fields = _unsealed(path, "broadcast", header)
            terms = stream.read(min(fields.get("terms", 0), path.stat().st_size))
            plan = _broadcast_plan(path, fields, terms, folder)
        header += terms
        size = folder.layout.broadcast_bytes(plan)
        _require_length(path, len(header) + size + _CRC_BYTES)
        crc = _crc(stream, size, zlib.crc32(header))
        _require_crc(path, crc, int.from_bytes(stream.read(_CRC_BYTES), "big"))
        stream.seek(len(header))
        yield plan, stream


def require_regular_file(path: Path) -> None:
    """Refuse a folder, and a pipe or a device, whose size is not known beforehand."""
    if not path.is_file():
        kind = "is a folder, not a file" if path.is_dir() else "is not a regular file"
        raise InputError(f"{path} {kind if path.exists() else 'does not exist'}")


def _broadcast_plan(path: Path, fields: Mapping[str, Any], terms: bytes, folder: Folder) -> Plan:
    if fields["placement"] != folder.placement:
        raise InputError(
            f"{path} is a broadcast from another placement: its checksum is "
            f"{fields['placement']}, but that of {folder.path} is {folder.placement}"
        )
    scheme, active, demands = folder.layout.scheme, fields["active"], fields["demands"]
    if isinstance(scheme, OneCache):
        return _unpack_terms(terms, scheme, active, demands)
    return folder.plan(active, demands)


def _manifest_text(path: Path) -> str:
    try:
        return read_text(path)
    except InputError as error:
        raise DamagedDataError(f"{path} is damaged or unreadable ({error})") from None


def _sealed(kind: str, version: int, fields: Mapping[str, Any]) -> bytes:
    data = {"format": f"hppda-{kind}", "version": version, **fields}
    text = json.dumps({**data, "checksum": checksum(data)}, separators=(",", ":"))
    return text.encode("ascii") + b"\n"


def _unsealed(path: Path, kind: str, text: str | bytes) -> dict[str, Any]:
    fields: dict[str, Any] = json.loads(text)
    if fields["format"] != f"hppda-{kind}":
        raise ValueError(fields["format"])
    intact = fields.get("checksum") == checksum(fields)
    try:
        require_version(fields["version"], VERSION)
    except NewerFormatError as error:
        doubt = "" if intact else ", or the file is damaged"
        raise NewerFormatError(f"{path}: {error}{doubt}") from None
    except InputError:
        intact = False
    if not intact:
        raise DamagedDataError(f"{path} is damaged: its checksum does not match its content")
    return fields


@contextmanager
def _reading(path: Path, kind: str) -> Iterator[None]:
    """Name the file when its header is not JSON of the expected shape."""
    try:
        yield
    except InputError:
        raise
    except (ValueError, LookupError, TypeError, RecursionError):
        raise DamagedDataError(
            f"{path} is damaged, cut short, or not from a {kind}: its header cannot be read"
        ) from None


def _require_length(path: Path, expected: int) -> None:
    if (size := path.stat().st_size) != expected:
        fault = "cut short" if size < expected else "damaged"
        raise DamagedDataError(f"{path} is {fault}: it has {size:,} bytes, not {expected:,}")


def _require_crc(path: Path, found: int, expected: int) -> None:
    if found != expected:
        raise DamagedDataError(f"{path} is damaged: its checksum does not match its content")


def _crc(stream: BinaryIO, size: int, crc: int = 0) -> int:
    for start in range(0, size, _BLOCK_BYTES):
        crc = zlib.crc32(stream.read(min(_BLOCK_BYTES, size - start)), crc)
    return crc


def _pack_terms(plan: Plan) -> bytes:
    """The terms of the transmissions as bytes, so that a user needs neither P nor B.

    They are compressed numbers: their width, then for each user a count, the gaps and the rows.
    The result is empty for a Reed–Muller placement, whose users work the terms out.
    """
    numbers: list[int] = []
    for turn, span in plan.spans():
        if not (isinstance(turn, SubfileTurn) and isinstance(turn.scheme, MdsScheme)):
            return b""
        for given in turn.given.values():
            gaps = np.diff([-span.start, *given]).tolist()
            numbers += [len(given), *gaps, *(row for (row,) in given.values())]
    width = np.min_scalar_type(max(numbers)).itemsize
    return zlib.compress(bytes([width]) + np.array(numbers, f"<u{width}").tobytes())


def _unpack_terms(
    packed: bytes, cache: OneCache, active: Sequence[int], demands: Sequence[int]
) -> Plan:
    """The plan that `_pack_terms` wrote, as one turn. Raises `ValueError` for damage."""
    stream = zlib.decompressobj()
    most = _MAX_NUMBER_BYTES * len(active) * (1 + 2 * cache.rows)
    try:
        data = stream.decompress(packed, most + 2)
    except zlib.error as error:
        raise ValueError(error) from None
    if not stream.eof or not data:
        raise ValueError("the terms are cut short")
    numbers = np.frombuffer(data[1:], f"<u{data[0]}")
    columns = {}
    for user in active:
        count = int(numbers[0])
        gaps, given, numbers = np.split(numbers[1:], [count, 2 * count])
        columns[user] = dict(zip(gaps.cumsum().tolist(), zip(given.tolist()), strict=True))
    return Plan(cache, [SubfileTurn(cache, columns)], dict(zip(active, demands, strict=True)))
