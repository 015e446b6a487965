"""Which of very many schemes can be corners. Floats rule out nearly all; the rest are exact.

A scheme that serves n users at a time takes K'/n turns at best, and at least one. With the parts
that the piece budget allows, it takes no more than those turns rounded up. A scheme is dropped if
its best case lies above the envelope of all the worst cases. With n > K' the few symbols that
absent users save are ignored here, since a smaller scheme saves as much.
"""

from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hppda_search.schemes.family import Setting
from hppda_search.scoring.envelope import near_envelope

Floats = NDArray[np.float64]

LISTED_PIECES = 2**24
"""Where a family has too many members to list them all, it lists those with at most so many."""

_MARGIN = 1 + 1e-9


def shortlist(sizes: ArrayLike, users: int, setting: Setting) -> list[int]:
    """Of rows (n, D, D - Z, S), those that may be corners when `users` users take turns.

    Where the setting has a memory, also those that may be best there within fewer pieces.
    """
    table = np.asarray(sizes, float).reshape(-1, 4)
    size = np.minimum(table[:, 0], users).astype(np.intp)
    # By rising memory. Of those that tie, the first has the fewest pieces when its turns are full.
    order = np.lexsort([size // np.gcd(size, users) * table[:, 1], -table[:, 2] / table[:, 1]])
    table, limit = table[order], min(setting.max_pieces or 1e300, 1e300)
    kept = set(_promising(table, users, limit, None))
    if setting.memory is not None:
        for most in {min(limit, 2**n) for n in range(1, LISTED_PIECES.bit_length())} | {limit}:
            kept.update(_promising(table, users, most, float(setting.memory)))
    return sorted(int(order[row]) for row in kept)


def _promising(table: Floats, users: int, limit: float, wanted: float | None) -> list[int]:
    """The rows that may be corners; or those that may be best at a memory, alone or shared."""
    rows = np.flatnonzero(table[:, 1] <= limit)
    columns, pieces, missing, symbols = table[rows].T
    size, parts = np.minimum([columns, limit / pieces], users).astype(np.intp)
    lacked, rate = missing / pieces, symbols / pieces
    memory, best, worst = 1 - lacked, users / size * rate, _turns(users)[size - 1, parts - 1] * rate
    # A corner lies below the lines from (1, 0) to all the points before it.
    lines = np.minimum.accumulate(np.append(np.inf, worst / lacked))[:-1] * lacked / _MARGIN
    low = worst < lines
    hull = near_envelope(zip(memory[low].tolist(), worst[low].tolist(), strict=True), users)
    stops, heights = np.array([(0, users), *hull, (1, 0)]).T
    hopeful = (best < lines) & (best <= np.interp(memory, stops, heights) * _MARGIN)
    if wanted is not None:
        fits = memory <= wanted * _MARGIN
        hopeful &= (memory >= stops[stops <= wanted][-1]) & (memory <= stops[stops >= wanted][0])
        hopeful |= fits & (best <= worst[fits].min(initial=np.inf) * _MARGIN)
    return list(rows[hopeful])


@lru_cache(2)
def _turns(users: int) -> Floats:
    """At [n - 1, p - 1], the fewest whole turns for each part, with at most p parts."""
    counts = np.arange(1, users + 1)
    return np.minimum.accumulate(-(-users * counts // counts[:, None]) / counts, axis=1)
