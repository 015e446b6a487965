"""The names of the site's files, and the templates with their filters."""

import json
from collections.abc import Sequence
from fractions import Fraction
from functools import cache

import jinja2

from hppda_search.evaluation.glossary import GLOSSARY, NAMES
from hppda_search.runtime.numbers import decimal_text, number_text
from hppda_search.schemes.registry import FAMILIES
from hppda_search.scoring.score import ceiling_text, score_text

INDEX, STYLE = "index.html", "style.css"
RECORDS, ADAPTIVE, OPEN = "records.html", "adaptive.html", "open.html"
CELLS, PLOT = "cells", "plot.svg"
GENERATOR = '<meta name="generator" content="hppda-search">'

# Scores crowd below 1, so the shades do too.
_SHADES = ("0", "0.25", "0.5", "0.8", "0.95", "0.99", "1")
_SIGNS = {"*": "∗", ".": ""}

File = tuple[str, bytes]


def page(template: str, **values: object) -> bytes:
    """A filled template. Half a surrogate pair, which JSON can hold, is shown as its escape."""
    text = _environment().get_template(template).render(**values)
    return text.encode(errors="backslashreplace")


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    glossary = {name: GLOSSARY[name] for name in NAMES}
    environment.globals.update(
        generator=GENERATOR, shades=_SHADES, glossary=glossary, families=FAMILIES
    )
    environment.filters.update(
        score=score_text,
        rounded_up=ceiling_text,
        number=number_text,
        decimal=decimal_text,
        count="{:,}".format,
        shade=_shade,
        plain=_plain,
        cells=_cells,
    )
    return environment


def _shade(score: Fraction) -> int:
    return sum(score >= Fraction(least) for least in _SHADES[1:])


def _plain(value: object) -> str:
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)


def _cells(row: Sequence[str]) -> str:
    """A row of an array. It has no styles and no end tags, since a site has millions of cells."""
    return "<td>" + "<td>".join([_SIGNS.get(cell, cell) for cell in row])
