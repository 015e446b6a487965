"""Finding proofs that an array cannot exist, and lemmas on how many rows one needs."""

from functools import cache, lru_cache
from math import comb
from typing import Any, NamedTuple

from hppda_search.runtime.clock import require_time
from hppda_search.scoring.ceiling.prover import codes
from hppda_search.scoring.ceiling.prover.averaging import NULLS, STARS, Averages, patterns
from hppda_search.scoring.ceiling.prover.whole_rows import WholeRows

Proof = Any
"""As in a certificate: a cut's number, a rule's name, or a list with further proofs."""
Counts = tuple[int, ...]
"""(a_0, …, a_k): how often each pattern with s stars must show on any k columns."""

# Private rows are worth a case of their own only in sparse arrays, and cost a step per column.
_MOST_PRIVATE_ROWS, _MOST_PRIVATE_COLUMNS = 4, 64
# Whole numbers of rows matter only in small arrays.
_WHOLE_LEMMA_COLUMNS, _WHOLE_COLUMNS, _WHOLE_ROWS = 7, 12, 64


class Wanted(NamedTuple):
    """An array with exactly `rows` rows, and from `least` to `most` stars in each column."""

    columns: int
    counts: Counts
    rows: int
    least: int
    most: int

    def complement(self) -> "Wanted":
        """The same with stars and nulls exchanged."""
        columns, counts, rows, least, most = self
        return Wanted(columns, counts[::-1], rows, rows - most, rows - least)

    def without_private_rows(self) -> "Wanted":
        """What is left without one column and a_1 rows that have no other star."""
        columns, (empty, private, *rest), rows, least, most = self
        counts = (max(empty - private, 0), private, *rest)
        return Wanted(columns - 1, counts, rows - private, least, most)


@lru_cache(maxsize=1 << 18)
def plain_rows(counts: Counts) -> int:
    """The rows that the patterns on one set of columns take."""
    return sum(count * comb(len(counts) - 1, s) for s, count in enumerate(counts) if count)


@lru_cache(maxsize=64)
def windows(strength: int) -> list[tuple[int, slice]]:
    """For each pattern: its width, and the counts of the array that its rows form."""
    return [(j, slice(i, i + strength - j + 1)) for j, i in patterns(strength)]


class Refuter:
    """Lemmas and cuts, found as they are asked for. No lemma claims more than `most_rows` + 1."""

    def __init__(self, most_rows: int) -> None:
        self.most_rows = most_rows
        self.lemmas: dict[tuple[int, Counts], tuple[int, Proof]] = {}
        # Each shape of array, which is its columns and its strength, has its own cuts.
        self.averages = cache(Averages)
        self._whole_rows = cache(WholeRows)

    def fewest_rows(self, columns: int, counts: Counts) -> int:
        """A lower bound on the rows of an array."""
        if not any(counts[1:-1]):  # Empty and full rows are enough for these counts.
            return plain_rows(counts)
        key = columns, max(counts, counts[::-1])
        if key not in self.lemmas:
            require_time()
            self.lemmas[key] = self._lemma(*key)
        return self.lemmas[key][0]

    def floors(self, columns: int, counts: Counts) -> list[int]:
        """For each pattern, how many rows must show it."""
        return [self.fewest_rows(columns - j, counts[part]) for j, part in windows(len(counts) - 1)]

    def refute(self, wanted: Wanted) -> Proof | None:
        """A proof that there is no such array, if the rules give one."""
        columns, counts, rows, least, most = wanted
        if self.fewest_rows(columns, counts) > rows:
            return "lemma"
        floors = self.floors(columns, counts)
        if least <= floors[STARS] and rows - most <= floors[NULLS]:
            return None  # The range of stars adds nothing to what the lemma has already tried.
        floors[STARS], floors[NULLS] = max(floors[STARS], least), max(floors[NULLS], rows - most)
        proof = self._by_averages(wanted, floors)
        return self._by_structure(wanted, floors) if proof is None else proof

    def _lemma(self, columns: int, counts: Counts) -> tuple[int, Proof]:
        rows = plain_rows(counts)
        proof: Proof = None
        if rows > self.most_rows or columns < len(counts):
            return rows, proof
        floors = self.floors(columns, counts)
        if floors[NULLS] + floors[STARS] > rows:
            rows, proof = floors[NULLS] + floors[STARS], "sums"
        if rows <= self.most_rows:
            averaged, cut = self.averages(columns, len(counts) - 1).rows(floors, above=rows)
            if averaged > rows:
                rows, proof = averaged, cut
        while rows <= self.most_rows:
            better = self._by_structure(Wanted(columns, counts, rows, 0, rows), floors)
            if better is None:
                break
            rows, proof = rows + 1, better
        return min(rows, self.most_rows + 1), proof

    def _by_averages(self, wanted: Wanted, floors: list[int]) -> Proof | None:
        if floors[NULLS] + floors[STARS] > wanted.rows:
            return "sums"
        averages = self.averages(wanted.columns, len(wanted.counts) - 1)
        rows, cut = averages.known_rows(floors)
        if rows <= wanted.rows:
            rows, cut = averages.rows(floors, above=wanted.rows)
        return cut if rows > wanted.rows else None

    def _by_structure(self, wanted: Wanted, floors: list[int]) -> Proof | None:
        columns, counts, rows, _, _ = wanted
        require_time()
        if len(counts) < 3:
            return None
        nulls, stars, neither, one, both = floors[:5]
        if one and rows <= columns:
            if codes.by_antichains(rows, neither, both) < columns:
                return "antichains"
            allowed = codes.by_angles(rows, neither, one, both, stars, rows - nulls)
            if allowed + codes.MARGIN < columns:
                return "angles"
        if proof := self._by_covering(wanted, floors):
            return proof
        mirrored = [floors[place] for place in _mirror(len(counts) - 1)]
        if proof := self._by_covering(wanted.complement(), mirrored):
            return ["complement", proof]
        return self._by_whole_rows(wanted, floors)

    def _by_whole_rows(self, wanted: Wanted, floors: list[int]) -> Proof | None:
        columns, counts, rows, least, most = wanted
        widest = _WHOLE_COLUMNS if least == most else _WHOLE_LEMMA_COLUMNS
        if columns > widest or rows > _WHOLE_ROWS:
            return None
        return self._whole_rows(self.averages(columns, len(counts) - 1)).refute(floors, rows)

    def _by_covering(self, wanted: Wanted, floors: list[int]) -> Proof | None:
        """The rules that follow from a_1: no column is covered by k - 1 others."""
        columns, counts, rows, _, _ = wanted
        if proof := _by_packing(wanted, floors, crowded=False):
            return proof
        sparse = 0 < counts[1] <= _MOST_PRIVATE_ROWS and not counts[2]
        if not sparse or not 3 < len(counts) <= columns <= _MOST_PRIVATE_COLUMNS:
            return None
        raised = [
            max(floor, counts[1] + len(counts) - 1 - j) if i == 1 else floor
            for floor, (j, i) in zip(floors, patterns(len(counts) - 1), strict=True)
        ]
        if_crowded: Proof = "sums"
        if raised[NULLS] + raised[STARS] <= rows:
            if_crowded = _by_packing(wanted, raised, crowded=True)
            if_crowded = if_crowded or self._by_averages(wanted, raised)
        if if_crowded is None:
            return None
        if_not = self.refute(wanted.without_private_rows())
        return None if if_not is None else ["private", if_crowded, if_not]


@lru_cache(maxsize=64)
def _mirror(strength: int) -> list[int]:
    order = patterns(strength)
    return [order.index((j, j - i)) for j, i in order]


def _by_packing(wanted: Wanted, floors: list[int], *, crowded: bool) -> Proof | None:
    columns, counts, rows, _, _ = wanted
    nulls, least, _, one, _ = floors[:5]
    most = rows - nulls
    if one and most >= one and codes.by_packing(rows, least, most - one) < columns:
        return "johnson"
    spare, private = counts[1], not crowded or counts[1] > 1
    if spare and all(
        codes.by_own_sets(rows, weight, len(counts) - 2, spare, private) + codes.MARGIN < columns
        for weight in range(most, least - 1, -1)
    ):
        return "chains"
    return None
