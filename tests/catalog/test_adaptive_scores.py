"""What the shipped adaptive entries reach. `test_shipped.py` proves each of them again."""

import csv
from fractions import Fraction
from pathlib import Path

import pytest

from hppda_search import lookup, stored_ceiling
from hppda_search.catalog.catalog import shelf_of, shipped_folder
from hppda_search.catalog.cells.contents import cell_entries, stored
from hppda_search.scoring.crr import limit_corners
from hppda_search.scoring.envelope import rate_at

TABLE = Path(__file__).parents[1] / "data" / "adaptive.tsv"
LINES = list(csv.DictReader(TABLE.read_text().splitlines(), delimiter="\t"))


@pytest.mark.parametrize("line", LINES, ids=lambda line: "-".join(list(line.values())[:3]))
def test_each_reference_line_is_reached_and_passes_the_ceiling(line):
    users, active, budget = (int(line[key]) for key in ("K", "K_prime", "max_rows"))
    score = lookup(users, active, catalog=shipped_folder(), max_rows=budget, adaptive=True).score
    assert score >= Fraction(line["reached"])
    if active > 4 and users > 12:
        assert score > stored_ceiling(shipped_folder(), users, active, budget).score


@pytest.mark.parametrize("users", [8, 12, 16, 20, 24])
def test_every_cell_has_adaptive_entries_and_none_falls_below_the_limit(users):
    shelf = shelf_of(shipped_folder())
    for active in range(5, users + 1):
        held = [
            each for each in cell_entries(shelf, users, active, 32, adaptive=True) if each.adaptive
        ]
        assert held
        limit = limit_corners(users, active)
        for entry in stored(shelf, (users, active), adaptive=True):
            assert entry.points[0].rate >= rate_at(limit, entry.points[0].memory)


def test_the_shipped_catalog_stays_under_40_mb_in_blocks_of_4_kb():
    sizes = [path.stat().st_size for path in shipped_folder().rglob("*")]
    assert sum(-(-size // 4096) * 4096 for size in sizes) < 40_000_000
