"""The ceilings of a catalog: certificates in the subfolder `ceilings`, and an index of them.

Only the index that comes with the package is believed, since the tests check it against its
certificates. Any other ceiling is checked before it is returned.
"""

from __future__ import annotations

import gzip
import json
import re
import warnings
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from designs.support.errors import Error, InputError, LimitError
from designs.support.text import naming, read_text
from designs.support.versions import checksum
from hppda_search.arrays.hppda import require_system
from hppda_search.catalog.catalog import Catalog, DamagedRecordWarning, as_catalog, shipped_folder
from hppda_search.runtime.files import atomic_file
from hppda_search.scoring.envelope import Point, rate_at
from hppda_search.scoring.score import ceiling_text

if TYPE_CHECKING:
    from hppda_search.scoring.ceiling.checker.certificate import Certificate

SUBFOLDER, INDEX = "ceilings", "index.tsv.gz"
_ONE_CEILING = re.compile(r"([0-9]+)-([0-9]+)-([0-9]+)-[0-9a-f]+\.json(\.xz)?")


@dataclass(frozen=True)
class Ceiling:
    """A proved upper bound on the score of all HpPDAs whose B is a level PDA, within a budget.

    Attributes:
        score: No set of such HpPDAs scores more.
        corners: An envelope in (M/N, R) below which none of their `crr` points lies.
        certificate: The file that holds the proof.

    Examples:
        >>> ceiling = stored_ceiling(None, 8, 3, 16)
        >>> ceiling.text, ceiling.corners[-2]
        ('0.9763', (Fraction(7, 9), Fraction(2, 9)))
    """

    score: Fraction
    corners: tuple[Point, ...]
    certificate: Path

    @property
    def text(self) -> str:
        """The score to four decimals, rounded up, so that it is still a bound."""
        return ceiling_text(self.score)


class CeilingResult(NamedTuple):
    """The outcome of `prove_ceiling`.

    Attributes:
        ceiling: The lowest ceiling that the catalog now holds.
        score: The catalog's score within the budget.
        closed: Whether the score has reached the ceiling, so that no level HpPDA can raise it.
        finished: False if time ran out; more of it may then give a lower ceiling.

    Examples:
        >>> result = prove_ceiling(6, 3, max_rows=16, catalog="empty")
        >>> result.ceiling.text, result.score, result.closed, result.finished
        ('0.9866', Fraction(0, 1), False, True)
    """

    ceiling: Ceiling
    score: Fraction
    closed: bool
    finished: bool


class CeilingCheck(NamedTuple):
    """The outcome of `check_ceilings`.

    Attributes:
        proved: How many ceilings were proved again.
        problems: A line for each file that does not hold.

    Examples:
        >>> check_ceilings("empty")
        CeilingCheck(proved=0, problems=())
    """

    proved: int
    problems: tuple[str, ...]


def stored_ceiling(
    catalog: Catalog | str | Path | None, users: int, active: int, max_rows: int
) -> Ceiling | None:
    """The lowest ceiling stored for just this cell and budget. It bounds level PDAs only.

    A certificate that does not hold is left out with a warning.

    Args:
        catalog: A catalog or its folder; None for the usual one.
        users: K, the users who fill their caches.
        active: K', the users who come online.
        max_rows: The row budget.

    Examples:
        >>> stored_ceiling(None, 20, 6, 32).text, stored_ceiling("empty", 20, 6, 32)
        ('0.1206', None)
    """
    key = users, active, max_rows
    found = [ceiling for folder in _folders(catalog) for ceiling in _ceilings_in(folder, key)]
    return min(found, key=lambda ceiling: ceiling.score, default=None)


def check_ceilings(catalog: Catalog | str | Path | None = None) -> CeilingCheck:
    """Prove every stored ceiling again from its certificate, in exact arithmetic.

    Args:
        catalog: A catalog or its folder; by default the usual one.

    Examples:
        >>> _ = prove_ceiling(6, 3, max_rows=16, catalog="mine")
        >>> check_ceilings("mine")
        CeilingCheck(proved=1, problems=())
    """
    proved, problems = 0, []
    for folder in _folders(catalog):
        lines = []
        for path in certificate_files(folder):
            try:
                checked = index_lines(path)
            except Error as error:
                problems.append(str(error))
                continue
            proved += len(checked)
            lines += checked
        try:
            indexed = read_text(folder / INDEX).splitlines() if (folder / INDEX).exists() else []
        except Error as error:
            problems.append(str(error))
            continue
        if unproved := sorted(set(indexed) - set(lines)):
            cell = "K = {}, K' = {}, {} rows".format(*[*unproved[0].split("\t"), "?", "?"][:3])
            problems.append(
                f"{folder / INDEX}: no certificate proves {len(unproved)} of its lines, "
                f"such as that for {cell:.60}"
            )
    return CeilingCheck(proved, tuple(problems))


def prove_ceiling(
    users: int,
    active: int,
    *,
    max_rows: int,
    seconds: float = 60,
    catalog: Catalog | str | Path | None = None,
) -> CeilingResult:
    """Prove an upper bound on the score of all HpPDAs whose B is a level PDA.

    Its certificate is checked, and saved unless the catalog holds a ceiling that is no higher.

    Args:
        users: K, the users who fill their caches; at most 128.
        active: K', the users who come online; at most 32.
        max_rows: The row budget: the greatest F, at most 1,024.
        seconds: When to stop lowering the ceiling. What is proved by then holds.
        catalog: A catalog or its folder; by default the usual one.

    Raises:
        LimitError: If K, K' or the budget is past its limit.
        RuntimeError: If the certificate fails its check, or a verified level entry of the catalog
            passes the ceiling. Either is a fault of this program, and nothing is saved.

    Examples:
        >>> result = prove_ceiling(20, 6, max_rows=32)
        >>> result.ceiling.text, result.closed
        ('0.1206', True)
    """
    from hppda_search.scoring.ceiling.checker.certificate import Certificate
    from hppda_search.scoring.ceiling.prover.writer import Prover

    _require_provable(users, active, max_rows, seconds)
    catalog = as_catalog(catalog)
    prover = Prover(max_rows)
    finished = prover.prove(users, active, max_rows, seconds)
    certificate = prover.certificate()
    try:
        proved = Certificate(certificate).check((users, active, max_rows))
    except InputError as error:
        raise RuntimeError(f"a new certificate fails its check: {error}") from error
    name = f"{users}-{active}-{max_rows}-{checksum(certificate)[:8]}.json.xz"
    new = Ceiling(*proved, catalog.folder / SUBFOLDER / name)
    stored = stored_ceiling(catalog, users, active, max_rows)
    ceiling = stored if stored and stored.score <= new.score else new
    score = _score_within(ceiling, catalog, users, active, max_rows)
    if ceiling is new:
        write_certificate(new.certificate, certificate)
    return CeilingResult(ceiling, score, score >= ceiling.score, finished)


def write_certificate(path: Path, certificate: Mapping[str, Any]) -> None:
    """Save a certificate as compressed JSON."""
    import lzma

    path.parent.mkdir(parents=True, exist_ok=True)
    with atomic_file(path, replace=True) as stream:
        stream.write(lzma.compress(json.dumps(certificate, separators=(",", ":")).encode()))


def index_lines(path: Path) -> list[str]:
    """Check a whole certificate, and give its ceilings as lines of the index."""
    certificate = _read(path)
    with naming(path):
        proved = certificate.check_all()
    return [
        "\t".join(map(str, [*key, path.name, score, *(n for corner in corners for n in corner)]))
        for key, (score, corners) in proved.items()
    ]


def write_index(folder: Path) -> None:
    """Check the certificates in a folder of ceilings, and list what they prove."""
    lines = [line for path in certificate_files(folder) for line in index_lines(path)]
    with atomic_file(folder / INDEX, replace=True) as stream:
        stream.write(gzip.compress("".join(f"{line}\n" for line in lines).encode(), mtime=0))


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
    from hppda_search.catalog.lookup import lookup
    from hppda_search.scoring.crr import crr_points

    found = lookup(users, active, catalog=catalog, max_rows=max_rows, everything=True)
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


def _folders(catalog: Catalog | str | Path | None) -> list[Path]:
    return [source / SUBFOLDER for source in as_catalog(catalog)._sources]


def certificate_files(folder: Path) -> list[Path]:
    """Those in a folder of ceilings, less hidden files."""
    paths = [*folder.glob("*.json"), *folder.glob("*.json.xz")]
    return sorted(path for path in paths if not path.name.startswith("."))


def _ceilings_in(folder: Path, key: tuple[int, int, int]) -> Iterator[Ceiling]:
    shipped = folder == shipped_folder() / SUBFOLDER and (folder / INDEX).exists()
    if shipped and (line := _shipped_line(key)):
        name, *texts = line.split("\t")
        score, *numbers = map(Fraction, texts)
        yield Ceiling(score, tuple(zip(numbers[::2], numbers[1::2], strict=True)), folder / name)
    for path in certificate_files(folder):
        named = _ONE_CEILING.fullmatch(path.name)
        if named and tuple(map(int, named.groups()[:3])) != key:
            continue
        if shipped and not named:  # The index has spoken for it.
            continue
        try:
            status = path.stat()
            certificate = _read_once(path, status.st_mtime_ns, status.st_size)
            with naming(path):
                proved = certificate.check(key) if key in certificate else None
        except (Error, OSError) as error:
            warnings.warn(f"left out {error}", DamagedRecordWarning, stacklevel=4)
            continue
        if proved:
            yield Ceiling(*proved, path)


def _shipped_line(key: tuple[int, int, int]) -> str:
    """What follows the key in the shipped index; nothing if it has no such line."""
    index, start = _shipped_index(), "\n{}\t{}\t{}\t".format(*key)
    place = index.find(start)
    return "" if place < 0 else index[place + len(start) : index.index("\n", place + 1)]


@lru_cache(maxsize=1)
def _shipped_index() -> str:
    return "\n" + gzip.decompress((shipped_folder() / SUBFOLDER / INDEX).read_bytes()).decode()


@lru_cache(maxsize=8)
def _read_once(path: Path, *_changed: int) -> Certificate:
    return _read(path)


def _read(path: Path) -> Certificate:
    from hppda_search.scoring.ceiling.checker.certificate import Certificate

    text = read_text(path)
    with naming(path):
        try:  # Proofs nest deeper than `read_json` allows.
            data = json.loads(text)
        except (ValueError, RecursionError) as error:
            raise InputError(f"it is not a certificate in JSON: {error}") from None
        return Certificate(data)
