"""The record: an HpPDA with its provenance and bounds, as JSON."""

from __future__ import annotations

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from designs.support.errors import InputError, RefutedError
from designs.support.text import checksum, naming
from hppda_search.arrays.entry import Entry, as_entry
from hppda_search.arrays.formats.record import entry_fields, parse_arrays
from hppda_search.arrays.hppda import HpPDA

BOUNDED = {"stars": "Z", "rows": "F"}
_CONSTRUCTIONS = ("design", "man", "complete", "partition", "family")

if TYPE_CHECKING:
    import typing_extensions

    Kind = typing_extensions.TypeVar("Kind", bound=Entry, default=HpPDA, covariant=True)
else:
    Kind = TypeVar("Kind", bound=Entry)


@dataclass(frozen=True, repr=False)
class Record(Generic[Kind]):
    """An HpPDA and how it was found. Every function that takes an HpPDA takes a record too.

    Attributes:
        hppda: The arrays: an `HpPDA`, or an `AdaptiveHpPDA` with its proof.
        provenance: Plain data on how they were found, with the key "method".
        bounds: Maps "stars" or "rows" to a lower bound on Z or F, over every P with this K that
            fits this B. It is only a claim, unless `proved` has it too.
        proved: The bounds that this installation has proved. No file can set them.

    Examples:
        >>> from hppda_search import build_man, verify
        >>> record = Record(build_man(6, 4, 2), {"method": "man"})
        >>> record.method, verify(record).valid
        ('man', True)
    """

    hppda: Kind
    provenance: Mapping[str, Any] = field(default_factory=dict, hash=False)
    bounds: Mapping[str, int] = field(default_factory=dict, hash=False)
    proved: Mapping[str, int] = field(default_factory=dict, compare=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "hppda", as_entry(self.hppda))

    def __repr__(self) -> str:
        return f"<Record {self.id}: {self.method:.40}>"

    @property
    def id(self) -> str:
        """The parameters, then a digest of P and B."""
        return self.hppda.id

    @property
    def method(self) -> str:
        """The method named in the provenance."""
        return str(self.provenance.get("method", "unknown"))

    @property
    def claimed(self) -> dict[str, int]:
        """The `bounds` that were not proved here."""
        return {name: b for name, b in self.bounds.items() if b > self.proved.get(name, -1)}

    def bounds_text(self) -> str:
        """The bounds in words, such as `Z = 7 optimal`, `F >= 12` or `Z >= 7 claimed`.

        Examples:
            >>> from hppda_search import build_man
            >>> Record(build_man(3, 2, 1), {}, {"stars": 1, "rows": 2}, {"stars": 1}).bounds_text()
            'Z = 1 optimal, F >= 2 claimed'
        """
        reached, parts = self.hppda.parameters._asdict(), []
        for name, symbol in BOUNDED.items():
            if (bound := self.proved.get(name)) is not None:
                met = bound == reached[symbol]
                parts.append(f"{symbol} = {bound} optimal" if met else f"{symbol} >= {bound}")
            if name in self.claimed:
                parts.append(f"{symbol} >= {self.claimed[name]} claimed")
        ordered = parts and not self.hppda.symmetric
        return ", ".join(parts) + (", for B's columns in this order" if ordered else "")

    def to_json(self) -> dict[str, Any]:
        """The record as plain data, sealed with a checksum.

        Examples:
            >>> from hppda_search import build_man
            >>> Record(build_man(3, 2, 1)).to_json()["B"]
            ['* 1', '1 *']
        """
        data = {**entry_fields(self.hppda), "provenance": dict(self.provenance)}
        if self.bounds:
            data["bounds"] = dict(self.bounds)
        return {**data, "checksum": checksum(data)}

    def _repr_html_(self) -> str:
        return self.hppda._repr_html_("; ".join(filter(None, [self.method, self.bounds_text()])))

    def to_text(self) -> str:
        """The text of a record file.

        Examples:
            >>> from hppda_search import build_man
            >>> json.loads(Record(build_man(3, 2, 1)).to_text())["P"]
            ['*..', '.*.', '..*']
        """
        return record_text(self.to_json())

    @classmethod
    def from_json(cls, data: object) -> Record[Entry]:
        """The record in plain data. It is not verified.

        Bounds are kept only under a matching checksum, and even then only as claims.

        Args:
            data: A dictionary like that of `to_json`. Only "P" and "B" are needed.

        Raises:
            RefutedError: If a stated parameter is not that of the arrays.

        Examples:
            >>> record = Record.from_json({"P": ["*.", ".*"], "B": ["* 1", "1 *"]})
            >>> print(record.hppda.parameters)
            (2,2,2,2,1,1,1)
        """
        hppda, fields = parse_arrays(data)
        if reason := misstated(hppda, fields):
            raise RefutedError(reason)
        bounded = not hppda.adaptive and fields.keys() & {"bounds", "claimed_bounds"}
        bounds = _bounds(fields) if bounded and fields.get("checksum") == checksum(fields) else {}
        return Record(hppda, _table(fields, "provenance"), bounds)


def record_text(data: Mapping[str, Any]) -> str:
    """The result of `to_json` as a file holds it, a row to a line."""
    return json.dumps(data, indent=1) + "\n"


def credit(record: Record[Entry], shipped: bool = False) -> tuple[bool, int]:
    """Of entries that are as good as each other, the least by this key has the credit.

    A record has no date, so its provenance stands for its age: the paper, then a construction that
    was asked for by name, then a find, and last a known copy. What is shipped came before the rest.
    """
    named = record.method in _CONSTRUCTIONS and "seed" not in record.provenance
    if "equivalent_to" in record.provenance:
        return not shipped, 3
    return not shipped, 0 if record.method == "paper" else 1 if named else 2


def shown_json(record: Record[Entry]) -> dict[str, Any]:
    """Like `to_json`, with the claimed bounds apart from the proved ones. It reads as a record."""
    if not record.bounds:
        return record.to_json()
    data = {**entry_fields(record.hppda), "provenance": dict(record.provenance)}
    tables = {"bounds": dict(record.proved), "claimed_bounds": record.claimed}
    data |= {key: table for key, table in tables.items() if table}
    data["any_column_order"] = record.hppda.symmetric
    return {**data, "checksum": checksum(data)}


def misstated(hppda: Entry, fields: Mapping[str, Any]) -> str | None:
    """Name the stated parameters that differ from those of the arrays, or None."""
    actual = hppda.parameters._asdict()
    wrong = []
    for name, value in _table(fields, "parameters").items():
        if name not in actual:
            raise InputError(f"unknown parameter {name!r:.40}; use {', '.join(actual)}")
        if type(value) is not int:
            raise InputError(f"parameter {name} is {value!r:.40}, not an integer")
        if value != actual[name]:
            symbol = name.replace("_prime", "'")
            wrong.append(f"{symbol} is stated as {value}, but the arrays have {actual[name]}")
    return "; ".join(wrong) or None


def _table(fields: Mapping[str, Any], key: str) -> dict[str, Any]:
    table = fields.get(key, {})
    if not isinstance(table, dict):
        raise InputError(f'"{key}" must be a JSON object')
    return table


def _bounds(fields: Mapping[str, Any]) -> dict[str, int]:
    bounds = {**_table(fields, "bounds"), **_table(fields, "claimed_bounds")}
    if not all(name in BOUNDED and type(bound) is int for name, bound in bounds.items()):
        raise InputError('"bounds" maps "stars" or "rows" to an integer')
    return bounds


def read_record(path: str | Path) -> Record[Entry]:
    """Read a record file, or make a record of the arrays in another file. It is not verified.

    Args:
        path: A JSON file like those in a catalog; or P and B, or one PDA, in any format.

    Examples:
        >>> from hppda_search import build_man
        >>> _ = Path("man.json").write_text(Record(build_man(6, 4, 2)).to_text())
        >>> print(read_record("man.json").hppda.parameters)
        (6,4,15,6,5,3,4)
    """
    from hppda_search.arrays.formats.entry_file import entry_data

    data = entry_data(path)
    with naming(path):
        return Record.from_json(data)
