"""Faults for the command and all its workers. Python imports this file as it starts.

`HPPDA_TEST_FAULT` holds the name of a function here, then its arguments. Signals to the test are
files in the working folder.
"""

import builtins
import importlib.machinery
import os
import signal
import sys
import threading
import time
from pathlib import Path

WARM_UP_USERS = 9  # A worker loads its kernels on a small task before its first real one.


def after_import(name, patch):
    """Call `patch` with a module once it has loaded, so that the order of imports stays."""

    class Finder:
        @staticmethod
        def find_spec(wanted, path, _target=None):
            if wanted != name:
                return None
            spec = importlib.machinery.PathFinder.find_spec(wanted, path)
            load = spec.loader.exec_module
            spec.loader.exec_module = lambda module: (load(module), patch(module))
            return spec

    sys.meta_path.insert(0, Finder)


def wait_for(name):
    while not Path(name).exists():
        time.sleep(0.02)


def after_sweep(step):
    def patch(module):
        def sweep(explorer, *arguments):
            whole_sweep(explorer, *arguments)
            if explorer.task.users != WARM_UP_USERS:
                step()

        whole_sweep, module.Explorer.sweep = module.Explorer.sweep, sweep

    after_import("hppda_search.discovery.explorer", patch)


def crash(kind):
    def defect(_self):
        raise getattr(builtins, kind)("on cue")

    after_import("hppda_search.arrays.pda", lambda module: setattr(module.PDA, "defect", defect))


def endless_sweep():
    after_sweep(lambda: (Path("swept").touch(), time.sleep(600)))


def broken_node():
    def explore(*_, **__):
        Path("../failed").touch()
        raise OSError("a bad disk")

    after_import(
        "hppda_search.discovery.explorer", lambda module: setattr(module, "explore", explore)
    )


def sound_node():
    """It starts once a broken node beside it has, or it might finish a short job all alone."""
    after_import("hppda_search.discovery.explorer", lambda _: wait_for("../failed"))


def slow_compiler():
    """A worker compiles until the file `later` appears, which also moves every clock by 700 s."""

    def explore(*arguments, **options):
        import numba.extending

        def placeholder():
            pass

        @numba.extending.overload(placeholder)
        def _while_compiling():
            Path("compiling").touch()
            wait_for("later")
            return lambda: None

        numba.njit(lambda: placeholder())()
        return real["explore"](*arguments, **options)

    def patch(module):
        real["explore"], module.explore = module.explore, explore

    def monotonic():
        return real["monotonic"]() + (700 if Path("later").exists() else 0)

    real = {"monotonic": time.monotonic}
    time.monotonic = monotonic
    after_import("hppda_search.discovery.explorer", patch)


def sigterm_in_the_solver():
    def solve(*_):
        os.kill(os.getpid(), signal.SIGTERM)
        time.sleep(600)

    after_import("ortools.sat.python.cp_model", lambda m: setattr(m.CpSolver, "solve", solve))


def watch_numpy():
    """Each worker notes how many threads it has when NumPy loads, and what its input is."""

    def note(_module):
        quiet = os.path.samestat(os.fstat(0), Path(os.devnull).stat())
        Path(f"numpy-{os.getpid()}").write_text(f"{threading.active_count()} {quiet}")

    if sys.argv == ["-c"]:
        after_import("numpy", note)


if words := os.environ.get("HPPDA_TEST_FAULT", "").split():
    globals()[words[0]](*words[1:])
