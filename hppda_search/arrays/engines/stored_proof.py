"""Checking the proof that an adaptive HpPDA carries.

The proof holds if the generators fix P, each delivery is valid, and the orbits of the deliveries
cover every τ. The check searches for nothing, and shares no code with the search.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from functools import lru_cache
from math import comb

import numpy as np
from numpy.typing import NDArray

from designs.support.errors import LimitError
from hppda_search.arrays.adaptive import AdaptiveHpPDA
from hppda_search.arrays.placement import Placement
from hppda_search.runtime.numbers import approximately

MAX_USERS = 62
MAX_SETS = 50_000_000
MAX_GENERATORS = 100

_CHUNK = 12  # Bit sets are moved and ranked this many bits at a time, through tables.

Sets = NDArray[np.int64]
Flaw = tuple[str, tuple[int, ...] | None]


def first_flaw(entry: AdaptiveHpPDA) -> Flaw | None:
    """What is wrong with the proof, and the users concerned if there are any; or None."""
    users, active = entry.parameters[:2]
    _require_checkable(users, active, len(entry.group))
    for number, images in enumerate(entry.group, 1):
        if reason := _generator_defect(entry.placement, images):
            return f"generator {number} {reason}", None
    for number, delivery in enumerate(entry.deliveries, 1):
        if len(delivery.users) != active:
            reason = f"it has {len(delivery.users)} users, but K' = {active}"
        elif len(delivery.symbols) > entry.symbols:
            reason = f"it has {len(delivery.symbols)} symbols, but S = {entry.symbols}"
        else:
            reason = delivery.defect(entry.placement, entry.received)
        if reason:
            where = f"delivery {number}, for users {_listed(delivery.users)}"
            return f"{where}: {reason}", delivery.users
    if active == users:  # There is only one set of users, and each delivery serves it.
        return None
    served = frozenset(sum(1 << user - 1 for user in each.users) for each in entry.deliveries)
    if missed := _first_uncovered(users, active, entry.group, served):
        return f"no delivery lies in the orbit of users {_listed(missed)}", missed
    return None


def _require_checkable(users: int, active: int, generators: int) -> None:
    if users > MAX_USERS and active != users:
        raise LimitError(
            f"an adaptive HpPDA with K' < K has at most {MAX_USERS} users, not {users}"
        )
    if generators > MAX_GENERATORS:
        raise LimitError(f"{generators} generators is past the limit of {MAX_GENERATORS}")
    if comb(users, active) > MAX_SETS:
        raise LimitError(
            f"K = {users} and K' = {active} give {approximately(comb(users, active))} sets of "
            f"users for the orbits to cover; the limit is {MAX_SETS:,}"
        )


def _generator_defect(placement: Placement, images: Sequence[int]) -> str | None:
    if sorted(images) != list(range(1, placement.users + 1)):
        return f"is not a permutation of the users 1 to {placement.users}"
    copies = Counter(placement.rows)
    for number, row in enumerate(placement.rows, 1):
        moved = sum(1 << image - 1 for user, image in enumerate(images) if row >> user & 1)
        if copies[moved] != copies[row]:
            return (
                f"does not fix P: row {number} occurs {copies[row]} time(s), "
                f"and its image {copies[moved]}"
            )
    return None


@lru_cache(maxsize=16)  # Entries that differ only in L have the same orbits.
def _first_uncovered(
    users: int, active: int, group: tuple[tuple[int, ...], ...], served: frozenset[int]
) -> tuple[int, ...] | None:
    rank = _ranking(users, active)
    moves = [_tables([1 << image - 1 for image in images]) for images in group]
    front = np.array(sorted(served), dtype=np.int64)
    covered = np.zeros(comb(users, active), dtype=bool)
    covered[rank(front)] = True
    while len(front) and moves:
        chunks, reached = _chunks(front, users), []
        for tables in moves:
            images = np.add.reduce([t[chunk] for t, chunk in zip(tables, chunks, strict=True)])
            ranks = rank(images)
            fresh = np.flatnonzero(~covered[ranks])
            covered[ranks[fresh]] = True
            reached.append(images[fresh])
        front = np.concatenate(reached)
    return None if covered.all() else _unranked(int(covered.argmin()), users, active)


def _chunks(sets: Sets, users: int) -> list[Sets]:
    return [sets >> start & (1 << _CHUNK) - 1 for start in range(0, users, _CHUNK)]


def _tables(values: Sequence[int]) -> list[Sets]:
    """For each chunk, the sum of `values` over the users in each of its bit sets."""
    tables = []
    for start in range(0, len(values), _CHUNK):
        table = np.zeros(1, dtype=np.int64)
        for value in values[start : start + _CHUNK]:
            table = np.concatenate([table, table + value])
        tables.append(table)
    return tables


@lru_cache(maxsize=4)
def _ranking(users: int, active: int) -> Callable[[Sets], Sets]:
    """The colexicographic rank: Σ C(u, i) over the i-th user u of a set, with u from 0."""
    tables = []
    for start in range(0, users, _CHUNK):
        before = np.arange(min(start, active) + 1)[:, None]
        table = np.zeros((len(before), 1), dtype=np.int64)
        for user in range(start, min(start + _CHUNK, users)):
            terms = np.array([comb(user, i) if i <= active else 0 for i in range(users + 2)])
            place = before + np.bitwise_count(np.arange(table.shape[1])) + 1
            table = np.hstack([table, table + terms[place]])
        tables.append(table)

    def rank(sets: Sets) -> Sets:
        total: Sets = tables[0][0][sets & (1 << _CHUNK) - 1]
        for start, table in zip(range(_CHUNK, users, _CHUNK), tables[1:], strict=True):
            earlier = np.bitwise_count(sets & (1 << start) - 1).astype(np.int64)
            total += table.ravel()[earlier * table.shape[1] + (sets >> start & (1 << _CHUNK) - 1)]
        return total

    return rank


def _unranked(rank: int, users: int, active: int) -> tuple[int, ...]:
    chosen = []
    for place in range(active, 0, -1):
        user = max(user for user in range(users) if comb(user, place) <= rank)
        rank -= comb(user, place)
        chosen.append(user + 1)
    return tuple(reversed(chosen))


def _listed(users: Sequence[int]) -> str:
    return ",".join(map(str, users))
