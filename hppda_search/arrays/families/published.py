"""Four published families of PDAs. Each construction is recalled, not read in its paper.

A family checks its parameters and the size, and then names the row, the user and the symbol of
each filled cell.
"""

from collections import Counter
from collections.abc import Callable, Iterator
from itertools import accumulate, combinations, product
from math import comb, prod
from operator import mul

from designs.support.errors import InputError
from hppda_search.arrays.constructions import require_size
from hppda_search.arrays.families.triples import Cell


def subsets(m: int, a: int, b: int, shared: int = 0, form: int = 1) -> Iterator[Cell]:
    """Users are the a-subsets and rows the b-subsets of m points; a cell is filled where they have
    `shared` points in common. With a = 1 it is the MAN PDA.

    Yan, Tang, Chen and Cheng; with shared = 0, Shangguan, Zhang and Ge (arXiv:1608.03989).
    """
    _need(shared <= min(a, b) and a + b - shared <= m, "shared <= a, b and a + b - shared <= m")
    _need(form in (1, 2), "form = 1 or 2")
    require_size("the PDA", comb(m, b), comb(m, a))
    for user in map(frozenset, combinations(range(m), a)):
        others = [point for point in range(m) if point not in user]
        for common in map(frozenset, combinations(sorted(user), shared)):
            for row in map(common.union, combinations(others, b - shared)):
                yield row, user, (user ^ row, common if form == 1 else user - row)


def orthogonal(q: int, m: int, t: int = 1, parity: int = 0) -> Iterator[Cell]:
    """Rows are the words of length m over q letters; with parity = 1, those that end in the sum of
    the other letters. A user is t positions with a letter for each, and a cell is filled where the
    row differs in all t. With t = 1 and parity = 1 it is the partition PDA.

    Cheng, Wang, Zhong and Wang (arXiv:1908.05865); Yan, Cheng, Tang and Chen (arXiv:1510.05064).
    """
    _need(q >= 2 and parity <= 1 and 1 <= t <= m - parity, "q >= 2, parity <= 1 <= t <= m - parity")
    require_size("the PDA", q ** (m - parity), comb(m, t) * q**t)
    heads = product(range(q), repeat=m - parity)
    words = [(*head, sum(head) % q) if parity else head for head in heads]
    for user in product(combinations(range(m), t), product(range(q), repeat=t)):
        letters, earlier = dict(zip(*user, strict=True)), Counter[tuple[int, ...]]()
        for word in words:
            if all(word[place] != letter for place, letter in letters.items()):
                changed = tuple(map(letters.get, range(m), word))
                earlier[changed] += 1
                yield word, user, (changed, earlier[changed])


def flexible(q: int, z: int, m: int) -> Iterator[Cell]:
    """q(m+1) users at M/N = z/q and R = q - z, with ⌊(q-1)/(q-z)⌋·q^m rows.

    Cheng, Jiang, Yan and Tang (arXiv:1708.06650).
    """
    _need(1 <= z < q and m >= 1, "1 <= z < q and m >= 1")
    lacked = q - z
    require_size("the PDA", (q - 1) // lacked * q**m, q * (m + 1))
    shifts = range(0, (q - 1) // lacked * lacked, lacked)
    for place, b, shift in product(range(m + 1), range(q), shifts):
        for word in product(range(q), repeat=m):
            if place == m:
                changed, step = word, (b - sum(word) + shift - 1) % q
            else:
                changed = (*word[:place], (b - shift) % q, *word[place + 1 :])
                step = (word[place] - b - 1) % q
            if step < lacked:
                yield (word, shift), (place, b), (changed, step)


def packing(v: int, m: tuple[int, ...] = (), block: tuple[int, ...] = ()) -> Iterator[Cell]:
    """v users and v rows, from disjoint blocks of Z_v, none of which has the half-sum of two of its
    elements in any block. A symbol serves as many users as a block has elements.

    A list m with Π(2m_i+1) <= v gives Π m_i blocks of 2^len(m) elements. Or one `block` is given,
    such as a planar difference set. arXiv:2501.11855.
    """
    _need(v % 2 == 1 and bool(m) != bool(block), "an odd v, and either m or block")
    _need(0 not in m and prod(2 * each + 1 for each in m) <= v, "1 <= m_i and Π(2m_i+1) <= v")
    doubled = {2 * each % v for each in block}
    halves = any((a + b) % v in doubled for a, b in combinations(block, 2))
    _need(not halves, "a block in which no element is the half-sum of two others, or is repeated")
    scales = list(accumulate((2 * each + 1 for each in m), mul, initial=1))
    for sizes in product(*(range(1, each + 1) for each in m)):
        signed = product(*((a * x, -a * x) for a, x in zip(sizes, scales, strict=False)))
        for offset, user in product(block or map(sum, signed), range(v)):
            row = (user - offset) % v
            yield row, user, (sizes, (row + user) % v)


FAMILIES: dict[str, Callable[..., Iterator[Cell]]] = {
    family.__name__: family for family in (subsets, orthogonal, flexible, packing)
}


def _need(holds: bool, condition: str) -> None:
    if not holds:
        raise InputError(f"this family needs {condition}")
