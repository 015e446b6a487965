"""A family of lifts in the registry. Each member has a dual, and runs in turns and parts."""

from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from typing import Any

from hppda_search.schemes.family import DUAL, PARTS, Family, Parameter, Setting
from hppda_search.schemes.lifts.lift import MAX_COLUMNS, Dual, Lift, require_range
from hppda_search.schemes.lifts.lifted import LiftedScheme
from hppda_search.schemes.lifts.shortlist import shortlist
from hppda_search.schemes.points import SchemePoint
from hppda_search.schemes.scheme import Scheme
from hppda_search.schemes.turns import InTurns, require_turns, useful_parts


def most_columns(active: int) -> int:
    """The largest n that is worth listing: past it, a smaller member serves K' users as well."""
    return min(max(2 * active - 1, 4), MAX_COLUMNS)


def lift_family(
    name: str,
    summary: str,
    pda: str,
    parameters: tuple[Parameter, ...],
    make: Callable[..., Lift],
    members: Callable[[Setting], Iterable[Lift]],
) -> Family:
    """The family in which `make` takes the `parameters`, and `members` may hold corners."""

    make = lru_cache(1)(make)  # The points of one lift are checked one after another.

    def points(setting: Setting) -> Iterator[SchemePoint]:
        lifts = list(members(setting))
        for row in shortlist([lift.sizes for lift in lifts], setting.active, setting):
            columns, pieces, missing, _ = (lift := lifts[row]).sizes
            turns = useful_parts(columns, lift.sent, setting.active, setting.most_parts(pieces))
            for parts, sent in turns:
                given = {**lift.parameters, "parts": parts}
                yield SchemePoint(parts * (pieces - missing), parts * pieces, sent, given)

    def checked(users: int, active: int, parts: int, dual: bool = False, **own: Any) -> Lift:
        lift = Dual(make(**own)) if dual else make(**own)
        require_range("n", lift.sizes.columns, 2)
        require_turns(users, active, parts, lift.sizes)
        return lift

    def build(users: int, active: int, parts: int, **given: Any) -> Scheme:
        lift = checked(users, active, parts, **given)
        base = LiftedScheme(name, lift, users, min(active, lift.sizes.columns))
        return InTurns(base, users, active, parts)

    def require_size(setting: Setting, point: SchemePoint) -> None:
        checked(setting.users, setting.active, **point.parameters)

    about, taken = (name, summary, f"ours, by lifting {pda}"), (*parameters, DUAL, PARTS)
    return Family(*about, "ours", taken, points, build, ("any-memory",), require_size)
