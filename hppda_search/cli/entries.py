"""Printing catalog entries, and the finds of a search or a batch job."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import Any

import hppda_search as hs
from hppda_search.arrays.entry import Entry
from hppda_search.catalog.cells.entry import CellEntry, Pick, picked_entries
from hppda_search.catalog.store.record import Record, shown_json
from hppda_search.cli.common import WIDTH, print_table, print_wrapped, printable
from hppda_search.runtime.numbers import number_text
from hppda_search.scoring.score import score_text

SCORE_MEANING = (
    "The score measures the area under the curve of R against M/N: it is 0 for the identity array, "
    "and 1 at the limit, the best that HpPDAs of any size can reach."
)
_LEAST_SOURCE_WIDTH = 10


def print_picks(picks: Sequence[Pick]) -> None:
    """A line per `crr` point, with the entry that gives it; then the entries' bounds."""

    parts = [rows_used(pick) for pick in picks]
    header = ["id", "M/N", "R", "pieces", *(["B rows"] if any(parts) else [])]
    for number in (str, partial(number_text, width=8)):
        rows = [
            [entry.id, *map(number, crr.point), str(crr.pieces), part or "all"][: len(header)]
            for (entry, crr), part in zip(picks, parts, strict=True)
        ]
        room = WIDTH - sum(max(map(len, column)) + 2 for column in zip(header, *rows, strict=True))
        if room >= _LEAST_SOURCE_WIDTH:
            header.append("source")
            for row, pick in zip(rows, picks, strict=True):
                row.append(_shortened(_source(pick.entry), room))
            break
    print_table(header, rows)
    for entry in picked_entries(picks):
        if entry.has_bounds and (bounds := entry.record.bounds_text()):
            print_wrapped(f"{entry.id}: {bounds}", indent="  ")


def print_entries(records: Iterable[Record[Entry]]) -> None:
    """A line per entry, with the point of its whole B."""

    print_picks([Pick(entry, entry.points[0]) for entry in map(CellEntry.of, records)])


def score_line(score: Fraction, max_rows: int | None, floor_missing: bool = False) -> str:
    """The score in a line. It counts the floor, even where that is `floor_missing`."""

    budget = f" with at most {max_rows} rows" if max_rows else ""
    if score == 1 and floor_missing:
        return f"no score{budget}: the limit needs the K rows of the identity array"
    if score == 1:
        return f"score 1{budget}: the limit is reached"
    return f"score {score_text(score)}{budget}" + ", counting the identity array" * floor_missing


def ceiling_line(ceiling: "hs.Ceiling", score: Fraction, max_rows: int) -> str:
    """What a ceiling says, beside the `score` of the entries with one B."""
    verdict = "The catalog reaches it." if score == ceiling.score else "The catalog is below it."
    if score > ceiling.score:
        verdict = "The catalog passes it, with entries whose B is of another kind."
    return (
        f"ceiling {ceiling.text} (rounded up): no HpPDAs with at most {max_rows} rows score more "
        f"if B is a level PDA, that is, a stack of MAN PDAs as in the paper. {verdict}"
    )


def ceiling_keys(ceiling: "hs.Ceiling | None", score: Fraction) -> dict[str, Any]:
    """The JSON keys for a ceiling. `score` is that of the entries with one B."""
    return {
        "ceiling": ceiling.score if ceiling else None,
        "closed": ceiling is not None and score >= ceiling.score,
        "ceiling_bounds": "level PDAs",
    }


def scored_entries(records: Iterable[Record[Entry]], score: Fraction) -> dict[str, Any]:
    """The JSON keys that `search` and `lookup` share."""

    return {"entries": list(map(shown_json, records)), "score": score}


def rows_used(pick: Pick) -> str | None:
    """`2+` if only the rows of B with two or more stars give the point; None if it takes all."""
    least = pick.crr.min_stars
    return None if least == pick.entry.parts[0].min_stars else f"{least}+"


def _source(entry: CellEntry) -> str:
    if entry.origin == "inherited" and entry.shelved and not entry.adaptive:
        return "from {}-{}".format(*entry.shelved.numbers)
    return entry.label


def _shortened(text: str, width: int) -> str:
    """Whole words only, so that the name of a design is never cut into another."""
    return text if len(text) <= width else text.partition(" ")[0][:width]


_LISTED = 20


def print_finds(new: int, better: Sequence["hs.Winner"], folder: Path, lead: str = "") -> None:
    """Say how many entries were saved in a folder, and list the winners among them."""
    if not new:
        print(f"{lead}nothing new")
        return
    beat = f"{len(better) or 'none'} of them {'beat' if len(better) > 1 else 'beats'}"
    print(printable(f"{lead}{new} new in {folder}; {beat} the usual catalog{':' * bool(better)}"))
    rows = [
        (
            winner.id,
            *(number_text(n, width=8) for n in (winner.memory, winner.rate, winner.known_rate)),
            f"{float(100 * winner.saving):.2g}%",
            winner.pieces,
        )
        for winner in better[:_LISTED]
    ]
    if rows:
        print_table(("id", "M/N", "R", "known R", "lower by", "pieces"), rows)
        print("known R is the least rate at this M/N of like entries with no more rows")
    if len(better) > _LISTED:
        print(f"and {len(better) - _LISTED} more, which --json lists")
    if 0 < len(better) < new:
        print(f"the usual catalog already does as well as the other {new - len(better)}")
