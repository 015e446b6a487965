"""A table that lists a design, what its file states, and the ways in which it can be read."""

from dataclasses import dataclass

from designs.parameters import MAX_POINTS
from designs.support.errors import InputError
from designs.support.tables.table import MAX_ENTRIES, MAX_ROWS, Table
from designs.support.tokens import is_number, quoted, require_within

# What each value of `read_as` takes the file to be.
LISTS = {
    "blocks": "if each row is one block",
    "numbered": "if each row starts with a name or a count",
    "headed": "if the first row is a header",
    "packed": "if each word is a block",
    "grouped": "if they do",
    "columns": "if the blocks are written downwards",
    "long": "if each row names a block and one of its points",
    "tuples": "if the points are tuples",
    "cyclic": "to develop them mod n",
}
MATRICES = {"block-rows": "if its rows are blocks", "point-rows": "if its rows are points"}
WAYS = LISTS | MATRICES | {"hadamard": "for the 3-design of a Hadamard matrix"}

Option = tuple[str, str | int, str]  # An argument of the reader, its value, and when to pass it.


class Doubt(InputError):
    """A refusal that one of `options` may settle. A bare word among them is a value of `read_as`.

    The reader tries each, and its message names only those that give a plausible design.
    """

    def __init__(self, cause: str, *options: str | Option) -> None:
        super().__init__(cause)
        self.options = [("read_as", x, WAYS[x]) if isinstance(x, str) else x for x in options]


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


def stated_count(name: str, word: str | None) -> int | None:
    """The value of a field such as v, if the file has it."""
    if word is not None and not is_number(word.strip()):
        raise InputError(f"the field {name} is {quoted(word)}, not a whole number")
    return None if word is None else int(word)
