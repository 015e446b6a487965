"""Recomputes the `t_designs` column of tests/data/targets.tsv, and names each line that differs.

The column bounds the score of the t-design construction. It takes every K'-design on K to 64 points
to exist if divisibility and the Ray-Chaudhuri–Wilson bound (recalled) allow it. Deleting spare
points changes neither Z nor a. Blocks may have fewer than K' points, which brings in the complete
designs of small weight. Scores are rounded to the nearest fourth decimal.
"""

import csv
import sys
from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from math import comb, lcm
from pathlib import Path

from hppda_search.scoring.crr import level_points
from hppda_search.scoring.envelope import Point
from hppda_search.scoring.score import score_of_points

TABLE = Path(__file__).resolve().parents[1] / "tests" / "data" / "targets.tsv"
MAX_POINTS = 64


def fewest_blocks(t: int, v: int, k: int) -> int:
    """The Ray-Chaudhuri–Wilson bound, in its strongest form that applies to a t-(v,k,λ) design."""
    even = [comb(v, s) for s in range(t // 2 + 1) if s <= k <= v - s]
    odd = [2 * comb(v - 1, s) for s in range((t + 1) // 2) if s < k < v - s]
    return max(even + odd)


@cache
def block_step(t: int, v: int, k: int) -> int:
    """The least b that makes every λ_s = b·C(k,s)/C(v,s) whole."""
    return lcm(*(Fraction(comb(k, s), comb(v, s)).denominator for s in range(t + 1)))


def design_points(users: int, active: int, max_rows: int) -> Iterator[Point]:
    """The `crr` points of the allowed designs. They depend on v and k, but not on λ."""
    for v in range(users, MAX_POINTS + 1):
        for k in range(1, v):
            step = block_step(active, v, k)
            blocks = max_rows // step * step
            if blocks and blocks >= fewest_blocks(active, v, k):
                levels = [
                    blocks * comb(v - active, k - s) // comb(v, k) if s <= k else 0
                    for s in range(1, active)
                ]
                yield from (crr.point for crr in level_points(blocks * k // v, [0, *levels]))


def t_design_score(users: int, active: int, max_rows: int) -> str:
    """One figure of the column."""
    score = score_of_points(users, active, design_points(users, active, max_rows))
    return f"{float(score):.4f}"


def disagreements(table: Path = TABLE) -> list[str]:
    """The lines of the table whose figure is not the computed one."""
    found = []
    with table.open(encoding="utf-8") as stream:
        for line in csv.DictReader(stream, delimiter="\t"):
            system = int(line["K"]), int(line["K_prime"]), int(line["max_rows"])
            if (computed := t_design_score(*system)) != line["t_designs"]:
                found.append(f"{system}: the table has {line['t_designs']}, computed {computed}")
    return found


if __name__ == "__main__":
    differing = disagreements()
    print("\n".join(differing) or "every line agrees")
    sys.exit(1 if differing else 0)
