"""Which of very many schemes can be corners. Floats rule out nearly all; the rest are exact.

A scheme that serves n users at a time takes K'/n turns at best, and at least one. With the parts
that the piece limit allows, it takes no more than those turns rounded up. A scheme is dropped if
its best case lies above the envelope of all the worst cases. With n > K' the few symbols that
absent users save are ignored here, since a smaller scheme saves as much.
"""

from collections.abc import Iterable
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hppda_search.schemes.family import Setting
from hppda_search.scoring.envelope import near_envelope

Floats = NDArray[np.float64]

LISTED_PIECES = 2**24
"""Where a family has too many members to list them all, it lists those with at most so many."""

_STRIPS = 2048
_MARGIN = 1 + 1e-9


def shortlist(sizes: ArrayLike, users: int, setting: Setting) -> list[int]:
    """Of rows (n, D, D - Z, S), those that may be corners when `users` users take turns.

    Where the setting has a memory, also those that may be best there within fewer pieces.
    """
    table = np.asarray(sizes, float).reshape(-1, 4)
    limit, memory = min(setting.max_pieces or 1e300, 1e300), setting.memory
    kept = set(_promising(table, users, limit, setting)[0])
    if memory is not None:
        for most in [*(2**n for n in range(1, LISTED_PIECES.bit_length()) if 2**n < limit), limit]:
            kept.update(*_promising(table, users, most, setting))
    return sorted(kept)


def _promising(table: Floats, users: int, limit: float, setting: Setting) -> list[Iterable[int]]:
    """The rows that may be corners, and those that may be lowest within the setting's memory."""
    rows = np.flatnonzero(table[:, 1] <= limit)
    columns, pieces, missing, symbols = table[rows].T
    size, parts = np.minimum([columns, limit / pieces], users).astype(np.intp)
    memory, rate = 1 - missing / pieces, symbols / pieces
    best, worst = users / size * rate / _MARGIN, _turns(users)[size - 1, parts - 1] * rate
    # The lowest point of each narrow strip is enough for an envelope to compare with.
    strips, lowest = (memory * _STRIPS).astype(np.intp), np.full(_STRIPS + 1, np.inf)
    np.minimum.at(lowest, strips, worst)
    low = worst == lowest[strips]
    hull = near_envelope({*zip(memory[low].tolist(), worst[low].tolist(), strict=True)}, users)
    bound = np.interp(memory, *np.array([(0, users), *hull, (1, 0)]).T)
    fits = memory <= float(setting.memory or 0) * _MARGIN
    single = fits & (best <= worst[fits].min(initial=np.inf))
    return [rows[best <= bound].tolist(), rows[single].tolist()]


@lru_cache(2)
def _turns(users: int) -> Floats:
    """At [n - 1, p - 1], the fewest whole turns for each part, with at most p parts."""
    counts = np.arange(1, users + 1)
    return np.minimum.accumulate(-(-users * counts // counts[:, None]) / counts, axis=1)
