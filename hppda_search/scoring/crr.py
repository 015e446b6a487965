"""The points of the paper's scheme, and the limit of all such points."""

from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from math import comb
from typing import NamedTuple

from hppda_search.arrays.entry import Entry, HoldsEntry, as_entry
from hppda_search.arrays.levels import Levels, per_copy
from hppda_search.arrays.pda import STAR
from hppda_search.scoring.envelope import Point, envelope


class Part(NamedTuple):
    """The rows of B with at least `min_stars` stars give each user `received` rows by `symbols`."""

    received: int
    symbols: int
    min_stars: int


class CrrPoint(NamedTuple):
    """What `crr` gives with some rows of B.

    Attributes:
        memory: M/N, the share of each file that a user stores.
        rate: R, the size of the broadcast in files.
        pieces: Into how many pieces a file is cut.
        min_stars: The rows of B with at least so many stars are used.

    Examples:
        >>> from hppda_search import build_man
        >>> crr_points(build_man(6, 4, 2))[0].point
        (Fraction(5, 8), Fraction(1, 2))
    """

    memory: Fraction
    rate: Fraction
    pieces: int
    min_stars: int

    @property
    def point(self) -> Point:
        """(M/N, R)."""
        return self.memory, self.rate


def part_point(stars: int, part: Part) -> CrrPoint:
    """The point of a part, for a P with Z = `stars`."""
    pieces = stars + part.received
    return CrrPoint(Fraction(stars, pieces), Fraction(part.symbols, pieces), pieces, part.min_stars)


def crr_points(hppda: Entry | HoldsEntry) -> list[CrrPoint]:
    """The point of the whole B, then those of its rows with at least s stars as s grows.

    Where such rows serve the columns unequally, the worst served column sets the file size. An
    adaptive HpPDA has one point.

    Args:
        hppda: An HpPDA or a record. It is not verified.

    Examples:
        >>> from hppda_search import build_man
        >>> crr_points(build_man(6, 4, 2))
        [CrrPoint(memory=Fraction(5, 8), rate=Fraction(1, 2), pieces=8, min_stars=2)]
    """
    hppda = as_entry(hppda)
    return [part_point(hppda.placement.stars, part) for part in crr_parts(hppda)]


def crr_parts(hppda: Entry) -> tuple[Part, ...]:
    """The parts behind `crr_points`."""
    if hppda.adaptive:
        return (Part(hppda.received, hppda.symbols, 0),)
    by_stars: dict[int, list[tuple[int, ...]]] = {}
    for row in hppda.delivery.cells:
        by_stars.setdefault(row.count(STAR), []).append(row)
    kept: list[tuple[int, ...]] = []
    parts = []
    for least in sorted(by_stars, reverse=True):
        kept += by_stars[least]
        received = len(kept) - max(column.count(STAR) for column in zip(*kept, strict=True))
        parts.append(Part(received, len(set().union(*kept) - {STAR}), least))
    return tuple(reversed(parts))


def level_points(stars: int, levels: Sequence[int]) -> list[CrrPoint]:
    """`crr_points` for B(a) and a P with Z = `stars`, without building the arrays."""
    return [part_point(stars, part) for part in level_parts(tuple(levels))]


@lru_cache(maxsize=16384)
def level_parts(levels: Levels) -> tuple[Part, ...]:
    """`crr_parts` for B(a)."""
    sizes = per_copy(len(levels))
    received = symbols = 0
    parts = []
    for size in reversed(range(len(levels))):
        if levels[size]:
            received += levels[size] * sizes.received[size]
            symbols += levels[size] * sizes.symbols[size]
            parts.append(Part(received, symbols, size))
    return tuple(reversed(parts))


@lru_cache(maxsize=512)
def limit_corners(users: int, active: int) -> tuple[Point, ...]:
    """The corners of `limit` for N ≥ K', in (M/N, R)."""
    corners = complete_corners(users, active, tuple(range(1, users)))
    inner = (part_point(corner.stars, corner.part).point for corner in corners)
    return ((Fraction(0), Fraction(active)), *inner, (Fraction(1), Fraction(0)))


class CompleteCorner(NamedTuple):
    """A corner, from the design with `weight` stars a row, and F' of the rows of B that give it."""

    weight: int
    stars: int
    part: Part
    delivery_rows: int


@lru_cache(maxsize=8)
def complete_corners(users: int, active: int, weights: Sequence[int]) -> list[CompleteCorner]:
    """The inner corners of the envelope of the complete designs with these weights, by memory.

    It works in integers, and does not sort all K·K' points. Put a point at (L/Z, S/Z), which keeps
    lines straight. One copy of level s adds symbols and received rows in the ratio K'/(s+1),
    whatever the weight. So where the envelope's slope lies between K'/(s+1) and K'/s, every design
    does best with its levels from s up, and the corners there lie between the designs that are
    best at those two slopes.
    """
    sizes = per_copy(active)
    copies = [comb(users - active, spare) for spare in range(users - active + 1)]
    stars = {weight: comb(users - 1, weight - 1) for weight in weights}
    rows, received, symbols = (dict.fromkeys(weights, 0) for _ in range(3))
    candidates = []
    for size in reversed(range(1, active)):
        for weight in weights:
            if 0 <= weight - size < len(copies):
                rows[weight] += copies[weight - size] * sizes.rows[size]
                received[weight] += copies[weight - size] * sizes.received[size]
                symbols[weight] += copies[weight - size] * sizes.symbols[size]
        serving = [weight for weight in weights if received[weight]]
        if not serving:
            continue
        low, high = (
            _best({w: active * received[w] - share * symbols[w] for w in serving}, stars)
            for share in (size + 1, size)
        )
        # A quotient of integers is rounded correctly, so rounding never drops a candidate.
        place = {weight: received[weight] / stars[weight] for weight in serving}
        least = 0 if size == active - 1 else place[low]
        candidates += [
            CompleteCorner(w, stars[w], Part(received[w], symbols[w], size), rows[w])
            for w in serving
            if least <= place[w] <= place[high]
        ]
    return _hull(candidates, active)


def _best(gains: dict[int, int], stars: dict[int, int]) -> int:
    """The weight with the most gain for each star."""
    rounded = {weight: gain / stars[weight] for weight, gain in gains.items()}
    most = max(rounded.values())
    tied = (weight for weight, gain in rounded.items() if gain == most)
    return max(tied, key=lambda weight: Fraction(gains[weight], stars[weight]))


def _hull(candidates: list[CompleteCorner], active: int) -> list[CompleteCorner]:
    """The candidates that are corners. Of those with one point, the fewest rows win."""
    by_point: dict[Point, CompleteCorner] = {}
    for corner in sorted(candidates, key=lambda each: (each.stars // each.weight, each)):
        pieces = corner.stars + corner.part.received
        point = Fraction(corner.stars, pieces), Fraction(corner.part.symbols, pieces)
        by_point.setdefault(point, corner)
    return [by_point[point] for point in envelope(by_point, active)[1:-1]]
