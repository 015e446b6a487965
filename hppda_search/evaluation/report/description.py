"""A `Description` as text, or as plain LaTeX that needs no package."""

import re
import textwrap

from designs.support.errors import InputError
from hppda_search.arrays.formats.write import array_text
from hppda_search.arrays.pda import PDA
from hppda_search.evaluation.describe import Description, Items, paragraphs

_WIDTH = 80
_FORMULA = re.compile(
    r"(?P<design>[0-9]+)-(?P<sizes>\([0-9,]+\))|\(K[A-Z',]+\) = \S+|\(M/N, R\)"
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
    latex = format == "latex"
    sentence, listing = (_latex_sentence, _latex_list) if latex else (_fill, _text_list)
    parts = []
    for words, items in paragraphs(description):
        parts += [sentence(words), listing(items)] if items else [sentence(words)]
    if description.delivery:
        parts.append(array_text(PDA.from_strings(description.delivery), format))
    text = "\n".join([*parts, sentence(description.needs)])
    if not latex:
        return f"{text}\n{description.command}\n"
    # A quoted path could hold these very characters.
    command = description.command.replace(r"\end{verbatim}", r"\end''{verbatim}")
    verbatim = f"{{\\footnotesize\n\\begin{{verbatim}}\n{command}\n\\end{{verbatim}}\n}}"
    return f"% {description.id}\n{{\\raggedright\\noindent\n{text}\n\\par}}\n{verbatim}\n"


def _fill(text: str, width: int = _WIDTH) -> str:
    return textwrap.fill(text, width, break_on_hyphens=False, break_long_words=False)


def _text_list(items: Items) -> str:
    """Indented lines. A long formula is broken after a comma."""
    lines = (_fill(f.replace(",", ", "), _WIDTH - 2).replace(", ", ",") + text for f, text in items)
    return textwrap.indent("\n".join(lines), "  ") + "\n"


def _latex_sentence(sentence: str) -> str:
    """One of this program's own sentences, with its symbols set as mathematics."""

    def formula(match: re.Match[str]) -> str:
        if match["design"]:
            return f"${match['design']}$-${match['sizes']}$"
        return "$" + match[0].replace(">=", r"\ge") + "$"

    # TeX could not break a line inside the order of a large group.
    return re.sub(
        r",(?=[0-9]{3}[, ])(?![0-9,]*\))", r",\\allowbreak ", _FORMULA.sub(formula, sentence)
    )


def _latex_list(items: Items) -> str:
    lines = []
    for formula, remark in items:
        formula = re.sub("[{}]", r"\\\g<0>", formula)
        if len(formula) > 50:  # TeX does not break a line inside a list by itself.
            formula = formula.replace(")(", r")\allowbreak(").replace(",", r",\penalty200\relax ")
        lines.append(f"${formula}${_latex_sentence(remark)}")
    return "\\begin{quote}\\raggedright\n" + ";\n".join(lines) + ".\n\\end{quote}"
