"""Level PDAs, the two published constructions of HpPDAs, partition PDAs, and inheritance."""

from collections.abc import Hashable, Sequence
from functools import lru_cache
from itertools import combinations, pairwise, product
from math import comb

from designs.design import Design
from designs.spec import as_design
from designs.support.errors import InputError, LimitError
from hppda_search.arrays.hppda import HpPDA, require_system
from hppda_search.arrays.levels import Levels, per_copy, total
from hppda_search.arrays.pda import PDA, STAR, numbered, renumbered
from hppda_search.arrays.placement import Placement
from hppda_search.runtime.numbers import approximately

MAX_CELLS = 5_000_000
MAX_USERS = 1000
_MOST_KEPT_CELLS = 20_000  # Lookups and searches ask for the same small B again and again.


def require_size(name: str, rows: int, columns: int) -> None:
    """Refuse an array past `MAX_CELLS`."""
    if rows * columns > MAX_CELLS:
        raise LimitError(
            f"{name} would have {approximately(rows)} rows of {columns} cells; "
            f"the limit is {MAX_CELLS:,} cells"
        )


def require_users(users: int) -> None:
    """Refuse a K so large that even estimating the work would be slow."""
    if users > MAX_USERS:
        raise LimitError(f"an array is for at most {MAX_USERS:,} users, not {users:,}")


def level_pda(levels: Sequence[int]) -> PDA:
    """The level PDA B(a), with the highest level first, as the paper prints it.

    Args:
        levels: a = (a_0, …, a_{K'-1}). Each set of s columns holds the stars of a_s rows.

    Examples:
        >>> level_pda([0, 0, 1]).to_strings()
        ['* * 1', '* 1 *', '1 * *']
    """
    active = len(levels)
    require_users(active)
    if not any(levels) or min(levels) < 0:
        raise InputError(f"a needs counts from 0, not all of them 0, but is {tuple(levels)}")
    rows = total(levels, per_copy(active).rows)
    require_size("B", rows, active)
    build = _kept_level_pda if rows * active <= _MOST_KEPT_CELLS else _level_pda
    return build(tuple(levels))


def _level_pda(levels: Levels) -> PDA:
    active, rows, used = len(levels), [], 0
    for size in reversed(range(active)):
        if levels[size]:
            first, symbols = _man_rows(active, size), comb(active, size + 1)
            for _ in range(levels[size]):
                rows += [tuple([cell and cell + used for cell in row]) for row in first]
                used += symbols
    return PDA(tuple(rows))


_kept_level_pda = lru_cache(maxsize=256)(_level_pda)


def _man_rows(active: int, size: int) -> list[list[int]]:
    """The MAN PDA, with its symbols numbered as they first appear."""
    # Bit sets would be poor keys: Python hashes integers modulo 2^61 - 1, so wide ones collide.
    # A set is named by its members or, where that is shorter, by the other columns.
    few_stars = 2 * size < active
    named = combinations(range(active), size if few_stars else active - size)
    numbers: dict[frozenset[int], int] = {}
    rows = []
    for name in map(frozenset, named if few_stars else reversed(list(named))):
        row = [STAR] * active
        for column in range(active):
            if (column in name) != few_stars:
                row[column] = numbers.setdefault(name ^ {column}, len(numbers) + 1)
        rows.append(row)
    return rows


def subset_masks(points: int, size: int) -> tuple[int, ...]:
    """Every subset of that size as a bit set, in lexicographic order."""
    return tuple(map(sum, combinations([1 << point for point in range(points)], size)))


def build_man(users: int, active: int, t: int) -> HpPDA:
    """The MAN HpPDA: P has every t-subset of the users, and B is the MAN PDA.

    Args:
        users: K, the users who fill their caches.
        active: K', the users who come online.
        t: The stars in each row, from 0 to K'.

    Examples:
        >>> print(build_man(6, 4, 2).parameters)
        (6,4,15,6,5,3,4)
    """
    require_system(users, active)
    require_users(users)
    if not 0 <= t <= active:
        raise InputError(f"need 0 <= t <= K' = {active}, but t = {t}")
    require_size("P", comb(users, t), users)
    placement = Placement(users, subset_masks(users, t))
    if t == active:
        return HpPDA(placement, PDA(((STAR,) * active,)))
    return HpPDA(placement, level_pda([int(size == t) for size in range(active)]))


def build_partition(users: int, q: int, m: int, *, dual: bool = False) -> HpPDA:
    """A partition PDA, repeated until it has K columns, as an HpPDA with K' = K.

    A row is a vector of Z_q^m followed by its sum, a user is a pair (i, c), and the star is where
    coordinate i is c. One copy serves q(m+1) users at M/N = 1/q and R = q - 1, with q^m pieces.
    The construction is recalled from Yan, Cheng, Tang and Chen, not read there.

    Args:
        users: K. The PDA serves any number of them that come online.
        q: From 2.
        m: From 1.
        dual: Exchange rows and symbols: M/N = (q-1)/q and R = 1/(q-1), with (q-1)·q^m pieces.

    Examples:
        >>> print(build_partition(12, 2, 5).parameters)
        (12,12,32,32,16,16,32)
    """
    require_users(users)
    if users < 1 or q < 2 or m < 1:
        raise InputError(f"need K >= 1, q >= 2 and m >= 1, but they are {users}, {q} and {m}")
    if max(q, m) > MAX_USERS:
        raise LimitError(f"q and m are limited to {MAX_USERS}")
    require_size("P", q**m * (q - 1 if dual else 1), users)
    # Rows are the vectors that end in their sum, and symbols the others; in the dual, the reverse.
    vectors = [
        (*head, (sum(head) + offset) % q)
        for head in product(range(q), repeat=m)
        for offset in (range(1, q) if dual else [0])
    ]

    def cell(vector: tuple[int, ...], user: int) -> Hashable:
        copy, column = divmod(user, q * (m + 1))
        place, value = divmod(column, q)
        if (vector[place] == value) != dual:
            return STAR
        if dual:  # Take the one value at that place which makes the sum right.
            value = (value + (vector[m] - sum(vector[:m])) * (-1 if place == m else 1)) % q
        return (copy, *vector[:place], value, *vector[place + 1 :])

    delivery = numbered([cell(vector, user) for user in range(users)] for vector in vectors)
    return HpPDA.from_pda(delivery)


def build_from_design(design: Design | str, a: Sequence[int]) -> HpPDA:
    """The t-design construction: P has a row per block, and B is B(a). It is not verified.

    Args:
        design: A design, or a SPEC such as "3-8-4-1".
        a: (a_1, …, a_{K'-1}); a_0 is 0. `fit_levels` gives the largest that fit.

    Examples:
        >>> print(build_from_design("3-8-4-1", [2, 2]).parameters)
        (8,3,14,12,7,6,8)
    """
    design = as_design(design)
    require_system(design.v, len(a) + 1)
    return HpPDA(Placement.from_design(design), level_pda([0, *a]))


def inherit(hppda: HpPDA, users: int, active: int) -> HpPDA | None:
    """The (`users`, `active`) HpPDA in a valid one with no fewer of either, or None.

    Deleting columns of P keeps every set τ of the others served. For fewer active users, add users
    to τ until it is large enough, and forget their columns of B. They must stand where those
    columns do, since τ is taken in increasing order. If B is symmetric any users will do; if not,
    the last columns of P are set aside to be them.

    >>> from hppda_search import build_from_design
    >>> print(inherit(build_from_design("3-8-4-1", [2, 2]), 7, 2).parameters)
    (7,2,14,8,7,4,4)
    """
    delivery: PDA | None = hppda.delivery
    if dropped := hppda.delivery.users - active:
        if levels := hppda.levels:
            fewer = levels_for_fewer(levels, active)
            delivery = level_pda(fewer) if any(fewer) else None
        elif hppda.symmetric or users + dropped <= hppda.placement.users:
            delivery = _first_columns(hppda.delivery, active)
        else:
            delivery = None
    if delivery is None:
        return None
    kept = (1 << users) - 1
    return HpPDA(Placement(users, tuple(row & kept for row in hppda.placement.rows)), delivery)


@lru_cache(maxsize=16384)
def levels_for_fewer(levels: Levels, active: int) -> Levels:
    """The a for `active` users that fits every P that fits B(`levels`).

    A pattern with s stars is met by the rows with and without a star for one more user. Level 0
    is left out of the result, because its uncoded transmissions never lower the envelope.

    >>> levels_for_fewer((0, 1, 2, 3), 3)
    (0, 3, 5)
    """
    while len(levels) > active:
        levels = (0, *(low + high for low, high in pairwise(levels[1:])))
    return levels


def _first_columns(delivery: PDA, active: int) -> PDA | None:
    """B cut to its first columns, without the rows that then hold only stars."""
    rows = [row[:active] for row in delivery.cells if set(row[:active]) != {STAR}]
    return renumbered(rows) if rows else None
