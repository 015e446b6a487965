"""The arrays that a command is given: an ENTRY, or P and B in files of their own."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from designs.support.errors import InputError
from designs.support.text import naming
from hppda_search.cli.reading import Reader

if TYPE_CHECKING:
    from hppda_search.arrays.entry import Entry
    from hppda_search.catalog.store.record import Record

DeliveryFile = Annotated[
    Path | None, typer.Option("--delivery", metavar="FILE", help="The array B; alone, a PDA.")
]


def given_data(
    reader: Reader, catalog: Path | None, entry: str | None, p: Path | None, b: Path | None
) -> object:
    """The arrays as the JSON data of a record, whose stated parameters are not yet checked."""
    from hppda_search.arrays.formats.entry_file import entry_data
    from hppda_search.arrays.hppda import HpPDA
    from hppda_search.catalog.catalog import Catalog, names_file
    from hppda_search.catalog.store.record import Record

    if entry and not (p or b):
        if names_file(entry):
            return entry_data(entry, reader.array_options(Path(entry)))
        return Catalog(catalog).find(entry).to_json()
    if entry or not b:
        raise InputError("give ENTRY, or both --placement and --delivery, or --delivery alone")
    placement, delivery = p and reader.placement(p, beside_delivery=True), reader.delivery(b)
    arrays = HpPDA(placement, delivery) if placement else HpPDA.from_pda(delivery)
    return Record(arrays, {"method": "supplied"}).to_json()


def given_record(
    reader: Reader,
    catalog: Path | None,
    entry: str | None,
    p: Path | None = None,
    b: Path | None = None,
) -> "Record[Entry]":
    """The record that an id names, or that the files make. Only the former is verified."""
    from hppda_search.catalog.catalog import Catalog, names_file
    from hppda_search.catalog.store.memory import with_known_proofs
    from hppda_search.catalog.store.record import Record

    if entry and not (p or b or names_file(entry)):
        return Catalog(catalog).find(entry)
    data = given_data(reader, catalog, entry, p, b)
    with naming(entry or str(b)):
        return with_known_proofs(Record.from_json(data))
