"""Conjugates, products and layers of any PDA. `Triples.entry` drops its useless stars."""

from itertools import permutations

import numpy as np

from designs.support.errors import InputError
from hppda_search.arrays.constructions import require_size, require_users
from hppda_search.arrays.families.triples import Triples

ORDERS = tuple(map("".join, permutations("KFS")))


def conjugate(array: Triples, order: str) -> Triples:
    """Exchange the roles of users, rows and symbols, in which C3 is symmetric.

    `order` names what become the new K, F and S, so "FKS" transposes and "KSF" gives the dual.
    If the new users have unequally many cells, each keeps as many as the poorest.
    """
    if order not in ORDERS:
        raise InputError(f"a conjugate is one of {', '.join(ORDERS)}, not {order!r:.40}")
    roles = {"K": array.users, "F": array.rows, "S": array.symbols}
    users, rows, symbols = (roles[letter] for letter in order)
    return Triples(rows, users, symbols)


def product(first: Triples, second: Triples) -> Triples:
    """Pair each cell of one PDA with each of another, so that K, F, F - Z and S multiply."""
    users, rows, symbols = second.shape
    require_size("the product", first.shape[1] * rows, first.shape[0] * users)
    return Triples(
        np.add.outer(first.rows * rows, second.rows).ravel(),
        np.add.outer(first.users * users, second.users).ravel(),
        np.add.outer(first.symbols * symbols, second.symbols).ravel(),
    )


def layers(array: Triples, users: int, parts: int = 1) -> Triples:
    """The PDA for any number of users, from one with n columns. For fewer, columns are deleted.

    A file is cut into `parts`, and the pairs (user, part) are served n at a time, each turn by a
    copy of the PDA. Users in whole groups of n keep one column in all parts. In each part the
    other users take the seats of some users of the first group, who are served in further turns.
    Those turns may mix parts, since their users store all parts alike.
    """
    width, rows, symbols = array.shape
    require_users(users)
    if users < 1 or parts < 1 or (parts > 1 and users < width):
        raise InputError(
            f"layers need K >= 1 and parts >= 1, and K >= {width} for several parts, "
            f"not K = {users} and {parts} parts"
        )
    require_size("the PDA", parts * rows, users)
    groups, spare = divmod(users, width)
    seats = []  # Each is a turn, a column of the PDA, and the user and part that it serves there.
    for part in range(parts):
        seated = list(range(groups * width))
        for other in range(spare):
            turn, column = divmod(part * spare + other, width)
            seats.append((parts * groups + turn, column, column, part))
            if groups:
                seated[column] = groups * width + other
        seats += [(part * groups + n // width, n % width, u, part) for n, u in enumerate(seated)]
    turns, columns, served, shares = np.array(seats).T
    cells = [np.flatnonzero(array.users == column) for column in column_order(array)[0]]
    chosen = np.concatenate([cells[column] for column in columns])
    seat = np.repeat(np.arange(len(seats)), [len(cells[column]) for column in columns])
    return Triples(
        shares[seat] * rows + array.rows[chosen],
        served[seat],
        turns[seat] * symbols + array.symbols[chosen],
    )


def column_order(array: Triples) -> tuple[list[int], list[int]]:
    """The columns in a good order to keep, and the number of symbols in the first 1, 2, … of them.

    The order is greedy: the next column is the one that brings the fewest new symbols.
    """
    served = array.served()
    new, unseen = served.sum(axis=0), np.ones(len(served), np.bool_)
    order, counts = [], [0]
    for _ in range(len(new)):
        order.append(column := int(new.argmin()))
        counts.append(counts[-1] + int(new[column]))
        brought = unseen & served[:, column]
        unseen &= ~brought
        new -= served[brought].sum(axis=0)
        new[column] = 2 * len(served) + 1  # It stays above every column that is not yet taken.
    return order, counts[1:]
