"""Telling the titles of a design file from its rows, sound or damaged."""

import csv
import re
from collections import Counter
from itertools import chain
from string import ascii_lowercase, ascii_uppercase, digits

from designs.formats.blocks import PACKED, POINT
from designs.formats.listing import Doubt
from designs.support.tables.table import Line
from designs.support.tokens import MISSING, PLAIN, ROW_NAME, RULER, plain_number, quoted, split_line

_NUMBER = re.compile(r"-?[0-9]+")
_MARKS = re.compile(r"[-+*.01xX×✓•]*|(?i:true|false)")
_KINDS = {"numbers": _NUMBER, "marks": _MARKS, "names": POINT, "packed": PACKED}
_PREFIX = re.compile(r"(?i)\s*blocks\s*[:=](?=\s*\w+[\s,;]+\w)")
# A row's name is quoted, or ends at a colon, an equals sign or a tab, or is its first cell.
_NAME = re.compile(r'(?: *"[^"]*"| *[^\W\d][^,;|&\t:=]*+(?=[:=\t])|[ |]*[^\s,;|&]+)[\s,;|&:=]+')
# The headings of a column of blocks, and of a column of points.
BLOCK = re.compile(r"(?i)(?:blocks?|blk|lines?)(?:[ _.]?(?:id|no\.?|number))?")
TREATMENT = re.compile(
    r"(?i)(?:points?|treat(?:ments?)?|trt|variety|elements?)(?:[ _.]?(?:id|no\.?))?"
)
_TOTAL = re.compile(r"(?i)\W*(?:(?:grand )?totals?|sum|mean|average)\b")
LONG_HEADER = [["block", "point"]]


def _kind_of(line: Line, *, named: bool) -> str:
    """What a line could be, going by its own words. A name before its points is dropped."""
    if PLAIN.fullmatch(line.text):
        return "numbers"
    name = ROW_NAME.match(line.text) or _PREFIX.match(line.text)
    content = re.sub(r"(?<=[2-9a-z])\.\s*$", "", line.text[name.end() if name else 0 :])
    if content != line.text or content.strip() == "{}":
        line.rows = [[]] if content.strip() == "{}" else split_line(content)
    words = set(line.words)
    if named and not name and (name := _NAME.match(line.text)):
        rows = split_line(line.text[name.end() :].strip(' \t|"[](){}'))
        if any(row[1:] or len("".join(row)) > 2 for row in rows):  # Unlike in `Table 2`.
            line.rows, words = [[name[0], *row] for row in rows], set(chain(*rows)) - {""}
    return next((kind for kind, form in _KINDS.items() if all(map(form.fullmatch, words))), "text")


def mark_titles(lines: list[Line], read_as: str | None) -> list[Line]:
    """Decide which lines of letters and signs are text, by what the other lines hold."""
    for line in lines:
        line.kind = _kind_of(line, named=read_as == "numbered")
    if read_as in (None, "long"):
        _cut_long_tables(lines)
    lines = [line for line in lines if any(map(any, line.rows)) or line.text.strip() == "{}"]
    if read_as in ("blocks", "columns", "long") and all(line.kind != "numbers" for line in lines):
        uses = _uses(lines)
        for line in lines:
            if any(uses[word] > 1 and not word.isdigit() for word in line.words):
                line.kind = "names"
    data = [line for line in lines if line.kind != "text"]
    if doubtful := [line for line in data if line.kind != "numbers"]:
        for line in filter(_Body(data).excludes, doubtful):
            line.kind = "text"
    # A ruler under a header is layout, and must not come between the header and its rows.
    return [line for line in lines if line.kind != "text" or not RULER.fullmatch(line.text)]


def _cut_long_tables(lines: list[Line]) -> None:
    """Under a header that names a block and a point, keep only those two cells of each row."""
    header, separator, places, widths = None, " ", list[int](), set[int]()
    for line in lines:
        own = next((sign for sign in "\t;|&," if sign in line.text), " ")
        names = _cells(line.text, own) if line.kind != "numbers" else []
        found = [[*filter(form.fullmatch, names)] for form in (BLOCK, TREATMENT)]
        if len(found[0]) == len(found[1]) == 1:
            # The places count from the right, since R heads no column of row names.
            places = [names.index(name) - len(names) for [name] in found]
            has_margin = not found[1][0].endswith("s")  # `Points` may head several columns.
            header, separator, widths = line, own, {len(names), len(names) + has_margin}
        elif header and line.words and len(cells := _cells(line.text, separator)) in widths:
            is_row = line.kind != "text" or separator != " " or _NUMBER.search(line.text)
            if is_row and not RULER.fullmatch(line.text) and not _TOTAL.match(line.text):
                block, point = (plain_number(cells[place]) for place in places)
                points = re.findall(r"[^\s,;{}\[\]]+", point)  # One cell may list a whole block.
                points = points if points and all(map(POINT.fullmatch, points)) else [point]
                line.rows = [[block, each.replace(" ", "_")] for each in points]
                line.kind, header.kind, header.rows = "numbers", "text", LONG_HEADER
                widths = {len(cells)}


def _cells(text: str, separator: str) -> list[str]:
    line = text.strip(" ") if len(text) < csv.field_size_limit() else ""
    cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    return [cell.strip() for cell in cells]


def _uses(lines: list[Line]) -> Counter[str]:
    return Counter(chain.from_iterable(set(line.words) for line in lines))


class _Body:
    """What the lines that may be data have in common."""

    def __init__(self, lines: list[Line]) -> None:
        self.height = len(lines)
        self.uses = _uses(lines)
        lengths = Counter(len(word) for line in lines for word in line.words)
        self.length = max(lengths, key=lengths.__getitem__)
        self.signs = Counter("".join(w for w in self.uses.elements() if len(w) == self.length))
        self.has_marks = any(x.kind == "marks" and not RULER.fullmatch(x.text) for x in lines)
        self.shares_points = max(self.uses.values()) > 1 or any(x.kind == "numbers" for x in lines)

    def excludes(self, line: Line) -> bool:
        """Whether a line is text. Blocks share their points with other blocks; titles do not."""
        words = line.words
        fits = all(len(word) == self.length for word in words)
        if line.kind == "marks":
            return bool(RULER.fullmatch(line.text)) and not (self.has_marks and fits)
        if line.kind == "names" and not (fits and self.length > 2):
            alone = all(self.uses[word] == 1 and not word.isdigit() for word in words)
            lonely = self.height == 1 == len(line.rows)
            return lonely or (alone and self.height > 2 and self.shares_points)
        own = Counter("".join(words))
        if self.height == 1 and (max(own.values()) < 2 or len(words) < 3):
            return True
        shared = sum(self.signs[sign] > count * fits for sign, count in own.items())
        return (self.height > 2 and 2 * shared <= len(own)) if fits else shared < len(own)


def refuse_damaged(titles: list[Line], row: list[str]) -> None:
    """Refuse a title that looks like `row` with one bad cell, since it may be damaged data."""
    row = [word for word in row if word]
    resemblance = _packed_like if min(map(len, row), default=0) > 2 else _points_like
    for line in titles:
        if "=" not in line.text and (like := resemblance(line, row)):
            odd = next((word for word in line.words if word not in like), line.text)
            cause = f"line {line.number} looks like data, but holds {quoted(odd)}"
            raise Doubt(f"{cause} (correct it, or put # before it if it is a title)", "numbered")


def _packed_like(line: Line, row: list[str]) -> set[str]:
    """The words that resemble the packed blocks or matrix row `row`, if there are enough."""
    model, words = row[0], line.words
    alphabet = "01+-*." if _MARKS.fullmatch(model) else digits + model
    if model.isalpha():
        alphabet += ascii_lowercase if model.islower() else ascii_uppercase
    like = [
        word
        for word in words
        if abs(len(word) - len(model)) <= (not model.isalpha())
        and sum(sign not in alphabet for sign in word) < 2 < len(word)
    ]
    enough = 2 * len(like) > len(words) or len(like) == len(words) - 1 >= len(row)
    return set(like) if enough else set()


def _points_like(line: Line, row: list[str]) -> set[str]:
    """The words that resemble the points or cells in `row`, if there are enough."""
    if re.search(r"\([0-9, ]*\)", line.text):  # As in 2-(7,3,1).
        return set()
    words = line.words
    forms = [_NUMBER] if all(map(_NUMBER.fullmatch, row)) else [POINT, _MARKS]
    like = [word for word in words if any(form.fullmatch(word) for form in forms)]
    heading = bool(re.match(r"[^\W\d]{3}", line.text)) and not MISSING.match(line.text)
    least = max(len(row) - 1, 1 if len(words) == 2 and not heading else 2)
    enough = len(like) >= least and (len(words) - len(like) <= 1 or words[:least] == like[:least])
    return set(like) if enough else set()
