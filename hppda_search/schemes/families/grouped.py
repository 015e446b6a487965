"""Reed–Muller placement for g active users, with the K' served g at a time."""

from collections.abc import Iterator
from math import comb

from hppda_search.schemes.family import Family, Parameter, Setting
from hppda_search.schemes.points import SchemePoint
from hppda_search.schemes.reed_muller_code import in_groups, require_group
from hppda_search.schemes.scheme import Scheme


def _points(setting: Setting) -> Iterator[SchemePoint]:
    most = setting.max_pieces
    for size in range(2, setting.users + 1):
        groups, rest = divmod(setting.active, size)
        for t in range(1, size):
            if (pieces := comb(size, t)) <= (most or pieces):
                sent = (groups + 1) * (pieces * (size - t) // (t + 1)) - comb(size - rest, t + 1)
                yield SchemePoint(pieces * t // size, pieces, sent, {"g": size, "t": t})


FAMILY = Family(
    "grouped",
    "reed-muller for g users at a time",
    "ours, from Tuninetti's Reed-Muller placement",
    "ours",
    (Parameter("g", "the users served at a time"), Parameter("t", "a user stores t/g of a file")),
    _points,
    lambda users, active, g, t: in_groups("grouped", users, active, t, g),
    (),
    lambda setting, at: require_group(setting.users, at.parameters["t"], at.parameters["g"]),
)


def grouped_scheme(users: int, active: int, t: int, group_size: int) -> Scheme:
    """Reed–Muller placement for g active users, with the K' served g at a time. The name is ours.

    Args:
        users: K, the users who fill their caches.
        active: K', the users who come online.
        t: From 0 to g. A user stores the share t/g of each file, which has C(g,t) pieces.
        group_size: g, from 1 to K.

    Examples:
        >>> grouped_scheme(20, 15, 3, 6)
        <grouped for (20,15): M/N 1/2, R 9/4>
    """
    return FAMILY._scheme((users, active), {"g": group_size, "t": t})
