"""Averaging over the columns: a linear programme in the number of rows of each weight.

A dual solution, rounded to integers, is a *cut*: an inequality between the pattern counts that
holds for every array of this width. Cuts are kept, and most questions are settled by an old one.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property
from math import ceil, comb, lcm
from typing import Any, NamedTuple

import numpy as np
from ortools.linear_solver import pywraplp  # type: ignore[import-untyped]

_PRECISIONS = (60, 1000, 10**5, 10**9)
NOISE = 1e-6
_PRICE_OF_A_ROW = 1000
NULLS, STARS = 0, 1
"""Where the patterns of one column stand among `patterns`."""


def patterns(strength: int) -> list[tuple[int, int]]:
    """Each (j, i), which stands for a pattern with i stars on j columns."""
    return [(width, stars) for width in range(1, strength + 1) for stars in range(width + 1)]


def new_solver() -> Any:
    """GLOP, set to start from its last basis, since only bounds change between solves."""
    solver = pywraplp.Solver.CreateSolver("GLOP")
    solver.SetSolverSpecificParametersAsString(
        "use_preprocessing:false use_dual_simplex:true max_number_of_iterations:2000"
    )
    return solver


class Cut(NamedTuple):
    """Σ multiplier · (mean count of the pattern) ≤ rows · `top` / `bottom`."""

    terms: tuple[tuple[int, int], ...]
    top: int
    bottom: int

    def rows(self, floors: Sequence[int]) -> int:
        """The fewest rows that hold these counts."""
        return -(-sum(y * floors[place] for place, y in self.terms) * self.bottom // self.top)

    def stars(self, floors: Sequence[int], rows: int) -> int:
        """The least Z with which `rows` rows hold these counts; past `rows` if there is none."""
        if self.rows(floors) > rows:
            return rows + 1
        place, per_null = self.terms[0]
        if place != NULLS:
            return 0
        others = sum(y * floors[place] for place, y in self.terms[1:])
        return rows - (rows * self.top - others * self.bottom) // (per_null * self.bottom)


class _Programme:
    """The least rows, or the least Z within a number of rows, that give the counts on average."""

    def __init__(self, shares: list[list[float]], *, for_stars: bool) -> None:
        self._solver = solver = new_solver()
        by_weight = [solver.NumVar(0, solver.infinity(), "") for _ in shares[0]]
        self._counts = [solver.Constraint(0, solver.infinity()) for _ in shares]
        self._floors = [0] * len(shares)
        for constraint, line in zip(self._counts, shares, strict=True):
            for rows, share in zip(by_weight, line, strict=True):
                constraint.SetCoefficient(rows, share)
        self._objective = solver.Objective()
        for rows, share in zip(by_weight, shares[STARS], strict=True):
            self._objective.SetCoefficient(rows, share if for_stars else 1)
        if for_stars:  # Rows past the budget are allowed at a price, so there is always a dual.
            self.budget = solver.Constraint(-solver.infinity(), 0)
            for rows in by_weight:
                self.budget.SetCoefficient(rows, 1)
            excess = solver.NumVar(0, solver.infinity(), "")
            self.budget.SetCoefficient(excess, -1)
            self._objective.SetCoefficient(excess, _PRICE_OF_A_ROW)

    def minimum(self, floors: list[int]) -> int:
        """The optimum, rounded up; 0 if the solver fails."""
        for constraint, old, new in zip(self._counts, self._floors, floors, strict=True):
            if old != new:
                constraint.SetLb(new)
        self._floors = list(floors)
        if self._solver.Solve() != pywraplp.Solver.OPTIMAL:
            return 0
        optimum: float = self._objective.Value()
        return ceil(optimum - NOISE)

    def multipliers(self) -> list[float]:
        """The dual of the last optimum."""
        pairs = zip(self._counts, self._floors, strict=True)
        return [max(0.0, count.dual_value()) if floor else 0.0 for count, floor in pairs]


class Averages:
    """The cuts for arrays with `columns` columns, of which `strength` are seen at a time."""

    def __init__(self, columns: int, strength: int) -> None:
        self.patterns = patterns(strength)
        self.cuts: list[Cut] = []
        self._scale = lcm(*(comb(columns, weight) for weight in range(columns + 1)))
        per_set = [self._scale // comb(columns, weight) for weight in range(columns + 1)]
        self._shares = [
            [comb(columns - j, w - i) * part if w >= i else 0 for w, part in enumerate(per_set)]
            for j, i in self.patterns
        ]
        self._table = np.zeros((16, len(self.patterns)))

    @cached_property
    def _for_rows(self) -> _Programme:
        return _Programme(self.float_shares(), for_stars=False)

    @cached_property
    def _for_stars(self) -> _Programme:
        return _Programme(self.float_shares(), for_stars=True)

    def float_shares(self) -> list[list[float]]:
        """By pattern and weight: on what share of the sets of columns a row shows the pattern."""
        return [[share / self._scale for share in line] for line in self._shares]

    def known_rows(self, floors: list[int]) -> tuple[int, int]:
        """The most rows that a cut in hand asks for, and its number."""
        if not self.cuts:
            return 0, 0
        best = int(self._table[: len(self.cuts)].dot(floors).argmax())
        return self.cuts[best].rows(floors), best

    def rows(self, floors: list[int], above: int = 0) -> tuple[int, int]:
        """Like `known_rows`, after looking for a better cut that asks for more than `above`."""
        goal = self._for_rows.minimum(floors)
        known = self.known_rows(floors)
        if goal > max(above, known[0]):
            for cut in self.roundings(self._for_rows.multipliers()):
                if cut.rows(floors) >= goal:
                    return cut.rows(floors), self.keep(cut)
        return known

    def stars(self, floors: list[int], rows: int, above: int) -> tuple[int, int] | None:
        """A bound on Z that is greater than `above`, and the cut that gives it."""
        self._for_stars.budget.SetUb(rows)
        goal = min(self._for_stars.minimum(floors), rows + 1)
        if goal <= above:
            return None
        asked, known = self.known_rows([max(floors[NULLS], rows - goal + 1), *floors[1:]])
        if asked > rows:
            return goal, known
        multipliers = self._for_stars.multipliers()
        multipliers[NULLS] += 1
        for cut in self.roundings(multipliers):
            if cut.stars(floors, rows) >= goal:
                return goal, self.keep(cut)
        return None

    def roundings(self, multipliers: list[float]) -> Iterator[Cut]:
        """Cuts that come ever closer to a dual solution."""
        largest = max(multipliers)
        used = [(place, y / largest) for place, y in enumerate(multipliers) if y]
        for precision in _PRECISIONS:
            terms = tuple((place, round(y * precision)) for place, y in used if y * precision > 0.5)
            yield Cut(terms, max(self.worth_by_weight(terms)), self._scale)

    def worth_by_weight(self, terms: Sequence[tuple[int, int]]) -> list[int]:
        """What a row of each weight adds to a cut's sum, times the cut's `bottom`."""
        lines = ([y * share for share in self._shares[place]] for place, y in terms)
        return list(map(sum, zip(*lines, strict=True)))

    def keep(self, cut: Cut) -> int:
        """Add a cut to those in hand, and give its number."""
        if len(self.cuts) == len(self._table):
            self._table = np.vstack([self._table, np.zeros_like(self._table)])
        for place, y in cut.terms:
            self._table[len(self.cuts), place] = y * cut.bottom / cut.top
        self.cuts.append(cut)
        return len(self.cuts) - 1
