"""Adaptive HpPDAs.

delivery  One τ: the local search and CP-SAT, beside networkx's greedy colouring.
scores    The shipped scores, beside the reference lines and the rival schemes.
search    From an empty catalog, for the reference lines with K <= 16 or for the given slots.
"""

import argparse
import csv
import random
import time
from collections.abc import Callable
from itertools import combinations
from pathlib import Path

import networkx as nx
from search import portfolio

from hppda_search import Catalog, Placement, evaluate, find_delivery, lookup
from hppda_search.catalog.catalog import shipped_folder
from hppda_search.cli.common import print_table
from hppda_search.discovery.adaptive.local_search import LocalSearch
from hppda_search.discovery.adaptive.prospect import Draft
from hppda_search.scoring.score import score_of_points, score_text

TABLE = Path(__file__).resolve().parents[1] / "tests" / "data" / "adaptive.tsv"
INSTANCES = [(12, 8, 32, 12, 18), (16, 6, 64, 24, 34), (24, 12, 64, 16, 40), (20, 15, 64, 32, 28)]
"""(K, K', F, Z, L) of random placements."""


def reference_scores() -> dict[tuple[int, ...], float]:
    """`reached` for each (K, K', budget)."""
    with TABLE.open() as stream:
        rows = list(csv.reader(stream, delimiter="\t"))[1:]
    return {tuple(map(int, row[:3])): float(row[-1]) for row in rows}


def random_placement(users: int, rows: int, stars: int) -> Placement:
    chance, masks = random.Random(0), [0] * rows
    for user in range(users):
        lightest = sorted(range(rows), key=lambda row: masks[row].bit_count() + 3 * chance.random())
        for row in lightest[:stars]:
            masks[row] |= 1 << user
    return Placement(users, tuple(masks))


def greedy_colours(patterns: list[int], active: int, received: int, strategy: str) -> int:
    """Colours the conflict graph of each user's L cells in the rows with the most stars."""
    heaviest = sorted(enumerate(patterns), key=lambda row: -row[1].bit_count())
    cells = [
        (row, stars, user)
        for user in range(active)
        for row, stars in [each for each in heaviest if not each[1] >> user & 1][:received]
    ]
    graph = nx.Graph()
    graph.add_nodes_from(cells)
    graph.add_edges_from(
        (a, b) for a, b in combinations(cells, 2) if not a[1] >> b[2] & b[1] >> a[2] & 1
    )
    return 1 + max(nx.greedy_color(graph, strategy).values())


def delivery_row(users: int, active: int, rows: int, stars: int, received: int, seconds: float):
    placement, tau = random_placement(users, rows, stars), range(1, active + 1)
    patterns, search = placement.patterns_on(tau), LocalSearch(active, rows)

    def one_effort() -> int:
        search.look_at(Draft.of_rows(active, patterns, "").cells)
        return len(search.solve(received))

    def exact() -> str:
        found = find_delivery(placement, tau, received, engine="cpsat", seconds=seconds)
        return f"{len(found.delivery.symbols)} >= {found.bound}"

    engines: list[Callable[[], object]] = [
        lambda: greedy_colours(patterns, active, received, "largest_first"),
        lambda: greedy_colours(patterns, active, received, "DSATUR"),
        one_effort,
        lambda: len(find_delivery(placement, tau, received).delivery.symbols),
        exact,
    ]
    one_effort()  # Loads the kernels.
    results = []
    for engine in engines:
        start = time.perf_counter()
        results.append((engine(), time.perf_counter() - start))
    cells = [f"{symbols} ({taken / results[0][1]:.2g})" for symbols, taken in results]
    return (active, rows, stars, received), f"{1000 * results[0][1]:.0f}", *cells


def deliveries(seconds: float) -> None:
    print("S, and in brackets the time as a multiple of largest-first colouring's")
    header = ["(K',F,Z,L)", "ms", "largest first", "DSATUR", "one effort", "local", "cpsat"]
    print_table(header, [delivery_row(*instance, seconds) for instance in INSTANCES])


def scores() -> None:
    rows, shipped = [], Catalog(shipped_folder())
    for (users, active, budget), reached in reference_scores().items():
        ours = lookup(users, active, catalog=shipped, max_rows=budget, adaptive=True).score
        level = lookup(users, active, max_rows=budget).score
        curves = evaluate(users, active, users, catalog=shipped, max_pieces=budget).curves
        points = [corner.point for name in ("grouped", "partition") for corner in curves[name]]
        rivals = score_of_points(users, active, points)
        texts = map(score_text, (level, rivals, ours))
        rows.append((users, active, budget, *texts, reached, f"{ours - reached:+.3f}"))
    header = ["K", "K'", "rows", "one B", "grouped+partition", "adaptive", "reached", "ahead"]
    print_table(header, rows)


def searches(slots: list[str], seconds: float) -> None:
    reference = reference_scores()
    chosen = [tuple(map(int, slot.split(","))) for slot in slots]
    rows = []
    for slot in chosen or [slot for slot in reference if slot[0] <= 16]:
        score, taken, peak = portfolio(*slot, seconds, adaptive=True)
        shipped = lookup(*slot[:2], max_rows=slot[2], adaptive=True).score
        share = f"{score / reference[slot]:.3f}" if slot in reference else ""
        rows.append((*slot, f"{score:.4f}", share, f"{score / shipped:.3f}", f"{taken:.1f}", peak))
    print_table(["K", "K'", "rows", "score", "of reached", "of shipped", "s", "peak MB"], rows)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("part", choices=["delivery", "scores", "search"])
    parser.add_argument("slots", nargs="*", metavar="K,K',ROWS")
    parser.add_argument("--seconds", type=float, default=60, help="for each search or CP-SAT solve")
    options = parser.parse_args()
    if options.part == "delivery":
        deliveries(options.seconds)
    elif options.part == "scores":
        scores()
    else:
        searches(options.slots, options.seconds)
