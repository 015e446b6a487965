"""Grids as HTML, for notebooks. Styles are inline and suit light and dark themes."""

from collections.abc import Sequence
from html import escape

SHOWN_ROWS = 40
SHOWN_COLUMNS = 40

_ENTRY = "padding:0 .4em;text-align:center;min-width:.8em;border:1px solid #8884"
_LABEL = "padding:0 .4em;text-align:center;font-weight:normal;font-size:80%;opacity:.7"
_MARKS = ("∗", "●")


def grid_html(caption: str, rows: Sequence[Sequence[str]], height: int, width: int) -> str:
    """A table of the top left corner, `rows`, of a `height` × `width` grid."""
    shown = len(rows[0]) if rows else 0
    if (len(rows), shown) != (height, width) and rows:
        caption += f", showing the first {len(rows)} × {shown}"
    header = "".join(f'<th scope="col" style="{_LABEL}">{n}</th>' for n in range(1, shown + 1))
    body = "".join(
        f'<tr><th scope="row" style="{_LABEL}">{number}</th>{"".join(map(_entry, row))}</tr>'
        for number, row in enumerate(rows, 1)
    )
    return _table(caption, f"<td></td>{header}", body)


def table_html(caption: str, header: Sequence[str], rows: Sequence[Sequence[object]]) -> str:
    """A table with named columns, of at most `SHOWN_ROWS` rows."""
    if len(rows) > SHOWN_ROWS:
        caption += f", showing the first {SHOWN_ROWS} of {len(rows):,} rows"
    names = "".join(f'<th scope="col" style="{_LABEL}">{escape(name)}</th>' for name in header)
    cells = ("".join(_entry(str(value)) for value in row) for row in rows[:SHOWN_ROWS])
    return _table(caption, names, "".join(f"<tr>{row}</tr>" for row in cells))


def _table(caption: str, header: str, body: str) -> str:
    return (
        '<table class="tex2jax_ignore mathjax_ignore" style="border-collapse:collapse;margin:0">'
        '<caption style="caption-side:top;text-align:left;white-space:nowrap">'
        f"{escape(caption)}</caption>"
        f"<thead><tr>{header}</tr></thead><tbody>{body}</tbody></table>"
    )


def _entry(text: str) -> str:
    shade = ";background:#4a90d933" if text in _MARKS else ""
    return f'<td style="{_ENTRY}{shade}">{escape(text)}</td>'
