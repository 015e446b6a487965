"""Cutting an array down to a P with K equal columns, and finding the level PDAs that fit a P."""

from collections import Counter
from collections.abc import Iterable
from math import comb

from designs.design import Design
from designs.support.errors import InputError
from hppda_search.arrays.engines.count import count_patterns
from hppda_search.arrays.hppda import require_system
from hppda_search.arrays.placement import Placement


def profile(
    placement: Placement, active: int, *, workers: int | None = None, progress: bool = False
) -> dict[int, int]:
    """The least count, over every τ, of each pattern that occurs on all of them.

    Args:
        placement: P.
        active: K', the size of each set τ.
        workers: How many cores to use; by default, all.
        progress: Show a progress bar on standard error.

    Returns:
        The count by pattern. A pattern is a bit set, and bit 0 is the first user of τ.

    Examples:
        >>> sorted(profile(Placement.from_design("2-7-3-1"), 2).items())
        [(0, 2), (1, 2), (2, 2), (3, 1)]
    """
    require_system(placement.users, active)
    on_first_set = dict.fromkeys((row & (1 << active) - 1 for row in placement.rows), 0)
    counts = count_patterns(placement, active, on_first_set, workers=workers, progress=progress)
    return {pattern: least for pattern, least in counts.least.items() if least}


def levels_in(pattern_counts: dict[int, int], active: int) -> tuple[int, ...]:
    """For each size s, the least count among all patterns of that size."""
    present = Counter(pattern.bit_count() for pattern in pattern_counts)
    return tuple(
        min(count for pattern, count in pattern_counts.items() if pattern.bit_count() == size)
        if present[size] == comb(active, size)
        else 0
        for size in range(active)
    )


def fit_levels(
    placement: Placement, active: int, *, workers: int | None = None, progress: bool = False
) -> tuple[int, ...]:
    """The largest a = (a_0, …, a_{K'-1}) for which B(a) fits P.

    Args:
        placement: P.
        active: K', the users who come online.
        workers: How many cores to use; by default, all.
        progress: Show a progress bar on standard error.

    Examples:
        >>> fit_levels(Placement.from_design("3-8-4-1"), 3)
        (1, 2, 2)
    """
    return levels_in(profile(placement, active, workers=workers, progress=progress), active)


def even_columns(placement: Placement) -> Placement:
    """P with the fewest rows added that give every column Z stars.

    Args:
        placement: P, whose columns may differ in their stars.

    Examples:
        >>> even_columns(Placement.from_strings(["**.", "*.."])).to_strings()
        ['**.', '*..', '.**', '..*']
    """
    stars = placement.column_stars
    added = (
        sum(1 << user for user, have in enumerate(stars) if have + extra < max(stars))
        for extra in range(max(stars) - min(stars))
    )
    return Placement(placement.users, (*placement.rows, *added))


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
