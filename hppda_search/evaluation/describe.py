"""An entry as a paper would state it, with a command that rebuilds and verifies it."""

import re
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

from hppda_search.arrays.base_rows import BaseRow as BaseRow
from hppda_search.arrays.base_rows import short_form
from hppda_search.arrays.entry import Entry
from hppda_search.arrays.levels import Levels
from hppda_search.arrays.recognition import recognise
from hppda_search.catalog.catalog import Catalog, verified_record
from hppda_search.catalog.store.record import Record
from hppda_search.runtime.command_lines import command_line, folded
from hppda_search.scoring.crr import CrrPoint, crr_points

_COMMAND_WIDTH = 70  # What fits an `article` page in \footnotesize, at 10, 11 and 12 points.


@dataclass(frozen=True)
class Description:
    """The outcome of `describe`.

    Attributes:
        id: The entry's id.
        adaptive: Whether it has a delivery for each τ, and no B.
        method: How it was found, as its record says.
        parameters: Its sizes, by name.
        points: Its `crr` points.
        bounds: The bounds in its record, each marked as proved or claimed. It may be empty.
        construction: A sentence on whether it is a MAN HpPDA or the t-design construction.
        automorphisms: The order of P's group on the users, as BLISS counts it.
        generators: The generators of that group, in cycle notation. Each was checked.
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
    source = Path(entry) if isinstance(entry, str | Path) and Path(entry).is_file() else None
    delivery = () if hppda.adaptive or known.levels else tuple(hppda.delivery.to_strings())
    needs = "This builds the arrays from these data alone, and verifies them on every set of users."
    proof: dict[str, object] = {}
    if hppda.adaptive:
        folder = catalog if not source and isinstance(catalog, str | Path) else None
        proof = {"deliveries": source or record.id, "catalog": folder}
        needs = (
            "These data give P only. L and S rest on the deliveries in the entry's record "
            f"({len(hppda.deliveries):,} of them), so publish that file too. This builds P, "
            "requires it to have the record's rows, and checks the deliveries for all active users."
        )
    arrays = {"generator": list(generators), "base": list(map(_base_word, base_rows))}
    b = {"levels": known.levels and ",".join(map(str, known.levels)), "b_row": list(delivery)}
    command = command_line("build", "orbits", hppda.parameters.K, **arrays, **b, **proof)
    return Description(
        id=record.id,
        adaptive=hppda.adaptive,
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
        deliveries=len(hppda.deliveries) if hppda.adaptive else 0,
        command="\n".join(map(_broken, folded(command, _COMMAND_WIDTH))),
        needs=needs,
    )


def _base_word(row: BaseRow) -> str:
    users = ",".join(map(str, row.users)) or "none"
    return users if row.copies == 1 else f"{row.copies}x{users}"


def _broken(line: str) -> str:
    """A line with one long generator or row, broken so that a POSIX shell joins it again."""
    if len(line) <= _COMMAND_WIDTH or not re.match(" *--(generator|base|b-row) ", line):
        return line
    quote = "'" if "'" in line else ""  # Inside quotes, a backslash would not join the lines.
    return re.sub(r".{50,}?[,) ](?=.{4})", lambda part: f"{part[0]}{quote}\\\n{quote}", line)
