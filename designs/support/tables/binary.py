"""NumPy's `.npy` files and Excel's `.xlsx` workbooks."""

import io
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import TYPE_CHECKING, Any

from designs.support.errors import Error, InputError
from designs.support.tables.table import MAX_ENTRIES, MAX_ROWS, Table
from designs.support.tokens import plain_number, require_within

if TYPE_CHECKING:
    from numpy.typing import NDArray

NPY = b"\x93NUMPY"
ZIP = b"PK\x03\x04"
MAX_WORKBOOK_BYTES = 32 << 20
MAX_SHEET_CELLS = 1_000_000
_CELL = re.compile(rb"<(?:\w+:)?c[ >/]")


@contextmanager
def reading_with_library(refusal: str) -> Iterator[None]:
    """Silence a library's warnings, and turn whatever its parsers let through into `refusal`."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except Error:
        raise
    except Exception:
        raise InputError(refusal) from None


def npy_tables(data: bytes) -> list[Table]:
    """The tables in a `.npy` file: one, or one per layer if it has three dimensions."""
    from numpy.lib.format import read_array

    with reading_with_library("the .npy file is damaged, or holds values of type object"):
        array = read_array(stream := io.BytesIO(data), allow_pickle=False)
    if array.dtype.kind not in "biufU" or stream.read(1):
        raise InputError(f"the .npy file is not one array of numbers or text: {array.dtype!s:.40}")
    if array.ndim not in (2, 3) or not array.size:
        raise InputError(f"need an array with rows and columns, not the shape {array.shape}")
    require_within(array.size, MAX_ENTRIES, "entries")
    require_within(array.size // array.shape[-1], MAX_ROWS, "rows")
    return [array_table(layer) for layer in (array if array.ndim == 3 else [array])]


def array_table(array: "NDArray[Any]") -> Table:
    """The cells of a NumPy array with two dimensions."""
    written = array.astype(str) if array.dtype.kind == "f" else array  # NaN is no key.
    words = {value: plain_number(str(value).strip()) for value in set(written.ravel().tolist())}
    return Table([[words[value] for value in row.tolist()] for row in written], "a NumPy file")


@lru_cache(maxsize=1)  # A refusal reads the file again for each option that it may suggest.
def sheets(data: bytes) -> list[tuple[str, str, dict[str, bool]]]:
    """Each sheet's name, its values as CSV, and whether each of its formulas has a stored value."""
    import zipfile

    from openpyxl import load_workbook  # type: ignore[import-untyped]

    with reading_with_library("this zip archive is no sound .xlsx workbook; unpack it"):
        archive = zipfile.ZipFile(io.BytesIO(data))
        size = sum(entry.file_size for entry in archive.infolist())
        require_within(size, MAX_WORKBOOK_BYTES, "bytes in the unpacked workbook")
        # Counting the cells takes a fiftieth of the time of parsing them.
        cells = sum(len(_CELL.findall(archive.read(entry))) for entry in archive.infolist())
        require_within(cells, MAX_SHEET_CELLS, "cells in a workbook")
        values, formulas = (
            load_workbook(io.BytesIO(data), read_only=True, data_only=only).worksheets
            for only in (True, False)
        )
        return [(pair[0].title, *_csv(*pair)) for pair in zip(values, formulas, strict=True)]


def _csv(values: Any, formulas: Any) -> tuple[str, dict[str, bool]]:
    """A sheet up to its last value. Empty cells that are only formatted do not count."""
    words: dict[tuple[int, int], str] = {}
    stored = {}
    values.reset_dimensions()  # The stated size of a sheet is often wrong.
    formulas.reset_dimensions()
    for row, written in zip(values.iter_rows(), formulas.iter_rows(), strict=True):
        for cell, formula in zip(row, written, strict=True):
            if formula.data_type == "f":
                stored[formula.coordinate] = cell.value is not None or cell.data_type != "n"
            if cell.value is not None and (word := " ".join(str(cell.value).split())):
                words[cell.row, cell.column] = f'"{word}"' if "," in word else word
    height, width = map(max, zip((1, 1), *words, strict=True))
    require_within(height * width, MAX_SHEET_CELLS, "cells in a sheet")
    rows = ((words.get((r + 1, c + 1), "") for c in range(width)) for r in range(height))
    return "\n".join(map(",".join, rows)), stored
