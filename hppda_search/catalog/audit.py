"""Work on a whole catalog: proving it again, merging it into another, and scoring it."""

from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial
from itertools import product
from pathlib import Path
from warnings import catch_warnings

from designs.support.errors import InputError
from designs.support.text import naming, noted_in
from hppda_search.arrays.entry import Entry
from hppda_search.arrays.verify import require_engine
from hppda_search.catalog.catalog import Catalog, add_verified, as_catalog, record_files, shelf_of
from hppda_search.catalog.ceilings.stored import check_ceilings, merge_ceilings
from hppda_search.catalog.cells.contents import cell_entries, require_uncontradicted
from hppda_search.catalog.cells.entry import (
    CellEntry,
    on_envelope,
    picked_entries,
    preference,
    within,
)
from hppda_search.catalog.cells.lookup import BUDGETS
from hppda_search.catalog.store.files import prove_file, read_stored
from hppda_search.catalog.store.index import is_adaptive_name
from hppda_search.catalog.store.record import Record, credit
from hppda_search.catalog.store.shelf import Cell, Shelf
from hppda_search.runtime.files import require_writable_folder
from hppda_search.runtime.progress import progress_bar
from hppda_search.runtime.workers import worker_count
from hppda_search.scoring.score import score_of_points

_FILES_PER_CALL = 24
_BYTES_FOR_A_POOL = 300_000  # A smaller catalog is checked sooner than workers could start.
_EVERY_CELL_UP_TO, _GAPS_FILLED_UP_TO = 24, 64


@dataclass(frozen=True)
class CheckReport:
    """The outcome of `check_catalog`.

    Attributes:
        verified: How many files were proved again.
        problems: A line for each file that was not.
        stored_bounds: How many bounds the verified files hold. Only `check_bounds` proves them
            again.
        ceilings: How many ceilings were proved again.

    Examples:
        >>> check_catalog("empty")
        CheckReport(verified=0, problems=(), stored_bounds=0, ceilings=0)
    """

    verified: int
    problems: tuple[str, ...]
    stored_bounds: int
    ceilings: int = 0


@dataclass(frozen=True)
class MergeReport:
    """The outcome of `merge_catalog`.

    Attributes:
        added: How many records were new.
        present: How many were there already, themselves or as an equivalent entry.
        problems: A line for each one refused.
        ceilings: How many certificates of ceilings were added.
        copies: For each record that is equivalent to an entry with another id, both ids.

    Examples:
        >>> from hppda_search import Catalog, Record, build_man
        >>> _ = Catalog("mine").add(Record(build_man(6, 4, 2)))
        >>> merge_catalog("mine", "mine")
        MergeReport(added=0, present=1, problems=(), ceilings=0)
    """

    added: int
    present: int
    problems: tuple[str, ...]
    ceilings: int = 0
    copies: tuple[tuple[str, str], ...] = field(default=(), repr=False)


def check_catalog(
    catalog: Catalog | str | Path | None = None,
    *,
    engine: str = "count",
    workers: int | None = None,
    progress: bool = False,
) -> CheckReport:
    """Read every file, check its id and checksum, and verify its arrays on every τ.

    Nothing is taken on trust from an earlier run. A bound that a known array contradicts is a
    problem too. The ceilings are proved from their certificates.

    Args:
        catalog: A catalog or its folder; by default the usual one.
        engine: How to decide that rows ζ exist: "count", or the slower "cpsat".
        workers: How many cores to use; by default, all.
        progress: Show a progress bar on standard error.

    Examples:
        >>> from hppda_search import Catalog, Record, build_man
        >>> _ = Catalog("mine").add(Record(build_man(6, 4, 2)))
        >>> check_catalog("mine")
        CheckReport(verified=1, problems=(), stored_bounds=0, ceilings=0)
    """
    from hppda_search.runtime.pool import parallel_map

    require_engine(engine)
    catalog = as_catalog(catalog)
    # Adaptive entries on one P end in one digest, and can share the work on their orbits.
    paths = sorted(record_files(catalog), key=lambda p: (p.parent, p.name.rpartition("-")[2]))
    calls = [paths[at : at + _FILES_PER_CALL] for at in range(0, len(paths), _FILES_PER_CALL)]
    small = sum(path.lstat().st_size for path in paths) < _BYTES_FOR_A_POOL
    processes = 1 if small else min(worker_count(workers), len(calls))
    check = partial(_check_files, shelf_of(catalog), engine, workers if processes == 1 else 1)
    problems, bounds = list[str](), 0
    with (
        progress_bar(len(paths), "checking", " records", show=progress) as bar,
        closing(parallel_map(check, calls, processes)) as results,
    ):
        for result in results:
            problems += result.problems
            bounds += result.stored_bounds
            bar.update(result.verified + len(result.problems))
    proved, false = check_ceilings(catalog)
    return CheckReport(len(paths) - len(problems), (*sorted(problems), *false), bounds, proved)


def _check_files(shelf: Shelf, engine: str, workers: int | None, paths: list[Path]) -> CheckReport:
    problems, bounds = list[str](), 0
    for path in paths:
        with noted_in(problems):
            if prove_file(path, engine=engine, workers=workers).bounds:
                bounds += len(_read_uncontradicted(shelf, path).bounds)
    return CheckReport(len(paths) - len(problems), tuple(problems), bounds)


def merge_catalog(
    source: str | Path,
    catalog: Catalog | str | Path | None = None,
    *,
    best_only: bool = False,
    progress: bool = False,
) -> MergeReport:
    """Verify the records of one catalog and add them to another.

    Their bounds stay claims, and a record is refused if either catalog contradicts its bound.
    Certificates that lower a ceiling are checked and added too.

    Args:
        source: The catalog folder to read.
        catalog: The catalog to add to, or its folder; by default the usual one.
        best_only: Take just the records with a bound, and those that hold a corner, at a standard
            row budget or with none, which no stored, inherited or constructed entry gives already.
            An entry with one B is judged among its kind, and an adaptive one among all.
        progress: Show a progress bar on standard error.

    Examples:
        >>> from hppda_search import Catalog, Record, build_man
        >>> _ = Catalog("mine").add(Record(build_man(6, 4, 2)))
        >>> merge_catalog("mine", "ours")
        MergeReport(added=1, present=0, problems=(), ceilings=0)
    """
    if not Path(source).is_dir():
        raise InputError(f"{source} is not a folder")
    theirs, catalog = shelf_of(source), as_catalog(catalog)
    require_writable_folder(catalog.folder)
    ours = Shelf(shelf_of(catalog).sources, constructs=True)
    paths = record_files(Catalog(source))
    outcomes, problems, copies = [], list[str](), {}
    with progress_bar(len(paths), "merging", " records", show=progress) as bar:
        # Larger cells and entries with one B come first, since they can make the others needless.
        for adaptive, cell in product((False, True), reversed(theirs.cells)):
            records = []
            for path in (p for p in theirs.paths(cell) if is_adaptive_name(p.name) == adaptive):
                with noted_in(problems):
                    records.append(_read_uncontradicted(theirs, path))
                bar.update()
            records.sort(key=credit)  # Of equivalent records, the first is the one that is kept.
            if best_only and records:
                records = _worth_merging(records, ours, cell, adaptive)
            for record in records:
                with noted_in(problems), naming(record.id):
                    kept = add_verified(catalog, record)
                    outcomes.append(kept.added)
                    if kept.record.id != record.id:
                        copies[record.id] = kept.record.id
            ours.refresh(cell)
    ceilings, refused = merge_ceilings(Path(source), catalog)
    counts = sum(outcomes), outcomes.count(False)
    return MergeReport(*counts, (*problems, *refused), ceilings, tuple(copies.items()))


def _read_uncontradicted(shelf: Shelf, path: Path) -> Record[Entry]:
    """The verified record in a file. It is refused if an array on the shelf undercuts its bound."""
    record = read_stored(path)
    with naming(path), catch_warnings(action="ignore"):  # Each damaged file is reported in turn.
        require_uncontradicted(shelf, record)
    return record


def _worth_merging(
    records: list[Record[Entry]], shelf: Shelf, cell: Cell, adaptive: bool
) -> list[Record[Entry]]:
    """The records that add a corner or a bound, and those that are there, which are counted."""
    held = cell_entries(shelf, *cell, adaptive=adaptive)
    offered = {CellEntry.of(record): record for record in records}
    wanted = {each.id for each in held if each.origin == "stored"}
    for budget in (*BUDGETS, None):
        picks = on_envelope(
            within([*held, *offered], budget),
            cell[1],
            key=lambda each: (each in offered, preference(each)),
        )
        wanted.update(each.id for each in picked_entries(picks) if each in offered)
    return [record for record in records if record.id in wanted or record.bounds]


def catalog_scores(
    catalog: Catalog | str | Path | None = None,
    budgets: Sequence[int] = BUDGETS,
    *,
    adaptive: bool = False,
) -> dict[tuple[int, int, int], Fraction]:
    """The score of the entries with one B, or of both kinds, for each (K, K', row budget).

    The cells are those with a record, and those up to K = 64 that lie between two of them with the
    same K'. The usual catalog adds every cell with 2 ≤ K' ≤ K ≤ 24.

    Args:
        catalog: A catalog or its folder; by default the usual one.
        budgets: The row budgets to score.
        adaptive: Count adaptive entries too.

    Examples:
        >>> from hppda_search import Catalog, Record, build_man
        >>> _ = Catalog("mine").add(Record(build_man(6, 4, 2)))
        >>> catalog_scores("mine", [8])
        {(6, 4, 8): Fraction(0, 1)}
    """
    shelf, scores = shelf_of(catalog), {}
    for users, active in scored_cells(shelf, adaptive) if budgets else ():
        held = cell_entries(shelf, users, active, max(budgets), adaptive=adaptive)
        for budget in budgets:
            points = (pick.crr.point for pick in on_envelope(within(held, budget), active))
            scores[users, active, budget] = score_of_points(users, active, points)
    return scores


def scored_cells(shelf: Shelf, adaptive: bool) -> list[Cell]:
    """The cells that `catalog_scores` and the site cover."""
    cells = {cell for cell in shelf.cells if shelf.confirmed_entries(cell, adaptive=adaptive)}
    if shelf.constructs:
        cells |= {(k, a) for k in range(2, _EVERY_CELL_UP_TO + 1) for a in range(2, k + 1)}
    for active in {cell[1] for cell in cells}:
        stored = [users for users, other in cells if other == active]
        cells |= {(k, active) for k in range(min(stored), min(max(stored), _GAPS_FILLED_UP_TO) + 1)}
    return sorted(cells)
