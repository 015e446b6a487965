"""The points of a family: exact sizes, with the parameters that build them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from fractions import Fraction
from math import inf
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol, TypeVar

from hppda_search.scoring.envelope import Point, envelope, near_envelope

if TYPE_CHECKING:
    from hppda_search.schemes.fitted import FittedArray


class SchemePoint(NamedTuple):
    """A user stores `stars` and the server sends `symbols` pieces, each 1/`pieces` of a file.

    Attributes:
        parameters: What the family's `build` takes to reach it, besides `array`.
        array: The HpPDA that it runs on, if any.
        formula: Whether it counts on repeated demands, which no scheme here exploits.
    """

    stars: int
    pieces: int
    symbols: int
    parameters: Mapping[str, Any]
    array: FittedArray | None = None
    formula: bool = False

    @property
    def point(self) -> Point:
        """(M/N, R)."""
        return Fraction(self.stars, self.pieces), Fraction(self.symbols, self.pieces)

    @property
    def rounded(self) -> tuple[float, float]:
        """The same in floats, which only rule out points that are clearly not the lowest."""
        return self.stars / self.pieces, self.symbols / self.pieces


class _Placed(Protocol):
    @property
    def point(self) -> Point: ...
    @property
    def rounded(self) -> tuple[float, float]: ...
    @property
    def pieces(self) -> int | None: ...


Placed = TypeVar("Placed", bound=_Placed)


def inner_corners(candidates: Iterable[Placed], uncached_rate: int) -> list[Placed]:
    """The corners of the envelope but its ends. Of equal points, the first of the fewest pieces."""
    by_place: dict[tuple[float, float], list[Placed]] = {}
    for candidate in candidates:
        if (place := candidate.rounded)[0] <= 1:
            by_place.setdefault(place, []).append(candidate)
    best: dict[Point, Placed] = {}
    for place in near_envelope(by_place, uncached_rate):
        for candidate in sorted(by_place[place], key=lambda each: each.pieces or inf):
            best.setdefault(candidate.point, candidate)
    return [best[point] for point in envelope(best, uncached_rate)[1:-1]]
