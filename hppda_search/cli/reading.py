"""Loading the designs and arrays that commands are given, and the flags that settle a doubt.

A command that is decorated with `reads("design")`, `reads("array")` or both gets their flags, and
is handed a `Reader` as its keyword argument `reader`. The readers' messages name these flags.
"""

from __future__ import annotations

import functools
import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from hppda_search.cli.common import note

if TYPE_CHECKING:
    from designs.design import Design
    from hppda_search.arrays.formats.read import Options
    from hppda_search.arrays.hppda import HpPDA
    from hppda_search.arrays.pda import PDA
    from hppda_search.arrays.placement import Placement

Command = Callable[..., None]

ReadAs = Annotated[
    Literal[
        "blocks",
        "numbered",
        "headed",
        "packed",
        "grouped",
        "columns",
        "long",
        "tuples",
        "cyclic",
        "block-rows",
        "point-rows",
        "hadamard",
    ]
    | None,
    typer.Option("--read-as", help="What the rows of an ambiguous design file are."),
]
FirstPoint = Annotated[
    int | None,
    typer.Option("--first-point", min=0, help="The number of a design file's first point."),
]
Pick = Annotated[
    int | None,
    typer.Option(
        "--pick", min=0, metavar="N", help="Take the Nth design or array of a file of many."
    ),
]
Labels = Annotated[
    Literal["none", "rows", "columns", "both"] | None,
    typer.Option("--labels", help="Which labels an ambiguous array file has."),
]
Transpose = Annotated[
    bool | None,
    typer.Option("--transpose/--no-transpose", help="Whether an array file has a row per user."),
]
Star = Annotated[
    str | None,
    typer.Option("--star", metavar="TOKEN", help="What an array without * has for a star."),
]
Renumber = Annotated[
    bool | None,
    typer.Option("--renumber/--no-renumber", help="Whether the symbols of B are mere names."),
]
_FLAGS: dict[str, dict[str, object]] = {
    "design": {"read_as": ReadAs, "first_point": FirstPoint, "pick": Pick},
    "array": {
        "labels": Labels,
        "transpose": Transpose,
        "star": Star,
        "renumber": Renumber,
        "pick": Pick,
    },
}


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

    def design(self, text: str | Path) -> Design:
        """The design that a DESIGN argument names: a SPEC is built, and a file is read."""
        from designs.parameters import looks_like_spec

        if isinstance(text, str) and looks_like_spec(text) and not Path(text).is_file():
            from designs.library import build_design

            return build_design(text)
        from designs.formats.read import read_design

        reading = read_design(
            text, read_as=self.read_as, first_point=self.first_point, pick=self.pick
        )
        for sentence in (f"read as {reading.how}", *reading.notes):
            note(f"{text}: {sentence}")
        return reading.design

    def placement(self, path: Path, *, beside_delivery: bool = False) -> Placement:
        """The array P in a file. Beside B, it is given `--star` and `--labels` only if needed."""
        from hppda_search.arrays.formats.read import opened

        with opened(path, self.array_options(path)) as file:
            return file.placement(beside=beside_delivery)

    def delivery(self, path: Path) -> PDA:
        """The array B in a file."""
        from hppda_search.arrays.formats.read import read_delivery

        return read_delivery(path, **self.array_options(path))

    def delivery_or_pattern(self, path: Path) -> PDA | Placement:
        """The array B in a file, or its stars if it has no symbols."""
        from hppda_search.arrays.formats.read import opened

        with opened(path, self.array_options(path)) as file:
            return file.delivery_or_pattern()

    def arrays(self, path: Path) -> HpPDA | None:
        """P and B in one file, or None if it is a JSON record, which states more than those."""
        from hppda_search.arrays.formats.read import read_unless_record

        return read_unless_record(path, **self.array_options(path))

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
    flags = {name: option for kind in kinds for name, option in _FLAGS[kind].items()}
    return gathering("reader", Reader, flags)


def gathering(
    argument: str, holder: type, flags: Mapping[str, object]
) -> Callable[[Command], Command]:
    """Put `flags` in place of a command's `argument`, which gets them as a dataclass `holder`."""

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
