"""Reading designs by what a file holds, whatever its name."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain
from pathlib import Path

from designs.design import Design
from designs.formats import arrangements, blocks, dtrs, layouts, matrices, systems, titles
from designs.formats.listing import LISTS, MATRICES, Listing, require_size
from designs.support.errors import InputError
from designs.support.tables.latex import as_plain_text
from designs.support.tables.read import file_tables, text_tables
from designs.support.tables.table import MAX_ROWS, Table
from designs.support.text import naming, read_bytes
from designs.support.tokens import tidy, without_comments


@dataclass(frozen=True)
class Reading:
    """A design that was read from a file or a string.

    Attributes:
        design: The design, on the points 1..v.
        how: What the input was taken to be.
        notes: What was skipped, and what looks like a slip.

    Examples:
        >>> from designs import parse_design
        >>> parse_design("[[1, 2], [1, 3], [2, 3], [1, 2]]").notes
        ('kept 1 repeated block: block 4 repeats block 1',)
    """

    design: Design
    how: str
    notes: tuple[str, ...] = ()


def read_design(
    path: str | Path,
    *,
    read_as: str | None = None,
    first_point: int | None = None,
    pick: int | None = None,
) -> Reading:
    """The design in a file, and how it was read.

    Args:
        path: The file. Its content decides the format, not its name.
        read_as: What the rows are, where that is in doubt: `blocks`, `numbered` (blocks after a row
            number), `headed` (after a header), `packed`, `grouped` (divided by wide gaps),
            `columns` (blocks written downwards), `long` (a block and a point), `tuples` (blocks of
            tuples), `cyclic` (base blocks mod n), `block-rows`, `point-rows` or `hadamard`.
        first_point: The number that the file gives its first point.
        pick: Which design of many to take, counting from 1. 0 joins them into one.

    Raises:
        InputError: If the file is damaged, or ambiguous; the message says what settles the doubt.

    Examples:
        >>> _ = Path("pairs.txt").write_text("[[0, 1], [0, 2], [1, 2]]")
        >>> read_design("pairs.txt").design.blocks
        ((1, 2), (1, 3), (2, 3))
    """
    with naming(path):
        table = _picked(_listings(read_bytes(path), read_as, pick), pick)
        return _reading(table, read_as, first_point, Path(path).name)


def read_designs(
    path: str | Path, *, read_as: str | None = None, first_point: int | None = None
) -> list[Reading]:
    """Every design in a file.

    Args:
        path: The file.
        read_as: What the rows are, as in `read_design`.
        first_point: The number that the file gives its first point.

    Examples:
        >>> _ = Path("two.txt").write_text("[[[1, 2], [1, 3], [2, 3]], [[1, 2], [3, 4]]]")
        >>> [reading.design.v for reading in read_designs("two.txt")]
        [3, 4]
    """
    with naming(path):
        tables = _listings(read_bytes(path), read_as, None)
    readings = []
    for number, table in enumerate(tables, 1):
        with naming(f"{path}, design {number}" if len(tables) > 1 else path):
            readings.append(_reading(table, read_as, first_point, Path(path).name))
    return readings


def parse_design(
    text: str,
    *,
    read_as: str | None = None,
    first_point: int | None = None,
    pick: int | None = None,
) -> Reading:
    """The design in a string, and how it was read.

    Args:
        text: Anything that `read_design` reads from a text file.
        read_as: What the rows are, as in `read_design`.
        first_point: The number that the text gives its first point.
        pick: Which design of many to take, counting from 1. 0 joins them into one.

    Examples:
        >>> reading = parse_design("013 124 235 346 450 561 602")
        >>> reading.design.blocks[0], reading.how
        ((1, 2, 4), 'a packed block list with points from 0, renumbered from 1')
    """
    return _reading(_picked(_listings(text, read_as, pick), pick), read_as, first_point, "")


def _listings(content: bytes | str, read_as: str | None, pick: int | None) -> list[Listing]:
    if read_as not in (None, *LISTS, *MATRICES):
        raise InputError(f"read_as is one of {', '.join(LISTS + MATRICES)}, not {read_as!r:.40}")
    listings = []
    for table in file_tables(content, partial(_tables, read_as=read_as)):
        if isinstance(table, Listing) or not table.lines:
            found = [table if isinstance(table, Listing) else Listing(**vars(table))]
        else:
            found = layouts.line_listings(table, read_as)
        for listing in found:
            listings += layouts.designs_in(listing, read_as, picking=bool(pick))
    if not listings:
        raise InputError(
            "found no data: no blocks and no matrix; if the points are words, pass "
            "`read_as='blocks'`, or `read_as='long'` for a block and a point in each row"
        )
    return listings


def _tables(text: str, read_as: str | None) -> list[Table]:
    text = data = tidy(text)
    if dtrs.is_xml(text):
        return [*dtrs.dtrs_tables(text)]
    if text.count("\n") > MAX_ROWS and "[" not in text and "{" not in text:
        require_size(b=sum(1 for _ in re.finditer(r"(?m)^[ \t]*+\w", text)))
    if "mod" in text.lower():
        data = arrangements.MODULUS.sub(lambda m: m[0] if '"' in m[0] or "=" in m[0] else "", data)
    if "\\" in text and "\\" in (bare := without_comments(data)):
        # GAP breaks long lines, even inside a number.
        data = as_plain_text(re.sub(r"(?<!\\)\\\n", "", bare))
    if read_as == "grouped":
        data = arrangements.GAP.sub(";", data)
    judge = partial(titles.mark_titles, any_names=read_as in ("blocks", "columns", "long"))
    tables = text_tables(data, judge, partial(systems.script_tables, tuples=read_as == "tuples"))
    for table in tables:
        table.text = text
    return tables


def _picked(tables: list[Listing], pick: int | None) -> Listing:
    count = len(tables)
    if pick is None and count > 1:
        where = f" (the second starts in line {tables[1].lines[0]})" if tables[1].lines else ""
        doubt = "`pick=N` for one of them, or `pick=0` if they are parts of one design"
        if tables[0].source == "lists in brackets":
            doubt += ", or `read_as='tuples'` if the points are tuples"
        raise InputError(f"it holds {count} designs{where}; pass {doubt}")
    if pick is not None and not 0 <= pick <= count:
        noun = "designs" if count > 1 else "design"
        raise InputError(f"`pick={pick}` is not among its {count} {noun}")
    if count == 1:
        return tables[0]
    if pick:
        return tables[pick - 1].noted(f"took design {pick} of {count}")
    if len({(t.v, t.first_point, t.transposed, tuple(t.points or ())) for t in tables}) > 1:
        raise InputError("`pick=0` cannot join designs that state different points")
    rows = [row for table in tables for row in table.rows]
    lines = [number for table in tables for number in table.lines]
    joined = tables[0].noted(f"joined {count} parts", rows)
    return replace(joined, lines=lines if len(lines) == len(rows) else [], b=None)


def _reading(table: Listing, read_as: str | None, first_point: int | None, name: str) -> Reading:
    if not table.rows:
        raise InputError("the design has no blocks")
    if table.v is not None and table.v < 1:
        raise InputError(f"a design needs at least one point, not v = {table.v}")
    require_size(table.v or 0, len(table.rows), sum(map(len, table.rows)))
    way = read_as or table.read_as
    if way in MATRICES or (not way and table.points is None and matrices.is_matrix(table.rows)):
        design, how = matrices.read_matrix(table, way)
    else:
        table, kind = _block_rows(table, read_as)
        design, naming = blocks.read_blocks(table, first_point, sure=bool(way) or "packed" in kind)
        how = f"{kind} with {naming}"
    for symbol, stated, found in (("v", table.v, design.v), ("b", table.b, design.b)):
        if stated not in (None, found):
            raise InputError(f"{symbol} is stated as {stated}, but the data has {found}")
    object.__setattr__(design, "name", name)  # A copy would sort and check every block again.
    how = f"{table.source}: {how}" if table.source else how
    notes = (*table.all_notes(), *_title_notes(table, design), *_oddities(design))
    return Reading(design, how, notes)


def _block_rows(table: Listing, read_as: str | None) -> tuple[Listing, str]:
    """The table with a row per block, and the kind of list that it was."""
    way = read_as or table.read_as
    table = arrangements.rearranged(table, way)
    if not read_as:
        arrangements.refuse_base_blocks(table)
        arrangements.refuse_multiplicities(table)
    if way == "packed" or (not way and blocks.is_packed(table)):
        blocks.unpack(table)
        arrangements.refuse_levels(table)
        return table, "a packed block list"
    return table if way else arrangements.settled(table), "a block list"


def _title_notes(table: Listing, design: Design) -> list[str]:
    """Notes on a title whose v or b disagrees with the data. The data is taken as it is."""
    found = {"v": design.v, "b": design.b}
    text = " ".join(title.text for title in table.titles[:5])
    return [
        f"the title says {symbol} = {stated}, but the data has {found[symbol]}"
        for symbol, stated in re.findall(r"\b([vb]) ?:?= ?([0-9]{1,9})\b", text)[:2]
        if int(stated) != found[symbol]
    ]


def _oddities(design: Design) -> list[str]:
    """Notes on what is allowed in a design, but may be a typing error or a file cut short."""
    notes = []
    if repeats := design.b - len(set(design.blocks)):
        seen: dict[tuple[int, ...], int] = {}
        pairs = ((n, seen.setdefault(block, n)) for n, block in enumerate(design.blocks, 1))
        later, first = next((n, first) for n, first in pairs if n != first)
        noun = "blocks" if repeats > 1 else "block"
        notes.append(f"kept {repeats} repeated {noun}: block {later} repeats block {first}")
    if design.k and 2 * design.v <= design.b <= layouts.FEW_CELLS // design.v:
        height = matrices.stacked_height([f"{mask:0{design.v}b}" for mask in design.masks()])
        if height < design.b:
            notes.append(f"each {height} blocks in turn make a 2-design; they were read as one")
    if design.k is None:
        usual = Counter(map(len, design.blocks)).most_common(1)[0][0]
        odd = next(n for n, block in enumerate(design.blocks) if len(block) != usual)
        notes.append(
            f"the blocks differ in size: the commonest is {usual}, "
            f"but block {odd + 1} has {len(design.blocks[odd])}"
        )
    if unused := set(range(1, design.v + 1)).difference(chain.from_iterable(design.blocks)):
        more = f", nor are {len(unused) - 1} more" if len(unused) > 1 else ""
        notes.append(f"point {design.label(min(unused))} is in no block{more}")
    return notes
