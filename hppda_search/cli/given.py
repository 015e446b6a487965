"""The arrays that a command is given: an ENTRY, or P and B in files of their own."""

from pathlib import Path
from typing import Annotated

import typer

from designs.support.errors import InputError
from hppda_search.arrays.hppda import HpPDA
from hppda_search.cli.reading import Reader

DeliveryFile = Annotated[
    Path | None, typer.Option("--delivery", metavar="FILE", help="The array B; alone, a PDA.")
]


def given_arrays(
    reader: Reader, entry: str | None, placement: Path | None, delivery: Path | None
) -> HpPDA | str:
    """The arrays in the files, or else ENTRY itself, which then names a record."""
    if entry and not (placement or delivery):
        return (reader.arrays(Path(entry)) if Path(entry).is_file() else None) or entry
    if placement and delivery and not entry:
        return HpPDA(reader.placement(placement, beside_delivery=True), reader.delivery(delivery))
    raise InputError("give ENTRY, or both --placement and --delivery, or --delivery alone")
