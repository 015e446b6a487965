"""Store the library's arrays that win between the standard row budgets.

    python scripts/fill_budgets.py catalog && python scripts/index_catalog.py

The searches keep what is best at 16, 32, 64, 128 and 256 rows. A design with 11 blocks may lose at
16 rows and still be the best with 11. This script tries each design and named array of the library,
and its complement, at its own number of rows. Larger cells come first, since the others inherit.
"""

import argparse
from collections.abc import Iterator
from fractions import Fraction
from itertools import chain
from math import comb

from hppda_search import Catalog, HpPDA, Placement, Record, fit_levels, level_pda
from hppda_search.catalog.cells.contents import cell_entries
from hppda_search.catalog.cells.entry import CellEntry, on_envelope, within
from hppda_search.catalog.cells.lookup import BUDGETS
from hppda_search.catalog.store.shelf import Shelf
from hppda_search.discovery.known import design_stocks, family_stocks
from hppda_search.scoring.crr import level_points
from hppda_search.scoring.score import score_of_points

MOST_USERS, MOST_ACTIVE, MOST_SETS = 64, 10, 1_000_000


def library_arrays(users: int) -> Iterator[tuple[Placement, dict[str, object]]]:
    """Each array of the library with K columns, once, by its number of rows."""
    stocks = chain(*design_stocks(users, BUDGETS[-1]), family_stocks(users, BUDGETS[-1]))
    found: dict[Placement, dict[str, object]] = {}
    for stock in stocks:
        if stock.columns == users and (placement := stock.candidate().tidied(users, BUDGETS[-1])):
            found.setdefault(placement, stock.provenance)
    yield from sorted(found.items(), key=lambda item: (len(item[0].rows), item[1]["method"]))


def fill(catalog: Catalog, users: int, least_gain: Fraction) -> None:
    """Store each array on K columns that raises a score at its own number of rows."""
    arrays = list(library_arrays(users))
    for active in range(min(users - 1, MOST_ACTIVE), 2, -1):
        if comb(users, active) > MOST_SETS:
            continue
        held = cell_entries(Shelf(catalog.sources, constructs=True), users, active, BUDGETS[-1])
        for placement, provenance in arrays:
            levels = (0, *fit_levels(placement, active, workers=1)[1:])
            if not any(levels):
                continue
            rows = len(placement.rows)
            known = [crr.point for _, crr in on_envelope(within(held, rows), active)]
            points = [crr.point for crr in level_points(placement.stars, levels)]
            before = score_of_points(users, active, known)
            gain = score_of_points(users, active, known + points) - before
            if gain > least_gain:
                record = Record(HpPDA(placement, level_pda(levels)), provenance)
                catalog.add(record, workers=1)
                held.append(CellEntry.of(record))
                print(f"{record.id}  +{float(gain):.4f}  {provenance['construction']}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("catalog", type=Catalog)
    parser.add_argument("--least-gain", type=Fraction, default=Fraction(0))
    options = parser.parse_args()
    for users in range(MOST_USERS, 3, -1):
        fill(options.catalog, users, options.least_gain)


if __name__ == "__main__":
    main()
