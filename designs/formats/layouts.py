"""Finding the designs in a table: taking off its headers, and dividing it if it holds several."""

import re
from dataclasses import replace
from itertools import chain

from designs.formats import matrices
from designs.formats.blocks import as_blocks, is_whole_list, natural_order
from designs.formats.listing import LISTS, Doubt, Listing
from designs.formats.titles import BLOCK, LONG_HEADER, TREATMENT, refuse_damaged
from designs.support.errors import InputError
from designs.support.tables.marks import could_label
from designs.support.tables.table import Table, columns_of
from designs.support.tokens import STARS, counts_up, is_number

_POINTS = re.compile(r"(?i)\s*points\s*[:=]\s*([0-9]{1,9})\s*\.\.\s*([0-9]{1,9})\s*")
_WAY = re.compile(r"(?i)\s*(rows|columns) are (block|point)s\W*")
_LEVELS = re.compile(r"\s*([0-9]{1,9}) +([0-9]{1,9})((?: +[0-9]{1,9}\^[0-9]{1,9})+)[ 0-9]*")
_CORNER = re.compile(rf"(?i)|id|index|row|no\.?|{BLOCK.pattern[4:]}|{TREATMENT.pattern[4:]}")
FEW_CELLS = 5_000_000  # Only a smaller incidence matrix is searched for several designs.


def line_listings(table: Table, read_as: str | None) -> list[Listing]:
    """The designs in lines of data, less their headers."""
    listing = Listing(**vars(replace(table, source="")), by_line=True)
    if counted := _counted_arrays(listing):
        return counted
    above = [line for line in table.titles if line.number < table.lines[0]]
    used = [line for line in above if _states(line.text, listing)]
    header = _unpadded([word for row in above[-1].rows for word in row]) if above else []
    if above and above[-1].rows == LONG_HEADER:
        listing.read_as, used = "long", [*used, above[-1]]
    elif above and above[-1] not in used and (body := _under(header, listing, titled=True)):
        listing, used = body, [*used, above[-1]]
    elif table.rows[1:] and (body := _under(table.rows[0], listing.part(1))):
        listing = body
    listing.titles = [line for line in table.titles if line not in used]
    if any("" in row for row in listing.rows) and "columns" not in (read_as, listing.read_as):
        _drop_padding(listing, tabs=table.source == "TSV")
    refuse_damaged([line for line in above if line not in used], listing.rows[0])
    refuse_damaged(table.titles[len(above) :], listing.rows[-1])
    return [listing] if listing.read_as else _divided(listing)


def _drop_padding(table: Listing, *, tabs: bool) -> None:
    """Drop the empty cells after short blocks, but not those that are the zeros of a matrix."""
    if set(chain(*matrices.interior(table))) - {"", *STARS}:
        table.rows = [[word for word in _unpadded(row) if word or not tabs] for row in table.rows]


def _unpadded(row: list[str]) -> list[str]:
    return "\n".join(row).rstrip("\n").splitlines()


def _counted_arrays(table: Listing) -> list[Listing]:
    """OApackage's form: `columns rows arrays`, each array after its number, and a closing -1."""
    head, *rest = table.rows
    if len(head) != 3 or not all(map(is_number, head)) or len(rest) < 3 or len(rest[0]) != 1:
        return []
    width, height, count = map(int, head)
    if len(rest[1]) != width or width < 2 or len(set(rest[1])) == width > 2:
        return []
    starts = [index for index, row in enumerate(table.rows) if len(row) == 1]
    if table.rows[-1] != ["-1"] or count != len(starts) - 1:
        raise InputError(f"{count} arrays and a closing -1 must follow {table.place(0)}")
    table = replace(table, source="an OApackage file", read_as="block-rows", v=width, b=height)
    return [numbered.part(1) for numbered in table.cut(starts)][1:-1]


def _states(text: str, table: Listing) -> bool:
    if match := _POINTS.fullmatch(text):
        table.first_point, table.v = int(match[1]), int(match[2]) - int(match[1]) + 1
        table.read_as = "blocks"
    elif match := _WAY.fullmatch(text):
        by_block = (match[1].lower() == "rows") == (match[2].lower() == "block")
        if matrices.is_matrix(table.rows) or matrices.is_matrix(matrices.interior(table)):
            table.read_as = "block-rows" if by_block else "point-rows"
        else:
            table.read_as = "blocks" if by_block else "columns"
    elif match := _LEVELS.fullmatch(text):  # A covering array's `runs columns 2^columns`.
        if (levels := max(map(int, re.findall(r"(\d+)\^", match[3])))) > 2:
            raise InputError(f"this is an array of {levels} levels; only one of two is a design")
        table.b, table.v, table.read_as = int(match[1]), int(match[2]), "block-rows"
    return match is not None


def _under(header: list[str], table: Listing, *, titled: bool = False) -> Listing | None:
    """The table under a line that names its columns, less the names of its rows."""
    if not any(header[1:]) or not all(table.rows):
        return None
    corner, names = header[0], [name for name in header[1:] if name]
    labels, width = [row[0] for row in table.rows], max(map(len, table.rows))
    is_matrix = matrices.is_matrix([row[1:] for row in table.rows[:2000]])
    if not could_label(labels) or not could_label(names):
        return None
    if not _CORNER.fullmatch(corner):  # A printed data frame has no corner.
        fits = width == len(header) + 1 > 2 and counts_up(header) and counts_up(labels)
        fits = fits or (titled and is_matrix and width == len(header) and counts_up(names))
    elif corner:
        fits = counts_up(labels) or (is_matrix and width == len(names) + 1)
    else:
        fits = len(names) > 1 and (counts_up(names) or not any(map(str.isdigit, names)))
    if not fits or (titled and len(header) < width - 1 and table.source == "a text grid"):
        return None
    table = table.without_labels("rows")
    table.header, table.notes[-1] = header[1 - width :], "skipped the row and column labels"
    if is_matrix and (BLOCK.fullmatch(corner) or TREATMENT.fullmatch(corner)):
        table.read_as = "block-rows" if BLOCK.fullmatch(corner) else "point-rows"
    elif TREATMENT.fullmatch(corner):
        raise InputError(f"the header starts with {corner!r}, but no matrix follows")
    elif not is_matrix and all(BLOCK.match(name) or name[0] in "Bb" for name in names):
        table.read_as = "columns" if counts_up(names) else None
    return table


def _divided(table: Listing) -> list[Listing]:
    """The table, or its parts if gaps or the ends of lines divide it into whole designs."""
    gaps, line_ends = table.gaps(), table.gaps(1)
    for cuts in (gaps, line_ends):
        if cuts and all(map(_is_whole, table.cut(cuts))):
            return list(table.cut(cuts))
    if 0 < 3 * len(gaps) <= len(line_ends):
        table.notes.append(f"read {len(gaps) + 1} groups of lines as one design")
    return [table]


def _is_whole(table: Listing) -> bool:
    rows = table.rows
    if matrices.is_matrix(rows):
        return len(rows) > 2 and matrices.is_whole_matrix(table)
    packed = min(map(len, rows[0]), default=0) > 2 and len(rows[0]) > 2
    strength = 1 if table.lines[0] < table.lines[-1] else 2
    return (len(rows) > 2 or packed) and is_whole_list(rows, strength)


def _blocks_of_each(blocks: list[list[str]]) -> int:
    """The size of the 2-designs that run together in a list, or else of the whole list.

    The orbits of a cyclic design, and the parts of a 3-design, are often 2-designs too.
    """
    points = sorted(set(chain(*blocks)), key=natural_order)
    if not 0 < 2 * len(points) <= len(blocks) <= FEW_CELLS // len(points):
        return len(blocks)
    bits = ["".join(["1" if p in block else "0" for p in points]) for block in map(set, blocks)]
    height = matrices.stacked_height(bits)
    if height == len(blocks) or is_whole_list(blocks, 3):
        return len(blocks)
    parts = [set(bits[start : start + height]) for start in range(0, len(bits), height)]
    for a, z in ((0, len(points)), (1, len(points)), (0, len(points) - 1)):  # An end may be fixed.
        if all(part == {r[:a] + r[a + 1 : z] + r[a] + r[z:] for r in part} for part in parts):
            return len(blocks)
    return height


def designs_in(table: Listing, read_as: str | None, *, picking: bool) -> list[Listing]:
    """The table, or the designs that stand in it with nothing between them."""
    way = read_as or table.read_as
    if way not in LISTS and table.points is None:
        table = matrices.without_labels(table)
    is_list = way in LISTS if way else bool(table.rows) and not matrices.is_matrix(table.rows)
    if is_list and (downwards := _downward_listings(table, way)):
        return downwards
    # Where the rows are said to be blocks, they are one design unless the caller picks one.
    if way in (*LISTS, "block-rows") and not (read_as and picking):
        return [table]
    blocks = as_blocks(table.rows) if table.by_line and is_list else []
    height = _blocks_of_each(blocks) if is_list else matrices.rows_of_each(table)
    if len(blocks) > max(len(table.rows), height):  # Several packed blocks share a line.
        table = table.noted("", [[word] for row in table.rows for word in row])
    return list(table.cut(range(height, len(table.rows), height))) if height else [table]


def _downward_listings(table: Listing, read_as: str | None) -> list[Listing]:
    """Long words whose nth signs make up the nth block. Each line of several is a design."""
    first = table.rows[0] if table.rows else []
    skip = int(len(first) > 2 and len(first[0]) < len(first[1]))  # The number of the design.
    if not first or len(first[skip]) < 4 or table.points is not None:
        return []
    lines = [row[skip:] for row in table.rows]
    if all(len(words) == 1 for words in lines):
        lines = [list(chain.from_iterable(lines))]
    if any(len(words) < 2 or len(set(map(len, words))) > 1 for words in lines):
        return []
    if read_as == "columns":
        return [table.noted("", list(map(list, words))) for words in lines]
    blocks = columns_of(list(map(list, lines[0])))
    repeats = any(len(set(word)) < len(word) for word in lines[0])
    proper = len(lines[0]) > 2 and all(len(set(block)) == len(block) for block in blocks)
    if not read_as and repeats and proper and is_whole_list(blocks, 1):
        raise Doubt("the blocks seem to be written downwards", "columns")
    return []
