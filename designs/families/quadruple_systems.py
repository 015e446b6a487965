"""Steiner quadruple systems for every v ≡ 2, 4 (mod 6), by Hanani's six recursions.

Each recursion splits the points into equal groups and a stem of at most four points. It puts a
smaller system on each group with the stem, and a candelabra covers the triples that are left.
"""

from collections.abc import Iterable, Iterator
from itertools import combinations, product

from designs.families.recipe import Block, Recipe, from_zero
from designs.parameters import DesignParameters
from designs.permutations import develop

Matching = list[tuple[int, int]]

# These are developed under x → x + 1 and x → 2x on two copies of Z_7.
_BASE_BLOCKS_ON_14 = (
    (0, 1, 2, 4),
    (0, 1, 5, 9),
    (0, 1, 7, 8),
    (0, 1, 10, 11),
    (0, 1, 12, 13),
    (0, 8, 9, 11),
    (7, 8, 9, 12),
)


def recipes(v: int) -> Iterator[Recipe]:
    """The 3-(v,4,1) design, if v is admissible."""
    if v > 4 and v % 6 in (2, 4):
        parameters = DesignParameters(3, v, 4, 1)
        yield Recipe(parameters, "Steiner quadruple system", lambda: from_zero(v, _quadruples(v)))


def _quadruples(v: int) -> list[Block]:
    if v <= 4:
        return list(combinations(range(v), 4))
    if v == 14:
        shift = [x // 7 * 7 + (x + 1) % 7 for x in range(v)]
        double = [x // 7 * 7 + 2 * x % 7 for x in range(v)]
        return develop(_BASE_BLOCKS_ON_14, [shift, double])
    if v % 12 in (4, 8):
        return _fill(v, v // 2, 0, two_groups(v // 2))
    if v % 18 in (4, 10):
        return _fill(v, 3, 1, _inflate(v // 3, 3, three_groups_of_three()))
    if v % 36 in (26, 34):
        stem = 2 if v % 36 == 26 else 4
        size = (v - stem) // 3
        return _fill(v, size, stem, three_groups(size, stem))
    if v % 24 == 2:
        return _fill(v, v // 4, 2, four_groups(v // 4))
    return _fill(v, 12, 2, _inflate(v // 12, 12, three_groups_of_twelve()))


def _fill(v: int, size: int, stem: int, candelabra: Iterable[Block]) -> list[Block]:
    """Add a system on each group with the stem. A stem of four points is a block they share."""
    small = _quadruples(size + stem)
    shared = small.pop() if stem == 4 else tuple(range(stem))
    order = [point for point in range(size + stem) if point not in shared] + list(shared)
    stem_points = range(v - stem, v)
    blocks = [*candelabra, *combinations(stem_points, 4)]
    for start in range(0, v - stem, size):
        place = dict(zip(order, [*range(start, start + size), *stem_points], strict=True))
        blocks += (tuple(place[point] for point in block) for block in small)
    return blocks


def _inflate(groups: int, size: int, on_three_groups: Iterable[Block]) -> Iterator[Block]:
    """A candelabra from a system on `groups` + 1 points, whose last point becomes the stem."""
    ingredient = list(on_three_groups)
    for block in map(sorted, _quadruples(groups + 1)):
        place = [group * size + x for group in block for x in range(size)]
        if block[-1] == groups:
            yield from (tuple(place[point] for point in small) for small in ingredient)
        else:
            for x, y, z in product(range(size), repeat=3):
                yield tuple(place[i * size + c % size] for i, c in enumerate((x, y, z, -x - y - z)))


# The candelabra systems. Their points are groups of equal size, each a copy of Z_size, followed by
# a stem. The blocks cover once each triple that meets two groups or more, and no other triple.


def two_groups(size: int) -> Iterator[Block]:
    """Two groups of even size, and no stem."""
    return _pair_with_pair(size, _one_factors(size), [(0, 1)])


def three_groups(size: int, stem: int) -> Iterator[Block]:
    """Three groups of even size ≡ stem (mod 6).

    A triple across all groups is covered according to its sum: by a point of the stem, or along
    with another sum by doubling one of its points. Pairs never so used go with pairs.
    """
    span = (size - stem) // 3
    yield from _through_stem(size, range(3 * span, size))
    for group, low in product(range(3), range(span // 2)):
        yield from _two_sums(size, group, group * span + low, (group + 1) * span - 1 - low)
    unused = [*_even_difference_factors(size), *_factors(size, range(span + 1, size // 2, 2))]
    yield from _pair_with_pair(size, unused, combinations(range(3), 2))


def three_groups_of_three() -> Iterator[Block]:
    """Three groups of 3 and a stem of 1: the lines and circles of AG(2,3), but for one class."""
    yield from _through_stem(3, [0])
    for circle in ((0, 1), (0, 2), (1, 0), (2, 0)), ((1, 1), (1, 2), (2, 1), (2, 2)):
        for group, x in product(range(3), repeat=2):
            yield tuple((group + i) % 3 * 3 + (x + y) % 3 for i, y in circle)


def three_groups_of_twelve() -> Iterator[Block]:
    """Three groups of 12 and a stem of 2.

    The sums 0 and 3 to 9 are covered as in `three_groups`. A triple with sum ±1 or ±2 has just
    two points that agree modulo 3, and the third is the one doubled.
    """
    yield from _through_stem(12, [0, 3])
    for group in range(3):
        yield from _two_sums(12, group, 4 + group, 7 + group)
        for total in (1, 2):
            yield from _two_sums(12, group, -total, total, modulus=3)
    matchings = _factors(12, [1, 5, 6])
    for radius, residue in product((1, 2), range(3)):
        matchings.append([((c - radius) % 12, (c + radius) % 12) for c in range(residue, 12, 3)])
    yield from _pair_with_pair(12, matchings, combinations(range(3), 2))


def four_groups(size: int) -> Iterator[Block]:
    """Two sides, each of two groups of even size, and a stem of 2.

    A pair across one side goes with the pairs of one sum in each group of the other side. An even
    sum leaves two points of that group unmatched, and they go with the two points of the stem.
    """
    half = size // 2
    yield from _pair_with_pair(size, _one_factors(size), [(0, 1), (2, 3)])
    for side, other, x, y in product(range(2), range(2), range(size), range(size)):
        across = (2 * side * size + x, (2 * side + 1) * size + y)
        start = (2 - 2 * side + other) * size
        centre, odd = (x + y) % half, (x // half + y // half + other) % 2
        for p, q in _with_sum(size, 2 * centre + odd):
            yield *across, start + p, start + q
        if not odd:
            for tip in range(2):
                yield *across, start + centre + (x // half + tip + side) % 2 * half, 4 * size + tip


def _through_stem(size: int, sums: Iterable[int]) -> Iterator[Block]:
    """Each point of the stem with the triples across three groups that have one sum."""
    for tip, total in enumerate(sums):
        for x, y in product(range(size), repeat=2):
            yield x, size + y, 2 * size + (total - x - y) % size, 3 * size + tip


def _two_sums(size: int, group: int, first: int, second: int, modulus: int = 1) -> Iterator[Block]:
    """Points x ≡ y (mod `modulus`) of the other groups, with the two that complete these sums."""
    own, following, last = ((group + step) % 3 * size for step in range(3))
    for x in range(size):
        for y in range(x % modulus, size, modulus):
            p, q = (first - x - y) % size, (second - x - y) % size
            yield following + x, last + y, own + p, own + q


def _pair_with_pair(
    size: int, matchings: Iterable[Matching], groups: Iterable[tuple[int, int]]
) -> Iterator[Block]:
    """A pair in one group with each pair of the same matching in another."""
    for matching, (i, j) in product(matchings, groups):
        for (p, q), (x, y) in product(matching, repeat=2):
            yield i * size + p, i * size + q, j * size + x, j * size + y


def _with_sum(size: int, total: int) -> Matching:
    return [(x, y) for x in range(size) if x < (y := (total - x) % size)]


def _one_factors(size: int) -> list[Matching]:
    """The round-robin split of all pairs into perfect matchings."""
    last = size - 1
    return [[*_with_sum(last, 2 * centre), (centre, last)] for centre in range(last)]


def _factors(size: int, differences: Iterable[int]) -> list[Matching]:
    """Perfect matchings of the pairs with these differences, each odd or half the size."""
    matchings = []
    for difference in differences:
        starts = [range(0, size, 2), range(1, size, 2)]
        for side in [range(difference)] if 2 * difference == size else starts:
            matchings.append([(x, (x + difference) % size) for x in side])
    return matchings


def _even_difference_factors(size: int) -> list[Matching]:
    """Perfect matchings of the pairs whose difference is even or half the size."""
    half = size // 2
    if half % 2:
        return [[*_with_sum(size, 2 * centre), (centre, centre + half)] for centre in range(half)]
    return [
        [(2 * x + parity, 2 * y + parity) for x, y in factor for parity in range(2)]
        for factor in _one_factors(half)
    ]
