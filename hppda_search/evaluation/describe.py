"""An entry as a paper would state it, with a command that rebuilds and verifies it."""

import re
import shlex
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

from hppda_search.arrays.base_rows import BaseRow as BaseRow
from hppda_search.arrays.base_rows import short_form
from hppda_search.arrays.entry import Entry
from hppda_search.arrays.hppda import HpPDA
from hppda_search.arrays.levels import Levels
from hppda_search.arrays.recognition import recognise
from hppda_search.catalog.catalog import Catalog, verified_record
from hppda_search.catalog.store.record import Record
from hppda_search.scoring.crr import CrrPoint, crr_points

_COMMAND_WIDTH = 70  # What fits an `article` page in \footnotesize, at 10, 11 and 12 points.


@dataclass(frozen=True)
class Description:
    """The outcome of `describe`.

    Attributes:
        id: That of the entry.
        adaptive: Whether it has a delivery for each τ, and no B.
        method: How it was found, as its record says.
        parameters: Its sizes, by name.
        points: Its `crr` points.
        bounds: Its record's bounds in words, which tell proved from claimed; or nothing.
        construction: A sentence on whether it is a MAN HpPDA or the t-design construction.
        automorphisms: The order of P's group on the users, as BLISS counts it.
        generators: Those of that group, in cycle notation. Each was checked.
        base_rows: One row of each orbit.
        levels: The a for which B is B(a), up to the order of its rows and symbols; or None.
        delivery: The rows of any other B.
        deliveries: How many deliveries an adaptive entry stores; otherwise 0.
        command: A shell command that builds the entry from these and verifies it.
        needs: A sentence on what the command does, and on what else it needs.

    Examples:
        >>> from hppda_search import build_man
        >>> describe(build_man(6, 4, 2)).base_rows
        (BaseRow(users=(1, 2), orbit=15, copies=1),)
    """

    id: str
    adaptive: bool
    method: str
    parameters: dict[str, int]
    points: tuple[CrrPoint, ...]
    bounds: str
    construction: str
    automorphisms: int
    generators: tuple[str, ...]
    base_rows: tuple[BaseRow, ...]
    levels: Levels | None
    delivery: tuple[str, ...]
    deliveries: int
    command: str
    needs: str

    def to_json(self) -> dict[str, Any]:
        """The same as a dictionary. Memories and rates stay fractions.

        Examples:
            >>> from hppda_search import build_man
            >>> describe(build_man(6, 4, 2)).to_json()["automorphisms"]
            720
        """
        data = {field.name: getattr(self, field.name) for field in fields(self)}
        return data | {
            key: [each._asdict() for each in data[key]] for key in ("points", "base_rows")
        }


def describe(
    entry: Entry | Record[Entry] | str | Path,
    *,
    catalog: Catalog | str | Path | None = None,
    verified: bool = False,
) -> Description:
    """An entry's parameters, points, bounds and group, and P as base rows under generators.

    Args:
        entry: An HpPDA of either kind, a record, a record file or an id.
        catalog: Where to find an id; by default the usual catalog.
        verified: Whether it is known to be valid, as a record from a catalog is.

    Raises:
        RefutedError: If it is not an HpPDA.

    Examples:
        >>> print(describe("8-3-14-9-7-5-5").construction)
        It is the t-design construction, on a 3-(8,4,1) design with a = (0,1,2).
    """
    record = verified_record(entry, catalog, verified=verified)
    hppda = record.hppda
    order, generators, base_rows = short_form(hppda.placement)
    known = recognise(hppda)
    options = [("generator", f'"{text}"') for text in generators]
    options += [("base", _base_word(row)) for row in base_rows]
    delivery, deliveries = tuple[str, ...](), 0
    needs = "This builds the arrays from these data alone, and verifies them on every set of users."
    if not isinstance(hppda, HpPDA):
        deliveries = len(hppda.deliveries)
        options += _proof_options(record, entry, catalog)
        needs = (
            "These data give P only. L and S rest on the deliveries in the entry's record "
            f"({deliveries:,} of them), so publish that file too. This builds P, requires it to "
            "have the record's rows, and checks those deliveries for every set of users."
        )
    elif known.levels:
        options.append(("levels", ",".join(map(str, known.levels))))
    else:
        delivery = tuple(hppda.delivery.to_strings())
        options += [("b-row", f'"{row}"') for row in delivery]
    return Description(
        id=record.id,
        adaptive=not isinstance(hppda, HpPDA),
        method=record.method,
        parameters=hppda.parameters._asdict(),
        points=tuple(crr_points(hppda)),
        bounds=record.bounds_text(),
        construction=known.text,
        automorphisms=order,
        generators=generators,
        base_rows=base_rows,
        levels=known.levels,
        delivery=delivery,
        deliveries=deliveries,
        command=_command(f"hppda build orbits {hppda.parameters.K}", options),
        needs=needs,
    )


def _base_word(row: BaseRow) -> str:
    users = ",".join(map(str, row.users)) or "none"
    return users if row.copies == 1 else f"{row.copies}x{users}"


def _proof_options(
    record: Record[Entry], entry: object, catalog: Catalog | str | Path | None
) -> Iterator[tuple[str, str]]:
    if isinstance(entry, str | Path) and Path(entry).is_file():
        yield "deliveries", shlex.quote(str(entry))
        return
    yield "deliveries", record.id
    if isinstance(catalog, str | Path):
        yield "catalog", shlex.quote(str(catalog))


def _command(head: str, options: Iterable[tuple[str, str]]) -> str:
    """Wrapped for a POSIX shell, which joins lines at a backslash even inside a word."""
    lines = [head]
    for name, value in options:
        option = f"--{name} {value}"
        if len(lines[-1]) + len(option) + 3 <= _COMMAND_WIDTH:
            lines[-1] += f" {option}"
            continue
        lines[-1] += " "
        lines.append("  ")
        for piece in [option] if "'" in option else re.split(r"(?<=[,)])|(?<=[*0-9] )", option):
            if lines[-1].strip() and len(lines[-1]) + len(piece) + 2 > _COMMAND_WIDTH:
                lines.append("")
            lines[-1] += piece
    return "\\\n".join(lines)
