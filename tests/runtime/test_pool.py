import os
import signal

import pytest
from processes import alive, wait_until
from runtime import calls

from designs.support.compiling import note_compiling, watching
from designs.support.errors import RefutedError, UndecidedError
from designs.support.jit import kernel
from hppda_search.runtime import clock, workers
from hppda_search.runtime.interrupts import Terminated, interrupt_deferred, sigterm_as_interrupt
from hppda_search.runtime.pool import LocalPool
from hppda_search.runtime.progress import COMPILING, compiling_announced


@pytest.fixture(scope="module")
def pool():
    with LocalPool(2) as pool:
        yield pool


def outcome_of(pool, function, **options):
    ended = []
    pool.submit(function, on_end=ended.append, **options)
    while not ended:
        pool.wait()
    return ended[0]


def test_a_map_keeps_its_order_and_raises_what_a_call_raises(pool):
    assert list(pool.map(abs, range(0, -20, -1))) == list(range(20))
    with pytest.raises(RefutedError, match="no such"):
        list(pool.map(calls.refute, ["no such"]))
    with pytest.raises(RuntimeError, match="ValueError"):
        list(pool.map(int, ["x"]))
    with pytest.raises(UndecidedError, match=r"exit code 9.*3 attempts"):
        list(pool.map(os._exit, [9]))


def test_a_worker_loads_numpy_first_and_never_waits_on_standard_input(pool):
    assert outcome_of(pool, calls.surroundings).result == (True, "")


def test_compiling_is_announced_and_off_the_deadline(pool, capsys):
    with compiling_announced(True):
        assert outcome_of(pool, calls.compiles_slowly, deadline=1.5).result == "done"
    assert capsys.readouterr().err == COMPILING + "\n"


def test_an_interrupt_kills_the_workers_and_keeps_what_they_sent():
    sent = []
    with pytest.raises(KeyboardInterrupt), LocalPool(1) as pool:
        pool.submit(calls.sends_then_hangs, on_sent=sent.append, on_end=print)
        wait_until(pool._events.qsize)
        raise KeyboardInterrupt
    assert [alive(pid) for pid in sent] == [False]


def test_the_clock_stands_still_while_anyone_compiles(monkeypatch):
    now = [100.0]
    monkeypatch.setattr(clock.time, "monotonic", lambda: now[0])
    monkeypatch.setattr(clock._working_time, "_state", (0.0, None))
    timer = clock.Clock(10)
    for seconds, started in [(1, True), (50, True), (50, False), (50, False)]:
        now[0] += seconds
        note_compiling(started)
    now[0] += 2
    assert timer.left() == 7


def test_numba_reports_that_it_compiles():
    namespace, reports = {}, []
    exec("def fresh(x): return x + 1", namespace)  # With no file, it is never cached.
    compiled = kernel(namespace["fresh"])
    with watching(reports.append):
        assert (compiled(1), compiled(2)) == (2, 3)
    assert reports == [True, False]


def test_sigterm_waits_for_a_save_and_the_handler_is_put_back():
    saved = []
    with pytest.raises(Terminated), sigterm_as_interrupt(), interrupt_deferred():
        signal.raise_signal(signal.SIGTERM)
        saved.append(True)
    assert saved and signal.getsignal(signal.SIGTERM) is signal.SIG_DFL


@pytest.mark.parametrize(
    ("group", "files", "cores"),
    [
        ("0::/", {"cpu.max": "150000 100000"}, 2),
        ("0::/", {"cpu.max": "max 100000"}, None),
        ("0::/a/b", {"a/cpu.max": "300000 100000", "a/b/cpu.max": "800000 100000"}, 3),
        ("3:cpu,cpuacct:/x", {"cpu/cpu.cfs_quota_us": "5\n", "cpu/cpu.cfs_period_us": "10\n"}, 1),
        ("3:cpu:/", {"cpu/cpu.cfs_quota_us": "-1\n", "cpu/cpu.cfs_period_us": "10\n"}, None),
    ],
)
def test_a_containers_quota_is_read(tmp_path, group, files, cores):
    named = {f"sys/fs/cgroup/{name}": text for name, text in files.items()}
    for name, text in {**named, "proc/self/cgroup": group}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert workers.cpu_quota(tmp_path) == cores
