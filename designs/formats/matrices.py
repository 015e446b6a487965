"""Incidence matrices and Hadamard matrices."""

from collections import Counter
from contextlib import suppress
from dataclasses import replace
from itertools import chain, combinations

from designs.design import Design
from designs.formats.listing import MATRICES, Doubt, Listing, require_size
from designs.support.errors import InputError
from designs.support.tables import marks
from designs.support.tables.marks import PACKED_SIGNS, transposed
from designs.support.tokens import STARS

_SIGNS = {"1": "1", "+": "1", "-1": "0", "-": "0"}
_ALPHABETS = (
    {"1": "1", "0": "0"},
    _SIGNS,
    marks.BOOLEANS,
    {**dict.fromkeys(STARS, "1"), ".": "0", "": "0"},
    {**dict.fromkeys(STARS - {"1"}, "1"), "-": "0"},
)


def is_matrix(rows: list[list[str]]) -> bool:
    """Whether the rows are a matrix, perhaps with a few wrong cells, and not lists of points."""
    counts = Counter(chain.from_iterable(rows[:2000]))
    if any(counts.keys() <= alphabet.keys() for alphabet in _ALPHABETS):
        return any(counts)
    known = sum(counts[word] for word in ("0", "1", "-1", "+", "-"))
    if min(map(len, rows[:2000])) > 3 and known >= 0.8 * counts.total():
        return True
    signs = Counter("".join(counts.elements()))
    known = sum(signs[sign] for sign in PACKED_SIGNS)
    long_words = signs.total() >= 4 * counts.total()
    return known == signs.total() > 0 if not long_words else known >= 0.9 * signs.total()


def interior(table: Listing) -> list[list[str]]:
    """Some rows, less the edges where labels could be."""
    return [row[1:] or row for row in table.rows[1:2000]]


def without_labels(table: Listing) -> Listing:
    """The table less the labels or the line of sizes around it, if it is a matrix."""
    inner = interior(table)
    words = set(chain.from_iterable(inner))
    repeats = any(len(set(row)) < len(row) for row in inner) or max(map(len, words), default=0) > 2
    is_marks = len(inner) > 1 and repeats and all(map(marks.is_marks, words))
    return marks.without_margins(table) if is_marks else table


def _bits(table: Listing) -> tuple[list[str], bool]:
    """The matrix as strings of 0 and 1, and whether it was written with signs."""
    rows, width = table.rows, max(map(len, table.rows))
    if len(rows) == 1 and not set(rows[0]) <= marks.SIGNS:
        table = table.noted("", [[word] for word in rows[0]])
    elif any("" in row for row in rows) and "0" not in chain(*rows):
        require_size(entries=len(rows) * width)
        table = replace(table, rows=[row + [""] * (width - len(row)) for row in rows])
    instead = "but a design's matrix has only two levels"
    bits, alphabet = marks.bit_rows(table, _ALPHABETS, "the matrix", instead)
    return bits, alphabet is _SIGNS


def read_matrix(table: Listing, read_as: str | None) -> tuple[Design, str]:
    """The design of a matrix, and how it was read."""
    bits, signed = _bits(table)
    if not read_as and len(table.rows) > 1 and len(table.rows[0][0]) > 2 and not signed:
        shapes = {(len(word), word.count("1")) for word in table.counts()}
        if len(table.rows[0]) > 1 and len(shapes) == 1:
            raise InputError("each word may be a row of the matrix; put each row on its own line")
    bits = transposed(bits) if table.transposed else bits
    require_size(entries=sum(row.count("1") for row in bits))
    way = read_as or ("hadamard" if signed else _orientation(bits))
    if way == "hadamard":
        return _hadamard_design(bits), f"a Hadamard matrix of order {len(bits)} (its 3-design)"
    rows, unit = (bits, "block") if way == "block-rows" else (transposed(bits), "point")
    require_size(len(rows[0]), len(rows))
    names = table.margin if (way == "point-rows") != table.transposed else table.header
    names = names if len(set(names)) == len(rows[0]) else []
    design = Design(len(rows[0]), (_positions(row, "1") for row in rows), labels=names)
    return design, f"a {len(bits)} x {len(bits[0])} incidence matrix with a row per {unit}"


def is_whole_matrix(table: Listing) -> bool:
    """Whether the rows alone make a square of signs, or a matrix with even row and column sums."""
    with suppress(InputError):
        bits, signed = _bits(without_labels(table))
        return len(bits) == len(bits[0]) if signed else _is_even(bits)
    return False


def rows_of_each(table: Listing) -> int:
    """The height of the matrices that stand in a table with nothing between them."""
    if len(table.rows) >= 6 and not table.transposed and is_matrix(table.rows):
        with suppress(InputError):
            bits, signed = _bits(table)
            height = len(bits[0]) if signed else stacked_height(bits)
            return len(bits) if len(bits) % height else height
    return len(table.rows)


def stacked_height(bits: list[str]) -> int:
    """The fewest rows that make a 2-design each time, or else all of them."""
    for height in (n for n in range(4, len(bits) // 2 + 1) if len(bits) % n == 0):
        parts = (bits[start : start + height] for start in range(0, len(bits), height))
        if height >= len(bits[0]) and bits[height:] == bits[:-height]:
            break  # Repeated blocks are kept, and reported.
        if all(_is_even(p) and _meet_evenly(min(p, transposed(p), key=len)) for p in parts):
            return height
    return len(bits)


def _is_even(bits: list[str]) -> bool:
    return all(len(sums) == 1 < min(sums) for sums in (_weights(bits), _weights(transposed(bits))))


def _meet_evenly(bits: list[str]) -> bool:
    masks = [int(row, 2) for row in bits]
    meetings = ((left & right).bit_count() for left, right in combinations(masks, 2))
    usual = next(meetings, 0)
    return len(bits) > 2 and 0 < usual < min(_weights(bits)) and all(n == usual for n in meetings)


def _orientation(bits: list[str]) -> str:
    height, width = len(bits), len(bits[0])
    if width == 1 and height > 3:
        raise InputError("the matrix has one column, as if pasting tore its rows apart")
    if height == width and height % 4 == 0 and _unorthogonal(bits) is None:
        raise Doubt("this 0/1 matrix is also a Hadamard matrix", "hadamard", *MATRICES)
    if height > width or bits == transposed(bits):
        return "block-rows"
    if height == width:
        raise Doubt("the matrix is square, so it can be read either way round", *MATRICES)
    # If any two rows meet equally often, they are the points of a 2-design. By Fisher's inequality
    # they cannot be its blocks.
    sizes = _weights(transposed(bits))
    if (_meet_evenly(bits) and 0 not in sizes) or len(sizes) == 1 < len(_weights(bits)):
        return "point-rows"
    raise Doubt(f"this {height} x {width} matrix can be read either way round", *MATRICES)


def _hadamard_design(bits: list[str]) -> Design:
    order = len(bits)
    if order != len(bits[0]) or order % 4:
        raise InputError(f"a Hadamard matrix is 4n x 4n, not {order} x {len(bits[0])}")
    if pair := _unorthogonal(bits):
        raise InputError("not a Hadamard matrix: rows {} and {} are not orthogonal".format(*pair))
    first = int(bits[0], 2)
    differences = (format(int(row, 2) ^ first, f"0{order}b") for row in bits[1:])
    return Design(order, (_positions(row, bit) for row in differences for bit in "01"))


def _unorthogonal(bits: list[str]) -> tuple[int, int] | None:
    pairs = combinations(enumerate((int(row, 2) for row in bits), 1), 2)
    return next(((i, j) for (i, x), (j, y) in pairs if 2 * (x ^ y).bit_count() != len(bits)), None)


def _positions(row: str, bit: str) -> list[int]:
    return [point for point, cell in enumerate(row, 1) if cell == bit]


def _weights(bits: list[str]) -> set[int]:
    return {row.count("1") for row in bits}
