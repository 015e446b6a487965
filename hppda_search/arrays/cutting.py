"""Cutting an array or a design down to K columns with equally many stars."""

from collections.abc import Iterable

from designs.design import Design
from designs.support.errors import InputError
from hppda_search.arrays.placement import Placement
from hppda_search.arrays.profile import even_columns


def cut_design(
    design: Design, users: int, max_rows: int | None = None
) -> tuple[Placement, list[str]]:
    """The P that `design` gives, and a phrase for each change that was made to it.

    Spare points are deleted, and rows are added until all columns have equally many stars.

    >>> cut_design(Design(3, [[1, 2], [1, 3]]), 2)[0].to_strings()
    ['*.', '.*']
    """
    if design.v < users:
        raise InputError(f"the design has {design.v} points, fewer than K = {users}")
    kept = keep_columns(Placement.from_design(design), users)
    placement = even_columns(kept)
    if max_rows is not None and len(placement.rows) > max_rows:
        raise InputError(
            f"P has {len(placement.rows)} rows, but the row budget `max_rows=` is {max_rows}"
        )
    notes = []
    if design.v > users:
        notes.append(f"deleted {design.v - users} of the {design.v} points")
    if added := len(placement.rows) - len(kept.rows):
        had = f"the columns had {min(kept.column_stars)} to {kept.stars} stars"
        notes.append(f"{had}; added {added} {'row' if added == 1 else 'rows'} to even them")
    return placement, notes


def keep_columns(placement: Placement, users: int) -> Placement:
    """P on `users` columns, with the least Z. The fullest columns are deleted, the last first."""
    rows = placement.rows
    if placement.users > users:
        order = sorted(range(placement.users), key=placement.column_stars.__getitem__)
        for column in sorted(order[users:], reverse=True):
            rows = without_column(rows, column)
    return Placement(users, rows)


def without_column(rows: Iterable[int], column: int) -> tuple[int, ...]:
    """The rows with one column, counted from 0, cut out."""
    below = (1 << column) - 1
    return tuple(row & below | row >> 1 & ~below for row in rows)
