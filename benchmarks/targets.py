"""The reference scores and the jobs that several benchmarks share. It keeps to the released API."""

import csv
import tempfile
import time
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

from hppda_search import discover

TABLES = Path(__file__).resolve().parents[1] / "tests" / "data"
TINY = {"K": "9-18", "K_prime": 3, "max_rows": 2, "trials": 0}  # Ten cells in which nothing fits.
FRUITFUL = {"K": "9-14", "K_prime": [3, 4], "max_rows": [32, 128], "trials": 3}


class Line(NamedTuple):
    """For one cell and budget: the most that t-designs could give, and a score known reachable."""

    users: int
    active: int
    max_rows: int
    t_designs: float
    reference: float


def reference_lines() -> list[Line]:
    """Every line of the table."""
    return [Line(*map(int, row[:3]), *map(float, row[3:])) for row in _rows("targets.tsv")]


def known_scores() -> dict[tuple[int, int, int], float]:
    """By (K, K', row budget), the score that published combinatorial objects reach."""
    return {(int(k), int(active), int(rows)): float(s) for k, active, rows, s in _rows("known.tsv")}


class CloseEnoughError(Exception):
    """Ends a search early."""


def time_to_95_percent(line: Line, seconds: float) -> float | None:
    """The seconds that a search from an empty catalog takes to come close to the reference."""

    def check(_record: object, reached: Fraction) -> None:
        if reached >= 0.95 * line.reference:
            raise CloseEnoughError

    start = time.monotonic()
    with tempfile.TemporaryDirectory() as empty:
        try:
            discover(
                *line[:2], catalog=empty, max_rows=line.max_rows, seconds=seconds, on_find=check
            )
        except CloseEnoughError:
            return time.monotonic() - start
    return None


def _rows(name: str) -> list[list[str]]:
    with (TABLES / name).open() as stream:
        return list(csv.reader(stream, delimiter="\t"))[1:]
