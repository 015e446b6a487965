"""What the cells of a table mean in P and in B."""

import re
from dataclasses import replace
from itertools import chain, compress
from string import ascii_letters

from designs.support.errors import InputError
from designs.support.tables import marks
from designs.support.tables.marks import could_label
from designs.support.tables.table import LABELS, Table, columns_of
from designs.support.tokens import MISSING, NULLS, STARS, is_number, quoted
from hppda_search.arrays.pda import PDA, STAR
from hppda_search.arrays.placement import Placement

_ATOM = r"(?:[0-9]{1,18}|[A-Za-zα-ωΑ-Ω]{1,2}[0-9]{0,9})'*"
_SYMBOL = re.compile(
    rf"(?!NA$){_ATOM}(?:[_^,](?:{_ATOM}|[({{][\w,(){{}}]+[)}}]))*|[({{][\w,;(){{}}'∅]+[)}}]"
)
# The ways to write a star and a null in P. One file keeps to one of them.
_ALPHABETS = (
    *({star: "1", **dict.fromkeys(NULLS | {"0"}, "0")} for star in "*1"),
    *({star: "1", **dict.fromkeys(NULLS, "0")} for star in sorted(STARS - set("*1"))),
    *({"*": "1", null: "0"} for null in ("None", "NaN", "nan", "NA")),
    marks.BOOLEANS,
)
_P_SIGNS = frozenset(chain(*_ALPHABETS))
# Where labels may stand in B: the rows and columns that they leave, and how to be rid of them.
_EDGES = {
    "first row": (slice(1, None), slice(None), "pass `labels='columns'`"),
    "first column": (slice(None), slice(1, None), "pass `labels='rows'`"),
    "first row and column": (slice(1, None), slice(1, None), "pass `labels='both'`"),
    "last row": (slice(-1), slice(None), "delete it"),
    "last column": (slice(None), slice(-1), "delete it"),
}


def is_cell(word: str) -> bool:
    """Whether `word` could stand in P or B."""
    return word in _P_SIGNS or _SYMBOL.fullmatch(word) is not None


def has_symbols(table: Table, star: str | None = None) -> bool:
    """Whether it is meant as B: beyond where labels could be, it has symbols and no nulls."""
    table = _starred(table, star)
    skip = 0 if table.bare or len(table.rows) < 2 or len(table.rows[0]) < 2 else 1
    inner = {cell for row in table.rows[skip:] for cell in row[skip:]}
    if inner & NULLS:
        return bool(inner - _P_SIGNS) or {"*", "1"} <= inner
    cells = set(marks.without_margins(table).counts())
    if cells == {"*", "0"}:  # The 0 is a null, unless it works as the only symbol.
        return is_pda(table)
    return not any(cells <= alphabet.keys() for alphabet in _ALPHABETS)


def to_placement(table: Table, star: str | None, what: str = "P") -> tuple[Placement, Table]:
    """The stars of a table of stars and nulls, and the table less its labels."""
    table = marks.without_margins(table)
    alphabets = _ALPHABETS
    counts = table.counts()
    if star is not None and star in counts and "*" not in counts:
        null = max(counts.keys() - {star}, key=lambda word: (counts[word], word), default=".")
        alphabets = ({star: "1", null: "0"},)
    instead = "which is neither a star nor a null"
    if "*" not in counts and len(counts) == 2:
        instead += "; pass `star=TOKEN` if the stars are written otherwise"
    bits, _ = marks.bit_rows(table, alphabets, what, instead)
    if len(counts) == 1 and len(bits) > 1 and "0" not in bits[0]:
        table.notes.append("every cell is a star; if blank cells were lost, write . for each")
    rows = marks.transposed(bits) if table.transposed else bits
    return Placement.from_strings(row.replace("1", "*").replace("0", ".") for row in rows), table


def to_delivery(table: Table, star: str | None, renumber: bool | None) -> tuple[PDA, Table]:
    """The array of a table of stars and symbols, and the table less its labels."""
    table = marks.without_odd_header(table)
    table.require_rectangle("B")
    if star is None:
        _refuse_disguised_stars(table)
    if not table.bare:
        _refuse_flattened(_starred(table, star))
        table = table.without_labels(_evident_labels(table, star))
        _refuse_doubtful_labels(table, star, renumber)
    table = _starred(table, star)
    symbols = [word for word in table.counts() if word != "*"]
    wrong = {word for word in symbols if word in NULLS or "*" in word or "..." in word}
    table.require_cells(wrong, "not a star or a symbol", "B")
    odd = {word for word in symbols if not (renumber or _SYMBOL.fullmatch(word))}
    table.require_cells(odd, "not a symbol; pass `renumber=True` if any word is one", "B")
    numbers = _numbering(symbols, renumber, table.notes)
    delivery = _delivery(table, numbers)
    coded = max(numbers.values(), default=0) > len(numbers) and min(map(len, symbols)) > 1
    if coded and renumber is None and is_pda(table):
        raise InputError(
            f"the symbols of B, such as {symbols[0]}, may be subsets or vectors; pass "
            "`renumber=True` if so, or `renumber=False` if they are its numbers"
        )
    if any(word != str(numbers[word]) for word in symbols):
        named = re.search(r"symbol (\d+) stands", delivery.defect() or "")
        if word := named and next(w for w in symbols if numbers[w] == int(named[1])):
            table.notes.append(f"symbol {numbers[word]} is written {word:.30} in the file")
    flipped = replace(table, transposed=not table.transposed)
    if len(set(delivery.column_stars)) > 1 and is_pda(flipped) and not table.transposed:
        table.notes.append("only its transpose is a PDA; pass `transpose=True` if rows are users")
    return delivery, table


def is_pda(table: Table) -> bool:
    """Whether the cells as they stand make a PDA, whatever its symbols are called."""
    if len(set(map(len, table.rows))) != 1 or not table.rows[0]:
        return False
    symbols = [word for word in table.counts() if word != "*"]
    return _delivery(table, _numbering(symbols, True, [])).defect() is None


def _delivery(table: Table, numbers: dict[str, int]) -> PDA:
    rows = columns_of(table.rows) if table.transposed else table.rows
    return PDA(tuple(tuple(numbers.get(cell, STAR) for cell in row) for row in rows))


def _starred(table: Table, star: str | None) -> Table:
    if star is None or table.has_star:
        return table
    stars = NULLS if star in NULLS else {star}
    return replace(table, rows=[["*" if cell in stars else cell for cell in r] for r in table.rows])


def _refuse_flattened(table: Table) -> None:
    """Pasting from a PDF often puts all the cells in one line, or each in its own."""
    height, width = len(table.rows), len(table.rows[0])
    if min(height, width) == 1 and height * width > 3 and table.has_star and not is_pda(table):
        raise InputError(
            f"B is {height} x {width}, as if its rows were lost; put each row on one line, "
            "or pass `labels='none'` to take it as it is"
        )


def _refuse_disguised_stars(table: Table) -> None:
    """Reading 0 or -1 as a symbol where it means a star would give a false `not a PDA`."""
    counts = table.counts()
    common = [word for word, n in counts.most_common() if n >= max(2, len(table.rows[0]) - 1)]
    if any("*" in word for word in counts):
        return
    if re.search(r"(?m)\d[ \t,]+[#%]$", table.text):
        raise InputError("B has no star, and # or % starts a comment; write * for each star")
    if common:
        odd = (word for word in common if word in ("0", "x", "X") or not _SYMBOL.fullmatch(word))
        sign = next(odd, common[0])
        raise InputError(
            f"B has no star, and {quoted(sign) if sign else 'a blank'} in {counts[sign]} cells; "
            f"pass `star={sign or '.'!r:.40}` if those are its stars"
        )


def _evident_labels(table: Table, star: str | None) -> str:
    first, column = table.rows[0], [row[0] for row in table.rows]
    inner = could_label(first[1:]) and could_label(column[1:])
    if len(column) < 2 or first[0] == "*":
        return "none"
    if inner and not _SYMBOL.fullmatch(first[0]) and first[0] != star:
        blank_star = star in NULLS and first[0] in NULLS and is_pda(_starred(table, star))
        return "none" if blank_star else "both"
    others = {cell for row in table.rows[1:] for cell in row[1:]} - {"*", star}

    def named(cells: list[str]) -> bool:
        """Whether cells are words, or are names among symbols that are all numbers."""
        if not could_label(cells) or len(cells) < 2 or any(map(is_number, cells)):
            return False
        return (bool(others) and all(map(is_number, others))) or not any(map(is_cell, cells))

    if inner and (named(first) or named(column)) and table.has_star:
        return "both"
    return LABELS[named(column) + 2 * named(first)]


def _refuse_doubtful_labels(table: Table, star: str | None, renumber: bool | None) -> None:
    """An edge without stars may be symbols (plain unicasts), or else names or parameters."""
    starred = _starred(table, star)
    first, column = table.rows[0], [row[0] for row in table.rows]
    symbols = set(starred.counts()) - {"*"}
    if not starred.has_star or min(len(first), len(column)) < 2:
        return
    possible = (
        "*" not in first and not any(map(MISSING.match, first)),
        could_label(column),
        first[0] != "*" and could_label(first[1:]) and could_label(column[1:]),
        could_label(starred.rows[-1]),
        could_label([row[-1] for row in starred.rows]),
    )
    numbers = all(map(is_number, symbols)) and max(map(int, symbols), default=0) <= len(symbols)
    in_a_run = (numbers and not renumber) or "".join(sorted(symbols)) in ascii_letters
    # A row of unicasts at the top would have the first symbols, not the last.
    last = sorted(symbols, key=lambda word: (len(word), word))[-len(first) :]
    headed = set(first) == set(last) != symbols
    if not any(possible) or (in_a_run and not headed and is_pda(starred)):
        return
    for edge, (rows, columns, cure) in compress(_EDGES.items(), possible):
        if is_pda(replace(starred, rows=[row[columns] for row in starred.rows[rows]])):
            if (table.header or table.margin) and edge.startswith("first"):
                raise InputError(f"the {edge} of B may be a second set of labels; delete one")
            raise InputError(
                f"the {edge} of B may hold labels; {cure} if so, or pass `labels='none'` if not"
            )


def _numbering(symbols: list[str], renumber: bool | None, notes: list[str]) -> dict[str, int]:
    numeric = all(map(is_number, symbols))
    if numeric and not renumber:
        values = {int(word) for word in symbols}
        shift = int(0 in values)
        gaps = max(values, default=0) + shift - len(values)
        if shift:
            notes.append("the symbols start at 0, so 1 was added to each")
        if gaps > 0:
            notes.append("the symbols skip numbers; pass `renumber=True` if they are only names")
        return {word: int(word) + shift for word in symbols}
    order: dict[str, int] = {}
    symbols = sorted(symbols, key=int) if numeric else symbols
    numbers = {word: order.setdefault(_canonical(word), len(order) + 1) for word in symbols}
    shown = ", ".join(f"{word:.30} is {numbers[word]}" for word in symbols[:3])
    how = "in order" if numeric else "as they first appear"
    notes.append(f"numbered the symbols {how}: {shown}" + (", ..." if len(symbols) > 3 else ""))
    if not numeric and any(map(is_number, symbols)):
        other = next(word for word in symbols if not is_number(word))
        notes.append(f"the symbols mix numbers with others, such as {quoted(other)}")
    return numbers


def _canonical(word: str) -> str:
    """One spelling for each symbol: the order within a set means nothing."""
    return re.sub(r"\{([^{}()]*)\}", lambda m: "{" + ",".join(sorted(m[1].split(","))) + "}", word)
