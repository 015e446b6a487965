"""MAN caching for all K users, without the symbols that serve only absent ones."""

from hppda_search.schemes.family import Family, Parameter
from hppda_search.schemes.reed_muller_code import group_points, in_groups, require_group

FAMILY = Family(
    "baseline",
    "MAN caching for all K users",
    "Ma and Tuninetti, as the paper states it",
    "published",
    (Parameter("t", "each piece is stored by t users"),),
    lambda setting: group_points(setting, setting.users),
    # In one group of all K users every subfile is a piece of the file, so nothing is coded.
    lambda users, active, t: in_groups("baseline", users, active, t, users),
    ("earlier", "mds"),
    lambda setting, point: require_group(setting.users, point.parameters["t"], setting.users),
)
