"""The search for ordinary PDAs from an empty catalog, on the lines of tests/data/records.tsv.

The mean rate is the area under the envelope over 0 <= M/N <= 1. It is given for what the search
saved alone, which includes members of the published families, and together with all the rivals of
`catalog records`. A line is met if the latter is at or below its goal.
"""

import argparse
import csv
import os
from fractions import Fraction
from pathlib import Path
from tempfile import TemporaryDirectory

from hppda_search import crr_points, discover
from hppda_search.evaluation.records import rival_corners
from hppda_search.scoring.envelope import area, envelope

GOALS = Path(__file__).resolve().parents[1] / "tests" / "data" / "records.tsv"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=20, help="for each line")
    parser.add_argument("--workers", type=int)
    parser.add_argument("--seed", type=int, default=0)
    options, met = parser.parse_args(), 0
    with GOALS.open() as stream:
        lines = list(csv.DictReader(stream, delimiter="\t"))
    print("K   families  goal    saved   with rivals  CPU seconds")
    for line in lines:
        users, rows, before = int(line["K"]), int(line["max_rows"]), sum(os.times()[:4])
        with TemporaryDirectory() as empty:
            result = discover(
                users, users, catalog=empty, max_rows=rows, adaptive=True, **vars(options)
            )
        saved = [crr.point for record in result.entries for crr in crr_points(record)]
        rivals = [rival.point for rival in rival_corners(users, rows)]
        alone, together = (area(envelope(points, users)) for points in (saved, saved + rivals))
        met += (is_met := together <= Fraction(line["reached"]))
        print(
            f"{users:<3} {line['families']:<9} {line['reached']:<7} {float(alone):<7.4f}",
            f"{float(together):<12.4f} {sum(os.times()[:4]) - before:<12.0f}",
            "met" if is_met else "missed",
            flush=True,
        )
    print(f"{met} of {len(lines)} lines are met in {options.seconds:g} s each")


if __name__ == "__main__":
    main()
