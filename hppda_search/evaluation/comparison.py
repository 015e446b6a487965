"""The curves of every scheme for one (K, K', N), and the questions that they answer."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import pairwise
from math import inf
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from designs.support.errors import InputError
from hppda_search.evaluation.advice import Advice, advise
from hppda_search.evaluation.bounds import CONVERSES
from hppda_search.evaluation.curves import Corner, Curve, height, lowest, shares_at, strictly_below
from hppda_search.evaluation.glossary import BEST, EARLIER, MIXED, MIXED_MDS, NAMES
from hppda_search.evaluation.own_points import UNVERIFIED
from hppda_search.evaluation.point_table import PointTable
from hppda_search.schemes.registry import FAMILIES, tagged

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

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
class Comparison:
    """Every curve for one (K, K', N), in exact fractions, ready to export or to draw.

    Attributes:
        users: K, the users who fill their caches.
        active: K', the users who come online.
        files: N, the number of files.
        basis: Which HpPDAs were used, in words.
        curves: The corners of each scheme and bound, by its name. `best` is the lowest of the
            schemes here, with memory sharing between any two.
        scores: (F, the score at the row budget F) for each F at which the score rises.
        notes: What a reader of the curves must know.

    Examples:
        >>> from hppda_search import evaluate
        >>> comparison = evaluate(6, 4, 6, hppdas=[])
        >>> print(comparison.system, comparison.rate("crr", 3.75))
        (6,4,6) 1/2
    """

    users: int
    active: int
    files: int
    basis: str
    curves: Mapping[str, Curve] = field(repr=False)
    scores: tuple[tuple[int, Fraction], ...] = field(repr=False)
    notes: tuple[str, ...] = field(repr=False)
    _point_table: PointTable | None = field(default=None, repr=False, compare=False)
    _own: Mapping[str, Sequence[Corner]] = field(default_factory=dict, repr=False)

    @property
    def max_pieces(self) -> int | None:
        """The piece budget, if there is one. Each of two points that share a file keeps to it."""
        return self._point_table.setting.max_pieces if self._point_table else None

    @property
    def system(self) -> str:
        """(K,K',N), as the paper writes it."""
        return f"({self.users},{self.active},{self.files})"

    @property
    def score(self) -> Fraction:
        """The score of the entries with one B, or of the design, within the piece budget."""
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

    def better(self, name: str = "crr", than: str | Iterable[str] = EARLIER) -> list[Lead]:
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
        rivals = [
            self._curve(rival)
            for rival in ([than] if isinstance(than, str) else than)
            if rival != name
        ]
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
        schemes = [name for name in self.curves if name in FAMILIES]
        found = [sharing_at(name, self.curves[name], ratio) for name in (*schemes, *self._own)]
        for label, names in ((MIXED_MDS, tagged("mds")), (MIXED, [*schemes, MIXED_MDS])):
            corners = [
                corner._with(source=f"{name}: {corner.source}")
                for name in names
                for corner in self.curves.get(name, ())[1:-1]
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

    def to_json(
        self, curves: Iterable[str] | None = None, *, memory: Number | None = None
    ) -> dict[str, Any]:
        """Plain data, with fractions as strings.

        Args:
            curves: The names of the curves to include; by default, all.
            memory: M. If given, `at(memory)` is included as "ranking", and `advice(memory)` too.

        Examples:
            >>> from hppda_search import evaluate
            >>> comparison = evaluate(6, 4, 6, hppdas=[])
            >>> comparison.to_json(["crr"], memory=3.75)["memory"]
            '15/4'
        """
        from hppda_search.evaluation.report.exports import advice_json, sharing_json, to_json

        data = to_json(self, self._names(curves))
        if memory is not None:
            ranked = [sharing_json(sharing, self.files) for sharing in self.at(memory)]
            data |= {"memory": str(self._ratio(memory) * self.files), "ranking": ranked}
            data["advice"] = [advice_json(self, each, memory) for each in self.advice(memory)]
        return data

    def to_csv(self, curves: Iterable[str] | None = None) -> str:
        """A row per corner, with exact and decimal values.

        Args:
            curves: The names of the curves to include; by default, all.

        Examples:
            >>> from hppda_search import evaluate
            >>> comparison = evaluate(6, 4, 6, hppdas=[])
            >>> comparison.to_csv(["crr"]).splitlines()[1].split(",")[0]
            'crr'
        """
        from hppda_search.evaluation.report.exports import to_csv

        return to_csv(self, self._names(curves))

    def to_latex(
        self, curves: Iterable[str] | None = None, *, labels: Mapping[str, str] | None = None
    ) -> str:
        r"""Each corner's scheme, M/N, R and subpacketization, for one column of IEEEtran.

        Args:
            curves: The names of the curves to include; by default, `best`.
            labels: Texts to print in place of some curves' names.

        Examples:
            >>> from hppda_search import evaluate
            >>> comparison = evaluate(6, 4, 6, hppdas=[])
            >>> r"\begin{tabular}" in comparison.to_latex(["crr", "mt"])
            True
        """
        from hppda_search.evaluation.report.latex import to_latex

        return to_latex(self, self._names(curves or [BEST]), self._labels(labels))

    def plot(
        self,
        path: str | Path | None = None,
        *,
        kind: str = "rate",
        curves: Iterable[str] | None = None,
        zoom: tuple[Number, Number] | None = None,
        memory: Number | None = None,
        replace: bool = False,
        labels: Mapping[str, str] | None = None,
        column: bool = False,
        ax: Axes | None = None,
    ) -> Figure:
        """Draw the curves, and return the matplotlib figure.

        Args:
            path: A .png, .pdf or .svg file to save it in, if any.
            kind: "rate", "gap" (to the limit), "score", or "pieces" for rate against pieces.
            curves: The names of the curves to draw; by default, a choice that suits `kind`.
            zoom: The range of M in the second panel of "rate"; by default, around `memory` or
                where the schemes differ. In a figure with one panel, it is that panel's range.
            memory: The M that the curves are chosen for, and at which "pieces" is drawn.
            replace: Allow replacing a file at `path`.
            labels: The legend's text for some curves, by their names.
            column: Draw one panel, as wide as a column of IEEEtran.
            ax: Draw one panel into these matplotlib axes.

        Examples:
            >>> from hppda_search import evaluate
            >>> comparison = evaluate(6, 4, 6, hppdas=[])
            >>> _ = comparison.plot("gap.svg", kind="gap", curves=["crr", "mt"])
            >>> Path("gap.svg").exists()
            True
        """
        from hppda_search.evaluation.report import plots
        from hppda_search.runtime.files import write_output

        window = None if zoom is None else (self._ratio(zoom[0]), self._ratio(zoom[1]))
        names = None if curves is None else self._names(curves)
        ratio = None if memory is None else self._ratio(memory)
        request = plots.Request(self, names, window, ratio, self._labels(labels), column, ax)
        figure = plots.draw(kind, request)
        if path is not None:
            content = plots.render(figure, plots.format_of(Path(path)))
            write_output(Path(path), content, replace=replace)
        return figure

    def _repr_html_(self) -> str:
        from hppda_search.evaluation.report.html import to_html

        return to_html(self, self.plot())

    def converse(self, memory: Number) -> tuple[str, Fraction]:
        """The name and the rate of the stronger converse at one memory. No scheme is below it.

        Args:
            memory: M, from 0 to N. A float is read as it prints, so that 0.1 is 1/10.

        Examples:
            >>> from hppda_search import evaluate
            >>> evaluate(20, 15, 20, hppdas=[]).converse(10)
            ('converse-2', Fraction(13, 15))
        """
        return max(((name, self.rate(name, memory)) for name in CONVERSES), key=lambda at: at[1])

    def _all_points(self) -> PointTable:
        if self._point_table is None:
            raise InputError("this needs a comparison that `evaluate` made")
        return self._point_table

    def _names(self, curves: Iterable[str] | None) -> list[str]:
        """The curves asked for, or all, in the usual order. A user's own always come last."""
        if curves is None:
            return list(self.curves)
        wanted = [curves] if isinstance(curves, str) else list(curves)
        names = curve_names([name for name in wanted if name not in self._own] or wanted)
        for name in names:
            if name not in self.curves:
                raise InputError(f"{name} needs N <= K', but (K,K',N) = {self.system}")
        return [*names, *self._own]

    def _labels(self, labels: Mapping[str, str] | None) -> dict[str, str]:
        """`labels`, checked. The label of a user's own points keeps their mark."""
        checked = {}
        for name, text in (labels or {}).items():
            mark = UNVERIFIED if name + UNVERIFIED in self._own else ""
            self._curve(name + mark)
            checked[name + mark] = text + (UNVERIFIED if name + mark in self._own else "")
        return checked

    def _leading(self, ratio: Fraction | None = None) -> list[str]:
        """The few curves that answer the question, overall or at one M/N.

        They are the paper's scheme, the lowest published one, the lowest of all, `best` and the
        stronger converse. With only classic HpPDAs the rivals are the paper's earlier schemes.
        """
        classic = self._point_table and self._point_table.setting.classic
        areas = {name: _area(curve) for name, curve in self.curves.items()}
        level = {
            n: 0 if ratio is None else height(curve, ratio) for n, curve in self.curves.items()
        }
        rivals = [n for n in (EARLIER if classic else FAMILIES) if len(self.curves.get(n, ())) > 2]
        rivals.sort(key=lambda name: (level[name], areas[name]))
        published = [name for name in rivals if FAMILIES[name].status != "ours"]
        chosen: dict[float, str] = {}  # A curve that only repeats another has the same area.
        for name in ("crr", *published[:1], *rivals):
            if len(chosen) < 3 + bool(classic):
                chosen.setdefault(areas[name], name)
        converse = self.converse(self.files * (Fraction(1, 2) if ratio is None else ratio))[0]
        return self._names([*chosen.values(), *([] if classic else [BEST]), converse])

    def _curve(self, name: str) -> Curve:
        return self.curves[name if name in self.curves else self._names([name])[0]]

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


def _area(curve: Curve) -> float:
    """The area under a curve. It only chooses what is shown first."""
    points = [corner.rounded for corner in curve]
    return sum((m1 - m0) * (r0 + r1) / 2 for (m0, r0), (m1, r1) in pairwise(points))


def sharing_at(scheme: str, curve: Curve, ratio: Fraction) -> Sharing:
    """How `curve` reaches M/N = `ratio`."""
    return Sharing(scheme, height(curve, ratio), shares_at(curve, ratio))
