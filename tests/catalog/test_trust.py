"""Nothing is shown as verified or proved that is not."""

import json
import shutil

import pytest
from index_catalog import index_text

from hppda_search import (
    PDA,
    Catalog,
    DamagedRecordWarning,
    HpPDA,
    InputError,
    Placement,
    Record,
    RefutedError,
    build_man,
    catalog_scores,
    check_bounds,
    check_catalog,
    level_pda,
    lookup,
    merge_catalog,
    search_exact,
)
from hppda_search.catalog.catalog import read_stored, shipped_folder
from hppda_search.catalog.cells.contents import cell_entries
from hppda_search.catalog.store import files, index, shelf
from hppda_search.catalog.store.index import Summary, file_digest


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("HPPDA_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"


@pytest.fixture
def false(example2):
    return Record(HpPDA(example2.placement, level_pda([0, 9, 9])))


@pytest.fixture
def proofs(monkeypatch):
    """The ids of the records that are verified as they are read."""
    seen, require_sound = [], files.require_sound

    def watched(record, **options):
        seen.append(record.id)
        require_sound(record, **options)

    monkeypatch.setattr(files, "require_sound", watched)
    return seen


@pytest.fixture
def seven():
    """Two P's for one B: MAN has Z = 6, and the complement of the Fano plane Z = 4."""
    fano = Placement.from_design("2-7-3-1")
    better = HpPDA(Placement(7, [127 - row for row in fano.rows]), level_pda([0, 0, 1]))
    return Record(build_man(7, 3, 2), bounds={"stars": 6}), Record(better)


def test_a_sealed_falsehood_is_used_nowhere(hppda, catalog, plant, false):
    path = plant(catalog, false)
    (catalog.folder / "index").mkdir()  # A catalog cannot vouch for itself.
    summary = Summary.of(false, file_digest(path))._replace(name=path.name)
    (catalog.folder / "index/level.tsv").write_text(index_text([summary]))
    with pytest.warns(DamagedRecordWarning, match="not an HpPDA"):
        assert lookup(8, 3, catalog=catalog).score == 0
        assert lookup(7, 2, catalog=catalog).entries == catalog.records(8, 3) == []
        assert catalog_scores(catalog) == {}
        with pytest.raises(InputError, match="no catalog entry"):
            catalog.find(false.id)
    with pytest.raises(RefutedError):
        read_stored(path)
    assert false.id not in hppda("evaluate", 8, 3, 8, "--json").out


def test_a_record_is_verified_once_for_each_content(catalog, plant, example2, proofs, tmp_path):
    path = plant(catalog, Record(example2))
    shutil.copytree(catalog.folder, tmp_path / "copy")
    for folder in (catalog, catalog, tmp_path / "copy"):
        assert len(lookup(8, 3, catalog=folder).entries) == 1
    assert proofs == [example2.id]
    path.write_text(Record(example2, {"method": "other"}).to_text())
    assert (catalog.records(8, 3)[0].method, len(proofs)) == ("other", 2)
    assert (check_catalog(catalog).verified, len(proofs)) == (1, 3)
    assert [item for item in catalog.folder.rglob("*") if item.is_file()] == [path]


@pytest.mark.parametrize(
    "damage",
    [lambda _: b"", lambda _: b"\xff", lambda text: text.replace(b"0,1,2", b"0,9,9")],
)
def test_a_damaged_memory_only_costs_time(catalog, example2, cache, proofs, damage):
    catalog.add(Record(example2))
    before = lookup(8, 3, catalog=catalog)
    [fact] = cache.glob("*/*/*")
    fact.write_bytes(damage(fact.read_bytes()))
    assert (lookup(8, 3, catalog=catalog), proofs) == (before, [example2.id])


def test_an_unwritable_memory_only_costs_time(catalog, example2, cache):
    cache.write_text("a file, not a folder")
    assert catalog.add(Record(example2))
    assert lookup(8, 3, catalog=catalog).entries == [Record(example2)]


def test_the_index_vouches_only_for_the_content_that_it_names(usual, proofs, tmp_path, monkeypatch):
    assert lookup(8, 3, max_rows=16).entries and not proofs
    shutil.copytree(shipped_folder() / "8-3", tmp_path / "shipped/8-3")
    monkeypatch.setattr(shelf, "shipped_folder", lambda: tmp_path / "shipped")
    winner = next(r for r in lookup(7, 3, max_rows=14).entries if r.method == "inherited")
    path = tmp_path / "shipped/8-3" / f"{winner.provenance['from']}.json"
    assert index.indexed(path.name) and not proofs
    path.write_text(path.read_text() + "\n")
    assert winner in lookup(7, 3, max_rows=14).entries and proofs == [path.stem]
    path.write_text(path.read_text().replace("*.", ".*", 1))
    with pytest.warns(DamagedRecordWarning, match=path.name):
        assert winner not in lookup(7, 3, max_rows=14).entries


def test_a_bound_is_claimed_until_it_is_proved_here(hppda, catalog, plant, example2, tmp_path):
    plant(catalog, Record(example2, bounds={"stars": 7}))
    text = hppda("lookup", 8, 3).out
    assert "Z >= 7 claimed" in text and "optimal" not in text
    [entry] = hppda("lookup", 8, 3, "--json").json["entries"]
    assert (entry.get("bounds"), entry["claimed_bounds"]) == (None, {"stars": 7})
    assert hppda("show", example2.id, "--json").json == entry
    assert Record.from_json(entry).claimed == {"stars": 7}
    assert check_bounds(catalog).proved == 1
    assert "Z = 7 optimal" in hppda("lookup", 8, 3).out
    [entry] = hppda("lookup", 8, 3, "--json").json["entries"]
    assert (entry["bounds"], entry.get("claimed_bounds")) == ({"stars": 7}, None)
    shutil.rmtree(tmp_path / "cache")
    assert Record.from_json(json.loads(json.dumps(entry))).claimed == {"stars": 7}
    assert "optimal" not in hppda("lookup", 8, 3).out


def test_a_record_cannot_call_its_own_bound_proved(catalog, seven):
    catalog.add(Record(seven[0].hppda, {}, {"stars": 6}, proved={"stars": 6}))
    assert catalog.records(7, 3)[0].bounds_text() == "Z >= 6 claimed"


def test_a_contradicted_bound_is_refused(hppda, catalog, plant, seven, tmp_path):
    wrong, better = seven
    catalog.add(better)
    with pytest.raises(RefutedError, match=f"Z >= 6 is false; a P has 4 .{better.id}"):
        catalog.add(wrong)
    theirs = Catalog(tmp_path / "theirs")
    plant(theirs, wrong)
    assert len(merge_catalog(theirs.folder, catalog).problems) == 1
    plant(theirs, better)
    report = merge_catalog(theirs.folder, tmp_path / "new")
    assert (report.added, len(report.problems)) == (1, 1)
    assert len(check_catalog(theirs).problems) == 1
    shown = hppda("lookup", 7, 3, "--all", "--catalog", theirs.folder)
    assert wrong.id in shown.out and "Z >=" not in shown.out and "is false" in shown.err


def test_an_array_contradicts_a_bound_for_a_smaller_cell_or_another_b(catalog, seven, example2):
    catalog.add(seven[1])
    with pytest.raises(RefutedError, match="Z >= 5 is false; a P has 4"):
        catalog.add(Record(build_man(6, 3, 2), bounds={"stars": 5}))
    catalog.add(Record(HpPDA(example2.placement, level_pda([0, 1, 0]))))
    wasteful = HpPDA(build_man(8, 3, 3).placement, example2.delivery)
    with pytest.raises(RefutedError, match="F >= 56 is false; a P has 14"):
        catalog.add(Record(wasteful, bounds={"rows": 56}))


def test_optimal_names_the_column_order_where_it_matters(hppda, catalog):
    search_exact(4, PDA.from_strings(["* * 1", "1 2 *"]), catalog=catalog, workers=1)
    assert "optimal, for B's columns in this order" in hppda("lookup", 4, 3).out
    assert hppda("lookup", 4, 3, "--json").json["entries"][0]["any_column_order"] is False


def test_a_listing_that_was_kept_hides_no_later_file(catalog):
    first, *later = (shipped_folder() / "8-3").glob("8-3-[0-9]*")
    folder = catalog.folder / "8-3"
    folder.mkdir(parents=True)
    shutil.copy(first, folder)
    assert len(cell_entries(catalog, 7, 3)) == 1
    for path in later:
        shutil.copy(path, folder)
    ids = {path.name.partition(".")[0] for path in (first, *later)}
    assert len(cell_entries(catalog, 7, 3)) == len(ids) > 1


def test_editing_a_shipped_record_changes_no_later_lookup(usual):
    record = next(each for each in lookup(8, 3).entries if each.bounds)
    before = record.to_json()
    record.provenance["method"], record.bounds["stars"] = "mine", 99
    assert Catalog().find(record.id).to_json() == before
