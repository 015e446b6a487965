"""Recognising a published PDA that is too large for the table of `rivals.py`, by its sizes."""

from collections.abc import Iterator
from itertools import product
from math import comb

from hppda_search.arrays.entry import Entry
from hppda_search.arrays.families.rivals import Rival


def large_member(entry: Entry) -> Rival | None:
    """A published PDA with the K, F and L of an ordinary PDA, and no more stars or symbols."""
    sizes = entry.parameters
    for recipe in _recipes(sizes.K, sizes.F, entry.received) if entry.pda else ():
        from hppda_search.arrays.families.recipes import from_recipe

        built = from_recipe(recipe).sizes
        if built.symbols <= sizes.S and built.stars <= sizes.Z:
            return Rival(recipe, built.pieces, built.stars, built.symbols, built.rows)
    return None


def _recipes(users: int, rows: int, received: int) -> Iterator[str]:
    for m, a in product(range(2, users + 1), range(1, users.bit_length())):
        for b in (b for b in range(1, m) if comb(m, b) == rows) if comb(m, a) == users else ():
            for shared, form in product(range(min(a, b) + 1), (1, 2)):
                if comb(a, shared) * comb(m - a, b - shared) == received:
                    yield f"subsets m={m} a={a} b={b} shared={shared} form={form}"
    for q, m in product(range(2, users + 1), range(1, rows.bit_length())):
        for t, parity in product(range(1, m + 1), (0, 1)) if q**m == rows else ():
            if (comb(m + parity, t) * q**t, (q - 1) ** t * q ** (m - t)) == (users, received):
                yield f"orthogonal q={q} m={m + parity} t={t} parity={parity}"
        z = q - q * received // rows
        if q * (m + 1) == users and 0 < z < q and (q - 1) // (q - z) * q**m == rows:
            yield f"flexible q={q} z={z} m={m}"
