"""The folder of one (K,K'): its scores, its page and plot, and the files of its entries."""

import csv
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path
from typing import Any, NamedTuple

from designs.permutations import cycle_text
from designs.support.errors import LimitError
from hppda_search.arrays.adaptive import AdaptiveHpPDA
from hppda_search.arrays.formats.write import array_text, delivery_text
from hppda_search.catalog.catalog import Catalog
from hppda_search.catalog.ceilings import Ceiling, stored_ceiling
from hppda_search.catalog.cells.contents import cell_entries
from hppda_search.catalog.cells.entry import CellEntry, Pick, preference
from hppda_search.catalog.cells.lookup import Lookup, choose
from hppda_search.catalog.store.record import Record, record_text, shown_json
from hppda_search.catalog.store.shelf import Cell, Shelf
from hppda_search.evaluation.describe import Description, describe
from hppda_search.evaluation.evaluator import MAX_USERS, compare
from hppda_search.evaluation.report.html import tables_html
from hppda_search.evaluation.report.plots import render
from hppda_search.schemes.registry import FAMILIES, tagged
from hppda_search.scoring.crr import CrrPoint
from hppda_search.site.rendering import CELLS, INDEX, PLOT, File, page

Budget = int | None


class BudgetScores(NamedTuple):
    """Within one row budget: the `score` of entries with one B, that of `both` kinds together,
    and the ceiling.
    """

    score: Fraction
    both: Fraction
    ceiling: Ceiling | None

    @property
    def closed(self) -> bool:
        """Whether entries with one B reach the ceiling, so that no level PDA scores more."""
        return self.ceiling is not None and self.score >= self.ceiling.score

    @property
    def gap(self) -> Fraction:
        """How far the score is below the ceiling; 0 if there is none."""
        return max(self.ceiling.score - self.score, Fraction(0)) if self.ceiling else Fraction(0)

    @property
    def gain(self) -> Fraction:
        """What adaptive entries add to the score."""
        return self.both - self.score

    @property
    def passes_ceiling(self) -> bool:
        """Whether adaptive entries take the score past what level PDAs can reach."""
        return self.ceiling is not None and self.gain > 0 and self.both > self.ceiling.score


@dataclass(frozen=True)
class CellSummary:
    """What the grids and the list of open problems show of one (K,K')."""

    users: int
    active: int
    standings: Mapping[Budget, BudgetScores]
    level_entries: int
    adaptive_entries: int

    @property
    def name(self) -> str:
        """The name of the cell's folder, such as 8-3."""
        return f"{self.users}-{self.active}"

    @property
    def gaining_budgets(self) -> list[Budget]:
        """The budgets at which adaptive entries raise the score."""
        return [budget for budget, standing in self.standings.items() if standing.gain]


@dataclass
class EntryRow:
    """An entry on a cell's page, with the points and the budgets at which `lookup` lists it."""

    entry: CellEntry
    points: set[CrrPoint] = field(default_factory=set)
    budgets: list[Budget] = field(default_factory=list)


def entry_rows(
    stored: Iterable[CellEntry], choices: Mapping[Budget, Lookup[Pick]]
) -> list[EntryRow]:
    """The `stored` entries and every other that is chosen, each once, fewest rows first."""
    found = {_identity(entry): EntryRow(entry) for entry in stored}
    for budget, choice in choices.items():
        for entry, crr in choice.offers:
            listing = found.setdefault(_identity(entry), EntryRow(entry))
            listing.points.add(crr)
            if budget not in listing.budgets:
                listing.budgets.append(budget)
    return sorted(found.values(), key=lambda each: (each.entry.rows, each.entry.points[0]))


def _identity(entry: CellEntry) -> object:
    """Tells the entries of a cell apart without the id, for which arrays may have to be built."""
    return entry.shelved.id if entry.shelved else (entry.label, entry.levels)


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
