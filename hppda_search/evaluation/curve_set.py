"""The curves of every scheme for one (K, K', N), and the questions that they answer."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from math import inf
from typing import NamedTuple

from designs.support.errors import InputError
from hppda_search.evaluation.advice import Advice, advise
from hppda_search.evaluation.curves import Corner, Curve, height, lowest, shares_at, strictly_below
from hppda_search.evaluation.glossary import BOUNDS, EXTENDS, MDS, NAMES, PUBLISHED
from hppda_search.evaluation.point_table import PointTable

MemoryRate = tuple[Fraction, Fraction]
Number = int | Fraction | float


class Lead(NamedTuple):
    """A range of M in which a curve is strictly lowest.

    Attributes:
        start: The point (M, R) at which the range opens.
        end: The point at which it closes.
        ties: Single points between them at which a rival touches the curve.

    Examples:
        >>> from hppda_search import evaluate
        >>> [lead] = evaluate(8, 3, 8, design="3-8-4-1", classic=True).better()
        >>> print(*lead.start, *lead.end)
        168/41 30/41 280/51 20/51
    """

    start: MemoryRate
    end: MemoryRate
    ties: tuple[MemoryRate, ...]


class Sharing(NamedTuple):
    """How a scheme reaches a rate by memory sharing.

    Attributes:
        scheme: Its name.
        rate: R.
        parts: One or two corners, each after the share of every file that it serves.

    Examples:
        >>> from hppda_search import evaluate
        >>> comparison = evaluate(6, 4, 6, hppdas=[])
        >>> [crr] = [sharing for sharing in comparison.at(3.75) if sharing.scheme == "crr"]
        >>> [(share, corner.pieces) for share, corner in crr.parts]
        [(Fraction(1, 1), 8)]
    """

    scheme: str
    rate: Fraction
    parts: tuple[tuple[Fraction, Corner], ...]


@dataclass(frozen=True)
class CurveSet:
    """Every curve for one (K, K', N), in exact fractions. `Comparison` adds exports and plots."""

    users: int
    active: int
    files: int
    basis: str
    curves: Mapping[str, Curve] = field(repr=False)
    scores: tuple[tuple[int, Fraction], ...] = field(repr=False)
    notes: tuple[str, ...] = field(repr=False)
    _point_table: PointTable | None = field(default=None, repr=False, compare=False)

    @property
    def max_pieces(self) -> int | None:
        """The piece limit, if there is one. Each of two points that share a file keeps to it."""
        return self._point_table.max_pieces if self._point_table else None

    @property
    def system(self) -> str:
        """(K,K',N), as the paper writes it."""
        return f"({self.users},{self.active},{self.files})"

    @property
    def score(self) -> Fraction:
        """The score of the entries or of the design. The MAN closed forms do not count."""
        return self.scores[-1][1] if self.scores else Fraction(0)

    def points(self, name: str) -> list[MemoryRate]:
        """The corners (M, R) of a curve.

        Args:
            name: A key of `curves`, such as "crr".

        Examples:
            >>> from hppda_search import evaluate
            >>> comparison = evaluate(6, 4, 6, hppdas=[])
            >>> comparison.points("crr")[0]
            (Fraction(0, 1), Fraction(4, 1))
        """
        return [(corner.ratio * self.files, corner.rate) for corner in self._curve(name)]

    def rate(self, name: str, memory: Number) -> Fraction:
        """The rate R of a curve at one memory.

        Args:
            name: A key of `curves`, such as "crr".
            memory: M, from 0 to N. A float is read as it prints, so that 0.1 is 1/10.

        Examples:
            >>> from hppda_search import evaluate
            >>> comparison = evaluate(6, 4, 6, hppdas=[])
            >>> comparison.rate("crr", 3.75)
            Fraction(1, 2)
        """
        return height(self._curve(name), self._ratio(memory))

    def better(self, name: str = "crr", than: str | Iterable[str] = PUBLISHED) -> list[Lead]:
        """The ranges of M in which one curve is strictly below each of some others.

        Args:
            name: A key of `curves`, such as "crr".
            than: The name or names of the rivals; by default, the schemes published before `crr`.

        Examples:
            >>> from hppda_search import evaluate
            >>> comparison = evaluate(6, 4, 6, hppdas=[])
            >>> comparison.better("crr", than="converse")
            []
        """
        curve = self._curve(name)
        rivals = [self._curve(rival) for rival in curve_names(than) if rival != name]
        leads: list[Lead] = []
        for ratios in strictly_below(curve, rivals):
            start, end = ((ratio * self.files, height(curve, ratio)) for ratio in ratios)
            if leads and leads[-1].end == start:
                leads[-1] = Lead(leads[-1].start, end, (*leads[-1].ties, start))
            else:
                leads.append(Lead(start, end, ()))
        return leads

    def at(self, memory: Number) -> list[Sharing]:
        """What each scheme reaches at one memory: the lowest rate first, then the fewest pieces.

        Sharing between different schemes is listed, as `mixed`, where it beats every single one,
        and as `mixed-mds` where it does so among the schemes with an MDS code or none.

        Args:
            memory: M, from 0 to N. A float is read as it prints, so that 0.1 is 1/10.

        Examples:
            >>> from hppda_search import evaluate
            >>> comparison = evaluate(6, 4, 6, hppdas=[])
            >>> best = comparison.at(3)[0]
            >>> print(best.scheme, best.rate)
            reed-muller 2/3
        """
        ratio = self._ratio(memory)
        schemes = [name for name in self.curves if name not in BOUNDS]
        found = [sharing_at(name, self.curves[name], ratio) for name in schemes]
        for label, names in (("mixed-mds", MDS), ("mixed", [*schemes, "mixed-mds"])):
            corners = [
                corner._replace(source=f"{name}: {corner.source}")
                for name in names
                for corner in self.curves.get(name, ())
            ]
            mixed = sharing_at(label, lowest(corners, min(self.files, self.active)), ratio)
            if all(mixed.rate < each.rate for each in found if each.scheme in names):
                found.append(mixed)
        return sorted(
            found, key=lambda each: (each.rate, sum(c.pieces or inf for _, c in each.parts))
        )

    def advice(self, memory: Number) -> list[Advice]:
        """What to use at one memory, among the schemes that `place` runs within its limits.

        First comes the lowest single point that needs no more memory. If sharing every file
        between two points gives a lower rate, that follows.

        Args:
            memory: M, from 0 to N. A float is read as it prints, so that 0.1 is 1/10.

        Examples:
            >>> from hppda_search import evaluate
            >>> [advice] = evaluate(6, 4, 6, hppdas=[]).advice(3)
            >>> print(advice.rate, advice.pieces, advice.portions[0].scheme)
            2/3 6 reed-muller
        """
        return advise(self._all_points(), self._ratio(memory))

    def _all_points(self) -> PointTable:
        if self._point_table is None:
            raise InputError("this needs a comparison that `evaluate` made")
        return self._point_table

    def _names(self, curves: Iterable[str] | None) -> list[str]:
        """The curves asked for, or all, in the usual order."""
        if curves is None:
            return list(self.curves)
        names = curve_names(curves)
        for name in names:
            if name not in self.curves:
                raise InputError(f"{name} needs N <= K', but (K,K',N) = {self.system}")
        return names

    def _repeats(self) -> dict[str, str]:
        """The curves that equal the one that they extend, each with that one."""
        return {
            name: other
            for name, other in EXTENDS.items()
            if name in self.curves and self.points(name) == self.points(other)
        }

    def _curve(self, name: str) -> Curve:
        return self.curves[self._names([name])[0]]

    def _ratio(self, memory: Number) -> Fraction:
        if not 0 <= memory <= self.files:
            raise InputError(f"M must lie between 0 and N = {self.files}, but is {memory}")
        # A float is read as it prints, so that 0.1 is 1/10.
        return Fraction(str(memory)) / self.files


def curve_names(curves: Iterable[str]) -> list[str]:
    """The names in `curves`, in the usual order. Raises for an unknown name."""
    wanted = [curves] if isinstance(curves, str) else list(curves)
    for name in wanted or [""]:
        if name not in NAMES:
            raise InputError(f"no curve is named {name!r:.40}; use {', '.join(NAMES)}")
    return [name for name in NAMES if name in wanted]


def sharing_at(scheme: str, curve: Curve, ratio: Fraction) -> Sharing:
    """How `curve` reaches M/N = `ratio`."""
    return Sharing(scheme, height(curve, ratio), shares_at(curve, ratio))
