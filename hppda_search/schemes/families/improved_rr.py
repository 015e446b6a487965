"""`rr` with the fewest symbols that serve every user: the paper's "Improved t-scheme"."""

from fractions import Fraction
from functools import partial

from hppda_search.arrays.levels import per_copy, total
from hppda_search.schemes.family import Family, Setting
from hppda_search.schemes.fitted import FittedArray, PendingPruning, settle
from hppda_search.schemes.mds import ON_AN_HPPDA, classic_dimension, on_hppda, require_mds_size
from hppda_search.schemes.points import SchemePoint
from hppda_search.schemes.sublevels import improved_hull
from hppda_search.scoring.crr import part_point
from hppda_search.scoring.envelope import Point, envelope, rate_at
from hppda_search.scoring.pruned import Pruner


def _points(setting: Setting) -> list[SchemePoint]:
    known, pending = [], []
    curve = envelope([], setting.active)
    for array in setting.arrays:
        if array.levels is None:
            for part, rows in array.kept_parts(setting):
                if rows:
                    pruner, least = Pruner(array.delivery(part.min_stars)), part.min_stars
                    known.append(array.point(rows, part.symbols, min_stars=least))
                    pending.append(PendingPruning.of(array, pruner, rows, min_stars=least))
        # The best smaller B(a) is dear to find, so an array that cannot help is skipped.
        elif any(rate <= rate_at(curve, memory) for memory, rate in _lower_bound(array)):
            hull = improved_hull(array.usable_levels(setting), array.stars, setting.max_pieces)
            found = [array.point(rows, sent, levels=chosen) for rows, sent, chosen in hull]
            curve = envelope([*curve, *(point.point for point in found)], setting.active)
            known += found
    return settle("improved-rr", setting, known, pending)


def _lower_bound(array: FittedArray) -> list[Point]:
    """Corners whose hull, with (1, 0), is below every point of this scheme on B(a)."""
    rows = total(array.levels or (), per_copy(array.active).rows)
    if rows <= array.stars:
        return []
    corners = envelope((part_point(array.stars, part).point for part in array.parts), array.active)
    least = Fraction(array.stars, rows)
    return [(least, rate_at(corners, least)), *(c for c in corners[:-1] if c[0] > least)]


FAMILY = Family(
    "improved-rr",
    "rr with fewer transmissions",
    "Rajput and Rajan, arXiv:2311.02856, as the paper states it",
    "published",
    ON_AN_HPPDA,
    _points,
    partial(on_hppda, "improved-rr", classic_dimension, prune=True),
    ("earlier", "mds", "entry"),
    require_mds_size,
)
