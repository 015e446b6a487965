"""The MAN HpPDA under an MDS code with a piece for each row of B."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from hppda_search.schemes.family import Family, Parameter, Setting
from hppda_search.schemes.fitted import FittedArray
from hppda_search.schemes.mds import classic_dimension, on_hppda, require_mds_size
from hppda_search.schemes.points import SchemePoint
from hppda_search.schemes.reed_muller_code import group_points

STARS_IN_A_ROW = Parameter("t", "each coded subfile is stored by t users")


def _points(setting: Setting) -> Iterator[SchemePoint]:
    for point in group_points(setting, setting.active):
        array = FittedArray.man(setting.users, setting.active, point.parameters["t"])
        if array.stars < point.pieces:
            named = replace(array, name=partial("t={t}".format_map, point.parameters))
            yield point._replace(stars=array.stars, parameters={}, array=named)


FAMILY = Family(
    "mt",
    "MAN caching under an MDS code",
    "Ma and Tuninetti, as the paper states it",
    "published",
    (STARS_IN_A_ROW,),
    _points,
    partial(on_hppda, "mt", classic_dimension),
    ("earlier", "mds"),
    require_mds_size,
)
