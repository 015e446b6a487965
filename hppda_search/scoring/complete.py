"""The envelope of the complete designs, in integers, without sorting all K·K' of their points.

Put a point at (L/Z, S/Z), which keeps lines straight. One copy of level s adds symbols and received
rows in the ratio K'/(s+1), whatever the weight. So where the envelope's slope lies between K'/(s+1)
and K'/s, every design does best with its levels from s up, and the corners there lie between the
designs that are best at those two slopes.
"""

from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from math import comb
from typing import NamedTuple

from hppda_search.arrays.levels import per_copy
from hppda_search.scoring.envelope import Point, envelope


class Part(NamedTuple):
    """The rows of B with at least `min_stars` stars give each user `received` rows by `symbols`."""

    received: int
    symbols: int
    min_stars: int


class CompleteCorner(NamedTuple):
    """A corner, from the design with `weight` stars a row, and F' of the rows of B that give it."""

    weight: int
    stars: int
    part: Part
    delivery_rows: int


@lru_cache(maxsize=8)
def complete_corners(users: int, active: int, weights: Sequence[int]) -> list[CompleteCorner]:
    """The inner corners of the envelope of the complete designs with these weights, by memory."""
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
        # A quotient of integers is rounded correctly, so rounding can let a few more in, none out.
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
