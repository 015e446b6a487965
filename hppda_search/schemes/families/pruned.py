"""`crr` with any number of pieces up to its own, and the fewest symbols for that number."""

from functools import partial
from typing import Any

from designs.support.errors import InputError
from hppda_search.schemes.family import Family, Parameter, Setting
from hppda_search.schemes.fitted import FittedArray, PendingPruning, settle
from hppda_search.schemes.mds import ON_AN_HPPDA, on_hppda, require_mds_size
from hppda_search.schemes.points import SchemePoint
from hppda_search.schemes.scheme import Scheme
from hppda_search.scoring.pruned import Pruner


def _points(setting: Setting) -> list[SchemePoint]:
    known: list[SchemePoint] = []
    pending: list[PendingPruning] = []
    for array in setting.arrays:
        stars, parts = array.stars, [part for part, _ in array.kept_parts(setting)]
        if not parts:
            continue
        most, least = stars + parts[-1].received, parts[-1].min_stars
        if array.levels:
            # Between two whole levels the pruned points lie on or above the chord.
            ends = [stars + part.received for part in array.parts if part.min_stars >= least]
            sizes = [*ends, *_inside_a_level(array, setting, most)]
            known += (array.point(d, array.fewest_symbols(d), dimension=d) for d in sizes)
        else:
            pruner = Pruner(array.delivery(least))
            for part in parts:
                size, rows = stars + part.received, part.min_stars
                known.append(array.point(size, part.symbols, dimension=size, min_stars=rows))
            sizes = list(range(stars + 1, most + 1))
            pending += (
                PendingPruning.of(array, pruner, d, dimension=d, min_stars=least) for d in sizes
            )
    return settle("pruned", setting, known, pending)


def _inside_a_level(array: FittedArray, setting: Setting, most: int) -> list[int]:
    """The D that just fits a memory, and those that become corners when the limit cuts a level.

    The latter lie on a line but for rounding, which repeats within K' steps.
    """
    limit = setting.max_pieces
    sizes = list(range(limit - array.active, limit + 1)) if limit and limit < most else []
    if setting.memory:
        sizes.append(-(-array.stars // setting.memory))
    return [size for size in sizes if array.stars < size <= most]


def _dimension(asked: int | None, stars: int, rows: int, most: int) -> int:
    if most == stars:
        raise InputError("this B sends a user nothing, so there is nothing to prune; use crr")
    if asked is None or not stars < asked <= most:
        given = "" if asked is None else f", not {asked}"
        raise InputError(f"pruned needs `dimension=D` from {stars + 1} to {most} here{given}")
    return asked


def _build(users: int, active: int, dimension: int | None, **rest: Any) -> Scheme:
    return on_hppda("pruned", partial(_dimension, dimension), users, active, prune=True, **rest)


FAMILY = Family(
    "pruned",
    "crr with fewer pieces and transmissions",
    "ours, after Rajput and Rajan's improvement of rr",
    "ours",
    (Parameter("dimension", "D, the pieces of a file, from Z + 1 to Z + L", None), *ON_AN_HPPDA),
    _points,
    _build,
    ("mds", "entry", "any-memory"),
    require_mds_size,
)
