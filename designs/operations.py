"""New designs from old ones."""

from itertools import combinations
from math import comb

from designs.design import Design
from designs.support.errors import InputError, LimitError

MAX_SUBSETS = 2_000_000


def complementary_design(design: Design) -> Design:
    """Each block replaced by the points outside it. This keeps the strength if v - k ≥ t."""
    points = frozenset(range(1, design.v + 1))
    return Design(design.v, map(points.difference, design.blocks))


def supplementary_design(design: Design) -> Design:
    """The k-subsets that are not blocks. This keeps the strength of a simple design."""
    k, blocks = design.k, set(design.blocks)
    if k is None:
        raise InputError("only blocks of one size have a supplement")
    if comb(design.v, k) > MAX_SUBSETS:
        raise LimitError(f"C({design.v},{k}) subsets are more than the limit of {MAX_SUBSETS:,}")
    subsets = combinations(range(1, design.v + 1), k)
    return Design(design.v, (subset for subset in subsets if subset not in blocks))


def without_point(design: Design, point: int | None = None, *, through: bool) -> Design:
    """The derived design of the blocks `through` a point, or the residual one of the others."""
    gone = design.v if point is None else point
    if not 1 <= gone <= design.v:
        raise InputError(f"point must be between 1 and {design.v}, not {gone}")
    kept = (block for block in design.blocks if (gone in block) == through)
    return Design(
        design.v - 1, ([p - 1 if p > gone else p for p in block if p != gone] for block in kept)
    )
