"""Arrays and results as a terminal and a notebook show them."""

from collections.abc import Iterable, Sequence
from html import escape

from designs.support.html import SHOWN_COLUMNS, SHOWN_ROWS, grid_html

Cells = list[list[str]]
"""An array row by row, with `*` for a star, `.` for an empty cell, and digits for a symbol."""

_LISTED_ROWS, _LISTED_WIDTH = 16, 60
_LAYOUT = "display:flex;flex-wrap:wrap;gap:1em 2em;align-items:flex-start;overflow-x:auto"


class Displayed:
    """What prints as its arrays, and shows them side by side in a notebook."""

    @property
    def grids(self) -> dict[str, Cells]:
        """The cells of each array that a paper would show, by the name of the array."""
        raise NotImplementedError

    def _heading(self) -> str:
        return ""

    def __str__(self) -> str:
        grids = "\n\n".join(grid_text(name, cells) for name, cells in self.grids.items())
        return f"{self._heading()}\n\n{grids}".lstrip("\n")

    def _repr_html_(self, note: str = "") -> str:
        tables = "".join(table_html(name, cells) for name, cells in self.grids.items())
        return html_block([self._heading(), note], f'<div style="{_LAYOUT}">{tables}</div>')


def grid_text(name: str, cells: Cells, users: Sequence[int] = ()) -> str:
    """An array with its rows and columns numbered. `users` names the columns instead."""
    header = [str(user) for user in users or range(1, len(cells[0]) + 1)]
    width = max(len(cell) for row in (header, *cells) for cell in row)
    margin = len(str(len(cells)))
    lines = [
        f"{number or '':>{margin}}  {' '.join(cell.rjust(width) for cell in row)}"
        for number, row in enumerate([header, *cells])
    ]
    return "\n".join([f"{name} ({len(cells)} x {len(header)})", *lines])


def listed_rows(rows: list[str]) -> str:
    """The rows of an array for its `repr`, which a large array cuts short."""
    shown = [row[:_LISTED_WIDTH] + "…" * (len(row) > _LISTED_WIDTH) for row in rows[:_LISTED_ROWS]]
    more = f", … {len(rows):,} rows" * (len(rows) > _LISTED_ROWS)
    return f"[{', '.join(map(repr, shown))}{more}]"


def html_block(sentences: Iterable[str], html: str = "") -> str:
    """Sentences of plain text, the first in bold, above some HTML. It needs no style sheet."""
    first, *rest = (escape(sentence, quote=False) for sentence in sentences)
    lines = "<br>".join(filter(None, [first and f"<b>{first}</b>", *rest]))
    return f'<div class="hppda tex2jax_ignore mathjax_ignore"><p>{lines}</p>{html}</div>'


def table_html(name: str, cells: Cells) -> str:
    """An array as an HTML table, or its top left corner if it is large."""
    signs, height, width = {"*": "∗", ".": ""}, len(cells), len(cells[0])
    rows = [[signs.get(cell, cell) for cell in row[:SHOWN_COLUMNS]] for row in cells[:SHOWN_ROWS]]
    return grid_html(f"{name} ({height} × {width})", rows, height, width)
