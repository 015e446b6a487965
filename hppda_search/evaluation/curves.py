"""Curves whose corners say how they are reached, and where one curve lies below others."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import Any, NamedTuple

from designs.support.errors import InputError
from hppda_search.schemes.points import inner_corners
from hppda_search.schemes.scheme import Scheme
from hppda_search.scoring.envelope import Point, rate_at


class _CornerFields(NamedTuple):
    ratio: Fraction
    rate: Fraction
    source: str = ""
    pieces: int | None = None
    min_stars: int | None = None
    levels: tuple[int, ...] | None = None


class Corner(_CornerFields):
    """A point of a curve, and what reaches it. A corner of a bound has no source and no pieces.

    Attributes:
        ratio: M/N.
        rate: R.
        source: An entry's id, a design's name or a member of a family, such as `MAN t=2`.
        pieces: Into how many pieces a file is cut, if that is known.
        min_stars: Set where `crr` keeps the rows of B with at least that many stars.
        levels: Set where B is replaced by the level PDA B(a) with these a, from a_0.
        scheme: The name of its family; empty for a bound, and for the two ends.
        status: Whether it is "published", "recalled" or "ours". A published array stays its
            authors', whichever scheme runs it.
        credit: Who is to be cited for it.
        parts: Into how many parts a file is cut for an entry's turns.
        run: The arguments that name it to `hppda place`, `simulate` and `scheme`, or None.
        obstacle: Why a scheme's corner has no `run`.

    Examples:
        >>> from hppda_search import evaluate
        >>> comparison = evaluate(6, 4, 6, hppdas=[])
        >>> corner = comparison.curves["crr"][2]
        >>> print(corner.ratio, corner.rate, corner.pieces)
        5/8 1/2 8
    """

    # These lie outside the tuple, which unpacks as it always has.
    scheme: str = ""
    status: str = ""
    credit: str = ""
    parts: int = 1
    run: tuple[str, ...] | None = None
    obstacle: str | None = None
    _builder: Callable[[], Scheme] | None = None

    def _with(self, **attributes: Any) -> Corner:
        """A copy with other fields or attributes."""
        fields = {name: attributes.pop(name) for name in self._fields if name in attributes}
        copy = self._replace(**fields)
        vars(copy).update(vars(self), **attributes)
        return copy

    def build(self) -> Scheme:
        """The scheme that reaches this corner, for `verify_scheme`, `place` and `simulate`.

        Examples:
            >>> from hppda_search import evaluate
            >>> evaluate(6, 4, 6, hppdas=[]).curves["crr"][2].build()
            <crr for (6,4): M/N 5/8, R 1/2>
        """
        if self._builder is None:
            raise InputError(f"this corner does not run: {self.obstacle or 'it is no scheme'}")
        return self._builder()

    @property
    def point(self) -> Point:
        """(M/N, R)."""
        return self.ratio, self.rate

    @property
    def rounded(self) -> tuple[float, float]:
        """The same in floats."""
        return float(self.ratio), float(self.rate)

    @property
    def origin(self) -> str:
        """The source, with the part of its B that is used."""
        words = [self.source]
        if self.levels is not None:
            words.append(f"B({','.join(map(str, self.levels))})")
        elif self.min_stars is not None:
            words.append(f"s={self.min_stars}")
        return ", ".join(words if self.parts == 1 else [*words, f"parts={self.parts}"])


Curve = tuple[Corner, ...]


def lowest(candidates: Iterable[Corner], uncached_rate: int) -> Curve:
    """The envelope of `candidates`. Of equal points, the first with the fewest pieces stands."""
    return (
        Corner(Fraction(0), Fraction(uncached_rate), "no cache", 1),
        *inner_corners(candidates, uncached_rate),
        Corner(Fraction(1), Fraction(0), "all files cached", 1),
    )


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
