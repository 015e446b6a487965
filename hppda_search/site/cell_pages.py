"""The folder of one (K,K'): its page and plot, and the files of the entries stored there."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from hppda_search.catalog.catalog import Catalog
from hppda_search.catalog.ceilings import stored_ceiling
from hppda_search.catalog.cells.contents import cell_entries
from hppda_search.catalog.cells.entry import CellEntry, preference
from hppda_search.catalog.cells.lookup import choose
from hppda_search.catalog.store.shelf import Cell, Shelf
from hppda_search.evaluation.evaluator import MAX_USERS, compare
from hppda_search.evaluation.report.html import tables_html
from hppda_search.evaluation.report.plots import render
from hppda_search.schemes.registry import FAMILIES, tagged
from hppda_search.site.entry_pages import download_name, entry_files
from hppda_search.site.rendering import CELLS, INDEX, PLOT, page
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
