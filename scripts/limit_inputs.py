"""The input files of limit_corners.txt. A word `NAME-1-2.ENDING` is made by NAME(1, 2) here."""

import gzip
import io
import json
import re
from collections.abc import Callable, Iterable
from itertools import combinations, cycle, islice
from pathlib import Path

MAKERS: dict[str, Callable[..., str | bytes]] = {}


def make_inputs(words: Iterable[str], folder: Path) -> None:
    """Write each file that the words name, unless it is there. The ending `.gz` compresses it."""
    for word in words:
        named = re.fullmatch(r"([a-z_]+)((?:-[0-9]+)+)\.[a-z.]+", word)
        if named and named[1] in MAKERS and not (folder / word).exists():
            content = MAKERS[named[1]](*map(int, named[2].split("-")[1:]))
            data = content.encode() if isinstance(content, str) else content
            (folder / word).write_bytes(gzip.compress(data, 1) if word.endswith(".gz") else data)


def maker(function: Callable[..., str | bytes]) -> Callable[..., str | bytes]:
    MAKERS[function.__name__] = function
    return function


def _lines(rows: Iterable[Iterable[object]]) -> str:
    return "".join(" ".join(map(str, row)) + "\n" for row in rows)


@maker
def ring(points: int, size: int) -> str:
    """A design whose blocks are the runs of `size` points on a circle."""
    return _lines([(start + i) % points + 1 for i in range(size)] for start in range(points))


@maker
def blocks(count: int, points: int, size: int) -> str:
    """The blocks of `ring`, repeated until there are `count`."""
    return "".join(islice(cycle(str(ring(points, size)).splitlines(keepends=True)), count))


@maker
def blank_lines(count: int) -> str:
    """A small design in a file with so many lines."""
    return "1 2\n1 3\n2 3" + "\n" * (count - 3) + "# the end"


@maker
def padded(size: int) -> str:
    """A small design in a file of so many bytes."""
    return "1 2\n1 3\n2 3\n# ".ljust(size - 1, "x") + "\n"


@maker
def nested(depth: int) -> str:
    """A small record whose brackets go so deep."""
    note = "[" * (depth - 2) + "]" * (depth - 2)
    return '{"P": ["*.", ".*"], "B": ["* 1", "1 *"], "provenance": {"note": ' + note + "}}"


@maker
def workbook(rows: int, size: int) -> bytes:
    """A workbook with a block of `size` of 60 points in each row."""
    from openpyxl import Workbook  # type: ignore[import-untyped]

    book, stream = Workbook(write_only=True), io.BytesIO()
    sheet = book.create_sheet()
    for start in range(rows):
        sheet.append([(start + i) % 60 + 1 for i in range(size)])
    book.save(stream)
    return stream.getvalue()


@maker
def band(users: int, rows: int, stars: int) -> str:
    """A P whose rows are the runs of `stars` users on a circle, repeated."""
    return _lines(
        ["*" if (user - row) % users < stars else "." for user in range(users)]
        for row in range(rows)
    )


@maker
def man(users: int, stars: int) -> str:
    """The MAN PDA."""
    symbols = {served: n for n, served in enumerate(combinations(range(users), stars + 1), 1)}
    return _lines(
        ["*" if user in row else symbols[tuple(sorted((*row, user)))] for user in range(users)]
        for row in combinations(range(users), stars)
    )


@maker
def backwards(users: int, stars: int) -> str:
    """The MAN PDA with its rows reversed, so that it takes an isomorphism to recognise it."""
    return "".join(reversed(str(man(users, stars)).splitlines(keepends=True)))


@maker
def uneven(users: int) -> str:
    """The identity P, twice, and a band: few permutations of the users fix it."""
    return str(band(users, 2 * users, 1)) + str(band(users, users, 2))


@maker
def job(users: int, active: int, rows: int, seeds: int) -> str:
    """A job file with a task of one second for each seed."""
    keys = f'K = {users}\nK_prime = {active}\nmax_rows = {rows}\nseeds = "1-{seeds}"'
    return f"[[search]]\n{keys}\nseconds = 1\n"


@maker
def file(size: int) -> bytes:
    """A file to be cached."""
    return bytes(islice(cycle(range(251)), size))


@maker
def record(rows: int, users: int, notes: int) -> str:
    """A record whose P is a `band` with one star a row, with so many characters of provenance."""
    placement = [("." * (row % users) + "*").ljust(users, ".") for row in range(rows)]
    return json.dumps({"P": placement, "B": ["* 1", "1 *"], "provenance": {"note": "x" * notes}})


@maker
def lists(count: int) -> str:
    """A small record whose provenance holds so many empty lists."""
    return '{"P": ["*.", ".*"], "B": ["* 1", "1 *"], "provenance": [' + "[]," * count + "[]]}"


@maker
def points(count: int, names: int) -> str:
    """A table of a user's own points, on one convex curve."""
    rows = ((f"{n}/{count}", f"{(count - n) ** 2}/{count**2}", n % names) for n in range(count))
    return _lines([("M/N", "R", "name"), *rows])


@maker
def cell_array(count: int) -> bytes:
    """A MATLAB file with so many blocks of three of 60 points in a cell array."""
    import numpy as np
    from scipy.io import savemat  # type: ignore[import-untyped]

    cells, stream = np.empty((count, 1), object), io.BytesIO()
    for row in range(count):
        cells[row, 0] = (row + np.arange(3.0)) % 60 + 1
    savemat(stream, {"blocks": cells}, do_compression=True)
    return stream.getvalue()


@maker
def matrix(rows: int, size: int) -> bytes:
    """A MATLAB file with a block of `size` of 60 points in each row of a matrix."""
    import numpy as np
    from scipy.io import savemat

    stream, numbers = io.BytesIO(), np.add.outer(np.arange(rows), np.arange(size)) % 60 + 1
    savemat(stream, {"blocks": numbers.astype(np.uint8)}, do_compression=True)
    return stream.getvalue()
