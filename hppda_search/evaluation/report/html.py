"""A comparison as HTML, for notebooks and for the site."""

from __future__ import annotations

import base64
import re
from collections.abc import Iterable, Sequence
from html import escape
from typing import TYPE_CHECKING

from matplotlib.figure import Figure

from hppda_search.evaluation.glossary import meaning
from hppda_search.evaluation.report.plots import render
from hppda_search.evaluation.report.text import CORNER_HEADER, corner_rows, crr_text, rate_rows

if TYPE_CHECKING:
    from hppda_search.evaluation.comparison import Comparison


def to_html(comparison: Comparison, figure: Figure) -> str:
    """The plot, where `crr` leads, and the corners behind a fold."""
    image = base64.b64encode(render(figure, "svg")).decode()
    return (
        f"<div><p><b>(K,K',N) = {comparison.system}</b>: {escape(comparison.basis)}</p>"
        f'<img alt="Rate against memory" style="max-width:100%" '
        f'src="data:image/svg+xml;base64,{image}">{tables_html(comparison)}</div>'
    )


def tables_html(comparison: Comparison) -> str:
    """The leading curves' rates, where `crr` leads, the notes, and every corner behind a fold."""
    header, *rates = rate_rows(comparison, comparison._leading())
    notes = "".join(f"<p>{escape(note)}</p>" for note in (crr_text(comparison), *comparison.notes))
    notes = re.sub("`(.*?)`", r"<code>\1</code>", notes)
    rows = [(name, *row) for name in comparison.curves for row in corner_rows(comparison, name)]
    names = _table(("curve", "what it is"), ((name, meaning(name)) for name in comparison.curves))
    corners = _table(("curve", *CORNER_HEADER), rows)
    fold = f"<details><summary>Every curve and its corners</summary>{names}{corners}</details>"
    return f"{_table(header, rates)}{notes}{fold}"


def _table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    def line(tag: str, texts: Sequence[str]) -> str:
        return "<tr>" + "".join(f"<{tag}>{escape(text)}</{tag}>" for text in texts) + "</tr>"

    body = "\n".join(line("td", row) for row in rows)
    return f"<table><thead>{line('th', header)}</thead><tbody>{body}</tbody></table>"
