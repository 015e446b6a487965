import shutil
from fractions import Fraction

import pytest
from batch import doubles
from batch.doubles import drive, marked
from processes import alive, stored

from designs.support.text import NewerFormatError
from hppda_search.catalog.catalog import Catalog
from hppda_search.catalog.store.record import Record
from hppda_search.discovery.task import Slot
from hppda_search.jobs.job import Search
from hppda_search.jobs.journal import Journal
from hppda_search.jobs.run import plan_batch, run_batch

TABLE = {"K": 6, "K_prime": 4, "max_rows": 16, "seeds": [1, 2], "trials": 1}


def counts(result):
    return result.done, result.skipped, result.failed


def test_a_rerun_skips_finished_tasks_of_an_extended_job(folder, work):
    assert counts(drive([TABLE], folder, work)) == (2, 0, 0)
    assert counts(drive([TABLE], folder, work)) == (0, 2, 0)
    result = drive([{**TABLE, "K": "5-6", "seeds": "0-2"}], folder, work)
    assert counts(result) == (4, 2, 0)
    assert [change.slot for change in result.improved] == [(5, 4, 16)]
    assert len(plan_batch([{**TABLE, "trials": 2}], catalog=Catalog(folder)).searches) == 2


def test_tasks_run_again_when_their_records_are_gone(folder, work):
    tables = [{**TABLE, "K": "5-6"}]
    drive(tables, folder, work)
    before = stored(folder)
    shutil.rmtree(folder / "6-4")
    assert counts(drive(tables, folder, work)) == (2, 2, 0)
    shutil.rmtree(folder)
    assert counts(drive(tables, folder, work)) == (4, 0, 0)
    assert stored(folder) == before


def test_finds_spread_down_the_cells_of_the_job_and_are_not_counted(folder):
    barren = {**TABLE, "K": "6-8", "max_rows": 64, "seeds": 0}
    result = drive([barren, {**barren, "K": 9, "seeds": 2}], folder, doubles.inherit)
    assert counts(result) == (4, 0, 0)
    assert Catalog(folder).cells() == [(6, 4), (7, 4), (8, 4), (9, 4)]


def test_a_rerun_spreads_what_was_saved_but_not_yet_spread(folder):
    barren = {**TABLE, "K": "6-8", "max_rows": 64, "seeds": 0}
    assert drive([barren], folder, doubles.inherit).new == ()
    Catalog(folder).add(Record.from_json(doubles.man(9, 4, 2)))
    result = drive([barren], folder, doubles.inherit)
    assert counts(result) == (0, 3, 0) and len(result.new) == 3
    journals = list(folder.with_suffix(".journal").iterdir())
    drive([barren], folder, doubles.inherit)
    assert list(folder.with_suffix(".journal").iterdir()) == journals  # Nothing was left to try.


def test_dead_hung_and_raising_tasks_fail_alone(folder, work, marks):
    seeds = [doubles.DIES, doubles.HANGS, doubles.RAISES, doubles.DIES_ONCE, doubles.PAUSES, 1]
    tables = [{**TABLE, "seeds": seeds, "deadline": 1}]
    result = drive(tables, folder, work)
    assert counts(result) == (3, 0, 3)
    assert {failure.search.seed: failure.reason for failure in result.failures} == {
        doubles.DIES: "its process died (signal 9), in the last of 3 attempts",
        doubles.HANGS: "stopped at its deadline of 1 s",
        doubles.RAISES: "it raised ZeroDivisionError: on cue",
    }
    assert [len(marked(marks, seed)) for seed in seeds[:4]] == [3, 1, 1, 2]
    assert not any(alive(pid) for seed in seeds for pid in marked(marks, seed))
    left = plan_batch(tables, catalog=Catalog(folder)).searches
    assert [search.seed for search in left] == seeds[:3]


def test_a_stopped_task_keeps_its_finds(folder, work):
    result = drive([{**TABLE, "seeds": doubles.FINDS_THEN_HANGS, "deadline": 2}], folder, work)
    assert counts(result) == (0, 0, 1)
    assert [path.stem for path in stored(folder)] == list(result.new) != []


def test_false_results_are_never_saved(folder, work):
    seeds = [doubles.FORGES, doubles.OTHER_CELL, doubles.TOO_MANY_ROWS, doubles.GARBLES]
    result = drive([{**TABLE, "seeds": seeds}], folder, work)
    reasons = {failure.search.seed: failure.reason for failure in result.failures}
    assert "not an HpPDA" in reasons[doubles.FORGES]
    assert "not for this cell and budget" in reasons[doubles.OTHER_CELL]
    assert "not for this cell and budget" in reasons[doubles.TOO_MANY_ROWS]
    assert counts(result) == (0, 0, 4) and not stored(folder)


@pytest.mark.parametrize("seed", [doubles.CLAIMS_BOUND, doubles.PRINTS])
def test_only_the_arrays_of_a_result_count(folder, work, seed):
    drive([{**TABLE, "seeds": seed}], folder, work)
    assert [record.bounds for record in Catalog(folder).records(6, 4)] == [{}]


def test_a_cell_that_cannot_be_written_fails_alone(hppda, job, folder):
    folder.mkdir()
    (folder / "7-3").touch()
    outcome = hppda("batch", job(K=[7, 12], K_prime=3, max_rows=16, trials=0), "--workers", 1)
    assert outcome.code == 3
    assert "failed: K=7 K'=3 max_rows=16 seed=0 trials=0: cannot save its finds" in outcome.out
    assert "1 done, 0 skipped, 1 failed" in outcome.out and Catalog(folder).records(12, 3)


def test_a_journal_of_version_1_with_a_torn_last_line(data, folder):
    folder.with_suffix(".journal").mkdir()
    shutil.copy(data / "journal-v1.jsonl", folder.with_suffix(".journal"))
    journal, slot = Journal(folder), Slot(8, 3, 16)
    assert journal.has_search(Search(slot, 0, 2.0, None), Fraction(112, 117))
    assert journal.has_search(Search(slot, 1, None, 50), Fraction(112, 117))
    assert journal.has_sweep(Search(slot, 0, None, 0), "a8d431baa0c7a378", Fraction(112, 117))
    assert not journal.has_search(Search(slot, 0, 2.0, None), Fraction(1))
    assert not journal.has_search(Search(slot, 2, None, 50), Fraction(0))


def test_damaged_lines_cost_only_their_tasks_and_a_newer_journal_is_refused(folder, work):
    drive([TABLE], folder, work)
    [path] = folder.with_suffix(".journal").iterdir()
    header, _, *rest = path.read_bytes().split(b"\n")
    path.write_bytes(b"\n".join([header, b"\0\xff", b"[]", *rest]))
    with pytest.warns(UserWarning, match="2 damaged line"):
        assert plan_batch([TABLE], catalog=Catalog(folder)).skipped == 1
    path.write_bytes(header.replace(b"2", b"3") + b"\n")
    with pytest.raises(NewerFormatError, match="upgrade"):
        plan_batch([TABLE], catalog=Catalog(folder))


@pytest.mark.parametrize("adaptive", [False, True])
def test_a_task_with_no_time_for_a_trial_is_not_journalled(folder, adaptive):
    tables = [{"K": 9, "K_prime": 4, "max_rows": 32, "seconds": 1e-9, "adaptive": adaptive}]
    result = run_batch(tables, catalog=folder, workers=1)
    assert counts(result) == (0, 0, 1) and "give more seconds" in result.failures[0].reason
    assert len(plan_batch(tables, catalog=folder).searches) == 1


def test_the_job_file_in_the_help_runs(hppda, tmp_path):
    shown = hppda("batch", "--help").out
    (tmp_path / "job.toml").write_text(shown[shown.index("[[search]]") :].partition("\n\n")[0])
    assert len(hppda("batch", tmp_path / "job.toml", "--dry-run", "--json").json["tasks"]) == 40


def test_k_prime_may_follow_k(folder):
    plan = plan_batch([{"K": "6-7", "K_prime": "K", "max_rows": 8}], catalog=folder)
    assert [search.slot for search in plan.searches] == [(7, 7, 8), (6, 6, 8)]
