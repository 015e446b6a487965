"""Reed–Muller placement, which gives any K' users the classical rates with C(K',t) pieces."""

from hppda_search.schemes.family import Family, Parameter
from hppda_search.schemes.reed_muller_code import group_points, in_groups, require_group
from hppda_search.schemes.scheme import Scheme

FAMILY = Family(
    "reed-muller",
    "MAN's rates for any K' users",
    "Tuninetti, arXiv:2611.05772, known here from a summary",
    "recalled",
    (Parameter("t", "a user stores t/K' of each file"),),
    lambda setting: group_points(setting, setting.active),
    lambda users, active, t: in_groups("reed-muller", users, active, t, active),
    (),
    lambda setting, point: require_group(setting.users, point.parameters["t"], setting.active),
)


def reed_muller_scheme(users: int, active: int, t: int) -> Scheme:
    """Reed–Muller placement with MAN delivery.

    Args:
        users: K, the users who fill their caches.
        active: K', the users who come online.
        t: From 0 to K'. A user stores the share t/K' of each file.

    Examples:
        >>> reed_muller_scheme(8, 3, 2)
        <reed-muller for (8,3): M/N 2/3, R 1/3>
    """
    return FAMILY._scheme((users, active), {"t": t})
