"""Arrays in LaTeX, pasted from a paper with whatever surrounds them."""

import re
from collections.abc import Iterator

from designs.support.errors import InputError
from designs.support.tables.table import MAX_ENTRIES, Table, columns_of
from designs.support.tokens import plain_number, require_within

_KINDS = (
    r"[bpBvV]?(?:(?:small)?matrix\*?|Nice(?:Matrix|Array|Tabular))|(?:block)?array"
    "|tabular|longtable"
)
_EDGE = re.compile(rf"\\(begin|end)\s*\{{({_KINDS})\}}|\\k?bordermatrix\s*(?=\{{)")
_BRACES = r"\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*+\})*+\})*+\}"
_POSITION = r"(?:\s*\[(?:[a-z][^\]&\n]*)?\])?"
_TRANSPOSE = r"\^\s*(?:[{ ]|\\(?:math|text)[a-z]*|\\rm|\\sf|\\!)*+(?:[Tt⊤]\b|\\top|\\intercal)\}*"
_AFTER = re.compile(
    rf"(?:[\s\])}}]|\\right\.?|\\[bB]igg?r?|\\[,;!}}]|\{{\}}|_\w|_{_BRACES})*+"
    rf"(?:({_TRANSPOSE})|(\^|'|\+|\\otimes))?"
)
_BLOCK = re.compile(rf"\\begin\{{block\*?\}}\s*({_BRACES})|\\end\{{block\*?\}}")
_REPEAT = re.compile(r"\*\{([0-9]{1,4})\}(?:\{([clr|]{1,3})\}|([clr]))")
_ROW_END = re.compile(r"\\\\(?:\[\s*-?[0-9.]+\s*[a-z]{2}\s*\])?|\\cr\b|\\tabularnewline\b")
_RULES = re.compile(
    r"\\(?:(?:BA)?hline|hdashline|toprule|midrule|bottomrule)(?![a-z])"
    rf"|\\(?:c(?:dash)?line|cmidrule|hhline|noalign|rowcolor)\s*(?:\(\w*\)|\[\w*\])?{_BRACES}"
)
_NAME = re.compile(
    r"(?<![A-Za-z\\])(?P<bar>\\(?:overline|bar) ?)?(?:[{ ]|\\(?:math[a-z]+|bm|boldsymbol|bf))*+"
    r"(?P<letter>[A-Za-z])[} ]*+"
    r"(?:_\{(?P<first>[0-9]{1,9}):(?P<last>[0-9]{1,9})\}"
    rf"|(?P<mark>{_TRANSPOSE})|[_^]\w|[_^]{_BRACES}|')*+"
    r"[\s&$]*+:?=(?:[\s&$\[(]|\\left|\\[bB]igg?l?|\\[,;! ]|\{\})*+\Z"
)
_BEFORE = re.compile(r"(\\otimes|\\oplus|\+|\{\}\^\S{1,16}?)(?:[\s\[(]|\\left|\\!)*\Z")
_BESIDE = re.compile(r"(?:[\s&|]|\\[\\,;!]|\\(?:q?quad|[hv]line|middle)|\\(?:left|right)[.|])*")
_STARS = re.compile(r"\\(?:ast|star|bigstar|textasteriskcentered)(?![a-zA-Z])")
_SPAN = re.compile(rf"\\multicolumn\s*\{{?([0-9]{{1,3}})\}}?\s*{_BRACES}")
_NOTHING = re.compile(
    r"\\(?:[hv]?phantom|hspace|(?:cell|text)?color|colorbox|(?:raise|rotate|scale)box"
    rf"|multirow\s*{_BRACES})\s*(?:\[[^\]]*\])?{_BRACES}"
    r"|\\(?:math(?:bf|rm|it|sf|tt|cal)|text(?:bf|rm|it|tt|sf)?|bm|boldsymbol|boxed|underline|emph"
    r"|[fmh]box|framebox|(?:text)?circled|bf|rm|it|left|right|(?:script|display)style|small"
    r"|footnotesize)(?![a-zA-Z]) *|\\[!()]|\$"
)
_SIGNS = {"cdot": ".", "emptyset": "∅", "varnothing": "∅", "times": "×", "checkmark": "✓"}
_SIGNS |= {"bullet": "•", "alpha": "α", "beta": "β", "gamma": "γ", "delta": "δ", "epsilon": "ε"}
_SIGNS |= {"infty": "∞", "ldots": "...", "dots": "...", "cdots": "...", "quad": " ", "qquad": " "}
# What is left to do outside arrays, where sets are written in running text.
_IN_TEXT = (
    (r"\\(?:begin|end)\{[a-zA-Z*]+\}|\\\\(?:\[[0-9.]+[a-z]{2}\])?", "\v"),
    (r"\\(?:left|right)(?:[\[\]().]|(?=\\))|\\(?:hline|q?quad|[\[\],;! ])|\$", " "),
    (r"\\math(?:cal|bb|bf|scr) ?\{?(\w)\}?", r"\1"),
    (r"\\[lc]?dots", "..."),
    (r"\\infty", "∞"),
    (r"_\{([0-9]+)\}", r"_\1"),
    (r"&[ \t]*+(?==)|\\(?=[{}])", ""),
    (r"\v[ \t\v]*+\n?", "\n"),
)


def is_latex(text: str) -> bool:
    """Whether the text has a LaTeX array, or the rows of one."""
    return bool(_EDGE.search(text)) or ("&" in text and "\\\\" in text)


def as_plain_text(text: str) -> str:
    """The text less its LaTeX, with a line for each row of an array."""
    pieces, position = [], 0
    for _, start, end, table in _arrays(text):
        table.require_plain()
        rows = columns_of(table.rows) if table.transposed else table.rows
        pieces += [text[position:start], *map(" & ".join, rows)]
        position = after.end() if table.transposed and (after := _AFTER.match(text, end)) else end
    text = "\v".join([*pieces, text[position:]])
    for pattern, replacement in _IN_TEXT:
        text = re.sub(pattern, replacement, text)
    return text


def latex_tables(text: str) -> list[Table]:
    """Every array in the text, each with the name before its `=` if it has one."""
    text = re.sub(r"(\\[\\%])|%.*", lambda match: match[1] or "", text)
    require_within(text.count("&"), MAX_ENTRIES, "cells")
    if not (arrays := list(_arrays(text))):  # Rows that were copied without their environment.
        start = text.rfind("\n", 0, min(text.find("&"), text.find("\\\\"))) + 1
        table = _table("rows", text[start:], text.count("\n", 0, start) + 1)
        arrays = [("rows", start, len(text), table)]
    tables: list[Table] = []
    position, name, next_row, is_open = 0, None, 0, False
    for kind, start, end, table in arrays:
        before, position = text[max(position, start - 120) : start], end
        # Row labels can be an array of their own, between the name and the array that it names.
        is_margin = tables and all(len(row) == 1 and row != ["*"] for row in tables[-1].rows)
        beside_labels = is_margin and not before.strip(" \t\n&")
        if beside_labels:
            tables.pop()
        else:
            name = _NAME.search(before)
        table.transposed ^= bool(name and name["mark"])
        if operation := _BEFORE.search(before):
            table.operation = operation[1]
        if is_open and _BESIDE.fullmatch(before) and not beside_labels and table.has_star:
            table.operation = tables[-1].operation = "another array"
        is_open = kind in ("array", "matrix") and table.has_star
        if name:
            table.name = f"{name['letter']}-bar" if name["bar"] else name["letter"]
        first = int(name["first"] or 1) if name else 1
        if first > 1:
            if not tables or (tables[-1].name, next_row) != (table.name, first):
                raise InputError(f"the rows of {table.name} before row {first} are missing")
            tables[-1].rows += table.rows
            tables[-1].lines += table.lines
        elif table.rows:
            tables.append(table)
        next_row = first + len(table.rows)
    return tables


def _arrays(text: str) -> Iterator[tuple[str, int, int, Table]]:
    """The kind, start, end and cells of the innermost arrays. An outer one only lays them out."""
    opened: list[tuple[re.Match[str], bool]] = []
    line, previous = 1, 0
    for edge in _EDGE.finditer(text):
        gap = text[previous : edge.start()]
        here = line + gap.count("\n")
        nests = bool(opened) and (edge[1] != "end" or opened[-1][1])
        if nests and re.search(r"(?:&|\\\\|\n)\s*(?:\*|\\ast|\\star)\s*(?:&|\\\\)", gap):
            raise InputError(f"line {here} has an array inside an array; write it out as one")
        if edge[1] == "begin":
            opened[-1:] = [(match, True) for match, _ in opened[-1:]]
            opened.append((edge, False))
        elif edge[1] is None:
            if not (body := re.compile(_BRACES).match(text, edge.end())):
                raise InputError(f"the \\bordermatrix in line {here} is never closed")
            table = _table("bordermatrix", body[0][1:-1], here, _AFTER.match(text, body.end()))
            yield "bordermatrix", edge.start(), body.end(), table.without_labels("both")
        elif not opened or opened[-1][0][2] != edge[2]:
            raise InputError(f"\\end{{{edge[2]}}} in line {here} has no \\begin")
        else:
            begin, is_outer = opened.pop()
            if not is_outer:
                content = text[begin.end() : edge.start()]
                table = _table(edge[2], content, line, _AFTER.match(text, edge.end()))
                yield edge[2], begin.start(), edge.end(), table
        line, previous = here, edge.start()
    if opened:
        raise InputError(f"\\begin{{{opened[-1][0][2]}}} has no \\end")


def _table(kind: str, body: str, line: int, after: re.Match[str] | None = None) -> Table:
    has_spec = kind.lower().endswith(("array", "tabular", "table"))
    head = re.match(rf"{_POSITION}\s*{_BRACES}{_POSITION}" if has_spec else _POSITION, body)
    skipped = head[0] if head else ""
    table = Table([], f"LaTeX ({kind}, line {line})")
    if after:
        table.transposed, table.operation = bool(after[1]), after[2] or ""
    body, line = body[len(skipped) :], line + skipped.count("\n")
    if kind == "blockarray" and _BLOCK.search(body):
        _add_blocks(table, body, line)
    else:
        _add_rows(table, body, line)
    width = max(map(len, table.rows), default=0)
    require_within(width * len(table.rows), MAX_ENTRIES, "cells")
    if short := [index for index, row in enumerate(table.rows) if len(row) < width]:
        table.notes.append(f"filled the end of {table.place(short[0])} with nulls, as LaTeX does")
        table.rows = [row + [""] * (width - len(row)) for row in table.rows]
    return table


def _add_blocks(table: Table, body: str, line: int) -> None:
    """Take what lies inside the brackets of each block. The rest of a blockarray is labels."""
    edges = list(_BLOCK.finditer(body))
    if len(edges) % 2 or any(bool(edge[1]) == index % 2 for index, edge in enumerate(edges)):
        raise InputError(f"the blocks of the blockarray in line {line} do not pair up")
    position, outside = 0, Table([])
    for begin, end in zip(edges[::2], edges[1::2], strict=True):
        _add_rows(outside, body[position : begin.start()], line)
        line += body.count("\n", position, begin.end())
        block = Table([])
        _add_rows(block, body[begin.end() : end.start()], line)
        line += body.count("\n", begin.end(), end.end())
        position = end.end()
        inside = _bracketed_columns(begin[1][1:-1])
        table.bare = inside is not None
        for row in block.rows:
            outside.rows += [row[: inside.start] + row[inside.stop :]] if inside else []
            table.rows.append((row[inside] or [""]) if inside else row)
        table.lines += block.lines
    _add_rows(outside, body[position:], line)
    if outside.has_star:
        raise InputError(f"the blockarray that ends in line {line} has a star outside its brackets")
    if any(map(any, outside.rows)):
        table.notes.append("skipped the labels outside the brackets")


def _bracketed_columns(spec: str) -> slice | None:
    spec = _REPEAT.sub(lambda m: (m[2] or m[3]) * int(m[1]), spec[:5000])
    spec = re.sub(rf"[@<>!]{_BRACES}", "", spec.replace(r"\{", "(").replace(r"\}", ")"))
    parts = re.fullmatch(r"([^\[(]*)[\[(](.*)[\])]([^\])]*)", re.sub(r"[^clr\[\]()]", "", spec))
    if not parts:
        return None
    start = len(parts[1])
    # With no labels on the right, a row that is too long must show and not be cut.
    return slice(start, start + len(re.findall("[clr]", parts[2])) if parts[3] else 1 << 30)


def _add_rows(table: Table, body: str, line: int) -> None:
    known: dict[str, str] = {}
    for text in _ROW_END.split(body):
        content = _RULES.sub("", text)
        spans = [int(count) for count in _SPAN.findall(content)]
        if max(spans, default=0) > 1:
            if "*" in _cell(content):
                raise InputError(f"a cell near line {line} spans columns; write out each cell")
            table.notes.append(f"skipped a heading over several columns, near line {line}")
        elif (content := _SPAN.sub("", content)).strip():
            cells = content.split("&")
            known.update((cell, _cell(cell)) for cell in cells if cell not in known)
            table.rows.append([known[cell] for cell in cells])
            table.lines.append(line + content[: -len(content.lstrip())].count("\n"))
        line += text.count("\n")


def _cell(text: str) -> str:
    """A cell without its typesetting: `$\\mathbf{3}$` is `3`."""
    text = re.sub(r"\\[,;: ]|~", " ", _NOTHING.sub("", _STARS.sub("*", text)))
    text = re.sub(r"\\([a-zA-Z]+)", lambda match: _SIGNS.get(match[1], match[0]), text)
    text = re.sub(r"(?<=[_^])\{([\w ]*,[\w, ]*)\}", r"(\1)", text)
    text = re.sub(r"\\([{}_])|[{}]", lambda match: match[1] or "", text)
    text = " ".join(text.split())
    return "*" if text == "^*" else plain_number(text)
