"""No command starts its work before it knows that it can write the result."""

import errno
import io
import os
import re
from pathlib import Path

import pytest

from hppda_search import Catalog, Record, build_man

# Without the check, each of these would run far past the test's time, or name another cause.
LINES = [
    "search 20 5 --seconds 1000 --catalog locked",
    "search 20 8 --adaptive --seconds 1000 --catalog locked/new",
    "search 8 3 --design 3-8-4-1 --catalog locked",
    "search 9 3 --delivery B.txt --seconds 1000 --catalog locked",
    "batch job.toml --catalog locked",
    "ceiling 32 8 --max-rows 1024 --seconds 1000 --catalog locked",
    "catalog merge theirs --catalog locked",
    "verify entry.json --save --catalog locked",
    "build man 6 4 2 --save --catalog locked",
    "build man 6 4 2 --out locked/entry.json",
    "show entry.json --describe --out locked/entry.txt",
    "compare entry.json --plot locked/entry.png",
    "evaluate 8 3 8 --plot locked/rates.png",
    "evaluate 8 3 8 --csv locked/rates.csv",
    "build pda subsets --set m=4 --set a=1 --set b=2 --out locked/entry.json",
    "scheme matrices entry.json --active 1,2 --out locked/matrices.txt",
    "reproduce --out locked",
    "design build 3-8-4-1 --out locked/design.txt",
    "convert 3-8-4-1 --out locked/design.txt",
]


@pytest.mark.parametrize("line", LINES)
def test_a_folder_that_takes_no_file_is_refused_before_the_work(hppda, monkeypatch, example1, line):
    Path("B.txt").write_text("* 1 2\n1 * 3\n2 3 *\n")
    Path("job.toml").write_text("[[search]]\nK = 20\nK_prime = 5\nmax_rows = 64\nseconds = 1000\n")
    Path("entry.json").write_text(Record(example1).to_text())
    Catalog("theirs").add(Record(build_man(4, 3, 1)))
    Path("locked").mkdir()
    usual_open = io.open

    def guarded_open(file, mode="r", *arguments, **options):
        """Permission bits would not stop root, as whom tests often run."""
        if "r" not in mode and not isinstance(file, int) and "locked" in Path(file).parts:
            raise PermissionError(errno.EACCES, os.strerror(errno.EACCES), str(file))
        return usual_open(file, mode, *arguments, **options)

    monkeypatch.setattr(io, "open", guarded_open)
    outcome = hppda(*line.split())
    assert (outcome.code, outcome.out) == (2, "")
    assert re.search("error: cannot write .*locked.*: Permission denied", outcome.err)
    assert list(Path("locked").iterdir()) == []
