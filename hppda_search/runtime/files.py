"""Writing files so that a reader sees all of one or none of it."""

import errno
import os
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from designs.support.errors import InputError

_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


@contextmanager
def writing(path: Path, hidden: Path | None = None) -> Iterator[None]:
    """Name the output `path` in an error that names no file, or only its `hidden` stand-in."""
    try:
        yield
    except OSError as error:
        if isinstance(error.filename, str | Path):
            ours = hidden is not None and Path(error.filename).is_relative_to(hidden)
        else:
            ours = error.errno in _NO_ROOM
        if not ours:
            raise
        raise OSError(error.errno, error.strerror, str(path)) from None


@contextmanager
def atomic_file(path: Path, *, replace: bool = False) -> Iterator[BinaryIO]:
    """A file that appears at `path`, whole and on disk, only if the block ends normally.

    Raises `FileExistsError` if `path` exists by then, unless `replace` is set.
    """
    partial = _partial_in(path.parent)
    with writing(path, partial):
        try:
            with partial.open("xb") as stream:
                yield stream
                stream.flush()
                os.fsync(stream.fileno())
            if replace:
                partial.replace(path)
            else:
                _publish_new(partial, path)
        finally:
            partial.unlink(missing_ok=True)


def _publish_new(partial: Path, path: Path) -> None:
    try:
        os.link(partial, path)  # Unlike a rename, a link never replaces a file.
    except FileExistsError:
        raise
    except OSError:  # FAT and some network drives have no hard links.
        if path.exists():
            raise FileExistsError(path) from None
        partial.rename(path)


def require_writable(path: Path, *, replace: bool) -> None:
    """Refuse, before any work is done, an output file that may not or cannot be written."""
    if path.is_dir():
        raise InputError(f"{path} is a folder, not a file")
    if not path.parent.is_dir():
        raise InputError(f"cannot write {path}: there is no folder {path.parent}")
    if path.exists() and not replace:
        raise InputError(f"{path} exists; choose another name or pass `replace=True`")
    require_writable_folder(path.parent)


def require_writable_folder(folder: Path) -> None:
    """Refuse, before any work is done, a folder that cannot be made or cannot take a new file.

    Only a trial tells: permission bits say nothing of read-only mounts or of a full disk.
    """
    trial = _partial_in(next(at for at in (folder, *folder.parents) if os.path.lexists(at)))
    try:
        trial.write_bytes(b"0")
    except OSError as error:
        raise InputError(f"cannot write in {folder.absolute()}: {error.strerror}") from None
    finally:
        with suppress(OSError):
            trial.unlink()


def _partial_in(folder: Path) -> Path:
    return folder / f".{uuid.uuid4().hex}.partial"


def write_output(path: Path, content: str | bytes, *, replace: bool = False) -> None:
    """Write a file that the user asked for."""
    require_writable(path, replace=replace)
    with atomic_file(path, replace=replace) as stream:
        stream.write(content.encode() if isinstance(content, str) else content)
