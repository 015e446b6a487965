"""The points that the published families and the operations give for K users, without arrays.

scripts/list_families.py builds the members within the limits below, with their conjugates, their
products and their first columns, and lists in members.tsv.gz those that no other one matches. The
sizes of their layers follow from that list by counting.
"""

import gzip
from collections.abc import Iterator
from fractions import Fraction
from functools import cache, lru_cache
from itertools import accumulate
from pathlib import Path
from typing import NamedTuple

MAX_PIECES = 256
MAX_USERS = 128  # Products, and arrays with deleted columns, are listed up to this K.
TABLE = Path(__file__).with_name("members.tsv.gz")
SOURCES = {
    "subsets": "Yan, Tang, Chen and Cheng, and Shangguan, Zhang and Ge, arXiv:1608.03989",
    "orthogonal": "Cheng, Wang, Zhong and Wang, arXiv:1908.05865",
    "flexible": "Cheng, Jiang, Yan and Tang, arXiv:1708.06650",
    "packing": "arXiv:2501.11855",
}


def family_name(recipe: str) -> str:
    """The family of a recipe, or the families of a product.

    >>> family_name("subsets m=3 a=1 b=1; times packing v=7 m=1; users 20")
    'subsets x packing'
    """
    return " x ".join(factor.partition(" ")[0] for factor in recipe.split("; times "))


def family_source(name: str) -> str:
    """Who published a family, or the factors of a product. For any other name it is empty.

    >>> family_source("packing x packing"), family_source("adaptive")
    ('arXiv:2501.11855', '')
    """
    return "; ".join(SOURCES[each] for each in dict.fromkeys(name.split(" x ")) if each in SOURCES)


class Rival(NamedTuple):
    """A PDA without its useless stars: the `recipe` that builds it, Z + L, Z, S and F.

    Where the last turn of layers is not full, the array may need fewer stars than are stated.
    """

    recipe: str
    pieces: int
    stars: int
    symbols: int
    rows: int

    @property
    def name(self) -> str:
        """The name of its family."""
        return family_name(self.recipe)

    @property
    def point(self) -> tuple[Fraction, Fraction]:
        """(M/N, R)."""
        return Fraction(self.stars, self.pieces), Fraction(self.symbols, self.pieces)


class Member(NamedTuple):
    """A line of the table. `new_symbols` lists how many symbols each column adds, in the order in
    which `layers` takes them, until all S are there.
    """

    users: int
    whole: Rival
    new_symbols: str

    def serving(self, users: int, max_pieces: int) -> Iterator[Rival]:
        """What `layers` makes of it for some users, with each number of parts that may help."""
        recipe, pieces, stars, symbols, rows = self.whole
        for parts in range(1, max_pieces // pieces + 1):
            turns, last = divmod(parts * users, self.users)
            first = _running_sums(self.new_symbols)
            sent = turns * symbols + (first[last] if last < len(first) else symbols)
            step = f"; layers {users} {parts}" if parts > 1 else f"; users {users}"
            text = recipe if users == self.users else recipe + step
            yield Rival(text, parts * pieces, parts * stars, sent, parts * rows)
            if not last or users < self.users:
                return


@cache
def _running_sums(numbers: str) -> list[int]:
    return list(accumulate(map(int, numbers.split()), initial=0))


@cache
def members() -> list[Member]:
    """The lines of the table, simplest recipe first."""
    found = []
    for line in gzip.decompress(TABLE.read_bytes()).decode().splitlines()[1:]:
        recipe, users, *sizes, new_symbols = line.split("\t")
        found.append(Member(int(users), Rival(recipe, *map(int, sizes)), new_symbols))
    return found


def unbuilt_points(users: int, max_pieces: int) -> Iterator[Rival]:
    """Layers of the PDAs of which only the sizes are known here. A name stands for the recipe."""
    lines = TABLE.with_name("unbuilt.tsv").read_text("ascii").splitlines()
    for name, *sizes in (line.split("\t") for line in lines[3:]):
        served, pieces, stars, symbols = map(int, sizes)
        # Each column adds at most its own cells, which bounds a last turn that is not full.
        new_symbols = f"{pieces - stars} " * (symbols // (pieces - stars))
        member = Member(served, Rival(name, pieces, stars, symbols, pieces), new_symbols)
        yield from member.serving(users, max_pieces)


@lru_cache(maxsize=256)
def family_points(users: int, max_pieces: int) -> tuple[Rival, ...]:
    """For each number of pieces and each Z, the PDA for K users with the fewest symbols.

    >>> min(rival.symbols for rival in family_points(10, 4) if rival[1:3] == (4, 1))
    15
    """
    best: dict[tuple[int, int], Rival] = {}
    for member in members():
        for rival in member.serving(users, min(max_pieces, MAX_PIECES)):
            known = best.setdefault(rival[1:3], rival)
            if (rival.symbols, rival.rows) < (known.symbols, known.rows):
                best[rival[1:3]] = rival
    return tuple(best.values())


def family_at_least_as_good(
    users: int, pieces: int, memory: Fraction, rate: Fraction
) -> Rival | None:
    """A PDA of the families with no more pieces, memory and rate, or None.

    Rows of stars may be added to it, which puts its useless stars back. One that gives the very
    point is preferred. Members with more than `MAX_PIECES` pieces are not known here.

    >>> family_at_least_as_good(4, 6, Fraction(1, 2), Fraction(2, 3)).name
    'subsets'
    """
    found = []
    for rival in family_points(users, pieces):
        received = rival.pieces - rival.stars
        padded = pieces if memory >= 1 else min(pieces, received // (1 - memory))
        if padded >= rival.pieces and rival.symbols <= rate * padded:
            point = 1 - Fraction(received, padded), Fraction(rival.symbols, padded)
            found.append((point != (memory, rate), point[1], len(rival.recipe), rival))
    return min(found)[-1] if found else None
