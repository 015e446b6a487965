"""Checking that a certificate's envelope lies under the point of every level HpPDA.

A point is kept as integers (Z, L, S), which stand for (M/N, R) = (Z, S) / (Z + L). The rows of
B(a) with at least s stars are B(a') for another a' that fits the same P. So it is enough to cover
the point of the whole B(a), for every a.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise
from math import comb, gcd
from operator import mul
from typing import Any, NamedTuple

from designs.support.errors import InputError
from designs.support.text import require_version
from hppda_search.scoring.ceiling.checker.lemmas import (
    MAX_ACTIVE,
    MAX_ROWS,
    MAX_USERS,
    FlawError,
    Lemmas,
    binomials,
    require,
    whole,
)
from hppda_search.scoring.ceiling.checker.rules import Array

Key = tuple[int, int, int]
"""K, K' and the row budget."""
Triple = tuple[int, int, int]


class Proved(NamedTuple):
    """What a certificate proves for one K, K' and budget."""

    score: Fraction
    corners: tuple[tuple[Fraction, Fraction], ...]


class _Edge(NamedTuple):
    """B(a) lies on or above this edge if Σ gains[s] · a_s ≤ cost · Z. Gains are > 0 from `turn`."""

    cost: int
    gains: list[int]
    turn: int


class Certificate:
    """A certificate as read from JSON. Whatever does not hold in it raises `InputError`."""

    def __init__(self, data: Any) -> None:
        with _as_input_error():
            require(data["format"] == "hppda-ceilings", "its format is not hppda-ceilings")
            require_version(data["version"], latest=2)
            self._lemmas = Lemmas(data["cuts"], data["lemmas"])
            self._claims = {(c["K"], c["K_prime"], c["max_rows"]): c for c in data["ceilings"]}
            require(len(self._claims) == len(data["ceilings"]), "a ceiling is stated twice")
        self._proved: dict[Key, Proved] = {}

    def __contains__(self, key: Key) -> bool:
        return key in self._claims

    def check(self, key: Key) -> Proved:
        """Check one ceiling, and all that it rests on."""
        if key not in self._proved:
            with _as_input_error("K = {}, K' = {}, {} rows: ".format(*key)):
                self._proved[key] = self._check(self._claims[key])
        return self._proved[key]

    def check_all(self) -> dict[Key, Proved]:
        """Check every lemma and every ceiling."""
        with _as_input_error():
            self._lemmas.check_all()
        return {key: self.check(key) for key in self._claims}

    def _check(self, claim: dict[str, Any]) -> Proved:
        users = whole(claim["K"], 1, MAX_USERS)
        active = whole(claim["K_prime"], 1, min(users, MAX_ACTIVE))
        rows = whole(claim["max_rows"], 1, MAX_ROWS)
        corners = tuple((_fraction(memory), _fraction(rate)) for memory, rate in claim["corners"])
        require([*corners[0], *corners[-1]] == [0, active, 1, 0], "the envelope has wrong ends")
        require(all(p[0] < q[0] for p, q in pairwise(corners)), "the corners are out of order")
        points = list(map(_triple, corners))
        lines = [_line(left, right) for left, right in pairwise(points)]
        floor = [(0, 1, active), (2, 2 * active - 2, active * (active - 1)), (1, 0, 0)]
        require(all(_under(line, points) for line in lines), "the envelope is not convex")
        require(all(_under(line, floor) for line in lines), "the envelope lies above the floor")

        limit = _limit(users, active)
        lines = [line for line in lines if not _under(line, limit)]
        for fewer_users, more_rows in claim["given"]:
            # Deleting columns keeps Z and B, so that ceiling bounds this cell too.
            other = whole(fewer_users, active, users), active, whole(more_rows, rows, MAX_ROWS)
            require(other != (users, active, rows), "a ceiling rests on itself")
            bound = list(map(_triple, self.check(other).corners))
            lines = [line for line in lines if not _under(line, bound)]
        edges = [_edge(line, active) for line in lines]
        self._cover(claim["tree"], users, rows, edges, (0,) * active, (rows,) * active, 0)

        room = _area(floor) - _area(limit)
        score = (_area(floor) - _area(points)) / room if room else Fraction(1)
        # The exact score can have more digits than Python reads, so it may be stated rounded up.
        rounded_up = Fraction(-(-score * 10**30 // 1), 10**30)
        stated = _fraction(claim["score"])
        require(stated in (score, rounded_up), "the score is not that of the envelope")
        return Proved(stated, corners)

    def _cover(
        self,
        node: list[Any],
        users: int,
        rows: int,
        edges: list[_Edge],
        low: tuple[int, ...],
        high: tuple[int, ...],
        stars: int,
    ) -> None:
        """Require every a from `low` to `high`, known to need Z ≥ `stars`, to be above `edges`."""
        while len(node) > 1 and len(node) % 2:
            *steps, node = node
            for more, proof in zip(steps[::2], steps[1::2], strict=True):
                array = Array(users, (*low, 0), rows, stars, whole(more, stars + 1, rows + 1) - 1)
                if not self._lemmas.refutes(proof, array):
                    raise FlawError(f"the proof that a = {low} needs Z >= {more} fails")
                stars = more
        sizes = binomials(len(low))
        free = rows - sum(map(mul, low, sizes))
        if stars > rows or free < 0:
            require(node == [], "the tree goes on where no array is left")
            return
        high = tuple(min(h, a + free // size) for a, h, size in zip(low, high, sizes, strict=False))
        if node == []:
            for cost, gains, turn in edges:
                if sum(map(mul, gains, low[:turn] + high[turn:])) > cost * stars:
                    raise FlawError(f"the levels from {low} to {high} are not covered")
            return
        level, value, up_to, beyond = node
        whole(value, low[whole(level, 0, len(low) - 1)], high[level] - 1)
        lowered = (*high[:level], value, *high[level + 1 :])
        raised = (*low[:level], value + 1, *low[level + 1 :])
        self._cover(up_to, users, rows, edges, low, lowered, stars)
        self._cover(beyond, users, rows, edges, raised, high, stars)


@contextmanager
def _as_input_error(where: str = "") -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except FlawError as flaw:
        raise InputError(f"{where}{flaw}") from None
    except (LookupError, TypeError, ValueError, RecursionError) as error:
        raise InputError(f"{where}the certificate is malformed ({error!r:.80})") from None


def _fraction(text: str) -> Fraction:
    written = re.fullmatch(r"[0-9]{1,2000}(/[1-9][0-9]{0,2000})?", text)
    require(written is not None, f"{text!r:.40} is not a fraction")
    return Fraction(text)


def _triple(corner: tuple[Fraction, Fraction]) -> Triple:
    memory, rate = corner
    pieces = memory.denominator * rate.denominator
    stars = memory.numerator * rate.denominator
    return stars, pieces - stars, rate.numerator * memory.denominator


def _line(left: Triple, right: Triple) -> Triple:
    """Coefficients of Z, L and S whose sum is 0 at both points and positive above their line."""
    (z, l, s), (z2, l2, s2) = left, right  # noqa: E741
    line = s * l2 - l * s2, z * s2 - s * z2, l * z2 - z * l2
    common = gcd(*line)
    return line[0] // common, line[1] // common, line[2] // common


def _under(line: Triple, points: Iterable[Triple]) -> bool:
    return all(line[0] * z + line[1] * received + line[2] * s >= 0 for z, received, s in points)


def _edge(line: Triple, active: int) -> _Edge:
    """A line as a condition on the levels.

    The cost is not negative, since (1, 0) is on or above the line. The gains change sign at most
    once, since S/L = K'/(s+1) falls with the level s.
    """
    gains = [-line[1] * comb(active - 1, s) - line[2] * comb(active, s + 1) for s in range(active)]
    return _Edge(line[0], gains, sum(gain <= 0 for gain in gains))


@lru_cache(maxsize=8)
def _limit(users: int, active: int) -> list[Triple]:
    """The corners of the envelope of the complete designs, each from any level up."""
    points = [(0, 1, active), (1, 0, 0)]
    for weight in range(1, users):
        received = symbols = 0
        for level in range(min(weight, active - 1), -1, -1):
            copies = comb(users - active, weight - level)
            received += copies * comb(active - 1, level)
            symbols += copies * comb(active, level + 1)
            points.append((comb(users - 1, weight - 1), received, symbols))
    lowest: dict[Fraction, Triple] = {}
    for point in points:
        memory = Fraction(point[0], point[0] + point[1])
        rival = lowest.setdefault(memory, point)
        if point[2] * (rival[0] + rival[1]) < rival[2] * (point[0] + point[1]):
            lowest[memory] = point
    corners: list[Triple] = []
    for memory in sorted(lowest):
        while len(corners) > 1 and _under(_line(corners[-2], lowest[memory]), corners[-1:]):
            corners.pop()
        corners.append(lowest[memory])
    return corners


def _area(corners: Sequence[Triple]) -> Fraction:
    points = [(Fraction(z, z + received), Fraction(s, z + received)) for z, received, s in corners]
    return sum(((q[0] - p[0]) * (p[1] + q[1]) / 2 for p, q in pairwise(points)), Fraction(0))
