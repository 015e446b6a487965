"""Workers fit their machine, and a faulty one sinks no job."""

import os
import warnings

import pytest
from processes import dask_cluster, environment

import hppda_search as hs

TINY = {"K": "9-18", "K_prime": 3, "max_rows": 2, "trials": 0}  # Ten cells in which nothing fits.


def test_the_default_count_keeps_to_a_containers_quota(python):
    script = """
import io, os
real = io.open
def opened(path, *arguments, **options):
    if str(path) == "/sys/fs/cgroup/cpu.max":
        return io.StringIO("50000 100000")
    return real(path, *arguments, **options)
io.open, os.sched_getaffinity = opened, lambda _: range(64)
from hppda_search.discovery.portfolio import worker_count
print(worker_count(None), worker_count(5))
"""
    assert python(script).stdout.split() == ["1", "5"]


def test_a_worker_loads_numpy_before_anything_waits_on_its_input(start, tmp_path):
    (tmp_path / "job.toml").write_text("[[search]]\nK = 9\nK_prime = 3\nmax_rows = 2\ntrials = 0")
    command = start("batch", "job.toml", "--workers", 1, fault="watch_numpy")
    assert command.wait() == 0
    assert [path.read_text() for path in tmp_path.glob("numpy-*")] == ["1 True"]


@pytest.fixture(scope="module")
def mixed_cluster(tmp_path_factory, injected):
    """A client, and the addresses of a sound worker, a broken one and one of another version."""
    distributed = pytest.importorskip("distributed")
    root = tmp_path_factory.mktemp("dask")
    stale = root / "stale" / "hppda_search-0.0.1.dist-info"
    stale.mkdir(parents=True)
    (stale / "METADATA").write_text("Metadata-Version: 2.1\nName: hppda-search\nVersion: 0.0.1\n")
    path = environment(injected)["PYTHONPATH"]
    workers = [
        *({"PYTHONPATH": path, "HPPDA_TEST_FAULT": f} for f in ("sound_node", "broken_node")),
        {"PYTHONPATH": environment(stale.parent)["PYTHONPATH"]},
    ]
    with (
        dask_cluster(root, workers, {}) as (address, _),
        distributed.Client(address, set_as_default=False) as client,
    ):
        client.wait_for_workers(len(workers), timeout=120)
        folders = client.run(os.getcwd)
        yield client, sorted(folders, key=folders.get)


@pytest.fixture(scope="module")
def mixed_run(mixed_cluster, tmp_path_factory):
    """The result of forty tasks there, and what the run warned of."""
    client, _ = mixed_cluster
    with warnings.catch_warnings(record=True, action="always") as caught:
        folder = tmp_path_factory.mktemp("job") / "catalog"
        result = hs.run_batch([{**TINY, "seeds": "1-4"}], catalog=folder, client=client)
    return result, [str(warning.message) for warning in caught]


def test_a_broken_worker_is_named_and_sinks_nothing(mixed_cluster, mixed_run):
    (_, (_, broken, _)), (result, warned) = mixed_cluster, mixed_run
    assert (result.done, result.failed) == (40, 0)
    assert any(f"stopped using the Dask worker {broken}" in line for line in warned)
    assert any(line.startswith(broken) and "a bad disk" in line for line in result.dropped_workers)


def test_a_worker_of_another_version_is_named_and_not_used(mixed_cluster, mixed_run):
    (_, (sound, _, stale)), (result, warned) = mixed_cluster, mixed_run
    assert any(f"{stale}: it has hppda-search 0.0.1" in line for line in warned)
    assert not any(line.startswith(f"{sound}:") for line in result.dropped_workers)
