"""From a file to its tables: the one way in, for designs and arrays."""

import re
from collections.abc import Callable
from dataclasses import replace

from designs.support.errors import InputError, LimitError
from designs.support.tables import binary, matlab
from designs.support.tables.lines import Judge, line_tables
from designs.support.tables.script import Script, is_script
from designs.support.tables.table import MAX_ENTRIES, Table
from designs.support.text import decode
from designs.support.tokens import count_entries, quoted, require_within, without_comments

_LEFT, _RIGHT = "⎛-⎝⎡-⎣\uf8eb-\uf8f0", "⎞-⎠⎤-⎦\uf8f6-\uf8fb"  # Pieces of brackets in a PDF.
_PIECE = f"[{_LEFT}{_RIGHT}]"
# What programs print around their data: a sign that it may be there, its form, and what stays.
_DECORATIONS = (
    (r"[>:=]", r"^(?:\w*(?::\d+)?>{1,3}(?= ++[^\s;])|gap>|>>>|sage:|\.{4}:)", ""),
    (r"\][:=]", r"^(?:In|Out) ?\[\d+\][:=]+", ""),
    (r">>>", r"^\.\.\. ", ""),
    (r"\[ *1,\]", r"^ *\[ *\d+,\]", ""),  # R's matrices, lists and vectors.
    (r"^(?:\[\[1\]\]|\$\S+)\n *\[1\] ", r"^(?:\[\[\d+\]\]|\$`\d+`)$|\n *\[(?!1\])\d+\]", ""),
    (r"\[1\] ", r'^ *\[\d+\](?= +[\d"])', ""),
    (r"\{'\*' *\}|'\*' +\[\d| cell array", r"\{?\[ *(-?\d+)\]\}?|\{('[^'\n]*') *\}", r"\1\2"),
    (r"^[0-9 ]+\^[0-9]", r"^C\b.*", ""),  # The comments above a covering array.
    (r"np\.", r"\bnp\.(True|False)_", r"\1"),
    (r"\{[@*]\s[^;]*?\s[@*]\}|\{@", r"(?<=\{)[@*]|[@*](?=\})", " "),  # Magma's kinds of set.
    (_PIECE, rf"{_PIECE}|^ *[A-Z] ?=(?=.*(?:\*|{_PIECE}))", " "),
)
_REPORTED = re.compile(r"^(?:##|#>|#(?= *\[ *,?\d+,?\]))", re.M)
_MORE_ROWS = re.compile(r"^#(?=.*\d more rows?\b)", re.M)  # A tibble says so in a comment.
_FIRST_ROWS = re.compile(r"\b(?:head|tail)\(")
# Text below a table which says that rows are left out, or which changes a cell.
_NOT_ALL = re.compile(
    r"(?i)omitted \d|\d+ (?:\w+ )?(?:omitted|more)\b|truncated|^\W*(?:etc\b|\.\.\.)|[⋮⋱]"
    r"|^\s*\w+[\[({][\d, \[\]]+[\])}] *(?::?=|<-)"
)


def file_tables(content: bytes | str, find: Callable[[str], list[Table]]) -> list[Table]:
    """The tables of a `.npy` or `.mat` file, or those that `find` sees in a text or a workbook."""
    if isinstance(content, str):
        return find(content)
    if content.startswith(binary.NPY):
        return binary.npy_tables(content)
    if matlab.is_mat(content):
        return matlab.mat_tables(content, find)
    return _sheet_tables(content, find) if content.startswith(binary.ZIP) else find(decode(content))


def _sheet_tables(workbook: bytes, find: Callable[[str], list[Table]]) -> list[Table]:
    """A sheet of formulas often only checks the others, so one that cannot be read is skipped."""
    tables, notes = [], []
    for name, text, formulas in binary.sheets(workbook):
        source = f"the sheet {quoted(name)}"
        try:
            if cell := next((cell for cell, stored in formulas.items() if not stored), None):
                raise InputError(f"the formula in {cell} has no stored value; save it again")
            tables += [replace(t, name=t.name or name, source=source) for t in find(text)]
        except InputError as error:
            notes.append(f"{source}: {error}")
            if not formulas or isinstance(error, LimitError):
                raise type(error)(notes[-1]) from None
    if notes and not tables:
        raise InputError(notes[0])
    return [replace(t, notes=[*t.notes, *(f"skipped {note}" for note in notes)]) for t in tables]


def text_tables(
    text: str, judge: Judge, from_script: Callable[[Script], list[Table]] = Script.tables
) -> list[Table]:
    """The tables in a tidy text, whether in brackets or line by line."""
    data = without_comments(_MORE_ROWS.sub("", text) if "more row" in text else text)
    require_within(count_entries(data), MAX_ENTRIES, "entries")
    if re.search(_PIECE, data) and all(
        re.search(rf"(?m)^(?=.*[{one}])(?!.*[{other}]).*[*0-9]", data)
        for one, other in ((_LEFT, _RIGHT), (_RIGHT, _LEFT))
    ):
        raise InputError("pasting from a PDF tore the rows apart; put each row on one line")
    for sign, form, kept in _DECORATIONS:
        if re.search(sign, data, re.M):
            data = re.sub(form, kept, data, flags=re.M)
    tables = from_script(Script(data)) if is_script(data) else line_tables(data, judge)
    if not tables and (output := _REPORTED.sub("", text)) != text:
        # In a report, such as knitr's, the output stands in comments.
        return text_tables(re.sub("(?m)^#+", "% ", output), judge, from_script)
    start = min((table.lines[0] for table in tables if table.lines), default=0)
    for line in (line for table in tables[-1:] for line in table.titles):
        if (_NOT_ALL if line.number > start else _FIRST_ROWS).search(line.text):
            cause = f"line {line.number}, {quoted(line.text)}, shows that"
            raise InputError(f"{cause} the table is not all written out; if it is, delete the line")
    return tables
