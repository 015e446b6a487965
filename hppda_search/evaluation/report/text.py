"""A comparison in words and table rows, shared by the terminal, the notebook and the site."""

from collections.abc import Iterable, Sequence
from decimal import Decimal

from hppda_search.evaluation.curve_set import CurveSet, Lead, Sharing
from hppda_search.evaluation.glossary import PUBLISHED
from hppda_search.runtime.numbers import approximately, decimal_text, number_text, with_decimal

CORNER_HEADER = ("curve", "M", "(M/N, R)", "M approx", "R approx", "pieces", "from")
_MAX_EXACT_CHARACTERS = 15


def count_text(count: int | None) -> str:
    """A number of pieces in at most seven characters, or `?` if it is not known.

    >>> count_text(6435), count_text(2**40)
    ('6435', '1.1e12')
    """
    if count is None:
        return "?"
    return str(count) if count < 10**6 else f"{Decimal(count):.1e}".replace("+", "")


def corner_rows(comparison: CurveSet, names: Iterable[str]) -> list[tuple[str, ...]]:
    """A row under `CORNER_HEADER` for each corner of those curves."""
    return [
        (
            name,
            number_text(corner.ratio * comparison.files),
            f"({number_text(corner.ratio)}, {number_text(corner.rate)})",
            decimal_text(corner.ratio * comparison.files),
            decimal_text(corner.rate),
            approximately(corner.pieces) if corner.pieces else "",
            corner.origin,
        )
        for name in names
        for corner in comparison.curves[name]
    ]


def leads_text(leads: Sequence[Lead]) -> str:
    """Ranges of M as strict inequalities, or `nowhere`."""
    return "; ".join(map(_lead_text, leads)) or "nowhere"


def _lead_text(lead: Lead) -> str:
    text = f"{with_decimal(lead.start[0])} < M < {with_decimal(lead.end[0])}"
    ties = ", ".join(with_decimal(memory) for memory, _ in lead.ties)
    return f"{text}, but equal at M = {ties}" if ties else text


def lead_rows(comparison: CurveSet) -> list[tuple[str, str]]:
    """Where `crr` is strictly below each published MDS scheme, and below all of them at once."""
    rows = [(rival, leads_text(comparison.better(than=rival))) for rival in PUBLISHED]
    return [*rows, ("all five", leads_text(comparison.better()))]


def sharing_text(sharing: Sharing, files: int) -> str:
    """How every file is split between corners."""
    return " + ".join(
        f"{number_text(share)} at M = {number_text(corner.ratio * files)} "
        f"[{corner.origin}; pieces: {count_text(corner.pieces)}]"
        for share, corner in sharing.parts
    )
