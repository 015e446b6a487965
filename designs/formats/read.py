"""Reading designs by what a file holds, whatever its name."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain
from pathlib import Path
from string import digits
from typing import NamedTuple

from designs.design import Design
from designs.formats import arrangements, blocks, dtrs, layouts, matrices, systems, titles
from designs.formats.listing import LISTS, MATRICES, WAYS, Doubt, Listing, Option, require_size
from designs.formats.matlab import with_stated_points
from designs.support.errors import InputError, LimitError
from designs.support.tables.latex import as_plain_text
from designs.support.tables.read import file_tables, text_tables
from designs.support.tables.table import MAX_ROWS, Table
from designs.support.text import file_name, naming, read_bytes
from designs.support.tokens import quoted, tidy, without_comments

_PLAIN = "The plain form always works: a line like `points: 1..7`, then one block on each line"
_MOST_RANKED = 20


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
        return _Attempt(read_bytes(path), read_as, first_point, pick, file_name(path)).advised()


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
        attempt = _Attempt(read_bytes(path), read_as, first_point, None, file_name(path))
        tables = attempt.listings()
    readings = []
    for number, table in enumerate(tables, 1):
        with naming(f"{path}, design {number}" if len(tables) > 1 else path):
            readings.append(attempt._replace(pick=number).advised(table))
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
    return _Attempt(text, read_as, first_point, pick).advised()


class _Attempt(NamedTuple):
    """The content of a file, with the options under which it is read."""

    content: bytes | str
    read_as: str | None
    first_point: int | None
    pick: int | None
    name: str = ""

    def advised(self, table: Listing | None = None) -> Reading:
        """The design, or a refusal with the options that give the most plausible design, if any."""
        try:
            return self._read(table)
        except InputError as error:
            if isinstance(error, LimitError) or "`pick=" in str(error):
                raise
            ranks = self._ranks(error)
            best = [option for option, rank in ranks.items() if 0 < rank == max(ranks.values())]
            ways = ", or ".join("`{}={!r}` {}".format(*option) for option in best)
            tried = ", and no reading of it looks like a design" if ranks else ""
            advice = f"; pass {ways}" if best else f"{tried}. {_PLAIN}"
            raise InputError(f"{error}{advice}") from None

    def listings(self) -> list[Listing]:
        if self.read_as not in (None, *WAYS):
            raise InputError(f"read_as is one of {', '.join(WAYS)}, not {self.read_as!r:.40}")
        listings, texts = [], list[str]()
        for table in file_tables(self.content, partial(_tables, read_as=self.read_as, seen=texts)):
            listing = table if isinstance(table, Listing) else with_stated_points(table)
            listings += layouts.designs_in(listing, self.read_as, picking=bool(self.pick))
        if not listings:
            line = max("\n".join(texts).split("\n"), key=lambda x: sum(map(x.count, digits)))
            seen = f"; {quoted(line)} was taken as text" if set(line) & set(digits) else ""
            raise Doubt(f"found no data: no blocks or matrix{seen}", "blocks", "numbered", "long")
        return listings

    def _read(self, table: Listing | None) -> Reading:
        if table is None:
            tables = self.listings()
            table = _picked(tables, self._evident_pick(tables) if self.pick is None else self.pick)
        return _reading(table, self.name, self.read_as, self.first_point)

    def _evident_pick(self, tables: list[Listing]) -> int:
        """The only table, or the only sheet or variable that holds a design. Any other is asked."""
        if (count := len(tables)) == 1:
            return 1
        ranks = [self._replace(pick=n)._rank(x) for n, x in enumerate(tables[:_MOST_RANKED], 1)]
        best = ranks.index(max(ranks)) + 1
        places = {table.source for table in tables if table.source.startswith("the ")}
        if sum(ranks) == max(ranks) == 2 and len(ranks) == len(places) == count:
            return best
        where = tables[best - 1].source if len(places) > 1 else tables[best - 1].place(0)
        one = ("pick", best, f"for the one that starts in {where}, or the number of another")
        tuples = ["tuples"] if tables[0].source == "lists in brackets" else []
        joined = ("pick", 0, "if they are parts of one design")
        raise Doubt(f"it holds {count} designs or other tables", one, joined, *tuples)

    def _ranks(self, error: InputError) -> dict[Option, int]:
        """How plausible a design each option that may settle an error gives."""
        untried = [x for x in getattr(error, "options", ()) if getattr(self, x[0]) is None]
        return {x: self._replace(**{x[0]: x[1]})._rank() for x in untried}

    def _rank(self, table: Listing | None = None) -> int:
        try:
            design = self._read(table).design
        except InputError as error:  # A file may need two options.
            return max(self._ranks(error).values(), default=0)
        rank = blocks.plausibility(design)
        if self.read_as == "columns":  # Blocks that stand side by side have even columns too.
            return rank // 2 * 2
        # Any 0/1 matrix, and any list that the file itself sets apart, is a list of blocks.
        return max(rank, int(self.read_as in MATRICES or (bool(self.pick) and design.b > 2)))


def _tables(text: str, read_as: str | None, seen: list[str]) -> list[Table]:
    text = data = tidy(text)
    seen.append(text)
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
    judge = partial(titles.mark_titles, read_as=read_as)
    tables = text_tables(data, judge, partial(systems.script_tables, tuples=read_as == "tuples"))
    found: list[Table] = []
    for table in tables:
        table.text = text
        found += [table] if isinstance(table, Listing) else layouts.line_listings(table, read_as)
    return found


def _picked(tables: list[Listing], pick: int) -> Listing:
    if not 0 <= pick <= (count := len(tables)):
        raise InputError(f"`pick={pick}` is not among its {count} design{'s' * (count > 1)}")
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


def _reading(table: Listing, name: str, read_as: str | None, first_point: int | None) -> Reading:
    if not table.rows:
        raise InputError("the design has no blocks")
    require_size(table.v or 0, len(table.rows), sum(map(len, table.rows)))
    way = read_as or table.read_as
    if way not in LISTS and (way or (table.points is None and matrices.is_matrix(table.rows))):
        design, how = matrices.read_matrix(table, way)
    else:
        table, kind = _block_rows(table, way, read_as)
        design, naming = blocks.read_blocks(table, first_point, sure=bool(way) or "packed" in kind)
        how = f"{kind} with {naming}"
    for symbol, stated, found in (("v", table.v, design.v), ("b", table.b, design.b)):
        if stated not in (None, found):
            raise InputError(f"{symbol} is stated as {stated}, but the data has {found}")
    object.__setattr__(design, "name", name)  # A copy would sort and check every block again.
    how = f"{table.source}: {how}" if table.source else how
    notes = (*table.all_notes(), *_title_notes(table, design), *_oddities(design))
    return Reading(design, how, notes)


def _block_rows(table: Listing, way: str | None, read_as: str | None) -> tuple[Listing, str]:
    """The table with a row per block, and the kind of list that it was."""
    table = arrangements.rearranged(table, way)
    if not read_as:
        arrangements.refuse_base_blocks(table)
        arrangements.refuse_multiplicities(table)
    if way == "packed" or (not way and blocks.is_packed(table)):
        table = blocks.unpacked(table)
        arrangements.refuse_levels(table)
        return table, "a packed block list"
    return table if way or table.points else arrangements.settled(table), "a block list"


def _title_notes(table: Listing, design: Design) -> list[str]:
    """Notes on a title whose v or b disagrees with the data. The data is taken as it is."""
    found = {"v": design.v, "b": design.b}
    text = " ".join(title.text for title in table.titles[:5])
    stated = re.findall(r"\b([vb]) ?:?= ?([0-9]{1,9})\b", text)[:2]
    wrong = [(symbol, n) for symbol, n in stated if int(n) != found[symbol]]
    return [f"the title says {x} = {n}, but the data has {found[x]}" for x, n in wrong]


def _oddities(design: Design) -> list[str]:
    """Notes on what is allowed in a design, but may be a typing error or a file cut short."""
    notes = []
    if repeats := design.b - len(set(design.blocks)):
        firsts = {block: n for n, block in reversed([*enumerate(design.blocks, 1)])}
        later, block = next((n, x) for n, x in enumerate(design.blocks, 1) if firsts[x] != n)
        noun = "blocks" if repeats > 1 else "block"
        notes.append(f"kept {repeats} repeated {noun}: block {later} repeats block {firsts[block]}")
    if design.k and 2 * design.v <= design.b <= layouts.FEW_CELLS // design.v:
        height = matrices.stacked_height([f"{mask:0{design.v}b}" for mask in design.masks()])
        if height < design.b:
            notes.append(f"each {height} blocks in turn make a 2-design; they were read as one")
    if design.k is None:
        usual = Counter(map(len, design.blocks)).most_common(1)[0][0]
        n, size = next((n, len(x)) for n, x in enumerate(design.blocks, 1) if len(x) != usual)
        notes.append(f"blocks differ in size: the commonest is {usual}, but block {n} has {size}")
    if unused := set(range(1, design.v + 1)).difference(chain.from_iterable(design.blocks)):
        more = f", nor are {len(unused) - 1} more" if len(unused) > 1 else ""
        notes.append(f"point {design.label(min(unused))} is in no block{more}")
    return notes
