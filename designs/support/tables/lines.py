"""Tables with a row on each line: text grids, CSV, TSV and Markdown."""

import re
from collections.abc import Callable
from itertools import chain, groupby, pairwise

from designs.support.errors import InputError
from designs.support.tables.table import Line, Table
from designs.support.tokens import NULLS, STARS, quoted, split_line

# Marks the lines that are text, and leaves out those that are mere layout.
Judge = Callable[[list[Line]], list[Line]]

HEADING = re.compile(
    r'[ \t"]*+(?:([PB])[ \t]*+(?:\([^()]*+\)[ \t]*+)?[:=]?|([A-Za-z][\w^]*+) *+=)[\s",;]*+'
)
# R and MATLAB number the columns, and print a wide matrix in panels.
PANEL = re.compile(r" *(?:\[,(\d+)\](?:.*\[,(\d+)\])?|Columns? (\d+)(?: \w+ (\d+))?:?) *")
_SOURCES = {"\t": "TSV", ";": "CSV", ",": "CSV"}


def line_tables(text: str, judge: Judge) -> list[Table]:
    """The runs of data lines, each with the text above it. The last has the text below too."""
    numbered = enumerate(text.split("\n"), 1)
    lines = [Line(n, line, split_line(line)) for n, line in numbered if line.strip(" ")]
    tables: list[Table] = []
    titles: list[Line] = []
    for is_text, run in groupby(judge(lines), _is_text):
        group = list(run)
        if is_text:
            titles += group
        elif any(line.words or line.text.strip() == "{}" for line in group):
            tables.append(_with_earlier_panels(_table(group, titles), tables))
            titles = []
    if tables:
        tables[-1].titles += titles
    return tables


def name_in(titles: list[Line]) -> str:
    """The name that a line such as `B =` gives to the table below it."""
    headings = (HEADING.fullmatch(line.text) for line in reversed(titles))
    return next((heading[1] or heading[2] for heading in headings if heading), "")


def _is_text(line: Line) -> bool:
    return line.kind == "text" or PANEL.fullmatch(line.text) is not None


def _table(lines: list[Line], titles: list[Line]) -> Table:
    source = next((name for sign, name in _SOURCES.items() if sign in lines[0].text), "a text grid")
    rows = [row for line in lines for row in line.rows]
    numbers = [line.number for line in lines for _ in line.rows]
    table = Table(rows, source, numbers, name_in(titles), titles=titles)
    if any("" in row for row in rows) and any(map(any, rows)):
        _trim_blanks(table)
    elif source == "a text grid" and not any("|" in line.text for line in lines):
        _read_spacing(table, lines)
    return table


def _with_earlier_panels(table: Table, tables: list[Table]) -> Table:
    """The table, or if it is a later panel, the last of `tables` taken off and widened by it."""
    if not table.titles or not (panel := PANEL.fullmatch(table.titles[-1].text)):
        return table
    heading, numbers = table.titles.pop(), [int(n) for n in panel.groups() if n]
    first, width = numbers[0], numbers[-1] - numbers[0] + 1
    if all(len(row) == width + 1 for row in table.rows):
        table = table.without_labels("rows")
    left = tables[-1].rows if tables and first > 1 else [[] for _ in table.rows]
    fits = len(left) == len(table.rows) and len(left[0]) == first - 1
    if not fits or any(len(row) != width for row in table.rows):
        raise InputError(f"line {heading.number}, {quoted(heading.text)}, does not fit its rows")
    whole = tables.pop() if first > 1 else table
    whole.rows = [start + rest for start, rest in zip(left, table.rows, strict=True)]
    return whole


def _trim_blanks(table: Table) -> None:
    """Drop the empty rows and columns that spreadsheets leave around a table."""
    used = {index for row in table.rows for index, cell in enumerate(row) if cell}
    start, stop, width = min(used), max(used) + 1, max(map(len, table.rows))
    last = max(index for index, row in enumerate(table.rows) if any(row))
    body = [row[start:stop] for row in table.rows if any(row)]
    cells = set(chain.from_iterable(body))
    blank_nulls = "" in cells and cells <= {"", *STARS}
    kept = [
        index
        for index, row in enumerate(table.rows)
        if any(row) or (blank_nulls and index < last and len(row) == width)
    ]
    if empty := [table.lines[index] for index in kept if not any(table.rows[index])]:
        table.notes.append(f"kept line {empty[0]} as a row of nulls")
    if cells <= {"", *STARS} and (stop - start < width or len(kept) < len(table.rows)):
        table.notes.append("skipped empty rows or columns; write . for a null that counts")
    table.rows = [table.rows[index][start:stop] for index in kept]
    table.lines = [table.lines[index] for index in kept]
    if table.source == "TSV" and blank_nulls and min(map(len, table.rows)) < stop - start:
        table.notes.append("filled short rows with nulls")  # Editors strip tabs at the line's end.
        table.rows = [row + [""] * (stop - start - len(row)) for row in table.rows]


def _read_spacing(table: Table, lines: list[Line]) -> None:
    """Where only stars are typed, the nulls are the gaps between them."""
    star = table.rows[-1][-1][-1:] if table.rows[-1] else "1"
    starred = [line for line in lines if star in line.text] if star in STARS - {"1"} else []
    if not starred or any("".join(line.words[1:]).strip(star) for line in starred):
        return
    places = [[n for n, sign in enumerate(line.text) if sign == star] for line in starred]
    columns = sorted(set(chain.from_iterable(places)))
    firsts = {row[0] for row in table.rows if row and row[0].strip(star)}
    if all(row == columns for row in places) or any(set(word) & NULLS for word in firsts):
        return
    if firsts and all(len(line.text.split()) <= 2 for line in lines):
        return
    if firsts or len({right - left for left, right in pairwise(columns)}) > 1:
        raise InputError("the stars do not line up in even columns; write . for each null")
    table.rows = [[star if column in row else "" for column in columns] for row in map(set, places)]
    table.notes.append("took the gaps between the stars as nulls")
