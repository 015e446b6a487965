"""Building the site: verify every record, write the pages aside, then move them into place."""

import re
import shutil
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, suppress
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TypeVar
from urllib.parse import unquote

from designs.support.errors import Error, InputError
from hppda_search.catalog.audit import scored_cells
from hppda_search.catalog.catalog import Catalog, as_catalog, shelf_of
from hppda_search.catalog.ceilings import SUBFOLDER
from hppda_search.catalog.cells.lookup import BUDGETS
from hppda_search.catalog.store.files import summary_of
from hppda_search.catalog.store.shelf import Cell, DamagedRecordWarning, Shelf
from hppda_search.evaluation.records import catalog_records
from hppda_search.runtime.files import writing
from hppda_search.runtime.pool import parallel_map
from hppda_search.runtime.progress import progress_bar
from hppda_search.runtime.workers import worker_count
from hppda_search.site import rendering
from hppda_search.site.cell_pages import CellSummary, SiteInput, write_cell
from hppda_search.site.rendering import CELLS, INDEX
from hppda_search.site.top_pages import top_files

OPENING_BUDGET = 64
CELLS_PER_WORKER = 8  # Starting a process costs as much as a few cells.

_OWN_NAMES = (INDEX, rendering.ADAPTIVE, rendering.OPEN, rendering.RECORDS, rendering.STYLE, CELLS)
_CERTIFICATE_LINK = re.compile(rf'href="\.\./{SUBFOLDER}/([^"]+)"')

Item = TypeVar("Item")
Result = TypeVar("Result")
_Warned = tuple[str, type[Warning]]


def build_site(
    catalog: Catalog | str | Path | None,
    out: str | Path,
    *,
    replace: bool = False,
    max_rows: int | None = None,
    workers: int | None = None,
) -> Path:
    """Write a catalog as a static site, and return its index page.

    Only verified entries and checked ceilings appear; one that fails is left out with a warning.

    Args:
        catalog: A catalog or its folder; None for the usual one.
        out: The folder to write.
        replace: Allow writing over an earlier site, whose outdated pages are then removed. Other
            files in `out` stay.
        max_rows: The row budget that the pages open with, and the most pieces in their plots; by
            default 64.
        workers: How many cores to use; by default, all.

    Examples:
        >>> build_site("empty", "site").as_posix()
        'site/index.html'
    """
    catalog, out, workers = as_catalog(catalog), Path(out), worker_count(workers)
    _require_destination(catalog, out, replace)
    if max_rows is not None and max_rows < 1:
        raise InputError(f"the row budget must be at least 1, not {max_rows}")
    out.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(prefix=".partial-", dir=out) as staging, writing(out, Path(staging)):
        _write(catalog, Path(staging), max_rows or OPENING_BUDGET, workers)
        _move(Path(staging), out)
    return out / INDEX


def _require_destination(catalog: Catalog, out: Path, replace: bool) -> None:
    if out.exists() and not out.is_dir():
        raise InputError(f"{out} is a file, not a folder")
    if (out / CELLS).resolve() == catalog.folder.resolve():
        raise InputError(f"the site in {out} would overwrite the catalog; choose another folder")
    for name in _OWN_NAMES:
        if (out / name).exists() and not replace:
            raise InputError(f"{out / name} exists; choose another folder or pass `replace=True`")


def _write(catalog: Catalog, site: Path, chosen: int, workers: int) -> None:
    shelf = _verified_shelf(catalog, workers)
    source = SiteInput(catalog, shelf, [*sorted({*BUDGETS, chosen}), None], chosen)
    cells = scored_cells(shelf, adaptive=True)
    written = _for_each(partial(_write_cell, source, site), cells, workers, "site")
    for message, category in dict.fromkeys(each for _, warned in written for each in warned):
        warnings.warn(message, category, stacklevel=3)
    summaries = [summary for summary, _ in written]
    _copy_certificates(summaries, site / CELLS / SUBFOLDER)
    for name, content in top_files(summaries, catalog_records(shelf), source.budgets, chosen):
        (site / name).write_bytes(content)


def _verified_shelf(catalog: Catalog, workers: int) -> Shelf:
    """List the catalog's files once and verify them all, so that every page sees the same."""
    shelf = shelf_of(catalog)
    _for_each(_verify_ahead, [shelf.paths(cell) for cell in shelf.cells], workers, "verify")
    for cell in shelf.cells:
        shelf.confirmed_entries(cell)
        shelf.entries(cell, adaptive=False)
    return shelf


def _verify_ahead(paths: Sequence[Path]) -> None:
    """Verify files in a worker. Successes are cached, and the shelf reports failures later."""
    for path in paths:
        with suppress(Error):
            summary_of(path)


def _write_cell(source: SiteInput, site: Path, cell: Cell) -> tuple[CellSummary, list[_Warned]]:
    """Run `write_cell` and return its warnings, since a worker's would not reach the caller."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", DamagedRecordWarning)
        summary = write_cell(source, site, cell)
    return summary, [(str(each.message), each.category) for each in caught]


def _for_each(
    function: Callable[[Item], Result], cells: Sequence[Item], workers: int, title: str
) -> list[Result]:
    workers, results = max(1, min(workers, len(cells) // CELLS_PER_WORKER)), []
    with (
        progress_bar(len(cells), title, "system") as bar,
        closing(parallel_map(function, cells, workers)) as outcomes,
    ):
        for result in outcomes:
            results.append(result)
            bar.update()
    return results


def _copy_certificates(cells: Sequence[CellSummary], folder: Path) -> None:
    ceilings = (standing.ceiling for cell in cells for standing in cell.standings.values())
    for path in sorted({ceiling.certificate for ceiling in ceilings if ceiling}):
        folder.mkdir(exist_ok=True)
        shutil.copyfile(path, folder / path.name)


def _move(staging: Path, out: Path) -> None:
    """Put the new files in place, and remove those that only an earlier build had."""
    names = [path.relative_to(staging) for path in staging.rglob("*") if path.is_file()]
    outdated = set(_earlier_files(out)) - {out / name for name in names}
    for name in names:
        (out / name).parent.mkdir(parents=True, exist_ok=True)
        (staging / name).replace(out / name)
    for path in outdated:
        path.unlink(missing_ok=True)
    for folder in {path.parent for path in outdated}:
        if folder.is_dir() and not any(folder.iterdir()):
            folder.rmdir()


def _earlier_files(out: Path) -> Iterator[Path]:
    """The pages that an earlier build wrote under `cells`, and the files that go with them."""
    for page in (out / CELLS).glob("*/*.html"):
        with page.open("rb") as stream:
            if rendering.GENERATOR.encode() not in stream.read(500):
                continue
        yield page
        if page.name == INDEX:  # An earlier version drew a second plot.
            yield from map(page.with_name, (rendering.PLOT, "plot-pieces.svg"))
            for link in _CERTIFICATE_LINK.findall(page.read_text("utf-8", "replace")):
                yield out / CELLS / SUBFOLDER / Path(unquote(link)).name
        else:
            yield from map(page.with_suffix, (".json", ".json.gz", ".tex", ".csv"))
