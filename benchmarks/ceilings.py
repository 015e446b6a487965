"""The shipped ceilings beside the shipped scores, and beside what plain averaging proves."""

import csv
import time
from fractions import Fraction
from pathlib import Path
from statistics import mean

from hppda_search import Catalog, catalog_scores
from hppda_search.catalog.catalog import shipped_folder
from hppda_search.catalog.ceilings import check_ceilings, stored_ceiling
from hppda_search.catalog.cells.lookup import BUDGETS
from hppda_search.cli.common import print_table

REFERENCE = Path(__file__).resolve().parents[1] / "tests" / "data" / "ceilings.tsv"


def main() -> None:
    catalog = Catalog(shipped_folder())
    scores = catalog_scores()
    tops = {key: found.score for key in scores if (found := stored_ceiling(catalog, *key))}
    with REFERENCE.open() as stream:
        lines = list(csv.reader(stream, delimiter="\t"))[1:]
    plain = {tuple(map(int, line[:3])): Fraction(line[4]) for line in lines}
    groups = {"reference lines": list(plain)}
    for budget in BUDGETS:
        groups[f"{budget} rows"] = [key for key in tops if key[2] == budget and key[1] > 2]
    rows = [
        [
            name,
            len(keys),
            sum(tops[key] == scores[key] for key in keys),
            f"{mean(float(tops[key] - scores[key]) for key in keys):.4f}",
        ]
        for name, keys in groups.items()
    ]
    print_table(["K' >= 3", "cell-budgets", "closed", "mean gap"], rows)
    gap = mean(float(top - scores[key]) for key, top in plain.items())
    looser = sum(tops[key] > top for key, top in plain.items())
    print(f"\nplain averaging leaves a mean gap of {gap:.4f}, and is lower on {looser} lines")
    started = time.process_time()
    report = check_ceilings(catalog)
    print(f"{report.proved} ceilings checked in {time.process_time() - started:.1f} s of CPU")


if __name__ == "__main__":
    main()
