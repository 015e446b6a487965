"""Tables for papers, in plain LaTeX that needs no package."""

import re
import textwrap
from collections.abc import Iterable, Iterator, Sequence

from hppda_search.evaluation.curve_set import CurveSet
from hppda_search.evaluation.curves import Corner
from hppda_search.evaluation.glossary import GLOSSARY
from hppda_search.evaluation.report.text import count_text
from hppda_search.runtime.numbers import number_text

# What fits an `article` page in \footnotesize, at 10, 11 and 12 points.
_ROWS = 40
_CHARACTERS = 63
_NOTE_CHARACTERS = 72

Row = tuple[str, ...]


def to_latex(comparison: CurveSet, names: Sequence[str]) -> str:
    """The corners of each curve, in as many `tabular`s as they take pages."""
    header = [("Curve", "Corners $(M,R)$, with the pieces per file as an index")]
    notes = [(rf"\multicolumn{{2}}{{@{{}}l@{{}}}}{{{line}}}",) for line in _notes(comparison)]
    room = _ROWS - len(header) - len(notes)
    pages: list[list[list[Row]]] = [[]]
    for name in names:
        lines = list(_corner_lines(comparison, name)) or ["none between the ends"]
        for start in range(0, len(lines), room - 1):
            block: list[Row] = [(name, rf"\textit{{{GLOSSARY[name]}}}")]
            block += [("", line) for line in lines[start : start + room - 1]]
            if sum(map(len, pages[-1])) + len(block) > room:
                pages.append([])
            pages[-1].append(block)
    tables = (latex_table("@{}ll@{}", [header, *page, notes], closed=False) for page in pages)
    body = "\\par\\medskip\n".join("\\noindent" + table for table in tables)
    style = r"\footnotesize\renewcommand{\arraystretch}{1.1}"
    return f"% (K,K',N) = {comparison.system}\n{{{style}\n{body}\\par}}\n"


def latex_table(
    columns: str, blocks: Iterable[Iterable[Sequence[str]]], *, closed: bool = True
) -> str:
    """A `tabular` with a rule above each block of rows, and one at the end if it is `closed`."""
    lines = [rf"\begin{{tabular}}{{{columns}}}"]
    for block in blocks:
        lines += [r"\hline", *(" & ".join(row) + r" \\" for row in block)]
    return "\n".join([*lines, *([r"\hline"] if closed else []), r"\end{tabular}", ""])


def _notes(comparison: CurveSet) -> list[str]:
    top = min(comparison.files, comparison.active)
    ends = (
        f"$(K,K',N) = {comparison.system}$. "
        f"Curves run from $(0,{top})$ to $({comparison.files},0)$."
    )
    basis = f"From {comparison.basis}."
    if comparison.max_pieces:
        basis += f" Only points with at most {comparison.max_pieces} pieces count."
    return [ends, *map(_text, textwrap.wrap(basis, _NOTE_CHARACTERS, max_lines=4))]


def _corner_lines(comparison: CurveSet, name: str) -> Iterator[str]:
    line: list[str] = []
    used = 0.0
    for corner in comparison.curves[name][1:-1]:
        text, width = _corner(corner, comparison.files)
        if line and used + width > _CHARACTERS:
            yield " ".join(line)
            line, used = [], 0
        line.append(text)
        used += width
    if line:
        yield " ".join(line)


def _corner(corner: Corner, files: int) -> tuple[str, float]:
    """A corner, and about how many digits wide it is."""
    point = f"({number_text(corner.ratio * files)},{number_text(corner.rate)})"
    pieces = count_text(corner.pieces) if corner.pieces else ""
    plain = point + (f"_{{{pieces}}}" if pieces else "")
    math = re.sub(r"e\+?(-?\d+)", r"{\\cdot}10^{\1}", plain).replace("~", r"{\approx}")
    return f"${math}$", len(point) + 0.9 * len(pieces) + plain.count("e") + plain.count("~") + 0.5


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
