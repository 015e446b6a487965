"""Checking whole certificates: to audit a catalog, to merge two, and to write the index."""

from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

from designs.support.errors import InputError
from designs.support.text import naming, noted_in, read_text
from hppda_search.catalog.catalog import Catalog
from hppda_search.catalog.ceilings import stored
from hppda_search.catalog.store.index import file_digest
from hppda_search.runtime.files import atomic_file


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
    for folder in stored.ceiling_folders(catalog):
        lines = []
        for path in stored.certificate_files(folder):
            with noted_in(problems):
                lines += index_lines(path)
        proved += len(lines)
        with noted_in(problems):
            _require_proved(folder / stored.INDEX, lines)
    return CeilingCheck(proved, tuple(problems))


def merge_ceilings(source: Path, catalog: Catalog) -> tuple[int, list[str]]:
    """Check each certificate in `source`, and copy it if it lowers a ceiling of `catalog`.

    Returns:
        How many files were copied, and a line for each one refused.
    """
    problems: list[str] = []
    copied = 0
    for path in stored.certificate_files(source / stored.SUBFOLDER):
        with noted_in(problems):
            if any(_lowers(catalog, line) for line in index_lines(path)):
                _copy(path, catalog.folder / stored.SUBFOLDER)
                copied += 1
    return copied, problems


def index_lines(path: Path) -> list[str]:
    """Check a whole certificate, and give its ceilings as lines of the index."""
    certificate = stored.read_certificate(path)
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
    known = stored.stored_ceiling(catalog, int(users), int(active), int(max_rows))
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
