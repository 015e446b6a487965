"""The lift that serves any 2^(k-1) users with 2k pieces, at M/N = 1/2."""

from dataclasses import dataclass

import numpy as np

from hppda_search.linear.field import Indices
from hppda_search.linear.matrices import Matrix
from hppda_search.schemes.families.spinor import Spinor
from hppda_search.schemes.family import Parameter, Setting
from hppda_search.schemes.lifts.family import lift_family, most_columns
from hppda_search.schemes.lifts.lift import (
    EMPTY,
    MAX_COLUMNS,
    Dual,
    Lift,
    product_curve,
    require_range,
)
from hppda_search.schemes.turns import Sizes


@dataclass(frozen=True)
class PureSpinor(Lift):
    """The PDA of `Spinor` with rows and columns exchanged. Each user's vector is a pure spinor."""

    k: int

    def __post_init__(self) -> None:
        require_range("k", self.k, 2, MAX_COLUMNS.bit_length())

    @property
    def sizes(self) -> Sizes:
        half = 2 ** (self.k - 1)
        return Sizes(half, 2 * self.k, self.k, half)

    def table(self) -> Indices:
        spinor = Spinor(self.k).table()
        symbols, pieces = np.nonzero(spinor != EMPTY)
        table = np.full((len(spinor), 2 * self.k), EMPTY)
        table[symbols, spinor[symbols, pieces]] = pieces
        return table

    def curve(self, bits: int) -> Matrix:
        spinor = Spinor(self.k).table()
        # A vector takes even spinors to odd ones. Its transpose, a vector too, takes them back.
        return product_curve(bits, [spinor, spinor.T] * self.k, f"pure-spinor:{self.k}")


def members(setting: Setting) -> list[Lift]:
    """Those that are worth listing, with their duals."""
    lifts = [PureSpinor(k) for k in range(2, most_columns(setting.active).bit_length() + 1)]
    return [*lifts, *map(Dual, lifts)]


FAMILY = lift_family(
    "pure-spinor",
    "any 2^(k-1) users with 2k pieces",
    "a conjugate of the partition PDA",
    (Parameter("k", "a turn serves 2^(k-1) users, with 2k pieces"),),
    PureSpinor,
    members,
)
