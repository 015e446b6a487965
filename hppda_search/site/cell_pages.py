"""The folder of one cell: its page and plots, and the files of the entries stored there."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from hppda_search.catalog.catalog import Catalog
from hppda_search.catalog.ceilings import stored_ceiling
from hppda_search.catalog.cells.contents import cell_entries
from hppda_search.catalog.cells.entry import CellEntry, preference
from hppda_search.catalog.cells.lookup import choose
from hppda_search.catalog.store.shelf import Cell, Shelf
from hppda_search.evaluation.comparison import Comparison
from hppda_search.evaluation.evaluator import MAX_USERS, compare
from hppda_search.evaluation.report.html import tables_html
from hppda_search.evaluation.report.plots import render
from hppda_search.evaluation.report.text import leads_text
from hppda_search.site.entry_pages import download_name, entry_files
from hppda_search.site.rendering import CELLS, INDEX, PIECES_PLOT, PLOT, page
from hppda_search.site.summaries import Budget, BudgetScores, CellSummary, entry_rows

_RIVALS = ("crr", "partition", "reed-muller", "grouped")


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
        **dict(_plots(folder, summary, held, source.chosen)),
    }
    (folder / INDEX).write_bytes(page("cell.html", **values))
    return summary


def _plots(
    folder: Path, cell: CellSummary, held: Sequence[CellEntry], chosen: int
) -> Iterator[tuple[str, object]]:
    """Write the plots, and give the values that the page shows beside them."""
    if cell.users > MAX_USERS:
        return
    system = cell.users, cell.active, cell.users
    whole = compare(*system, held=held)
    _write_plot(folder / PLOT, whole, None)
    yield "tables", tables_html(whole)
    if gaining := [budget for budget in cell.gaining_budgets if budget]:
        pieces = chosen if chosen in gaining else gaining[0]
        limited = compare(*system, held=held, max_pieces=pieces)
        _write_plot(folder / PIECES_PLOT, limited, ["adaptive", *_RIVALS, "limit"])
        yield "pieces", pieces
        yield (
            "leads",
            {
                "adaptive": leads_text(limited.better("adaptive", than=_RIVALS)),
                "grouped": leads_text(limited.better("grouped", than="adaptive")),
                "unlimited": leads_text(whole.better("reed-muller", than="adaptive")),
            },
        )


def _write_plot(path: Path, comparison: Comparison, curves: Sequence[str] | None) -> None:
    path.write_bytes(render(comparison.plot(curves=curves), "svg", outline_text=False))
