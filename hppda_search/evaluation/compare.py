"""An array beside the catalog: is it known, is it better, and how much room is left?"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import pairwise, product
from math import comb
from pathlib import Path
from typing import get_args

from designs.design import Design
from designs.support.errors import InputError, RefutedError, UndecidedError
from hppda_search.arrays.constructions import level_pda
from hppda_search.arrays.entry import Entry
from hppda_search.arrays.equivalence import (
    Equivalence,
    find_equivalence,
    placement_mapping,
)
from hppda_search.arrays.families.rivals import (
    Rival,
    family_at_least_as_good,
    family_points,
    unbuilt_points,
)
from hppda_search.arrays.hppda import HpPDA
from hppda_search.arrays.pda import PDA, unequal_columns
from hppda_search.arrays.placement import Placement
from hppda_search.catalog.catalog import Catalog, shelf_of, verified_record
from hppda_search.catalog.ceilings import Ceiling, stored_ceiling
from hppda_search.catalog.cells.contents import best_picks, confirmed, listed, open_records
from hppda_search.catalog.cells.entry import CellEntry, preference
from hppda_search.catalog.cells.lookup import BUDGETS
from hppda_search.catalog.store.index import shipped_folder
from hppda_search.catalog.store.record import Record
from hppda_search.catalog.store.shelf import Shelf
from hppda_search.evaluation.assessment import Assessment, CatalogCorner, ComparedPoint, Outcome
from hppda_search.scoring.crr import crr_points, limit_corners
from hppda_search.scoring.envelope import Point, rate_at
from hppda_search.scoring.score import above_floor, score_of_points


def compare(
    array: Entry | Record[Entry] | PDA | Placement | Design | str | Path,
    active: int | None = None,
    *,
    catalog: Catalog | str | Path | None = None,
    workers: int | None = None,
    progress: bool = False,
) -> Assessment:
    """Verify an array, and set it beside the entries of both kinds that have no more rows.

    Those are the stored, inherited and constructed ones. The published PDAs with no more pieces
    count too, unless K' < K and `catalog` is a folder of your own. Nothing is saved.

    Args:
        array: An HpPDA of either kind, a PDA, a record, a file or an id. With `active`: a P, a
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
    return _assessed(record, shelf_of(catalog), catalog)


def compare_folder(
    folder: str | Path, *, catalog: Catalog | str | Path | None = None
) -> list[Assessment]:
    """`compare` for each entry that is stored in a catalog folder: the better ones first.

    Args:
        folder: The finds. They are not compared with each other, even if the folder is the usual
            catalog's own.
        catalog: What to compare them with; by default the usual catalog.

    Examples:
        >>> from hppda_search import build_from_design
        >>> _ = Catalog("found").add(Record(build_from_design("3-8-4-1", [1, 1])))
        >>> compare_folder("found")
        [<Assessment of 8-3-14-6-7-3-4-...: worse, points {'better': 0, 'level': 1, 'worse': 1}>]
    """
    finds, usual = shelf_of(folder), shelf_of(catalog)
    records = open_records(finds, (path for cell in finds.cells for path in finds.paths(cell)))
    if not records:
        raise InputError(
            f"{folder} holds no entries; a catalog has a subfolder K-K' for each system"
        )
    others = [source for source in usual.sources if source.resolve() != Path(folder).resolve()]
    shelf = Shelf(others or [shipped_folder()], constructs=usual.constructs or not others)
    found = [_assessed(record, shelf, catalog) for record in records]
    return sorted(found, key=lambda each: get_args(Outcome).index(each.verdict))


def _assessed(
    record: Record[Entry], shelf: Shelf, catalog: Catalog | str | Path | None
) -> Assessment:
    entry = record.hppda
    users, active, rows = entry.parameters[:3]
    # Rows of B that give some user nothing mean a full cache, where every array ties.
    own = [crr for crr in crr_points(entry) if crr.memory < 1] or crr_points(entry)[:1]
    ours, pieces = [crr.point for crr in own], own[0].pieces
    family = family_at_least_as_good(users, pieces, *ours[0]) or large_member(entry)
    # A folder stands for itself alone, but an ordinary PDA always has the published ones as rivals.
    published = [*unbuilt_points(users, pieces), *family_points(users, pieces)]
    published += [family] if family else []
    named = {
        rival.point: CatalogCorner(None, f"family {rival.name}", *rival.point)
        for rival in (published if shelf.constructs or users == active else ())
    }
    for held, crr in best_picks(shelf, users, active, rows, adaptive=True):
        named[crr.point] = CatalogCorner(
            held.id, "adaptive" if held.adaptive else "one B", *crr.point
        )
    theirs = one_b = above_floor(active, named)
    if active < users:
        one_b = above_floor(active, (p.crr.point for p in best_picks(shelf, users, active, rows)))
    budget, ceiling = _ceiling(catalog, users, active, rows)
    twin, equivalence, same_placement = _known(shelf, entry)
    return Assessment(
        record=record,
        verdict=_verdict(ours, theirs, active),
        verdict_one_b=_verdict(ours, one_b, active),
        points=tuple(
            ComparedPoint(
                crr,
                _verdict([crr.point], theirs, active),
                rate_at(theirs, crr.memory),
                _rivals(theirs, named, crr.memory),
                rate_at(ceiling.corners, crr.memory) if ceiling else None,
                rate_at(limit_corners(users, active), crr.memory),
            )
            for crr in own
        ),
        better_on=_lowered(theirs, above_floor(active, [*theirs, *ours])),
        equivalent_to=twin,
        equivalence=equivalence,
        same_placement=same_placement,
        family=family.name if family else None,
        family_recipe=family.recipe if family else None,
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


def _verdict(points: Sequence[Point], corners: Sequence[Point], active: int) -> Outcome:
    """The verdict on the best point that is not trivial, or on the best of all if none is.

    The rows of B with K' - 1 stars always give a point on the line R = 1 - M/N, and those of any
    array at all may give one on the floor. Beside a corner of the catalog, that shows nothing.
    """
    floor = above_floor(active)
    telling = [
        (memory, rate)
        for memory, rate in points
        if rate != rate_at(floor, memory)
        if memory + rate != 1 or (memory, rate) in corners or rate < rate_at(corners, memory)
    ]
    gain = max(rate_at(corners, memory) - rate for memory, rate in telling or points)
    return "better" if gain > 0 else "worse" if gain < 0 else "ties"


def _rivals(
    corners: list[Point], named: dict[Point, CatalogCorner], memory: Fraction
) -> tuple[CatalogCorner, ...]:
    """The corner at `memory`, or the two on either side."""
    below = max(corner for corner in corners if corner[0] <= memory)
    above = min(corner for corner in corners if corner[0] >= memory)
    return tuple(named.get(c) or CatalogCorner(None, "floor", *c) for c in sorted({below, above}))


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
        if known.parts[0][:2] != own.parts[0][:2]:
            continue
        other = known.record.hppda
        # An ordinary PDA is the same array whether it is stored with one B or as adaptive.
        pair = (entry.pda, other.pda) if entry.adaptive != other.adaptive else (entry, other)
        if pair[0] and pair[1] and (equivalence := find_equivalence(pair[0], pair[1])):
            return known.id, equivalence, None
    for known in candidates:
        if placement_mapping(entry.placement, known.record.hppda.placement):
            return None, None, known.id
    return None, None, None


def large_member(entry: Entry) -> Rival | None:
    """A published PDA with the K, F and L of an ordinary PDA, and no more stars or symbols.

    This recognises, by their sizes, those that are too large for the table of `rivals.py`.
    """
    sizes = entry.parameters
    for recipe in _recipes(sizes.K, sizes.F, entry.received) if entry.pda else ():
        from hppda_search.arrays.families.recipes import from_recipe

        built = from_recipe(recipe).sizes
        if built.symbols <= sizes.S and built.stars <= sizes.Z:
            return Rival(recipe, built.pieces, built.stars, built.symbols, built.rows)
    return None


def _recipes(users: int, rows: int, received: int) -> Iterator[str]:
    for m, a in product(range(2, users + 1), range(1, users.bit_length())):
        for b in (b for b in range(1, m) if comb(m, b) == rows) if comb(m, a) == users else ():
            for shared, form in product(range(min(a, b) + 1), (1, 2)):
                if comb(a, shared) * comb(m - a, b - shared) == received:
                    yield f"subsets m={m} a={a} b={b} shared={shared} form={form}"
    for q, m in product(range(2, users + 1), range(1, rows.bit_length())):
        for t, parity in product(range(1, m + 1), (0, 1)) if q**m == rows else ():
            if (comb(m + parity, t) * q**t, (q - 1) ** t * q ** (m - t)) == (users, received):
                yield f"orthogonal q={q} m={m + parity} t={t} parity={parity}"
        z = q - q * received // rows
        if q * (m + 1) == users and 0 < z < q and (q - 1) // (q - z) * q**m == rows:
            yield f"flexible q={q} z={z} m={m}"
