"""Which lower bounds were proved on this installation. A file can only claim one."""

from dataclasses import replace

from hppda_search.arrays.hppda import HpPDA
from hppda_search.catalog.store.index import content_digest
from hppda_search.catalog.store.memory import recall, remember
from hppda_search.catalog.store.record import Kind, Record


def remember_bound(hppda: HpPDA, name: str, bound: int) -> None:
    """Keep a bound that an exact search has just proved for every P with this K and this B."""
    if bound > _proved(hppda, name):
        remember(_subject(hppda, name), str(bound))


def with_known_proofs(record: Record[Kind]) -> Record[Kind]:
    """The record, with as much of each bound marked as proved as this installation has proved."""
    if not record.bounds or not isinstance(record.hppda, HpPDA):
        return record
    known = {name: min(b, _proved(record.hppda, name)) for name, b in record.bounds.items()}
    return replace(record, proved={name: bound for name, bound in known.items() if bound >= 0})


def _proved(hppda: HpPDA, name: str) -> int:
    fact = recall(_subject(hppda, name))
    return -1 if fact is None else int(fact)


def _subject(hppda: HpPDA, name: str) -> str:
    """Which P's fit B depends only on the stars of its rows."""
    patterns = ",".join(map(hex, sorted(hppda.delivery.patterns)))
    users, active = hppda.parameters[:2]
    return content_digest(f"least {name} {users} {active} {patterns}".encode())
