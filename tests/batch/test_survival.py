"""The real command with the real search, under kills, Ctrl-C, a full disk and a rival job."""

import json
import os
import signal

import psutil
import pytest
from processes import alive, complaints, stored, wait_until

SMALL = {"K": "7-9", "K_prime": 3, "max_rows": 16, "trials": 0}


@pytest.fixture
def sound(hppda, folder):
    """Asserts that the catalog checks, and still holds all that it held at the last call."""
    seen = {}

    def check():
        assert seen.items() <= stored(folder).items()
        seen.update(stored(folder))
        assert hppda("catalog", "check").code == 0

    return check


def finish(hppda, path, tasks):
    outcome = hppda("batch", path, "--workers", 1, "--json")
    assert outcome.code == 0
    assert outcome.json["done"] + outcome.json["skipped"] == tasks
    assert hppda("batch", path, "--dry-run", "--json").json["tasks"] == []
    return outcome.json


def journal_lines(folder):
    return sum(path.read_text().count("\n") - 1 for path in folder.parent.glob("*.journal/*"))


def test_sigkill_while_saving_before_the_journal_and_while_spreading(hppda, job, start, sound):
    path = job(**SMALL)
    for fault in [("_publish_new", 2), ("add_search", 2), ("add_sweep", 1)]:
        driver = start(path, "--workers", 1, fault=fault)
        driver.communicate(timeout=120)  # Returns only when the child, too, has closed stderr.
        assert driver.returncode == -signal.SIGKILL
        sound()
    assert finish(hppda, path, 3)["skipped"] == 3
    sound()


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_a_signal_in_mid_search_leaves_no_process(hppda, job, start, sound, folder, stop):
    path = job(**SMALL)
    endless = "\n[[search]]\nK = 13\nK_prime = 4\nmax_rows = 16\nseconds = 600"
    path.write_text(path.read_text() + endless)
    driver = start(path, "--workers", 2, "--json")
    wait_until(lambda: journal_lines(folder) >= 4 and list(folder.glob("13-4/*.json")))
    children = psutil.Process(driver.pid).children(recursive=True)
    assert len(children) == 2
    assert not any(process.net_connections() for process in [psutil.Process(driver.pid), *children])
    os.killpg(driver.pid, stop)
    out, err = driver.communicate(timeout=60)
    if stop != signal.SIGKILL:
        assert (driver.returncode, complaints(err)) == (128 + stop, "")
        summary = json.loads(out)
        assert summary["left"] >= 1 and len(summary["new"]) == len(stored(folder))
        assert not any(alive(child.pid) for child in children)
    wait_until(lambda: not any(alive(child.pid) for child in children), 10)
    sound()
    assert finish(hppda, job(**SMALL), 3)["skipped"] >= 2
    sound()


def test_a_killed_worker_costs_nothing(job, start, sound, folder):
    driver = start(job(**{**SMALL, "trials": 10}, seeds="0-2"), "--workers", 1, "--json")
    wait_until(lambda: journal_lines(folder) >= 1)
    sound()
    psutil.Process(driver.pid).children()[0].kill()
    out, _ = driver.communicate(timeout=120)
    assert (driver.returncode, json.loads(out)["done"]) == (0, 9)
    sound()


def test_a_full_disk_stops_the_job_and_a_rerun_completes_it(hppda, job, start, sound, folder):
    tiny = {"K": 6, "K_prime": 2, "max_rows": 16, "trials": 0}
    finish(hppda, job(**tiny), 1)  # After this one, tiny tasks write to the journal only.
    sound()
    jobs = {"catalog: ": job(**SMALL), ".jsonl: ": job("tiny.toml", **tiny, seeds="1-5")}
    for place, path in jobs.items():
        driver = start(path, "--workers", 1, fault=("disk", 300))
        _, err = driver.communicate(timeout=120)
        assert driver.returncode == 2 and complaints(err).count("\n") == 1 and place in err
        assert not list(folder.glob("*/.*"))
        sound()
    both = job("both.toml")
    both.write_text("\n".join(path.read_text() for path in jobs.values()))
    assert finish(hppda, both, 8)["done"] >= 4
    sound()


def test_two_jobs_on_one_catalog(hppda, job, start, sound, folder):
    paths = [job("a.toml", **SMALL, seeds="0-1"), job("b.toml", **SMALL, seeds="1-2")]
    drivers = [start(path, "--workers", 1, "--json") for path in paths]
    outputs = [driver.communicate(timeout=120)[0] for driver in drivers]
    assert [driver.returncode for driver in drivers] == [0, 0]
    announced = {entry for out in outputs for entry in json.loads(out)["new"]}
    assert announced and announced == {path.stem for path in stored(folder)}
    sound()
    assert finish(hppda, job(**SMALL, seeds="0-2"), 9)["skipped"] == 9
