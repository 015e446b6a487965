"""A RUN: the arguments that name one scheme. `place`, `simulate` and `scheme` all take them."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Annotated, Any

import typer

import hppda_search as hs
from designs.support.errors import InputError
from hppda_search.cli.common import CatalogToRead, Settings, integer_list, settings
from hppda_search.cli.reading import gathering

ActiveUsers = Annotated[
    str, typer.Option("--active", metavar="USERS", help="Up to K' users: 2,6,8 or 1-12,15.")
]
RunEntry = Annotated[
    str | None,
    typer.Argument(metavar="[ENTRY]", help="A file or an id, if the scheme runs on an HpPDA."),
]


@dataclass(frozen=True)
class Run:
    """The flags of a RUN. Those that stand for one parameter mean the same as `--set`."""

    scheme: Annotated[
        str, typer.Option("--scheme", metavar="NAME", help="A name from hppda scheme list.")
    ] = "crr"
    system: Annotated[
        str | None,
        typer.Option("--system", metavar="K,K'", help="By default the entry's. K,K',T sets t too."),
    ] = None
    values: Settings = None
    dimension: Annotated[
        int | None, typer.Option("--dimension", metavar="D", min=1, help="Pieces, for pruned.")
    ] = None
    min_stars: Annotated[
        int, typer.Option("--min-stars", min=0, help="Use only the rows of B with this many stars.")
    ] = 0
    group_size: Annotated[
        int | None, typer.Option("--group-size", metavar="G", min=1, help="The g of grouped.")
    ] = None
    catalog: CatalogToRead = None

    @property
    def takes_entry(self) -> bool:
        """Whether an ENTRY has to give the arrays."""
        from hppda_search.schemes.registry import family_named

        named = settings(self.values).keys() & {"t", "design"}
        return "entry" in family_named(self.scheme).tags and not named

    def build(self, entry: str | None) -> hs.Scheme:
        """Build the scheme that the flags and the ENTRY name."""
        from hppda_search.schemes.registry import family_named

        family, parameters = family_named(self.scheme), self._parameters()
        arrays = None if entry is None else hs.Catalog(self.catalog).find(entry).hppda
        return family._scheme(self._numbers()[:2] or None, parameters, arrays, progress=True)

    def _numbers(self) -> list[int]:
        numbers = [] if self.system is None else integer_list(self.system, "--system")
        if len(numbers) not in (0, 2, 3):
            raise InputError(f"--system takes K,K', such as 8,3, not {self.system!r:.40}")
        return numbers

    def _parameters(self) -> dict[str, Any]:
        flags = {"dimension": self.dimension, "min_stars": self.min_stars or None}
        flags |= {"g": self.group_size, "t": next(iter(self._numbers()[2:]), None)}
        texts = [f"{name}={value}" for name, value in flags.items() if value is not None]
        return settings([*texts, *(self.values or ())])


runs = gathering("run", Run)
"""Gives a command those flags, and hands it a `Run` as its keyword argument `run`."""


def facts(scheme: hs.Scheme) -> dict[str, Any]:
    """The JSON keys that describe a scheme."""
    sizes = {"memory": scheme.memory, "rate": scheme.rate, "pieces": scheme.pieces}
    return {"scheme": scheme.name, **sizes, "field": f"GF(2^{scheme.field_bits})"}


def summary(scheme: hs.Scheme) -> str:
    """One line with the name, memory, rate, subpacketization and field of a scheme."""
    line = "{scheme}: M/N = {memory}, R = {rate}, subpacketization {pieces}, over {field}"
    return line.format(**facts(scheme))
