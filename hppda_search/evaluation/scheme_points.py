"""The points that HpPDAs give the schemes `crr`, `pruned`, `rr` and `improved-rr`."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from math import comb
from operator import mul
from typing import NamedTuple

from hppda_search.arrays.hppda import HpPDA
from hppda_search.arrays.levels import Levels, per_copy, total
from hppda_search.evaluation import sublevels
from hppda_search.evaluation.curves import Corner, Curve, coded, lowest
from hppda_search.scoring.crr import CrrPoint, crr_points, level_points
from hppda_search.scoring.envelope import Point, envelope, rate_at
from hppda_search.scoring.pruned import Pruner, fewest_by_cells

# What one curve may spend on B's that are not level PDAs.
MAX_PRUNINGS = 200
MAX_UNPROVED = 2

SchemePoint = tuple[str, Corner]


class FittedArray(NamedTuple):
    """A P with F `rows` and Z `stars`, and the B that fits it: B(`levels`), or that of `hppda`."""

    name: str
    rows: int
    stars: int
    levels: Levels | None = None
    hppda: HpPDA | None = None

    @classmethod
    def of(cls, hppda: HpPDA) -> "FittedArray":
        """An HpPDA, named by its id."""
        shape = hppda.parameters
        return cls(hppda.id, shape.F, shape.Z, hppda.levels, hppda)

    @classmethod
    def man(cls, users: int, active: int, t: int) -> "FittedArray":
        """A MAN HpPDA, without its arrays."""
        levels = tuple(int(size == t) for size in range(active))
        return cls(f"MAN t={t}", comb(users, t), comb(users - 1, t - 1), levels)

    def pruned(self, pieces: int) -> Corner | None:
        """The point of `pruned` with D = `pieces`, if B is a level PDA and allows that D."""
        if self.levels is None:
            return None
        active, needed = len(self.levels), pieces - self.stars
        if not 0 < needed <= total(self.levels, per_copy(active).received):
            return None
        by_size = [0, *map(mul, self.levels, per_copy(active).symbols)]
        return coded(self.stars, pieces, fewest_by_cells(by_size, active * needed), self.name)

    def improved_bound(self) -> list[Point]:
        """Corners whose hull, with (1, 0), is below every point of `improved-rr` on B(a)."""
        assert self.levels is not None
        rows = total(self.levels, per_copy(len(self.levels)).rows)
        if rows <= self.stars:
            return []
        corners = envelope((crr.point for crr in self.crr_points()), len(self.levels))
        least = Fraction(self.stars, rows)
        return [(least, rate_at(corners, least)), *(c for c in corners[:-1] if c[0] > least)]

    def crr_points(self) -> list[CrrPoint]:
        """The points that count for the score."""
        if self.levels is not None:
            return level_points(self.stars, self.levels)
        assert self.hppda is not None
        return crr_points(self.hppda)


class PendingPruning(NamedTuple):
    """A point whose rate is only a lower bound until B has been pruned for it."""

    hope: Corner
    pruner: Pruner
    needed: int


def man_corners(
    users: int, active: int, t: int, *, classic: bool, max_pieces: int | None = None
) -> Iterator[SchemePoint]:
    """The points of one MAN HpPDA, from closed forms. Some may be past `max_pieces`."""
    source = FittedArray.man(users, active, t)
    name, stars = source.name, source.stars
    rows, received, symbols = (sizes[t] for sizes in per_copy(active))
    if stars < rows:
        yield "rr", coded(stars, rows, symbols, name)
        yield "improved-rr", coded(stars, rows, -(-active * (rows - stars) // (t + 1)), name)
    if stars < rows or not classic:
        whole = coded(stars, stars + received, symbols, name)
        yield "crr", whole
        yield "pruned", whole
        yield from _pruned_to_limit(source, max_pieces)


def _pruned_to_limit(source: FittedArray, max_pieces: int | None) -> Iterator[SchemePoint]:
    """The points inside a level that become corners when the limit cuts off its end.

    They lie on a line but for rounding, which repeats within K' steps, so the last K' are enough.
    """
    assert source.levels is not None
    if max_pieces is not None and source.pruned(max_pieces + 1):
        for pieces in range(max_pieces - len(source.levels), max_pieces + 1):
            if corner := source.pruned(pieces):
                yield "pruned", corner


def level_corners(
    source: FittedArray, *, classic: bool, max_pieces: int | None = None, improved: bool = True
) -> Iterator[SchemePoint]:
    """The points of every B(a') with a' ≤ a that can be corners. Some may be past `max_pieces`."""
    levels = _usable_levels(source, classic=classic)
    name, stars, active = source.name, source.stars, len(levels)
    sizes, symbols = per_copy(active).rows, per_copy(active).symbols
    most = max_pieces or stars + total(levels, sizes)
    for chosen in sublevels.classic_within(levels, stars, sizes, most):
        yield "rr", _offer(source, chosen, total(chosen, sizes), total(chosen, symbols))
    if improved:
        for corner in improved_corners(source, classic=classic, max_pieces=max_pieces):
            yield "improved-rr", corner
    if classic and total(levels, sizes) <= stars:
        return
    for point in level_points(stars, levels):
        # Between two whole levels the pruned points lie on or above the chord.
        yield "pruned", Corner(*point.point, name, point.pieces)
        if not classic or total(levels[point.min_stars :], sizes[point.min_stars :]) > stars:
            yield "crr", Corner(*point.point, name, point.pieces, point.min_stars)
    yield from _pruned_to_limit(source._replace(levels=levels), max_pieces)
    if classic:
        received = per_copy(active).received
        for chosen in sublevels.classic_within(levels, stars, received, most - stars):
            pieces = stars + total(chosen, received)
            yield "crr", _offer(source, chosen, pieces, total(chosen, symbols))


def improved_corners(source: FittedArray, *, classic: bool, max_pieces: int | None) -> list[Corner]:
    """The points of `improved-rr` among those of `level_corners`."""
    levels = _usable_levels(source, classic=classic)
    most = max_pieces or total(levels, per_copy(len(levels)).rows)
    hull = sublevels.improved_hull(levels, source.stars, most)
    return [_offer(source, chosen, rows, sent) for rows, sent, chosen in hull]


def _usable_levels(source: FittedArray, *, classic: bool) -> Levels:
    assert source.levels is not None
    return (0, *source.levels[1:]) if classic else source.levels


def _offer(source: FittedArray, chosen: Levels, pieces: int, sent: int) -> Corner:
    corner = coded(source.stars, pieces, sent, source.name)
    return corner._replace(levels=None if chosen == source.levels else chosen)


def other_corners(
    source: FittedArray, *, classic: bool
) -> Iterator[tuple[str, Corner | PendingPruning]]:
    """The points of a B that is not a level PDA, and of its rows with at least s stars."""
    assert source.hppda is not None
    name, stars = source.name, source.stars
    widest = None
    for point in source.crr_points():
        part = source.hppda.delivery.rows_with_stars(point.min_stars)
        rows = len(part.cells)
        is_classic = stars < rows and len(set(part.column_stars)) == 1
        if classic and not (is_classic and point.min_stars):
            continue
        widest = widest or Pruner(part)
        yield "crr", Corner(*point.point, name, point.pieces, point.min_stars)
        yield "pruned", Corner(*point.point, name, point.pieces)
        if is_classic:
            plain = coded(stars, rows, part.symbols, name)._replace(min_stars=point.min_stars)
            yield "rr", plain
            yield "improved-rr", plain
            yield "improved-rr", _pending(source, Pruner(part), rows - stars, point.min_stars)
    if widest:
        for needed in range(1, widest.most + 1):
            yield "pruned", _pending(source, widest, needed, None)


def _pending(
    source: FittedArray, pruner: Pruner, needed: int, min_stars: int | None
) -> PendingPruning:
    hope = coded(source.stars, source.stars + needed, pruner.bound(needed), source.name)
    return PendingPruning(hope._replace(min_stars=min_stars), pruner, needed)


def settle(candidates: Iterable[Corner | PendingPruning], uncached_rate: int) -> tuple[Curve, bool]:
    """The envelope of `candidates`, and whether it is proved that no pruning would lower it.

    Only a pruning whose lower bound is a corner of the most hopeful envelope is worked on.
    """
    candidates = list(candidates)
    curve = lowest(
        (candidate for candidate in candidates if isinstance(candidate, Corner)), uncached_rate
    )
    pending = {
        candidate.hope: candidate
        for candidate in candidates
        if isinstance(candidate, PendingPruning)
    }
    unproved: list[Corner] = []
    done = 0
    while pending := {hope: pending[hope] for hope in _below(curve, pending)}:
        if done >= MAX_PRUNINGS or len(unproved) >= MAX_UNPROVED:
            break
        for hope in lowest([*curve, *pending], uncached_rate):
            if len(unproved) < MAX_UNPROVED and (pruning := pending.pop(hope, None)):
                symbols, proved = pruning.pruner.prune(pruning.needed)
                assert hope.pieces is not None
                reached = hope._replace(rate=Fraction(len(symbols), hope.pieces))
                curve = lowest([*curve, reached], uncached_rate)
                unproved += [] if proved else [hope]
                done += 1
    return curve, not pending and not _below(curve, unproved)


def _below(curve: Curve, corners: Iterable[Corner]) -> list[Corner]:
    points = [corner.point for corner in curve]
    return [corner for corner in corners if corner.rate < rate_at(points, corner.ratio)]
