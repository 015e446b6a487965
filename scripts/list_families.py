"""Write the table of the published families' sizes, which `rivals.py` reads. It takes some minutes.

    python scripts/list_families.py

Every member within the limits is built, with its conjugates. Then come the products of two of the
useful ones, and what is left of the best when columns are deleted. A PDA is useful unless another
serves as many users with no more symbols, pieces and rows, and gives each user as many rows.
"""

import gzip
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache
from itertools import count, product, takewhile
from math import comb, prod
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from tqdm import tqdm

from designs.support.errors import LimitError
from hppda_search.arrays.families import operations
from hppda_search.arrays.families.recipes import from_recipe
from hppda_search.arrays.families.rivals import (
    MAX_PIECES,
    MAX_USERS,
    TABLE,
    Member,
    Rival,
)
from hppda_search.arrays.families.triples import Sizes, Triples
from hppda_search.scoring.envelope import near_envelope

MAX_FILLED_CELLS = 2**15

MOST_USERS = 256
MOST_POINTS = 128  # This bounds m of subsets, q of flexible and v of packing.
DIFFERENCE_SETS = {
    7: "1,2,4",
    13: "0,1,3,9",
    21: "0,1,4,14,16",
    31: "0,1,3,8,12,18",
    57: "0,1,3,13,32,36,43,52",
    73: "0,1,3,7,15,31,36,54,63",
    91: "0,1,3,9,27,49,56,61,77,81",
}


class Built(NamedTuple):
    """A recipe, the sizes of its array, and its symbols in the first 0, 1, 2, … columns."""

    recipe: str
    sizes: Sizes
    first_symbols: tuple[int, ...]


def parameters() -> Iterator[tuple[str, int]]:
    """The members of each family, with the number of their filled cells."""
    for m in range(2, MOST_POINTS + 1):
        # Complementing the users or the rows gives the same arrays, so a and b stay below m/2.
        sizes = list(takewhile(lambda n, m=m: comb(m, n) <= MAX_FILLED_CELLS, range(1, m // 2 + 1)))
        for a, b in product(sizes, repeat=2):
            for shared, form in product(range(min(a, b) + 1), (1, 2)):
                cells = comb(m, a) * comb(a, shared) * comb(m - a, b - shared)
                text = f" shared={shared}" * (shared > 0) + " form=2" * (form == 2)
                yield f"subsets m={m} a={a} b={b}{text}", cells
    for q, m, parity in product(range(2, 33), range(2, 16), (1, 0)):
        for t in range(1, m - parity + 1):
            cells = comb(m, t) * (q - 1) ** t * q ** (m - parity)
            yield f"orthogonal q={q} m={m}" + f" t={t}" * (t > 1) + " parity=1" * parity, cells
    for q, m in product(range(3, MOST_POINTS // 2 + 1), range(1, 8)):
        for z in range(2, q):
            yield f"flexible q={q} z={z} m={m}", (q - 1) // (q - z) * (q - z) * q**m * (m + 1)
    for length in range(1, 5):
        for sizes in _packings(length, 1, MOST_POINTS):
            for v in range(prod(2 * each + 1 for each in sizes), MOST_POINTS, 2):
                yield f"packing v={v} m={','.join(map(str, sizes))}", v * prod(sizes) * 2**length
    for v, block in DIFFERENCE_SETS.items():
        yield f"packing v={v} block={block}", v * (block.count(",") + 1)


def _packings(length: int, least: int, room: int) -> Iterator[tuple[int, ...]]:
    """The nondecreasing lists m with Π(2m_i + 1) <= room."""
    if not length:
        yield ()
        return
    for first in takewhile(lambda n: (2 * n + 1) ** length <= room, count(least)):
        for rest in _packings(length - 1, first, room // (2 * first + 1)):
            yield first, *rest


def measured(recipe: str, array: Triples) -> Iterator[Built]:
    """The array's line, if it is within the limits and its users have equally many cells."""
    users, _, symbols = array.shape
    counts = np.bincount(array.users)
    even = 1 < users <= MOST_USERS and counts.max() == counts.min() <= MAX_PIECES
    if even and array.sizes.stars and array.sizes.pieces <= MAX_PIECES:
        first = operations.column_order(array)[1]
        yield Built(recipe, array.sizes, (0, *first[: first.index(symbols) + 1]))


def with_conjugates(recipe: str, array: Triples) -> Iterator[Built]:
    for order in operations.ORDERS:
        step = f"; conjugate {order}" * (order != "KFS")
        yield from measured(recipe + step, operations.conjugate(array, order))


def useful(candidates: Iterable[Built]) -> list[Built]:
    """Those that no other matches, even in its first columns. The simplest recipe wins a tie."""
    ranked = sorted(candidates, key=lambda each: (_costs(each).sum(), each.recipe.count(";")))
    kept: list[Built] = []
    table = np.zeros((len(ranked), MOST_USERS + 4), np.int32)
    for each in ranked:
        costs, earlier = _costs(each), table[: len(kept)]
        rivals = earlier[(earlier[:, :5] <= costs[:5]).all(axis=1)]
        if not (rivals <= costs).all(axis=1).any():
            table[len(kept)] = costs
            kept.append(each)
    return sorted(kept, key=lambda each: (each.recipe.count(";"), each.sizes, each.recipe))


def _costs(built: Built) -> NDArray[np.int32]:
    """Less is better in each. Z needs no place, since rows of stars can be added."""
    sizes = built.sizes
    first = [*built.first_symbols[2:], *[sizes.symbols] * MOST_USERS][: MOST_USERS - 1]
    whole = -sizes.users, sizes.rows, sizes.pieces, -sizes.received, sizes.symbols
    return np.array([*whole, *first], np.int32)


def as_member(built: Built) -> Member:
    users, rows, stars, received, symbols = built.sizes
    new = " ".join(map(str, np.diff(built.first_symbols)))
    return Member(users, Rival(built.recipe, stars + received, stars, symbols, rows), new)


class Envelopes:
    """The envelope that some members give for each K and each number of pieces."""

    def __init__(self, known: Iterable[Built]) -> None:
        self._members = list(map(as_member, known))
        self._by_pieces = cache(self._work_out)

    def reaches(self, users: int, pieces: int, stars: int, symbols: int) -> bool:
        """Whether a PDA lies on or below the envelope of those with no more pieces."""
        if users > MAX_USERS or pieces > MAX_PIECES:
            return False
        memories, rates = self._by_pieces(users)[pieces]
        return bool(symbols / pieces <= np.interp(stars / pieces, memories, rates) + 1e-9)

    def _work_out(self, users: int) -> list[NDArray[np.float64]]:
        points = defaultdict(list)
        for member in self._members:
            for _, pieces, stars, symbols, _ in member.serving(users, MAX_PIECES):
                points[pieces].append((stars / pieces, symbols / pieces))
        corners, found = [(0.0, float(users)), (1.0, 0.0)], []
        for pieces in range(MAX_PIECES + 1):
            corners = near_envelope({*corners, *points[pieces]}, users)
            found.append(np.array(corners).T)
        return found


def products(firsts: list[Built], seconds: list[Built], known: Envelopes) -> Iterator[Built]:
    """Those that reach the envelope. K, the pieces, L and S multiply, so few have to be built."""
    seen = set()
    for first, second in product(firsts, seconds):
        a, b = first.sizes, second.sizes
        users, pieces = a.users * b.users, a.pieces * b.pieces
        sizes = users, pieces, pieces - a.received * b.received, a.symbols * b.symbols
        if (key := (*sizes, a.rows * b.rows)) not in seen and known.reaches(*sizes):
            seen.add(key)
            recipe = f"{first.recipe}; times {second.recipe.replace(';', '')}"
            yield from measured(recipe, from_recipe(recipe))


def with_fewer_stars(built: Built, known: Envelopes) -> Iterator[Built]:
    """Its first columns, where the deleted ones free some stars and that reaches the envelope."""
    array = from_recipe(built.recipe)
    order = np.argsort(operations.column_order(array)[0])[array.users]
    for users in range(2, min(built.sizes.users, MAX_USERS)):
        kept = order < users
        part = Triples(array.rows[kept], order[kept], array.symbols[kept])
        _, _, stars, received, symbols = part.sizes
        if stars == built.sizes.stars:
            return
        if known.reaches(users, stars + received, stars, symbols):
            yield from measured(f"{built.recipe}; users {users}", part)


def all_members() -> Iterator[Built]:
    for recipe in tqdm([recipe for recipe, cells in parameters() if cells <= MAX_FILLED_CELLS]):
        with suppress(LimitError):  # Such an array has thousands of both rows and columns.
            yield from with_conjugates(recipe, from_recipe(recipe))


def main() -> None:
    found = members = useful(all_members())
    known = Envelopes(found)
    small = [each for each in members if each.sizes.pieces * 2 <= MAX_PIECES]
    factors = newest = [each for each in small if each.sizes.users * 2 <= MAX_USERS]
    while newest:
        newest = useful(products(newest, factors, known))
        found = useful([*found, *newest])
        newest = sorted({*newest} & {*found})
    known = Envelopes(found)
    leading = [
        each for each in found if known.reaches(each.sizes.users, *as_member(each).whole[1:4])
    ]
    cuts = [cut for each in tqdm(leading) for cut in with_fewer_stars(each, known)]
    lines = ["recipe\tK\tpieces\tZ\tS\tF\tnew symbols in each column"]
    for users, (recipe, *sizes), new in map(as_member, useful([*found, *cuts])):
        lines.append("\t".join(map(str, [recipe, users, *sizes, new])))
    TABLE.write_bytes(gzip.compress("\n".join(lines).encode() + b"\n", mtime=0))
    print(f"{TABLE}: {len(lines) - 1} PDAs")


if __name__ == "__main__":
    main()
