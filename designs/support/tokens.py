"""The tokeniser: look-alike signs, comments, the cells of a line, and the spellings of numbers."""

import re
from decimal import Decimal
from sys import intern

from designs.support.errors import LimitError

MAX_LINES = 5_000_000
STARS = frozenset("*1xX×✓•")
NULLS = frozenset({"", ".", "-", "_", "∅", "null"})

# Each byte as a blank, a separator, an opening bracket, or else a 9 for part of a word.
_ROLES = {" \n)]}>": " ", ",;&|\t:=": ",", "([{<": "("}
_AS_ROLE = bytes(ord(next((_ROLES[x] for x in _ROLES if chr(n) in x), "9")) for n in range(256))
_MARK_AS_ONE = bytes.maketrans(b"0+-*.", b"11111")
_LOOK_ALIKES: dict[int, str] = {
    **{code: chr(code - 0xFEE0) for code in range(0xFF01, 0xFF5F)},  # Full-width forms.
    **dict.fromkeys(map(ord, "\xa0\u2002\u2003\u2007\u2009\u200a\u202f\u3000"), " "),
    **dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060"), ""),
    **dict.fromkeys(map(ord, "\x85\u2028\u2029"), "\n"),
    **dict.fromkeys(map(ord, "−‐‑–—"), "-"),
    **dict.fromkeys(map(ord, "∗⋆★☆✱✳﹡⁎"), "*"),
    **dict.fromkeys(map(ord, "·⋅"), "."),
    **dict.fromkeys(map(ord, "“”"), '"'),
    **dict.fromkeys(map(ord, "‘’"), "'"),
    **dict.fromkeys(map(ord, "│┃║"), "|"),
    **dict.fromkeys(map(ord, "─━═┌┬┐├┼┤└┴┘"), "="),
    ord("…"): "...",
}
# A spreadsheet's error value starts like a comment, but stands where a value was.
SHEET_ERROR = r"\#(?:N/A|DIV/0!|REF!|VALUE!|NAME\?|NUM!|NULL!|SPILL!)"
RULER = re.compile(r"[\s|:+]*+[-=_~]{3}[-=_~\s|:+]*|(?=.*:)[\s|:]*+-[-\s|:]*")
MISSING = re.compile(rf"(?i)(?:nan|n/a|na|null|none|true|false)\b|{SHEET_ERROR}")
_COMMENT = re.compile(
    rf"""("(?!\#)[^"\n]*"|{SHEET_ERROR})
    |^"\#.*|(?:\#|(?<!\\)%|//|```).*|^sep=.$|/\*(?s:.*?)(?:\*/|\Z)""",
    re.M | re.X,
)
ROW_NAME = re.compile(
    r"(?i)[ \t]*+(?:(?:(?:b|block|l|line|row|day|class) ?_?\{?[0-9]+\}?[ \t&]*+(?::=|[:=.)])"
    r"|block[-_]?[0-9]+|\([0-9]+\)(?= +[0-9])|[0-9]+(?::|[.)](?!\s*+[-0-9]+\.)))(?=[\s\[{(&])"
    r"|[0-9]+:(?=[0-9]+[ ,]))[ &]*+"
)
PLAIN = re.compile(r"[0-9 ]++|[0-9]++([,;\t])[0-9]++(?:\1[0-9]++)*+")
PROSE = re.compile(r"(?!inf|Inf|None|[Nn]a[Nn]|null)(?<![^\W\d_])[^\W\d_]{3}|=|[^\x00-\x7f]{2}")
_ENCLOSED = re.compile(r'"[^"\n]*"|[({](?:[^(){}\n]|[({][^(){}\n]*[)}])*+[)}]')
_DECIMAL = re.compile(
    r"[-+]?[0-9]{1,18}(?:\.[0-9]{0,30}(?:[eE][-+]?[0-9]{1,2})?|[eE][-+][0-9]{1,2})?"
)


def tidy(text: str) -> str:
    """The text with plain line ends, and ASCII in place of signs that look like it."""
    text = text.replace("\r\n", "\n").replace("\r", "\n").replace("\f", "\n")
    if not text.isascii():
        text = text.translate(_LOOK_ALIKES)
    require_within(text.count("\n"), MAX_LINES, "lines")
    return text


def require_within(count: int, limit: int, what: str) -> None:
    """Refuse a count that is past its limit."""
    if count > limit:
        raise LimitError(f"{count:,} {what} is past the limit of {limit:,}")


def without_comments(text: str) -> str:
    """The text less its comments and code fences. Lines keep their numbers."""
    if not any(sign in text for sign in ("#", "%", "/", "`", "sep=")):
        return text
    return _COMMENT.sub(lambda match: match[1] or "\n" * match[0].count("\n"), text)


def split_line(text: str) -> list[list[str]]:
    """The cells of a line, as one row, or as several if two kinds of separator nest.

    >>> split_line("1,2,4; 2,3,5"), split_line("*,,(1, 2)")
    ([['1', '2', '4'], ['2', '3', '5']], [['*', '', '(1,2)']])
    """
    if plain := PLAIN.fullmatch(text):
        # Interning the words, and copying the list to its exact size, saves memory in a long file.
        return [list(map(intern, text.split(plain[1]))).copy()]
    starred = "*" in text
    text = _ENCLOSED.sub(lambda match: _shielded(match[0], starred), text).strip(" ")
    if starred and text.startswith("["):
        text = re.sub(r"\][ ,]*\[", ";", text).strip("[],; ")
    if text.count(";") == 1 and re.search(r"\S[ ,]+\S.*;$", text):
        text = text[:-1]
    if text.startswith("|") and text.endswith("|"):
        text = text[1:-1]
    if re.fullmatch(r"\w+(?:,\w+)++(?: +\w+(?:,\w+)++)+", text):
        text = ";".join(text.split())
    separator = next((sign for sign in ";|&\t," if sign in text), None)
    parts = text.split(separator)
    cells = [list(map(_cell, re.findall(r"[^\s,;|&]+", part))) for part in parts]
    filled = [cell for cell in cells if cell]
    headings = all(c[0] == filled[0][0] and c[0].isalpha() and c[-1].isdigit() for c in filled)
    partitioned = separator == "|" and not text.strip("01+-*. |")
    if len(filled) > 1 and min(map(len, filled)) > 1 and not (headings or partitioned):
        return filled
    # A tab or a bar between cells that spaces also divide is only layout.
    spaced = any(" " in part.strip() and not PROSE.search(part) for part in parts)
    layout = separator in ("|", "\t") and spaced and not headings
    if not layout and (starred or headings or PROSE.search(text)):
        return [list(map(_cell, parts))]
    return [[word for cell in cells for word in cell or ([] if layout else [""])]]


def _shielded(text: str, starred: bool) -> str:
    """A tuple or a quoted cell, with its separators hidden. Quoted points stay apart."""
    inner = text.strip('"').strip()
    if inner[:1] not in "({" and not starred:
        return re.sub("[,;]", " ", inner)
    return re.sub("[,;]", "\0", re.sub(r"\s", "", inner)) or "\1"


def _cell(text: str) -> str:
    text = text.strip().strip('\1"').replace("\0", ",")
    if len(text) > 1 and text[0] == text[-1] == "'":
        text = text[1:-1]
    return "*" if text in ("\\*", "\\ast", "\\star", "'*") else intern(plain_number(text))


def counts_up(words: list[str]) -> bool:
    """Whether words such as `1 2 3` or `V1 V2 V3` count from 0 or 1."""
    digits = [re.sub(r"^[^\W\d]+[-. ]?", "", word) for word in words]
    return any(digits == list(map(str, range(first, first + len(words)))) for first in (0, 1))


def plain_number(word: str) -> str:
    """A whole number without its point or exponent; any other word as it is.

    >>> [plain_number(word) for word in ("1.0", "-1.000e+00", "+1", "1.5", "007")]
    ['1', '-1', '1', '1.5', '007']
    """
    if word.isdigit() or not _DECIMAL.fullmatch(word):
        return word
    value = Decimal(word)
    # 1.000 is also a thousand, but no table of this size has a separator in its numbers.
    return str(int(value)) if value == int(value) else word


def is_number(word: str) -> bool:
    """Whether `word` is ASCII digits, and short enough to be a count."""
    return word.isascii() and word.isdigit() and len(word) <= 18


def count_entries(text: str) -> int:
    """About how many entries there are: fast, to refuse a huge file before it is parsed.

    A list in brackets takes the memory of about four entries.
    """
    data = text.encode(errors="replace")
    roles, packed = b" " + data.translate(_AS_ROLE), data.translate(_MARK_AS_ONE).count(b"1" * 8)
    words = sum(map(roles.count, (b" 9", b",9", b"(9")))
    return max(words, roles.count(b","), 4 * roles.count(b"("), 8 * packed)


def quoted(text: str) -> str:
    """Text from a file, cut short for a message."""
    text = text.strip()
    return repr(text if len(text) <= 40 else text[:37] + "...")
