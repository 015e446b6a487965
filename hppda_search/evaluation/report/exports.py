"""A comparison as JSON and CSV."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

from hppda_search.evaluation.advice import Advice
from hppda_search.evaluation.curves import Corner
from hppda_search.evaluation.glossary import meaning

if TYPE_CHECKING:
    from hppda_search.evaluation.comparison import Comparison, MemoryRate, Number, Sharing

_CSV_HEADER = (
    *("curve", "M", "M/N", "R", "M_exact", "M/N_exact", "R_exact"),
    *("pieces", "source", "min_stars", "a", "scheme"),
)


def to_json(comparison: Comparison, names: Sequence[str]) -> dict[str, Any]:
    """The JSON keys of the command `evaluate`."""
    leads = comparison.better()
    return {
        "K": comparison.users,
        "K_prime": comparison.active,
        "N": comparison.files,
        "basis": comparison.basis,
        "max_pieces": comparison.max_pieces,
        "glossary": {name: meaning(name) for name in names},
        "curves": {name: list(map(pair, comparison.points(name))) for name in names},
        "corners": {
            name: [corner_json(corner, comparison.files) for corner in comparison.curves[name]]
            for name in names
        },
        "better": [{"from": pair(lead.start), "to": pair(lead.end)} for lead in leads],
        "ties": [pair(tie) for lead in leads for tie in lead.ties],
        "score": str(comparison.score),
        "notes": list(comparison.notes),
    }


def pair(point: MemoryRate) -> list[str]:
    """[M, R], as JSON holds it."""
    return [str(value) for value in point]


def sharing_json(sharing: Sharing, files: int) -> dict[str, Any]:
    """A scheme at one memory, as plain data."""
    parts = [{"share": str(share), **corner_json(c, files)} for share, c in sharing.parts]
    return {"scheme": sharing.scheme, "R": str(sharing.rate), "parts": parts}


def advice_json(comparison: Comparison, advice: Advice, memory: Number) -> dict[str, Any]:
    """One way to stay within a memory, as plain data."""
    parts = [
        {"share": str(share), **corner_json(corner, comparison.files)}
        | {"status": corner.status, "credit": corner.credit}
        for share, _, corner in advice.portions
    ]
    bound, least = comparison.converse(memory)
    sizes = {"R": str(advice.rate), "pieces": advice.pieces, "converse": {bound: str(least)}}
    return {**sizes, "parts": parts, "commands": advice.commands}


def corner_json(corner: Corner, files: int) -> dict[str, Any]:
    """A corner as plain data."""
    return {
        "M": str(corner.ratio * files),
        "M/N": str(corner.ratio),
        "R": str(corner.rate),
        "source": corner.source or None,
        "pieces": corner.pieces,
        "min_stars": corner.min_stars,
        "a": None if corner.levels is None else list(corner.levels),
        "scheme": corner.scheme or None,
        "run": corner.run and list(corner.run),
        "obstacle": corner.obstacle,
    }


def to_csv(comparison: Comparison, names: Sequence[str]) -> str:
    """Decimals for plotting, then the exact fractions."""
    rows: list[Sequence[object]] = [_CSV_HEADER]
    for name in names:
        for corner in comparison.curves[name]:
            exact = (corner.ratio * comparison.files, corner.ratio, corner.rate)
            levels = " ".join(map(str, corner.levels or ()))
            origin = (_csv_text(corner.source), corner.min_stars, levels, corner.scheme)
            rows.append((_csv_text(name), *map(float, exact), *exact, corner.pieces, *origin))
    return csv_table(rows)


def csv_table(rows: Iterable[Sequence[object]]) -> str:
    """Rows as CSV."""
    stream = io.StringIO()
    csv.writer(stream, lineterminator="\n").writerows(rows)
    return stream.getvalue()


def _csv_text(text: str) -> str:
    """A name may come from a file, and a spreadsheet must not run it."""
    text = " ".join(text.split())
    return "'" + text if text.startswith(tuple("=+-@")) else text
