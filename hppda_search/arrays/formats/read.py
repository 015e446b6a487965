"""Reading P and B from text, CSV, LaTeX, `.npy`, `.xlsx` and records. Nothing here verifies.

Every function takes the same options, which `parse_placement` explains.
"""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import TypedDict, TypeVar, Unpack

from designs.support.errors import InputError
from designs.support.tables.binary import NPY, ZIP
from designs.support.tables.latex import is_latex, latex_tables
from designs.support.tables.matlab import is_mat
from designs.support.tables.read import file_tables, text_tables
from designs.support.tables.table import LABELS, Table
from designs.support.text import decode, naming, parse_json, read_bytes
from designs.support.tokens import plain_number, quoted, require_within, tidy
from hppda_search.arrays.formats.grid import has_symbols, is_pda, to_delivery, to_placement
from hppda_search.arrays.formats.plain import mark_titles
from hppda_search.arrays.formats.record import record_cells, record_fields
from hppda_search.arrays.hppda import HpPDA
from hppda_search.arrays.pda import PDA
from hppda_search.arrays.placement import Placement

MAX_CELLS = 10_000_000
_RECORD = re.compile(r'"[PB]"\s*:\s*\[|^[ \t]*\{\s*"[^"\n]*"\s*:', re.M)

PlacementOrPda = TypeVar("PlacementOrPda", Placement, PDA)

_ROW_PER_USER = re.compile(
    r"(?im)transpos\w*|\brows? (?:are|=|is|per|for) (?:the |an? |each )?user"
    r"|^[ \t|\"$]*u(?:ser)?[ _]?\{?2\b"
    r"|^[ \t]*(?:(?-i:T)|⊤|.*\w(?:\.T\b|\^T *=|ᵀ *=)|.*= *\w+\.?';?)[ \t)]*$"
)


class Options(TypedDict, total=False):
    """The keyword arguments of every reader."""

    labels: str | None
    pick: int | None
    transpose: bool | None
    star: str | None
    renumber: bool | None
    say: Callable[[str], object] | None


def read_placement(path: str | Path, **options: Unpack[Options]) -> Placement:
    r"""The array P in a file.

    Args:
        path: A text grid, CSV, TSV, LaTeX, a printed list, `.npy`, `.xlsx` or a record.
        **options: As in `parse_placement`.

    Examples:
        >>> _ = Path("P.csv").write_text("*,*,\n*,,*\n,*,*")
        >>> read_placement("P.csv").to_strings()
        ['**.', '*.*', '.**']
    """
    with opened(path, options) as file:
        return file.placement()


def read_delivery(path: str | Path, **options: Unpack[Options]) -> PDA:
    r"""The array B in a file. Symbols from 0, letters and tuples are renumbered from 1.

    Args:
        path: A text grid, CSV, TSV, LaTeX, a printed list, `.npy`, `.xlsx` or a record.
        **options: As in `parse_placement`.

    Examples:
        >>> _ = Path("B.txt").write_text("* a\na *")
        >>> read_delivery("B.txt").to_strings()
        ['* 1', '1 *']
    """
    with opened(path, options) as file:
        return file.delivery()


def read_star_pattern(path: str | Path, **options: Unpack[Options]) -> Placement:
    r"""The stars of the array B in a file, whether or not it has symbols.

    Args:
        path: A text grid, CSV, TSV, LaTeX, a printed list, `.npy`, `.xlsx` or a record.
        **options: As in `parse_placement`.

    Examples:
        >>> _ = Path("B.txt").write_text("* 1\n1 *")
        >>> read_star_pattern("B.txt").to_strings()
        ['*.', '.*']
    """
    with opened(path, options) as file:
        return file.star_pattern()


def read_hppda(path: str | Path, **options: Unpack[Options]) -> HpPDA:
    """The arrays P and B in one file, or one PDA as the HpPDA with K' = K. Nothing is verified.

    Args:
        path: A text grid, CSV, TSV, LaTeX, a printed list, `.npy`, `.xlsx` or a record.
        **options: As in `parse_placement`.

    Examples:
        >>> from hppda_search import array_text, build_man
        >>> _ = Path("both.tex").write_text(array_text(build_man(6, 4, 2), "latex"))
        >>> print(read_hppda("both.tex").parameters)
        (6,4,15,6,5,3,4)
    """
    with opened(path, options) as file:
        return file.hppda()


def parse_placement(text: str, **options: Unpack[Options]) -> Placement:
    r"""The array P in a string.

    Args:
        text: A text grid, CSV, TSV, LaTeX or a record.
        **options: `labels` says which labels an ambiguous array has: "none", "rows", "columns" or
            "both". `pick` takes one of several arrays, counting from 1. `transpose` says
            whether an array that is not marked as transposed has a row per user. `star` is what
            stands for a star in an array without `*`, such as "0" or "-1". `renumber` says whether
            the symbols of B are mere names. `say` is called with a sentence on how the input was
            read, and then with each note.

    Examples:
        >>> parse_placement("*,*,\n*,,*\n,*,*", say=print).to_strings()
        read P (3 x 3) from CSV
        ['**.', '*.*', '.**']
    """
    return ArrayFile(text, options).placement()


def parse_delivery(text: str, **options: Unpack[Options]) -> PDA:
    r"""The array B in a string.

    Args:
        text: A text grid, CSV, TSV, LaTeX or a record.
        **options: As in `parse_placement`.

    Examples:
        >>> parse_delivery(r"\begin{bmatrix} \ast & a \\ a & \ast \end{bmatrix}").to_strings()
        ['* 1', '1 *']
    """
    return ArrayFile(text, options).delivery()


def parse_star_pattern(text: str, **options: Unpack[Options]) -> Placement:
    r"""The stars of the array B in a string, whether or not it has symbols.

    Args:
        text: A text grid, CSV, TSV, LaTeX or a record.
        **options: As in `parse_placement`.

    Examples:
        >>> parse_star_pattern("* 1\n1 *").to_strings()
        ['*.', '.*']
    """
    return ArrayFile(text, options).star_pattern()


def parse_hppda(text: str, **options: Unpack[Options]) -> HpPDA:
    r"""The arrays P and B, or one PDA, in a string, such as an example pasted from a paper.

    Args:
        text: A text grid, CSV, TSV, LaTeX or a record.
        **options: As in `parse_placement`.

    Examples:
        >>> print(parse_hppda("P\n* . .\n. * .\n. . *\n\nB\n* 1\n1 *").parameters)
        (3,2,3,2,1,1,1)
    """
    return ArrayFile(text, options).hppda()


@contextmanager
def opened(path: str | Path, options: Options) -> Iterator["ArrayFile"]:
    """A file from which to take arrays. Errors name it."""
    with naming(path):
        yield ArrayFile(read_bytes(path), options)


def is_record(content: bytes) -> bool:
    """Whether a file is a JSON object."""
    is_binary = content.startswith((NPY, ZIP)) or is_mat(content)
    return not is_binary and bool(_RECORD.search(decode(content)))


class ArrayFile:
    """The tables of a file, and the options with which arrays are taken from them."""

    def __init__(self, content: bytes | str, options: Options) -> None:
        if unknown := options.keys() - Options.__annotations__.keys():
            raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
        self.options, self.labels, star = options, options.get("labels"), options.get("star")
        if self.labels not in (None, *LABELS):
            raise InputError(f"labels is one of {', '.join(LABELS)}, not {self.labels!r:.40}")
        self.star = None if star is None else plain_number(tidy(str(star)))
        tables = [table for table in file_tables(content, _tables) if any(table.rows)]
        require_within(sum(len(row) for table in tables for row in table.rows), MAX_CELLS, "cells")
        # A lone word, as after a prompt, is an array only if there is nothing else.
        arrays = [t for t in tables if t.name or t.rows[1:] or t.rows[0][1:] or t.has_star]
        self.tables = arrays or tables

    def hppda(self) -> HpPDA:
        """P and B. A PDA with no P beside it is taken as the HpPDA with K' = K."""
        names = [table.name for table in self.tables]
        lone = self.tables[0] if names in ([""], ["P"]) else None
        if lone and not has_symbols(lone, self.star) and lone.counts().keys() != {"*"}:
            raise InputError("it holds one array without symbols; an entry is P and B, or one PDA")
        # A paper often calls its PDA P, so the name makes a placement only beside a B.
        is_pair = {"P", "B"} <= {*names} or not all(
            map(has_symbols, _candidates(self.tables, "P", self.star))
        )
        if len(names) == 1 or not is_pair:
            return HpPDA.from_pda(self.delivery())
        return HpPDA(self.placement(beside=True), self.delivery())

    def placement(self, *, beside: bool = False) -> Placement:
        table = self._find("P")
        if beside and (self.star or self.labels):
            # The options may be meant for B alone: NumPy users write a star as 1 in P, 0 in B.
            with suppress(InputError):
                placement, plain = to_placement(table.noted(""), None)
                # Only up to two rows or columns can labels pass for the cells 0 and 1.
                if not self.labels or min(placement.users, len(placement.rows)) > 2:
                    if self.star and not table.has_star:
                        plain.notes.append(f"took {self.star} as the star of B only")
                    return self._told(placement, plain, "P")
        return self._told(*to_placement(self._unlabelled(table), self.star), "P")

    def delivery(self) -> PDA:
        table = self._unlabelled(self._find("B"))
        return self._told(*to_delivery(table, self.star, self.options.get("renumber")), "B")

    def delivery_or_pattern(self) -> PDA | Placement:
        """B, or its stars if it has nulls in place of symbols."""
        if has_symbols(table := self._unlabelled(self._find("B")), self.star):
            return self.delivery()
        return self._told(*to_placement(table, self.star, "B"), "the stars of B")

    def star_pattern(self) -> Placement:
        array = self.delivery_or_pattern()
        return Placement(array.users, array.patterns) if isinstance(array, PDA) else array

    def _find(self, name: str) -> Table:
        table = _picked(_candidates(self.tables, name, self.star), name, self.options.get("pick"))
        table.require_plain()
        transpose = self.options.get("transpose")
        if transpose is None and table.lines and not table.transposed:
            near = table.text.split("\n")[max(table.lines[0] - 5, 0) : table.lines[-1] + 4]
            if hint := _ROW_PER_USER.search("\n".join([*near, *(x.text for x in table.titles)])):
                raise InputError(
                    f"{quoted(hint[0])} suggests that {name} is written with a row per user; pass "
                    "`transpose=True` if so, or `transpose=False` if the users are its columns"
                )
        return replace(table, transposed=table.transposed or bool(transpose), notes=[*table.notes])

    def _unlabelled(self, table: Table) -> Table:
        return table.without_labels(self.labels) if self.labels and not table.bare else table

    def _told(self, array: PlacementOrPda, table: Table, what: str) -> PlacementOrPda:
        if say := self.options.get("say"):
            height = len(array.patterns if isinstance(array, PDA) else array.rows)
            how = f"{table.source}, transposed" if table.transposed else table.source
            say(f"read {what} ({height} x {array.users}) from {how}")
            for note in table.all_notes():
                say(note)
        return array


def _tables(text: str) -> list[Table]:
    if _RECORD.search(text):
        return _record_tables(parse_json(text))
    text = tidy(text)
    require_within(text.count("*") + text.count("."), MAX_CELLS, "cells")
    if is_latex(text):
        tables = latex_tables(text)
        for table in tables:
            table.rows = [[cell.replace(" ", "") for cell in row] for row in table.rows]
    else:
        tables = [part for table in text_tables(text, mark_titles) for part in _parts(table)]
    for table in tables:
        table.text = text
    return tables


def _parts(table: Table) -> list[Table]:
    """The arrays that only blank lines divide, if they cannot be one."""
    parts = list(table.cut(table.gaps()))
    if len(parts) == 1 or min(len(part.rows) for part in parts) < 2:
        return [table]
    kinds = {has_symbols(part) for part in parts}
    starred = all(part.has_star for part in parts)
    pair = starred and len(parts) == len(kinds) == 2 and not table.name
    if pair or (kinds == {True} and all(map(is_pda, parts)) and not is_pda(table)):
        return parts
    return [table.noted(f"read {len(parts)} groups of lines as one array")]


def _record_tables(data: object) -> list[Table]:
    fields = record_fields(data)
    tables = []
    for name in sorted(fields.keys() & {"P", "B"}):
        written = str(fields[name])
        require_within(written.count("*") + written.count("."), MAX_CELLS, "cells")
        tables.append(Table(record_cells(fields, name), "a record", name=name, bare=True))
    return tables


def _candidates(tables: list[Table], name: str, star: str | None) -> list[Table]:
    """The arrays with that name, or else those that look like it: a PDA is often called P."""
    if named := [table for table in tables if table.name == name]:
        # Rows above a heading may be the top of the same array.
        top = tables[0]
        is_alike = top.has_star and not top.name and len(top.rows[0]) == len(named[0].rows[0])
        is_alike = is_alike and has_symbols(top, star) == has_symbols(named[0], star)
        return [top, *named] if is_alike and not top.source.startswith("LaTeX") else named
    others = [table for table in tables if table.name != "B"]
    if len(tables) == 1:
        return others
    starred = [table for table in others if table.has_star]
    if not any(table.source.startswith("LaTeX") for table in others):
        starred = others  # Only a paper has tables of other things.
    alike = [table for table in starred if has_symbols(table, star) == (name == "B")]
    return alike or [table for table in starred if name == "B" and table.name != "P"]


def _picked(tables: list[Table], name: str, pick: int | None) -> Table:
    if not tables:
        raise InputError(f"found no array that could be {name}")
    if len(tables) == 1:  # One `pick` serves both files of a command.
        return tables[0]
    if pick is None or not 1 <= pick <= len(tables):
        starts = "; ".join(f"{table.source}, {table.place(0)}" for table in tables[:2])
        raise InputError(
            f"{len(tables)} arrays could be {name} (the first two: {starts}); "
            f"pass `pick=N`, from 1 to {len(tables)}"
        )
    return tables[pick - 1].noted(f"took array {pick} of the {len(tables)} that could be {name}")
