"""Run the campaign of `catalog/recipe-records.toml`, and keep the finds that hold a corner.

WORK is a catalog that takes every find; a run that was stopped goes on from it. OUT gets the best
of them. If OUT is the shipped catalog, run `python scripts/index_catalog.py` afterwards.
"""

import argparse
import shutil
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from hppda_search import Record, crr_points, merge_catalog, read_record, run_batch
from hppda_search.arrays.families.rivals import family_points
from hppda_search.catalog.catalog import shipped_folder
from hppda_search.scoring.envelope import near_envelope

RECIPE = Path(__file__).resolve().parents[1] / "catalog" / "recipe-records.toml"


def beats_the_families(record: Record) -> bool:
    """Whether its point is a new corner among the published PDAs with no more pieces."""
    active, crr = record.hppda.parameters.K_prime, crr_points(record)[0]
    place = float(crr.memory), float(crr.rate)
    known = {
        (rival.stars / rival.pieces, rival.symbols / rival.pieces)
        for rival in family_points(active, crr.pieces)
    }
    return place not in known and place in near_envelope([*known, place], active)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("work", type=Path, metavar="WORK")
    parser.add_argument("out", type=Path, metavar="OUT")
    parser.add_argument("--no-search", action="store_true", help="only choose from WORK as it is")
    options = parser.parse_args()
    if not options.no_search:
        if not options.work.exists():
            shutil.copytree(shipped_folder(), options.work)
        if failures := run_batch(RECIPE, catalog=options.work, progress=True).failures:
            sys.exit("\n".join(map(str, failures)))
    with TemporaryDirectory() as staging:
        for path in options.work.glob("*/*-a-*.json.gz"):
            place = path.relative_to(options.work)
            if (options.out / place).exists():
                continue
            record = read_record(path)
            users, active = record.hppda.parameters[:2]
            if record.method != "family" and (active < users or beats_the_families(record)):
                (staging / place.parent).mkdir(exist_ok=True)
                shutil.copy(path, staging / place)
        print(merge_catalog(staging, options.out, best_only=True, progress=True))


if __name__ == "__main__":
    main()
