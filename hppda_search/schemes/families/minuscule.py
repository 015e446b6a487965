"""Lifts of the PDAs whose cells are weights and roots of a minuscule module of a Lie algebra.

Each user's vector lies on the orbit of a highest weight vector, as it does in the other lifts.

- adjoint: Columns are the roots, and E(w) is the action of w on the module, so R = 1. A user's
  vector is a root element e. The PDA has no columns for its diagonal, which only the cache needs.
- moment: Columns and pieces are the weights, and symbols are the roots and the simple coroots. The
  rows of E(v) span the tangent space of the orbit at v, and a user lacks a complement of v in it.
- cubic: Columns, pieces and symbols are the 27 weights of E6, and a cell is three that sum to 0.
"""

from dataclasses import dataclass

import numpy as np

from designs.support.errors import InputError
from hppda_search.linear.field import Indices
from hppda_search.linear.matrices import Matrix, null_space, reduced
from hppda_search.schemes.family import Parameter, Setting
from hppda_search.schemes.lifts.family import lift_family
from hppda_search.schemes.lifts.lift import EMPTY, Dual, Lift, curve_of, mixture, point_of
from hppda_search.schemes.lifts.root_systems import MODULES, differences, root_curve, weight_curve
from hppda_search.schemes.scheme import useful_combinations
from hppda_search.schemes.turns import Sizes

_MEMBERS = [("E6", "cubic"), *((name, form) for name in MODULES for form in ("adjoint", "moment"))]
_MODULES = "E6, E7, D5 to D8, or A3w2 to A8w4, which is the 4th exterior power for A8"
_FORMS = "adjoint, moment, or for E6 cubic"


@dataclass(frozen=True)
class Minuscule(Lift):
    """One of the three PDAs of a module."""

    module: str
    form: str

    def __post_init__(self) -> None:
        if (self.module, self.form) not in _MEMBERS:
            raise InputError(f"the module is one of {', '.join(MODULES)}, and the form is {_FORMS}")

    @property
    def sizes(self) -> Sizes:
        module = MODULES[self.module]
        size, roots = module.size, module.root_count
        if self.form == "adjoint":
            return Sizes(roots, size, size * module.degree // roots, size)
        if self.form == "moment":
            return Sizes(size, size, module.degree, roots + module.rank)
        return Sizes(size, size, size - 1 - module.degree, size)

    def table(self) -> Indices:
        weights, roots = MODULES[self.module].weights, MODULES[self.module].roots
        if self.form == "adjoint":
            return differences(weights, weights, roots)
        if self.form == "moment":
            coroots = np.where(weights.T % 2, np.arange(len(weights)), EMPTY)
            return np.vstack([differences(roots, -weights, weights), coroots])
        return differences(-weights, weights, weights)

    def curve(self, bits: int) -> Matrix:
        draw = root_curve if self.form == "adjoint" else weight_curve
        return draw(bits, MODULES[self.module])[: self.sizes.columns]

    def matrix(self, bits: int, x: int) -> Matrix:
        module, matrix = MODULES[self.module], super().matrix(bits, x)
        if self.form == "adjoint":
            coroots = point_of(bits, root_curve(bits, module)[module.root_count :], x)
            matrix ^= np.diag(np.bitwise_xor.reduce(np.where(module.weights % 2, coroots, 0), 1))
        return matrix

    def spaces(self, bits: int, x: int) -> tuple[Matrix, Matrix]:
        if self.form != "moment":
            return super().spaces(bits, x)
        table, vector = self.table(), point_of(bits, curve_of(self, bits), x)
        # The first nonzero entry of v is a pivot, so the other rows span a complement of v.
        (tangent, pivots), own = reduced(bits, mixture(table, vector)), np.flatnonzero(vector)[0]
        lacking = tangent[np.not_equal(pivots, own)]
        others = [mixture(table, weights) for weights in null_space(bits, vector[None]).T]
        return lacking, useful_combinations(bits, lacking.T, np.uint16(1) * (table == own), others)


def members(setting: Setting) -> list[Lift]:
    """All of them, and the duals that differ."""
    lifts = [Minuscule(*member) for member in _MEMBERS]
    return [*lifts, *(Dual(lift) for lift in lifts if lift.form == "moment")]


FAMILY = lift_family(
    "minuscule",
    "lifts from the root systems A, D and E",
    "PDAs made of the weights and roots of a Lie algebra",
    (Parameter("module", _MODULES, kind=str), Parameter("form", _FORMS, kind=str)),
    Minuscule,
    members,
)
