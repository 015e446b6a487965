"""The search state, on a catalog that others change while it runs."""

import shutil

import pytest

from hppda_search import Catalog, DamagedRecordWarning, Record, build_man
from hppda_search.discovery.state import SearchState
from hppda_search.discovery.task import Slot

SLOT = Slot(6, 4, 32)


@pytest.fixture
def catalog(tmp_path):
    return Catalog(tmp_path / "catalog")


def test_what_another_process_saves_is_taken_in(catalog):
    state, record = SearchState(catalog, [SLOT]), Record(build_man(6, 4, 2))
    assert state.task(SLOT, 0).sources == ()
    catalog.add(record)
    assert [source.name for source in state.task(SLOT, 0).sources] == [record.id]
    assert not state.save(record, SLOT) and state.score(SLOT) > 0


def test_a_deleted_record_ends_no_search(catalog):
    record = Record(build_man(6, 4, 2))
    catalog.add(record)
    state = SearchState(catalog, [SLOT])
    before = state.score(SLOT)
    shutil.rmtree(catalog.folder)
    assert [source.name for source in state.task(SLOT, 0).sources] == [record.id]
    assert (state.result(SLOT).entries, state.score(SLOT)) == ((record,), before)


def test_a_deleted_record_of_a_larger_cell_is_left_out(catalog):
    catalog.add(Record(build_man(8, 6, 2)))
    state = SearchState(catalog, [SLOT])
    assert state.score(SLOT) > 0
    shutil.rmtree(catalog.folder)
    with pytest.warns(DamagedRecordWarning, match="8-6"):
        assert state.task(SLOT, 0).sources == ()
