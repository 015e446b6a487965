"""Branching on the number of rows of one weight, which averaging alone lets be a fraction."""

from collections.abc import Callable
from math import floor
from typing import Any

from ortools.linear_solver import pywraplp  # type: ignore[import-untyped]

from hppda_search.scoring.ceiling.prover.averaging import NOISE, Averages, Cut, new_solver

_MOST_PROGRAMMES = 80


class WholeRows:
    """Looks for whole numbers of rows of each weight that give some pattern counts on average."""

    def __init__(self, averages: Averages) -> None:
        self._averages = averages
        self._solver = solver = new_solver()
        shares = averages.float_shares()
        self._by_weight = [solver.NumVar(0, 0, "") for _ in shares[0]]
        self._excess = solver.NumVar(-solver.infinity(), solver.infinity(), "")
        self._counts = [
            solver.Add(
                sum(share * rows for share, rows in zip(line, self._by_weight, strict=True))
                >= self._excess
            )
            for line in shares
        ]
        self._total = solver.Add(sum(self._by_weight) == 0)
        solver.Maximize(self._excess)
        self._left = 0

    def refute(self, floors: list[int], rows: int) -> Any | None:
        """A tree of cases with a cut at each leaf, if there are no such numbers and it is small."""
        for count, least in zip(self._counts, floors, strict=True):
            count.SetBounds(least, self._solver.infinity())
        self._total.SetBounds(rows, rows)
        self._left = _MOST_PROGRAMMES
        tree = self._case(floors, rows, [(0, rows)] * len(self._by_weight))
        return None if tree is None else ["weights", map_cuts(tree, self._averages.keep)]

    def _case(self, floors: list[int], rows: int, ranges: list[tuple[int, int]]) -> Any | None:
        self._left -= 1
        for variable, (least, most) in zip(self._by_weight, ranges, strict=True):
            variable.SetBounds(least, most)
        if self._left < 0 or self._solver.Solve() != pywraplp.Solver.OPTIMAL:
            return None
        if self._excess.solution_value() < -NOISE:
            cuts = self._averages.roundings([abs(count.dual_value()) for count in self._counts])
            return next((cut for cut in cuts if self._holds(cut, floors, rows, ranges)), None)
        values = [variable.solution_value() for variable in self._by_weight]
        apart = [weight for weight, value in enumerate(values) if abs(value - round(value)) > NOISE]
        if not apart:
            return None
        weight = max(apart, key=lambda weight: abs(values[weight] - round(values[weight])))
        value, (least, most) = floor(values[weight]), ranges[weight]
        node = [weight, value]
        for part in ((least, value), (value + 1, most)):
            case = self._case(floors, rows, [*ranges[:weight], part, *ranges[weight + 1 :]])
            if case is None:
                return None
            node.append(case)
        return node

    def _holds(self, cut: Cut, floors: list[int], rows: int, ranges: list[tuple[int, int]]) -> bool:
        left, supplied = rows - sum(least for least, _ in ranges), 0
        worth = self._averages.worth_by_weight(cut.terms)
        for each, (least, most) in sorted(zip(worth, ranges, strict=True), reverse=True):
            taken = min(left, most - least)
            supplied, left = supplied + each * (least + taken), left - taken
        return supplied < cut.bottom * sum(y * floors[place] for place, y in cut.terms)


def map_cuts(cases: Any, function: Callable[[Any], int]) -> Any:
    """A tree of cases, with `function` applied to the cut at each leaf."""
    if not isinstance(cases, list):
        return function(cases)
    return [*cases[:2], *(map_cuts(case, function) for case in cases[2:])]
