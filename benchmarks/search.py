"""The portfolio from an empty catalog, beside a plain CP-SAT model given the same time.

With `--every-line` it times instead how long each reference line takes to reach 95%.
"""

import argparse
import random
import sys
import tempfile
import threading
import time
from contextlib import suppress
from itertools import combinations
from math import comb
from statistics import median

import psutil
from ortools.sat.python import cp_model
from targets import reference_lines, time_to_95_percent

from designs.support.solver import solve
from hppda_search import (
    Catalog,
    HpPDA,
    Placement,
    discover,
    fit_levels,
    level_pda,
    lookup,
    score,
)
from hppda_search.catalog.catalog import shipped_folder
from hppda_search.cli.common import print_table

OTHER_CELLS = [(18, 6, 128), (20, 4, 64), (24, 5, 256), (24, 6, 128)]
MOST_INDICATORS = 1_000_000


def portfolio(
    users: int, active: int, max_rows: int, seconds: float, *, adaptive: bool = False
) -> tuple[float, float, int]:
    """The score, the time taken, and the peak MB of this process and its workers together."""
    peak, done = 0, threading.Event()

    def watch() -> None:
        nonlocal peak
        while not done.wait(0.2):
            with suppress(psutil.Error):
                family = [psutil.Process(), *psutil.Process().children(recursive=True)]
                peak = max(peak, sum(process.memory_info().rss for process in family))

    threading.Thread(target=watch).start()
    start = time.monotonic()
    with tempfile.TemporaryDirectory() as empty:
        try:
            result = discover(
                users, active, catalog=empty, max_rows=max_rows, seconds=seconds, adaptive=adaptive
            )
        finally:
            done.set()
    return float(result.score), time.monotonic() - start, peak >> 20


def plain_model(users: int, active: int, rows: int, seconds: float) -> str:
    """The score of every solution of a model with one Boolean per cell of P.

    It chooses a and Z to put the `crr` point as far as it can under the floor.
    """
    if rows * comb(users, active) << active > MOST_INDICATORS:
        return "too large"
    deadline = time.monotonic() + seconds
    model = cp_model.CpModel()
    cells = [[model.new_bool_var("") for _ in range(users)] for _ in range(rows)]
    stars = model.new_int_var(1, rows, "Z")
    levels = {size: model.new_int_var(0, rows, "") for size in range(2, active)}
    for column in zip(*cells, strict=True):
        model.add(sum(column) == stars)
    for tau in combinations(range(users), active):
        for starred in (y for size in levels for y in combinations(tau, size)):
            matches = [model.new_bool_var("") for _ in range(rows)]
            for row, match in zip(cells, matches, strict=True):
                wanted = [row[user] if user in starred else ~row[user] for user in tau]
                model.add_bool_and(wanted).only_enforce_if(match)
            model.add(sum(matches) >= levels[len(starred)])
    worth = {s: active * comb(active - 1, s) - 2 * comb(active, s + 1) for s in levels}
    model.minimize(stars - rows * sum(worth[size] * level for size, level in levels.items()))
    found = []
    solve(
        model,
        seconds=deadline - time.monotonic(),
        workers=8,
        on_solution=lambda value: found.append([[value(cell) for cell in row] for row in cells]),
    )
    hppdas = []
    for placement in map(Placement.from_numpy, found):
        if any(fitted := fit_levels(placement, active)):
            hppdas.append(HpPDA(placement, level_pda(fitted)))
    return f"{float(score(users, active, hppdas)):.4f}"


def beside_plain_model(seconds: float, sample: int) -> None:
    open_lines = [line for line in reference_lines() if line.reference < 0.99]
    goals = {
        line[:3]: line.reference for line in sorted(random.Random(0).sample(open_lines, sample))
    }
    for cell in OTHER_CELLS:
        shipped = lookup(*cell[:2], catalog=Catalog(shipped_folder()), max_rows=cell[2])
        goals[cell] = float(shipped.score)
    # The portfolio goes first, so that the plain model's memory is not counted in its peak.
    runs = {cell: portfolio(*cell, seconds) for cell in goals}
    rows = [
        [
            *(cell, f"{goals[cell]:.4f}", f"{reached:.4f}", f"{reached / goals[cell]:.3f}"),
            *(f"{taken:.1f}", peak, plain_model(*cell, seconds)),
        ]
        for cell, (reached, taken, peak) in runs.items()
    ]
    header = ["(K, K', rows)", "reference", "portfolio", "ratio", "seconds", "MB", "plain CP-SAT"]
    print_table(header, rows)


def every_line(seconds: float) -> None:
    times = {line[:3]: time_to_95_percent(line, seconds) for line in reference_lines()}
    reached = {cell: taken for cell, taken in times.items() if taken is not None}
    print(f"{len(reached)} of {len(times)} lines reached 95% of the reference in {seconds:g} s")
    print(f"median {median(reached.values()):.1f} s")
    for cell in sorted(reached, key=reached.get)[-5:]:
        print(f"{cell}: {reached[cell]:.1f} s")
    if missed := times.keys() - reached.keys():
        sys.exit(f"missed: {sorted(missed)}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=30)
    parser.add_argument("--sample", type=int, default=8)
    parser.add_argument("--every-line", action="store_true")
    options = parser.parse_args()
    if options.every_line:
        every_line(options.seconds)
    else:
        beside_plain_model(options.seconds, options.sample)
