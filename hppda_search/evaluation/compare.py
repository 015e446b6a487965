"""An array beside the catalog: is it known, is it better, and how much room is left?"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from pathlib import Path
from typing import Any, Literal, NamedTuple

from designs.design import Design
from designs.support.errors import InputError, RefutedError, UndecidedError
from hppda_search.arrays.constructions import level_pda
from hppda_search.arrays.entry import Entry
from hppda_search.arrays.equivalence import (
    Equivalence,
    automorphisms,
    find_equivalence,
    placement_mapping,
)
from hppda_search.arrays.hppda import HpPDA
from hppda_search.arrays.pda import unequal_columns
from hppda_search.arrays.placement import Placement
from hppda_search.arrays.recognition import Construction, recognise
from hppda_search.catalog.catalog import Catalog, shelf_of, verified_record
from hppda_search.catalog.ceilings import Ceiling, stored_ceiling
from hppda_search.catalog.cells.contents import best_picks, confirmed, listed
from hppda_search.catalog.cells.entry import CellEntry, Pick, preference
from hppda_search.catalog.cells.lookup import BUDGETS
from hppda_search.catalog.store.record import Record
from hppda_search.catalog.store.shelf import Shelf
from hppda_search.scoring.crr import CrrPoint, crr_points, limit_corners
from hppda_search.scoring.envelope import Point, rate_at
from hppda_search.scoring.score import above_floor, score_of_points

Outcome = Literal["better", "ties", "worse"]


class CatalogCorner(NamedTuple):
    """A corner of the catalog's envelope.

    Attributes:
        id: The entry that gives it; None for the floor, and for an empty or a full cache.
        kind: "one B", "adaptive" or "floor".
        memory: M/N.
        rate: R.

    Examples:
        >>> [rival] = compare("8-3-14-9-7-5-5").points[1].rivals
        >>> rival.kind, str(rival.rate)
        ('one B', '2/9')
    """

    id: str | None
    kind: str
    memory: Fraction
    rate: Fraction


class ComparedPoint(NamedTuple):
    """One `crr` point of an array, and the other rates at its M/N.

    Attributes:
        crr: The point.
        verdict: "better", "ties" or "worse", as its R is to `catalog_rate`.
        catalog_rate: That of the envelope of the floor and the entries with no more rows.
        rivals: The corner of that envelope there, or the two that share memory.
        ceiling_rate: No level HpPDA with as few rows has less; None if no ceiling is stored.
        limit_rate: No HpPDA has less.

    Examples:
        >>> point = compare("8-3-14-9-7-5-5").points[0]
        >>> print(point.verdict, point.crr.rate, point.catalog_rate)
        ties 5/11 5/11
    """

    crr: CrrPoint
    verdict: Outcome
    catalog_rate: Fraction
    rivals: tuple[CatalogCorner, ...]
    ceiling_rate: Fraction | None
    limit_rate: Fraction


@dataclass(frozen=True)
class Assessment:
    """The outcome of `compare`. "The catalog" is its entries with no more rows, and the floor.

    Attributes:
        record: The arrays, which are valid.
        verdict: "better" if a point lies below the catalog's envelope, "ties" if none does but
            one lies on it, and otherwise "worse".
        verdict_one_b: The same, with the adaptive entries left out.
        points: Its points, each beside the catalog's.
        better_on: The open ranges of M/N on which it lowers the catalog's envelope.
        equivalent_to: The id of an equivalent entry, or None: it is not in this catalog.
        equivalence: The checked permutations that turn it into that entry.
        same_placement: If there is none, an entry whose P at least is isomorphic; or None.
        automorphisms: The order of P's group on the users.
        construction: Whether it is a MAN HpPDA or the t-design construction.
        score: Its score with the floor alone.
        catalog_score: That of the catalog.
        joint_score: That of both together.
        ceiling: That for the least stored budget of at least F rows, or None.
        ceiling_rows: That budget.
        under_ceiling: Whether B has the stars and the S of a level PDA, so that it is bound by it.
        envelope: The corners of the catalog's envelope.
        envelope_one_b: Those without the adaptive entries.

    Examples:
        >>> found = compare("3-8-4-1", 3)
        >>> found.verdict, found.automorphisms, found.construction.design
        ('ties', 1344, '3-(8,4,1)')
    """

    record: Record[Any]
    verdict: Outcome
    verdict_one_b: Outcome
    points: tuple[ComparedPoint, ...]
    better_on: tuple[tuple[Fraction, Fraction], ...]
    equivalent_to: str | None
    equivalence: Equivalence | None
    same_placement: str | None
    automorphisms: int
    construction: Construction
    score: Fraction
    catalog_score: Fraction
    joint_score: Fraction
    ceiling: Ceiling | None
    ceiling_rows: int | None
    under_ceiling: bool
    envelope: tuple[Point, ...]
    envelope_one_b: tuple[Point, ...]


def compare(
    array: Entry | Record[Entry] | Placement | Design | str | Path,
    active: int | None = None,
    *,
    catalog: Catalog | str | Path | None = None,
    workers: int | None = None,
    progress: bool = False,
) -> Assessment:
    """Verify an array, and set it beside the entries of both kinds that have no more rows.

    Those are the stored, inherited and constructed ones. Nothing is saved.

    Args:
        array: An HpPDA of either kind, a record, a record file or an id. With `active`: a P, a
            design or a SPEC, which gets the largest level PDA that fits, without level 0.
        active: K', for a P or a design alone.
        catalog: A catalog or its folder; by default the usual one.
        workers: How many cores to use; by default, all.
        progress: Show a progress bar on standard error.

    Raises:
        RefutedError: If it is not an HpPDA.
        UndecidedError: If no level PDA fits a P alone.

    Examples:
        >>> from hppda_search import build_from_design
        >>> compare(build_from_design("3-8-4-1", [1, 2])).equivalent_to
        '8-3-14-9-7-5-5-c7012e39'
    """
    if active is not None:
        if not isinstance(array, Placement | Design | str):
            raise InputError("K' is given only with a P or a design alone")
        array = _with_levels(array, active, workers, progress)
    elif isinstance(array, Placement | Design):
        raise InputError("a P or a design alone needs K'")
    record = verified_record(array, catalog, workers=workers, progress=progress)
    entry, shelf = record.hppda, shelf_of(catalog)
    users, active, rows = entry.parameters[:3]
    picks = best_picks(shelf, users, active, rows, adaptive=True)
    theirs = above_floor(active, (pick.crr.point for pick in picks))
    one_b = theirs
    if any(pick.entry.adaptive for pick in picks):
        one_b = above_floor(active, (p.crr.point for p in best_picks(shelf, users, active, rows)))
    # Rows of B that give some user nothing mean a full cache, where every array ties.
    own = [crr for crr in crr_points(entry) if crr.memory < 1] or crr_points(entry)[:1]
    ours = [crr.point for crr in own]
    budget, ceiling = _ceiling(catalog, users, active, rows)
    twin, equivalence, same_placement = _known(shelf, entry)
    return Assessment(
        record=record,
        verdict=_verdict(ours, theirs),
        verdict_one_b=_verdict(ours, one_b),
        points=tuple(
            ComparedPoint(
                crr,
                _verdict([crr.point], theirs),
                rate_at(theirs, crr.memory),
                _rivals(theirs, picks, crr.memory),
                rate_at(ceiling.corners, crr.memory) if ceiling else None,
                rate_at(limit_corners(users, active), crr.memory),
            )
            for crr in own
        ),
        better_on=_lowered(theirs, above_floor(active, [*theirs, *ours])),
        equivalent_to=twin,
        equivalence=equivalence,
        same_placement=same_placement,
        automorphisms=automorphisms(entry).order,
        construction=recognise(entry),
        score=score_of_points(users, active, ours),
        catalog_score=score_of_points(users, active, theirs),
        joint_score=score_of_points(users, active, [*theirs, *ours]),
        ceiling=ceiling,
        ceiling_rows=budget,
        under_ceiling=entry.levels is not None,
        envelope=tuple(theirs),
        envelope_one_b=tuple(one_b),
    )


def _with_levels(
    array: Placement | Design | str, active: int, workers: int | None, progress: bool
) -> HpPDA:
    from hppda_search.arrays.profile import fit_levels

    placement = array if isinstance(array, Placement) else Placement.from_design(array)
    if unequal := unequal_columns(placement.column_stars):
        raise RefutedError(f"not an HpPDA: P has unequal stars: {unequal}")
    largest = fit_levels(placement, active, workers=workers, progress=progress)
    if not any(largest):
        raise UndecidedError(
            f"no level PDA fits this P for K' = {active}; another B may, or an adaptive search on "
            "it may find deliveries"
        )
    return HpPDA(placement, level_pda((0, *largest[1:]) if any(largest[1:]) else largest))


def _verdict(points: Sequence[Point], corners: Sequence[Point]) -> Outcome:
    gain = max(rate_at(corners, memory) - rate for memory, rate in points)
    return "better" if gain > 0 else "worse" if gain < 0 else "ties"


def _rivals(corners: list[Point], picks: list[Pick], memory: Fraction) -> tuple[CatalogCorner, ...]:
    at_corner = {pick.crr.point: pick.entry for pick in picks}
    below = max(corner for corner in corners if corner[0] <= memory)
    above = min(corner for corner in corners if corner[0] >= memory)
    return tuple(
        CatalogCorner(held.id, "adaptive" if held.adaptive else "one B", *corner)
        if (held := at_corner.get(corner))
        else CatalogCorner(None, "floor", *corner)
        for corner in dict.fromkeys([below, above])
    )


def _lowered(old: list[Point], new: list[Point]) -> tuple[tuple[Fraction, Fraction], ...]:
    """The open ranges of M/N on which the envelope `new` lies below `old`."""
    # Both are straight between their corners, so the ranges end at corners where they meet.
    stops = sorted({memory for memory, _ in old + new})
    met = [at for at, memory in enumerate(stops) if rate_at(old, memory) == rate_at(new, memory)]
    return tuple((stops[start], stops[end]) for start, end in pairwise(met) if end > start + 1)


def _ceiling(
    catalog: Catalog | str | Path | None, users: int, active: int, rows: int
) -> tuple[int | None, Ceiling | None]:
    for budget in (rows, *(budget for budget in BUDGETS if budget > rows)):
        if ceiling := stored_ceiling(catalog, users, active, budget):
            return budget, ceiling
    return None, None


def _known(shelf: Shelf, entry: Entry) -> tuple[str | None, Equivalence | None, str | None]:
    """An equivalent entry with the permutations, or else an entry with an isomorphic P."""
    users, active, rows = entry.parameters[:3]
    own = CellEntry.of(Record(entry))

    def alike() -> list[CellEntry]:
        return [
            known
            for known in listed(shelf, (users, active), rows, adaptive=True)
            if (known.rows, known.stars) == (rows, own.stars)
            if not (known.adaptive and known.shelved and known.shelved.numbers[0] != users)
        ]

    candidates = sorted(confirmed(shelf, alike), key=preference)
    for known in candidates:
        same_sizes = (known.adaptive, known.parts) == (own.adaptive, own.parts)
        if same_sizes and (equivalence := find_equivalence(entry, known.record)):
            return known.id, equivalence, None
    for known in candidates:
        if placement_mapping(entry.placement, known.record.hppda.placement):
            return None, None, known.id
    return None, None, None
