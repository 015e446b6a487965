"""Find the shipped adaptive entries again, and choose those that fit the room on disk.

WORK is a catalog that takes every find of `catalog/recipe-adaptive.toml`; a run that was stopped
goes on from it. OUT gets the entries that win most score for their size, chosen greedily. If OUT is
the shipped catalog, run `python scripts/index_catalog.py` afterwards.
"""

import argparse
import heapq
import shutil
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from hppda_search import merge_catalog, run_batch
from hppda_search.catalog.catalog import shelf_of, shipped_folder
from hppda_search.catalog.cells.contents import best_picks
from hppda_search.catalog.store.index import id_numbers
from hppda_search.discovery.task import Slot
from hppda_search.jobs.job import read_job
from hppda_search.scoring.crr import Part, limit_corners, part_point
from hppda_search.scoring.envelope import Point, area, rate_at
from hppda_search.scoring.score import above_floor

RECIPE = Path(__file__).resolve().parents[1] / "catalog" / "recipe-adaptive.toml"
BLOCK = 4096
LEAST_GAIN = 2e-4
REACH = 4  # An entry is credited in cells with up to so many fewer users or active users.


class Find(NamedTuple):
    path: Path
    size: int
    point: Point
    slots: list[Slot]


def finds_in(work: Path, slots: list[Slot]) -> list[Find]:
    finds = []
    for path in sorted(work.glob("*/*-a-*.json.gz")):
        users, active, rows, stars, received, symbols = id_numbers(path.name)
        served = [
            slot
            for slot in slots
            if 0 <= users - slot.users <= REACH and 0 <= active - slot.active <= REACH
            if rows <= slot.max_rows
        ]
        size = -(-path.stat().st_size // BLOCK) * BLOCK
        finds.append(Find(path, size, part_point(stars, Part(received, symbols, 0)).point, served))
    return finds


def choose(work: Path, room: int) -> list[Find]:
    slots = sorted({search.slot for search in read_job(RECIPE).searches})
    usual = shelf_of(None)
    held = {
        slot: above_floor(slot.active, (pick.crr.point for pick in best_picks(usual, *slot)))
        for slot in slots
    }
    scale = {s: area(above_floor(s.active)) - area(limit_corners(*s[:2])) for s in slots}

    areas = {slot: area(corners) for slot, corners in held.items()}

    def gain(find: Find) -> float:
        memory, rate = find.point
        lowered = [slot for slot in find.slots if rate < rate_at(held[slot], memory)]
        return sum(
            float((areas[s] - area(above_floor(s.active, [*held[s], find.point]))) / scale[s])
            for s in lowered
        )

    # A gain only falls as more is chosen, so one that is still the best when renewed is the best.
    waiting = [(-gain(find) / find.size, find) for find in finds_in(work, slots)]
    heapq.heapify(waiting)
    chosen: list[Find] = []
    while waiting:
        _, find = heapq.heappop(waiting)
        if find.size > room or (won := gain(find)) < LEAST_GAIN:
            continue
        if waiting and -won / find.size > waiting[0][0]:
            heapq.heappush(waiting, (-won / find.size, find))
            continue
        for slot in find.slots:
            held[slot] = above_floor(slot.active, [*held[slot], find.point])
            areas[slot] = area(held[slot])
        # Later choices push earlier ones off every envelope, which frees their room.
        beaten = [
            old
            for old in chosen
            if not set(find.slots).isdisjoint(old.slots)
            and all(old.point not in held[slot] for slot in old.slots)
        ]
        chosen = [*(old for old in chosen if old not in beaten), find]
        room += sum(old.size for old in beaten) - find.size
    return chosen


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("work", type=Path, metavar="WORK")
    parser.add_argument("out", type=Path, metavar="OUT")
    parser.add_argument("--megabytes", type=float, default=19, help="the room on disk")
    parser.add_argument("--no-search", action="store_true", help="only choose from WORK as it is")
    options = parser.parse_args()
    if not options.no_search:
        if not options.work.exists():  # The level entries are good arrays to start from.
            shutil.copytree(shipped_folder(), options.work, ignore=shutil.ignore_patterns("*-a-*"))
        if failures := run_batch(RECIPE, catalog=options.work, progress=True).failures:
            sys.exit("\n".join(map(str, failures)))
    with TemporaryDirectory() as staging:
        for find in choose(options.work, int(options.megabytes * 10**6)):
            Path(staging, find.path.parent.name).mkdir(exist_ok=True)
            shutil.copy(find.path, Path(staging, find.path.parent.name))
        print(merge_catalog(staging, options.out, progress=True))


if __name__ == "__main__":
    main()
