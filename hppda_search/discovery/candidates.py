"""Turning rows that a method proposes into an HpPDA within the row budget."""

from dataclasses import dataclass, field
from typing import Any

from hppda_search.arrays.constructions import level_pda
from hppda_search.arrays.cutting import keep_columns
from hppda_search.arrays.hppda import HpPDA
from hppda_search.arrays.placement import Placement
from hppda_search.arrays.profile import even_columns


@dataclass(frozen=True)
class Candidate:
    """Rows on K or more columns, as bit sets, and how they were made."""

    columns: int
    rows: tuple[int, ...]
    provenance: dict[str, Any] = field(hash=False)


def tidy_placement(candidate: Candidate, users: int, max_rows: int) -> Placement | None:
    """K columns with equal stars and no empty or full row, or None if past the budget."""
    rows = keep_columns(Placement(candidate.columns, candidate.rows), users).rows
    useful = tuple(row for row in rows if 0 < row.bit_count() < users)
    if not 0 < len(useful) <= max_rows:
        return None
    placement = even_columns(Placement(users, useful))
    return placement if len(placement.rows) <= max_rows else None


def level_hppda(placement: Placement, levels: tuple[int, ...]) -> HpPDA:
    """The pair (P, B(a))."""
    return HpPDA(placement, level_pda(levels))
