"""The quick cases of scripts/limit_corners.py, run in this process, and the script's own guards."""

import shlex

import limit_corners
import pytest
from limit_corners import Case, cases
from limit_inputs import make_inputs


@pytest.mark.parametrize("case", [c for c in cases() if c.quick], ids=lambda case: case.command)
def test_a_command_answers_within_a_limit_and_is_refused_past_it(hppda, tmp_path, case):
    words = shlex.split(case.command)
    make_inputs(words, tmp_path)
    outcome = hppda(*words)
    assert case.fault(outcome.code, outcome.err) is None


def test_a_crash_and_a_refusal_for_another_reason_are_faults():
    inside, past = Case("", "in", False, "", ""), Case("", "out", False, "", "1,000")
    assert inside.fault(70, "fault") and inside.fault(2, "error") and inside.fault(1, "Traceback")
    assert past.fault(0, "1,000") and past.fault(2, "error: no such option")


def test_the_script_stops_a_command_that_passes_its_cap(tmp_path, monkeypatch):
    monkeypatch.setattr(limit_corners, "MEMORY_BYTES", 8 << 20)
    case = Case("", "in", False, "ceiling 32 8 --max-rows 1024 --seconds 1000", "")
    assert limit_corners.run(case, tmp_path)[0] == "more than 8 MiB"
