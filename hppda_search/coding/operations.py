"""`place`, `deliver` and `decode`: the schemes on files."""

import hashlib
import os
import zlib
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

from designs.support.errors import InputError
from hppda_search.coding import formats
from hppda_search.coding.formats import SERVER, DamagedDataError, Folder, PlacedFile
from hppda_search.coding.layout import Layout, strip_width
from hppda_search.coding.phases import Encoder, receive, transmit
from hppda_search.coding.staging import staged_folders
from hppda_search.coding.stored_scheme import descriptions
from hppda_search.linear.field import Bytes
from hppda_search.runtime.files import atomic_file, require_writable
from hppda_search.runtime.progress import progress_bar
from hppda_search.schemes.scheme import Scheme


@dataclass(frozen=True)
class Placed:
    """The outcome of `place`.

    Attributes:
        file_bytes: The bytes in all the files.
        cache_bytes: The bytes in each user's cache.

    Examples:
        >>> from hppda_search import reed_muller_scheme
        >>> _ = Path("a.txt").write_text("hotplug!")
        >>> place(reed_muller_scheme(3, 2, 1), ["a.txt"], "net").file_bytes
        8
    """

    file_bytes: int
    cache_bytes: int


@dataclass(frozen=True)
class Delivered:
    """The outcome of `deliver`.

    Attributes:
        rate: R, the size of the broadcast in files.
        sent_bytes: The bytes in all transmissions.
        transmissions: Each one, written as `X_1 = C_{2,13} + C_{3,4} + C_{1,3}`.

    Examples:
        >>> from hppda_search import build_man, mds_scheme, place
        >>> _ = Path("a.txt").write_text("hotplug!")
        >>> _ = place(mds_scheme(build_man(3, 2, 1)), ["a.txt"], "net")
        >>> deliver("net/server", [1, 3], [1, 1], None).transmissions
        ('X_1 = C_{1,3} + C_{1,1}',)
    """

    rate: Fraction
    sent_bytes: int
    transmissions: tuple[str, ...] = field(repr=False)


@dataclass(frozen=True)
class Decoded:
    """The outcome of `decode`.

    Attributes:
        user: Whose cache it was.
        file: The number of the file that the user asked for.
        name: Its original name.
        size: Its size in bytes.

    Examples:
        >>> from hppda_search import build_man, mds_scheme, place
        >>> _ = Path("a.txt").write_text("hotplug!")
        >>> _ = place(mds_scheme(build_man(3, 2, 1)), ["a.txt"], "net")
        >>> _ = deliver("net/server", [3], [1], "broadcast")
        >>> decode("net/user-3", "broadcast", "copy.txt")
        Decoded(user=3, file=1, name='a.txt', size=8)
    """

    user: int
    file: int
    name: str
    size: int


def place(
    scheme: Scheme,
    files: Iterable[str | Path],
    out: str | Path,
    *,
    part: tuple[Fraction | int, Fraction | int] = (0, 1),
    replace: bool = False,
    progress: bool = False,
) -> Placed:
    """Write `out/server` and the caches `out/user-1` to `out/user-K`.

    Args:
        scheme: What `build_scheme` gives, or an instance of your own subclass of `Scheme`.
        files: The paths of the N files. Demands count them from 1, in this order.
        out: The folder to write.
        part: For memory sharing, place only the bytes between these two shares of each file's
            length. `decode` then gives that part, and adjoining parts join to the file.
        replace: Allow replacing an earlier placement in `out`, once this one is whole.
        progress: Show a progress bar on standard error.

    Examples:
        >>> from hppda_search import build_man, mds_scheme
        >>> _ = Path("a.txt").write_text("hotplug!")
        >>> _ = place(mds_scheme(build_man(3, 2, 1)), ["a.txt"], "net")
        >>> sorted(folder.name for folder in Path("net").iterdir())
        ['server', 'user-1', 'user-2', 'user-3']
    """
    if isinstance(files, str | Path):
        raise InputError(f"files is a list of paths, not the one path {files}")
    paths = [Path(file) for file in files]
    if not paths:
        raise InputError("place needs at least one file")
    for path in paths:
        formats.require_regular_file(path)
    if not 0 <= part[0] < part[1] <= 1:
        raise InputError(f"`part=` is two rising shares from 0 to 1, not {part[0]},{part[1]}")
    spans = [_Span.of(path, part) for path in paths]
    writer = _PlacementWriter(scheme, spans)
    layout = writer.layout
    total = sum(layout.sizes)
    with staged_folders(Path(out), writer.sizes(), replace=replace) as stage:
        writer.start(stage)
        with progress_bar(total, "placing", "B", show=progress) as bar:
            for number, span in enumerate(spans, 1):
                for done in writer.add(number, span):
                    bar.update(done)
        writer.finish()
    return Placed(total, layout.cache_bytes)


class _Span(NamedTuple):
    """The `size` bytes from `start` of a file of `whole` bytes."""

    path: Path
    start: int
    size: int
    whole: int

    @classmethod
    def of(cls, path: Path, part: tuple[Fraction | int, Fraction | int]) -> "_Span":
        whole = path.stat().st_size
        start, end = (int(share * whole) for share in part)
        return cls(path, start, end - start, whole)

    def placed(self, sha256: str) -> PlacedFile:
        part = "" if self.size == self.whole else f"[{self.start}:{self.start + self.size}]"
        return PlacedFile(self.path.name + part, self.size, sha256)


class _PlacementWriter:
    """Fills the folders. It keeps no payload open, since K may pass the limit on open files."""

    def __init__(self, scheme: Scheme, spans: list[_Span]) -> None:
        self._encode, self._described, self._spans = Encoder(scheme), [*descriptions(scheme)], spans
        sizes = tuple(span.size for span in spans)
        self.layout = Layout(scheme, sizes, strip_width(self._encode.tallest))
        self._crcs = [0] * len(self._described)
        self._sources: list[PlacedFile] = []

    def sizes(self) -> Iterator[tuple[int, int]]:
        """The most bytes in the manifest and the payload of each folder."""
        layout, crcs = self.layout, [2**32 - 1] * len(self._crcs)
        sources = [span.placed(hashlib.sha256().hexdigest()) for span in self._spans]
        for holder, text in enumerate(
            formats.manifests(self._described, layout.strip, sources, crcs)
        ):
            yield len(text), sum(layout.sizes) if holder == SERVER else layout.cache_bytes

    def start(self, stage: Path) -> None:
        """Make the folders in `stage`."""
        self._folders = [stage / formats.folder_name(k) for k in range(len(self._crcs))]
        for folder in self._folders:
            folder.mkdir()

    def add(self, number: int, span: _Span) -> Iterator[int]:
        """Place one file, yielding the bytes read at each step."""
        layout, digest = self.layout, hashlib.sha256()
        with span.path.open("rb") as stream:
            before = os.fstat(stream.fileno())
            stream.seek(span.start)
            for start in layout.starts(layout.piece(number)):
                stripe = layout.file_stripe(stream, number, start)
                content = stripe.ravel()[: span.size - start * layout.scheme.pieces]
                digest.update(content.data)
                self._append(SERVER, content)
                for user, strips in enumerate(self._encode(stripe), 1):
                    self._append(user, strips.ravel())
                yield len(content)
            stream.seek(span.whole)
            if stream.read(1) or os.fstat(stream.fileno()).st_mtime_ns != before.st_mtime_ns:
                raise InputError(f"{span.path} changed while it was being read")
        self._sources.append(span.placed(digest.hexdigest()))

    def finish(self) -> None:
        """Write the manifests, and get everything onto the disk."""
        manifests = formats.manifests(self._described, self.layout.strip, self._sources, self._crcs)
        for folder, content in zip(self._folders, manifests, strict=True):
            with (folder / formats.PAYLOAD).open("ab") as stream:
                os.fsync(stream.fileno())
            with atomic_file(folder / formats.MANIFEST) as manifest:
                manifest.write(content)

    def _append(self, holder: int, data: Bytes) -> None:
        with (self._folders[holder] / formats.PAYLOAD).open("ab") as stream:
            stream.write(data.data)
        self._crcs[holder] = zlib.crc32(data.data, self._crcs[holder])


def deliver(
    server: str | Path,
    active: Sequence[int],
    demands: Sequence[int],
    out: str | Path | None,
    *,
    scheme: Scheme | None = None,
    replace: bool = False,
    progress: bool = False,
) -> Delivered:
    """Write the broadcast that gives user `active[i]` the file `demands[i]`.

    Args:
        server: The server's folder, which `place` wrote.
        active: The users who are online, from 1. They may come in any order and be fewer than K'.
        demands: The file, from 1, that each of them asks for.
        out: The file to write. If it is None, nothing is written.
        scheme: The scheme that was placed, if it is your own subclass of `Scheme`.
        replace: Allow replacing a file at `out`.
        progress: Show a progress bar on standard error.

    Raises:
        DamagedDataError: If the server's folder is not what was written.

    Examples:
        >>> from hppda_search import build_man, mds_scheme, place
        >>> _ = Path("a.txt").write_text("hotplug!")
        >>> _ = place(mds_scheme(build_man(3, 2, 1)), ["a.txt"], "net")
        >>> deliver("net/server", [1, 3], [1, 1], "broadcast").rate
        Fraction(1, 2)
    """
    folder = Folder.read(Path(server), scheme)
    if folder.holder != SERVER:
        raise InputError(f"{server} is the cache of user {folder.holder}, not the server's folder")
    layout = folder.layout
    plan = folder.plan([*map(int, active)], [*map(int, demands)])
    size = layout.broadcast_bytes(plan)
    if out is not None:
        _require_output(Path(out), folder, replace=replace)
        with folder.payload() as store, atomic_file(Path(out), replace=replace) as stream:
            stripes = _counted(transmit(layout, plan, store), size, "delivering", show=progress)
            formats.write_broadcast(stream, folder, plan, stripes)
    return Delivered(plan.rate, size, plan.explain())


def decode(
    cache: str | Path,
    broadcast: str | Path,
    out: str | Path,
    *,
    scheme: Scheme | None = None,
    replace: bool = False,
    progress: bool = False,
) -> Decoded:
    """Rebuild the file that a user asked for, from its cache and the broadcast alone.

    Args:
        cache: The user's folder, which `place` wrote.
        broadcast: The file that `deliver` wrote.
        out: The file to write. It appears only if it has the SHA-256 of the file that was placed.
        scheme: The scheme that was placed, if it is your own subclass of `Scheme`.
        replace: Allow replacing a file at `out`.
        progress: Show a progress bar on standard error.

    Raises:
        DamagedDataError: If the cache or the broadcast is not what was written.

    Examples:
        >>> from hppda_search import build_man, mds_scheme, place
        >>> _ = Path("a.txt").write_text("hotplug!")
        >>> _ = place(mds_scheme(build_man(3, 2, 1)), ["a.txt"], "net")
        >>> _ = deliver("net/server", [1, 3], [1, 1], "broadcast")
        >>> _ = decode("net/user-3", "broadcast", "copy.txt")
        >>> Path("copy.txt").read_text()
        'hotplug!'
    """
    folder = Folder.read(Path(cache), scheme)
    user = folder.holder
    if user == SERVER:
        raise InputError(f"{cache} is the server's folder, not the cache of a user")
    _require_output(Path(out), folder, Path(broadcast), replace=replace)
    with formats.open_broadcast(Path(broadcast), folder) as (plan, heard):
        if user not in plan.demands:
            served = ",".join(map(str, plan.demands))
            raise InputError(f"user {user} is not active in {broadcast}, which serves {served}")
        file = plan.demands[user]
        source, digest = folder.sources[file - 1], hashlib.sha256()
        with folder.payload() as held, atomic_file(Path(out), replace=replace) as stream:
            parts = receive(folder.layout, plan, user, held, heard)
            for part in _counted(parts, source.size, "decoding", show=progress):
                digest.update(part.data)
                stream.write(part.data)
            if digest.hexdigest() != source.sha256:
                raise DamagedDataError(
                    f"{cache} or {broadcast} is damaged: the checksum of the decoded file "
                    f"is not that of file {file}"
                )
    return Decoded(user, file, source.name, source.size)


def _require_output(out: Path, folder: Folder, *inputs: Path, replace: bool) -> None:
    for path in (folder.path / formats.MANIFEST, folder.path / formats.PAYLOAD, *inputs):
        if out.exists() and path.exists() and out.samefile(path):
            raise InputError(f"{out} is also an input; choose another name")
    require_writable(out, replace=replace)


def _counted(parts: Iterable[Bytes], total: int, action: str, *, show: bool) -> Iterator[Bytes]:
    with progress_bar(total, action, "B", show=show) as bar:
        for part in parts:
            yield part
            bar.update(part.size)
