"""From the catalog, some HpPDAs or a design to the curves of every scheme."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import groupby
from math import comb
from operator import attrgetter
from pathlib import Path

from designs.design import Design
from designs.support.errors import InputError, LimitError
from hppda_search.arrays.entry import Entry
from hppda_search.arrays.hppda import require_system
from hppda_search.catalog.catalog import Catalog, as_catalog, verified_record
from hppda_search.catalog.cells.contents import cell_entries, stored
from hppda_search.catalog.cells.entry import CellEntry, preference, within
from hppda_search.catalog.store.record import Record
from hppda_search.catalog.store.shelf import shelf_of
from hppda_search.evaluation.bounds import BOUNDS
from hppda_search.evaluation.comparison import Comparison
from hppda_search.evaluation.curves import Corner, lowest
from hppda_search.evaluation.glossary import BEST
from hppda_search.evaluation.own_points import OwnPoints, own_points
from hppda_search.evaluation.point_table import PointTable
from hppda_search.runtime.command_lines import flags
from hppda_search.schemes.family import Setting
from hppda_search.schemes.fitted import FittedArray
from hppda_search.schemes.mds import named_design
from hppda_search.schemes.registry import tagged
from hppda_search.scoring.crr import part_point
from hppda_search.scoring.envelope import Point
from hppda_search.scoring.score import above_floor, score_of_points

MAX_USERS = 256
MAX_FILES = 10**9

_ROWS = attrgetter("rows")
_REPEATS = (
    "With N < K', demands repeat, and the curves of baseline, mt and reed-muller leave out the "
    "redundant transmissions. That saving is a formula alone: deliver does not make it. limit "
    "bounds only HpPDAs that send the same symbols for all demands."
)
_FORMULAS = "The pieces of {} are not known here, so a piece budget leaves their points out."


def evaluate(
    users: int,
    active: int,
    files: int,
    *,
    catalog: Catalog | str | Path | None = None,
    design: Design | str | None = None,
    hppdas: Iterable[Entry | Record[Entry] | str | Path] | None = None,
    classic: bool = False,
    max_rows: int | None = None,
    max_pieces: int | None = None,
    points: OwnPoints | None = None,
) -> Comparison:
    """Compare the memory and rate of every scheme, with the bounds.

    Args:
        users: K, the users who fill their caches.
        active: K', the users who come online.
        files: N, the number of files.
        catalog: A catalog or its folder; by default the usual one. Its entries are used together
            with the MAN HpPDAs. Those for fewer active users serve in turns.
        design: A design, its name or its file. Its HpPDAs replace the catalog and the MAN HpPDAs.
        hppdas: HpPDAs, PDAs, records, files or ids, which replace the catalog. They are verified
            first, and may be for more users and for another number of active users.
        classic: Keep only HpPDAs with Z < F' and a_0 = 0, as the paper does.
        max_rows: The row budget: only arrays with at most so many rows in P count.
        max_pieces: The piece budget: only points that cut a file into at most so many pieces count.
            Memory sharing between two of them takes up to twice as many.
        points: Your own points, to draw and rank unverified: a table in a file, or mappings with
            the keys "M/N" or "M", "R", and if you like "name" and "pieces".

    Examples:
        >>> [lead] = evaluate(8, 3, 8, design="3-8-4-1", classic=True).better()
        >>> print(lead.start[0], lead.end[0])
        168/41 280/51
    """
    require_evaluable(users, active, files, max_rows, max_pieces)
    own = {} if points is None else own_points(points, files)
    setting = Setting(users, active, files, max_pieces, classic=classic)
    if design is not None:
        if catalog is not None or hppdas is not None:
            raise InputError("give only one of design, and catalog or hppdas")
        return _with_own(_from_design(setting, design, max_rows), own)
    source = as_catalog(catalog)
    entries, typed = [], {}
    for given in hppdas or ():
        entries.append(verified_record(given, source).hppda)
        if isinstance(given, str | Path):
            typed[entries[-1].id] = str(given)
    held = _held(source, users, active, max_rows) if hppdas is None else ()
    folder = source.folder if isinstance(catalog, Catalog) else catalog
    where = flags(catalog=folder) if len(source.sources) == 1 else []
    found = compare(
        *(users, active, files, entries),
        held=held,
        classic=classic,
        max_rows=max_rows,
        max_pieces=max_pieces,
        naming=lambda entry: [typed.get(entry, entry), *where],
    )
    return _with_own(found, own)


def _with_own(found: Comparison, own: Mapping[str, list[Corner]]) -> Comparison:
    """`found` with a user's own curves. They take no part in `best` or in the advice."""
    top, most = min(found.files, found.active), found.max_pieces
    kept = {n: [at for at in own[n] if not most or (at.pieces or 0) <= most] for n in own}
    notes = [f"{n} has points past the piece budget, left out." for n in own if kept[n] != own[n]]
    for name, points in kept.items():
        notes += [
            f"{name} lies below the converse at M/N = {at.ratio}, so that point cannot be right."
            for at in points
            if at.rate < found.rate("converse", at.ratio * found.files)
        ][:1]
    curves = {**found.curves, **{name: lowest(points, top) for name, points in kept.items()}}
    return replace(found, curves=curves, notes=(*found.notes, *notes), _own=kept)


def require_evaluable(
    users: int, active: int, files: int, max_rows: int | None = None, max_pieces: int | None = None
) -> None:
    """Refuse a system that is not one, or that is past the evaluator's limits."""
    require_system(users, active)
    if files < 1:
        raise InputError(f"need N >= 1, but N = {files}")
    for name, limit in (("row budget", max_rows), ("piece budget", max_pieces)):
        if limit is not None and limit < 1:
            raise InputError(f"the {name} must be at least 1, not {limit}")
    if users > MAX_USERS:
        raise LimitError(f"K = {users} is past the evaluator's limit of {MAX_USERS} users")
    if files > MAX_FILES:
        raise LimitError(f"N = {files} is past the evaluator's limit of {MAX_FILES:,} files")


def _held(catalog: Catalog, users: int, active: int, max_rows: int | None) -> list[CellEntry]:
    """What the catalog has for (K, K'), and what it stores for fewer active users."""
    shelf = shelf_of(catalog)
    fewer = [cell for cell in shelf.cells if cell[0] >= users and 1 < cell[1] < active]
    in_turns = (entry for cell in fewer for entry in stored(shelf, cell, adaptive=True))
    own = cell_entries(shelf, users, active, max_rows, adaptive=True)
    return [*sorted(own, key=preference), *within(in_turns, max_rows)]


def compare(
    users: int,
    active: int,
    files: int,
    hppdas: Iterable[Entry] = (),
    *,
    held: Sequence[CellEntry] = (),
    classic: bool = False,
    max_rows: int | None = None,
    max_pieces: int | None = None,
    naming: Callable[[str], list[str]] = lambda entry: [entry],
) -> Comparison:
    """Evaluate the schemes on `hppdas`, on what a catalog has `held`, and on the MAN HpPDAs.

    It does not verify `hppdas`. They may be for more users, and for any number of active users.

    >>> compare(6, 4, 6).rate("crr", Fraction(15, 4))
    Fraction(1, 2)
    """
    require_evaluable(users, active, files, max_rows, max_pieces)
    given = []
    for entry in hppdas:
        if users > entry.parameters.K:
            raise InputError(f"{entry.id} has {entry.parameters.K} users, fewer than K = {users}")
        if max_rows is None or max_rows >= entry.parameters.F:
            given.append((FittedArray.of(entry), entry.adaptive))
    entries = {0: "", 1: "1 entry and "}.get(len(given), f"{len(given):,} entries and ")
    given += [(_fitted(entry, active), entry.adaptive) for entry in held]
    given.sort(key=lambda pair: pair[0].rows)
    arrays = [array for array, adaptive in given if not adaptive and array.active == active]
    others = [array for array, adaptive in given if adaptive or array.active != active]
    others = [] if classic else others
    man = [t for t in range(1, active) if max_rows is None or comb(users, t) <= max_rows]
    basis = f"{'the catalog and ' if held else entries}the MAN HpPDAs"
    basis += f", with at most {max_rows} rows" if max_rows else ""
    usable = _distinct([*arrays, *(FittedArray.man(users, active, t) for t in man)], max_pieces)
    setting = Setting(users, active, files, max_pieces, usable, _distinct(others, max_pieces))
    return comparison_of(PointTable(replace(setting, classic=classic), naming), basis, arrays)


def _fitted(entry: CellEntry, active: int) -> FittedArray:
    # An entry with one B for more active users has been cut down to K'; the others keep their own.
    own = entry.shelved.numbers[1] if entry.shelved else active
    sizes = entry.rows, entry.stars, own if entry.adaptive else min(own, active), entry.parts
    name = partial(attrgetter("id"), entry)
    return FittedArray(*sizes, entry.levels, name, lambda: entry.record.hppda, label=entry.label)


def _distinct(arrays: Iterable[FittedArray], max_pieces: int | None) -> list[FittedArray]:
    """The arrays that may have a point within the limit, and of equal ones the first."""
    first: dict[object, FittedArray] = {}
    for array in arrays:
        if max_pieces is None or array.stars < max_pieces:
            first.setdefault((array.stars, array.levels or id(array)), array)
    return list(first.values())


def _from_design(setting: Setting, design: Design | str, max_rows: int | None) -> Comparison:
    """Evaluate the schemes on the level PDAs that fit the incidence array of `design`."""
    from hppda_search.arrays.profile import cut_design, fit_levels

    text, built = (design, named_design(design)) if isinstance(design, str) else ("", design)
    name = built.name or "the design"
    placement, changes = cut_design(built, setting.users, max_rows)
    levels = fit_levels(placement, setting.active, progress=True)
    array = FittedArray.level(name, len(placement.rows), placement.stars, levels, design=text)
    table = PointTable(replace(setting, arrays=_distinct([array], setting.max_pieces)))
    basis = f"{name}, which fits B({','.join(map(str, levels))})"
    return comparison_of(table, basis, [array], [f"To make P: {each}." for each in changes])


def comparison_of(
    table: PointTable, basis: str, scored: Sequence[FittedArray] = (), remarks: Iterable[str] = ()
) -> Comparison:
    """The envelopes of `table`, with the bounds, the score of `scored` and the notes."""
    setting = table.setting
    curves = {name: table.curve(name) for name in table.points}
    corners = [corner for curve in curves.values() for corner in curve[1:-1]]
    curves[BEST] = lowest(sorted(corners, key=lambda each: each.run is None), setting.demanded)
    for name, (bound, _) in BOUNDS.items():
        curves[name] = tuple(Corner(*point) for point in bound(setting))
    notes = list(remarks)
    notes += (
        f"{scheme} is achievable as shown, but not proved to be the lowest that these "
        "HpPDAs give: the search for the fewest symbols reached its limit."
        for scheme in sorted(setting.unproved)
    )
    if setting.files < setting.active:
        notes.append(_REPEATS)
    if setting.files <= setting.active and setting.max_pieces:
        notes.append(_FORMULAS.format(" and ".join(tagged("few-files"))))
    if setting.classic:
        basis += "; only those with Z < F' and a_0 = 0"
    system, scores = (setting.users, setting.active, setting.files), _score_steps(setting, scored)
    return Comparison(*system, basis, curves, scores, tuple(notes), table)


def _score_steps(
    setting: Setting, arrays: Sequence[FittedArray]
) -> tuple[tuple[int, Fraction], ...]:
    """(F, the score at the row budget F) for each F at which the score rises."""
    users, active, most = setting.users, setting.active, setting.max_pieces
    steps: list[tuple[int, Fraction]] = []
    points: list[Point] = above_floor(active)
    last = score_of_points(users, active, points)
    if last:  # The floor is the limit, so no row is needed.
        steps.append((0, last))
    for rows, group in groupby(arrays, key=_ROWS):
        added = [part_point(array.stars, part) for array in group for part in array.parts]
        lower = above_floor(
            active, points + [p.point for p in added if p.pieces <= (most or p.pieces)]
        )
        if lower != points and (score := score_of_points(users, active, points := lower)) > last:
            steps.append((rows, last := score))
    return tuple(steps)
