"""Places and delivers fixed files with each released scheme, and gives digests of what is stored.

Run on a checkout of a release, it prints `data/released-bytes.json`.
"""

import hashlib
import io
import json
import random
import tempfile
from contextlib import redirect_stdout
from pathlib import Path

from hppda_search.cli.main import run

# A RUN, and some sets of active users.
CASES = {
    "8-3-14-9-7-5-5-c7012e39": ["2,6,8", "7,1"],
    "8-3-14-12-7-6-8-44f77113 --scheme rr": ["2,6,8", "4"],
    "8-3-14-12-7-6-8-44f77113 --scheme improved-rr": ["1,5,8"],
    "8-4-56-52-21-21-53-2fa73b0c --scheme pruned --dimension 40": ["1,2,5,8", "3,7"],
    "8-4-56-52-21-21-53-2fa73b0c --min-stars 2 --system 7,6": ["1,2,3,5,6,7", "2,3,4,6,7"],
    "8-4-a-28-14-13-20-bbb75eb4": ["2,3,5,8", "8,1"],
    "8-4-a-28-14-13-20-bbb75eb4 --system 8,7": ["1,2,3,4,6,7,8"],
    "12-12-a-32-16-16-32-74d032c2 --system 11,9": ["1,2,3,5,6,8,9,10,11", "4,7"],
    "25-3-300-69-24-24-67-28851c8d": ["3,17,25"],
    "--scheme reed-muller --system 9,4,2": ["2,5,7,9", "9,3"],
    "--scheme reed-muller --system 5,3,0": ["1,4,5"],
    "--scheme reed-muller --system 5,3,3": ["1,4,5"],
    "--scheme reed-muller --system 300,3,2": ["7,256,300"],
    "--scheme grouped --system 12,8,2 --group-size 5": ["1,3,4,6,8,9,11,12", "2,12"],
    "--scheme grouped --system 7,3,3 --group-size 7": ["2,4,7"],
}


def stored_digests(scheme, folder):
    """The digest of the whole placement, then that of each broadcast."""
    files = []
    for number, size in enumerate((5000, 4097, 13), 1):
        files.append(folder / str(number))
        files[-1].write_bytes(random.Random(number).randbytes(size))
    _run("place", *scheme.split(), *files, "--out", folder / "net")
    stored = sorted((folder / "net").rglob("*.*"))
    digests = [_digest(b"".join(path.read_bytes() for path in stored))]
    for active in CASES[scheme]:
        demands = ",".join(str(index % 3 + 1) for index in range(active.count(",") + 1))
        requests = "--active", active, "--demands", demands
        text = _run("deliver", folder / "net/server", *requests, "--explain")
        _run("deliver", folder / "net/server", *requests, "--out", folder / "sent", "--force")
        digests += [_digest((folder / "sent").read_bytes()), _digest(text.encode())]
    return digests


def _run(*arguments):
    with redirect_stdout(io.StringIO()) as output:
        assert run(list(map(str, arguments))) == 0
    return output.getvalue()


def _digest(data):
    return hashlib.sha256(data).hexdigest()[:16]


if __name__ == "__main__":
    found = {}
    for case in CASES:
        with tempfile.TemporaryDirectory() as scratch:
            found[case] = stored_digests(case, Path(scratch))
    print(json.dumps(found, indent=1))
