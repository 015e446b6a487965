"""Placements worth trying, drawn at random.

A proof needs a delivery for each orbit of sets τ, so P must have a large group as well as serve
well. Every source here builds symmetry in: orbits of a group, cosets in a linear code, products,
and mutants that keep part of their parent's group. An array with too few columns has them
repeated, which adds symmetry too.
"""

from bisect import bisect
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import accumulate
from math import comb

import numpy as np

from designs.groups.group import MAX_DEGREE, Group, random_subgroup
from designs.groups.orbits import Orbits, orbits_of, symmetric_subsets
from designs.groups.supply import large_subgroup, random_group
from hppda_search.arrays.constructions import subset_masks
from hppda_search.discovery.adaptive import tuning
from hppda_search.discovery.adaptive.kernel_tools import Integers
from hppda_search.discovery.adaptive.linear_arrays import linear_arrays
from hppda_search.discovery.adaptive.prospect import Array, Floats, Prospect


class Supply:
    """Arrays on K = `users` columns with at most `max_rows` rows, under `group` if one is given."""

    def __init__(
        self, users: int, active: int, max_rows: int, rng: np.random.Generator, group: Group | None
    ) -> None:
        self.users, self.active, self.max_rows = users, active, max_rows
        self._rng, self._group = rng, group

    def draw(self, known: Sequence[Array], parents: Sequence[Prospect]) -> Iterator[Array]:
        """A few arrays from one source. `known` ones may have any number of columns."""
        rng = self._rng
        if self._group:
            arrays = self._unions(self._group, self.max_rows, "orbits")
        else:
            sources: dict[str, Callable[[], Iterator[Array]]] = {
                "orbits": lambda: self._orbits(self._columns(), self.max_rows),
                "linear": lambda: self._linear(self._columns(), self.max_rows),
                "complete": lambda: self._complete(self._columns(), self.max_rows),
                "product": self._products,
                "known": lambda: self._known(known),
                "mutant": lambda: self._mutants(parents),
            }
            arrays = sources[_pick(tuning.SOURCE_SHARES, rng)]()
        return filter(None, map(self._fit, arrays))

    def variants(self, array: Array) -> Iterator[Array]:
        """A known array and its complement, as they fit."""
        complement = Array(1 - array.cells, f"complement({array.recipe})")
        return filter(None, map(self._fit, [array, complement]))

    def _fit(self, array: Array) -> Array | None:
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
        return Array(cells, recipe) if 0 < cells.shape[1] <= self.max_rows else None

    def _columns(self) -> int:
        """Mostly K; else a divisor of it, a few more, or any smaller number."""
        rng, users = self._rng, self.users
        kind = _pick(tuning.COLUMN_SHARES, rng)
        divisors = [users // part for part in range(2, users // 3 + 1) if users % part == 0]
        if kind == "divisor" and divisors:
            return divisors[min(len(divisors), rng.geometric(tuning.FEWER_REPEATS)) - 1]
        if kind == "more":
            return min(MAX_DEGREE, users + int(rng.geometric(tuning.FEWER_SPARES)))
        return int(rng.integers(2, users + 1)) if kind == "fewer" else users

    def _orbits(self, columns: int, rows: int) -> Iterator[Array]:
        wanted = max(rows, comb(columns, min(self.active, columns // 2)) // tuning.USUAL_ORBITS)
        order = min(
            tuning.MAX_GROUP_ORDER,
            2 + int(wanted * 2 ** self._rng.uniform(*tuning.GROUP_DOUBLINGS)),
        )
        return self._unions(random_group(columns, self._rng, order), rows, "orbits")

    def _short_orbits(self, group: Group, rows: int, near: Integers | None = None) -> Orbits:
        seeds = symmetric_subsets(group, self._rng, tuning.SEED_SUBGROUPS)
        if near is not None:
            seeds = np.concatenate([near, seeds])
        useful = (seeds > 0) & (seeds < (1 << group.degree) - 1)
        return orbits_of(
            group, seeds[useful], rows, tuning.ORBITS_PER_GROUP, tuning.VISITS_PER_ROW * rows
        )

    def _unions(self, group: Group, rows: int, recipe: str) -> Iterator[Array]:
        orbits = self._short_orbits(group, rows)
        weights = np.bitwise_count(orbits.bases) / group.degree
        for _ in range(min(tuning.ARRAYS_PER_GROUP, len(orbits))):
            density = self._rng.beta(*tuning.DENSITY_SHAPE)
            if self._rng.random() < tuning.ANY_DENSITY:
                density = self._rng.choice(weights)
            members = self._filled(orbits, rows, weights - density)
            if len(members):
                yield Array.of_rows(group.degree, members, recipe)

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

    def _linear(self, columns: int, rows: int) -> Iterator[Array]:
        return linear_arrays(columns, rows, self._rng)

    def _complete(self, columns: int, rows: int) -> Iterator[Array]:
        for weight in range(1, columns):
            if comb(columns, weight) <= rows:
                rows_of_weight = subset_masks(columns, weight)
                yield Array.of_rows(columns, rows_of_weight, f"complete({columns}, {weight})")

    def _products(self) -> Iterator[Array]:
        """A row for each pair of rows of two arrays, with their users side by side or in pairs."""
        rng, users = self._rng, self.users
        factors = [d for d in range(2, users // 2 + 1) if users % d == 0]
        paired = bool(factors) and rng.random() < 0.5
        columns = int(rng.choice(factors)) if paired else users // 2
        left = self._small(columns, max(2, int(self.max_rows**0.5 * 2 ** rng.uniform(-1, 1))))
        if left is None:
            return
        room = self.max_rows // left.cells.shape[1]
        right = self._small(users // columns if paired else users - columns, room)
        if not paired and rng.random() < 0.5:
            right = left
        if right is None:
            return
        first = np.repeat(left.cells, right.cells.shape[1], axis=1)
        second = np.tile(right.cells, left.cells.shape[1])
        names = f"{left.recipe}, {right.recipe}"
        if not paired:
            yield Array(np.vstack([first, second]), f"side by side({names})")
            return
        for name, join in (
            ("both", np.bitwise_and),
            ("either", np.bitwise_or),
            ("one", np.bitwise_xor),
        ):
            yield Array(join(first[:, None], second).reshape(users, -1), f"{name}({names})")

    def _small(self, columns: int, rows: int) -> Array | None:
        if min(columns, rows) < 2:
            return None
        source = (self._orbits, self._linear, self._complete)[self._rng.integers(3)]
        arrays = list(source(columns, rows))
        return arrays[self._rng.integers(len(arrays))] if arrays else None

    def _known(self, known: Sequence[Array]) -> Iterator[Array]:
        for index in self._rng.permutation(len(known))[: tuning.ARRAYS_PER_DRAW]:
            cells, recipe = known[index]
            yield Array(cells, recipe)
            yield Array(1 - cells, f"complement({recipe})")
            if 2 * len(cells) <= self.users + 1:
                yield Array(np.vstack([cells, 1 - cells]), f"pairs({recipe})")
            if len(cells) > self.users:  # The users without a star in one row, or with one.
                order = np.argsort(cells[:, self._rng.integers(cells.shape[1])], kind="stable")
                for kept in (order[: self.users], order[-self.users :]):
                    yield Array(cells[kept], f"shorten({recipe})")

    def _mutants(self, parents: Sequence[Prospect]) -> Iterator[Array]:
        """Under a subgroup of a good array's group, trade some of its orbits of rows for others."""
        if not parents:
            return
        rng = self._rng
        parent = parents[int(rng.integers(len(parents)))]
        step, group, rows = _pick(tuning.SUBGROUP_SHARES, rng), parent.group, parent.array.rows()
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
            yield Array.of_rows(self.users, changed, "mutant")


def _pick(shares: Mapping[str, float], rng: np.random.Generator) -> str:
    totals = list(accumulate(shares.values()))
    return list(shares)[bisect(totals, rng.random() * totals[-1])]
