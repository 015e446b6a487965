"""Tables for papers, in plain LaTeX that needs no package."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING

from hppda_search.evaluation.bounds import BOUNDS
from hppda_search.evaluation.glossary import marked
from hppda_search.runtime.numbers import approximately, number_text

if TYPE_CHECKING:
    from hppda_search.evaluation.comparison import Comparison

_ROWS = 45  # So many lines of \footnotesize fit a column, with room for a caption.


def to_latex(comparison: Comparison, names: Sequence[str], labels: Mapping[str, str]) -> str:
    """A line for each corner, in `tabular`s that fit one column of IEEEtran."""
    header = [("Scheme", "$M/N$", "$R$", "Subpacketization")]
    pages: list[list[list[tuple[str, ...]]]] = [[]]
    for name in names:
        rows = [
            (
                _text(labels.get(scheme := corner.scheme or name, marked(scheme))),
                *map(_number, corner.point),
                "" if name in BOUNDS else _number(corner.pieces),
            )
            for corner in comparison._own.get(name, comparison.curves[name][1:-1])
        ]
        for start in range(0, len(rows), _ROWS):
            if sum(map(len, pages[-1])) + len(block := rows[start : start + _ROWS]) > _ROWS:
                pages.append([])
            pages[-1].append(block)
    long = any(len(text) > 22 for text in (*names, *labels.values()))
    columns = r"p{0.3\columnwidth}rrr" if long else "lrrr"  # A long name is broken into lines.
    body = "\\par\\medskip\n".join("\\noindent" + latex_table(columns, [header, *p]) for p in pages)
    limit = f", at most {comparison.max_pieces} pieces" if comparison.max_pieces else ""
    return f"% (K,K',N) = {comparison.system}{limit}\n{{\\footnotesize\n{body}\\par}}\n"


def latex_table(columns: str, blocks: Iterable[Iterable[Sequence[str]]]) -> str:
    """A `tabular` with a rule above each block of rows, and one at the end."""
    lines = [rf"\begin{{tabular}}{{{columns}}}"]
    for block in blocks:
        lines += [r"\hline", *(" & ".join(row) + r" \\" for row in block)]
    return "\n".join([*lines, r"\hline", r"\end{tabular}", ""])


def _number(value: Fraction | int | None) -> str:
    if value is None:
        return "unknown"
    plain = number_text(value, 9) if isinstance(value, Fraction) else approximately(value)
    plain = re.sub(r"e\+?(-?\d+)", r"{\\cdot}10^{\1}", plain)
    return "$" + plain.replace("~", r"{\approx}").replace(",", r"\,") + "$"


def _text(text: str) -> str:
    """Any text, as LaTeX that prints it and does nothing else."""
    return "".join(
        char
        if re.fullmatch(r"[A-Za-z0-9 ,.()=:;'/+*@-]", char)
        else rf"\texttt{{\char{ord(char)}}}"
        if "!" <= char <= "~"
        else "?"
        for char in text
    )
