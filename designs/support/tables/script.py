"""Texts of statements and titles, whose tables are lists in brackets."""

import re
from itertools import groupby

from designs.support.errors import InputError
from designs.support.tables.brackets import WRAPPERS, Bracket, Node, as_list, depth, scan
from designs.support.tables.lines import name_in
from designs.support.tables.table import MAX_ENTRIES, MAX_ROWS, Line, Table
from designs.support.tokens import ROW_NAME, quoted, require_within

_OPENING = re.compile(
    rf"""[ \t]*+(?:return\s+|(?P<name>[A-Za-z][\w'.,^ ]{{0,30}}+)(?::=|=|:|<-)\s*+)?
    (?=[\[{{]|\((?=[^()]*+\)[ \t]*+(?:[,;.(&]|$)|\s*\()
    |(?:Design|IncidenceStructure|\w*LinearSpace|Finite\w+Plane)\ ?<
    |(?:rec|BlockDesign|IncidenceStructure)\ ?\(
    |(?:(?:{WRAPPERS})\ ?[(\[]\s*+(?:\w+(?:\(\d*\))?,\s*+)*)+(?:[\[{{(]|(?:c|range)\()
    |[A-Za-z_][\w.]*+\((?:[^()\[\]{{}}]|\((?:\w*+\))?+){{0,200}}?
        (?:[\[{{(]\s*+[\[{{(]|\[[^\[\]]*[;\n]))""",
    re.X | re.M,
)
_BRACKETED_TITLE = re.compile(
    r"[ \t]*+(?:[\[({][^\[\](){}\n]*+[\])}][- ]*+[A-Za-z]{2}[^\[{\n]*+|\[[A-Za-z]{4}[A-Za-z ]*+\]"
    r"|(?![A-Z]\d* ?=|[Bb]locks)[A-Za-z][\w, ]*+[:=] *+\([^()\n]*+\)[^(\n]*+"
    r"|\[,\d+\].*|\[ ?(?:\d+ rows|reached) .*|\([A-Za-z,' ]++\) ?=.*)$",
    re.M,
)
_CHANGES = re.compile(
    r"(?i)compl|dual|deriv|resid|develop|orbit|cycl|circ|kron|transpose|rot|flip|inv|not"
)
_REMADE = re.compile(r"([A-Za-z]\w{0,30}+) *+(?::=|=|<-).{0,200}?\b\1\b")  # D := Dual(D)
_EMPTY_BLOCK = re.compile(r"[ \t]*\{\}[ \t]*$", re.M)
_BETWEEN = re.compile(r"(?:[ \t,;&]|\.(?!\.))*+(?:and\b[ \t]*+)?")
_ONLY_DATA = re.compile(
    r"[-\s,;]*+[0-9][-0-9\s,;.]*+|.*[\[{]\s*+[0-9]+[\s,]+[0-9].*|[\s,;]*+[\]})].*"
)


def is_script(text: str) -> bool:
    """Whether some line opens a list, a record or a constructor, and no row of stars is outside."""
    starts = (found.start() for found in re.finditer(r"(?m)^[^\n\[{(<]*+[\[{(<]", text))
    if not any(_opening(text, start) and not _EMPTY_BLOCK.match(text, start) for start in starts):
        return False
    for _ in range(4 if "*" in text else 0):
        text = re.sub(r"[\[({][^\[\](){}]*+[\])}]", " ", text)
    return bool(re.search(r"[\[{]", text)) or not re.search(r"(?m)^(?!.*(?:[a-z]{3}|=)).*\*", text)


def _opening(text: str, position: int) -> re.Match[str] | None:
    if name := ROW_NAME.match(text, position):
        position = name.end()
    if text.startswith("(", position) and text.find("(") == text.rfind("("):
        return None  # One line such as (7,3,1) is a title.
    return None if _BRACKETED_TITLE.match(text, position) else _OPENING.match(text, position)


class Script:
    """The values in a text, each with its name, and the lines of text between them."""

    def __init__(self, text: str) -> None:
        self.statements: list[tuple[str, Bracket | None]] = []  # None stands for a line of text.
        self.titles: list[Line] = []
        self._entries = 0
        position, line, fresh_line = 0, 1, True
        while position < len(text):
            start = between.end() if (between := _BETWEEN.match(text, position)) else position
            if text[start : start + 1] in ("\n", ""):
                end, fresh_line = start + 1, True
            elif opening := _opening(text, start):
                below_text = bool(self.statements) and self.statements[-1][1] is None
                name = opening["name"] or name_in(self.titles[-1:] if below_text else [])
                group, end = scan(text, opening.end(), line + opening[0].count("\n"))
                self.statements.append((name.strip(), group))
                fresh_line = False
            else:
                end = text.find("\n", start) % (len(text) + 1)
                if not fresh_line and ";" not in text[position:start]:
                    raise InputError(f"line {line} holds {quoted(text[start:end])} after a list")
                remade = _REMADE.match(text, start, end)
                if remade and any(name == remade[1] for name, _ in self.statements):
                    raise InputError(f"line {line} changes {remade[1]}; print the result instead")
                self.titles.append(Line(line, text[start:end], []))
                self.statements.append(("", None))
            position, line = end, line + text.count("\n", position, end)

    def table(self, node: Node, source: str, name: str = "") -> Table:
        """The table of a list of rows, or of a flat list whose rows end as in MATLAB."""
        group = as_list(node, "the rows")
        table = Table([], source, name=name, transposed=group.transposed, titles=self.titles)
        if depth(group) == 1 and all(isinstance(i, str) or i.opener != "[" for i in group.items):
            table.rows = group.rows()
            table.lines = [group.line] * len(table.rows)
            return table
        require_within(len(group.values()), MAX_ROWS, "rows")
        for row in (as_list(item, f"a row of line {group.line}") for item in group.values()):
            if row.transposed:
                raise InputError(f"a row in line {row.line} is transposed; write it as a row")
            table.rows.append(row.words())
            table.lines.append(row.line)
            self._entries += len(table.rows[-1])
            require_within(self._entries, MAX_ENTRIES, "entries")
        return table

    def tables(self, *, tuples: bool = False) -> list[Table]:
        """Flat lists in a row make one table, and a list of lists makes one by itself."""
        for line in self.titles:
            if _ONLY_DATA.fullmatch(line.text) and not _BRACKETED_TITLE.match(line.text):
                cause = f"line {line.number}, {quoted(line.text)}, has data outside the brackets"
                raise InputError(f"{cause}; keep one table, and put # before the rest")
        lists: list[tuple[str, Node]] = []
        loose: list[Node] = []
        for name, group in self.statements:
            group = group and as_list(self._argument(group), f"the data in line {group.line}")
            # A word for a name starts a table, whereas `B1`, `B2` name its rows.
            is_heading = name in ("P", "B") or re.fullmatch(r"\D{3,}", name)
            if not group or not self._is_row(name, group) or is_heading:
                loose = []
            if group and self._is_row(name, group):
                if not loose:
                    lists.append((name, Bracket("", "", group.line, loose)))
                loose.append(group)
            elif group and depth(group) > 2 and not (tuples or _are_tuples(group.items[:50])):
                lists += [(name, item) for item in group.values()]
            elif group:
                lists.append((name, group))
        return [self.table(_by_line(g, tuples), "lists in brackets", name) for name, g in lists]

    def _argument(self, call: Bracket) -> Bracket:
        """The one table in a call that is not known to change it; or else the call."""
        groups = (item for item in call.items if isinstance(item, Bracket))
        lists = [g for g in groups if depth(g) > 1 or ";" in g.items or g.breaks]
        if not call.name or len(lists) != 1 or _CHANGES.search(call.name):
            return call
        self.titles.append(Line(call.line, f"{call.name}(...)", []))
        lists[0].transposed ^= call.transposed
        return self._argument(lists[0])

    def _is_row(self, name: str, group: Bracket) -> bool:
        # A long row may be wrapped, so a line's end counts only in a list that stands alone.
        alone = group.breaks and (name or sum(g is not None for _, g in self.statements[:99]) == 1)
        return depth(group) == 1 and ";" not in group.items and not alone


def _are_tuples(rows: list[Node]) -> bool:
    """Whether the entries of these rows are such as `(1, 1)`, which no block could be."""
    cells = [cell for row in rows if isinstance(row, Bracket) for cell in row.values()]
    words = [c.words() for c in cells if isinstance(c, Bracket) and c.opener in "(<"]
    return any(len(set(entries)) < len(entries) for entries in words)


def _by_line(node: Node, tuples: bool) -> Node:
    """Loose lists as rows, or else as the entries of their lines if they are tuples."""
    if isinstance(node, str) or node.opener:
        return node
    groups = (item for item in node.items if isinstance(item, Bracket))
    lines = [Bracket("", "[", n, [*items]) for n, items in groupby(groups, lambda g: g.line)]
    crowded = len(lines) > 1 and all(len(line.items) > 1 for line in lines)
    is_tuples = tuples or (crowded and _are_tuples([*lines]))
    return Bracket("", "[", node.line, [*lines]) if is_tuples else node
