"""Writing a design as text. Every format reads back with no option."""

from collections import Counter
from collections.abc import Callable, Iterable
from contextlib import suppress
from itertools import chain
from pathlib import Path

from designs.design import Design
from designs.formats.dtrs import dtrs_text
from designs.formats.layouts import FEW_CELLS
from designs.formats.matrices import stacked_height
from designs.formats.read import parse_design
from designs.formats.systems import JSON_FORMAT, JSON_VERSION
from designs.spec import as_design
from designs.support.errors import InputError
from designs.support.tables.table import MAX_ENTRIES
from designs.support.text import MAX_BYTES
from designs.support.tokens import require_within

_ENDINGS = {".json": "json", ".csv": "csv", ".g": "gap", ".gap": "gap", ".xml": "dtrs"}
_ENDINGS |= {".tex": "latex", ".m": "magma", ".magma": "magma", ".mat": "mat"}


def design_text(design: Design | str, format: str = "blocks") -> str:
    """The design as text that `parse_design` reads back.

    Args:
        design: A design, or a SPEC such as "3-8-4-1".
        format: `blocks`, `matrix`, `csv`, `json`, `latex`, `gap`, `magma` or `dtrs`. GAP and DTRS
            prescribe an order for the blocks; the others keep the design's own.

    Raises:
        LimitError: If the text would be past a limit of the readers.

    Examples:
        >>> print(design_text(Design(3, [(1, 2), (1, 3), (2, 3)])), end="")
        1 2
        1 3
        2 3
    """
    if format not in _WRITERS:
        raise InputError(f"the format is one of {', '.join(_WRITERS)}, not {format!r:.40}")
    design = as_design(design)
    if not design.blocks:
        raise InputError("the design has no blocks")
    if format in ("gap", "dtrs") and () in design.blocks:
        raise InputError(f"block {design.blocks.index(()) + 1} is empty, which {format} forbids")
    require_room(format, design.v, design.b)
    text = _WRITERS[format](design)
    require_within(len(text), MAX_BYTES, f"bytes as {format}")
    return text


def require_room(format: str, v: int, b: int) -> None:
    """Refuse a matrix that could not be read back. The labels of a CSV file count as cells."""
    cells = (v + 1) * (b + 1) if format in ("matrix", "csv") else 0
    require_within(cells, MAX_ENTRIES, "cells of a matrix (the format blocks needs none)")


def format_for(path: str | Path) -> str:
    """The format that the ending of a file's name suggests; `blocks` if it suggests none."""
    if (ending := Path(path).suffix.lower()) in (".npy", ".gz", ".bz2", ".xz", ".xlsx"):
        raise InputError(f"{ending} files are not written; use {', '.join(_ENDINGS)} or .txt")
    return _ENDINGS.get(ending, "blocks")


def _joined(values: Iterable[object], separator: str = ", ") -> str:
    return separator.join(map(str, values))


def _blocks(design: Design) -> str:
    """A block on each line, below a line that states the points if the blocks alone would not."""
    text = "".join(f"{_joined(block, ' ') or '{}'}\n" for block in design.blocks)
    uses = Counter(chain.from_iterable(design.blocks))
    # A long list is slow to read back, and if it is this even, it passes for nothing else.
    is_even = design.k and len(uses) == design.v < design.b and len(set(uses.values())) == 1
    is_long = design.v * design.b > FEW_CELLS and len(design.blocks[0]) > 2
    with suppress(InputError):
        if (is_even and is_long) or (design.k and parse_design(text).design == design):
            return text
    return f"points: 1..{design.v}\n{text}"


def _bit_rows(design: Design) -> list[str]:
    return [format(mask, f"0{design.v}b")[::-1] for mask in design.masks()]


def _matrix(design: Design) -> str:
    rows = _bit_rows(design)
    heading = [] if 1 < design.v < design.b == stacked_height(rows) else ["rows are blocks"]
    return "\n".join(heading + [" ".join(row) for row in rows]) + "\n"


def _csv(design: Design) -> str:
    rows = [f"{number},{','.join(row)}" for number, row in enumerate(_bit_rows(design), 1)]
    return "\n".join([f"block,{_joined(range(1, design.v + 1), ',')}", *rows]) + "\n"


def _listed(blocks: Iterable[tuple[int, ...]], opener: str, closer: str) -> str:
    return ",\n".join(f"  {opener}{_joined(block)}{closer}" for block in blocks)


def _json(design: Design) -> str:
    head = f'"format": "{JSON_FORMAT}", "version": {JSON_VERSION}, "v": {design.v}'
    return f'{{{head}, "blocks": [\n{_listed(design.blocks, "[", "]")}\n]}}\n'


def _gap(design: Design) -> str:
    blocks = _listed(sorted(design.blocks), "[", "]")
    return f"D := rec(isBlockDesign := true, v := {design.v}, blocks := [\n{blocks}\n]);\n"


def _magma(design: Design) -> str:
    return f"D := IncidenceStructure< {design.v} |\n{_listed(design.blocks, '{', '}')}\n>;\n"


def _latex(design: Design) -> str:
    points = rf"1, \ldots, {design.v}" if design.v > 2 else _joined(range(1, design.v + 1))
    blocks = _listed(design.blocks, r"$\{", r"\}$")
    body = f"Points: $\\{{{points}\\}}$.\n\nBlocks:\n{blocks}."
    return f"\\begin{{flushleft}}\n{body}\n\\end{{flushleft}}\n"


_WRITERS: dict[str, Callable[[Design], str]] = {
    "blocks": _blocks,
    "matrix": _matrix,
    "csv": _csv,
    "json": _json,
    "latex": _latex,
    "gap": _gap,
    "magma": _magma,
    "dtrs": dtrs_text,
}
