"""The paper's scheme, Algorithm 1: an HpPDA under an MDS code with Z + F' - Z' pieces."""

from collections.abc import Iterator
from functools import partial

from hppda_search.arrays.levels import per_copy, total
from hppda_search.schemes.family import Family, Setting
from hppda_search.schemes.mds import ON_AN_HPPDA, full_dimension, on_hppda, require_mds_size
from hppda_search.schemes.points import SchemePoint
from hppda_search.schemes.sublevels import classic_within


def _points(setting: Setting) -> Iterator[SchemePoint]:
    _, received, symbols = per_copy(setting.active)
    for array in setting.arrays:
        stars = array.stars
        for part, _ in array.kept_parts(setting):
            yield array.point(stars + part.received, part.symbols, min_stars=part.min_stars)
        if setting.classic and array.levels:
            # Whole levels may be too few rows for Z < F', so smaller B(a) can be corners too.
            most = setting.max_pieces and setting.max_pieces - stars
            for chosen in classic_within(array.usable_levels(setting), stars, received, most):
                pieces = stars + total(chosen, received)
                yield array.point(pieces, total(chosen, symbols), levels=chosen)


FAMILY = Family(
    "crr",
    "the paper's scheme on an HpPDA",
    "Chinnapadamala, Rajput and Rajan, arXiv:2404.06433",
    "published",
    ON_AN_HPPDA,
    _points,
    partial(on_hppda, "crr", full_dimension),
    ("mds", "entry"),
    require_mds_size,
)
