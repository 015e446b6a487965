"""The entries that a theorem gives for every (K, K'), so that no file needs to hold them.

The complete design of weight w has every w-subset of the users as a row. On any K' users, a
pattern with s stars then occurs C(K-K', w-s) times. Its top level alone is the MAN HpPDA, which
for w = 1 is the identity.
"""

from collections.abc import Iterator, Sequence
from math import comb
from typing import NamedTuple

from hppda_search.arrays.constructions import MAX_CELLS, level_pda, subset_masks
from hppda_search.arrays.hppda import HpPDA, Parameters
from hppda_search.arrays.levels import Levels, complete_levels
from hppda_search.arrays.placement import Placement
from hppda_search.catalog.cells.entry import CellEntry
from hppda_search.catalog.store.record import Record
from hppda_search.scoring.crr import CrrPoint, complete_corners, level_parts, part_point
from hppda_search.scoring.envelope import Point, rate_at

BUILT_ROWS = 1024
"""Larger complete designs are built only within a row budget that asks for them."""


class Unbuilt(NamedTuple):
    """A point of a complete design that is too large to build.

    Attributes:
        weight: P has a row for each set of so many users.
        parameters: Those of P with the rows of B that give the point.
        crr: The point.

    Examples:
        >>> from hppda_search import lookup
        >>> print(lookup(30, 3).too_large[0].parameters.K)
        30
    """

    weight: int
    parameters: Parameters
    crr: CrrPoint


def constructed(users: int, active: int, max_rows: int | None) -> Iterator[CellEntry]:
    """The constructed entries within a budget that can be built."""
    if max_rows is None or max_rows >= 2:
        yield uncoded(users, active)
    for weight in _weights(users, _most_built(users, max_rows)) if active > 1 else ():
        levels = (0, *complete_levels(users, active, weight)[1:])
        top = tuple(int(size == weight) for size in range(active))
        if weight < active:
            yield _complete(users, weight, top, "man")
        if levels != top and any(levels):
            yield _complete(users, weight, levels, "complete")


def uncoded(users: int, active: int) -> CellEntry:
    """Everyone stores one half of each file, and is sent the other. For K' = 1 that is optimal."""
    levels = (1,) + (0,) * (active - 1)

    def make() -> Record:
        placement = Placement(users, ((1 << users) - 1, 0))
        return Record(HpPDA(placement, level_pda(levels)), {"method": "uncoded"})

    return CellEntry("constructed", 2, 1, level_parts(levels), levels, "uncoded", make)


def too_large(
    users: int, active: int, max_rows: int | None, corners: Sequence[Point]
) -> list[Unbuilt]:
    """The best points of complete designs within a budget that are not built, below `corners`."""
    built = _most_built(users, max_rows)
    weights = _weights(users, max_rows)
    if all(comb(users, weight) <= built for weight in weights):
        return []
    found = []
    for weight, stars, part, delivery_rows in complete_corners(users, active, weights):
        crr, rows = part_point(stars, part), stars * users // weight
        if rows > built and crr.rate < rate_at(corners, crr.memory):
            sizes = rows, delivery_rows, stars, delivery_rows - part.received, part.symbols
            found.append(Unbuilt(weight, Parameters(users, active, *sizes), crr))
    return found


def _most_built(users: int, max_rows: int | None) -> int:
    return min(BUILT_ROWS if max_rows is None else max_rows, MAX_CELLS // users)


def _weights(users: int, max_rows: int | None) -> tuple[int, ...]:
    if max_rows is None:
        return tuple(range(1, users))
    most = next((w for w in range(users // 2) if comb(users, w + 1) > max_rows), users // 2)
    return tuple(w for w in range(1, users) if min(w, users - w) <= most)


def _complete(users: int, weight: int, levels: Levels, method: str) -> CellEntry:
    sizes = comb(users, weight), comb(users - 1, weight - 1), level_parts(levels)
    label = "identity" if weight == 1 else f"{method} {weight}"
    provenance = {"method": method, "t" if method == "man" else "weight": weight}

    def make() -> Record:
        placement = Placement(users, subset_masks(users, weight))
        return Record(HpPDA(placement, level_pda(levels)), provenance)

    return CellEntry("constructed", *sizes, levels, label, make)
