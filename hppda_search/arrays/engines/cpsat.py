"""The `cpsat` engine: a CP-SAT model that chooses the rows ζ for each set τ."""

from collections import Counter
from collections.abc import Sequence
from contextlib import closing
from functools import partial
from math import comb

from ortools.sat.python import cp_model

from designs.support.errors import LimitError, UndecidedError
from designs.support.solver import solve
from hppda_search.arrays.engines.subsets import stretches, subset_at
from hppda_search.arrays.hppda import HpPDA
from hppda_search.arrays.placement import first_matches
from hppda_search.runtime.numbers import approximately
from hppda_search.runtime.pool import parallel_map
from hppda_search.runtime.progress import progress_bar
from hppda_search.runtime.workers import worker_count

MAX_BOOLEANS = 200_000_000
_SOLVE_OVERHEAD = 50  # The fixed cost of one solve, in Booleans.
_SETS_PER_STRETCH = 32
_SETS_FOR_PROCESSES = 400  # Fewer sets are solved in less time than a process takes to start.


def solve_zeta(
    hppda: HpPDA, users: Sequence[int], *, earliest: bool = False
) -> tuple[int, ...] | None:
    """ζ for `users`, given in increasing order, or None if CP-SAT proves that there is none.

    With `earliest` it takes the lowest rows, as `find_zeta` does.
    """
    patterns = hppda.placement.patterns_on(users)
    model = cp_model.CpModel()
    chosen = [model.new_bool_var("") for _ in patterns]
    by_pattern: dict[int, list[cp_model.IntVar]] = {p: [] for p in hppda.delivery.patterns}
    for variable, pattern in zip(chosen, patterns, strict=True):
        by_pattern.setdefault(pattern, []).append(variable)
    needed = Counter(hppda.delivery.patterns)
    for pattern, variables in by_pattern.items():
        model.add(cp_model.LinearExpr.sum(variables) == needed[pattern])
    if earliest:
        model.minimize(cp_model.LinearExpr.weighted_sum(chosen, range(len(chosen))))
    solution = solve(model)
    if solution.status == "impossible":
        return None
    if not solution.found:
        raise UndecidedError(f"CP-SAT gave no answer for the users {list(users)}")
    taken = [(row + 1, p) for row, p in enumerate(patterns) if solution.value(chosen[row])]
    return first_matches(taken, hppda.delivery.patterns)


def first_failure(
    hppda: HpPDA, *, workers: int | None = None, progress: bool = False
) -> tuple[int, ...] | None:
    """The first set of users that has no ζ, or None."""
    users, active, rows = hppda.parameters[:3]
    total = comb(users, active)
    booleans = total * (rows + _SOLVE_OVERHEAD)
    if booleans > MAX_BOOLEANS:
        raise LimitError(
            f"{approximately(total)} sets of users would cost CP-SAT {approximately(booleans)} "
            f"Booleans; the limit is {MAX_BOOLEANS:,}. Try `engine='count'`"
        )
    processes = 1 if workers is None and total < _SETS_FOR_PROCESSES else worker_count(workers)
    parts = stretches(users, active, _SETS_PER_STRETCH)
    with (
        closing(parallel_map(partial(_failure_in, hppda), parts, processes)) as failures,
        progress_bar(total, "CP-SAT", " sets", show=progress) as bar,
    ):
        for failing in failures:
            if failing:
                return failing
            bar.update(min(_SETS_PER_STRETCH, total - bar.n))
    return None


def _failure_in(hppda: HpPDA, stretch: range) -> tuple[int, ...] | None:
    for rank in stretch:
        users = tuple(user + 1 for user in subset_at(rank, *hppda.parameters[:2]))
        if solve_zeta(hppda, users) is None:
            return users
    return None
