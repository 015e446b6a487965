"""The arrays in a JSON record. The catalog and the array readers both open records here."""

from typing import Any

from designs.support.errors import InputError
from designs.support.versions import require_version
from hppda_search.arrays.entry import Entry
from hppda_search.arrays.formats import adaptive_record
from hppda_search.arrays.hppda import HpPDA
from hppda_search.arrays.pda import PDA
from hppda_search.arrays.placement import Placement

FORMAT = "hppda"
VERSION = 1


def record_fields(data: object) -> dict[str, Any]:
    """The fields of a record whose version this release reads."""
    if not isinstance(data, dict) or not data.keys() & {"P", "B"}:
        raise InputError('a record is a JSON object with "P" and "B"')
    require_version(data.get("version", VERSION), VERSION)
    return data


def record_cells(fields: dict[str, Any], name: str) -> list[list[str]]:
    """The cells of "P" or "B". A row is a string, as it is written, or a list of cells."""
    return [_cells(row, name) for row in _rows(fields, name)]


def entry_fields(entry: Entry) -> dict[str, Any]:
    """What a record of either kind says of its arrays, in the order in which it is written."""
    if not entry.adaptive:
        kind = {"format": FORMAT, "version": VERSION}
        arrays = {"P": entry.placement.to_strings(), "B": entry.delivery.to_strings()}
    else:
        kind = {"format": adaptive_record.FORMAT, "version": adaptive_record.VERSION}
        arrays = adaptive_record.adaptive_fields(entry)
    return {**kind, "id": entry.id, "parameters": entry.parameters._asdict(), **arrays}


def parse_arrays(data: object) -> tuple[Entry, dict[str, Any]]:
    """The arrays of a record and all its fields, with no check of what the fields state."""
    if isinstance(data, dict) and adaptive_record.is_adaptive(data):
        return adaptive_record.parse_adaptive(data), data
    if isinstance(data, dict) and data.get("format", FORMAT) != FORMAT:
        raise InputError(f'"format" is {data["format"]!r:.40}, not "{FORMAT}"')
    fields = record_fields(data)
    placement, delivery = (_lines(fields, name) for name in "PB")
    return HpPDA(Placement.from_strings(placement), PDA.from_strings(delivery)), fields


def _rows(fields: dict[str, Any], name: str) -> list[Any]:
    rows = fields.get(name)
    if not isinstance(rows, list) or not rows:
        raise InputError(f'a record needs "{name}", a list with one string per row')
    return rows


def _lines(fields: dict[str, Any], name: str) -> list[str]:
    """The rows as `to_strings` writes them. Most records have them so, and are not split."""
    rows = _rows(fields, name)
    if set(map(type, rows)) == {str} and all(rows):
        if name == "P" and not "".join(rows).strip("*."):
            return rows
        if name == "B" and min(map(len, map(str.split, rows))) > 1:
            return rows
    cells = record_cells(fields, name)
    for number, row in enumerate(cells, 1):
        if "" in row or len("".join(row).split()) > 1:
            raise InputError(f"row {number} of {name} has a cell that is empty or has a space")
    return [("" if name == "P" else " ").join(row) for row in cells]


def _cells(row: object, name: str) -> list[str]:
    if isinstance(row, list) and row:
        return ["" if cell is None else str(cell) for cell in row]
    if not isinstance(row, str) or not (words := row.split()):
        raise InputError(f'a row of "{name}" is {row!r:.40}, not a string of cells')
    is_packed = len(words) == 1 and (name == "P" or not words[0].strip("*."))
    return list(words[0]) if is_packed else words
