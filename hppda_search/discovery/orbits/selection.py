"""The method `selection`: CP-SAT chooses orbits and their multiplicities.

Lying under one segment of the envelope is a linear condition, so the choice is a small integer
program. It is solved on a few sets τ, and again with the sets on which its answer fails.
"""

from math import comb

import numpy as np
from ortools.sat.python import cp_model

from designs.support.solver import solve
from hppda_search.discovery import tuning
from hppda_search.discovery.frontier import Frontier, Integers
from hppda_search.discovery.orbits.table import OrbitTable


def select_orbits(
    table: OrbitTable, frontier: Frontier, max_rows: int, effort: float, rng: np.random.Generator
) -> Integers | None:
    """The union whose point lies furthest under a random segment of the envelope, if any does.

    A `crr` point is under the line R = α - β·M/N exactly when α·L - S > (β - α)·Z, which is
    linear in a and Z. Finding nothing proves nothing beyond these orbits.
    """
    corners = frontier.corners
    memory = rng.uniform(1 / frontier.active, 1)
    segment = min(int(np.searchsorted(corners[:, 0], memory, side="right")), len(corners) - 1)
    (m0, r0), (m1, r1) = corners[segment - 1 : segment + 1]
    slope = (r0 - r1) / (m1 - m0)
    height = r0 + slope * m0
    # Rounded so that a point on the line never counts as under it.
    worth = np.floor(
        tuning.OBJECTIVE_SCALE * (height * frontier.worth[:, 0] - frontier.worth[:, 1])
    ).clip(0)
    worth[0] = 0
    star_cost = int(np.ceil(tuning.OBJECTIVE_SCALE * (slope - height)))
    choice = None
    for _ in range(tuning.SELECTION_TIGHTENINGS):
        solved = _solve(table, worth.astype(np.int64), star_cost, max_rows, effort, rng)
        if solved is None:
            break
        choice, levels = solved
        if not table.tighten(choice, levels):
            break
    return choice


def _solve(
    table: OrbitTable,
    worth: Integers,
    star_cost: int,
    max_rows: int,
    effort: float,
    rng: np.random.Generator,
) -> tuple[Integers, Integers] | None:
    model = cp_model.CpModel()
    copies = [model.new_int_var(0, max_rows // size, "") for size in table.sizes.tolist()]
    levels = [
        model.new_int_var(0, max_rows // comb(table.active, size) if value else 0, "")
        for size, value in enumerate(worth.tolist())
    ]
    stars, fewest = model.new_int_var(1, max_rows, "Z"), model.new_int_var(0, max_rows, "")

    def total(coefficients: list[int]) -> cp_model.LinearExpr:
        return cp_model.LinearExpr.weighted_sum(copies, coefficients)

    for column in table.stars.tolist():
        model.add(total(column) <= stars)
        model.add(total(column) >= fewest)
    model.add(total(table.sizes.tolist()) + stars - fewest <= max_rows)
    constraints = np.column_stack([table.constraint_levels, table.counts])
    constraints = constraints[np.append(worth, 0)[constraints[:, 0]] > 0]
    for size, *counts in dict.fromkeys(map(tuple, constraints.tolist())):
        model.add(total(counts) >= levels[size])
    loss = star_cost * stars - cp_model.LinearExpr.weighted_sum(levels, worth.tolist())
    model.add(loss <= -1)
    model.minimize(loss)
    solution = solve(model, effort=effort, seed=int(rng.integers(2**31)))
    if not solution.found:
        return None
    choice = np.repeat(np.arange(len(copies)), [solution.value(copy) for copy in copies])
    return choice, np.array([solution.value(level) for level in levels])
