"""Proving that every user of every active set decodes. No scheme's own decoder takes part.

Let Q be a basis of the kernel of user u's cache. Then u decodes, whatever the demands, if its own
E_u·Q adds D - Z to the rank of the other active users' E_v·Q, side by side.
"""

import random
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import combinations, islice
from math import comb

import numpy as np

from designs.support.errors import RefutedError, UndecidedError
from hppda_search.linear.matrices import Matrix, null_space, product, rank
from hppda_search.runtime.numbers import approximately
from hppda_search.schemes.scheme import MAX_COEFFICIENTS, Scheme, require_matrices, whole_encoders

# Work is counted in field multiplications, as dense matrices would take them.
MAX_WORK = 10**12
_SAMPLE_WORK = 3 * 10**9
_LEAST_WORK = 10**7  # One rank check costs as much as this, however small its matrices are.


@dataclass(frozen=True)
class SchemeVerdict:
    """The outcome of `verify_scheme`. It is true for a proved scheme.

    Attributes:
        valid: Whether every user of every active set decodes; None if only a sample was checked.
        proof: How that is known, or what fails.

    Examples:
        >>> from hppda_search import reed_muller_scheme
        >>> verify_scheme(reed_muller_scheme(5, 3, 2)).proof
        'the ranks hold for every user of all 10 sets of 3 users'
    """

    valid: bool | None
    proof: str

    def __bool__(self) -> bool:
        return bool(self.valid)


def verify_scheme(scheme: Scheme) -> SchemeVerdict:
    """Prove by ranks that every user of every set of K' users decodes, with the stated rate.

    Few sets are checked one by one. For many, a family proves them all at once, and a sample is
    checked as well. A scheme of your own with too many sets gets only the sample.

    Args:
        scheme: What `build_scheme` gives, or an instance of your own subclass of `Scheme`.

    Raises:
        LimitError: If its matrices are too large to write out.

    Examples:
        >>> from hppda_search import grouped_scheme
        >>> verify_scheme(grouped_scheme(20, 15, 2, 5)).valid
        True
    """
    try:
        return SchemeVerdict(True, prove(scheme))
    except RefutedError as flaw:
        return SchemeVerdict(False, str(flaw))
    except UndecidedError as doubt:
        return SchemeVerdict(None, str(doubt))


def prove(scheme: Scheme) -> str:
    """How `scheme` is proved. Otherwise this raises `RefutedError` or `UndecidedError`."""
    users, active, pieces, symbols = scheme.users, scheme.active, scheme.pieces, scheme.symbols
    require_matrices(1, 0, scheme.stars, pieces, 0)
    work = _LEAST_WORK + active * symbols * (pieces - scheme.stars) * (pieces + symbols)
    sets, written = comb(users, active), active * symbols * pieces <= MAX_COEFFICIENTS
    if (sets * active * work > _SAMPLE_WORK or not written) and (general := scheme._proof()):
        if written and work <= MAX_WORK // 10:  # The sample only guards against slips in the code.
            _check(scheme, islice(_random_users(users, active), min(1 + _SAMPLE_WORK // work, 32)))
        return general
    require_matrices(1, active, scheme.stars, pieces, symbols)
    if sets == 1 or sets * active * work <= MAX_WORK:
        _check(scheme, ((each, each) for each in combinations(range(1, users + 1), active)))
        of_sets = f"every user of all {sets:,} sets of" if sets > 1 else "each of the"
        return f"the ranks hold for {of_sets} {active} users"
    checks = max(1, 10 * _SAMPLE_WORK // work)
    _check(scheme, islice(_random_users(users, active), checks))
    raise UndecidedError(
        f"the ranks hold for one user in each of {checks:,} random sets, "
        f"but all {approximately(sets)} sets are too many to check"
    )


def _random_users(users: int, active: int) -> Iterator[tuple[list[int], list[int]]]:
    chance = random.Random(0)
    while True:
        drawn = chance.sample(range(1, users + 1), active)
        yield sorted(drawn), drawn[:1]


def _check(scheme: Scheme, cases: Iterable[tuple[Sequence[int], Sequence[int]]]) -> None:
    """Each case is a set of active users, and those of them whose ranks are checked."""
    lacking = cache(lambda user: kernel_of_cache(scheme, user))
    for users, checked in cases:
        encoders, listed = whole_encoders(scheme, users), ",".join(map(str, users))
        if len(encoders[0]) > scheme.symbols:
            raise RefutedError(
                f"users {listed} are sent {len(encoders[0])} symbols, but S = {scheme.symbols}"
            )
        for user in checked:
            if not decodes(scheme.field_bits, lacking(user), encoders, users.index(user)):
                raise RefutedError(f"user {user} cannot decode when users {listed} are active")


def kernel_of_cache(scheme: Scheme, user: int) -> Matrix:
    """Q, as D - Z columns. It raises `RefutedError` if the cache's rows are dependent."""
    lacking = null_space(scheme.field_bits, scheme._cache(user))
    if lacking.shape[1] != scheme.pieces - scheme.stars:
        raise RefutedError(f"the {scheme.stars} rows of user {user}'s cache are not independent")
    return lacking


def decodes(bits: int, lacking: Matrix, encoders: Sequence[Matrix], own: int) -> bool:
    """The rank condition, for the user with Q = `lacking` and the encoder `encoders[own]`."""
    terms = np.split(product(bits, np.vstack(encoders), lacking), len(encoders))
    wanted = terms.pop(own)
    clean = null_space(bits, np.hstack([wanted[:, :0], *terms]).T).T
    return rank(bits, product(bits, clean, wanted)) == len(lacking.T)
