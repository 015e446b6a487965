"""The evaluator, joined to the catalog and to the library of designs."""

from collections.abc import Iterable
from pathlib import Path

from designs.design import Design
from designs.spec import as_design
from designs.support.errors import InputError
from hppda_search.arrays.entry import Entry, as_entry
from hppda_search.catalog.catalog import Catalog
from hppda_search.catalog.cells.contents import cell_entries
from hppda_search.catalog.store.record import Record
from hppda_search.evaluation.comparison import Comparison
from hppda_search.evaluation.evaluator import compare, compare_design, require_evaluable


def evaluate(
    users: int,
    active: int,
    files: int,
    *,
    catalog: Catalog | str | Path | None = None,
    design: Design | str | None = None,
    hppdas: Iterable[Entry | Record[Entry]] | None = None,
    classic: bool = False,
    max_rows: int | None = None,
    max_pieces: int | None = None,
) -> Comparison:
    """Compare the memory and rate of every scheme, with the bounds.

    Give at most one of `catalog`, `design` and `hppdas`.

    Args:
        users: K, the users who fill their caches.
        active: K', the users who come online.
        files: N, the number of files.
        catalog: A catalog or its folder; by default the usual one. All that `lookup` sees there,
            of both kinds, is used together with the MAN HpPDAs.
        design: A design or a SPEC, whose HpPDAs replace both the catalog and the MAN HpPDAs.
        hppdas: HpPDAs or records of either kind, which replace the catalog. They are verified
            first, and may be for more users and for another number of active users.
        classic: Keep only HpPDAs with Z < F' and a_0 = 0, as the paper does.
        max_rows: The row budget: only arrays with at most so many rows in P count.
        max_pieces: The piece limit: only points that cut a file into at most so many pieces count.
            Memory sharing between two of them takes up to twice as many.

    Examples:
        >>> [lead] = evaluate(8, 3, 8, design="3-8-4-1", classic=True).better()
        >>> print(lead.start[0], lead.end[0])
        168/41 280/51
    """
    require_evaluable(users, active, files, max_rows, max_pieces)
    if sum(given is not None for given in (catalog, design, hppdas)) > 1:
        raise InputError("give only one of catalog, design and hppdas")
    system = users, active, files
    if design is not None:
        return compare_design(
            *system, as_design(design), classic=classic, max_rows=max_rows, max_pieces=max_pieces
        )
    from hppda_search.arrays.verify import require_valid

    entries = list(map(as_entry, hppdas or ()))
    for entry in entries:
        require_valid(entry)
    held = cell_entries(catalog, users, active, max_rows, adaptive=True) if hppdas is None else ()
    return compare(
        *system, entries, held=held, classic=classic, max_rows=max_rows, max_pieces=max_pieces
    )
