"""The `cpsat` engine for one τ. Its bound holds for every delivery, so it can prove S least.

The model has an integer for each set of users that one symbol could serve: how many symbols serve
exactly that set. Each such symbol takes a fitting row for each of its users, and no user is given
a row twice. That loses nothing: a cell that repeats a row can be left out, and what remains of
its symbol serves a smaller set. The sets are listed here, by code that the local search lacks.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from ortools.sat.python import cp_model

from designs.support.errors import LimitError
from designs.support.solver import solve

MAX_BOOLEANS = 500_000
_STRATEGIES = 8  # With fewer workers CP-SAT leaves out those that raise the bound.

Symbols = list[list[int]]
"""A row for each symbol, holding each user's row of P from 1, or 0."""


def shortest_delivery(
    patterns: Sequence[int], active: int, received: int, start: Symbols, seconds: float, seed: int
) -> tuple[Symbols, int]:
    """A delivery no longer than `start`, and a lower bound on the length of any.

    `patterns` are P's rows on τ. In `start`, no user may be given a row twice.
    """
    model, used = cp_model.CpModel(), defaultdict(list)
    for symbol in start:
        used[tuple(user for user, row in enumerate(symbol) if row)].append(symbol)
    counts, gives = {}, {}
    by_cell: dict[tuple[int, int], list[cp_model.IntVar]] = defaultdict(list)
    # The sets are listed first, so that too large a model is refused before any of it is built.
    for served, fitting in list(_servable_sets(patterns, active)):
        counts[served] = model.new_int_var(0, min(map(len, fitting)), "")
        model.add_hint(counts[served], len(used[served]))
        for user, rows in zip(served, fitting, strict=True):
            for row in rows:
                gives[served, user, row] = variable = model.new_bool_var("")
                model.add_hint(variable, any(symbol[user] == row for symbol in used[served]))
                by_cell[user, row].append(variable)
            model.add(sum(gives[served, user, row] for row in rows) == counts[served])
    for variables in by_cell.values():
        model.add_at_most_one(variables)
    for user in range(active):
        serving = [count for served, count in counts.items() if user in served]
        model.add(cp_model.LinearExpr.sum(serving) >= received)
    model.minimize(cp_model.LinearExpr.sum(list(counts.values())))
    solution = solve(model, seconds=seconds, workers=_STRATEGIES, seed=seed)
    if solution.status == "impossible":
        raise RuntimeError("CP-SAT rules out a delivery that exists")
    if not solution.found:
        return start, solution.bound or 0
    given: dict[tuple[tuple[int, ...], int], list[int]] = defaultdict(list)
    for (served, user, row), variable in gives.items():
        if solution.value(variable):
            given[served, user].append(row)
    symbols = [
        [given[served, user][copy] if user in served else 0 for user in range(active)]
        for served, count in counts.items()
        for copy in range(solution.value(count))
    ]
    return min(start, symbols, key=len), solution.bound or 0


def _servable_sets(
    patterns: Sequence[int], active: int
) -> Iterator[tuple[tuple[int, ...], list[list[int]]]]:
    """Each set, with the rows that could go to each of its users. Subsets of such a set are too."""
    booleans = 0
    waiting: list[tuple[tuple[int, ...], list[list[int]], list[int]]]
    waiting = [((), [], list(range(1, len(patterns) + 1)))]
    while waiting:
        served, fitting, shared = waiting.pop()
        for user in range(served[-1] + 1 if served else 0, active):
            starred = [[f for f in rows if patterns[f - 1] >> user & 1] for rows in fitting]
            grown = [*starred, [f for f in shared if not patterns[f - 1] >> user & 1]]
            if all(grown):
                booleans += sum(map(len, grown))
                if booleans > MAX_BOOLEANS:
                    raise LimitError(
                        f"the exact model of this delivery has over {MAX_BOOLEANS:,} Booleans, "
                        "which is the limit; use `engine='local'`"
                    )
                yield (*served, user), grown
                common = [f for f in shared if patterns[f - 1] >> user & 1]
                waiting.append(((*served, user), grown, common))
