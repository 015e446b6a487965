"""The rows found in a file, before it is settled what they mean."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain, pairwise
from typing import Self

from designs.support.errors import InputError
from designs.support.tokens import quoted

MAX_ROWS = 1_200_000
MAX_ENTRIES = 12_000_000
LABELS = ("none", "rows", "columns", "both")


@dataclass(slots=True)
class Line:
    """A line of a file, split into one or more rows of cells. A title has the kind `text`."""

    number: int
    text: str
    rows: list[list[str]]
    kind: str = "data"

    @property
    def words(self) -> list[str]:
        """The cells of all its rows, less the empty ones."""
        return [word for row in self.rows for word in row if word]


@dataclass
class Table:
    """Rows of cells, and what stood around them."""

    rows: list[list[str]]
    source: str = ""
    lines: list[int] = field(default_factory=list)
    name: str = ""
    bare: bool = False  # Its labels have been taken off already.
    transposed: bool = False  # The file marks it as transposed, but `rows` are as written.
    operation: str = ""  # A sign beside it that would change it, such as a Kronecker product.
    header: list[str] = field(default_factory=list)  # The labels of its columns.
    margin: list[str] = field(default_factory=list)  # The labels of its rows.
    titles: list[Line] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    text: str = ""  # The whole file, with its comments.

    @property
    def has_star(self) -> bool:
        """Whether some cell is `*`."""
        return any("*" in row for row in self.rows)

    def counts(self) -> Counter[str]:
        """How often each word occurs, in the order in which they first do."""
        return Counter(chain.from_iterable(self.rows))

    def place(self, row: int) -> str:
        """Where a row stands, for a message."""
        return f"row {row + 1} (line {self.lines[row]})" if self.lines else f"row {row + 1}"

    def noted(self, note: str, rows: list[list[str]] | None = None) -> Self:
        """The table with a note, and perhaps with other rows, which stand in no line."""
        table = replace(self, notes=[*self.notes, note] if note else [*self.notes])
        return table if rows is None else replace(table, rows=rows, lines=[])

    def part(self, start: int, stop: int | None = None, note: str = "") -> Self:
        """Some of the rows, with a note on the others."""
        return replace(self.noted(note), rows=self.rows[start:stop], lines=self.lines[start:stop])

    def gaps(self, least: int = 2) -> list[int]:
        """The rows that stand at least so many lines below the row before them."""
        return [n for n, (a, b) in enumerate(pairwise(self.lines), 1) if b - a >= least]

    def cut(self, before: Sequence[int]) -> Iterator[Self]:
        """The parts that are left by a cut before each of these rows."""
        return (self.part(*span) for span in pairwise([0, *before, len(self.rows)]))

    def without_labels(self, labels: str) -> Self:
        """The table less its first row (the labels of `columns`), its first column, or both."""
        top, left = int(labels in ("columns", "both")), int(labels in ("rows", "both"))
        what = {"rows": "row", "columns": "column", "both": "row and column"}.get(labels)
        table = self.part(top, note=f"skipped the {what} labels" if what else "")
        if left:
            table.margin = [label for row in table.rows for label in row[:1]]
            table.rows = [row[1:] for row in table.rows]
        if not any(table.rows):
            raise InputError("the table has labels but no cells")
        if top:
            table.header = self.rows[0][-max(map(len, table.rows)) :]
        table.bare = True
        return table

    def require_plain(self) -> None:
        """Refuse a table that is only part of an expression."""
        if self.operation:
            raise InputError(f"{self.operation} beside the array is not worked out; write it out")

    def require_rectangle(self, what: str) -> None:
        """Refuse rows of unequal length."""
        usual = Counter(map(len, self.rows)).most_common(1)[0][0]
        for index, row in enumerate(self.rows):
            if len(row) != usual or not row:
                raise InputError(f"{self.place(index)} of {what} has {len(row)} cells, not {usual}")

    def require_cells(self, wrong: set[str], instead: str, matrix: str = "") -> None:
        """Refuse the first cell that is among `wrong`. In a matrix, its column is named too."""
        for index, row in enumerate(self.rows if wrong else []):
            if (word := next((cell for cell in row if cell in wrong), None)) is not None:
                found = f"holds {quoted(word) if word else 'a null'}"
                if matrix:
                    found = f"of {matrix} {found} in column {row.index(word) + 1}"
                raise InputError(f"{self.place(index)} {found}, {instead}")

    def all_notes(self) -> list[str]:
        """The notes, and one on the lines that were taken as titles."""
        if not self.titles:
            return self.notes
        first, more = self.titles[0], len(self.titles) - 1
        skipped = f"skipped as text: line {first.number}, {quoted(first.text)}"
        return [*self.notes, f"{skipped}, and {more} more" if more else skipped]


def columns_of(rows: list[list[str]]) -> list[list[str]]:
    """The transpose of a rectangle."""
    return list(map(list, zip(*rows, strict=True)))
