"""How `hppda batch` scales: two workers beside one, and the driver's cost per task.

Run `python benchmarks/batch.py` on an idle machine with two cores or more. Times include starting
the workers. The driver's cost is the processor time of this process, which on Dask also holds the
scheduler, as it does under dask-jobqueue. The Dask rows need the `cluster` extra.
"""

import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NamedTuple

from targets import FRUITFUL, TINY

from hppda_search.catalog.catalog import Catalog
from hppda_search.cli.common import print_table
from hppda_search.jobs.job import DEFAULT_SECONDS
from hppda_search.jobs.run import run_batch

HARD = {"K": 13, "K_prime": 4, "max_rows": 32}
ONE_WORKER_SECONDS = 22
FIXED_TASKS = 48


class Cost(NamedTuple):
    """What one run of a job took."""

    tasks: int
    seconds: float
    driver_seconds: float

    @property
    def per_task(self) -> float:
        return self.driver_seconds / self.tasks


def measure(table: dict[str, Any], folder: Path, **where: Any) -> Cost:
    wall, processor = time.perf_counter(), time.process_time()
    result = run_batch([table], catalog=Catalog(folder), **where)
    assert not result.failures and not result.skipped, result
    return Cost(result.done, time.perf_counter() - wall, time.process_time() - processor)


def bare_loops(count: int) -> float:
    """The time of `count` empty loops side by side, which shows what the machine allows."""
    started = time.perf_counter()
    command = [sys.executable, "-c", "for _ in range(30_000_000): pass"]
    for process in [subprocess.Popen(command) for _ in range(count)]:
        process.wait()
    return time.perf_counter() - started


def speed_up(root: Path) -> None:
    """The same seeds and trials, from copies of one catalog."""
    start = root / "start"
    measure({**HARD, "trials": 150}, start, workers=1)  # Compiles, and takes the easy finds.
    idle = measure({**HARD, "trials": 0}, start, workers=1).seconds
    probe = measure({**HARD, "trials": 200}, start, workers=1).seconds
    trials = max(1, round(ONE_WORKER_SECONDS / FIXED_TASKS * 200 / max(probe - idle, 0.5)))
    table = {**HARD, "seeds": range(1, FIXED_TASKS + 1), "trials": trials}
    seconds = [
        measure(table, shutil.copytree(start, root / f"on-{count}"), workers=count).seconds
        for count in (1, 2)
    ]
    print(f"{FIXED_TASKS} tasks of {trials} trials: {seconds[0]:.1f} s on one worker, ", end="")
    print(f"{seconds[1]:.1f} s on two: {seconds[0] / seconds[1]:.2f} times as fast")
    print(f"Two bare Python loops beside one: {2 * bare_loops(1) / bare_loops(2):.2f} times\n")


def driver_costs(root: Path, name: str, **where: Any) -> list[str]:
    """A row of the table. The estimate rests on the dearest of the three jobs."""
    measure(TINY, root / f"{name}-start", **where)
    few, many = (
        measure(
            {**TINY, "seeds": range(tasks // 10)},
            shutil.copytree(root / f"{name}-start", root / f"{name}-{tasks}"),
            **where,
        ).per_task
        for tasks in (200, 2000)
    )
    measure(FRUITFUL, root / f"{name}-warm", **where)  # The driver loads its kernels only once.
    fruitful = measure(FRUITFUL, root / f"{name}-fruitful", **where).per_task
    return [
        name,
        f"{1000 * few:.2f} ms",
        f"{1000 * many:.2f} ms",
        f"{many / few:.2f}",
        f"{1000 * fruitful:.1f} ms",
        f"{DEFAULT_SECONDS / max(few, many, fruitful):.0f}",
    ]


@contextmanager
def dask_client(root: Path) -> Iterator[Any]:
    from distributed import Client, LocalCluster

    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with (
        LocalCluster(
            n_workers=2, threads_per_worker=1, local_directory=root, **loopback
        ) as cluster,
        Client(cluster) as client,
    ):
        yield client


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        root = Path(scratch)
        speed_up(root)
        rows = [driver_costs(root, "local", workers=2)]
        if find_spec("distributed"):
            with dask_client(root) as client:
                rows.append(driver_costs(root, "dask", client=client))
    print("The driver's time per task, and the workers that it can feed with such tasks:")
    fed = f"workers at {DEFAULT_SECONDS:g} s a task"
    print_table(("", "200 tiny", "2,000 tiny", "ratio", "on an empty catalog", fed), rows)


if __name__ == "__main__":
    main()
