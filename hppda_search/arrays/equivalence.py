"""When two arrays are the same. Repeated rows count.

Two HpPDAs are equivalent if their P's are isomorphic and their B's are; two adaptive ones, if their
P's are and they have the same K', L and S. An equivalence proves no validity: τ is taken in
increasing order, so unless B is symmetric, a pair may be valid and an equivalent one not.

Each mapping and generator is checked before it is returned. The answer that no mapping exists comes
from igraph's BLISS, which gives no certificate.
"""

from collections.abc import Sequence
from typing import NamedTuple

from designs.groups.canonical import ColouredGraph
from designs.groups.symmetries import SetSystem
from designs.isomorphism import Automorphisms
from designs.permutations import from_one, group_order, inverse
from designs.support.errors import LimitError
from hppda_search.arrays.entry import Entry, HoldsEntry, as_entry
from hppda_search.arrays.pda import PDA, STAR, numbered
from hppda_search.arrays.placement import Placement, row_images

MAX_DELIVERY_CELLS = 100_000

Arrays = Entry | HoldsEntry | Placement | PDA


class Relabelling(NamedTuple):
    """What turns one array into another.

    Attributes:
        columns: The image of each column, from 1.
        rows: The image of each row, from 1.
        symbols: The image of each symbol of B, in increasing order of the symbols. Empty for P.

    Examples:
        >>> first, second = PDA.from_strings(["* 1", "1 *"]), PDA.from_strings(["1 *", "* 1"])
        >>> find_equivalence(first, second).delivery.symbols
        (1,)
    """

    columns: tuple[int, ...]
    rows: tuple[int, ...]
    symbols: tuple[int, ...] = ()


class Equivalence(NamedTuple):
    """The outcome of `find_equivalence`.

    Attributes:
        placement: What turns the first P into the second; None if there is no P.
        delivery: What turns the first B into the second; None if there is no B.

    Examples:
        >>> first, second = Placement.from_strings(["*."]), Placement.from_strings([".*"])
        >>> find_equivalence(first, second)
        Equivalence(placement=Relabelling(columns=(2, 1), rows=(1,), symbols=()), delivery=None)
    """

    placement: Relabelling | None
    delivery: Relabelling | None


def find_equivalence(first: Arrays, second: Arrays) -> Equivalence | None:
    """The permutations that turn one array, or pair of arrays, into another. Neither is verified.

    Args:
        first: P, B, an HpPDA of either kind, or a record.
        second: Another of the same type.

    Returns:
        The checked permutations, or None if the two are not equivalent.

    Raises:
        LimitError: Past 5,000,000 cells of P or 100,000 of B.

    Examples:
        >>> from hppda_search import build_from_design, build_man
        >>> find_equivalence(build_man(6, 4, 2), build_from_design("2-6-2-1", [0, 1, 0])) is None
        False
    """
    (sizes, p, b), (other_sizes, other_p, other_b) = _parts(first), _parts(second)
    if sizes != other_sizes:
        return None
    placement = placement_mapping(p, other_p) if p and other_p else None
    if p and not placement:
        return None
    delivery = delivery_mapping(b, other_b) if b and other_b else None
    return None if b and not delivery else Equivalence(placement, delivery)


def canonical_form(array: Arrays) -> str:
    """A text that two arrays share exactly if they are equivalent.

    Another version of igraph may choose another text, so do not compare stored ones. It is no
    HpPDA to use: its columns may stand in an order that is not valid.

    Args:
        array: P, B, an HpPDA of either kind, or a record.

    Examples:
        >>> left, right = Placement.from_strings(["*."]), Placement.from_strings([".*"])
        >>> canonical_form(left) == canonical_form(right)
        True
    """
    sizes, placement, delivery = _parts(array)
    lines = [" ".join(map(str, sizes))]
    if placement:
        lines += Placement(placement.users, _system(placement).form).to_strings()
    if delivery:
        lines += _rearranged(delivery, *_canonical_order(delivery)).to_strings()
    return "\n".join(lines)


def automorphisms(array: Arrays) -> Automorphisms:
    """The permutations of the users that map an array to itself, up to its rows and symbols.

    Args:
        array: P or B. For an HpPDA or a record it is the group of P.

    Examples:
        >>> from hppda_search import level_pda
        >>> automorphisms(Placement.from_design("3-8-4-1")).order
        1344
        >>> automorphisms(level_pda([0, 1, 2])).order
        6
    """
    if isinstance(array, PDA):
        return _delivery_group(array)
    system = _system(array if isinstance(array, Placement) else as_entry(array).placement)
    return Automorphisms(system.order, tuple(map(from_one, system.generators)))


def placement_mapping(first: Placement, second: Placement) -> Relabelling | None:
    """What turns one P into another, or None."""
    columns = _system(first).mapping_to(_system(second))
    return Relabelling(from_one(columns), row_images(first, columns, second)) if columns else None


def delivery_mapping(first: PDA, second: PDA) -> Relabelling | None:
    """What turns one B into another, or None."""
    if _parts(first)[0] != _parts(second)[0]:
        return None
    if same := _relabelling(first, second, range(first.users), range(len(first.cells))):
        return same
    ours, theirs = _canonical_order(first), _canonical_order(second)
    if _rearranged(first, *ours) != _rearranged(second, *theirs):
        return None
    columns, rows = ([b[i] for i in inverse(a)] for a, b in zip(ours, theirs, strict=True))
    if found := _relabelling(first, second, columns, rows):
        return found
    raise RuntimeError("igraph's labellings give a mapping of B that is no isomorphism")


def _parts(array: Arrays) -> tuple[tuple[object, ...], Placement | None, PDA | None]:
    """The kind and the sizes, which equivalent arrays share; then P and B, where there are any."""
    if isinstance(array, Placement):
        return ("P", array.users, len(array.rows)), array, None
    if isinstance(array, PDA):
        return ("B", array.users, len(array.cells), array.symbols), None, array
    entry = as_entry(array)
    if entry.adaptive:
        return ("adaptive", *entry.parameters), entry.placement, None
    return ("HpPDA", *entry.parameters), entry.placement, entry.delivery


def _system(placement: Placement) -> SetSystem:
    return SetSystem(placement.users, placement.rows)


def _graph(delivery: PDA) -> ColouredGraph:
    """A vertex for each column, row and symbol, and one for each filled cell that joins them."""
    users, rows = delivery.users, len(delivery.cells)
    if users * rows > MAX_DELIVERY_CELLS:
        most = f"{MAX_DELIVERY_CELLS:,} cells"
        raise LimitError(f"symmetries of B are found for up to {most}, not {users * rows:,}")
    colours = [0] * users + [1] * rows + [2] * delivery.symbols
    edges = []
    for symbol, cells in enumerate(delivery.cells_by_symbol().values(), users + rows):
        for row, column in cells:
            edges += [(len(colours), end) for end in (column, users + row, symbol)]
            colours.append(3)
    return ColouredGraph(colours, edges)


def _canonical_order(delivery: PDA) -> tuple[list[int], list[int]]:
    """The columns and the rows of B, from 0, in an order that isomorphic arrays share."""
    order, users = _graph(delivery).canonical_order(), delivery.users
    rows = [vertex - users for vertex in order if users <= vertex < users + len(delivery.cells)]
    return [vertex for vertex in order if vertex < users], rows


def _rearranged(delivery: PDA, columns: Sequence[int], rows: Sequence[int]) -> PDA:
    """B in that order, with its symbols numbered as they first appear."""
    return numbered([delivery.cells[row][column] for column in columns] for row in rows)


def _relabelling(
    first: PDA, second: PDA, columns: Sequence[int], rows: Sequence[int]
) -> Relabelling | None:
    """These images of the columns and rows, if they and a renaming turn one B into the other."""
    if any(sorted(images) != list(range(len(images))) for images in (columns, rows)):
        return None
    names = {STAR: STAR}
    for cells, row in zip(first.cells, rows, strict=True):
        for cell, column in zip(cells, columns, strict=True):
            if names.setdefault(cell, second.cells[row][column]) != second.cells[row][column]:
                return None
    if len(set(names.values())) < len(names):
        return None
    symbols = tuple(names[symbol] for symbol in sorted(names) if symbol != STAR)
    return Relabelling(from_one(columns), from_one(rows), symbols)


def _delivery_group(delivery: PDA) -> Automorphisms:

    users, generators = delivery.users, []
    for images in _graph(delivery).vertex_generators():
        columns = tuple(images[:users])
        if columns in generators or columns == tuple(range(users)):
            continue
        rows = [image - users for image in images[users : users + len(delivery.cells)]]
        if not _relabelling(delivery, delivery, columns, rows):
            raise RuntimeError(f"igraph returned {columns}, which is no automorphism of B")
        generators.append(columns)
    return Automorphisms(group_order(generators), tuple(map(from_one, generators)))
