"""Proving ceilings, and writing them down with just the lemmas and cuts that they use."""

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise
from typing import Any

from hppda_search.runtime.clock import Clock
from hppda_search.scoring.ceiling.prover.averaging import NULLS, STARS
from hppda_search.scoring.ceiling.prover.boxes import Box, Branching, Side, sides_of
from hppda_search.scoring.ceiling.prover.refuter import (
    Counts,
    Proof,
    Refuter,
    Wanted,
    plain_rows,
    windows,
)
from hppda_search.scoring.ceiling.prover.whole_rows import map_cuts
from hppda_search.scoring.crr import limit_corners
from hppda_search.scoring.envelope import Point, area, envelope, rate_at
from hppda_search.scoring.score import above_floor

_PATTERNS_READ = {"sums": 2, "chains": 2, "johnson": 5, "antichains": 5, "angles": 5}


class Prover:
    """Proves ceilings for budgets up to `most_rows` rows, into one certificate.

    A ceiling draws on earlier ones for one user fewer and for twice the rows.
    """

    def __init__(self, most_rows: int) -> None:
        self._refuter = Refuter(most_rows)
        self._corners: dict[tuple[int, int, int], list[Point]] = {}
        self._claims: list[dict[str, Any]] = []
        self._lemmas: dict[tuple[int, Counts], list[Any]] = {}
        self._cuts: dict[tuple[int, int], dict[int, int]] = {}

    def prove(self, users: int, active: int, rows: int, clock: Clock | None = None) -> bool:
        """Add a ceiling; True if the rules can give no lower one, False if time ran out."""
        branching = Branching(self._refuter, users, active, rows)
        finished = branching.run(clock or Clock())
        bounds: list[Sequence[Point]] = [limit_corners(users, active)]
        corners = _higher(branching.corners(), bounds[0], active)
        given = []
        for fewer_users, more_rows in ((users - 1, rows), (users, 2 * rows)):
            bound = self._corners.get((fewer_users, active, more_rows))
            if bound and any(rate < rate_at(bound, memory) for memory, rate in corners):
                corners = _higher(corners, bound, active)
                bounds.append(bound)
                given.append([fewer_users, more_rows])
        sides = [
            side
            for side, (left, right) in zip(
                sides_of(corners, active), pairwise(corners), strict=True
            )
            if not any(_supports(left, right, bound) for bound in bounds)
        ]
        self._corners[users, active, rows] = corners
        self._claims.append(
            {
                "K": users,
                "K_prime": active,
                "max_rows": rows,
                "score": str(_score(users, active, corners)),
                "corners": [[str(memory), str(rate)] for memory, rate in corners],
                "given": given,
                "tree": self._tree(branching.root, sides, users, rows),
            }
        )
        return finished

    def certificate(self) -> dict[str, Any]:
        """All the ceilings so far, as JSON."""
        cuts = []
        for shape, used in sorted(self._cuts.items()):
            averages = self._refuter.averages(*shape)
            pool = [
                [n for place, y in averages.cuts[cut].terms for n in (*averages.patterns[place], y)]
                for cut in used
            ]
            cuts.append([*shape, pool])
        order = sorted(self._lemmas, key=lambda key: (len(key[1]), key))
        return {
            "format": "hppda-ceilings",
            "version": 2,
            "cuts": cuts,
            "lemmas": [self._lemmas[key] for key in order],
            "ceilings": self._claims,
        }

    def _tree(self, box: Box, sides: list[Side], users: int, rows: int) -> list[Any]:
        """The part of the tree under `box` that proves `sides`, as a certificate has it."""
        gains = [(box.gain(side), side) for side in sides]
        steps: list[Any] = []
        stars, node = box.stars, []
        for more, proof in box.steps:
            if all(gain <= side.cost * stars for gain, side in gains):
                break
            wanted = Wanted(users, (*box.low, 0), rows, stars, more - 1)
            steps += more, self._proof(proof, wanted)
            stars = more
        sides = [side for gain, side in gains if gain > side.cost * stars]
        if sides and stars <= rows:
            assert box.split is not None
            level, value, *parts = box.split
            node = [level, value, *(self._tree(part, sides, users, rows) for part in parts)]
        return [*steps, node] if steps else node

    def _proof(self, proof: Proof, wanted: Wanted) -> Proof:
        """The proof with its cuts renumbered, after noting what it rests on."""
        columns, counts = wanted[:2]
        match proof:
            case int():
                return self._cut(proof, wanted)
            case "lemma":
                self._note_lemma(columns, counts)
            case str():
                for width, part in windows(len(counts) - 1)[: _PATTERNS_READ[proof]]:
                    self._note_lemma(columns - width, counts[part])
            case ["weights", cases]:
                return ["weights", map_cuts(cases, lambda cut: self._cut(cut, wanted))]
            case ["complement", inner]:
                return ["complement", self._proof(inner, wanted.complement())]
            case ["private", if_crowded, if_not]:
                if_not = self._proof(if_not, wanted.without_private_rows())
                return ["private", self._proof(if_crowded, wanted), if_not]
        return proof

    def _cut(self, number: int, wanted: Wanted) -> int:
        columns, counts, rows, least, most = wanted
        shape = columns, len(counts) - 1
        cut, parts = self._refuter.averages(*shape).cuts[number], windows(shape[1])
        stated = {NULLS: rows - most, STARS: least}
        floors = [0] * len(parts)
        missing = []
        for place, _ in cut.terms:
            width, part = parts[place]
            known = self._lemmas.get((columns - width, max(counts[part], counts[part][::-1])))
            floors[place] = max(
                known[2] if known else plain_rows(counts[part]), stated.get(place, 0)
            )
            missing.append((place, (columns - width, counts[part])))
        for place, derived in missing:  # Lemmas lengthen the file, so stop once the cut holds.
            if cut.rows(floors) > rows:
                break
            if (fewest := self._refuter.fewest_rows(*derived)) > floors[place]:
                floors[place] = fewest
                self._note_lemma(*derived)
        used = self._cuts.setdefault(shape, {})
        return used.setdefault(number, len(used))

    def _note_lemma(self, columns: int, counts: Counts) -> None:
        key = columns, max(counts, counts[::-1])
        rows = self._refuter.fewest_rows(*key)
        if key not in self._lemmas and rows > plain_rows(counts):
            proof = self._proof(self._refuter.lemmas[key][1], Wanted(*key, rows - 1, 0, rows - 1))
            self._lemmas[key] = [columns, list(key[1]), rows, proof]


def _score(users: int, active: int, corners: Sequence[Point]) -> Fraction:
    """The exact score of an envelope, or if that is too long to write, 30 decimals rounded up."""
    floor = area(above_floor(active))
    room = floor - area(limit_corners(users, active))
    score = (floor - area(corners)) / room if room else Fraction(1)
    return score if score.denominator < 10**2000 else Fraction(math.ceil(score * 10**30), 10**30)


def _higher(first: Sequence[Point], second: Sequence[Point], active: int) -> list[Point]:
    """The corners of the greater of two envelopes."""
    memories = sorted({memory for memory, _ in (*first, *second)})
    lead = {memory: rate_at(first, memory) - rate_at(second, memory) for memory in memories}
    memories += [
        left + (right - left) * lead[left] / (lead[left] - lead[right])
        for left, right in pairwise(memories)
        if lead[left] * lead[right] < 0
    ]
    return envelope(((m, max(rate_at(first, m), rate_at(second, m))) for m in memories), active)


def _supports(left: Point, right: Point, corners: Sequence[Point]) -> bool:
    """Whether the line through two points lies nowhere above an envelope."""
    slope = (right[1] - left[1]) / (right[0] - left[0])
    return all(rate >= left[1] + slope * (memory - left[0]) for memory, rate in corners)
