"""The catalog's PDAs from published families, so that they have a curve apart from our finds."""

from collections.abc import Iterator
from dataclasses import replace

from hppda_search.arrays.families.rivals import family_source
from hppda_search.schemes.families import adaptive
from hppda_search.schemes.family import Setting
from hppda_search.schemes.points import SchemePoint


def _points(setting: Setting) -> Iterator[SchemePoint]:
    published = [array for array in setting.others if family_source(array.label)]
    return adaptive.points(replace(setting, arrays=(), others=published))


FAMILY = replace(
    adaptive.FAMILY,
    name="pda",
    summary="published PDAs, from the catalog",
    source="the papers that the catalog names",
    status="recalled",
    points=_points,
)
