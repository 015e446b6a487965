"""From HpPDAs or a design to the curves of every scheme."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import partial
from itertools import groupby
from math import comb
from operator import attrgetter

from designs.design import Design
from designs.support.errors import InputError, LimitError
from hppda_search.arrays.entry import Entry
from hppda_search.arrays.hppda import HpPDA, require_system
from hppda_search.catalog.cells.entry import CellEntry, preference
from hppda_search.evaluation import closed_forms
from hppda_search.evaluation.comparison import Comparison
from hppda_search.evaluation.curves import Corner, coded
from hppda_search.evaluation.glossary import NAMES
from hppda_search.evaluation.point_table import PointTable
from hppda_search.evaluation.scheme_points import FittedArray
from hppda_search.scoring.envelope import Point
from hppda_search.scoring.score import above_floor, score_of_points

MAX_USERS = 256
MAX_FILES = 10**9

_ROWS = attrgetter("rows")
_REPEATS = (
    "With N < K', demands repeat. baseline, mt and reed-muller then leave out redundant "
    "transmissions. limit bounds only the schemes that send the same symbols for all demands: "
    "improved-mt, rr, improved-rr, crr, pruned, adaptive and partition."
)
_SECOND_HAND = (
    "The formulas of gomez-vilardebo and tian-chen are second-hand, and their pieces are not "
    "known here, so a piece limit leaves their points out."
)


def require_evaluable(
    users: int, active: int, files: int, max_rows: int | None = None, max_pieces: int | None = None
) -> None:
    """Refuse a system that is not one, or that is past the evaluator's limits."""
    require_system(users, active)
    if files < 1:
        raise InputError(f"need N >= 1, but N = {files}")
    for name, limit in (("row budget", max_rows), ("piece limit", max_pieces)):
        if limit is not None and limit < 1:
            raise InputError(f"the {name} must be at least 1, not {limit}")
    if users > MAX_USERS:
        raise LimitError(f"K = {users} is past the evaluator's limit of {MAX_USERS} users")
    if files > MAX_FILES:
        raise LimitError(f"N = {files} is past the evaluator's limit of {MAX_FILES:,} files")


def compare(
    users: int,
    active: int,
    files: int,
    hppdas: Iterable[Entry] = (),
    *,
    held: Iterable[CellEntry] = (),
    classic: bool = False,
    max_rows: int | None = None,
    max_pieces: int | None = None,
) -> Comparison:
    """Evaluate the schemes on `hppdas`, on what the cell has `held`, and on the MAN HpPDAs.

    It does not verify `hppdas`. They may be for more users, and for any number of active users.

    >>> compare(6, 4, 6).rate("crr", Fraction(15, 4))
    Fraction(1, 2)
    """
    require_evaluable(users, active, files, max_rows, max_pieces)
    sources, adaptive, late_names = [], [], {}
    for entry in hppdas:
        shape = entry.parameters
        if users > shape.K:
            raise InputError(f"{entry.id} has {shape.K} users, fewer than K = {users}")
        if max_rows is not None and max_rows < shape.F:
            continue
        if isinstance(entry, HpPDA) and shape.K_prime == active:
            sources.append(FittedArray.of(entry))
        else:
            source, turns = FittedArray(entry.id, shape.F, shape.Z), -(-active // shape.K_prime)
            adaptive.append(_adaptive(source, entry.received, turns * shape.S))
    for number, known in enumerate(sorted(held, key=preference)):
        source = FittedArray(f"#{number}", known.rows, known.stars, known.levels)
        late_names[source.name] = partial(attrgetter("id"), known)
        if known.adaptive:
            adaptive.append(_adaptive(source, *known.parts[0][:2]))
        else:
            sources.append(source if known.levels else FittedArray.of(known.record.hppda))
    if classic:
        adaptive = []
    man = [t for t in range(1, active) if max_rows is None or comb(users, t) <= max_rows]
    count = len(sources) + len(adaptive)
    entries = {0: "", 1: "1 entry and "}.get(count, f"{count} entries and ")
    basis = f"{entries}the MAN HpPDAs" + (f", with at most {max_rows} rows" if max_rows else "")
    sources.sort(key=_ROWS)
    table = PointTable(
        users, active, files, sources, man, adaptive, classic, max_pieces, late_names
    )
    return comparison_of(table, basis)


def _adaptive(source: FittedArray, received: int, symbols: int) -> tuple[FittedArray, Corner]:
    return source, coded(source.stars, source.stars + received, symbols, source.name)


def compare_design(
    users: int,
    active: int,
    files: int,
    design: Design,
    *,
    classic: bool = False,
    max_rows: int | None = None,
    max_pieces: int | None = None,
) -> Comparison:
    """Evaluate the schemes on the level PDAs that fit the incidence array of `design`."""
    from hppda_search.arrays.cutting import cut_design
    from hppda_search.arrays.profile import fit_levels

    require_evaluable(users, active, files, max_rows, max_pieces)
    name = design.name or "the design"
    placement, changes = cut_design(design, users, max_rows)
    levels = fit_levels(placement, active, progress=True)
    source = FittedArray(name, len(placement.rows), placement.stars, levels)
    table = PointTable(users, active, files, [source], classic=classic, max_pieces=max_pieces)
    basis = f"{name}, which fits B({','.join(map(str, levels))})"
    return comparison_of(table, basis, [f"To make P: {change}." for change in changes])


def comparison_of(table: PointTable, basis: str, remarks: Iterable[str] = ()) -> Comparison:
    """The envelopes of `table`, with the bounds, the score and the notes."""
    users, active, files, demanded = table.users, table.active, table.files, table.demanded
    curves = {name: table.curve(name) for name in table.points}
    curves["limit"] = closed_forms.limit(users, active, demanded)
    curves["converse"] = closed_forms.converse(files, demanded)
    curves["cut-set"] = closed_forms.cut_set(files, demanded)
    notes = list(remarks)
    notes += (
        f"{scheme} is achievable as shown, but not proved to be the lowest that these "
        "HpPDAs give: the search for the fewest symbols reached its limit."
        for scheme in table.unproved
    )
    if files < active:
        notes.append(_REPEATS)
    if files <= active and table.max_pieces:
        notes.append(_SECOND_HAND)
    if table.classic:
        basis += "; only those with Z < F' and a_0 = 0"
    ordered = {name: curves[name] for name in NAMES if name in curves}
    scores = score_steps(users, active, table.sources)
    return Comparison(users, active, files, basis, ordered, scores, tuple(notes), table)


def score_steps(
    users: int, active: int, sources: Sequence[FittedArray]
) -> tuple[tuple[int, Fraction], ...]:
    """(F, the score at the row budget F) for each F at which the score rises."""
    steps: list[tuple[int, Fraction]] = []
    points: list[Point] = []
    last = score_of_points(users, active, points)
    if last:  # The floor is the limit, so no row is needed.
        steps.append((0, last))
    for rows, group in groupby(sorted(sources, key=_ROWS), key=_ROWS):
        added = [crr.point for source in group for crr in source.crr_points()]
        points = above_floor(active, points + added)
        if (score := score_of_points(users, active, points)) > last:
            steps.append((rows, last := score))
    return tuple(steps)
