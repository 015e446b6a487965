"""An entry as a paper would state it, with a command that rebuilds and verifies it."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, fields
from html import escape
from pathlib import Path
from typing import Any

from hppda_search.arrays.base_rows import BaseRow as BaseRow
from hppda_search.arrays.base_rows import short_form
from hppda_search.arrays.display import html_block
from hppda_search.arrays.entry import Entry
from hppda_search.arrays.formats.write import array_text
from hppda_search.arrays.levels import Levels
from hppda_search.arrays.pda import PDA
from hppda_search.arrays.recognition import recognise
from hppda_search.catalog.catalog import Catalog, verified_record
from hppda_search.catalog.store.record import Record
from hppda_search.runtime.command_lines import command_line, folded
from hppda_search.scoring.crr import CrrPoint, crr_points

_COMMAND_WIDTH = 70  # What fits an `article` page in \footnotesize, at 10, 11 and 12 points.


Items = list[tuple[str, str]]
"""The lines of a list, each a formula and a remark."""


@dataclass(frozen=True, repr=False)
class Description:
    """The outcome of `describe`.

    Attributes:
        id: The entry's id.
        title: Its kind and its parameters, as a phrase.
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
        delivery: The rows of any other B, which for an ordinary PDA is the whole array.
        deliveries: How many deliveries an adaptive entry stores; otherwise 0.
        command: A shell command that builds the entry from these and verifies it.
        needs: A sentence on what the command does, and on what else it needs.

    Examples:
        >>> from hppda_search import build_man
        >>> describe(build_man(6, 4, 2)).base_rows
        (BaseRow(users=(1, 2), orbit=15, copies=1),)
    """

    id: str
    title: str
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

    def __repr__(self) -> str:
        return f"<Description of {self.id}: a group of order {self.automorphisms:,}>"

    def __str__(self) -> str:
        lines = []
        for words, items in paragraphs(self):
            lines += [words, *(f"  {formula}{remark}" for formula, remark in items)]
        return "\n".join(lines)

    def _repr_html_(self) -> str:
        b = PDA(self.delivery)._repr_html_() if self.delivery else ""
        command = f"<p>{escape(self.needs)}</p><pre>{escape(self.command)}</pre>"
        return html_block(str(self).splitlines(), b + command)


def show(
    entry: Entry | Record[Entry] | PDA | str | Path,
    format: str = "text",
    *,
    catalog: Catalog | str | Path | None = None,
) -> None:
    """Print the arrays of an entry. They are not verified; `array_text` returns the same text.

    Args:
        entry: An HpPDA of either kind, a PDA, a record, a file or an id.
        format: `text`, `csv`, `latex` or `json`.
        catalog: Where to find an id; by default the usual catalog.

    Examples:
        >>> show(PDA([["*", 1], [1, "*"]]), "csv")
        *,1
        1,*
    """
    print(array_text(verified_record(entry, catalog, verified=True), format), end="")


def describe(
    entry: Entry | Record[Entry] | PDA | str | Path,
    *,
    catalog: Catalog | str | Path | None = None,
    verified: bool = False,
) -> Description:
    """An entry's parameters, points, bounds and group, and P as base rows under generators.

    Args:
        entry: An HpPDA of either kind, a PDA, a record, a file or an id.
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
    one_b = hppda.pda if hppda.adaptive else hppda.delivery
    delivery = tuple(one_b.to_strings()) if one_b and not known.levels else ()
    needs = "This builds the arrays from these data alone, and verifies them on every set of users."
    proof: dict[str, object] = {}
    if hppda.adaptive:
        folder = catalog if not source and isinstance(catalog, str | Path) else None
        proof = {"deliveries": source or record.id, "catalog": folder}
        needs = "This builds P from its base rows, and checks the record's deliveries on it."
        if not hppda.pda:
            count = f"L and S rest on those ({len(hppda.deliveries):,} in all)"
            needs = f"These data give P only. {needs} {count}, so publish the record too."
    arrays = {"generator": list(generators), "base": list(map(_base_word, base_rows))}
    b = {"levels": known.levels and ",".join(map(str, known.levels)), "b_row": list(delivery)}
    command = command_line("build", "orbits", hppda.parameters.K, **arrays, **(proof or b))
    return Description(
        id=record.id,
        title=hppda.title,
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


def paragraphs(entry: Description) -> Iterator[tuple[str, Items]]:
    """Each sentence, with the list that follows it."""
    yield f"A{entry.title[1:]}", []
    yield f"(entry {entry.id}). {entry.construction}", []
    if entry.bounds:
        yield f"Over every P on these users that fits this B: {entry.bounds}.", []
    points = [(f"({crr.memory}, {crr.rate})", _pieces(entry, crr)) for crr in entry.points]
    yield "Its points (M/N, R) are:", points
    rows = [(f"{{{_listed(row.users)}}}", _orbit(entry, row)) for row in entry.base_rows]
    if entry.generators:
        group = f"The automorphism group of P has order {entry.automorphisms:,} on the users"
        yield f"{group} (by BLISS). Generators:", [(cycles, "") for cycles in entry.generators]
        yield "The rows of P are the orbits of these base rows, as the users with a star:", rows
    else:
        yield "P has no symmetry (by BLISS). Its rows, as the users with a star, are:", rows
    if entry.levels:
        yield f"B is the level PDA B(a) with a = ({_listed(entry.levels)}), from level 0.", []


def _pieces(entry: Description, crr: CrrPoint) -> str:
    part = f", from the rows of B with {crr.min_stars} or more stars"
    return f" with {crr.pieces} pieces a file{'' if crr == entry.points[0] else part}"


def _orbit(entry: Description, row: BaseRow) -> str:
    facts = [f"orbit of {row.orbit}"] if entry.generators else []
    if row.copies > 1:
        facts.append(f"taken {row.copies} times")
    return f" ({', '.join(facts)})" if facts else ""


def _listed(numbers: Iterable[int]) -> str:
    return ",".join(map(str, numbers))
