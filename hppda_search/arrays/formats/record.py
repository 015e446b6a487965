"""The arrays in a JSON record. The catalog and the array readers both open records here."""

import json
import re
from collections.abc import Mapping
from typing import Any

from designs.support.errors import InputError, LimitError
from designs.support.text import naming, require_version
from hppda_search.arrays.adaptive import AdaptiveHpPDA
from hppda_search.arrays.delivery import Delivery
from hppda_search.arrays.entry import Entry
from hppda_search.arrays.hppda import HpPDA
from hppda_search.arrays.pda import PDA
from hppda_search.arrays.placement import Placement

FORMAT = "hppda"
ADAPTIVE_FORMAT = "hppda-adaptive"
VERSION = 1
MAX_ARRAY_CELLS = 10_000_000
MAX_DELIVERY_CELLS = 32_000_000  # An adaptive search stops at about 30 million.
MAX_NOTE_CHARACTERS = 1_000_000
_TOKEN = r"(?:\.|[1-9][0-9]{0,8})"
_ARRAY_KEYS = ("P", "B", "deliveries")
_NO_BLANKS = dict.fromkeys(map(ord, " \t\n\r\v\f\x1c\x1d\x1e\x1f"))


def require_record_size(fields: dict[str, Any]) -> None:
    """Refuse a record that is too large. Its cells are counted in the text, before any is built."""
    placement = sum(len(row) for row in _listed(fields.get("P")) if isinstance(row, str | list))
    deliveries = [each for each in _listed(fields.get("deliveries")) if isinstance(each, dict)]
    symbols = [row for each in deliveries for row in _listed(each.get("symbols"))]
    notes = json.dumps({key: fields[key] for key in fields if key not in _ARRAY_KEYS}, default=str)
    for what, size, most in (
        ("cells in P and B", placement + _cell_count(_listed(fields.get("B"))), MAX_ARRAY_CELLS),
        ("cells in its deliveries", _cell_count(symbols), MAX_DELIVERY_CELLS),
        ("characters of provenance and other notes", len(notes), MAX_NOTE_CHARACTERS),
    ):
        if size > most:
            raise LimitError(f"the record has {size:,} {what}; at most {most:,} are read")


def _listed(value: object) -> list[Any]:
    return value if isinstance(value, list) else []


def _cell_count(rows: list[Any]) -> int:
    """The cells in rows such as `* 3 4`, or more if they are spaced or written in another way."""
    text = " ".join(row for row in rows if isinstance(row, str))
    blanks = len(text) - len(text.translate(_NO_BLANKS)) if text.isascii() else len(text)
    marks = text.count("*") + text.count(".")  # A row of marks alone needs no blanks.
    return max(blanks + bool(text), marks) + sum(len(row) for row in rows if isinstance(row, list))


def record_fields(data: object) -> dict[str, Any]:
    """The fields of a record whose version this release reads."""
    if not isinstance(data, dict) or not data.keys() & {"P", "B"}:
        raise InputError('a record is a JSON object with "P" and "B"')
    require_version(data.get("version", VERSION), VERSION)
    require_record_size(data)
    return data


def record_cells(fields: dict[str, Any], name: str) -> list[list[str]]:
    """The cells of "P" or "B". A row is a string, as it is written, or a list of cells."""
    return [_cells(row, name) for row in _rows(fields, name)]


def entry_fields(entry: Entry) -> dict[str, Any]:
    """What a record of either kind says of its arrays, in the order in which it is written."""
    kind = {"format": ADAPTIVE_FORMAT if entry.adaptive else FORMAT, "version": VERSION}
    return {**kind, "id": entry.id, "parameters": entry.parameters._asdict(), **array_fields(entry)}


def parse_arrays(data: object) -> tuple[Entry, dict[str, Any]]:
    """The arrays of a record and all its fields, with no check of what the fields state."""
    if isinstance(data, dict):
        kind = data.get("format", ADAPTIVE_FORMAT if "deliveries" in data else FORMAT)
        if kind == ADAPTIVE_FORMAT:
            require_record_size(data)
            return parse_adaptive(data), data
        if kind != FORMAT:
            raise InputError(f'"format" is {kind!r:.40}, not "{FORMAT}"')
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


def array_fields(entry: Entry) -> dict[str, Any]:
    """The fields "P" and "B", or for an adaptive entry "P", "group" and "deliveries"."""
    if not entry.adaptive:
        return {"P": entry.placement.to_strings(), "B": entry.delivery.to_strings()}
    return {
        "P": entry.placement.to_strings(),
        "group": [list(images) for images in entry.group],
        "deliveries": [
            {"users": list(delivery.users), "symbols": delivery.to_strings()}
            for delivery in entry.deliveries
        ],
    }


def parse_adaptive(fields: Mapping[str, Any]) -> AdaptiveHpPDA:
    """The entry in a record. L and S are those stated, or else the best that it proves."""
    require_version(fields.get("version", VERSION), VERSION)
    rows = _list_of(str, fields.get("P"), '"P"', "a string for each row")
    placement = Placement.from_strings("".join(row.split()) for row in rows)
    generators = _list_of(list, fields.get("group", []), '"group"', "a list for each generator")
    group = [tuple(_list_of(int, images, "a generator", "users")) for images in generators]
    listed = _list_of(dict, fields.get("deliveries"), '"deliveries"', "an object for each orbit")
    deliveries = []
    for number, each in enumerate(listed, 1):
        with naming(f"delivery {number}"):
            deliveries.append(_delivery(each))
    stated = fields.get("parameters", {})
    if not isinstance(stated, dict):
        raise InputError('"parameters" must be a JSON object')
    for name in stated.keys() & {"L", "S"}:
        if type(stated[name]) is not int:
            raise InputError(f"parameter {name} is {stated[name]!r:.40}, not an integer")
    received = stated.get("L") or min((min(each.received()) for each in deliveries), default=1)
    symbols = stated.get("S") or max((len(each.symbols) for each in deliveries), default=1)
    return AdaptiveHpPDA(placement, max(received, 1), symbols, tuple(group), tuple(deliveries))


def _delivery(fields: Mapping[str, Any]) -> Delivery:
    import numpy as np

    users = _list_of(int, fields.get("users"), '"users"', "the active users")
    symbols = _list_of(str, fields.get("symbols"), '"symbols"', "a string for each symbol")
    if not users or not symbols:
        raise InputError("it needs at least one user and one symbol")
    shape = re.compile(rf"\s*+{_TOKEN}(?:\s++{_TOKEN}){{{len(users) - 1}}}\s*+", re.ASCII)
    for number, symbol in enumerate(symbols, 1):
        if not shape.fullmatch(symbol):
            raise InputError(
                f"symbol {number} is {symbol!r:.60}; it needs a row number or a dot for each of "
                f"the {len(users)} users"
            )
    rows = np.fromstring(" ".join(symbols).replace(".", "0"), dtype=np.int32, sep=" ")
    return Delivery(users, rows.reshape(len(symbols), len(users)))


def _list_of(kind: type, value: object, name: str, content: str) -> list[Any]:
    if not isinstance(value, list) or not all(type(item) is kind for item in value):
        raise InputError(f"{name} must be a list with {content}")
    return value
