"""How a search or a batch job ends: what beats the usual catalog, and what was known."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

import hppda_search as hs
from hppda_search.cli.common import print_table, printable
from hppda_search.runtime.numbers import number_text

_LISTED = 20


def print_finds(new: int, better: Sequence[hs.Winner], folder: Path, lead: str = "") -> None:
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
