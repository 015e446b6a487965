"""However a search is stopped, its finds are saved and named, and nothing of it is left."""

import json
import os
import signal

import psutil
import pytest
from processes import alive, complaints, stored, wait_until

from hppda_search import Catalog, Record, build_man, check_catalog

CYCLE_9 = "(1,2,3,4,5,6,7,8,9)"


def ids(tmp_path):
    return {path.name.partition(".")[0] for path in tmp_path.glob("catalog/*/[0-9]*")}


@pytest.mark.parametrize(
    ("stop", "group"),
    [
        (signal.SIGINT, CYCLE_9),
        (signal.SIGTERM, None),
        (signal.SIGKILL, None),
        (signal.SIGTERM, CYCLE_9),
    ],
)
def test_stopping_keeps_every_announced_find_and_leaves_no_process(start, tmp_path, stop, group):
    earlier = Record(build_man(12, 4, 2))
    Catalog(tmp_path / "catalog").add(earlier)
    log, symmetry = tmp_path / "log", ["--group", group] if group else []
    with log.open("w") as err:
        line = ["search", 12, 4, "--seconds", 600, "--workers", 1, "--json", *symmetry]
        search = start(*line, stderr=err)
    # The driver saves the identity array by itself, so wait for a worker's find.
    wait_until(lambda: log.read_text().count(" saved ") > log.read_text().count("(man)"))
    children = psutil.Process(search.pid).children(recursive=True)
    for process in children if stop == signal.SIGTERM else ():  # As SLURM does.
        process.terminate()
    # The kernel, short of memory, kills one process alone.
    (os.kill if stop == signal.SIGKILL else os.killpg)(search.pid, stop)
    out, _ = search.communicate(timeout=120)
    assert children
    wait_until(lambda: not any(alive(child.pid) for child in children), 60)
    assert search.returncode == (-stop if stop == signal.SIGKILL else 128 + stop)
    lines = complaints(log.read_text()).splitlines()
    assert [text for text in lines if " saved " not in text] == []  # No leaked semaphore either.
    saved = ids(tmp_path) - {earlier.id}
    assert {text.split()[3] for text in lines} <= saved
    assert not check_catalog(tmp_path / "catalog").problems
    if stop != signal.SIGKILL:
        summary = json.loads(out)
        assert set(summary["new"]) == saved
        assert not group or {entry["id"] for entry in summary["entries"]} <= saved


@pytest.mark.parametrize("line", ["search 12 4 --max-rows 64 --seconds 600", "batch job.toml"])
def test_a_sweep_that_never_ends_has_saved_its_finds(start, tmp_path, line):
    job = "[[search]]\nK = 12\nK_prime = 4\nmax_rows = 64\nseconds = 600"
    (tmp_path / "job.toml").write_text(job)
    command = start(*line.split(), "--workers", 1, "--json", fault="endless_sweep")
    wait_until((tmp_path / "swept").exists)
    os.killpg(command.pid, signal.SIGINT)
    out, _ = command.communicate(timeout=120)
    methods = {record.method for record in Catalog(tmp_path / "catalog").records(12, 4)}
    assert "design" in methods
    assert (command.returncode, set(json.loads(out)["new"])) == (130, ids(tmp_path))


def test_sigterm_ends_a_batch_job_with_its_summary(start, tmp_path):
    table = "[[search]]\nK = 12\nK_prime = 4\nmax_rows = 16\n"
    (tmp_path / "job.toml").write_text(f"{table}trials = 0\n{table}seconds = 600")
    command = start("batch", "job.toml", "--workers", 1, "--json")
    wait_until(lambda: stored(tmp_path / "catalog"))
    os.killpg(command.pid, signal.SIGTERM)
    out, err = command.communicate(timeout=120)
    assert (command.returncode, complaints(err)) == (143, "")
    assert set(json.loads(out)["new"]) == ids(tmp_path)


def test_sigterm_ends_an_exact_search_with_what_it_saved(start, tmp_path):
    (tmp_path / "b.txt").write_text("* * 1\n* 1 *\n1 * *\n")
    command = start("search", 9, 3, "--delivery", "b.txt", "--json", fault="sigterm_in_the_solver")
    out, _ = command.communicate(timeout=120)
    assert command.returncode == 143
    summary = json.loads(out)
    assert (summary["status"], set(summary["new"])) == ("feasible", ids(tmp_path))
    assert summary["new"]
