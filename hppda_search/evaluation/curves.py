"""Curves whose corners say how they are reached, and where one curve lies below others."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import pairwise
from math import inf
from typing import NamedTuple

from hppda_search.scoring.envelope import Point, envelope, rate_at


class Corner(NamedTuple):
    """A point of a curve, and what reaches it. A corner of a bound has no source and no pieces.

    Attributes:
        ratio: M/N.
        rate: R.
        source: An entry's id, a design's name or a member of a family, such as `MAN t=2`.
        pieces: Into how many pieces a file is cut, if that is known.
        min_stars: Set where `crr` keeps the rows of B with at least that many stars.
        levels: Set where B is replaced by the level PDA B(a) with these a, from a_0.

    Examples:
        >>> from hppda_search import evaluate
        >>> comparison = evaluate(6, 4, 6, hppdas=[])
        >>> corner = comparison.curves["crr"][2]
        >>> print(corner.ratio, corner.rate, corner.pieces)
        5/8 1/2 8
    """

    ratio: Fraction
    rate: Fraction
    source: str = ""
    pieces: int | None = None
    min_stars: int | None = None
    levels: tuple[int, ...] | None = None

    @property
    def point(self) -> Point:
        """(M/N, R)."""
        return self.ratio, self.rate

    @property
    def origin(self) -> str:
        """The source, with the part of its B that is used."""
        if self.levels is not None:
            return f"{self.source}, B({','.join(map(str, self.levels))})"
        return self.source if self.min_stars is None else f"{self.source}, s={self.min_stars}"


Curve = tuple[Corner, ...]


def coded(stars: int, pieces: int, symbols: int, source: str) -> Corner:
    """The point of storing `stars` and sending `symbols` subfiles, each 1/`pieces` of a file."""
    return Corner(Fraction(stars, pieces), Fraction(symbols, pieces), source, pieces)


def lowest(candidates: Iterable[Corner], uncached_rate: int) -> Curve:
    """The envelope of `candidates`. Of equal points, the first with the fewest pieces stands."""
    ends = [coded(0, 1, uncached_rate, "no cache"), coded(1, 1, 0, "all files cached")]
    best: dict[Point, Corner] = {}
    for candidate in sorted([*ends, *candidates], key=lambda corner: corner.pieces or inf):
        best.setdefault(candidate.point, candidate)
    return tuple(best[point] for point in envelope(best, uncached_rate))


def within(candidates: Iterable[Corner], max_pieces: int | None) -> list[Corner]:
    """The points that are known to have at most `max_pieces` pieces, or all."""
    return [each for each in candidates if max_pieces is None or (each.pieces or inf) <= max_pieces]


def shares_at(curve: Curve, ratio: Fraction) -> tuple[tuple[Fraction, Corner], ...]:
    """The one or two corners that give M/N = `ratio`, each after its share of every file."""
    right = next(index for index, corner in enumerate(curve) if corner.ratio >= ratio)
    low, high = curve[right - 1], curve[right]
    if high.ratio == ratio:
        return ((Fraction(1), high),)
    share = (high.ratio - ratio) / (high.ratio - low.ratio)
    return (share, low), (1 - share, high)


def height(curve: Curve, ratio: Fraction) -> Fraction:
    """The rate of `curve` at M/N = `ratio`."""
    return rate_at([corner.point for corner in curve], ratio)


def strictly_below(curve: Curve, rivals: Sequence[Curve]) -> list[tuple[Fraction, Fraction]]:
    """The greatest open ranges of M/N in which `curve` is strictly below every rival."""
    own, *others = [[corner.point for corner in each] for each in (curve, *rivals)]
    stops = sorted({ratio for points in (own, *others) for ratio, _ in points})
    leads = {x: [rate_at(other, x) - rate_at(own, x) for other in others] for x in stops}
    ranges: list[tuple[Fraction, Fraction]] = []
    for left, right in pairwise(stops):
        if share := _all_positive(leads[left], leads[right]):
            start, end = (left + (right - left) * part for part in share)
            # A tie at a single point still parts two ranges.
            if ranges and all(lead > 0 for lead in leads[left]):
                start = ranges.pop()[0]
            ranges.append((start, end))
    return ranges


def _all_positive(
    starts: Sequence[Fraction], ends: Sequence[Fraction]
) -> tuple[Fraction, Fraction] | None:
    """The part of (0, 1) where every line from a start to its end is positive."""
    low, high = Fraction(0), Fraction(1)
    for start, end in zip(starts, ends, strict=True):
        if start <= 0 and end <= 0:
            return None
        if start <= 0:
            low = max(low, start / (start - end))
        elif end <= 0:
            high = min(high, start / (start - end))
    return (low, high) if low < high else None
