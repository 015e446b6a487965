"""The bracketed lists of JSON and of programming languages, parsed as data and never run."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from itertools import groupby, pairwise
from sys import intern

from designs.support.errors import InputError
from designs.support.text import MAX_DEPTH, too_deep
from designs.support.tokens import is_number, plain_number, quoted, require_within

MAX_RANGE = 10_000
# Calls that only wrap a list or a number, that transpose a list, and that list their arguments.
WRAPPERS = (
    r"(?:\w+\.)?(?:(?:as)?array|[Mm]atrix|tensor|DataFrame|vector|[Ss]et|frozenset|list|tuple"
    r"|(?:Matrix|Table)Form|Grid|Display|Integer|u?int\d*|float\d*|str_|t|[Tt]ranspose(?:dMat)?)"
    r"|[rc]bind|c"
)
_TRANSPOSES = re.compile(r"t|cbind|.*[Tt]ranspose.*")
_LISTS = ("c", "list", "rbind", "cbind")
_RING = re.compile(r"ZZ|QQ|GF|Integers")
_CLOSERS = {"[": "]", "{": "}", "(": ")", "<": ">"}
_TOKEN = re.compile(
    r"""\s*+(?:(?P<flat>\[[0-9]++(?:,\ ?[0-9]++)*+\])
    |(?P<open>(?:[A-Za-z_][\w.]*+\ ?)?[(<]|(?:[A-Z][a-z]\w++)?\[|\{)
    |(?P<close>[\])>}])(?P<mark>\.?'(?![^\s,;)])|\.T\b|\.transpose\(\)|\^\{?T\}?|ᵀ)?
        (?:\.(?:astype|to|type|float|double|long|int|cuda|tolist)\([^()\n]*+\))*+
    |(?P<word>"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+'|:=|->|\.{2,}|[,;:=|]
        |(?:[^\s,;:=|\[\]{}()<>"@.]|\.(?!\.))++|\S))""",
    re.X,
)
_BINDS = (":=", ":", "=")
_SAMPLE = 50  # The depth of a list is judged from so many of its items.


@dataclass(slots=True)
class Bracket:
    """What stands between two brackets. `name` is the word before them, as in `rec(`."""

    name: str
    opener: str
    line: int
    items: list[Node] = field(default_factory=list)
    transposed: bool = False
    breaks: tuple[int, ...] = ()  # The items that start a line, with no comma before them.

    def fields(self) -> dict[str, Node]:
        """The values bound to names, as in a record or a JSON object."""
        found: dict[str, Node] = {}
        if not any(sign in self.items for sign in _BINDS):
            return found
        padded = [*self.items, ",", ","]
        for index, name in enumerate(self.items[:-1]):
            if isinstance(name, str) and padded[index + 1] in _BINDS:
                key = name.strip("\"'")
                if key in found:
                    raise InputError(f"the field {quoted(key)} occurs twice, from line {self.line}")
                # Only the start of an expression such as `2 + 5` must not pass for its value.
                whole = padded[index + 3] == ","
                found[key] = padded[index + 2] if whole else "an expression"
        return found

    def values(self) -> list[Node]:
        """The items less their commas."""
        if "," not in self.items:
            return self.items
        if (",", ",") in pairwise([",", *self.items]):
            raise InputError(f"the list in line {self.line} has an empty place")
        return [item for item in self.items if item != ","]

    def arguments(self) -> list[Node]:
        """The values before the first that is bound to a name."""
        values = self.values()
        return values[: values.index("=") - 1] if "=" in values[1:] else values

    def words(self, *, dots: bool = False) -> list[str]:
        """The entries of a flat list, with `1..4` written out, and `1, ..., 4` too if `dots`."""
        words = [_word(item) for item in self.values() if item != "|"]
        if ".." in words or (dots and "..." in words):
            numbers = _range([".." if dots and w == "..." else w for w in words], self.line)
            require_within(len(numbers), MAX_RANGE, "numbers in a range")
            return [intern(str(number)) for number in numbers]
        return words

    def rows(self) -> list[list[str]]:
        """The rows of a flat list, which end at a semicolon or with the line, as in MATLAB."""
        items = list(self.items)
        for index in reversed(self.breaks):
            items.insert(index, ";")
        parts = (list(part) for end, part in groupby(items, lambda item: item == ";") if not end)
        return [Bracket("", "[", self.line, part).words() for part in parts]


Node = Bracket | str


def scan(text: str, position: int, line: int) -> tuple[Bracket, int]:
    """The group that opens at `position`, which is in `line`, and the position after it."""
    stack = [Bracket("", "", line)]
    while token := _TOKEN.match(text, position):
        top, ends = stack[-1], text.count("\n", position, token.end())
        position, line = token.end(), line + ends
        if ends and top.items and top.items[-1] != "," != token["word"] and not token["flat"]:
            top.breaks += (len(top.items),) if len(top.breaks) < MAX_RANGE else ()
        if word := token["word"]:
            top.items.append(intern(word))
        elif (flat := token["flat"]) and len(stack) > 1:
            top.items.append(Bracket("", "[", line, [*map(intern, re.findall("[0-9]+", flat))]))
        elif opening := token["open"] or (flat and "["):
            if len(stack) > MAX_DEPTH:
                raise too_deep()
            position = token.start("flat") + 1 if flat else position
            stack.append(Bracket(opening[:-1].strip(), opening[-1], line))
        elif token["close"] == _CLOSERS.get(top.opener):
            stack.pop().transposed = bool(token["mark"])
            stack[-1].items.append(_unwrapped(top))
        else:
            raise InputError(f"the bracket {token['close']} in line {line} has no partner")
        if len(stack) == 1:
            return as_list(stack[0].items[-1], f"the data in line {line}", calls=True), position
    raise InputError(f"the bracket {stack[-1].opener} in line {stack[-1].line} is never closed")


def as_list(node: Node, what: str, *, calls: bool = False) -> Bracket:
    """The node, which must be a list that is written out."""
    if isinstance(node, str) or (node.name and not calls):
        found = node if isinstance(node, str) else f"{node.name}(...)"
        raise InputError(f"{what} must be written out as a list, not as {quoted(found)}")
    return node


def depth(node: Node) -> int:
    """The levels of brackets around the shallowest entry. Deeper ones are tuples."""
    if isinstance(node, str):
        return 0
    items = (item for item in node.items[:_SAMPLE] if item not in (",", "..."))
    return 1 + min(map(depth, items), default=0)


def _unwrapped(group: Bracket) -> Node:
    """The value of a call such as `np.array([...])` or `range(7)`; any other group as it is."""
    values = group.arguments() if group.name else []
    if group.name == "range" and len(values) in (1, 2) and all(is_number(str(v)) for v in values):
        first, stop = (["0", *values])[-2:]
        return Bracket("", "[", group.line, [first, "..", str(int(str(stop)) - 1)])
    is_wrapper = values and re.fullmatch(WRAPPERS, group.name)
    if not is_wrapper or group.fields().keys() - {"dtype", "shape"}:
        return group
    ring = values[0] if isinstance(values[0], str) else values[0].name
    values = values[1:] if _RING.fullmatch(ring) else values
    if group.name in _LISTS and (len(values) > 1 or group.name != "list"):
        values = [Bracket("", "[", group.line, values)]
    if len(values) != 1:
        return group
    if isinstance(inner := values[0], Bracket):
        inner.transposed ^= group.transposed ^ bool(_TRANSPOSES.fullmatch(group.name))
    return inner


def _word(item: Node) -> str:
    if isinstance(item, Bracket):
        opener, closer = "{}" if item.opener == "{" else "()"
        return opener + ",".join(as_list(item, "an entry").words()) + closer
    if len(item) > 1 and item[0] == item[-1] and item[0] in "\"'":
        inner = item[1:-1].strip()
        if inner[:1] in "({":
            return inner.replace(" ", "")
        return inner if re.fullmatch(r"[-+*.\w∞]*", inner) else f'"{inner}"'
    return plain_number(item)


def _range(words: list[str], line: int) -> range:
    shape = ["n" if is_number(word.removeprefix("-")) else word for word in words]
    numbers = [int(word) for word, kind in zip(words, shape, strict=True) if kind != word]
    first = last = step = 0
    if shape == ["n", "..", "n", "by", "n"]:
        first, last, step = numbers
    elif shape in (["n", "..", "n"], ["n", "n", "..", "n"]):
        first, last, step = numbers[0], numbers[-1], numbers[1] - numbers[0] if numbers[2:] else 1
    if not step or (last - first) % step or (last - first) * step < 0:
        raise InputError(f"line {line} holds {quoted(' '.join(words))}, which is no range")
    return range(first, last + (1 if step > 0 else -1), step)
