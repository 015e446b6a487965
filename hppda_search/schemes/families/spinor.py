"""The lift of the partition PDA with q = 2: any 2k users, 2^(k-1) pieces, M/N = 1/2 and R = 1."""

from dataclasses import dataclass

import numpy as np

from hppda_search.linear.field import Indices
from hppda_search.linear.matrices import Matrix
from hppda_search.schemes.family import Parameter, Setting
from hppda_search.schemes.lifts.family import lift_family
from hppda_search.schemes.lifts.lift import EMPTY, MAX_COLUMNS, Lift, require_range
from hppda_search.schemes.turns import Sizes


@dataclass(frozen=True)
class Spinor(Lift):
    """Pieces are the even subsets of k points, and symbols the odd ones.

    Column i adds the point i to a subset, and column 2k - 1 - i takes it out. These matrices
    generate a Clifford algebra, and the curve lies on its quadric Σ v_i·v_(2k-1-i) = 0.
    """

    k: int

    def __post_init__(self) -> None:
        require_range("k", self.k, 2, MAX_COLUMNS // 2)

    @property
    def sizes(self) -> Sizes:
        half = 2 ** (self.k - 1)
        return Sizes(2 * self.k, half, half // 2, half)

    def table(self) -> Indices:
        # The last point of a subset follows from its parity, so the others number it.
        rows = np.arange(self.sizes.pieces)
        even = rows + len(rows) * np.array([row.bit_count() % 2 for row in range(len(rows))])
        table = np.full((len(rows), len(rows)), EMPTY)
        for point in range(self.k):
            odd = even ^ 1 << point
            table[odd % len(rows), rows] = np.where(odd > even, point, 2 * self.k - 1 - point)
        return table

    def curve(self, bits: int) -> Matrix:
        weights = np.ones(2 * self.k, np.uint16)
        if self.k % 2:
            weights[:2] = 2, 3  # The first k weights must sum to zero.
        return np.diag(weights)

    def symbols_used(self, columns: int) -> int:
        """All but the odd subsets that miss the first `columns` points."""
        return self.sizes.symbols - (self.sizes.symbols >> columns)


def members(setting: Setting) -> list[Lift]:
    """Those that are worth listing."""
    return [Spinor(k) for k in range(2, max(setting.active + 1, 4) // 2 + 1)]


FAMILY = lift_family(
    "spinor",
    "any 2k users at M/N = 1/2 and R = 1",
    "the partition PDA of Yan, Cheng, Tang and Chen",
    (Parameter("k", "a turn serves 2k users, with 2^(k-1) pieces"),),
    Spinor,
    members,
)
