"""Placements worth trying, drawn at random.

A proof needs a delivery for each orbit of sets τ, so P must have a large group as well as serve
well. Every source here builds symmetry in: orbits of a group, known arrays, and mutants
that keep part of their parent's group. An array with too few columns has them repeated,
which adds symmetry too.
"""

from bisect import bisect
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import accumulate
from math import comb

import numpy as np

from designs.groups.group import MAX_DEGREE, Group, random_subgroup
from designs.groups.orbits import Orbits, orbits_of, symmetric_subsets
from designs.groups.supply import large_subgroup, random_group
from hppda_search.discovery.adaptive import tuning
from hppda_search.discovery.adaptive.prospect import Draft, Prospect
from hppda_search.discovery.kernel_tools import Floats, Integers


class Supply:
    """Arrays on K = `users` columns with at most `max_rows` rows, under `group` if one is given."""

    def __init__(
        self, users: int, active: int, max_rows: int, rng: np.random.Generator, group: Group | None
    ) -> None:
        self.users, self.active, self.max_rows = users, active, max_rows
        self._rng, self._group = rng, group

    def draw(self, known: Sequence[Draft], parents: Sequence[Prospect]) -> Iterator[Draft]:
        """A few arrays from one source. `known` ones may have any number of columns."""
        rng = self._rng
        if self._group:
            arrays = self._unions(self._group)
        else:
            sources: dict[str, Callable[[], Iterator[Draft]]] = {
                "orbits": lambda: self._orbits(self._columns()),
                "known": lambda: self._known(known),
                "mutant": lambda: self._mutants(parents),
            }
            arrays = sources[pick(tuning.SOURCE_SHARES, rng)]()
        return filter(None, map(self._fit, arrays))

    def variants(self, array: Draft) -> Iterator[Draft]:
        """A known array and its complement, as they fit."""
        complement = Draft(1 - array.cells, f"complement({array.recipe})")
        return filter(None, map(self._fit, [array, complement]))

    def _fit(self, array: Draft) -> Draft | None:
        """The array on K columns with equal stars and no empty or full row, if that fits."""
        cells, recipe = array
        if len(cells) > self.users:
            kept = np.sort(self._rng.permutation(len(cells))[: self.users])
            cells = cells[: self.users] if self._rng.random() < 0.5 else cells[kept]
            recipe = f"shorten({recipe})"
        elif len(cells) < self.users:
            cells, recipe = cells[np.arange(self.users) % len(cells)], f"repeat({recipe})"
        weights = cells.sum(axis=0)
        cells = cells[:, (weights > 0) & (weights < self.users)]
        stars = cells.sum(axis=1, dtype=np.int64)
        added = stars[:, None] < np.arange(stars.min() + 1, stars.max() + 1)
        cells = np.hstack([cells, added.astype(np.uint8)])
        return Draft(cells, recipe) if 0 < cells.shape[1] <= self.max_rows else None

    def _columns(self) -> int:
        """Mostly K; else a divisor of K, to be repeated, or a few more, to be deleted."""
        rng, users = self._rng, self.users
        kind = pick(tuning.COLUMN_SHARES, rng)
        divisors = [users // part for part in range(2, users // 3 + 1) if users % part == 0]
        if kind == "divisor" and divisors:
            return divisors[min(len(divisors), rng.geometric(tuning.FEWER_REPEATS)) - 1]
        spare = int(rng.geometric(tuning.FEWER_SPARES)) if kind == "more" else 0
        return min(MAX_DEGREE, users + spare)

    def _orbits(self, columns: int) -> Iterator[Draft]:
        sets = comb(columns, min(self.active, columns // 2))
        wanted = max(self.max_rows, sets // tuning.USUAL_ORBITS)
        order = 2 + int(wanted * 2 ** self._rng.uniform(*tuning.GROUP_DOUBLINGS))
        return self._unions(random_group(columns, self._rng, min(order, tuning.MAX_GROUP_ORDER)))

    def _short_orbits(self, group: Group, rows: int, near: Integers | None = None) -> Orbits:
        seeds = symmetric_subsets(group, self._rng, tuning.SEED_SUBGROUPS)
        if near is not None:
            seeds = np.concatenate([near, seeds])
        useful = (seeds > 0) & (seeds < (1 << group.degree) - 1)
        return orbits_of(
            group, seeds[useful], rows, tuning.ORBITS_PER_GROUP, tuning.VISITS_PER_ROW * rows
        )

    def _unions(self, group: Group) -> Iterator[Draft]:
        orbits = self._short_orbits(group, self.max_rows)
        weights = np.bitwise_count(orbits.bases) / group.degree
        for _ in range(min(tuning.ARRAYS_PER_GROUP, len(orbits))):
            density = self._rng.beta(*tuning.DENSITY_SHAPE)
            if self._rng.random() < tuning.ANY_DENSITY:
                density = self._rng.choice(weights)
            members = self._filled(orbits, self.max_rows, weights - density)
            if len(members):
                yield Draft.of_rows(group.degree, members, "orbits")

    def _filled(self, orbits: Orbits, room: int, distance: Floats) -> Integers:
        """Orbits that fill the `room`, long ones and those at a small `distance` first."""
        sizes = orbits.sizes
        chosen: list[int] = []
        rank = np.abs(distance) + tuning.SLACK * (
            self._rng.random(len(sizes)) - sizes / max(room, 1)
        )
        for index in np.argsort(rank).tolist():
            if sizes[index] <= room:
                unlike = abs(distance[index] - distance[chosen[0]]) + tuning.SLACK if chosen else 0
                if self._rng.random() < unlike:
                    break
                chosen.append(index)
                room -= sizes[index]
        return orbits.select(chosen).members

    def _known(self, known: Sequence[Draft]) -> Iterator[Draft]:
        for index in self._rng.permutation(len(known))[: tuning.ARRAYS_PER_DRAW]:
            cells, recipe = known[index]
            yield Draft(cells, recipe)
            yield Draft(1 - cells, f"complement({recipe})")
            if len(cells) > self.users:  # The users without a star in one row, or with one.
                order = np.argsort(cells[:, self._rng.integers(cells.shape[1])], kind="stable")
                for kept in (order[: self.users], order[-self.users :]):
                    yield Draft(cells[kept], f"shorten({recipe})")

    def _mutants(self, parents: Sequence[Prospect]) -> Iterator[Draft]:
        """Under a subgroup of a good array's group, trade some of its orbits of rows for others."""
        if not parents:
            return
        rng = self._rng
        parent = parents[int(rng.integers(len(parents)))]
        step, group, rows = pick(tuning.SUBGROUP_SHARES, rng), parent.group, parent.array.rows()
        if step != "whole":
            group = large_subgroup(group, rng) if step == "large" else random_subgroup(group, rng)
        own = orbits_of(group, rows, len(rows))
        flips = 1 << rng.integers(self.users, size=(2, tuning.NEARBY_ROWS))
        flips[1, ::2] = 0
        near = rng.choice(rows, tuning.NEARBY_ROWS) ^ flips[0] ^ flips[1]
        others = self._short_orbits(group, self.max_rows, near)
        weights = np.bitwise_count(others.bases) / self.users
        for _ in range(tuning.ARRAYS_PER_DRAW):
            dropped = rng.permutation(len(own))[: rng.integers(min(3, len(own)))]
            kept = own.select(np.delete(np.arange(len(own)), dropped)).members
            distance = weights - parent.stars / parent.rows - rng.normal(0, tuning.SLACK / 2)
            added = self._filled(others, self.max_rows - len(kept), distance)
            changed = np.concatenate([kept, added]) if rng.random() > tuning.ONLY_DROP else kept
            yield Draft.of_rows(self.users, changed, "mutant")


def pick(shares: Mapping[str, float], rng: np.random.Generator) -> str:
    totals = list(accumulate(shares.values()))
    return list(shares)[bisect(totals, rng.random() * totals[-1])]
