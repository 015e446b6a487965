"""What this installation has proved, kept in the user's cache folder under a digest of the claim.

It lies outside every catalog, so a catalog from someone else cannot vouch for itself. A fact that
cannot be written, or is damaged, is simply proved again.
"""

import os
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from hppda_search.arrays.entry import Entry
from hppda_search.arrays.hppda import HpPDA
from hppda_search.catalog.store.index import content_digest, sealed, unsealed
from hppda_search.catalog.store.record import Kind, Record

_LAYOUT = "proved-v1"


def recall(digest: str) -> str | None:
    """The fact that was remembered under a digest, if there is one and it is whole."""
    with suppress(OSError, RuntimeError, ValueError):
        key, _, fact = (unsealed(_path(digest).read_text("ascii")) or "").partition("\t")
        if key == digest:
            return fact
    return None


def remember(digest: str, fact: str) -> None:
    """Keep one line of ASCII. If the write is cut short, `recall` finds the checksum wrong."""
    with suppress(OSError, RuntimeError):
        path = _path(digest)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(sealed(f"{digest}\t{fact}"), "ascii")


def remember_bound(hppda: HpPDA, name: str, bound: int) -> None:
    """Keep a bound that an exact search has just proved for every P with this K and this B."""
    if bound > _proved_bound(hppda, name):
        remember(_bound_digest(hppda, name), str(bound))


def with_known_proofs(record: Record[Kind]) -> Record[Kind]:
    """The record, with as much of each bound marked as proved as this installation has proved."""
    known = {name: min(b, _proved_bound(record.hppda, name)) for name, b in record.bounds.items()}
    return replace(record, proved={name: bound for name, bound in known.items() if bound >= 0})


def _proved_bound(entry: Entry, name: str) -> int:
    return int(recall(_bound_digest(entry, name)) or -1)


def _bound_digest(entry: Entry, name: str) -> str:
    """The key of a bound. It ignores the symbols of B, since its stars decide which P's fit."""
    patterns = ",".join(map(hex, entry.patterns or ()))
    users, active = entry.parameters[:2]
    return content_digest(f"least {name} {users} {active} {patterns}".encode())


def _path(digest: str) -> Path:
    usual = Path(os.environ.get("LOCALAPPDATA" if os.name == "nt" else "XDG_CACHE_HOME", ""))
    folder = os.environ.get("HPPDA_CACHE") or (
        (usual if usual.is_absolute() else Path.home() / ".cache") / "hppda-search"
    )
    return Path(folder, _LAYOUT, digest[:2], digest)
