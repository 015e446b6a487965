"""CP-SAT models whose bounds hold for every P: no symmetry is assumed and no row is left out."""

from collections import Counter
from itertools import combinations
from math import comb
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from ortools.sat.python import cp_model

from hppda_search.arrays.pda import PDA
from hppda_search.arrays.placement import Placement
from hppda_search.runtime.clock import require_time

Objective = Literal["stars", "rows"]

MAX_TERMS = 1_000_000
_LARGEST_COEFFICIENT = 2**40


def model_fits(users: int, active: int) -> bool:
    """Whether one variable per subset of the users makes a model of usable size."""
    return comb(users, active) << users <= MAX_TERMS


class WeightModel:
    """Counts only the rows of each weight, and asks that B's rows occur on average over τ.

    `ceiling` is a value of the objective that is known to be reached or is the row budget, so
    capping variables by it cuts off no better P.
    """

    def __init__(
        self, users: int, delivery: PDA, minimize: Objective, ceiling: int, max_rows: int | None
    ) -> None:
        self.model = model = cp_model.CpModel()
        active, least_rows = delivery.users, len(delivery.cells)
        most_rows = ceiling if minimize == "rows" else users * ceiling + least_rows
        self.most_rows = most_rows = min(most_rows, max_rows or most_rows)
        self.by_weight = [model.new_int_var(0, most_rows, "") for _ in range(users + 1)]
        self.stars = model.new_int_var(0, most_rows, "Z")
        self.rows = model.new_int_var(0, most_rows, "F")
        self.objective = self.stars if minimize == "stars" else self.rows
        model.add(self.objective <= ceiling)
        model.add(self.stars >= delivery.stars)
        model.add(self.rows - self.stars >= least_rows - delivery.stars)
        model.add(self.rows == cp_model.LinearExpr.sum(self.by_weight))
        total = cp_model.LinearExpr.weighted_sum
        model.add(users * self.stars == total(self.by_weight, range(users + 1)))
        for size, needed in Counter(p.bit_count() for p in delivery.patterns).items():
            sets = [comb(w, size) * comb(users - w, active - size) for w in range(users + 1)]
            if max(sets) * most_rows < _LARGEST_COEFFICIENT:
                model.add(total(self.by_weight, sets) >= needed * comb(users, active))
        model.minimize(self.objective)


class SubsetModel(WeightModel):
    """The problem itself: how many rows of P equal each subset of the users."""

    def __init__(
        self, users: int, delivery: PDA, minimize: Objective, ceiling: int, max_rows: int | None
    ) -> None:
        super().__init__(users, delivery, minimize, ceiling, max_rows)
        needed = Counter(delivery.patterns)
        # More copies of a row than any pattern needs can only serve to even the columns. That is
        # free when F does not count, so the model then leaves it to `even_columns`.
        rows_count = minimize == "rows" or max_rows is not None
        most_copies = self.most_rows if rows_count else max(needed.values())
        subsets = np.arange(1 << users)
        self.copies = [self.model.new_int_var(0, most_copies, "") for _ in subsets]
        for user in range(users):
            column = self._total(subsets >> user & 1)
            self.model.add(column == self.stars if rows_count else column <= self.stars)
        for weight, rows in enumerate(self.by_weight):
            of_weight = self._total(np.bitwise_count(subsets) == weight)
            self.model.add(of_weight == rows if rows_count else of_weight <= rows)
        for tau in combinations(range(users), delivery.users):
            require_time()
            patterns = sum((subsets >> user & 1) << position for position, user in enumerate(tau))
            for pattern, count in needed.items():
                self.model.add(self._total(patterns == pattern) >= count)

    def hint(self, placement: Placement) -> None:
        """Start from a P that fits."""
        copies = Counter(placement.rows)
        for subset, variable in enumerate(self.copies):
            self.model.add_hint(variable, copies[subset])

    def _total(self, selected: ArrayLike) -> cp_model.LinearExpr:
        return cp_model.LinearExpr.sum([self.copies[index] for index in np.flatnonzero(selected)])
