"""`mt` with only as many symbols as the users need."""

from collections.abc import Iterator
from functools import partial
from math import comb

from hppda_search.schemes.families.mt import STARS_IN_A_ROW
from hppda_search.schemes.family import Family, Setting
from hppda_search.schemes.fitted import FittedArray
from hppda_search.schemes.mds import classic_dimension, on_hppda, require_mds_size
from hppda_search.schemes.points import SchemePoint


def _points(setting: Setting) -> Iterator[SchemePoint]:
    for t in range(1, setting.active):
        array, rows = FittedArray.man(setting.users, setting.active, t), comb(setting.active, t)
        if array.stars < rows:
            yield array.point(rows, array.fewest_symbols(rows))


FAMILY = Family(
    "improved-mt",
    "mt with fewer transmissions",
    "Rajput and Rajan, arXiv:2311.02856, as the paper states it",
    "published",
    (STARS_IN_A_ROW,),
    _points,
    partial(on_hppda, "improved-mt", classic_dimension, prune=True),
    ("earlier", "mds"),
    require_mds_size,
)
