"""Products of lifts: n, D, D - Z and S all multiply."""

from collections.abc import Iterator
from dataclasses import dataclass, fields, replace
from functools import cached_property, reduce
from typing import Any

import numpy as np

from designs.support.errors import InputError
from hppda_search.linear.field import Indices, field
from hppda_search.linear.matrices import Matrix
from hppda_search.schemes.families import exterior, minuscule, pure_spinor, spinor
from hppda_search.schemes.family import Parameter, Setting
from hppda_search.schemes.lifts.family import lift_family, most_columns
from hppda_search.schemes.lifts.lift import EMPTY, MAX_COLUMNS, Dual, Lift, require_range
from hppda_search.schemes.lifts.shortlist import shortlist
from hppda_search.schemes.turns import Sizes

_KINDS: dict[str, Any] = {
    "spinor": spinor.Spinor,
    "pure-spinor": pure_spinor.PureSpinor,
    "exterior": exterior.Exterior,
    "minuscule": minuscule.Minuscule,
}
_EXAMPLE = "exterior:4:1:2,pure-spinor:5:dual"
_MOST_PIECES = 2**16  # Products with more pieces are too many to list, and too large to run.


@dataclass(frozen=True)
class Product(Lift):
    """The user at x stands at x in `first` and at x^n in `second`, where n is that of `first`.

    So column i of `first` and column j of `second` make column i + n·j.
    """

    first: Lift
    second: Lift

    @cached_property
    def sizes(self) -> Sizes:
        return Sizes(*(a * b for a, b in zip(self.first.sizes, self.second.sizes, strict=True)))

    @cached_property
    def parameters(self) -> dict[str, Any]:
        return {"factors": f"{_written(self.first)},{_written(self.second)}"}

    def table(self) -> Indices:
        first, second = self.first.table()[:, None], self.second.table()[:, None, :, None]
        both = (first != EMPTY) & (second != EMPTY)
        table = np.where(both, first + self.first.sizes.columns * second, EMPTY)
        return table.reshape(self.sizes.symbols, -1)

    def curve(self, bits: int) -> Matrix:
        return _kronecker(bits, self.first.curve(bits), self.second.curve(bits))

    def spaces(self, bits: int, x: int) -> tuple[Matrix, Matrix]:
        power = int(field(bits).powers_of(x, self.first.sizes.columns + 1)[-1])
        first, second = self.first.spaces(bits, x), self.second.spaces(bits, power)
        return _kronecker(bits, first[0], second[0]), _kronecker(bits, first[1], second[1])

    def symbols_used(self, columns: int) -> int:
        """Some columns of `second` come with all of `first`, and the next with a part of it."""
        size, first, second = self.first.sizes.columns, self.first, self.second.symbols_used
        whole, part = divmod(columns, size)
        partial = part and first.symbols_used(part) * (second(whole + 1) - second(whole))
        return first.sizes.symbols * second(whole) + partial


def _kronecker(bits: int, first: Matrix, second: Matrix) -> Matrix:
    """The index of `first` runs fastest."""
    blocks = field(bits).times(first[:, None], second[:, None, :, None])
    return blocks.reshape(len(first) * len(second), -1)


def _written(lift: Lift) -> str:
    if isinstance(lift, Dual):
        return f"{_written(lift.lift)}:dual"
    names = [name for name, kind in _KINDS.items() if isinstance(lift, kind)]
    return ":".join([*names, *map(str, lift.parameters.values())])


def _read_factor(text: str) -> Lift:
    name, *values = text.strip().removesuffix(":dual").split(":")
    if name not in _KINDS or len(values) != len(fields(_KINDS[name])):
        raise InputError(f"factors are written like {_EXAMPLE}, not {text!r:.40}")
    lift = _KINDS[name](*(values if name == "minuscule" else map(Parameter(name, "").read, values)))
    return Dual(lift) if text.strip().endswith(":dual") else lift


def _read(factors: str) -> Lift:
    texts = factors.split(",")
    require_range("number of factors", len(texts), 2, MAX_COLUMNS.bit_length() - 1)
    return reduce(Product, map(_read_factor, texts))


def _members(setting: Setting) -> Iterator[Lift]:
    """The products of any number of lifts that may be corners. Until then they are only numbers."""
    columns, most = most_columns(setting.active), min(setting.max_pieces or np.inf, _MOST_PIECES)
    small = replace(setting, max_pieces=int(most) // 2 or 1)
    # The spinors for up to four users are exterior lifts in disguise, as are others of equal sizes.
    others = [*pure_spinor.members(small), *spinor.members(small), *minuscule.members(small)]
    listed = [*(lift for lift in others if lift.sizes.columns > 4), *exterior.members(small)]
    lifts = [lift for _, lift in sorted({lift.sizes: lift for lift in listed}.items())]
    factors = np.array([lift.sizes for lift in lifts], float)
    sizes, chosen = factors, np.arange(len(lifts))[:, None]
    all_sizes, all_chosen = [], []
    while len(sizes):
        # Each product takes one more factor, which is no earlier than its last.
        stops = factors[:, 0].searchsorted(columns // sizes[:, 0], "right")
        counts = np.maximum(stops - chosen[:, -1], 0)
        rows = np.repeat(np.arange(len(counts)), counts)
        added = np.arange(len(rows)) + (stops - counts.cumsum())[rows]
        sizes = sizes[rows] * factors[added]
        fits = sizes[:, 1] <= most
        sizes, chosen = sizes[fits], np.column_stack([chosen[rows], added])[fits]
        all_sizes.append(sizes)
        all_chosen += list(chosen)
    for row in shortlist(np.vstack(all_sizes), setting.active, setting):
        picked = [lifts[index] for index in all_chosen[row]]
        # The last factor decides how many symbols a turn that is not full can skip.
        for last in range(len(picked), 0, -1):
            yield reduce(Product, picked[last:] + picked[:last])


FAMILY = lift_family(
    "product",
    "products of the lifts",
    "products of PDAs",
    (Parameter("factors", f"lifts with their parameters, such as {_EXAMPLE}", kind=str),),
    _read,
    _members,
)
