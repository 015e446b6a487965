"""A table that lists a design, with what its file states about the design."""

from dataclasses import dataclass

from designs.parameters import MAX_POINTS
from designs.support.errors import InputError
from designs.support.tables.table import MAX_ENTRIES, MAX_ROWS, Table
from designs.support.tokens import is_number, quoted, require_within

MAX_CELLS = 1_000_000_000
LISTS = ("blocks", "numbered", "headed", "packed", "grouped", "columns", "long", "tuples", "cyclic")
MATRICES = ("block-rows", "point-rows", "hadamard")


@dataclass
class Listing(Table):
    """A table, and whatever the file states about its design."""

    by_line: bool = False  # Its rows are lines, and not lists in brackets.
    read_as: str | None = None
    first_point: int | None = None
    points: list[str] | None = None
    v: int | None = None
    b: int | None = None


def require_size(v: int = 0, b: int = 0, entries: int = 0) -> None:
    """Refuse a design that is past a limit."""
    require_within(v, MAX_POINTS, "points")
    require_within(b, MAX_ROWS, "blocks")
    require_within(entries, MAX_ENTRIES, "entries")
    require_within(v * b, MAX_CELLS, "cells in the incidence matrix")


def stated_count(name: str, word: str | None) -> int | None:
    """The value of a field such as v, if the file has it."""
    if word is not None and not is_number(word.strip()):
        raise InputError(f"the field {name} is {quoted(word)}, not a whole number")
    return None if word is None else int(word)


def ambiguous(cause: str, **meanings: str) -> InputError:
    """The error that names a doubt, and the values of `read_as` that settle it."""
    ways = (f"`read_as={name.replace('_', '-')!r}` {text}" for name, text in meanings.items())
    return InputError(f"{cause}; pass {', or '.join(ways)}")
