"""The minuscule modules of the Lie algebras of types A, D and E, and curves on their orbits.

A weight is written by its products with the simple roots. In characteristic 2 the root vector e_α
takes each basis vector μ to μ + α, if that is a weight, with no sign.
"""

from dataclasses import dataclass
from functools import cache, cached_property
from math import comb

import numpy as np

from hppda_search.linear.field import Indices, field
from hppda_search.linear.matrices import Matrix, product
from hppda_search.schemes.lifts.lift import EMPTY, first_invertible, multiplied, random_matrix

_SWEEPS = 16  # So many passes over the simple roots give a group element that is random enough.


@dataclass(frozen=True)
class Module:
    """A minuscule module. Its diagram is a path, with the last node attached to node `branch`.

    Attributes:
        node: Where its highest weight is.
        size: The number of weights.
        degree: How many weights differ from any one by a root.
    """

    rank: int
    branch: int
    node: int
    root_count: int
    size: int
    degree: int

    @cached_property
    def simple(self) -> Indices:
        """The simple roots, which are the rows of the Cartan matrix, and then their negatives."""
        edges = np.eye(self.rank, k=1, dtype=np.intp)
        edges[:, -1] = np.arange(self.rank) == self.branch
        cartan = 2 * np.eye(self.rank, dtype=np.intp) - edges - edges.T
        return np.vstack([cartan, -cartan])

    @cached_property
    def weights(self) -> Indices:
        """The weights, the highest first."""
        return self._orbit(np.eye(self.rank, dtype=np.intp)[self.node])

    @cached_property
    def roots(self) -> Indices:
        """The roots, from the last simple one."""
        return self._orbit(self.simple[self.rank - 1])

    def _orbit(self, start: Indices) -> Indices:
        found = [tuple(start)]
        for weight in found:
            reflected = map(tuple, weight - np.array(weight)[:, None] * self.simple[: self.rank])
            found += [each for each in dict.fromkeys(reflected) if each not in found]
        return np.array(found)


MODULES = {
    "E6": Module(6, 2, 0, 72, 27, 16),
    "E7": Module(7, 3, 0, 126, 56, 27),
    **{f"D{k}": Module(k, 1, 0, 4 * comb(k, 2), 2 ** (k - 1), comb(k, 2)) for k in range(5, 9)},
    **{
        f"A{m - 1}w{t}": Module(m - 1, m - 3, t - 1, m * (m - 1), comb(m, t), t * (m - t))
        for m in range(4, 10)
        for t in range(2, m // 2 + 1)
    },
}
"""Those of E6 and E7, the half-spin modules, and the t-th exterior powers."""


def differences(targets: Indices, sources: Indices, steps: Indices) -> Indices:
    """For each target and source, which of the `steps` is their difference, or `EMPTY`."""
    index = {tuple(step): place for place, step in enumerate(steps.tolist())}
    rows = (targets[:, None] - sources).tolist()
    return np.array([[index.get(tuple(step), EMPTY) for step in row] for row in rows])


def weight_curve(bits: int, module: Module) -> Matrix:
    """A curve on the orbit of the highest weight vector."""
    table = differences(module.weights, module.weights, module.simple)
    actions = np.array([[table == root] for root in range(len(module.simple))], np.uint16)
    return _orbit_curve(bits, actions, module.size)


@cache
def root_curve(bits: int, module: Module) -> Matrix:
    """A curve of root elements: a row for each root, and then one for each simple coroot."""
    count, rank, steps = module.root_count, module.rank, module.simple
    table, places = differences(module.roots, module.roots, steps), module.roots.tolist()
    actions = np.zeros((2 * rank, 2, count + rank, count + rank), np.uint16)
    for index, (bracket, half_square) in enumerate(actions):
        root, opposite = (places.index((sign * steps[index]).tolist()) for sign in (1, -1))
        bracket[:count, :count], bracket[root, count:] = table == index, steps[index] % 2
        bracket[count + index % rank, opposite] = half_square[root, opposite] = 1
    return _orbit_curve(bits, actions, count)


def _orbit_curve(bits: int, actions: Matrix, size: int) -> Matrix:
    """Start from a line, and raise the degree by group elements that are polynomials in x.

    `actions` has the divided powers N_1, … of each simple root and its negative, so that
    1 + t·N_1 + t²·N_2 lies in the group for every t.
    """
    one = np.eye(actions.shape[-1], dtype=np.uint16)

    def element(powers: Matrix, t: int) -> Matrix:
        scales = field(bits).powers_of(t, len(powers) + 1)[1:, None, None]
        return np.asarray(one ^ np.bitwise_xor.reduce(scales * powers))

    def draw(seed: str) -> Matrix:
        # The first two weights differ by a root, so their vectors span a line of the orbit.
        mixing, curve = one, one[:, :2]
        for sweep in random_matrix(bits, _SWEEPS, len(actions), seed):
            for powers, t in zip(actions, sweep, strict=True):
                mixing = product(bits, element(powers, t), mixing)
        while curve.shape[1] < size:
            shift = element(actions[0], curve.shape[1])
            curve = product(bits, shift, product(bits, mixing, curve))
            curve = multiplied(bits, [one, *actions[0]], curve)
        return curve

    return first_invertible(bits, draw, f"orbit {actions.shape}")
