"""Block lists: telling points from packed blocks and counts, and numbering the points."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from itertools import chain, combinations
from math import comb

from designs.design import Design
from designs.formats.listing import Doubt, Listing, require_size
from designs.support.errors import InputError
from designs.support.tables.table import MAX_ENTRIES
from designs.support.tokens import MISSING, is_number

INFINITY = re.compile(r"(?i:inf(?:ty|inity)?)|oo|∞")
# A number, a letter or infinity, each with an optional index; or a tuple.
POINT = re.compile(
    rf"[0-9]{{1,18}}(?:_[0-9]{{1,9}})?'?|(?:{INFINITY.pattern}|[A-Za-zα-ω])(?:_?[0-9]{{1,9}})?'?"
    r"|\([-\w∞()]+,[-\w∞(),]*\)"
)
PACKED = re.compile(r"[0-9A-Za-z∞]{2,62}")
_NAME = re.compile(r'[^\W\d]\w*|"[^"]+"')


def read_blocks(table: Listing, first_point: int | None, *, sure: bool) -> tuple[Design, str]:
    """The design with a block per row, and how its points were read. `sure` admits any names."""
    counts = table.counts()
    require_size(len(counts), len(table.rows), counts.total())
    table.require_cells(counts.keys() & {""}, "an empty cell in place of a point")
    if table.points is not None:
        points, naming = _listed_points(table, table.points, counts)
    elif not counts and not table.v:
        raise InputError("no block holds a point")
    elif all(map(is_number, counts)):
        points, naming = _numbered_points(table, counts, first_point)
    else:
        points, naming = _named_points(table, counts, sure=sure)
    require_size(len(points))
    numbers = {word: number for number, word in enumerate(points, 1)}
    numbers |= {word: numbers[str(int(word))] for word in counts.keys() - numbers.keys()}
    for index, row in enumerate(table.rows):
        if len(set(map(numbers.__getitem__, row))) < len(row):
            twice = points[Counter(numbers[word] for word in row).most_common(1)[0][0] - 1]
            raise InputError(f"the block in {table.place(index)} repeats the point {twice}")
    blocks = (map(numbers.__getitem__, row) for row in table.rows)
    return Design(len(points), blocks, labels=points), naming


def as_blocks(rows: list[list[str]]) -> list[list[str]]:
    """The rows, or their words if all are long enough to be packed blocks."""
    is_packed = all(len(word) > 2 for row in rows for word in row) and any(rows)
    return [list(word) for row in rows for word in row] if is_packed else rows


def is_whole_list(rows: list[list[str]], strength: int) -> bool:
    """Whether the rows alone cover all sets of `strength` points evenly, and each point twice."""
    blocks = as_blocks(rows)
    uses = Counter(chain.from_iterable(blocks))
    if len(set(uses.values())) != 1 or min(uses.values()) < 2:
        return False
    if sum(comb(len(block), strength) for block in blocks) > MAX_ENTRIES:
        return False
    counts = Counter(part for block in blocks for part in combinations(sorted(block), strength))
    return len(counts) == comb(len(uses), strength) and len(set(counts.values())) == 1


def is_packed(table: Listing) -> bool:
    """Whether each word is a block, with a sign for each point."""
    words = set(chain.from_iterable(table.rows))
    if not words or not all(map(PACKED.fullmatch, words)) or words <= set(table.points or ()):
        return False
    total, numeric = sum(map(len, table.rows)), all(map(is_number, words))
    if not numeric and all(map(POINT.fullmatch, words)):
        return False
    seldom_repeated = 2 * len(words) > total and (not numeric or min(map(len, words)) > 2)
    if len(table.rows) in (1, total) or seldom_repeated:
        return True
    if numeric and any(len(set(word)) < len(word) for word in words):
        return False
    raise Doubt(f"{min(words)} may be one point, or several with no spaces", "blocks", "packed")


def unpacked(table: Listing) -> Listing:
    """The table with a row for each word."""
    lines = [n for n, row in zip(table.lines, table.rows, strict=False) for _ in row]
    return replace(table, rows=[list(w) or [""] for row in table.rows for w in row], lines=lines)


def _numbered_points(
    table: Listing, words: Iterable[str], first_point: int | None
) -> tuple[list[str], str]:
    values = {word: int(word) for word in words}
    used = set(values.values())
    first = table.first_point if first_point is None else first_point
    if first is None:
        first = 0 if 0 in used else 1
        if table.v is None and (min(used) > 1 or max(used) > 2 * len(used)):
            require_size(max(used))
            cause = f"only {len(used)} of the numbers up to {max(used)} occur, from {min(used)} on"
            raise Doubt(cause, ("first_point", min(used), "if that is the first point"), "packed")
    v = max(max(used) - first + 1, 1) if table.v is None else table.v
    outside = {word for word, value in values.items() if not first <= value < first + v}
    table.require_cells(outside, f"but the points are {first}..{first + v - 1}")
    require_size(v)
    points = list(map(str, range(first, first + v)))
    return points, f"points from {first}" + ("" if first == 1 else ", renumbered from 1")


def _named_points(table: Listing, counts: Counter[str], *, sure: bool) -> tuple[list[str], str]:
    lists = {w for w in counts if counts[w] == 1 and len(re.findall("[({]", w)) > 3}
    table.require_cells(lists, "a list of lists beside other entries; keep only the blocks")
    names = {w for w in counts if sure and _NAME.fullmatch(w) and not MISSING.match(w)}
    wrong = {word for word in counts.keys() - names if not POINT.fullmatch(word)}
    table.require_cells(wrong, "which is no point")
    if not sure and 2 * sum(map(is_number, counts)) > len(counts):
        strays = {word for word in counts if counts[word] == 1 and not is_number(word)}
        table.require_cells(strays, "which is no number and occurs nowhere else")
    return _listed_points(table, sorted(counts, key=natural_order), counts)


def _listed_points(
    table: Listing, points: list[str], words: Iterable[str]
) -> tuple[list[str], str]:
    if len(set(points)) < len(points):
        raise InputError("the list of points names a point twice")
    if table.v not in (None, len(points)):
        raise InputError(f"v is stated as {table.v}, but the file names {len(points)} points")
    table.require_cells(set(words).difference(points), "not a listed point")
    if all(word == str(number) for number, word in enumerate(points, 1)):
        return points, "points from 1"
    shown = points if len(points) <= 12 else [*points[:3], "...", *points[-3:]]
    return points, f"the points {', '.join(shown):.200} numbered from 1"


def natural_order(word: str) -> tuple[bool, list[tuple[bool, int, str]]]:
    """The key that sorts points: numbers by their value, then names, then infinity."""
    parts = re.findall(r"[0-9]+|[^0-9]+", word)
    infinite = INFINITY.match(word) is not None
    return infinite, [(not p.isdigit(), len(p) if p.isdigit() else 0, p) for p in parts]


def plausibility(design: Design) -> int:
    """2 if all pairs of points lie in equally many blocks, 1 if it is close to that, or else 0.

    Close means different blocks of one size that use the points about equally often. A table of
    data can pass that test too, but there the first column has values of its own.
    """
    uses = Counter(chain.from_iterable(design.blocks))
    if design.k != design.v and is_whole_list([[*map(chr, block)] for block in design.blocks], 2):
        return 2 if len(uses) == design.v else 0
    if not design.k or len(uses) < design.v or len(set(design.blocks)) < design.b:
        return 0
    later = {point for block in design.blocks for point in block[1:]}
    is_even = min(uses.values()) > 1 and max(uses.values()) <= 2 * min(uses.values())
    return int(is_even and any(block[0] in later for block in design.blocks))
