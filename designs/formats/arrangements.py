"""Block lists whose rows are not simply their blocks: rearranging them, or refusing to guess."""

import re
from collections import Counter, defaultdict
from dataclasses import replace
from itertools import chain, groupby, pairwise
from operator import itemgetter

from designs.formats.blocks import INFINITY, as_blocks, is_whole_list
from designs.formats.listing import Doubt, Listing, require_size
from designs.support.errors import InputError
from designs.support.tables.table import columns_of
from designs.support.text import naming
from designs.support.tokens import counts_up, is_number, quoted

MODULUS = re.compile(r"(?i)\(?(?:\\[bp]?|\b)mod(?:ul(?:o|us))?[ {(\"=:]*+([0-9]{1,9})\b\}?\)?")
# A wide gap, or a bare space where commas divide the points.
GAP = re.compile(r"(?<=\w)(?: {2,}|\t{2,}|[ \t](?=\w+, ?\w))(?=\w)")
_BASE = re.compile(
    r"(?i)(?:base|starter|initial)[ _]?blocks?|difference (?:set|famil)\w*|orbit rep\w*"
    r"|\bmod(?:ulo)? \S+"
)
_GROUP = re.compile(r"(?i)\b(?:cyclic|groups?|orbits?|generators?|Z\}?_?\{?[0-9]+)\b")
_NUMBER_AND_COLON = re.compile(r"\s*([0-9]{1,9})\s*:")
_FEW_ROWS = 4
_MOST_BASE_BLOCKS = 10_000


def rearranged(table: Listing, read_as: str | None) -> Listing:
    """The table with a row per block."""
    if read_as == "numbered":
        return replace(table, rows=[row[1:] for row in table.rows])
    if read_as == "headed":
        table = table.part(1, note=f"skipped {table.place(0)} as a header")
        with naming("delete the header and read the file again"):  # No second flag can help.
            _refuse_counts(table)
        return table
    if read_as == "long":
        if wrong := [n for n, row in enumerate(table.rows) if len(row) != 2 or not all(row)]:
            raise InputError(f"{table.place(wrong[0])} does not name one block and one point")
        return table.noted("took each row as a block and one of its points", _grouped(table.rows))
    if read_as == "cyclic":
        return _developed(table)
    if read_as == "columns" or table.transposed:
        table.require_rectangle("the table")
        columns = [[word for word in column if word] for column in columns_of(table.rows)]
        return table.noted("took each column as a block", columns)
    return table


def _grouped(pairs: list[list[str]]) -> list[list[str]]:
    blocks = defaultdict(list)
    for block, point in pairs:
        blocks[block].append(point)
    return list(blocks.values())


def _developed(table: Listing) -> Listing:
    """Each base block's distinct translates. Infinity stays where it is."""
    moduli = {int(number) for number in MODULUS.findall(table.text)}
    if len(moduli) != 1 or not (n := moduli.pop()):
        raise InputError("base blocks need one modulus, in a line such as `mod 13`")
    require_size(n, n * len(table.rows), n * sum(map(len, table.rows)))
    points = {word for word in table.counts() if not INFINITY.match(word)}
    wrong = {w for w in points if not is_number(w) or int(w) > n or len(w) > len(str(n))}
    table.require_cells(wrong, f"not a number up to {n} or infinity; put spaces between points")
    rows: list[list[str]] = []
    for base in table.rows:
        orbit = ([str((int(w) + i) % n) if is_number(w) else w for w in base] for i in range(n))
        rows += {frozenset(block): block for block in orbit}.values()
    return replace(table.noted(f"developed the base blocks mod {n}", rows), first_point=0)


def refuse_base_blocks(table: Listing) -> None:
    """Refuse a file that speaks of base blocks, unless its rows are a design as they stand."""
    if len(table.rows) > _MOST_BASE_BLOCKS:
        return
    hint = MODULUS.search(table.text) or _BASE.search(table.text)
    if not hint and not table.read_as and len(table.rows) < len(table.counts()):
        calls = (line.text for line in table.titles if line.text.endswith("(...)"))
        hint = _GROUP.search(table.text) or re.match(".+", next(calls, ""))
    if hint and not is_whole_list(table.rows, 1):
        cause = f"the file says {quoted(hint[0])}, so these may be base blocks"
        raise Doubt(cause, "cyclic", "blocks")


def settled(table: Listing) -> Listing:
    """The table without a first line of sizes. Any other doubt about its layout is an error."""
    if not all(table.rows):
        return table
    _refuse_crowded_lines(table)
    _refuse_long(table)
    if len(table.rows) > _FEW_ROWS and table.by_line and not table.bare:
        table = _without_sizes(table)
        _refuse_sizes_below(table)
    _refuse_counts(table)
    refuse_levels(table)
    rows = table.rows[:200]
    if len(rows[0]) > 3 and len(set(map(frozenset, rows))) == 1 < len(set(map(tuple, rows))):
        cause = "every row holds all the points (if it is several blocks, put ; between them)"
        raise Doubt(cause, "columns", "blocks")
    return table


def refuse_levels(table: Listing) -> None:
    """Refuse rows that often repeat a value, because a block holds each point once."""
    rows = table.rows[:2000]
    if len(set(map(len, rows))) != 1 or len(rows[0]) < 3:
        return
    repeating = sum(len(set(row)) < len(row) for row in rows)
    downwards = all(len(set(column)) == len(rows) for column in zip(*rows, strict=True))
    if repeating > 1 and downwards and len(rows) < len(rows[0]):
        raise Doubt("the rows repeat points, so a row is not one block", "columns")
    if repeating > max(1, len(rows) // 3):
        kind = f"an array of {len(set(chain(*rows)) - {''})} levels or a table of data"
        raise InputError(f"this is {kind}, since its rows repeat values, which no block does")


def _refuse_long(table: Listing) -> None:
    if len(table.rows) < 6 or any(len(row) != 2 for row in table.rows):
        return
    blocks = _grouped(table.rows)
    firsts, seconds = map(set, zip(*table.rows, strict=True))
    unlike = all(map(is_number, firsts)) and not any(map(is_number, seconds))
    uniform = len(blocks) > 2 and len(set(map(len, blocks))) == 1 and len(blocks[0]) > 1
    loops = any(block == point for block, point in table.rows)
    likely = firsts.isdisjoint(seconds) or is_whole_list(blocks, 1)
    if unlike or (uniform and (loops or (likely and not is_whole_list(table.rows, 2)))):
        raise Doubt("each row may name a block and one of its points", "long", "blocks")


def _without_sizes(table: Listing) -> Listing:
    """A first line of numbers may count the points and blocks, or number the columns."""
    first, *rest = table.rows
    if not all(map(is_number, first)):
        return table
    v, b, k, spoils = _sizes(rest)  # A header spoils the evenness of the rows below it.
    alike = len(set(map(len, rest))) == 1
    unlike = alike and len(first) != len(rest[0])
    no_block = unlike or first.count(b) > 1 or len(rest) > int(v) + 1
    if {v, b} <= set(first) and alike and no_block:
        return table.part(1, note=f"skipped {table.place(0)} as the numbers of points and blocks")
    parameters = {v, k} <= set(first) and not _rises(first) and alike and all(map(_rises, rest))
    lone_zero = alike and first[0] == "0" and "0" not in chain(*rest)
    columns = counts_up(first) and (spoils or lone_zero)
    if unlike or parameters or columns or (v in first and spoils):
        cause = f"{table.place(0)}, {quoted(' '.join(first))}, may be a header"
        raise Doubt(cause, "headed", "blocks")
    return table


def _refuse_sizes_below(table: Listing) -> None:
    """A last line such as `7 3 1` or `2 7 3 1` may give the parameters of the blocks above it."""
    *rest, last = table.rows
    v, b, k, is_even = _sizes(rest)
    states = any(first == v and second in (b, k) for first, second in pairwise(last[:3]))
    if states and is_even and len(set(map(len, rest))) == 1 and all(map(is_number, last)):
        cause = f"{table.place(len(rest))}, {quoted(' '.join(last))}, may give the parameters"
        raise Doubt(f"{cause} (then put # before it)", "blocks")


def refuse_multiplicities(table: Listing) -> None:
    """The number in `2: 1 2 4` names its block or its parallel class, or else counts its copies."""
    if not table.by_line or ":" not in table.text:
        return
    texts = table.text.split("\n")
    lines = [n for n in dict.fromkeys(table.lines) if n <= len(texts)]
    names = [int(mark[1]) for n in lines if (mark := _NUMBER_AND_COLON.match(texts[n - 1]))]
    if max(names, default=0) < 2 or len(set(names)) == len(lines) or _count_in_runs(names):
        return
    runs = groupby(zip(names, table.rows, strict=False), itemgetter(0))
    classes = [tuple(sorted(chain(*as_blocks([row for _, row in run])))) for _, run in runs]
    if len(names) != len(table.rows) or not len(set(classes)) == 1 < len(classes):
        cause = "the numbers before the colons may be multiplicities (then write each copy out)"
        raise Doubt(cause, "blocks")


def _count_in_runs(names: list[int]) -> bool:
    """Whether they count up from 0 or 1, and start again only after three or more."""
    first = names[0]
    return first < 2 and all(
        later == name + 1 or (later == first and name > first + 1)
        for name, later in pairwise(names)
    )


def _sizes(rows: list[list[str]]) -> tuple[str, str, str, bool]:
    """v, b and k as a file would write them, and whether all points are used equally often."""
    uses, k = Counter(chain.from_iterable(rows)), len(rows[0])
    is_even = len(set(uses.values())) == 1 < min(uses.values()) and k < len(uses)
    return str(len(uses)), str(len(rows)), str(k), is_even


def _rises(row: list[str]) -> bool:
    return row == sorted(row, key=lambda word: (len(word), word))


def _refuse_counts(table: Listing) -> None:
    """Refuse what may be row numbers, block sizes or end marks among the points."""
    rows = table.rows
    if len(rows) < _FEW_ROWS or not all(rows):
        return
    if lone := [index for index, row in enumerate(rows) if len(row) == 1]:
        rest = [row for row in rows if len(row) > 1]
        if not rest and table.by_line and len(table.counts()) < len(rows):
            raise InputError("each line holds one point, as if pasting tore the blocks apart")
        if 3 * len(lone) < len(rows) and len(set(map(len, rest))) == 1 and is_whole_list(rest, 1):
            raise InputError(f"{table.place(lone[0])} may be a count or a title; put # before it")
        return
    if _first_column_counts(rows) or _stands_apart(rows, 0):
        cause = "the first column may name or count the rows, as in a table of data"
        raise Doubt(cause, "numbered", "blocks")
    zeros = [row for row in rows if "0" in row]
    padded = zeros and all(row[-1] == "0" and row[2:] and _rises(row[:-1]) for row in zeros)
    marked = all(row[-1] == "0" for row in rows) or _stands_apart(rows, -1)
    if (padded and not is_whole_list(rows, 1)) or marked:
        raise Doubt("the last column may hold names, counts or padding, not points", "blocks")


def _first_column_counts(rows: list[list[str]]) -> bool:
    firsts = [row[0] for row in rows]
    numbered = counts_up(firsts[:3]) and counts_up(firsts)
    if not numbered and set(firsts) not in ({"0"}, {str(len(rows[0]) - 1)}):
        return False
    rest = [row[1:] for row in rows]
    # A cyclic design also counts up its first column, but uses those points again.
    apart = firsts[-1] not in chain(*rest) or any(row[0] in row[1:] for row in rows)
    return (numbered and apart) or (is_whole_list(rest, 2) and not is_whole_list(rows, 2))


def _stands_apart(rows: list[list[str]], column: int) -> bool:
    """Whether the first or last column has names beside numbers, or its own word for each block."""
    edge = {row[column] for row in rows}
    named = not any(is_number(word) or INFINITY.match(word) for word in edge)
    if len(rows[0]) < 3 or not (named or len(edge) == len(rows)):
        return False
    rest = [row[:-1] if column else row[1:] for row in rows]
    points = set(chain(*rest))
    if named and all(map(is_number, points)):
        return not is_whole_list(rows, 1)
    return edge.isdisjoint(points) and len(points) > len(rest[0]) and is_whole_list(rest, 1)


def _refuse_crowded_lines(table: Listing) -> None:
    numbers = table.lines[:200]
    if not numbers or not table.by_line or len(set(numbers)) < len(numbers):
        return
    texts = table.text.split("\n", numbers[-1])
    groups = [GAP.split(texts[n - 1].strip()) for n in numbers if n <= len(texts)]
    sizes = {len(re.findall(r"\w+", group)) for line in groups for group in line}
    if 2 * sum(len(line) > 1 for line in groups) > len(groups) and len(sizes) == 1 < min(sizes):
        raise Doubt("gaps may divide each line into several blocks", "grouped", "blocks")
