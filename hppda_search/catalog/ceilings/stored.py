"""Reading, checking and merging the certificates in the subfolder `ceilings`, and their index.

Only the index that comes with the package is believed, since the tests check it against its
certificates. Any other ceiling is checked before it is returned.
"""

from __future__ import annotations

import json
import re
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from designs.support.errors import Error, InputError
from designs.support.text import naming, noted_in, read_bytes, read_text
from hppda_search.catalog.catalog import Catalog, DamagedRecordWarning, as_catalog, shipped_folder
from hppda_search.catalog.store.index import file_digest
from hppda_search.runtime.files import atomic_file
from hppda_search.scoring.envelope import Point
from hppda_search.scoring.score import ceiling_text

if TYPE_CHECKING:
    from hppda_search.scoring.ceiling.checker.certificate import Certificate

SUBFOLDER, INDEX = "ceilings", "index.tsv.gz"
_ONE_CEILING = re.compile(r"([0-9]+)-([0-9]+)-([0-9]+)-[0-9a-f]+\.json(\.xz)?")


@dataclass(frozen=True, repr=False)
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

    def __repr__(self) -> str:
        return f"<Ceiling {self.text} on the score of level PDAs>"

    @property
    def text(self) -> str:
        """The score to four decimals, rounded up, so that it is still a bound."""
        return ceiling_text(self.score)


def stored_ceiling(
    catalog: Catalog | str | Path | None, users: int, active: int, max_rows: int
) -> Ceiling | None:
    """The lowest ceiling stored for just this (K, K') and budget. It bounds level PDAs only.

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
    found = [
        ceiling for folder in ceiling_folders(catalog) for ceiling in _ceilings_in(folder, key)
    ]
    return min(found, key=lambda ceiling: ceiling.score, default=None)


def ceiling_folders(catalog: Catalog | str | Path | None) -> list[Path]:
    """The subfolder `ceilings` of each folder that a catalog reads."""
    return [source / SUBFOLDER for source in as_catalog(catalog).sources]


def certificate_files(folder: Path) -> list[Path]:
    """The certificates in a folder of ceilings. Hidden files are left out."""
    paths = [*folder.glob("*.json"), *folder.glob("*.json.xz")]
    return sorted(path for path in paths if not path.name.startswith("."))


def _ceilings_in(folder: Path, key: tuple[int, int, int]) -> Iterator[Ceiling]:
    indexed = folder == shipped_folder() / SUBFOLDER and (folder / INDEX).exists()
    try:
        if indexed:
            yield from _in_index(folder, key)
    except (Error, ValueError, ZeroDivisionError):  # The certificates say the same, more slowly.
        warnings.warn(f"left out {folder / INDEX}: it is damaged", DamagedRecordWarning, 4)
        indexed = False
    for path in certificate_files(folder):
        named = _ONE_CEILING.fullmatch(path.name)
        if named and tuple(map(int, named.groups()[:3])) != key:
            continue
        if indexed and not named:  # The index lists all that this file proves.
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


def _in_index(folder: Path, key: tuple[int, int, int]) -> Iterator[Ceiling]:
    index, start = _index_text(folder / INDEX), "\n{}\t{}\t{}\t".format(*key)
    if (place := index.find(start)) >= 0:
        name, *texts = index[place + len(start) : index.index("\n", place + 1)].split("\t")
        score, *numbers = map(Fraction, texts)
        yield Ceiling(score, tuple(zip(numbers[::2], numbers[1::2], strict=True)), folder / name)


@lru_cache(maxsize=1)
def _index_text(path: Path) -> str:
    text = read_bytes(path).decode()
    if not text.endswith("\n"):
        raise InputError("it is cut short")
    return "\n" + text


@lru_cache(maxsize=8)
def _read_once(path: Path, *_changed: int) -> Certificate:
    """The file's time and size are part of the cache's key, so a changed file is read again."""
    return read_certificate(path)


def read_certificate(path: Path) -> Certificate:
    """The certificate in a file. None of its ceilings has been checked yet."""
    from hppda_search.scoring.ceiling.checker.certificate import Certificate

    text = read_text(path)
    with naming(path):
        try:  # Proofs nest deeper than `parse_json` allows.
            data = json.loads(text)
        except (ValueError, RecursionError) as error:
            raise InputError(f"it is not a certificate in JSON: {error}") from None
        return Certificate(data)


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


def check_ceilings(catalog: Catalog | str | Path | None = None) -> CeilingCheck:
    """Prove every stored ceiling again from its certificate, in exact arithmetic.

    Args:
        catalog: A catalog or its folder; by default the usual one.

    Examples:
        >>> from hppda_search import prove_ceiling
        >>> _ = prove_ceiling(6, 3, max_rows=16, catalog="mine")
        >>> check_ceilings("mine")
        CeilingCheck(proved=1, problems=())
    """
    problems: list[str] = []
    proved = 0
    for folder in ceiling_folders(catalog):
        lines = []
        for path in certificate_files(folder):
            with noted_in(problems):
                lines += index_lines(path)
        proved += len(lines)
        with noted_in(problems):
            _require_proved(folder / INDEX, lines)
    return CeilingCheck(proved, tuple(problems))


def merge_ceilings(source: Path, catalog: Catalog) -> tuple[int, list[str]]:
    """Check each certificate in `source`, and copy it if it lowers a ceiling of `catalog`.

    Returns:
        How many files were copied, and a line for each one refused.
    """
    problems: list[str] = []
    copied = 0
    for path in certificate_files(source / SUBFOLDER):
        with noted_in(problems):
            if any(_lowers(catalog, line) for line in index_lines(path)):
                _copy(path, catalog.folder / SUBFOLDER)
                copied += 1
    return copied, problems


def index_lines(path: Path) -> list[str]:
    """Check a whole certificate, and give its ceilings as lines of the index."""
    certificate = read_certificate(path)
    with naming(path):
        proved = certificate.check_all()
    return [
        "\t".join(map(str, [*key, path.name, score, *(n for corner in corners for n in corner)]))
        for key, (score, corners) in proved.items()
    ]


def _require_proved(index: Path, lines: list[str]) -> None:
    if index.exists() and (unproved := sorted(set(read_text(index).splitlines()) - set(lines))):
        cell = "K = {}, K' = {}, {} rows".format(*[*unproved[0].split("\t"), "?", "?"][:3])
        raise InputError(
            f"{index}: no certificate proves {len(unproved)} of its lines, "
            f"such as that for {cell:.60}"
        )


def _lowers(catalog: Catalog, line: str) -> bool:
    users, active, max_rows, _, score, *_ = line.split("\t")
    known = stored_ceiling(catalog, int(users), int(active), int(max_rows))
    return known is None or Fraction(score) < known.score


def _copy(path: Path, folder: Path) -> None:
    """Copy a certificate. If its name is taken, the copy gets its digest added to the name."""
    target = folder / path.name
    if target.exists():
        stem, _, ending = path.name.partition(".")
        target = folder / f"{stem}{file_digest(path)[:8]}.{ending}"
    folder.mkdir(parents=True, exist_ok=True)
    with atomic_file(target, replace=target.name != path.name) as stream:
        stream.write(path.read_bytes())
