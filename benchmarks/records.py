"""How far a catalog's ordinary PDAs lower the mean rate of the families, with 64 rows.

    python benchmarks/records.py [CATALOG]

The mean rate is the area under the envelope over 0 <= M/N <= 1, for K' = K and N >= K. The rivals
are those of `catalog records`, with at most 64 pieces. For some K, tests/data/records.tsv has a
separate count of the families' mean rate, and a goal. The rivals may be lower than that count: they
pay only what a last turn needs, and include conjugates of PDAs with more than 64 users.
"""

import csv
import sys
from fractions import Fraction
from pathlib import Path
from statistics import mean

from hppda_search.catalog.catalog import Catalog, shelf_of
from hppda_search.catalog.cells.contents import best_picks
from hppda_search.catalog.store.index import id_numbers
from hppda_search.evaluation.records import catalog_records, rival_corners
from hppda_search.schemes.family import Setting
from hppda_search.schemes.registry import FAMILIES
from hppda_search.scoring.envelope import Point, area, envelope

GOALS = Path(__file__).resolve().parents[1] / "tests" / "data" / "records.tsv"
ROWS = 64
USERS = range(10, 63)
CLEAR = Fraction(2, 100)


def counted_families(users: int) -> list[Point]:
    """The families as records.tsv counts them: published.tsv in layers, and some closed forms."""
    points = []
    with GOALS.with_name("published.tsv").open() as stream:
        for line in csv.DictReader(stream, delimiter="\t"):
            columns, pieces, stars, symbols = (int(line[key]) for key in ("K", "pieces", "Z", "S"))
            for parts in range(1, ROWS // pieces + 1):
                turns = Fraction(-(-parts * users // columns), parts) if columns < users else 1
                points.append((Fraction(stars, pieces), turns * Fraction(symbols, pieces)))
    for name, family in FAMILIES.items():
        if family.build and "entry" not in family.tags and name != "minuscule":
            found = family.points(Setting(users, users, users, ROWS))
            points += [each.point for each in found if each.pieces <= ROWS]
    return points


def main() -> None:
    shelf = shelf_of(Catalog(sys.argv[1]) if sys.argv[1:] else None)
    with GOALS.open() as stream:
        goals = {int(line["K"]): line for line in csv.DictReader(stream, delimiter="\t")}
    shares, counted_shares, clear, met = [], [], 0, 0
    print("K   rivals   catalog  both     share   records  most saved  families, goal")
    for users in USERS:
        held = [pick.crr.point for pick in best_picks(shelf, users, users, ROWS, adaptive=True)]
        rivals = [corner.point for corner in rival_corners(users, ROWS)]
        rates = [area(envelope(points, users)) for points in (rivals, held, rivals + held)]
        shares.append(rates[2] / rates[0])
        counted = counted_families(users)
        alone, joint = (area(envelope(points, users)) for points in (counted, counted + held))
        counted_shares.append(joint / alone)
        records = catalog_records(shelf, users=users)
        savings = [each.saving for each in records if id_numbers(each.id)[2] <= ROWS]
        clear += max(savings, default=0) >= CLEAR
        remark = ""
        if goal := goals.get(users):
            met += (is_met := rates[2] <= Fraction(goal["reached"]))
            remark = f"{goal['families']} ({float(alone):.4f} here), {goal['reached']} "
            remark += "met" if is_met else "MISSED"
        print(
            f"{users:<3}",
            *(f"{float(rate):<8.4f}" for rate in rates),
            f"{float(shares[-1]):<7.4f} {len(savings):<8}",
            f"{float(max(savings, default=0)):<11.1%} {remark}",
        )
    print(f"mean rate with the catalog, as a share of the rivals': {float(mean(shares)):.4f}")
    print(
        f"as a share of the families', counted as in records.tsv: {float(mean(counted_shares)):.4f}"
    )
    print(f"K with a record by 2% or more, within {ROWS} rows: {clear} of {len(USERS)}")
    print(f"lines of records.tsv that are met: {met} of {len(goals)}")


if __name__ == "__main__":
    main()
