"""Loading the designs and arrays that commands are given, and the flags that settle a doubt.

A command that is decorated with `reads("design")`, `reads("array")` or both gets their flags, and
is handed a `Reader` as its keyword argument `reader`. The readers' messages name these flags.
"""

from __future__ import annotations

import functools
import inspect
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

import designs
import hppda_search as hs
from designs.formats.listing import WAYS
from designs.support.errors import InputError, LimitError
from designs.support.tables.table import LABELS
from designs.support.text import naming
from hppda_search.catalog.catalog import names_file
from hppda_search.cli.common import note

if TYPE_CHECKING:
    from hppda_search.arrays.entry import Entry
    from hppda_search.arrays.formats.read import Options

READING_FLAGS = "Options for reading files (a refusal names the one that is needed)"
_NOT_A_PLACEMENT = (
    "is a list of blocks, not an array P. Give it as --design to search, compare or evaluate, "
    "or write its P with `hppda convert --format matrix`"
)

Command = Callable[..., None]
DeliveryFile = Annotated[
    Path | None, typer.Option("--delivery", metavar="FILE", help="The array B; alone, a PDA.")
]
DesignSource = Annotated[
    str, typer.Argument(metavar="DESIGN", help="A design file, or t-v-k-λ such as 3-8-4-1.")
]


def _flag(kind: Any, name: str, help: str, **settings: Any) -> object:
    option = typer.Option(name, help=help, rich_help_panel=READING_FLAGS, **settings)
    return Annotated[kind | None, option]


_WAYS_HELP = f"What the rows of a design file are: {', '.join(WAYS)}."
_DESIGN_FLAGS = {
    "read_as": _flag(Literal[*WAYS], "--read-as", _WAYS_HELP, metavar="WAY"),
    "first_point": _flag(int, "--first-point", "The number of a design's first point.", min=0),
}
_ARRAY_FLAGS = {
    "labels": _flag(Literal[*LABELS], "--labels", "Which edges of an array hold labels."),
    "transpose": _flag(bool, "--transpose/--no-transpose", "Whether an array has a row per user."),
    "star": _flag(str, "--star", "What an array without * has for a star.", metavar="TOKEN"),
    "renumber": _flag(bool, "--renumber/--no-renumber", "Whether the symbols of B are mere names."),
}
_PICK = _flag(int, "--pick", "Take the Nth design or array of a file of many.", min=0, metavar="N")


@dataclass(frozen=True)
class Reader:
    """Loads a command's files with the flags that it was given, and says how it read them."""

    read_as: str | None = None
    first_point: int | None = None
    pick: int | None = None
    labels: str | None = None
    transpose: bool | None = None
    star: str | None = None
    renumber: bool | None = None

    def design(self, text: str | Path) -> designs.Design:
        """The design that a DESIGN argument names: a SPEC is built, and a file is read."""
        from designs.parameters import looks_like_spec

        if isinstance(text, str) and looks_like_spec(text) and not Path(text).is_file():
            return designs.build_design(text)

        reading = designs.read_design(
            text, read_as=self.read_as, first_point=self.first_point, pick=self.pick
        )
        for sentence in (f"read as {reading.how}", *reading.notes):
            note(f"{text}: {sentence}")
        return reading.design

    def placement(self, path: Path, *, beside_delivery: bool = False) -> hs.Placement:
        """The array P in a file. Beside B, it is given `--star` and `--labels` only if needed."""
        from hppda_search.arrays.formats.read import opened

        try:
            with opened(path, self.array_options(path)) as file:
                return file.placement(beside=beside_delivery)
        except InputError as error:
            # A pipe cannot be read twice, and input past a limit is refused at once.
            worth_trying = path.is_file() and not isinstance(error, LimitError)
            with suppress(InputError):
                if worth_trying and "block list" in designs.read_design(path).how:
                    error = InputError(f"{path} {_NOT_A_PLACEMENT}")
            raise error from None

    def delivery(self, path: Path) -> hs.PDA:
        """The array B in a file."""

        return hs.read_delivery(path, **self.array_options(path))

    def delivery_or_pattern(self, path: Path) -> hs.PDA | hs.Placement:
        """The array B in a file, or its stars if it has no symbols."""
        from hppda_search.arrays.formats.read import opened

        with opened(path, self.array_options(path)) as file:
            return file.delivery_or_pattern()

    def array_options(self, path: Path) -> Options:
        """The keyword arguments for any reader of arrays."""
        return {
            "labels": self.labels,
            "pick": self.pick,
            "transpose": self.transpose,
            "star": self.star,
            "renumber": self.renumber,
            "say": lambda sentence: note(f"{path}: {sentence}"),
        }


def reads(*kinds: Literal["design", "array"]) -> Callable[[Command], Command]:
    """Put the flags for these kinds of file in place of a command's argument `reader`."""
    by_kind = {"design": _DESIGN_FLAGS, "array": _ARRAY_FLAGS}
    flags = {name: flag for kind in kinds for name, flag in by_kind[kind].items()} | {"pick": _PICK}
    return gathering("reader", Reader, flags)


def gathering(
    argument: str, holder: type, flags: Mapping[str, object] | None = None
) -> Callable[[Command], Command]:
    """Put `flags` in place of a command's `argument`, which gets them as a dataclass `holder`.

    By default the flags are the annotated fields of `holder`.
    """
    flags = flags or inspect.get_annotations(holder, eval_str=True)

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def with_flags(**arguments: object) -> None:
            settings: dict[str, Any] = {name: arguments.pop(name) for name in flags}
            command(**arguments, **{argument: holder(**settings)})

        own = inspect.signature(command, eval_str=True).parameters.values()
        keyword = inspect.Parameter.KEYWORD_ONLY
        parameters = [parameter for parameter in own if parameter.name != argument]
        parameters += (
            inspect.Parameter(name, keyword, default=getattr(holder, name), annotation=option)
            for name, option in flags.items()
        )
        # typer finds a command's flags in its signature and its annotations.
        with_flags.__dict__["__signature__"] = inspect.Signature(parameters)
        with_flags.__annotations__ = {item.name: item.annotation for item in parameters}
        return with_flags

    return decorate


def given_data(
    reader: Reader, catalog: Path | None, entry: str | None, p: Path | None, b: Path | None
) -> object:
    """The arrays as the JSON data of a record, whose stated parameters are not yet checked."""
    from hppda_search.arrays.formats.entry_file import entry_data

    if entry and not (p or b):
        if names_file(entry):
            return entry_data(entry, reader.array_options(Path(entry)))
        return hs.Catalog(catalog).find(entry).to_json()
    if entry or not b:
        raise InputError("give ENTRY, or both --placement and --delivery, or --delivery alone")
    placement, delivery = p and reader.placement(p, beside_delivery=True), reader.delivery(b)
    arrays = hs.HpPDA(placement, delivery) if placement else hs.HpPDA.from_pda(delivery)
    return hs.Record(arrays, {"method": "supplied"}).to_json()


def given_record(
    reader: Reader,
    catalog: Path | None,
    entry: str | None,
    p: Path | None = None,
    b: Path | None = None,
) -> hs.Record[Entry]:
    """The record that an id names, or that the files make. Only the first is verified."""
    from hppda_search.catalog.store.memory import with_known_proofs

    if entry and not (p or b or names_file(entry)):
        return hs.Catalog(catalog).find(entry)
    data = given_data(reader, catalog, entry, p, b)
    with naming(entry or str(b)):
        return with_known_proofs(hs.Record.from_json(data))
