"""The four figures and Table I of Chinnapadamala, Rajput and Rajan (arXiv:2404.06433)."""

from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

from designs.support.errors import InputError
from hppda_search.evaluation.comparison import Comparison, Lead
from hppda_search.evaluation.evaluator import compare, evaluate
from hppda_search.evaluation.report.exports import csv_table
from hppda_search.evaluation.report.latex import latex_table
from hppda_search.evaluation.report.plots import format_of
from hppda_search.runtime.files import require_writable, write_output
from hppda_search.runtime.numbers import decimal_text, with_decimal

_MAN_CURVES = ("baseline", "mt", "improved-mt", "crr", "reed-muller", "converse")
_DESIGN_CURVES = ("baseline", "mt", "improved-rr", "crr", "reed-muller", "converse")

# By figure: the system, its design, and what Table I prints (M and R from, then M and R to).
_DESIGN_FIGURES = {
    2: ((8, 3, 8), "3-(8,4,1)", ("4.0975", "0.7317", "5.4902", "0.3922")),
    3: ((12, 3, 12), "3-(12,4,3)", ("5.1968", "0.8504", "5.64103", "0.74359")),
    4: ((12, 5, 12), "5-(12,6,1)", ("5.9231", "0.8793", "12", "0")),
}


class TableRow(NamedTuple):
    """A computed row of Table I, beside the four numbers that the paper prints.

    Attributes:
        figure: The number of the paper's figure.
        system: (K,K',N), as the paper writes it.
        design: The design's parameters.
        lead: The range in which `crr` is below the earlier schemes.
        printed: The paper's M and R from, then M and R to.

    Examples:
        >>> row = reproduce_paper().table[0]
        >>> row.system, row.design, row.agrees
        ('(8,3,8)', '3-(8,4,1)', True)
    """

    figure: int
    system: str
    design: str
    lead: Lead
    printed: tuple[str, ...]

    @property
    def computed(self) -> tuple[Fraction, ...]:
        """M and R from, then M and R to."""
        return (*self.lead.start, *self.lead.end)

    @property
    def agrees(self) -> bool:
        """Whether the paper's numbers are these, cut or rounded to four decimals."""
        pairs = zip(self.computed, map(Fraction, self.printed), strict=True)
        return all(abs(exact - printed) < Fraction(1, 10_000) for exact, printed in pairs)


class Reproduction(NamedTuple):
    """The outcome of `reproduce_paper`.

    Attributes:
        figures: The comparison behind each figure, by its number.
        table: The rows of Table I.
        files: The files written.

    Examples:
        >>> reproduce_paper().figures[1].system
        '(20,15,20)'
    """

    figures: dict[int, Comparison]
    table: list[TableRow]
    files: list[Path]


def reproduce_paper(
    out: str | Path | None = None, *, image_format: str = "pdf", replace: bool = False
) -> Reproduction:
    """Compute the paper's four figures and its Table I.

    Args:
        out: A folder to write them to, the table as CSV and LaTeX. By default nothing is written.
        image_format: `pdf`, `png` or `svg`.
        replace: Allow replacing files in `out`.

    Examples:
        >>> [row.figure for row in reproduce_paper().table]
        [2, 3, 4]
    """
    images = [f"figure-{number}.{image_format}" for number in (1, *_DESIGN_FIGURES)]
    format_of(Path(images[0]))
    files = []
    if out is not None:
        files = [Path(out) / name for name in (*images, "table-1.csv", "table-1.tex")]
        if Path(out).is_file():
            raise InputError(f"{out} is a file, not a folder")
        Path(out).mkdir(parents=True, exist_ok=True)
        for path in files:
            require_writable(path, replace=replace)
    figures = {1: compare(20, 15, 20)}
    table = []
    for number, (system, spec, printed) in _DESIGN_FIGURES.items():
        figures[number] = found = evaluate(*system, design=spec, classic=True)
        table += [TableRow(number, found.system, spec, lead, printed) for lead in found.better()]
    if files:
        for (number, comparison), path in zip(figures.items(), files, strict=False):
            curves = _DESIGN_CURVES if number in _DESIGN_FIGURES else _MAN_CURVES
            comparison.plot(path, curves=curves, replace=replace)
        write_output(files[-2], _table_csv(table), replace=replace)
        write_output(files[-1], _table_latex(table), replace=replace)
    return Reproduction(figures, table, files)


def tie_notes(table: list[TableRow]) -> list[str]:
    """The single points inside a range of the table at which `crr` is only equal."""
    return [
        f"In {row.system}, crr only ties at M = {with_decimal(memory)}."
        for row in table
        for memory, _ in row.lead.ties
    ]


def _table_csv(table: list[TableRow]) -> str:
    values = ("from_M", "from_R", "to_M", "to_R")
    columns = [name + ending for ending in ("", "_exact", "_paper") for name in values]
    rows = [
        (
            *(row.figure, row.system, row.design),
            *(*map(float, row.computed), *row.computed, *row.printed),
            " ".join(str(memory) for memory, _ in row.lead.ties),
        )
        for row in table
    ]
    return csv_table([("figure", "system", "design", *columns, "ties_M"), *rows])


def _table_latex(table: list[TableRow]) -> str:
    header = ("", "$(K,K',N)$", "Design", "From $M$", "From $R$", "To $M$", "To $R$")
    rows = [
        (f"Fig.~{row.figure}", f"${row.system}$", row.design, *map(decimal_text, row.computed))
        for row in table
    ]
    notes = [[rf"\multicolumn{{7}}{{l}}{{\footnotesize {note}}}"] for note in tie_notes(table)]
    return latex_table("lllrrrr", [[header], rows, *([notes] if notes else [])])
