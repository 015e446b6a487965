"""A file that is given as an entry: a record, P and B, or one PDA, in any format that we read."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from designs.support.errors import InputError
from designs.support.text import decode, naming, parse_json, read_bytes
from designs.support.tokens import NULLS
from hppda_search.arrays.adaptive import AdaptiveHpPDA
from hppda_search.arrays.delivery import Delivery
from hppda_search.arrays.entry import Entry
from hppda_search.arrays.formats.grid import has_symbols
from hppda_search.arrays.formats.read import ArrayFile, Options, is_record
from hppda_search.arrays.formats.record import entry_fields
from hppda_search.arrays.hppda import HpPDA
from hppda_search.arrays.placement import Placement

_RECORD_KEYS = {"format", "deliveries", "parameters"}


def entry_data(path: str | Path, options: Options | None = None) -> object:
    """The JSON data of a record file, or that of a record of the arrays in any other file.

    Nothing is verified. `options` is None where the caller has no way to pass the readers' options.
    """
    with naming(path):
        content = read_bytes(path)
        if is_record(content):
            data = parse_json(decode(content))
            if (
                not isinstance(data, dict)
                or data.keys() & _RECORD_KEYS
                or len(data.keys() & {*"PB"}) != 1
            ):
                return data
        try:
            entry = _typed_entry(ArrayFile(content, options or {}))
        except InputError as error:
            if options is None and "pass `" in str(error):
                advice = "to `hppda show` with `out=FILE.json`, and give that file here"
                raise InputError(f"{error}. Give that option {advice}") from None
            raise
        return {**entry_fields(entry), "provenance": {"method": "supplied"}}


def _typed_entry(file: ArrayFile) -> Entry:
    try:
        return file.hppda()
    except InputError:
        with suppress(InputError):
            if entry := _with_empty_cells(file):
                return entry
        raise


def _with_empty_cells(file: ArrayFile) -> AdaptiveHpPDA | None:
    """The entry of a PDA from which useless stars were deleted, equally many in each column."""
    table, *others = file.tables
    if others or not (table.has_star and has_symbols(table)):
        return None
    starred = [["*" if cell in NULLS else cell for cell in row] for row in table.rows]
    file.tables = [replace(table, rows=starred)]
    filled = HpPDA.from_pda(file.delivery())
    users, _, rows, *_, symbols = filled.parameters
    # Labels stand above the cells and to their left, so the cells are counted from the far corner.
    if table.transposed or file.options.get("transpose"):
        cells = [
            list(row) for row in zip(*(row[-rows:] for row in table.rows[-users:]), strict=True)
        ]
    else:
        cells = [row[-users:] for row in table.rows[-rows:]]
    placement = Placement.from_strings(
        "".join(c if c == "*" else "." for c in row) for row in cells
    )
    if len({*placement.column_stars}) > 1 or filled.delivery.defect():
        return None
    sent: Delivery = filled.delivery_for(range(1, users + 1))
    return AdaptiveHpPDA(placement, filled.received, symbols, (), (sent,))
