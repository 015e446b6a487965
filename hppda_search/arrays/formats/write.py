"""Writing P and B as text, CSV, LaTeX, JSON or for MATLAB. Whatever is written here reads back."""

import json
from collections.abc import Callable

from designs.support.errors import InputError
from hppda_search.arrays.delivery import Delivery
from hppda_search.arrays.display import Cells, grid_text
from hppda_search.arrays.entry import Entry, HoldsEntry, as_entry
from hppda_search.arrays.formats.record import array_fields
from hppda_search.arrays.pda import PDA
from hppda_search.arrays.placement import Placement

LATEX_ROWS = 40  # A taller array would run off the page, so it is set in pieces.
_LATEX_WIDTH = 300  # Points, which leaves room for the name on an `article` page.


def array_text(array: Entry | HoldsEntry | Placement | PDA, format: str = "text") -> str:
    """P, B or both, as text that reads back.

    Args:
        array: P, B, an HpPDA or a record. An ordinary PDA is written as one array. Of an
            adaptive HpPDA with K' < K, only `json` has more than P.
        format: `text`, `csv`, `latex` or `json`.

    Examples:
        >>> print(array_text(Placement.from_strings(["**.", "*.*", ".**"]), "csv"), end="")
        *,*,
        *,,*
        ,*,*
    """
    entry = None if isinstance(array, Placement | PDA) else as_entry(array)
    if format == "json":
        if isinstance(array, Placement | PDA):
            return json.dumps({name: array.to_strings() for name in array.grids}) + "\n"
        return json.dumps(array_fields(as_entry(array))) + "\n"
    grids, write = _grids(array), _writer(format)
    heading = "{}\n" if format == "csv" and len(grids) > 1 else ""
    text = "\n".join(heading.format(name) + write(name, cells) for name, cells in grids.items())
    if entry is None or format == "csv":
        return text
    title = f"{entry.title}, id {entry.id}\n"
    return (f"% {title}" if format == "latex" else f"{title}\n") + text


def array_mat(array: Entry | HoldsEntry | Placement | PDA) -> bytes:
    """A MATLAB file with the arrays of `array_text`.

    P is a matrix with 1 for a star. B is a cell array of numbers and '*', and '' where it is empty.
    """
    from designs.support.tables.matlab import mat_bytes

    signs: dict[str, dict[str, int | str]] = {"P": {"*": 1, ".": 0}, "B": {"*": "*", ".": ""}}
    return mat_bytes(
        {
            name: [[int(c) if c.isdigit() else signs[name][c] for c in row] for row in cells]
            for name, cells in _grids(array).items()
        }
    )


def _grids(array: Entry | HoldsEntry | Placement | PDA) -> dict[str, Cells]:
    return (array if isinstance(array, Placement | PDA) else as_entry(array)).grids


def delivery_text(placement: Placement, delivery: Delivery, format: str = "text") -> str:
    """A delivery as an array: the columns of P on τ, with each symbol in the cells that it serves.

    Args:
        placement: P.
        delivery: What `delivery_for` gives. An empty cell that it does not use stays empty.
        format: `text`, `csv`, `latex` or `json`.

    Examples:
        >>> from hppda_search import build_man
        >>> man = build_man(3, 2, 1)
        >>> print(delivery_text(man.placement, man.delivery_for([1, 3])), end="")
        B for users 1,3 (3 x 2)
           1 3
        1  * 1
        2  . .
        3  1 *
    """
    users = delivery.users
    if format == "json":
        return json.dumps({"users": users, "symbols": delivery.to_strings()}) + "\n"
    cells = Placement(len(users), tuple(placement.patterns_on(users))).grids["P"]
    for number, symbol in enumerate(delivery.symbols.tolist(), 1):
        for column, row in enumerate(symbol):
            if row:
                held = cells[row - 1][column]  # A symbol may repeat a row that is given already.
                cells[row - 1][column] = str(number) if held == "." else f"{held}/{number}"
    listed = ",".join(map(str, users))
    if format == "text":
        return grid_text(f"B for users {listed}", cells, users) + "\n"
    written = _writer(format)(r"B^{\tau}", cells)
    return f"% tau = {{{listed}}}\n{written}" if format == "latex" else written


def _writer(format: str) -> Callable[[str, Cells], str]:
    if format not in ("text", "csv", "latex"):
        raise InputError(f"the format is text, csv, latex or json, not {format!r:.40}")
    return _text if format == "text" else _csv if format == "csv" else _latex


def _text(name: str, cells: Cells) -> str:
    return grid_text(name, cells) + "\n"


def _csv(name: str, cells: Cells) -> str:
    # A spreadsheet would lose a row or a column with nothing in it.
    all_null = any(set(line) == {"."} for line in (*cells, *zip(*cells, strict=True)))
    text = "".join(",".join(row) + "\n" for row in cells)
    return text if all_null else text.replace(".", "")


def _latex(name: str, cells: Cells) -> str:
    """Plain `array`, which needs no package and, unlike `bmatrix`, takes over ten columns."""
    columns = len(cells[0])
    digits = sum(max(map(len, column)) for column in zip(*cells, strict=True))
    gap = min(5.0, max(0.5, (_LATEX_WIDTH - 5 * digits) / (2 * columns)))
    spacing = f"\\setlength{{\\arraycolsep}}{{{gap:.1f}pt}}\n" if gap < 5 else ""
    pieces = []
    for start in range(0, len(cells), LATEX_ROWS):
        rows = cells[start : start + LATEX_ROWS]
        part = f"_{{{start + 1}:{start + len(rows)}}}" if len(cells) > LATEX_ROWS else ""
        body = " \\\\\n".join(map(_latex_row, rows))
        pieces.append(
            f"\\[\n{spacing}{name}{part} = \\left[\\begin{{array}}{{*{{{columns}}}{{c}}}}\n"
            f"{body}\n\\end{{array}}\\right]\n\\]\n"
        )
    return "".join(pieces)


def _latex_row(row: list[str]) -> str:
    # A * at the start of a row would be taken as part of the \\ before it.
    signs = {"*": r"\ast", ".": "" if "*" in row else r"\phantom{\ast}"}
    return " & ".join(signs.get(cell, cell) for cell in row)
