"""An HpPDA under an MDS code: what the families `rr`, `crr`, `pruned` and their kin all build."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from designs.design import Design
from designs.support.errors import InputError, RefutedError
from hppda_search.arrays.constructions import build_man, level_pda, require_size
from hppda_search.arrays.delivery import NOTHING
from hppda_search.arrays.entry import Entry
from hppda_search.arrays.hppda import HpPDA
from hppda_search.arrays.verify import require_valid
from hppda_search.linear.field import field
from hppda_search.linear.interpolation import Subfile, recoding
from hppda_search.linear.matrices import product
from hppda_search.schemes.family import PARTS, Parameter, Setting
from hppda_search.schemes.fitted import spared
from hppda_search.schemes.points import SchemePoint
from hppda_search.schemes.scheme import bits_for, require_matrices
from hppda_search.schemes.subfiles import Column, SubfileScheme, columns_of, require_code
from hppda_search.schemes.turns import InTurns

ON_AN_HPPDA = (
    Parameter("t", "in place of an ENTRY, the MAN HpPDA with t stars in each row", None),
    Parameter(
        "design", "in place of an ENTRY, a design with the largest B(a) that fits", None, str
    ),
    Parameter("levels", "replace B by the level PDA B(a) with these a, from a_0", None, tuple),
    Parameter("min_stars", "use only the rows of B with at least so many stars", 0),
    PARTS,
)
"""The parameters of `on_hppda`."""


class MdsScheme(SubfileScheme):
    """Row f of P is subfile f of a Reed–Solomon code. `sent` lists the symbols that are sent."""

    def __init__(
        self, name: str, entry: Entry, pieces: int, sent: Sequence[int] | None = None
    ) -> None:
        users, active, rows = entry.parameters[:3]
        self.entry, self._span = entry, entry.parameters.S
        self.whole = entry  # Where `entry` keeps only some rows of B, this has them all.
        self.sent = range(1, self._span + 1) if sent is None else sent
        super().__init__(
            name, users, pieces, active=active, symbols=len(self.sent), field_bits=bits_for(rows)
        )

    def _stored(self, user: int) -> list[Subfile]:
        return [(row,) for row in self.entry.placement.stored_by(user)]

    def _columns(self, company: tuple[int, ...]) -> list[Column]:
        entry, sent = self.entry, set(self.sent)
        if not entry.adaptive:  # Its `Delivery` would have S × K' cells, up to K'/2 times B's.
            whole = columns_of(entry.delivery, [(row,) for row in entry.zeta(company)])
            return [{s: row for s, row in column.items() if s in sent} for column in whole]
        columns: list[Column] = []
        for rows in entry.delivery_for(company).symbols.T.tolist():
            # A row that is given twice is of use once.
            symbols = {row: symbol for symbol, row in enumerate(rows, 1) if row != NOTHING}
            columns.append({symbol: (row,) for row, symbol in symbols.items()})
        return columns

    def _sent(self, count: int) -> int:
        levels = self.entry.levels
        return min(self.symbols, self._span - (spared(levels, count) if levels else 0))

    def _proof(self) -> str:

        # The rows of B that are used may hold unequal stars, so C1 is not asked of them.
        require_valid(self.whole)
        first = self._turn(tuple(range(1, self.active + 1)))
        if min(map(len, first.given.values())) < self.pieces - self.stars:
            raise RefutedError("a user is given too few subfiles")
        rows, over = self.entry.parameters.F, field(self.field_bits)
        logs = np.outer(over.log[:rows], np.arange(self.pieces))
        vandermonde = over.power[logs % len(over.power)]
        vandermonde[0, 1:] = 0
        code = recoding(self.field_bits, self._data, [(row,) for row in range(1, rows + 1)])
        if (product(self.field_bits, code, vandermonde[: self.pieces]) != vandermonde).any():
            raise RefutedError("the code is not the Reed-Solomon code")
        return (
            f"the arrays give every set of {self.active} users a delivery, and the code's matrix "
            f"is a Vandermonde matrix in another basis, so any {self.pieces} rows have full rank"
        )


def on_hppda(
    name: str,
    dimension: Callable[[int, int, int], int],
    users: int,
    active: int,
    *,
    prune: bool = False,
    entry: Entry | None = None,
    min_stars: int = 0,
    parts: int = 1,
    progress: bool = False,
    **array: Any,
) -> InTurns:
    """Verify an HpPDA and run it. `dimension` gives D from Z, F' and Z + L."""
    from hppda_search.scoring.pruned import select_symbols

    whole = used = _hppda(users, active, entry, **array)
    if users > whole.parameters.K:
        raise InputError(f"{whole.id} has {whole.parameters.K} users, fewer than K = {users}")
    if not whole.adaptive:
        used = HpPDA(whole.placement, whole.delivery.rows_with_stars(min_stars))
    elif min_stars or name not in ("crr", "adaptive"):
        asked = "`min_stars=`" if min_stars else name
        raise InputError(f"{whole.id} is adaptive, and {asked} needs an HpPDA with one B")
    stars = used.parameters.Z
    most = stars + used.received
    pieces = dimension(stars, most if used.adaptive else len(used.delivery.cells), most)
    require_code(used.parameters.F, pieces)
    require_valid(whole, progress=progress)
    sent = select_symbols(used.delivery, pieces - stars) if prune and not used.adaptive else None
    base = MdsScheme("adaptive" if used.adaptive else name, used, pieces, sent)
    base.whole = whole
    return InTurns(base, users, active, parts)


def _hppda(
    users: int,
    active: int,
    entry: Entry | None,
    t: int | None = None,
    design: str | None = None,
    levels: tuple[int, ...] | None = None,
) -> Entry:
    if sum(given is not None for given in (entry, t, design)) != 1:
        raise InputError("give one of an ENTRY, `set=t=T` for a MAN HpPDA, and `set=design=DESIGN`")
    if t is not None:
        entry = build_man(users, active, t)
    if design is not None:
        entry = _from_design(design, users, active)
    assert entry is not None
    return entry if levels is None else HpPDA(entry.placement, level_pda(levels))


def named_design(text: str) -> Design:
    """The design in a file, or the one that a name such as 3-8-4-1 gives."""
    from designs import build_design, read_design

    return read_design(text).design if Path(text).is_file() else build_design(text)


def _from_design(text: str, users: int, active: int) -> HpPDA:
    from hppda_search.arrays.profile import cut_design, fit_levels

    placement, _ = cut_design(named_design(text), users)
    return HpPDA(placement, level_pda(fit_levels(placement, active)))


def full_dimension(stars: int, rows: int, most: int) -> int:
    """D = Z + L, as in the paper's scheme."""
    return most


def classic_dimension(stars: int, rows: int, most: int) -> int:
    """D = F', as in the schemes of Rajput and Rajan."""
    if stars >= rows:
        raise InputError(
            f"this scheme needs a classic HpPDA, with Z < F', but Z = {stars} and F' = {rows}; "
            "use crr or pruned"
        )
    return rows


def require_mds_size(setting: Setting, point: SchemePoint) -> None:
    """Refuse a point whose P or code is past the limits."""
    assert point.array is not None
    parts = point.parameters.get("parts", 1)
    require_size("P", point.array.rows, setting.users)
    require_code(point.array.rows, point.pieces // parts)
    if parts > 1:
        require_matrices(setting.users, setting.active, *point[:3])
