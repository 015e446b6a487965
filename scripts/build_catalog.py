"""Find the shipped level records again: `python scripts/build_catalog.py WORK OUT [--only-pick]`.

WORK is a catalog that takes every find of `catalog/recipe.toml` and of the Witt designs; a run that
was stopped goes on from it. OUT gets the paper's arrays, some proved optima, and the finds that
matter beside what it holds. With `--only-pick` nothing is searched for. To add to the shipped
records, give `catalog` as OUT and then run `python scripts/index_catalog.py`.
"""

import argparse
import sys
from fractions import Fraction
from itertools import product
from pathlib import Path

from designs import parse_spec
from hppda_search import (
    Catalog,
    Placement,
    Record,
    level_pda,
    read_record,
    run_batch,
    search_design,
    search_exact,
)
from hppda_search.catalog.catalog import shelf_of
from hppda_search.catalog.cells.contents import best_picks, cell_entries
from hppda_search.catalog.cells.entry import CellEntry, on_envelope, picked_entries, within
from hppda_search.catalog.cells.lookup import BUDGETS
from hppda_search.catalog.store.shelf import Cell, Shelf
from hppda_search.discovery.explorer import explore
from hppda_search.discovery.known import design_provenance
from hppda_search.discovery.task import MAX_ORBIT_ACTIVE, Source, Task
from hppda_search.scoring.score import score_of_points

ROOT = Path(__file__).resolve().parents[1]
PAPER = "Chinnapadamala, Rajput and Rajan, arXiv:2404.06433"
DESIGNS = (
    *("3-8-4-1", "3-12-4-3"),
    *("4-11-5-1", "5-12-6-1", "3-22-6-1", "4-23-7-1", "5-24-8-1"),
)
# Those with up to 256 blocks are among the designs that the recipe's searches try.
LARGE_WITT_DESIGNS = ("3-22-8-12", "4-23-8-4", "5-24-8-1", "4-23-11-48", "5-24-12-48")
WITT_USERS = range(24, 12, -1)
EXACT = (
    (5, (0, 0, 1, 0), "rows"),
    (8, (0, 0, 1, 0), "rows"),
    (7, (0, 0, 1), "stars"),
    (8, (0, 0, 1), "stars"),
    (8, (0, 1, 2), "stars"),
)
# Each file takes at least 4 KB, so finds are left out while no score falls by more than this.
TOLERANCE = Fraction(1, 10_000)
TOLERANCE_PAST_THE_BUDGETS = Fraction(1, 1000)


def add_witt_designs(work: Catalog) -> None:
    """Good columns of the large Witt designs and complements, where nothing as small is better."""
    for shape in map(parse_spec, LARGE_WITT_DESIGNS):
        source = Source(str(shape), Placement.from_design(str(shape)), design_provenance(shape))
        for users, active in product(WITT_USERS, range(MAX_ORBIT_ACTIVE, 2, -1)):
            if users <= shape.v:
                best = best_picks(_with_constructions(work), users, active, shape.b)
                task = Task(
                    *(users, active, shape.b),
                    points=tuple(crr.point for _, crr in best),
                    sources=(source,),
                    methods=("operations",),
                )
                for record in explore(task, trials=0):
                    work.add(record, workers=1)


def add_known_records(out: Catalog) -> None:
    """The paper's examples and designs, the Witt designs at their own strength, and some optima."""
    for number in (1, 2):
        example = read_record(ROOT / "tests" / "data" / f"example{number}.json").hppda
        out.add(Record(example, {"method": "paper", "source": f"Example {number} of {PAPER}"}))
    for spec in DESIGNS:
        search_design(parse_spec(spec).v, parse_spec(spec).t, spec, catalog=out)
    for users, levels, minimize in EXACT:
        search_exact(users, level_pda(levels), minimize=minimize, catalog=out, seconds=120)


def pick(work: Catalog, out: Catalog) -> int:
    """Add the finds that matter, larger cells first since the others inherit. Returns how many."""
    shelf, added = _with_constructions(out), 0
    for cell in sorted(work.cells(), reverse=True):
        finds = {CellEntry.of(record): record for record in work.records(*cell)}
        budgets = {*BUDGETS, *(find.rows for find in finds if find.rows > BUDGETS[-1])}
        held = cell_entries(shelf, *cell, max(budgets))
        for find in _needed([*finds], held, cell, sorted(budgets)):
            added += out.add(finds[find], workers=1)
        shelf.refresh(cell)
    return added


def _needed(
    finds: list[CellEntry], held: list[CellEntry], cell: Cell, budgets: list[int]
) -> list[CellEntry]:
    """Drop the find that is missed least, again and again, while the scores stay in tolerance."""

    def corner_holders(entries: list[CellEntry], budget: int) -> list[CellEntry]:
        picks = on_envelope(within(entries, budget), cell[1], key=lambda e: (e in finds, e.rows))
        return picked_entries(picks)

    def score(kept: list[CellEntry], budget: int) -> Fraction:
        entries = within([*base[budget], *kept], budget)
        return score_of_points(*cell, (crr.point for _, crr in on_envelope(entries, cell[1])))

    def loss(kept: list[CellEntry]) -> Fraction:
        return max(
            (full[budget] - score(kept, budget))
            / (TOLERANCE if budget in BUDGETS else TOLERANCE_PAST_THE_BUDGETS)
            for budget in budgets
        )

    base = {budget: corner_holders(held, budget) for budget in budgets}
    winners = {e for budget in budgets for e in corner_holders([*base[budget], *finds], budget)}
    kept = [find for find in finds if find in winners]
    full = {budget: score(kept, budget) for budget in budgets}
    while kept:
        fewer = min(([other for other in kept if other is not find] for find in kept), key=loss)
        if loss(fewer) > 1:
            break
        kept = fewer
    return kept


def _with_constructions(catalog: Catalog) -> Shelf:
    return Shelf(shelf_of(catalog).sources, constructs=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("work", type=Catalog, metavar="WORK")
    parser.add_argument("out", type=Catalog, metavar="OUT")
    parser.add_argument("--only-pick", action="store_true")
    options = parser.parse_args()
    if not options.only_pick:
        result = run_batch(ROOT / "catalog" / "recipe.toml", catalog=options.work, progress=True)
        if result.failures:
            sys.exit("\n".join(map(str, result.failures)))
        add_witt_designs(options.work)
        add_known_records(options.out)
    print(f"added {pick(options.work, options.out)} records")


if __name__ == "__main__":
    main()
