"""A `Description` as text, or as plain LaTeX that needs no package."""

import re
import textwrap
from collections.abc import Iterator
from fractions import Fraction

from designs.support.errors import InputError
from hppda_search.arrays.formats.write import array_text
from hppda_search.arrays.pda import PDA
from hppda_search.evaluation.describe import BaseRow, Description
from hppda_search.scoring.crr import CrrPoint

_WIDTH = 80
_FORMULA = re.compile(
    r"(?P<design>[0-9]+)-(?P<sizes>\([0-9,]+\))"
    r"|\b[aZFt] >?= (?:\([0-9,]+\)|[0-9]+)|\bB\(a\)|\b[PBLS]\b|\bt(?=-design)"
)


def description_text(description: Description, format: str = "text") -> str:
    """A description, ready to print or to put into a paper.

    Args:
        description: What `describe` gives.
        format: `text` or `latex`.

    Examples:
        >>> from hppda_search import build_man
        >>> from hppda_search.evaluation.describe import describe
        >>> description_text(describe(build_man(6, 4, 2))).splitlines()[0]
        "An HpPDA with (K,K',F,F',Z,Z',S) = (6,4,15,6,5,3,4)"
    """
    if format not in ("text", "latex"):
        raise InputError(f"a description is written as text or latex, not {format!r:.40}")
    return "\n".join(_text(description) if format == "text" else _latex(description)) + "\n"


def _text(entry: Description) -> Iterator[str]:
    yield f"{_kind(entry)} with {_parameters(entry)}"
    yield f"id {entry.id}"
    yield _fill(entry.construction)
    if entry.bounds:
        yield _fill(_bounds(entry))
    yield "\nPoints (M/N, R) of crr:"
    for crr in entry.points:
        yield f"  ({crr.memory}, {crr.rate}) {_pieces(entry, crr)}"
    yield "\n" + _fill(_group(entry, f"{entry.automorphisms:,}"))
    for generator in entry.generators:
        yield textwrap.indent(_fill(generator.replace(",", ", "), 2).replace(", ", ","), "  ")
    yield _fill(_rows_intro(entry))
    for row in entry.base_rows:
        yield f"  {{{_listed(row.users)}}}{_orbit(entry, row)}"
    if entry.levels:
        yield _fill(_levels(entry))
    elif entry.delivery:
        yield array_text(PDA.from_strings(entry.delivery)).rstrip()
    yield "\n" + _fill(entry.needs)
    yield entry.command


def _latex(entry: Description) -> Iterator[str]:
    yield f"% {entry.id}"
    yield r"{\raggedright"
    yield rf"\noindent {_kind(entry)} with ${_parameters(entry)}$, entry \texttt{{{entry.id}}}."
    yield _formulas(entry.construction)
    if entry.bounds:
        yield _formulas(_bounds(entry))
    yield r"Its points $(M/N,R)$ are"
    points = (
        f"$({_fraction(crr.memory)},{_fraction(crr.rate)})$ {_formulas(_pieces(entry, crr))}"
        for crr in entry.points
    )
    yield ";\n".join(points) + ".\n"
    order = f"{entry.automorphisms:,}".replace(",", r"\hspace{0.17em}")
    yield r"\medskip\noindent " + _formulas(_group(entry, order))
    if entry.generators:
        yield _quoted("\\\\\n".join(map(_breakable, entry.generators)))
    yield _formulas(_rows_intro(entry))
    rows = (_breakable(rf"\{{{_listed(r.users)}\}}") + _orbit(entry, r) for r in entry.base_rows)
    yield _quoted(";\n".join(rows) + ".")
    if entry.levels:
        yield _formulas(_levels(entry))
    elif entry.delivery:
        yield array_text(PDA.from_strings(entry.delivery), "latex").rstrip()
    yield _formulas(entry.needs)
    yield r"\par}"
    command = entry.command.replace(r"\end{verbatim}", r"\end''{verbatim}")  # In a quoted path.
    yield f"{{\\footnotesize\n\\begin{{verbatim}}\n{command}\n\\end{{verbatim}}\n}}"


def _kind(entry: Description) -> str:
    return "An adaptive HpPDA" if entry.adaptive else "An HpPDA"


def _parameters(entry: Description) -> str:
    names = ",".join(entry.parameters).replace("_prime", "'")
    return f"({names}) = ({_listed(tuple(entry.parameters.values()))})"


def _bounds(entry: Description) -> str:
    return f"Over every P on these users that fits this B: {entry.bounds}."


def _pieces(entry: Description, crr: CrrPoint) -> str:
    whole = crr == entry.points[0]
    part = "" if whole else f", from the rows of B with {crr.min_stars} or more stars"
    return f"with {crr.pieces} pieces a file{part}"


def _group(entry: Description, order: str) -> str:
    if not entry.generators:
        return "P has no automorphism but the identity (by BLISS)."
    return f"The automorphism group of P has order {order} on the users (by BLISS). Generators:"


def _rows_intro(entry: Description) -> str:
    if not entry.generators:
        return "The rows of P, as the users with a star:"
    return "The rows of P are the orbits of these base rows, given as the users with a star:"


def _orbit(entry: Description, row: BaseRow) -> str:
    facts = [f"orbit of {row.orbit}"] if entry.generators else []
    if row.copies > 1:
        facts.append(f"taken {row.copies} times")
    return f" ({', '.join(facts)})" if facts else ""


def _levels(entry: Description) -> str:
    return f"B is the level PDA B(a) with a = ({_listed(entry.levels or ())}), from level 0."


def _listed(numbers: tuple[int, ...]) -> str:
    return ",".join(map(str, numbers))


def _fill(text: str, margin: int = 0) -> str:
    return textwrap.fill(text, _WIDTH - margin, break_on_hyphens=False, break_long_words=False)


def _formulas(sentence: str) -> str:
    """One of this program's own sentences, with its symbols set as mathematics."""

    def formula(match: re.Match[str]) -> str:
        if match["design"]:
            return f"${match['design']}$-${match['sizes']}$"
        return "$" + match[0].replace(">=", r"\ge") + "$"

    return _FORMULA.sub(formula, sentence)


def _fraction(value: Fraction) -> str:
    whole = value.denominator == 1
    return str(value) if whole else rf"\frac{{{value.numerator}}}{{{value.denominator}}}"


def _breakable(formula: str) -> str:
    """TeX breaks no line inside a list by itself. A short one is left whole."""
    if len(formula) > 50:
        formula = formula.replace(")(", r")\allowbreak(").replace(",", r",\penalty200\relax ")
    return f"${formula}$"


def _quoted(body: str) -> str:
    return f"\\begin{{quote}}\\raggedright\n{body}\n\\end{{quote}}"
