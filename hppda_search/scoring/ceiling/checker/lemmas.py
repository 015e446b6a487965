"""Checking proofs that an array cannot exist, and the lemmas on which they build."""

from functools import lru_cache, partial
from math import comb, perm
from operator import mul
from typing import Any, NamedTuple

from hppda_search.scoring.ceiling.checker.rules import RULES, Array

MAX_USERS, MAX_ACTIVE, MAX_ROWS = 128, 32, 1024


class FlawError(Exception):
    """A step of a certificate does not hold."""


def require(holds: bool, flaw: str) -> None:
    """Raise `FlawError` unless the step holds."""
    if not holds:
        raise FlawError(flaw)


def whole(number: object, least: int, most: int) -> int:
    """A number from a certificate, which must be an integer in a range."""
    if type(number) is not int or not least <= number <= most:
        raise FlawError(f"{number!r:.40} is not an integer from {least} to {most}")
    return number


@lru_cache(maxsize=64)
def binomials(top: int) -> tuple[int, ...]:
    """C(top, 0), …, C(top, top)."""
    return tuple(comb(top, size) for size in range(top + 1))


@lru_cache(maxsize=1 << 14)
def _shown(columns: int, strength: int, width: int, stars: int) -> list[int]:
    """By a row's weight: on how many lists of `strength` columns it begins with one pattern."""
    rest = perm(columns - width, strength - width)
    return [perm(w, stars) * perm(columns - w, width - stars) * rest for w in range(columns + 1)]


class _Cut(NamedTuple):
    """A sum, over all lists of k columns, of pattern counts with multipliers: `terms` of (j, i, y).

    A row of weight w adds worth[w] to it, which is at most `richest`.
    """

    terms: list[tuple[int, int, int]]
    worth: list[int]
    richest: int


class Lemmas:
    """The cuts and lemmas of a certificate. Each is checked when it is first used."""

    def __init__(self, cuts: list[Any], lemmas: list[Any]) -> None:
        self._stated_cuts = {(columns, strength): pool for columns, strength, pool in cuts}
        self._stated = {(columns, tuple(a)): (rows, proof) for columns, a, rows, proof in lemmas}
        require(len(self._stated) == len(lemmas), "a lemma is stated twice")
        self._cuts: dict[tuple[int, int, int], _Cut] = {}
        self._proved: dict[tuple[int, tuple[int, ...]], int] = {}

    def check_all(self) -> None:
        """Check the lemmas that nothing has used, too."""
        for columns, levels in sorted(self._stated):
            require(levels >= levels[::-1], "a lemma's levels are in the wrong direction")
            self.fewest_rows(columns, levels)

    def fewest_rows(self, columns: int, levels: tuple[int, ...]) -> int:
        """A proved lower bound on the rows of an array with these levels."""
        key = columns, max(levels, levels[::-1])  # Complementing reverses the levels.
        if key in self._proved:
            return self._proved[key]
        if key not in self._stated:
            return sum(map(mul, levels, binomials(len(levels) - 1)))
        rows, proof = self._stated.pop(key)  # So that no proof can rest on its own lemma.
        whole(len(levels) - 1, 1, whole(columns, 1, MAX_USERS))
        for level in levels:
            whole(level, 0, MAX_ROWS)
        # An array with still fewer rows could be filled up with empty ones.
        fewer = whole(rows, 1, MAX_ROWS + 1) - 1
        holds = self.refutes(proof, Array(*key, fewer, 0, fewer))
        require(holds, f"the lemma that {columns} columns with a = {levels} need {rows} rows fails")
        self._proved[key] = fewer + 1
        return fewer + 1

    def floor(self, array: Array, width: int, stars: int) -> int:
        """How many rows at least show any one pattern with `stars` stars on `width` columns."""
        left = len(array.levels) - width
        rows = self.fewest_rows(array.columns - width, array.levels[stars : stars + left])
        if width == 1:
            rows = max(rows, array.least if stars else array.rows - array.most)
        if array.crowded and stars == 1:
            rows = max(rows, array.levels[1] + left - 1)
        return rows

    def refutes(self, proof: object, array: Array) -> bool:
        """Whether `proof` shows that there is no such array."""
        columns, levels, rows, least, most, _ = array
        match proof:
            case int(index):
                cut = self._cut(array, index)
                return self._needed(cut, array) > cut.richest * rows
            case ["weights", cases]:
                return self._refutes_cases(
                    cases, array, [0] * (columns + 1), [rows] * (columns + 1)
                )
            case "lemma":
                return self.fewest_rows(columns, levels) > rows
            case str(name) if name in RULES:
                return RULES[name](array, partial(self.floor, array))
            case ["complement", inner]:
                return self.refutes(
                    inner, Array(columns, levels[::-1], rows, rows - most, rows - least)
                )
            case ["private", if_crowded, if_not] if 3 <= len(levels) <= columns and levels[1] > 0:
                # A column with levels[1] private rows goes, with those rows, which are then empty.
                lowered = (max(0, levels[0] - levels[1]), *levels[1:])
                rest = Array(columns - 1, lowered, rows - levels[1], least, most)
                return self.refutes(if_crowded, array._replace(crowded=True)) and (
                    rest.rows < 0 or self.refutes(if_not, rest)
                )
        raise FlawError(f"{proof!r:.40} is no rule that applies to a = {levels}")

    def _refutes_cases(self, node: Any, array: Array, fewest: list[int], most: list[int]) -> bool:
        """The same, for arrays with from fewest[w] to most[w] rows of each weight w."""
        if isinstance(node, list):
            weight, value, up_to, beyond = node
            whole(value, fewest[whole(weight, 0, array.columns)], most[weight] - 1)
            lowered, raised = most.copy(), fewest.copy()
            lowered[weight], raised[weight] = value, value + 1
            return self._refutes_cases(up_to, array, fewest, lowered) and self._refutes_cases(
                beyond, array, raised, most
            )
        cut = self._cut(array, node)
        supplied, free = sum(map(mul, cut.worth, fewest)), array.rows - sum(fewest)
        for weight in sorted(range(array.columns + 1), key=cut.worth.__getitem__, reverse=True):
            more = max(0, min(free, most[weight] - fewest[weight]))
            supplied, free = supplied + more * cut.worth[weight], free - more
        return self._needed(cut, array) > supplied

    def _needed(self, cut: _Cut, array: Array) -> int:
        each = sum(y * self.floor(array, width, stars) for width, stars, y in cut.terms)
        return each * perm(array.columns, len(array.levels) - 1)

    def _cut(self, array: Array, index: int) -> _Cut:
        columns, strength = array.columns, len(array.levels) - 1
        pool = self._stated_cuts.get((columns, strength))
        if not pool:
            raise FlawError(f"there are no cuts for K = {columns} and k = {strength}")
        key = columns, strength, whole(index, 0, len(pool) - 1)
        if key not in self._cuts:
            numbers = pool[index]
            terms = [
                (whole(width, 1, strength), whole(stars, 0, width), whole(y, 0, 10**18))
                for width, stars, y in zip(numbers[::3], numbers[1::3], numbers[2::3], strict=True)
            ]
            multipliers = [y for _, _, y in terms]
            shown = [_shown(columns, strength, width, stars) for width, stars, _ in terms]
            worth = [sum(map(mul, multipliers, row)) for row in zip(*shown, strict=True)]
            self._cuts[key] = _Cut(terms, worth, max(worth))
        return self._cuts[key]
