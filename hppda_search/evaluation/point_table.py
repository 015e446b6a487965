"""Every point that the schemes give within the piece limit, before any envelope is taken."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from itertools import groupby

from hppda_search.evaluation import closed_forms
from hppda_search.evaluation.curves import Corner, Curve, height, lowest, within
from hppda_search.evaluation.scheme_points import (
    FittedArray,
    PendingPruning,
    improved_corners,
    level_corners,
    man_corners,
    other_corners,
    settle,
)

ON_ARRAYS = ("rr", "improved-rr", "crr", "pruned")


@dataclass(frozen=True)
class PointTable:
    """The points of every scheme for one (K, K', N).

    Attributes:
        sources: The HpPDAs with one B, the preferred ones first.
        man: The t of the MAN HpPDAs that count.
        adaptive: Entries that count only for `adaptive`, each with its one point.
        late_names: For a source with a provisional name, what gives its id. That may build the
            arrays, so it is asked only of the points that are shown.
    """

    users: int
    active: int
    files: int
    sources: Sequence[FittedArray] = ()
    man: Sequence[int] = ()
    adaptive: Sequence[tuple[FittedArray, Corner]] = ()
    classic: bool = False
    max_pieces: int | None = None
    late_names: Mapping[str, Callable[[], str]] = field(default_factory=dict)

    @property
    def demanded(self) -> int:
        """The most files that are asked for at once, which is the rate without caches."""
        return min(self.files, self.active)

    @cached_property
    def points(self) -> dict[str, list[Corner]]:
        """By scheme. Those of `rr`, `improved-rr` and `pruned` are only the likely corners."""
        found = closed_forms.scheme_points(self.users, self.active, self.files)
        found["improved-mt"] = [
            corner
            for t in range(1, self.active)
            for scheme, corner in man_corners(self.users, self.active, t, classic=True)
            if scheme == "improved-rr"
        ]
        for scheme, candidates in self._on_arrays.items():
            known = [candidate for candidate in candidates if isinstance(candidate, Corner)]
            found[scheme] = [*known, *self._settled[scheme][0][1:-1]]
        found["adaptive"] = [*found["crr"], *(corner for _, corner in self.adaptive)]
        return {name: within(corners, self.max_pieces) for name, corners in found.items()}

    @property
    def unproved(self) -> list[str]:
        """The schemes that a longer search for the fewest symbols might lower."""
        return [scheme for scheme, (_, proved) in self._settled.items() if not proved]

    def curve(self, name: str) -> Curve:
        """The envelope of one scheme's points."""
        return tuple(map(self.named, lowest(self.points[name], self.demanded)))

    def named(self, corner: Corner) -> Corner:
        """The point with the true name of its source."""
        late = self.late_names.get(corner.source)
        return corner._replace(source=late()) if late else corner

    def by_pieces(self, name: str, ratio: Fraction, most: int) -> list[tuple[int, Fraction]]:
        """(D, the rate at M/N = `ratio` within D pieces), for each D ≤ `most` at which it falls."""
        curve = lowest([], self.demanded)
        steps = [(1, height(curve, ratio))]
        points = sorted(within(self.points[name], most), key=lambda corner: corner.pieces or 0)
        for pieces, group in groupby(points, key=lambda corner: corner.pieces or 0):
            curve = lowest([*curve, *group], self.demanded)
            if (rate := height(curve, ratio)) < steps[-1][1]:
                steps.append((pieces, rate))
        return steps

    @cached_property
    def _settled(self) -> dict[str, tuple[Curve, bool]]:
        return {
            name: settle(candidates, self.demanded) for name, candidates in self._on_arrays.items()
        }

    @cached_property
    def _on_arrays(self) -> dict[str, list[Corner | PendingPruning]]:
        classic, limit = self.classic, self.max_pieces
        found: list[tuple[str, Corner | PendingPruning]] = []
        levelled = []
        for source in self.distinct:
            if source.levels is None:
                found += other_corners(source, classic=classic)
            else:
                found += level_corners(source, classic=classic, max_pieces=limit, improved=False)
                levelled.append(source)
        found += (("improved-rr", corner) for corner in self._improved(levelled))
        for t in self.man:
            found += man_corners(self.users, self.active, t, classic=classic, max_pieces=limit)
        candidates = defaultdict(list)
        for scheme, candidate in found:
            if within([candidate if isinstance(candidate, Corner) else candidate.hope], limit):
                candidates[scheme].append(candidate)
        return {scheme: candidates[scheme] for scheme in ON_ARRAYS}

    @cached_property
    def distinct(self) -> list[FittedArray]:
        """The sources that may have a point within the limit, and of equal ones the first."""
        first: dict[object, FittedArray] = {}
        for source in self.sources:
            if self.max_pieces is None or source.stars < self.max_pieces:
                first.setdefault((source.stars, source.levels or source.name), source)
        return list(first.values())

    def _improved(self, sources: Iterable[FittedArray]) -> Iterator[Corner]:
        """The points of `improved-rr`. They are dear, so a source that cannot help is skipped."""
        curve = lowest([], self.active)
        for source in sources:
            if any(rate <= height(curve, ratio) for ratio, rate in source.improved_bound()):
                corners = improved_corners(source, classic=self.classic, max_pieces=self.max_pieces)
                curve = lowest([*curve, *corners], self.active)
                yield from corners
