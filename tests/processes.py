"""Starting and watching real processes. This works with any version of the package."""

import json
import os
import re
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil

import hppda_search

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


def environment(*folders, **variables):
    """That of a child which imports from `folders`, the tests and the package under test."""
    path = [*folders, Path(__file__).parent, Path(hppda_search.__file__).parents[1]]
    return {**os.environ, "PYTHONPATH": os.pathsep.join(map(str, path)), **variables}


def alive(pid):
    try:
        return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.02)
    return value


def complaints(err):
    """Standard error, less the note that a cold kernel cache brings."""
    return re.sub(r"(?m)^compiling kernels.*\n", "", err)


def stored(folder):
    """The bytes of each record in a catalog."""
    return {path: path.read_bytes() for path in Path(folder).glob("*/*.json")}


@contextmanager
def dask_cluster(root, workers, settings):
    """Yields the scheduler's address and the processes, the scheduler first.

    `workers` has the variables of each worker, and `settings` those of every process.
    """
    processes = []

    def launch(name, variables, *arguments):
        (root / name).mkdir()
        with (root / f"{name}.log").open("w") as log:
            command = [sys.executable, "-m", "dask", *arguments, *LOOPBACK]
            own = environment(**settings, **variables, DASK_TEMPORARY_DIRECTORY=str(root / name))
            processes.append(subprocess.Popen(command, cwd=root / name, env=own, stderr=log))

    def address():
        with suppress(OSError, ValueError):
            return json.loads((root / "address.json").read_text())["address"]

    try:
        launch(
            "scheduler", {}, "scheduler", "--port", "0", "--scheduler-file", root / "address.json"
        )
        scheduler = wait_until(address)
        for number, variables in enumerate(workers):
            launch(f"worker-{number}", variables, "worker", scheduler, "--nthreads", "1")
        yield scheduler, processes
    finally:
        for process in family(processes):
            with suppress(psutil.NoSuchProcess):
                process.kill()
        for process in processes:
            process.wait()


def family(processes):
    roots = [psutil.Process(process.pid) for process in processes if process.poll() is None]
    return roots + [child for root in roots for child in root.children(recursive=True)]
