"""A comparison in words and table rows, shared by the terminal, the notebook and the site."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from math import ceil
from typing import TYPE_CHECKING

from hppda_search.evaluation.advice import Advice
from hppda_search.evaluation.curves import Corner
from hppda_search.evaluation.glossary import BEST, EARLIER, meaning
from hppda_search.runtime.numbers import approximately, number_text, with_decimal
from hppda_search.schemes.family import credit_text

if TYPE_CHECKING:
    from hppda_search.evaluation.comparison import Comparison, Lead

CORNER_HEADER = ("M", "(M/N, R)", "pieces", "from")
SHARES = (Fraction(1, 4), Fraction(1, 2), Fraction(3, 4))


def rate_rows(comparison: Comparison, names: Iterable[str]) -> list[tuple[str, ...]]:
    """A header, and each curve's rate at three memories."""
    memories = [share * comparison.files for share in SHARES]
    return [
        ("R at M/N =", *map(str, SHARES), "what it is"),
        *(
            (name, *(f"{float(comparison.rate(name, m)):.3f}" for m in memories), meaning(name))
            for name in names
        ),
    ]


def corner_rows(comparison: Comparison, name: str) -> list[tuple[str, ...]]:
    """A row under `CORNER_HEADER` for each corner of a curve."""
    return [
        (
            number_text(corner.ratio * comparison.files),
            f"({number_text(corner.ratio)}, {number_text(corner.rate)})",
            approximately(corner.pieces) if corner.pieces else "",
            (corner_text(corner) if name == BEST else corner.origin)
            + (f" ({corner.obstacle.partition(':')[0]})" if corner.obstacle else ""),
        )
        for corner in comparison.curves[name]
    ]


def corner_text(corner: Corner) -> str:
    """The scheme of a corner, with its parameters or its entry."""
    inner = corner.scheme and 0 < corner.ratio < 1
    return f"{corner.scheme} [{corner.origin}]" if inner else corner.origin


def pieces_text(parts: Iterable[tuple[Fraction, Corner]]) -> str:
    """The pieces of the one or two corners that share a file."""
    return "+".join(approximately(c.pieces) if c.pieces else "?" for _, c in parts)


def leads_text(leads: Sequence[Lead]) -> str:
    """Ranges of M as strict inequalities, or `nowhere`."""
    return "; ".join(map(_lead_text, leads)) or "nowhere"


def _lead_text(lead: Lead) -> str:
    text = f"{with_decimal(lead.start[0])} < M < {with_decimal(lead.end[0])}"
    ties = ", ".join(with_decimal(memory) for memory, _ in lead.ties)
    return f"{text}, but equal at M = {ties}" if ties else text


def crr_text(comparison: Comparison) -> str:
    """Where the paper's scheme is below all five earlier ones, or why it is nowhere."""
    if leads := comparison.better():
        return f"crr is strictly below all five earlier schemes for {leads_text(leads)}."
    unbeaten = [name for name in EARLIER if not comparison.better(than=name)]
    rival = unbeaten[-1] if unbeaten else "one of them"
    text = f"crr is nowhere strictly below all five earlier schemes: {rival} ties or beats it."
    table = comparison._point_table
    if table is None or table.setting.classic:
        return text
    return (
        f"{text} Here they may also use rows of B that have no star, which gives Z < F' to more "
        "arrays than the paper does. `classic=True` keeps to the paper's."
    )


def advice_text(advice: Advice) -> str:
    """What to use, and who found it."""
    parts = [(share, corner) for share, _, corner in advice.portions]
    names = [f"{corner_text(corner)} at M/N = {number_text(corner.ratio)}" for _, corner in parts]
    how = f"subpacketization {advice.pieces:,}: {names[0]}"
    if len(parts) > 1:
        shares = (
            f"{number_text(part[0])} by {name}" for part, name in zip(parts, names, strict=True)
        )
        how = f"total subpacketization {advice.pieces:,} ({pieces_text(parts)}), "
        how += f"by splitting each file: {' and '.join(shares)}"
    credits = "".join(dict.fromkeys(_credit_text(c) for _, c in parts if 0 < c.ratio < 1))
    return f"R = {with_decimal(advice.rate)} with {how}.{credits}"


def _credit_text(corner: Corner) -> str:
    return f" {corner.scheme} is {credit_text(corner.status, corner.credit)}."


def gap_text(comparison: Comparison, memory: Fraction, rate: Fraction) -> str:
    """How far a rate lies above the stronger converse, rounded up."""
    name, least = comparison.converse(memory)
    bound = f"{name}, {'a recalled' if name.endswith('2') else 'a'} bound on every scheme"
    if rate == least:
        return f"R = {number_text(rate)} equals {bound}."
    share = f"within {ceil(100 * (rate / least - 1))}% of" if least else "above"
    return f"R = {number_text(rate)} is {share} {bound}: {with_decimal(least)}."
