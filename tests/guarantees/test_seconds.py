"""`--seconds` holds, and compiling is not counted. Clocks are moved, never raced."""

import json
import sys
import threading
import time

from ortools.sat.python import cp_model
from processes import wait_until

import hppda_search as hs


def home(function):
    """The module that defines a public function, wherever this version keeps it."""
    return sys.modules[function.__module__]


def test_a_design_is_not_counted_past_the_time(hppda, tmp_path):
    result = hppda("search", 128, 5, "--design", "3-128-64-31", "--seconds", 0)
    assert result.code == 3
    assert "give more --seconds" in result.err and not list(tmp_path.glob("catalog/*/*"))


def test_completing_a_pattern_is_on_the_clock(hppda, tmp_path, monkeypatch):
    def slow(pattern, seconds):
        completed = complete_pda(pattern)
        lost.append(700)
        return completed

    def search(*arguments, seconds, **options):
        granted.append(seconds)
        return search_exact(*arguments, seconds=0, **options)

    complete_pda, search_exact, monotonic = hs.complete_pda, hs.search_exact, time.monotonic
    lost, granted = [], []
    monkeypatch.setattr(time, "monotonic", lambda: monotonic() + sum(lost))
    for function, replacement in ((complete_pda, slow), (search_exact, search)):
        for module in (home(function), hs):
            monkeypatch.setattr(module, function.__name__, replacement)
    (tmp_path / "stars.txt").write_text("*..\n.*.\n..*\n")
    hppda("search", 5, 3, "--delivery", "stars.txt", "--seconds", 3000)
    assert 2000 < granted[0] <= 2300


def test_compiling_is_announced_and_uses_none_of_the_time(start, tmp_path):
    log = tmp_path / "log"
    with log.open("w") as err:
        line = ["search", 8, 3, "--max-rows", 64, "--seconds", 600, "--workers", 1, "--json"]
        search = start(*line, fault="slow_compiler", stderr=err)
    wait_until((tmp_path / "compiling").exists)
    wait_until(lambda: "compiling kernels" in log.read_text(), 30)
    (tmp_path / "later").touch()
    assert json.loads(search.communicate(timeout=120)[0])["score"] == "1"


def test_a_solver_that_never_returns_is_left_behind_with_what_it_found(covering, monkeypatch):
    real, solved, release = cp_model.CpSolver.solve, threading.Event(), threading.Event()

    def hang(self, *arguments):
        self.parameters.max_time_in_seconds = 600
        status = real(self, *arguments)
        solved.set()
        release.wait(30)  # Only a version that waits for it gets past this.
        return status

    monkeypatch.setattr(cp_model.CpSolver, "solve", hang)
    monkeypatch.setattr(cp_model.CpSolver, "stop_search", lambda self: solved.wait())
    model, x, y = covering
    solution = home(hs.search_exact).solve(model, seconds=0)
    release.set()
    assert (solution.status, solution.value(x) + solution.value(y)) == ("feasible", 7)


def test_a_bound_is_kept_when_nothing_was_found(covering, monkeypatch):
    real = cp_model.CpSolver.solve
    monkeypatch.setattr(cp_model.CpSolver, "solve", lambda *a: real(*a) and cp_model.UNKNOWN)
    solution = home(hs.search_exact).solve(covering[0])
    assert (solution.status, solution.bound) == ("unknown", 7)
