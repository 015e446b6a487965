"""What this installation has proved, kept in the user's cache folder under a digest of the claim.

It lies outside every catalog, so a catalog from someone else cannot vouch for itself. A fact that
cannot be written, or is damaged, is simply proved again.
"""

import os
import zlib
from contextlib import suppress
from pathlib import Path

_LAYOUT = "proved-v1"


def recall(digest: str) -> str | None:
    """The fact that was remembered under a digest, if there is one and it is whole."""
    with suppress(OSError, RuntimeError, ValueError):
        key, _, fact = (unsealed(_path(digest).read_text("ascii")) or "").partition("\t")
        if key == digest:
            return fact
    return None


def remember(digest: str, fact: str) -> None:
    """Keep one line of ASCII. A write that is cut short breaks its seal, so it needs no care."""
    with suppress(OSError, RuntimeError):
        path = _path(digest)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(sealed(f"{digest}\t{fact}"), "ascii")


def sealed(line: str) -> str:
    """A line with a checksum at its end."""
    return f"{line}\t{zlib.crc32(line.encode()):08x}"


def unsealed(text: str) -> str | None:
    """The line that was `sealed`, or None if it has changed since."""
    line = text[:-9]
    return line if sealed(line) == text else None


def _path(digest: str) -> Path:
    return _cache_folder().joinpath(_LAYOUT, digest[:2], digest)


def _cache_folder() -> Path:
    if chosen := os.environ.get("HPPDA_CACHE"):
        return Path(chosen)
    usual = Path(os.environ.get("LOCALAPPDATA" if os.name == "nt" else "XDG_CACHE_HOME", ""))
    return (usual if usual.is_absolute() else Path.home() / ".cache") / "hppda-search"
