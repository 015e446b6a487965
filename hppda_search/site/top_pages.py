"""The pages above the cells: the front page, the records, the grids and the open problems."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from designs.support.errors import InputError
from hppda_search.discovery.task import require_searchable
from hppda_search.evaluation.records import RecordPDA
from hppda_search.site.cell_pages import Budget, CellSummary
from hppda_search.site.rendering import ADAPTIVE, INDEX, OPEN, RECORDS, STYLE, File, page

GRID_COLUMNS = 6
PROBLEMS_PER_BUDGET = 25


class Band(NamedTuple):
    """Some columns of a grid: their K', and for each K that has any, its cells by K'."""

    actives: list[int]
    rows: dict[int, dict[int, CellSummary]]


def top_files(
    cells: Sequence[CellSummary],
    records: Sequence[RecordPDA],
    budgets: Sequence[Budget],
    chosen: int,
) -> Iterator[File]:
    """The style sheet and the four pages, which open at the row budget `chosen`."""
    shared = {"root": "", "cells": cells, "budgets": budgets, "chosen": chosen}
    systems = {users: list(group) for users, group in groupby(cells, lambda cell: cell.users)}
    # A K' that only ordinary PDAs have would add a column with one cell; the records show those.
    hotplug = {cell.active for cell in cells if cell.active < cell.users}
    gridded = [cell for cell in cells if cell.active in hotplug]
    gaining = [cell for cell in gridded if cell.gaining_budgets]
    gaps = {budget: _by_gap(cells, budget) for budget in budgets if budget}
    yield STYLE, page(STYLE)
    yield INDEX, page(INDEX, bands=_bands(gridded), systems=systems, records=records, **shared)
    yield RECORDS, page(RECORDS, records=records, **shared)
    yield ADAPTIVE, page(ADAPTIVE, bands=_bands(gaining), **shared)
    yield OPEN, page(OPEN, gaps=gaps, most=PROBLEMS_PER_BUDGET, searchable=_searchable, **shared)


def _bands(cells: Sequence[CellSummary]) -> list[Band]:
    """The grid in tables that fit a page. Most of the whole K by K' rectangle is empty."""
    bands = []
    by_active = sorted(cells, key=lambda cell: cell.active)
    for _, group in groupby(by_active, key=lambda cell: (cell.active - 1) // GRID_COLUMNS):
        members = sorted(group, key=lambda cell: cell.users)
        band = Band(sorted({cell.active for cell in members}), {})
        for cell in members:
            band.rows.setdefault(cell.users, {})[cell.active] = cell
        bands.append(band)
    return bands


def _by_gap(cells: Sequence[CellSummary], budget: int) -> list[CellSummary]:
    open_cells = (cell for cell in cells if cell.standings[budget].gap)
    return sorted(open_cells, key=lambda cell: -cell.standings[budget].gap)


def _searchable(cell: CellSummary, budget: int) -> bool:
    try:
        require_searchable(cell.users, cell.active, budget)
    except InputError:
        return False
    return True
