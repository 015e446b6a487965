"""Proving a ceiling, checking its certificate, and saving it in a catalog."""

import json
import lzma
from collections.abc import Mapping
from fractions import Fraction
from pathlib import Path
from typing import Any, NamedTuple

from designs.support.errors import InputError, LimitError
from designs.support.text import checksum
from hppda_search.arrays.hppda import require_system
from hppda_search.catalog.catalog import Catalog, as_catalog, shelf_of
from hppda_search.catalog.ceilings.stored import SUBFOLDER, Ceiling, stored_ceiling
from hppda_search.runtime.clock import Clock
from hppda_search.runtime.files import atomic_file, require_writable_folder
from hppda_search.runtime.interrupts import interrupt_deferred, sigterm_as_interrupt
from hppda_search.scoring.envelope import rate_at
from hppda_search.scoring.score import score_text


class CeilingResult(NamedTuple):
    """The outcome of `ceiling`.

    Attributes:
        ceiling: The lowest ceiling that the catalog now holds.
        score: The catalog's score within the budget.
        closed: Whether the score has reached the ceiling, so that no level HpPDA can raise it.
        finished: False if time ran out; more of it may then give a lower ceiling.

    Examples:
        >>> result = ceiling(6, 3, max_rows=16, catalog="empty")
        >>> result.ceiling.text, result.score, result.closed, result.finished
        ('0.9866', Fraction(0, 1), False, True)
    """

    ceiling: Ceiling
    score: Fraction
    closed: bool
    finished: bool

    def __repr__(self) -> str:
        return f"<{repr(self.ceiling)[1:-1]}; the catalog scores {score_text(self.score)}>"


def ceiling(
    users: int,
    active: int,
    *,
    max_rows: int,
    seconds: float = 60,
    catalog: Catalog | str | Path | None = None,
) -> CeilingResult:
    """Prove an upper bound on the score of all HpPDAs whose B is a level PDA.

    A level PDA is a stack of MAN PDAs, as in the paper. `prove_ceiling` is this function too.
    Its certificate is checked, and saved unless the catalog holds a ceiling that is no higher.
    Ctrl-C and SIGTERM end the proof early, and are raised once what it has proved is saved.

    Args:
        users: K, the users who fill their caches; at most 128.
        active: K', the users who come online; at most 32.
        max_rows: The row budget: the greatest F, at most 1,024.
        seconds: When to stop lowering the ceiling. What is proved by then holds.
        catalog: A catalog or its folder; by default the usual one.

    Raises:
        LimitError: If K, K' or the budget is too large.
        RuntimeError: If the certificate fails its check, or a verified level entry of the catalog
            passes the ceiling. Either is a fault of this program, and nothing is saved.

    Examples:
        >>> result = ceiling(20, 6, max_rows=32)
        >>> result.ceiling.text, result.closed
        ('0.1206', True)
    """
    from hppda_search.scoring.ceiling.checker.certificate import Certificate
    from hppda_search.scoring.ceiling.prover.writer import Prover

    _require_provable(users, active, max_rows, seconds)
    catalog = as_catalog(catalog)
    stored = stored_ceiling(catalog, users, active, max_rows)
    if stored is None:  # A stored ceiling is seldom lowered, so a read-only catalog can show it.
        require_writable_folder(catalog.folder / SUBFOLDER)
    prover, clock = Prover(max_rows), Clock(seconds)
    with sigterm_as_interrupt(), interrupt_deferred(clock.stop):
        finished = prover.prove(users, active, max_rows, clock)
        certificate = prover.certificate()
        try:
            proved = Certificate(certificate).check((users, active, max_rows))
        except InputError as error:
            raise RuntimeError(f"a new certificate fails its check: {error}") from error
        name = f"{users}-{active}-{max_rows}-{checksum(certificate)[:8]}.json.xz"
        new = Ceiling(*proved, catalog.folder / SUBFOLDER / name)
        best = stored if stored and stored.score <= new.score else new
        score = _score_within(best, catalog, users, active, max_rows)
        if best is new:
            try:
                write_certificate(new.certificate, certificate)
            except OSError as error:
                raise InputError(
                    f"proved the ceiling {new.text}, but cannot write {new.certificate}: "
                    f"{error.strerror}"
                ) from None
    return CeilingResult(best, score, score >= best.score, finished)


prove_ceiling = ceiling


def write_certificate(path: Path, certificate: Mapping[str, Any]) -> None:
    """Save a certificate as compressed JSON."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with atomic_file(path, replace=True) as stream:
        stream.write(lzma.compress(json.dumps(certificate, separators=(",", ":")).encode()))


def _require_provable(users: int, active: int, max_rows: int, seconds: float) -> None:
    from hppda_search.scoring.ceiling.checker.lemmas import MAX_ACTIVE, MAX_ROWS, MAX_USERS

    for name, value, most in (
        ("K", users, MAX_USERS),
        ("K'", active, MAX_ACTIVE),
        ("`max_rows=`", max_rows, MAX_ROWS),
    ):
        if type(value) is not int or value < 1:
            raise InputError(f"{name} is a whole number from 1, not {value!r:.40}")
        if value > most:
            raise LimitError(f"ceilings are proved for {name} up to {most:,}, not {value:,}")
    require_system(users, active)
    if not seconds >= 0:
        raise InputError(f"`seconds=` is a number from 0, not {seconds}")


def _score_within(
    ceiling: Ceiling, catalog: Catalog, users: int, active: int, max_rows: int
) -> Fraction:
    """The catalog's score, after making sure that none of its level entries passes the ceiling."""
    from hppda_search.catalog.cells.lookup import choose
    from hppda_search.scoring.crr import crr_points

    found = choose(shelf_of(catalog), users, active, max_rows, everything=True)
    for record in found.entries:
        hppda = record.hppda
        if hppda.levels is None:
            continue
        if any(crr.rate < rate_at(ceiling.corners, crr.memory) for crr in crr_points(hppda)):
            from hppda_search.arrays.verify import verify

            if not verify(hppda).valid:
                raise InputError(f"the entry {record.id} is not an HpPDA; check the catalog")
            raise RuntimeError(
                f"the ceiling {ceiling.text} for K = {users}, K' = {active} and {max_rows} rows "
                f"is false: the verified level entry {record.id} passes it"
            )
    return found.score
