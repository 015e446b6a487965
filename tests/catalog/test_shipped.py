import csv
import json
from importlib.resources import files
from statistics import mean

import jsonschema
import pytest
from index_catalog import index_file

from designs import build_design
from designs.support.text import parse_json, read_text
from hppda_search import Catalog, Placement, check_bounds, read_record
from hppda_search.catalog.catalog import record_files, shelf_of, shipped_folder
from hppda_search.catalog.cells.contents import best_picks
from hppda_search.catalog.store.files import prove_file
from hppda_search.catalog.store.index import Summary, file_digest, indexed
from hppda_search.scoring.score import score_of_points

SHIPPED = Catalog(shipped_folder())
SHELF = shelf_of(SHIPPED)
CELLS = SHELF.cells
SHARES = 12
STALE = "run: python scripts/index_catalog.py"


@pytest.fixture(scope="module")
def validator():
    schema = json.loads((files("hppda_search.catalog.store") / "record.schema.json").read_text())
    jsonschema.Draft202012Validator.check_schema(schema)
    return jsonschema.Draft202012Validator(schema)


@pytest.mark.parametrize("share", range(SHARES))
def test_every_record_is_proved_again_and_is_as_the_index_says(share):
    """The index vouches for these files wherever the package is installed."""
    for path in [path for cell in CELLS[share::SHARES] for path in SHELF.paths(cell)]:
        summary = Summary.of(prove_file(path, workers=1), file_digest(path))
        assert indexed(path.name) == summary._replace(name=path.name), STALE


def test_the_index_names_every_file_and_no_other():
    lines = [line for kind in (False, True) for line in index_file(kind).read_text().splitlines()]
    names = sorted(path.name for path in record_files(SHIPPED))
    assert sorted(line.split("\t")[0] for line in lines) == names, STALE
    assert len(names) > 1000


def test_the_catalog_stays_under_38_mb_in_blocks_of_4_kb():
    blocks = sum(-(-path.stat().st_size // 4096) for path in shipped_folder().rglob("*"))
    assert blocks * 4096 < 38 << 20


def test_every_stored_bound_is_proved_again():
    report = check_bounds(SHIPPED, seconds=120)
    assert (report.false, report.undecided) == ((), ())
    assert report.proved >= 5


def test_records_follow_the_schema(validator, data):
    for path in [*record_files(SHIPPED)[::40], *data.glob("*example*.json")]:
        validator.validate(parse_json(read_text(path)))
    adaptive = read_record(data / "adaptive-example.json").to_json()
    validator.validate(adaptive)
    assert not validator.is_valid({**adaptive, "deliveries": [{"users": [1], "symbols": ["0"]}]})
    assert not validator.is_valid({**adaptive, "format": "hppda"})
    assert not validator.is_valid({"P": ["*x"], "B": ["* 1"]})
    assert not validator.is_valid({"P": ["*."], "B": ["* 0"]})


def test_every_cell_has_entries():
    cells = {(users, active) for active in range(2, 7) for users in range(active + 1, 25)}
    assert cells <= set(SHIPPED.cells())
    assert all(best_picks(SHELF, *cell, 32) for cell in cells)


def test_scores_keep_up_with_the_reference(data):
    with (data / "targets.tsv").open() as stream:
        lines = list(csv.reader(stream, delimiter="\t"))[1:]
    reference = {tuple(map(int, line[:3])): float(line[4]) for line in lines}
    assert len(reference) == 120
    scores = {
        at: score_of_points(*at[:2], (crr.point for _, crr in best_picks(SHELF, *at)))
        for at in reference
    }
    assert [cell for cell, goal in reference.items() if scores[cell] < goal - 0.01] == []
    for budget in (32, 64, 128, 256):
        assert (
            mean(scores[cell] - goal for cell, goal in reference.items() if cell[2] == budget) > 0
        )


def test_the_papers_and_the_witt_arrays_are_there(example1, example2):
    assert SHIPPED.find(example1.id).method == SHIPPED.find(example2.id).method == "paper"
    for t, v, k in [(4, 11, 5), (5, 12, 6), (3, 22, 6), (4, 23, 7), (5, 24, 8)]:
        witt = Placement.from_design(build_design(f"{t}-{v}-{k}-1"))
        assert witt in [record.hppda.placement for record in SHIPPED.records(v, t)]
