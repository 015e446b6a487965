"""Completing a pattern of stars to a PDA with the fewest symbols."""

from collections import Counter
from fractions import Fraction
from itertools import combinations
from math import ceil
from typing import NamedTuple

import networkx as nx
from ortools.sat.python import cp_model

from designs.support.errors import LimitError, RefutedError
from designs.support.solver import solve
from hppda_search.arrays.pda import PDA, STAR, numbered, unequal_columns
from hppda_search.arrays.placement import Placement
from hppda_search.discovery import tuning
from hppda_search.discovery.task import require_seconds
from hppda_search.runtime.clock import Clock

MAX_CELLS = 1200

Kind = tuple[int, int]  # The pattern of a cell's row, and the cell's column.


class Completion(NamedTuple):
    """What `complete_pda` found. It is optimal if S equals the bound.

    Attributes:
        delivery: A PDA with the given stars.
        bound: A proved lower bound on S for those stars.

    Examples:
        >>> complete_pda(Placement.from_strings(["*.", ".*"])).bound
        1
    """

    delivery: PDA
    bound: int


def complete_pda(pattern: Placement, *, seconds: float = 10.0) -> Completion:
    """Fill the cells of `pattern` that hold no star, with as few symbols as can be found.

    Cells that cannot share a symbol are joined in a conflict graph, so a PDA is a colouring.

    A greedy colouring is always finished; CP-SAT improves it in the time that is left.

    Args:
        pattern: The stars of B, equally many in each column.
        seconds: The time to use.

    Returns:
        The PDA `delivery`, and a proved lower `bound` on its number of symbols.

    Raises:
        RefutedError: The columns have unequal numbers of stars.
        LimitError: There are more than 1,200 cells to fill.

    Examples:
        >>> complete_pda(Placement.from_strings(["*..", ".*.", "..*"])).delivery.to_strings()
        ['* 1 2', '1 * 3', '2 3 *']
    """
    require_seconds(seconds)
    clock = Clock(seconds)
    if unequal := unequal_columns(pattern.column_stars):
        raise RefutedError(f"no PDA has these stars; C1 fails in B: {unequal}")
    empty = (len(pattern.rows) - pattern.stars) * pattern.users
    if empty > MAX_CELLS:
        raise LimitError(f"B has {empty:,} cells to fill; the limit is {MAX_CELLS:,}")
    kinds = [
        (row, column)
        for row in pattern.rows
        for column in range(pattern.users)
        if not row >> column & 1
    ]
    colours = nx.greedy_color(_conflicts(kinds), "largest_first")
    symbols = [
        [kinds[cell] for cell in colours if colours[cell] == colour]
        for colour in set(colours.values())
    ]
    # A column is a clique, and a cell in a row with s stars shares its symbol with at most s.
    shares = sum(Fraction(1, row.bit_count() + 1) for row, _ in kinds)
    bound = max(len(pattern.rows) - pattern.stars, ceil(shares))
    if len(symbols) > bound and clock.left():
        symbols, bound = _fewest(Counter(kinds), symbols, bound, clock)
    return Completion(_filled(pattern, symbols), bound)


def _conflicts(kinds: list[Kind]) -> nx.Graph:
    graph = nx.empty_graph(len(kinds))
    graph.add_edges_from(
        (one, other)
        for (one, (row, column)), (other, (row2, column2)) in combinations(enumerate(kinds), 2)
        if not row >> column2 & row2 >> column & 1
    )
    return graph


def _fewest(
    needed: Counter[Kind], greedy: list[list[Kind]], bound: int, clock: Clock
) -> tuple[list[list[Kind]], int]:
    """Cover the cells with maximal independent sets. Rows with one pattern are interchangeable."""
    kinds = list(needed)
    listing = Clock(clock.left() * tuning.SYMBOL_LISTING_SHARE)
    cliques: list[list[int]] = []
    listed_all = True
    for clique in nx.find_cliques(nx.complement(_conflicts(kinds))):
        if len(cliques) == tuning.MOST_SYMBOL_KINDS or not listing.left():
            listed_all = False
            break
        cliques.append(clique)
    options = [[kinds[index] for index in clique] for clique in cliques] + greedy
    model = cp_model.CpModel()
    copies = [model.new_int_var(0, max(needed.values()), "") for _ in options]
    covering: dict[Kind, list[cp_model.IntVar]] = {kind: [] for kind in kinds}
    for index, (option, copy) in enumerate(zip(options, copies, strict=True)):
        model.add_hint(copy, int(index >= len(cliques)))
        for kind in option:
            covering[kind].append(copy)
    for kind, count in needed.items():
        model.add(cp_model.LinearExpr.sum(covering[kind]) >= count)
    model.add_linear_constraint(cp_model.LinearExpr.sum(copies), bound, len(greedy))
    model.minimize(cp_model.LinearExpr.sum(copies))
    solution = solve(model, seconds=clock.left(), workers=tuning.SOLVER_THREADS)
    if listed_all:  # Otherwise the model left some symbols out.
        bound = max(bound, solution.bound or 0)
    if not solution.found:
        return greedy, bound
    chosen = zip(options, copies, strict=True)
    return [option for option, copy in chosen for _ in range(solution.value(copy))], bound


def _filled(pattern: Placement, symbols: list[list[Kind]]) -> PDA:
    """Give each cell one of the symbols that cover its kind, numbered in reading order."""
    waiting: dict[Kind, list[int]] = {}
    for symbol, kinds in enumerate(symbols, 1):
        for kind in kinds:
            waiting.setdefault(kind, []).append(symbol)
    return numbered(
        [STAR if row >> user & 1 else waiting[row, user].pop(0) for user in range(pattern.users)]
        for row in pattern.rows
    )
