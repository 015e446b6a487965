"""`crr` with a delivery that depends on who is active: adaptive entries, PDAs, and turns."""

from collections.abc import Iterator
from functools import partial

from hppda_search.schemes.families import crr
from hppda_search.schemes.family import Family, Setting
from hppda_search.schemes.mds import ON_AN_HPPDA, full_dimension, on_hppda, require_mds_size
from hppda_search.schemes.points import SchemePoint
from hppda_search.schemes.turns import useful_parts


def points(setting: Setting) -> Iterator[SchemePoint]:
    """Those of `crr`, and those of every other entry, in turns where it serves fewer than K'."""
    yield from crr.FAMILY.points(setting)
    for array in setting.others:
        for part in array.parts:
            pieces = array.stars + part.received
            turns = array.active, array.sent(part), setting.active, setting.most_parts(pieces)
            for parts, symbols in useful_parts(*turns):
                given = {"min_stars": part.min_stars or None, "parts": parts}
                yield SchemePoint(parts * array.stars, parts * pieces, symbols, given, array)


FAMILY = Family(
    "adaptive",
    "crr with a B for each set of users",
    "ours: the paper's Algorithm 1 on an entry of the catalog",
    "ours",
    ON_AN_HPPDA,
    points,
    partial(on_hppda, "adaptive", full_dimension),
    ("mds", "entry"),
    require_mds_size,
)
