"""Carrying the certificates of ceilings from one catalog to another."""

from fractions import Fraction
from pathlib import Path

from designs.support.errors import Error
from hppda_search.catalog.catalog import Catalog
from hppda_search.catalog.ceilings import SUBFOLDER, certificate_files, index_lines, stored_ceiling
from hppda_search.catalog.store.index import file_digest
from hppda_search.runtime.files import atomic_file


def merge_ceilings(source: Path, catalog: Catalog) -> tuple[int, list[str]]:
    """Check each certificate in `source`, and copy it if it lowers a ceiling of `catalog`.

    Returns:
        How many files were copied, and a line for each one refused.
    """
    copied, problems = 0, []
    for path in certificate_files(source / SUBFOLDER):
        try:
            if any(_lowers(catalog, line) for line in index_lines(path)):
                _copy(path, catalog.folder / SUBFOLDER)
                copied += 1
        except Error as error:
            problems.append(str(error))
    return copied, problems


def _lowers(catalog: Catalog, line: str) -> bool:
    users, active, max_rows, _, score, *_ = line.split("\t")
    known = stored_ceiling(catalog, int(users), int(active), int(max_rows))
    return known is None or Fraction(score) < known.score


def _copy(path: Path, folder: Path) -> None:
    """No file is replaced: one with the same name and other content keeps its place."""
    target = folder / path.name
    if target.exists():
        stem, _, ending = path.name.partition(".")
        target = folder / f"{stem}{file_digest(path)[:8]}.{ending}"
    folder.mkdir(parents=True, exist_ok=True)
    with atomic_file(target, replace=target.name != path.name) as stream:
        stream.write(path.read_bytes())
