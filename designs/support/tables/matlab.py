"""MATLAB's `.mat` files of versions 5 to 7, through `scipy.io`, which is loaded only for them."""

import io
import math
import struct
import zlib
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from itertools import chain, islice, product
from typing import Any

from designs.support.errors import InputError
from designs.support.tables.binary import array_table, reading_with_library
from designs.support.tables.table import MAX_ENTRIES, MAX_ROWS, Table
from designs.support.text import MAX_BYTES, MAX_DEPTH
from designs.support.tokens import plain_number, quoted, require_within

MAX_ARRAYS = 250_000  # Each cell of a cell array is an array of its own.

_NAMES = ("P", "B", "blocks")
_HDF5 = b"MATLAB 7.3 MAT"
_HEADER = 128
_ARRAY, _COMPRESSED = 14, 15  # The types of an element, as the format numbers them.
_DATA_TYPES = (1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18)
_OBJECT = 17  # The class of strings and tables, which only MATLAB can read.


def is_mat(data: bytes) -> bool:
    """Whether a file has the header of a `.mat` file, which ends in a version and a byte order."""
    return data[124:_HEADER] in (b"\0\1IM", b"\1\0MI") or data.startswith(_HDF5)


def mat_bytes(variables: Mapping[str, Any]) -> bytes:
    """A `.mat` file. Even rows of numbers become a matrix of doubles, and other rows a cell array.

    >>> mat_tables(mat_bytes({"B": [["*", 1], [1, "*"]]}), list)[0].rows
    [['*', '1'], ['1', '*']]
    """
    import numpy as np
    from scipy.io import savemat

    def stored(value: Any) -> Any:
        cells = np.asarray(value, dtype=object)
        if all(isinstance(cell, int | float | np.number) for cell in cells.flat):
            return cells.astype(float)
        require_within(cells.size + len(variables), MAX_ARRAYS, "cells in a .mat file")
        return value if isinstance(value, str) else np.frompyfunc(stored, 1, 1)(cells)

    stream = io.BytesIO()
    savemat(stream, {name: stored(value) for name, value in variables.items()}, do_compression=True)
    # scipy puts the time in the header, so equal data would give different files.
    return b"MATLAB 5.0 MAT-file".ljust(116) + stream.getvalue()[116:]


def mat_tables(data: bytes, from_text: Callable[[str], list[Table]]) -> list[Table]:
    """The tables in the variables. Their `text` lists the single numbers, as in `v = 7`."""
    from scipy.io import loadmat

    if data.startswith(_HDF5):
        raise InputError("MATLAB's version 7.3 is not read; save it again with save(FILE, '-v7')")
    with reading_with_library("the .mat file is damaged, or has a sparse logical from Octave"):
        loaded = loadmat(io.BytesIO(_checked(data)))
        names = [name for name in loaded if not name.startswith("__")]
        tables = [
            replace(table, name=name.rpartition(".")[2], source=f"the variable {quoted(name)}")
            for name, value in chain(*(_fields(name, loaded[name]) for name in names))
            for table in _tables(value, from_text)
        ]
    text = "\n".join(f"{t.name} = {t.rows[0][0]}" for t in tables if list(map(len, t.rows)) == [1])
    # A workspace also holds counts and vectors, which are data only if their names say so.
    tables = [t for t in tables if t.name in _NAMES or t.lines or any(r[1:] for r in t.rows[1:])]
    if not tables:
        cause = f"no matrix or cell array is among {quoted(', '.join(names))}"
        raise InputError(f"{cause}; save strings through cellstr, and a table through table2array")
    return [replace(table, text=text, lines=[]) for table in tables]


def _checked(data: bytes) -> bytes:
    """The file with nothing compressed.

    scipy allocates whatever sizes a file states, and crashes on an unknown type, so both are
    checked first. After the header, a file is a run of elements, each with a tag of two 32-bit
    words: its type and its size. An array's own elements start with its flags and its shape.
    """
    order, whole = "<" if data[126:_HEADER] == b"IM" else ">", bytearray(data[:_HEADER])
    for kind, body in _elements(memoryview(data)[_HEADER:], order):
        if kind == _COMPRESSED:
            whole += zlib.decompressobj().decompress(body, MAX_BYTES + 1)
        else:
            whole += struct.pack(f"{order}II", kind, len(body)) + body
        require_within(len(whole), MAX_BYTES, "bytes in the unpacked .mat file")
    sizes = list(islice(_sizes(memoryview(whole)[_HEADER:], order, 0), MAX_ARRAYS + 1))
    require_within(len(sizes), MAX_ARRAYS, "cells in a .mat file")
    require_within(sum(sizes), MAX_ENTRIES, "entries")
    return bytes(whole)


def _elements(data: memoryview, order: str) -> Iterator[tuple[int, memoryview]]:
    """The type and content of each element. A tag may hold up to four bytes of content itself."""
    while data:
        kind, size = struct.unpack_from(f"{order}II", data)
        yield kind & 0xFFFF, data[4:8] if kind >> 16 else data[8 : 8 + size]
        data = data[8 if kind >> 16 else 8 + size + (kind != _COMPRESSED) * (-size % 8) :]


def _sizes(data: memoryview, order: str, depth: int) -> Iterator[int]:
    """The number of entries that each array states, however deep it lies."""
    require_within(depth, MAX_DEPTH, "levels of nesting")
    for kind, body in _elements(data, order):
        if kind != _ARRAY and kind not in _DATA_TYPES:
            raise ValueError(kind)
        if kind == _ARRAY and body:
            (_, flags), (_, shape), *_ = _elements(body, order)
            sides = [n for (n,) in struct.iter_unpack(f"{order}I", shape[: len(shape) // 4 * 4])]
            is_object = struct.unpack_from(f"{order}I", flags)[0] & 0xFF == _OBJECT
            yield 1 if is_object else math.prod(max(side, 1) for side in sides)
            yield from _sizes(body, order, depth + 1)


def _fields(name: str, value: Any) -> Iterator[tuple[str, Any]]:
    """A variable with its name, or if it is a struct, each of its fields."""
    if hasattr(value, "toarray"):
        value.check_format()  # An index outside a sparse matrix would crash the process.
        yield name, value.toarray()
    elif type(value).__name__ == "ndarray" and value.dtype.names:
        for record, field in product(value.ravel(), value.dtype.names):
            yield from _fields(f"{name}.{field}", record[field])
    elif type(value).__name__ == "ndarray":  # Objects and functions are of other types.
        yield name, value


def _tables(value: Any, from_text: Callable[[str], list[Table]]) -> list[Table]:
    if not value.size or value.dtype.kind not in "biufUO":
        return []
    require_within(value.size // max(value.shape[1:2], default=1), MAX_ROWS, "rows")
    if value.ndim > 2:
        layers = (value[..., layer] for layer in range(value.shape[-1]))
        return [table for layer in layers for table in _tables(layer, from_text)]
    if value.dtype.kind == "U":
        lines = value.ravel().tolist()
        if min("".join(lines), default=" ") < " " and "*" in "".join(lines):
            # MATLAB makes [1 '*'] a char array, in which the numbers are character codes.
            return [Table([[sign if sign == "*" else str(ord(sign)) for sign in x] for x in lines])]
        return from_text("\n".join(lines)) if len(lines) > 1 else []
    return _cell_tables(value, from_text) if value.dtype.kind == "O" else [array_table(value)]


def _cell_tables(value: Any, from_text: Callable[[str], list[Table]]) -> list[Table]:
    """The table of a cell array that holds entries or rows, or the tables that its cells hold."""
    cells = [cell for item in value.ravel(order="F") for _, cell in _fields("", item)]
    if len(cells) != value.size or any(c.size > max(c.shape, default=1) for c in cells):
        return [table for cell in cells for table in _tables(cell, from_text)]
    if value.size in value.shape and all(cell.dtype.kind == "U" for cell in cells):
        return from_text("\n".join(line for cell in cells for line in cell.tolist()))
    if value.size in value.shape or min(cell.size for cell in cells) > 1:
        return [Table([_words(cell) for cell in cells])]
    return [Table([[_word(cell) for cell in row] for row in value])]


def _words(vector: Any) -> list[str]:
    """The entries of a vector, or of a cell array of single entries."""
    values = vector.ravel().tolist()
    return [_word(x) if vector.dtype.kind == "O" else plain_number(str(x).strip()) for x in values]


def _word(cell: Any) -> str:
    """The entry in a cell. A vector is a tuple, and an empty cell is a null."""
    return f"({','.join(_words(cell))})" if cell.size > 1 else "".join(_words(cell))
