"""Guarantees that the first release did not keep.

These tests use only what every version has, so `scripts/fail_before.py` can run them on that one.
"""

import signal
import subprocess
import sys
from pathlib import Path

import pytest
from processes import environment


@pytest.fixture(scope="session")
def injected():
    """With this folder on its path, a process gets the fault that `HPPDA_TEST_FAULT` names."""
    return Path(__file__).with_name("injected")


@pytest.fixture
def python(tmp_path):
    """Runs a script in `tmp_path`, which it can import from."""

    def run(script, **variables):
        command, settings = [sys.executable, "-c", script], environment(tmp_path, **variables)
        done = subprocess.run(command, cwd=tmp_path, env=settings, capture_output=True, text=True)
        assert done.returncode == 0, f"{done.stderr.splitlines()[-1:]}\n{done.stderr}"
        return done

    return run


@pytest.fixture
def start(tmp_path, injected):
    """Starts the command as a shell does, in `tmp_path`, on the catalog `tmp_path / "catalog"`."""
    started = []

    def launch(*arguments, fault="", stderr=subprocess.PIPE):
        variables = {"HPPDA_CATALOG": str(tmp_path / "catalog"), "HPPDA_TEST_FAULT": fault}
        process = subprocess.Popen(
            [sys.executable, "-m", "hppda_search", *map(str, arguments)],
            cwd=tmp_path,
            env=environment(injected, **variables),
            stdout=subprocess.PIPE,
            stderr=stderr,
            text=True,
            start_new_session=True,
            # Background jobs start without it.
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
        )
        started.append(process)
        return process

    yield launch
    for process in started:
        process.kill()
        process.communicate()
