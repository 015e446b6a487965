"""Options, argument parsing and printing that the commands share."""

import json
import re
import sys
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from designs.support.errors import InputError, LimitError

WIDTH = 80
MAX_LISTED = 100_000


def existing_catalog(folder: Path | None) -> Path | None:
    """Refuse a `--catalog` folder that is not there."""
    if folder is not None and not folder.exists():
        raise InputError(f"there is no catalog folder {folder}")
    return folder


Users = Annotated[int, typer.Argument(metavar="K", help="Users who fill their caches.")]
Active = Annotated[int, typer.Argument(metavar="K'", help="Users who come online.")]
Entry = Annotated[
    str,
    typer.Argument(
        metavar="ENTRY", help="An id or its start; or a file: a record, a PDA, or P and B."
    ),
]
ArraysOrEntry = Annotated[
    str | None,
    typer.Argument(metavar="[ENTRY]", help="An id, or a file: a record, a PDA, or P and B."),
]
PlacementFile = Annotated[
    Path | None, typer.Option("--placement", metavar="FILE", help="The array P.")
]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]
Force = Annotated[bool, typer.Option("--force", help="Replace output files that exist.")]
CatalogFolder = Annotated[
    Path | None,
    typer.Option("--catalog", metavar="DIR", help="The only catalog to read and write."),
]
CatalogToRead = Annotated[
    Path | None,
    typer.Option(
        "--catalog", metavar="DIR", callback=existing_catalog, help="The only catalog to read."
    ),
]
"""`CatalogFolder` for a command that only reads: a folder that does not exist is an error."""
CacheShare = Annotated[
    str | None,
    typer.Option("--cache-share", metavar="M/N", help="The share of each file that a user stores."),
]
MaxRows = Annotated[
    int | None,
    typer.Option("--max-rows", metavar="F", min=1, help="The most rows that P may have."),
]
MaxPieces = Annotated[
    int | None, typer.Option("--max-pieces", metavar="D", min=1, help="The most pieces of a file.")
]
Workers = Annotated[
    int | None, typer.Option("--workers", min=1, max=1024, help="Cores to use; all by default.")
]
Engine = Annotated[
    Literal["count", "cpsat"], typer.Option("--engine", help="How to decide that rows zeta exist.")
]
Seed = Annotated[int, typer.Option("--seed", min=0, help="Seed of the random choices.")]
Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="NAME=VALUE", help="A parameter of the family; repeatable."),
]

_FLAG_NAMES = {"replace": "force", "everything": "all"}


def integer_list(text: str, option: str) -> list[int]:
    """Read whole numbers and rising ranges of them.

    >>> integer_list("1-4,15", "--active")
    [1, 2, 3, 4, 15]
    """
    numbers: list[int] = []
    for part in re.split(r"\s*,\s*|\s+", text.strip()):
        ends = re.fullmatch(r"([0-9]{1,18})(?:-([0-9]{1,18}))?", part)
        if not ends or not (span := range(int(ends[1]), int(ends[2] or ends[1]) + 1)):
            raise InputError(
                f"{option} takes whole numbers such as 2,6,8 or 1-12,15, not {text!r:.60}"
            )
        if len(numbers) + len(span) > MAX_LISTED:
            raise LimitError(f"{option} takes at most {MAX_LISTED:,} numbers")
        numbers += span
    return numbers


def settings(texts: Iterable[str] | None, option: str = "--set") -> dict[str, str]:
    """Read each `--set NAME=VALUE`. What a value means is for the family that takes it to say.

    >>> settings(["q=2", "levels = 1,2"])
    {'q': '2', 'levels': '1,2'}
    """
    values: dict[str, str] = {}
    for text in texts or ():
        name, _, value = map(str.strip, text.partition("="))
        if not name or not value:
            raise InputError(f"{option} takes NAME=VALUE, not {text!r:.60}")
        if name in values:
            raise InputError(f"{option} gives {name:.60} twice")
        values[name] = value
    return values


def fraction(text: str, option: str) -> Fraction:
    """Read `1/2` or `0.5` exactly."""
    if not re.fullmatch(r"[0-9]{1,99}(/0*[1-9][0-9]{0,99})?|[0-9]{0,99}\.[0-9]{1,99}", text):
        raise InputError(f"{option} takes a number such as 1/2 or 0.5, not {text!r:.60}")
    return Fraction(text)


def print_json(data: Mapping[str, Any]) -> None:
    """Print the one JSON object of a command. Fractions and paths become strings."""
    print(json.dumps(data, default=str))


def printable(text: str) -> str:
    """Text from a file, made safe for one line of a terminal."""
    return "".join(char if char.isprintable() else repr(char)[1:-1] for char in text)


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print aligned columns."""
    lines = [list(header), *([printable(str(value)) for value in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        print("  ".join(map(str.ljust, line, widths)).rstrip())


def print_wrapped(text: str, indent: str = "") -> None:
    """Print a paragraph within `WIDTH` columns. Lines after the first start with `indent`."""
    print(textwrap.fill(text, WIDTH, subsequent_indent=indent, break_on_hyphens=False))


def as_flags(message: str) -> str:
    """A message of the library, with the arguments that it names in backticks spelled as flags.

    >>> as_flags("pass `read_as='point-rows'`, `pick=N`, `replace=True` or a greater `max_rows=`")
    'pass --read-as point-rows, --pick N, --force or a greater --max-rows'
    >>> as_flags("`transpose=False`")
    '--no-transpose'
    """

    def flag(match: re.Match[str]) -> str:
        name = _FLAG_NAMES.get(match[1], match[1].replace("_", "-"))
        if match[2] == "False":
            return f"--no-{name}"
        value = "" if match[2] == "True" else match[2].strip("'\"")
        return f"--{name} {value}".rstrip()

    return re.sub(r"`([a-z_]+)=([^`]*)`", flag, message)


def note(message: str) -> None:
    """Tell the user something on standard error."""
    print(printable(as_flags(message)), file=sys.stderr)
