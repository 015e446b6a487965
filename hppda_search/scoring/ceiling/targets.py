"""Whether a search may skip a target, because no array meets it."""

import threading
from collections.abc import Sequence
from functools import cache

from hppda_search.scoring.ceiling.checker.lemmas import MAX_ACTIVE, MAX_ROWS, MAX_USERS
from hppda_search.scoring.ceiling.prover.refuter import Refuter, Wanted, plain_rows

_LOCK = threading.Lock()
_MOST_LEMMAS = 200_000


@cache
def _refuter() -> Refuter:
    return Refuter(MAX_ROWS)


def ruled_out(users: int, levels: Sequence[int], stars: int, max_rows: int) -> bool:
    """True only if no P with at most `stars` stars a column and `max_rows` rows fits B(`levels`).

    The columns of P may be uneven. False means that the rules of the ceiling do not decide it.
    Lemmas are remembered, so the calls for one cell soon take a fraction of a millisecond.

    >>> ruled_out(8, (0, 1, 2), 6, 16), ruled_out(8, (0, 1, 2), 7, 16)
    (True, False)
    """
    counts = (*map(int, levels), 0)
    if plain_rows(counts) > max_rows:
        return True
    if len(levels) > min(users, MAX_ACTIVE) or max_rows > MAX_ROWS:
        return False
    # Deleting columns keeps a target met, so it is enough to rule it out on some of them.
    wanted = Wanted(min(int(users), MAX_USERS), counts, int(max_rows), 0, int(stars))
    with _LOCK:
        if len(_refuter().lemmas) > _MOST_LEMMAS:
            _refuter.cache_clear()
        return _refuter().refute(wanted) is not None
