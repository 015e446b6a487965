"""A real `dask scheduler` and two `dask worker` processes, on loopback and in separate folders."""

import json
import os
import shutil
import signal
import socket
import subprocess
from contextlib import contextmanager, suppress

import psutil
import pytest
from batch import doubles
from batch.doubles import drive, marked
from processes import alive, complaints, dask_cluster, family, stored, wait_until

from designs.support.errors import UndecidedError
from hppda_search.catalog.catalog import Catalog
from hppda_search.jobs import cluster as cluster_module
from hppda_search.jobs.run import run_batch

distributed = pytest.importorskip("distributed")

TABLE = {"K": 6, "K_prime": 4, "max_rows": 16, "trials": 1}


def task_processes(processes):
    found = []
    for process in family(processes):
        with suppress(psutil.NoSuchProcess):
            found += [process] * ("runtime.child" in " ".join(process.cmdline()))
    return found


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    root = tmp_path_factory.mktemp("dask")
    with dask_cluster(root, [{}, {}], {}) as (address, processes):
        yield address, processes, root


@pytest.fixture
def client(cluster):
    with distributed.Client(cluster[0], set_as_default=False) as client:
        client.wait_for_workers(2, timeout=120)
        yield client


def test_a_job_runs_on_workers_that_share_no_files(hppda, job, folder, cluster, client):
    address, processes, root = cluster
    path = job(K="7-9", K_prime=3, max_rows=16, trials=0)
    outcome = hppda("batch", path, "--scheduler", address, "--json")
    assert (outcome.code, outcome.json["done"], complaints(outcome.err)) == (0, 3, "")
    assert len(outcome.json["improved"]) == 3 and hppda("catalog", "check").code == 0
    assert not list(root.glob("*/**/*.json*")) and len(set(client.run(os.getcwd).values())) == 2
    assert run_batch(path, catalog=Catalog(folder), client=client).skipped == 3
    assert client.status == "running"
    assert [topic for topic in client.get_events() if topic.startswith("hppda-")] == []
    wait_until(lambda: not task_processes(processes), 10)
    listening = [c for p in family(processes) for c in p.net_connections() if c.status == "LISTEN"]
    assert {connection.laddr.ip for connection in listening} == {"127.0.0.1"}


def test_an_adaptive_table_runs_on_the_cluster(folder, client):
    table = {"K": 7, "K_prime": 5, "max_rows": 16, "trials": 0, "adaptive": True}
    result = run_batch([table], catalog=Catalog(folder), client=client)
    assert (result.done, result.failures, result.improved[0].adaptive) == (1, (), True)
    assert {record.id for record in Catalog(folder).adaptive_records(7, 5)} == set(result.new)


def test_a_hung_task_is_really_stopped_and_a_false_one_refused(folder, work, marks, client):
    seeds = [doubles.HANGS, doubles.FORGES, doubles.DIES_ONCE, 1]
    result = drive([{**TABLE, "seeds": seeds, "deadline": 1}], folder, work, client)
    assert sorted(failure.search.seed for failure in result.failures) == seeds[:2]
    assert result.done == 2 and len(stored(folder)) == 2
    assert [alive(pid) for pid in marked(marks, doubles.HANGS)] == [False, False]


@contextmanager
def another_version(client, workers):
    module = "import hppda_search.jobs.cluster as c; "
    client.run(
        exec, module + "c.real, c._own_version = c._own_version, '0.0.1'.strip", {}, workers=workers
    )
    try:
        yield
    finally:
        client.run(exec, module + "c._own_version = c.real", {}, workers=workers)


def test_a_job_ends_if_every_worker_has_another_version(folder, work, client, monkeypatch):
    monkeypatch.setattr(cluster_module, "UNUSABLE_SECONDS", 0)
    with (
        another_version(client, list(client.nthreads())),
        pytest.warns(UserWarning, match="hppda-search 0.0.1"),
        pytest.raises(UndecidedError, match="no Dask worker"),
    ):
        drive([{**TABLE, "seeds": 7}], folder, work, client)


@pytest.mark.filterwarnings("ignore:the scheduler has no workers")
def test_killed_dask_workers_get_bounded_retries(hppda, folder, work, marks, client):
    result = drive([{**TABLE, "seeds": doubles.KILLS_WORKER_ONCE}], folder, work, client)
    assert result.done == 1 and len(marked(marks, doubles.KILLS_WORKER_ONCE)) == 2
    before = stored(folder)
    result = drive([{**TABLE, "seeds": [doubles.KILLS_WORKER, 1]}], folder, work, client)
    assert (result.done, result.failed) == (1, 1)
    assert result.failures[0].reason == "its Dask worker died, in the last of 3 attempts"
    assert len(marked(marks, doubles.KILLS_WORKER)) == 3
    wait_until(lambda: not any(map(alive, marked(marks, doubles.KILLS_WORKER))), 10)
    assert before.items() < stored(folder).items() and hppda("catalog", "check").code == 0


def test_ctrl_c_stops_the_tasks_on_the_workers(job, start, folder, cluster, client):
    address, processes, _ = cluster
    path = job(K=13, K_prime=4, max_rows=16, seeds="0-5", seconds=600)
    wait_until(lambda: not task_processes(processes), 10)
    driver = start(path, "--scheduler", address)
    wait_until(lambda: len(task_processes(processes)) == 2)
    wait_until(lambda: stored(folder))  # Finds arrive while their tasks still run.
    os.killpg(driver.pid, signal.SIGINT)
    out, err = driver.communicate(timeout=60)
    assert (driver.returncode, complaints(err)) == (130, "") and "6 left" in out
    wait_until(lambda: not task_processes(processes), 10)


def test_an_unreachable_scheduler_is_reported_before_any_work(hppda, job, tmp_path, monkeypatch):
    monkeypatch.setattr(cluster_module, "CONNECT_SECONDS", 0.3)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        outcome = hppda("batch", job(**TABLE), "--scheduler", address)
    assert outcome.code == 2 and outcome.err.count("\n") == 1
    assert f"cannot reach the scheduler {address}" in outcome.err
    assert [path.name for path in tmp_path.iterdir()] == ["job.toml"]


def test_a_malformed_address_gets_one_line(job, start):
    driver = start(job(**TABLE), "--scheduler", "tcp://127.0.0.1:port")
    _, err = driver.communicate(timeout=60)
    assert driver.returncode == 2 and err.count("\n") == 1 and "cannot reach" in err


@pytest.mark.skipif(not shutil.which("openssl"), reason="needs openssl to make a certificate")
def test_tls_as_in_the_manual_and_a_scheduler_that_goes_away(hppda, job, start, tmp_path):
    key, cert, config = tmp_path / "key.pem", tmp_path / "cert.pem", tmp_path / "tls.yaml"
    request = "openssl req -x509 -newkey rsa:2048 -nodes -days 1 -subj /CN=hppda"
    subprocess.run(
        [*request.split(), "-keyout", key, "-out", cert], check=True, capture_output=True
    )
    roles = {
        role: {"cert": str(cert), "key": str(key)} for role in ("scheduler", "worker", "client")
    }
    comm = {"require-encryption": True, "default-scheme": "tls"}
    comm["tls"] = {"ca-file": str(cert), **roles}
    config.write_text(json.dumps({"distributed": {"comm": comm}}))
    settings = {"DASK_CONFIG": str(config)}
    with dask_cluster(tmp_path, [{}], settings) as (address, processes):
        assert address.startswith("tls://")
        path = job(K=6, K_prime=2, max_rows=16, trials=0)
        stranger = hppda("batch", path, "--scheduler", address)
        assert stranger.code == 2 and "TLS" in stranger.err
        endless = "\n[[search]]\nK = 13\nK_prime = 4\nmax_rows = 16\nseconds = 600"
        path.write_text(path.read_text() + endless)
        driver = start(path, "--scheduler", address, env={**os.environ, **settings})
        wait_until(lambda: hppda("batch", path, "--dry-run", "--json").json["skipped"])
        processes[0].kill()
        _, err = driver.communicate(timeout=60)
    assert driver.returncode == 3 and "Traceback" not in err, err
    assert err.endswith("lost the scheduler; run the job again to finish it\n")
