"""Arrays with a symmetry: how provenance records them, and which groups a search tries.

A group divides both the rows to choose and the sets τ to satisfy by about its order. A trial takes
a fresh random group, or loosens that of a good array to a subgroup, which keeps the array within
reach and frees its neighbours.
"""

from collections import Counter
from functools import lru_cache
from math import comb
from typing import Any, NamedTuple

import numpy as np

from designs.groups.canonical import IncidenceGraph
from designs.groups.group import MAX_DEGREE, Group, random_subgroup
from designs.groups.orbits import orbits_of, stabiliser
from designs.groups.supply import large_subgroup, random_group, with_fixed_points
from designs.names import named
from designs.support.errors import Error
from hppda_search.arrays.placement import Placement
from hppda_search.arrays.profile import without_column
from hppda_search.discovery import tuning
from hppda_search.discovery.columns import Candidate
from hppda_search.discovery.kernel_tools import Integers
from hppda_search.discovery.screening import row_masks
from hppda_search.discovery.task import Source


class Symmetric(NamedTuple):
    """A group, and rows that it permutes; there may be none yet."""

    group: Group
    rows: Integers

    def candidate(self, method: str) -> Candidate:
        """The rows, with the group and one row of each orbit as their provenance."""
        return Candidate(Placement(self.group.degree, self.rows.tolist()), self._provenance(method))

    def _provenance(self, method: str) -> dict[str, Any]:
        if len(self.group.point_orbits()) == self.group.degree:
            return {"method": method}
        copies = Counter(self.rows.tolist())
        bases = orbits_of(self.group, self.rows, len(self.rows)).bases.tolist()
        base_rows = tuple(base for base in bases for _ in range(copies[base]))
        return {
            "method": method,
            "group": self.group.to_cycles(),
            "base_rows": Placement(self.group.degree, base_rows).to_strings(),
        }


def recorded_symmetry(source: Source) -> Symmetric | None:
    """The group and the rows that a source came from, if its provenance gives them."""
    try:
        bases = Placement.from_strings(source.provenance["base_rows"])
        group = Group.from_cycles(source.provenance["group"], bases.users)
    except (KeyError, TypeError, AttributeError, Error):  # The provenance may hold anything.
        return None
    longest = tuning.RECORDED_ORBIT_FACTOR * len(source.placement.rows)
    orbits = [orbits_of(group, [base], longest) for base in bases.rows]
    rows = np.concatenate([orbit.members for orbit in orbits])
    usable = len(rows) and group.degree >= source.placement.users
    return Symmetric(group, rows) if usable else None


def _constructed_symmetry(source: Source) -> Symmetric | None:
    """The array that a source was cut from under its full group, if its provenance names it."""
    name = source.provenance.get("construction")
    whole = _with_automorphisms(name) if isinstance(name, str) else None
    if whole is None or whole.group.degree < source.placement.users:
        return None
    # A group keeps random state, so each trial gets a copy of the cached one.
    return Symmetric(Group(whole.group.generators), whole.rows)


@lru_cache(maxsize=256)
def _with_automorphisms(name: str) -> Symmetric | None:
    try:
        matrix = named(name).matrix
    except Error:
        return None
    degree = matrix.shape[1]
    rows = [row for row in row_masks(matrix) if 0 < row.bit_count() < degree]
    if degree > MAX_DEGREE or not 0 < len(rows) <= tuning.MOST_ROWS_FOR_AUTOMORPHISMS:
        return None
    generators = IncidenceGraph(degree, rows).generators() or [tuple(range(degree))]
    return Symmetric(Group(generators), np.array(rows))


def inherited_symmetry(source: Source, users: int, rng: np.random.Generator) -> Symmetric:
    """A source's rows under its group or a subgroup, on at least K columns."""
    step = rng.random()
    keeps_group = step < tuning.RECORDED_GROUP_BELOW
    known = (recorded_symmetry(source) or _constructed_symmetry(source)) if keeps_group else None
    start = known or Symmetric(
        Group.trivial(source.placement.users), np.array(source.placement.rows)
    )
    if start.group.degree > users and (
        not keeps_group or rng.random() < tuning.DELETE_COLUMNS_FIRST_SHARE
    ):
        start = _on_fewer_columns(start, users, rng)
    group, rows = start
    if step < tuning.LARGE_SUBGROUP_BELOW:
        group = large_subgroup(group, rng)
    elif step < tuning.ANY_SUBGROUP_BELOW:
        group = random_subgroup(group, rng)
    if group.degree < users:
        group = with_fixed_points(group, users - group.degree)
    return Symmetric(group, rows)


def _on_fewer_columns(start: Symmetric, users: int, rng: np.random.Generator) -> Symmetric:
    """Delete columns one by one, each time keeping the subgroup that fixes the column."""
    group, rows = start
    while group.degree > users:
        column = int(rng.integers(group.degree))
        orbit = orbits_of(group, [1 << column], group.degree).members
        fixing = np.delete(stabiliser(group, orbit, rng).generators, column, axis=1)
        group = Group(fixing - (fixing > column))
        rows = np.array(without_column(rows.tolist(), column))
    return Symmetric(group, rows)


def fresh_symmetry(users: int, active: int, max_order: int, rng: np.random.Generator) -> Symmetric:
    """A random group, often on spare columns: deleting some from a good array leaves one."""
    degree = users
    if max_order > users and rng.random() < tuning.SPARE_COLUMNS_SHARE:
        rich = [d for d in tuning.RICH_DEGREES if d >= users]
        if rich and rng.random() < tuning.RICH_DEGREE_SHARE:
            degree = rich[0]
        else:
            degree = users + int(rng.geometric(tuning.LAST_SPARE_COLUMN_CHANCE))
    affordable = max(tuning.CHEAP_SETS, tuning.SETS_GROWTH * comb(users, active))
    if degree > MAX_DEGREE or comb(degree, active) > affordable:
        degree = users
    for _ in range(tuning.GROUP_DRAWS):
        group = random_group(degree, rng, max_order)
        if len(group.point_orbits()) <= 1 + -(-degree // max_order):
            break
    return Symmetric(group, np.zeros(0, dtype=np.int64))
