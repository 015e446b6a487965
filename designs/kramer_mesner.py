"""The last resort: a design as a union of orbits of a random group, chosen by CP-SAT.

The idea, known as the Kramer–Mesner method: if a group maps a design to itself, the blocks are
whole orbits, and all t-subsets in one orbit lie in equally many. So C(v,t) equations in C(v,k)
unknowns shrink to a row per orbit of t-subsets and a column per orbit of blocks. Most groups admit
no design, so each gets little effort. Those with few rows are settled quickly and go first; the
allowance of rows grows with the rounds. The constants are in `groups.tuning`.
"""

import time
from itertools import combinations, count
from math import comb

import numpy as np
from ortools.sat.python import cp_model

from designs.design import Design
from designs.families.recipe import from_zero
from designs.groups import tuning
from designs.groups.group import MAX_DEGREE, Group
from designs.groups.orbit_kernels import Masks
from designs.groups.orbits import orbits_of, representatives, symmetric_subsets
from designs.groups.supply import random_group
from designs.operations import complementary_design, supplementary_design
from designs.parameters import DesignParameters
from designs.support.errors import UndecidedError
from designs.support.solver import solve

MAX_T_SUBSETS = 200_000


def search_design(wanted: DesignParameters, seconds: float, seed: int) -> Design:
    """A simple design, for parameters with no obstruction that are not those of a complete one.

    A seed gives the same design on every run that has time to find it. Failure under a group
    says nothing of other designs, so the only other outcome is `UndecidedError`.
    """
    if wanted.v > MAX_DEGREE or comb(wanted.v, wanted.t) > MAX_T_SUBSETS:
        raise UndecidedError(
            f"no family here gives {wanted}, and the orbit search stops at {MAX_DEGREE} points "
            f"and C(v,t) = {MAX_T_SUBSETS:,}"
        )
    deadline = time.monotonic() + seconds
    rng = np.random.default_rng(seed)
    for attempt in count():
        if time.monotonic() >= deadline:
            break
        max_rows = min(
            tuning.FIRST_MAX_ROWS + attempt // tuning.ROUNDS_PER_EXTRA_ROW, tuning.MAX_ROWS
        )
        if design := _attempt(wanted, rng, max_rows, deadline):
            return design
    raise UndecidedError(
        f"no family here gives {wanted}, and an orbit search found none in {seconds:g} s; "
        "more time or another seed may"
    )


def _attempt(
    wanted: DesignParameters, rng: np.random.Generator, max_rows: int, deadline: float
) -> Design | None:
    if 2 * wanted.k > wanted.v:
        found = _attempt(wanted.complementary(), rng, max_rows, deadline)
        return found and complementary_design(found)
    if 2 * wanted.lam > wanted.complete_lambda:
        found = _attempt(wanted.supplementary(), rng, max_rows, deadline)
        return found and supplementary_design(found)
    least_order = max(comb(wanted.v, wanted.t) // max_rows, tuning.MIN_GROUP_ORDER)
    doublings = int(rng.integers(*tuning.ORDER_DOUBLING_RANGE))
    max_order = min(least_order << doublings, tuning.MAX_GROUP_ORDER)
    group = random_group(wanted.v, rng, max_order)
    rows = representatives(group, wanted.t)
    if len(rows[0]) > max_rows:
        return None
    bases, lengths = _block_orbits(group, wanted, rng)
    matrix = _orbit_matrix(group, wanted, rows, bases, lengths)
    chosen = _choose_columns(matrix, wanted.lam, deadline)
    if not chosen:
        return None
    blocks = _expand(group, bases[chosen], lengths[chosen])[0]
    return from_zero(wanted.v, _points(blocks, wanted).tolist())


def _block_orbits(
    group: Group, wanted: DesignParameters, rng: np.random.Generator
) -> tuple[Masks, Masks]:
    """A block from each orbit that may be used, and the orbits' lengths."""
    if comb(wanted.v, wanted.k) <= tuning.MAX_LISTED_SUBSETS:
        bases, lengths = representatives(group, wanted.k)
    else:
        subsets = symmetric_subsets(group, rng, tuning.SAMPLED_SUBGROUPS)
        orbits = orbits_of(group, subsets[np.bitwise_count(subsets) == wanted.k], wanted.b)
        bases, lengths = orbits.bases, orbits.sizes
    most = tuning.MAX_MATRIX_WORK // max(comb(wanted.k, wanted.t), tuning.MAX_ROWS)
    kept = rng.permutation(np.flatnonzero(lengths <= wanted.b))[:most]
    return bases[kept], lengths[kept]


def _expand(group: Group, bases: Masks, lengths: Masks) -> tuple[Masks, Masks]:
    """The members of whole orbits, and the number of the orbit that each is in."""
    orbits = orbits_of(group, bases, int(lengths.max()), len(bases), int(lengths.sum()) + 1)
    return orbits.members, np.repeat(np.arange(len(orbits)), orbits.sizes)


def _points(blocks: Masks, wanted: DesignParameters) -> Masks:
    holds = blocks[:, None] >> np.arange(wanted.v) & 1
    return np.nonzero(holds)[1].reshape(-1, wanted.k)


def _orbit_matrix(
    group: Group, wanted: DesignParameters, rows: tuple[Masks, Masks], bases: Masks, lengths: Masks
) -> Masks:
    """Entry (i, j): the blocks of orbit j that contain one t-subset of orbit i."""
    subsets, row_of = _expand(group, *rows)
    order = np.argsort(subsets)
    bits = 1 << _points(bases, wanted)
    positions = np.array(list(combinations(range(wanted.k), wanted.t)))
    inside = np.sum([bits[:, place] for place in positions.T], axis=0)
    hit = row_of[order][np.searchsorted(subsets[order], inside)]
    counts = np.zeros((len(rows[0]), len(bases)), np.int64)
    np.add.at(counts, (hit, np.arange(len(bases))[:, None]), 1)
    # Count the pairs (t-subset in orbit i, block in orbit j that contains it) in two ways.
    return counts * lengths // rows[1][:, None]


def _choose_columns(matrix: Masks, lam: int, deadline: float) -> list[int]:
    """Columns that add up to λ in every row, or none."""
    usable = np.flatnonzero((matrix <= lam).all(axis=0))[: tuning.MAX_COLUMNS]
    matrix = matrix[:, usable]
    if (matrix.sum(axis=1) < lam).any() or (lam % np.gcd.reduce(matrix, axis=1)).any():
        return []
    model = cp_model.CpModel()
    taken = [model.new_bool_var("") for _ in usable]
    for row in matrix:
        terms = np.flatnonzero(row)
        total = cp_model.LinearExpr.weighted_sum([taken[j] for j in terms], row[terms].tolist())
        model.add(total == lam)
    solution = solve(model, seconds=deadline - time.monotonic(), effort=tuning.SOLVER_EFFORT)
    if not solution.found:
        return []
    return [int(j) for j, variable in zip(usable, taken, strict=True) if solution.value(variable)]
