"""The folder of one (K,K'): its page and plot, and the files of the entries stored there."""

import csv
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from designs.permutations import cycle_text
from designs.support.errors import LimitError
from hppda_search.arrays.adaptive import AdaptiveHpPDA
from hppda_search.arrays.formats.write import array_text, delivery_text
from hppda_search.catalog.catalog import Catalog
from hppda_search.catalog.ceilings import stored_ceiling
from hppda_search.catalog.cells.contents import cell_entries
from hppda_search.catalog.cells.entry import CellEntry, preference
from hppda_search.catalog.cells.lookup import choose
from hppda_search.catalog.store.record import Record, record_text, shown_json
from hppda_search.catalog.store.shelf import Cell, Shelf
from hppda_search.evaluation.describe import Description, describe
from hppda_search.evaluation.evaluator import MAX_USERS, compare
from hppda_search.evaluation.report.html import tables_html
from hppda_search.evaluation.report.plots import render
from hppda_search.schemes.registry import FAMILIES, tagged
from hppda_search.site.rendering import CELLS, INDEX, PLOT, File, page
from hppda_search.site.summaries import Budget, BudgetScores, CellSummary, entry_rows


class SiteInput(NamedTuple):
    """What a site is made from. Every process gets the same `shelf`, so all see the same files."""

    catalog: Catalog
    shelf: Shelf
    budgets: Sequence[Budget]
    chosen: int


def write_cell(source: SiteInput, site: Path, cell: Cell) -> CellSummary:
    """Write the folder of a cell. Only one entry's arrays are held at a time."""
    held = sorted(cell_entries(source.shelf, *cell, adaptive=True), key=preference)
    stored = [entry for entry in held if entry.origin == "stored"]
    level, both = (
        {b: choose(source.shelf, *cell, b, None, False, adaptive) for b in source.budgets}
        for adaptive in (False, True)
    )
    standings = {
        b: BudgetScores(
            level[b].score, both[b].score, stored_ceiling(source.catalog, *cell, b) if b else None
        )
        for b in source.budgets
    }
    adaptive = sum(entry.adaptive for entry in stored)
    summary = CellSummary(*cell, standings, len(stored) - adaptive, adaptive)
    folder = site / CELLS / summary.name
    folder.mkdir(parents=True, exist_ok=True)
    for entry in stored:
        for name, content in entry_files(summary, entry):
            (folder / name).write_bytes(content)
    values = {
        "root": "../../",
        "cell": summary,
        "level": [each for each in entry_rows(stored, level) if not each.entry.adaptive],
        "adaptive": [each for each in entry_rows(stored, both) if each.entry.adaptive],
        "too_large": bool(level[None].too_large),
        "download_name": download_name,
        **_beside_other_schemes(folder, cell, held, source.chosen),
    }
    (folder / INDEX).write_bytes(page("cell.html", **values))
    return summary


def _beside_other_schemes(
    folder: Path, cell: Cell, held: Sequence[CellEntry], pieces: int
) -> dict[str, object]:
    """Write the plot, and give the values that the page shows beside it."""
    if cell[0] > MAX_USERS:
        return {}
    comparison = compare(*cell, cell[0], held=held, max_pieces=pieces)
    (folder / PLOT).write_bytes(render(comparison.plot(), "svg", outline_text=False))
    others = [name for name in comparison.curves if name in FAMILIES.keys() - tagged("entry")]
    leads = comparison.better("adaptive", than=others)
    return {"pieces": pieces, "tables": tables_html(comparison), "leads": leads}


def download_name(entry: CellEntry) -> str:
    """The name of the record's download. An adaptive one stays gzipped, at a tenth of the size."""
    packed = entry.shelved and entry.shelved.path.suffix == ".gz"
    return f"{entry.id}.json.gz" if packed else f"{entry.id}.json"


def entry_files(cell: CellSummary, entry: CellEntry) -> Iterator[File]:
    """The record, the arrays in LaTeX and for K' = K as CSV, and the page."""
    record, download = entry.make(), download_name(entry)
    hppda = record.hppda
    if entry.shelved and download.endswith(".gz"):
        yield download, entry.shelved.path.read_bytes()
    else:
        yield download, record_text(shown_json(record)).encode()
    yield f"{record.id}.tex", array_text(hppda, "latex").encode()
    if cell.users == cell.active:
        yield f"{record.id}.csv", array_text(hppda, "csv").encode()
    values = _proof(hppda) if entry.adaptive and not hppda.pda else {}
    values |= {
        "root": "../../",
        "cell": cell,
        "entry": entry,
        "record": record,
        "download": download,
        "description": _description(record),
    }
    yield f"{record.id}.html", page("entry.html", **values)


def _description(record: Record[Any]) -> Description | None:
    try:
        return describe(record, verified=True)
    except LimitError:
        return None


def _proof(hppda: AdaptiveHpPDA) -> dict[str, Any]:
    """The record's group, and its first delivery as an array."""
    sample = hppda.delivery_for(hppda.deliveries[0].users)
    lines = delivery_text(hppda.placement, sample, "csv").splitlines()
    return {
        "group": [cycle_text(tuple(image - 1 for image in images)) for images in hppda.group],
        "sample": sample,
        "delivery": list(csv.reader(lines)),
    }
