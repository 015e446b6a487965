"""MAN caching for all K users, without the symbols that serve only absent ones."""

from collections.abc import Iterator

from hppda_search.schemes.family import Family, Parameter, Setting
from hppda_search.schemes.points import SchemePoint
from hppda_search.schemes.reed_muller_code import group_points, in_groups, require_group
from hppda_search.schemes.scheme import Scheme


def _points(setting: Setting) -> Iterator[SchemePoint]:
    return group_points(setting, setting.users)


def _build(users: int, active: int, t: int) -> Scheme:
    # In one group of all K users every subfile is a piece of the file, so nothing is coded.
    return in_groups("baseline", users, active, t, users)


FAMILY = Family(
    "baseline",
    "MAN caching for all K users",
    "Ma and Tuninetti, as the paper states it",
    "published",
    (Parameter("t", "each piece is stored by t users"),),
    _points,
    _build,
    ("earlier", "mds"),
    lambda setting, point: require_group(setting.users, point.parameters["t"], setting.users),
)
