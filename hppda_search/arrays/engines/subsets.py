"""Sharing the sets τ among workers, in memory that does not grow with their number."""

from collections.abc import Iterator
from math import comb

from hppda_search.runtime.clock import require_time


def subset_at(rank: int, users: int, active: int) -> tuple[int, ...]:
    """The set with that lexicographic rank. Its users count from 0.

    >>> subset_at(3, 5, 3)
    (0, 2, 3)
    """
    chosen = []
    user = 0
    for remaining in reversed(range(active)):
        while rank >= (starting_here := comb(users - user - 1, remaining)):
            rank -= starting_here
            user += 1
        chosen.append(user)
        user += 1
    return tuple(chosen)


def stretches(users: int, active: int, length: int) -> Iterator[range]:
    """The rank of every set of `active` users once, in stretches of at most `length`.

    Every walk over the sets asks this for more work, so a time limit is enforced here.
    """
    total = comb(users, active)
    for rank in range(0, total, length):
        if rank:
            require_time()
        yield range(rank, min(rank + length, total))
