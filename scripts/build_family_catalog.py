"""Store the PDAs of the published families that matter in a catalog, by default the shipped one.

    python scripts/build_family_catalog.py && python scripts/index_catalog.py

First come the arrays for the lines of tests/data/published.tsv, and those that tie with a stored
find. The rest of the room goes, greedily, to those that lower the mean rate most for their size,
summed over every K that they serve and over some budgets of rows and of pieces. Earlier files of
the families are removed.
"""

import argparse
import csv
import gzip
import heapq
from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path

import numpy as np

from hppda_search import Catalog, Record, read_record
from hppda_search.arrays.engines.stored_proof import MAX_USERS
from hppda_search.arrays.entry import Entry
from hppda_search.arrays.families.recipes import DROP_STARS, build_pda, provenance_of
from hppda_search.arrays.families.rivals import (
    Rival,
    family_at_least_as_good,
    family_points,
    family_source,
)
from hppda_search.arrays.verify import require_valid
from hppda_search.catalog.catalog import shelf_of, shipped_folder
from hppda_search.catalog.cells.contents import stored
from hppda_search.catalog.store.files import write_verified
from hppda_search.scoring.envelope import near_envelope

PUBLISHED = Path(__file__).resolve().parents[1] / "tests" / "data" / "published.tsv"
BLOCK = 4096
ROOM = 480  # Blocks, which is just under 2 MB.
LIMITS = {("rows", 16): 1, ("rows", 32): 1, ("rows", 64): 2, ("rows", 128): 1, ("pieces", 64): 1}
"""The weight of each limit."""

Place = tuple[float, float]


class Envelopes:
    """The envelope of the chosen arrays for each K and limit. Floats only steer the choice."""

    def __init__(self) -> None:
        self._corners = {
            (users, limit): [(0.0, float(users)), (1.0, 0.0)]
            for users in range(2, MAX_USERS + 1)
            for limit in LIMITS
        }
        for users in range(2, MAX_USERS + 1):  # The catalog constructs these two by itself.
            self.add(users, Rival("", users, 1, users * (users - 1) // 2, users))
            self.add(users, Rival("", users, users - 1, 1, users))

    def gain(self, users: int, rival: Rival) -> float:
        return sum(
            LIMITS[slot[1]] * (1 - _area(corners) / _area(self._corners[slot]))
            for slot, corners in self._lowered(users, rival)
        )

    def add(self, users: int, rival: Rival) -> None:
        self._corners.update(self._lowered(users, rival))

    def _lowered(
        self, users: int, rival: Rival
    ) -> Iterator[tuple[tuple[int, tuple[str, int]], list[Place]]]:
        memory, rate = place = _place(rival)
        for limit in (limit for limit in LIMITS if getattr(rival, limit[0]) <= limit[1]):
            for served in range(users, 1, -1):
                corners = self._corners[served, limit]
                if rate >= np.interp(memory, *zip(*corners, strict=True)):
                    break  # With fewer users the envelope is lower still.
                yield (served, limit), near_envelope([*corners, place], served)


def _place(rival: Rival) -> Place:
    return rival.stars / rival.pieces, rival.symbols / rival.pieces


def _area(corners: list[Place]) -> float:
    memories, rates = np.array(corners).T
    return float(np.diff(memories) @ (rates[1:] + rates[:-1]) / 2)


def for_published_lines() -> Iterator[tuple[int, Rival]]:
    with PUBLISHED.open() as stream:
        for line in csv.DictReader(stream, delimiter="\t"):
            users, pieces, stars, symbols = (int(line[key]) for key in ("K", "pieces", "Z", "S"))
            point = Fraction(stars, pieces), Fraction(symbols, pieces)
            if users <= MAX_USERS and (rival := family_at_least_as_good(users, pieces, *point)):
                yield users, rival


def for_rediscovered() -> Iterator[tuple[int, Rival]]:
    """The published PDAs that a search has found again, so that their sources get the credit."""
    shelf = shelf_of(shipped_folder())
    for users in range(2, MAX_USERS + 1):
        for entry in stored(shelf, (users, users), adaptive=True):
            memory, rate, pieces, _ = entry.points[0]
            found = entry.adaptive and not family_source(entry.label)
            if found and (rival := family_at_least_as_good(users, pieces, memory, rate)):
                yield users, rival


def corners_of_the_families() -> Iterator[tuple[int, Rival]]:
    for users in range(3, MAX_USERS + 1):
        found: dict[Rival, None] = {}
        for size, most in LIMITS:
            fitting = [each for each in family_points(users, most) if getattr(each, size) <= most]
            places = {_place(each): each for each in sorted(fitting, key=lambda each: -each.rows)}
            found |= {places[place]: None for place in near_envelope(places, users)}
        yield from ((users, rival) for rival in found)


def record_of(rival: Rival) -> Record[Entry]:
    recipe = f"{rival.recipe}; {DROP_STARS}"
    return Record(build_pda(recipe), provenance_of(recipe))


def blocks_of(record: Record[Entry]) -> int:
    return -(-len(gzip.compress(record.to_text().encode())) // BLOCK)


def choose() -> list[Record[Entry]]:
    envelopes, chosen = Envelopes(), {}
    for users, rival in [*for_published_lines(), *for_rediscovered()]:
        envelopes.add(users, rival)
        chosen[rival] = record_of(rival)
    room = ROOM - sum(map(blocks_of, chosen.values()))
    # A gain only falls as arrays are chosen, so an outdated one is an upper bound.
    queue = [(-envelopes.gain(*each), *each) for each in corners_of_the_families()]
    heapq.heapify(queue)
    while room > 0 and len(queue) > 1 and queue[0][0] < 0:
        _, users, rival = heapq.heappop(queue)
        gain = envelopes.gain(users, rival)
        if gain >= -queue[0][0]:
            record = record_of(rival)
            gain /= (blocks := blocks_of(record))
            if gain >= -queue[0][0]:
                envelopes.add(users, rival)
                chosen[rival], room = record, room - blocks
                continue
        heapq.heappush(queue, (-gain, users, rival))
    return list(chosen.values())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("out", type=Path, nargs="?", default=shipped_folder())
    folder, records = Catalog(parser.parse_args().out).folder, choose()
    for users in range(2, MAX_USERS + 1):
        for path in folder.glob(f"{users}-{users}/*-a-*"):
            if read_record(path).method == "family":
                path.unlink()
    for record in records:
        require_valid(record.hppda)
        write_verified(folder, record)
    print(f"{folder}: {len(records)} PDAs in {sum(map(blocks_of, records)) * BLOCK:,} bytes")


if __name__ == "__main__":
    main()
