"""A short way to write P: as the orbits of a few base rows under a group."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from designs.groups.symmetries import SetSystem, base_blocks, block_orbit, points_of
from designs.permutations import cycle_text, few_generators, parse_cycles
from designs.support.errors import InputError, RefutedError
from hppda_search.arrays.adaptive import AdaptiveHpPDA
from hppda_search.arrays.constructions import require_size, require_users
from hppda_search.arrays.entry import Entry
from hppda_search.arrays.placement import Placement


class BaseRow(NamedTuple):
    """One orbit of the rows of P.

    Attributes:
        users: The columns, from 1, in which one of its rows has stars.
        orbit: How many different rows it has.
        copies: How often P holds each of them.

    Examples:
        >>> short_form(Placement.from_strings(["*.", ".*", "*.", ".*"]))[2]
        (BaseRow(users=(1,), orbit=2, copies=2),)
    """

    users: tuple[int, ...]
    orbit: int
    copies: int


def short_form(placement: Placement) -> tuple[int, tuple[str, ...], tuple[BaseRow, ...]]:
    """The order of P's automorphism group, its generators as cycles, and the orbits of the rows.

    P is built again from the result, as a check.
    """
    system = SetSystem(placement.users, placement.rows)
    # Equal columns make a huge group, in which a search for fewer generators can take minutes.
    repeats = len(set(zip(*placement.to_strings(), strict=True))) < placement.users
    generators = system.generators if repeats else few_generators(system.generators, system.order)
    orbits = base_blocks(system.blocks, generators)
    rows = tuple(BaseRow(points_of(row), n, system.blocks[row]) for row, n in orbits.items())
    cycles = tuple(map(cycle_text, generators))
    bases = [row.users for row in rows for _ in range(row.copies)]
    if sorted(placement_from_orbits(placement.users, cycles, bases).rows) != sorted(placement.rows):
        raise RuntimeError("the base rows and generators do not give P again")
    return system.order, cycles, rows


def placement_from_orbits(
    users: int, generators: Iterable[str], base_rows: Iterable[Sequence[int]]
) -> Placement:
    """P with every image of each base row under a group, each once.

    Args:
        users: K, the number of columns.
        generators: Permutations of the users in cycle notation, such as "(1,2,3)(4,5)".
        base_rows: The users, from 1, that have a star in each. One that is listed twice gives its
            orbit twice.

    Examples:
        >>> placement_from_orbits(3, ["(1,2,3)"], [(1, 2)]).to_strings()
        ['**.', '*.*', '.**']
    """
    require_users(users)
    group = [parse_cycles(text, users) for text in generators]
    rows: list[int] = []
    orbits: dict[int, list[int]] = {}
    for base in base_rows:
        if len(set(base)) < len(base) or not all(1 <= user <= users for user in base):
            given = ",".join(map(str, base))
            raise InputError(f"a base row lists different users from 1 to {users}, not {given:.60}")
        row = sum(1 << user - 1 for user in base)
        if row not in orbits:
            orbits[row] = sorted(block_orbit(row, group), key=points_of)
        rows += orbits[row]
        require_size("P", len(rows), users)
    return Placement(users, tuple(rows))


def with_deliveries_of(entry: Entry, placement: Placement) -> AdaptiveHpPDA:
    """The adaptive entry itself, once its P is checked to have the rows of `placement`."""
    if not entry.adaptive:
        raise InputError(f"{entry.id} has one B, and no stored deliveries")
    own = entry.placement
    if (own.users, sorted(own.rows)) != (placement.users, sorted(placement.rows)):
        raise RefutedError(f"these base rows and generators do not give the P of {entry.id}")
    return entry
