"""An HpPDA with Z < F' under an MDS code with a piece for each row of B: the paper's Theorem 1."""

from collections.abc import Iterator
from functools import partial

from hppda_search.arrays.levels import per_copy, total
from hppda_search.schemes.family import Family, Setting
from hppda_search.schemes.mds import ON_AN_HPPDA, classic_dimension, on_hppda, require_mds_size
from hppda_search.schemes.points import SchemePoint
from hppda_search.schemes.sublevels import classic_within


def _points(setting: Setting) -> Iterator[SchemePoint]:
    sizes, _, symbols = per_copy(setting.active)
    for array in setting.arrays:
        if array.levels is None:
            for part, rows in array.kept_parts(setting):
                if rows:
                    yield array.point(rows, part.symbols, min_stars=part.min_stars)
            continue
        levels = array.usable_levels(setting)
        for chosen in classic_within(levels, array.stars, sizes, setting.max_pieces):
            yield array.point(total(chosen, sizes), total(chosen, symbols), levels=chosen)


FAMILY = Family(
    "rr",
    "an HpPDA with F' pieces",
    "Rajput and Rajan, arXiv:2311.02856, as the paper states it",
    "published",
    ON_AN_HPPDA,
    _points,
    partial(on_hppda, "rr", classic_dimension),
    ("earlier", "mds", "entry"),
    require_mds_size,
)
