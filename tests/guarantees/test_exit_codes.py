import json
import os
import subprocess
import sys

import pytest
from processes import environment


@pytest.mark.parametrize("unbuffered", ["", "1"])
def test_a_closed_pipe_is_no_verdict(data, tmp_path, unbuffered):
    record = json.loads((data / "example2.json").read_text())
    wrong = {"P": [record["P"][0]] * len(record["P"]), "B": record["B"]}
    (tmp_path / "wrong.json").write_text(json.dumps(wrong))
    reader, writer = os.pipe()
    os.close(reader)
    line = [sys.executable, "-m", "hppda_search", "verify", tmp_path / "wrong.json"]
    env = environment(PYTHONUNBUFFERED=unbuffered)
    done = subprocess.run(line, stdout=writer, stderr=subprocess.PIPE, env=env)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")


@pytest.mark.parametrize("fault", ["ZeroDivisionError", "EOFError", "AssertionError"])
def test_a_crash_is_no_verdict(start, data, fault):
    command = start("verify", data / "example2.json", "--json", fault=f"crash {fault}")
    out, err = command.communicate()
    assert command.returncode == 70
    assert json.loads(out)["error"] == "fault"
    assert "Traceback" in err and "no verdict" in err
