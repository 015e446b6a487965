"""A user's own points, from a small table. They are drawn and ranked, but nothing verifies them."""

import csv
import re
from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from pathlib import Path
from unicodedata import normalize

from designs.support.errors import InputError
from designs.support.tables import binary
from designs.support.text import decode, naming, read_bytes
from designs.support.tokens import SHEET_ERROR, quoted, require_within, tidy
from hppda_search.evaluation.curves import Corner

MAX_POINTS, MAX_NAMES = 10_000, 8
UNVERIFIED = " (unverified)"
"""Ends the name of each such curve, so that no table, legend or export can leave the mark out."""

OwnPoints = str | Path | Iterable[Mapping[str, object]]

# The headings of each column, the preferred one first. Those with _exact are in our own CSV.
_HEADINGS = {
    "M/N": ("m/n_exact", "m/n"),
    "M": ("m",),
    "R": ("r_exact", "r", "rate"),
    "name": ("name", "curve", "scheme", "label"),
    "pieces": ("pieces", "subpacketization", "subpacketisation"),
}
_NUMBER = (
    r"[0-9]{1,99}/0*[1-9][0-9]{0,99}|([0-9]{1,99}\.?|\.[0-9])[0-9]{0,99}([eE][-+]?[0-9]{1,2})?"
)


def own_points(given: OwnPoints, files: int) -> dict[str, list[Corner]]:
    """The points of a file or of some mappings, by the name of their curve."""
    if not isinstance(given, str | Path):
        return _by_name(((f"point {n}", row) for n, row in enumerate(given, 1)), files)
    with naming(given):
        data = read_bytes(given)
        sheets = binary.sheets(data) if data.startswith(binary.ZIP) else [("", decode(data), {})]
        if not all(all(stored.values()) for _, text, stored in sheets if any(_rows(text))):
            raise InputError("a formula has no stored value; save the workbook again")
        return _by_name((row for _, text, _ in sheets for row in _rows(text)), files)


def _rows(text: str) -> Iterator[tuple[str, Mapping[str, object]]]:
    """The lines below the first one that has the heading R, each with its place."""
    header: list[str] = []
    for number, line in enumerate(normalize("NFC", tidy(text)).split("\n"), 1):
        if re.match(rf"(?x)\s*(?!{SHEET_ERROR})\#", line) or not re.search(r"\w", line):
            continue
        if not header:
            separator = next((sign for sign in "\t;|," if sign in line), " ")
        cells = _cells(line, separator)
        if not header:
            known = _columns(dict.fromkeys(cells, "?"))
            header = cells if "R" in known and known.keys() & {"M", "M/N"} else []
            if twice := [c for c in header if c and [*map(str.lower, header)].count(c.lower()) > 1]:
                raise InputError(f"line {number} has the heading {quoted(twice[0])} twice")
        elif any(cells[len(header) :]):
            raise InputError(f"line {number} has more cells than the headings; write 0.5 for 0,5")
        elif cells != header:
            yield f"line {number}", dict(zip(header, cells, strict=False))


def _cells(line: str, separator: str) -> list[str]:
    require_within(len(line), MAX_POINTS, "characters in a line")
    line = " ".join(line.split()) if separator == " " else line
    cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    # 1,500 may mean fifteen hundred, so it is a decimal only in a file with semicolons.
    doubtful = "" if separator == ";" else "(?![1-9][0-9]*,[0-9]{3}$)"
    return [re.sub(f"^{doubtful}([0-9]+),([0-9]+)$", r"\1.\2", cell.strip()) for cell in cells]


def _columns(row: Mapping[str, object]) -> dict[str, str]:
    cells = {re.sub(r"[\s$]", "", str(key)).lower(): value for key, value in row.items()}
    found = {
        column: next((str(cells[h]) for h in headings if cells.get(h) not in (None, "")), "")
        for column, headings in _HEADINGS.items()
    }
    return {column: normalize("NFKC", text) for column, text in found.items() if text}


def _by_name(
    rows: Iterable[tuple[str, Mapping[str, object]]], files: int
) -> dict[str, list[Corner]]:
    found: dict[str, list[Corner]] = {}
    for count, (place, row) in enumerate(rows, 1):
        with naming(place):
            corner = _corner(_columns(row), files)
        name = corner.source + UNVERIFIED
        spelled = next((known for known in found if known.casefold() == name.casefold()), name)
        found.setdefault(spelled, []).append(corner)
        require_within(count, MAX_POINTS, "points")
        require_within(len(found), MAX_NAMES, "names of curves")
    if not found:
        raise InputError(
            "found no points; the first line names the columns: M/N or M, R, and if you like "
            "name and pieces"
        )
    return found


def _corner(cells: Mapping[str, str], files: int) -> Corner:
    def number(column: str) -> Fraction:
        if not re.fullmatch(_NUMBER, text := cells.get(column, "")):
            raise InputError(f"{column} must be a number such as 1/2 or 0.5, not {quoted(text)}")
        return Fraction(text)

    ratio = number("M") / files if "M" in cells and "M/N" not in cells else number("M/N")
    if ratio > 1:
        raise InputError(f"M/N is {ratio}, but runs from 0 to 1, as M runs from 0 to N = {files}")
    pieces = re.sub(r"[, ](?=[0-9]{3}\b)|\.0$", "", cells.get("pieces", "1"))
    if not re.fullmatch("[1-9][0-9]{0,99}", pieces):
        raise InputError(f"pieces must be plain digits, such as 1024, not {quoted(pieces)}")
    name = "".join(filter(str.isprintable, " ".join(cells.get("name", "yours").split())))[:30]
    corner = Corner(ratio, number("R"), name, int(pieces) if "pieces" in cells else None)
    return corner._with(obstacle="unverified")
