"""A lift beside `grouped` on the same files and users, and elimination beside galois.

Run `python benchmarks/lifts.py`. Times are processor time, the least of some runs. `grouped` has
g = 8 and t = 4, so the same memory and 70 pieces, and g = 2 and t = 1, which is its fastest.
"""

import argparse
import tempfile
import time
import tracemalloc
from collections.abc import Callable
from functools import partial
from pathlib import Path

import galois
import numpy as np

from hppda_search import build_scheme, decode, deliver, place
from hppda_search.cli.common import print_table
from hppda_search.linear.matrices import reduced

SYSTEM, FILES, MEGABYTE = (16, 14), 4, 1 << 20
ACTIVE = [user for user in range(1, 17) if user not in (2, 9)]
SCHEMES = [("spinor", {"k": 7}), ("grouped", {"g": 8, "t": 4}), ("grouped", {"g": 2, "t": 1})]


def seconds(job: Callable[[], object], repeats: int) -> float:
    """The least processor time, after one run that compiles."""
    job()
    times = []
    for _ in range(repeats):
        start = time.process_time()
        job()
        times.append(time.process_time() - start)
    return min(times)


def peak(job: Callable[[], object]) -> float:
    """The most megabytes that Python and NumPy hold at once."""
    tracemalloc.start()
    job()
    most = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return most / MEGABYTE


def measured(name: str, given: dict[str, int], megabytes: int, repeats: int) -> list[float]:
    """The seconds of `deliver` and `decode`, and then their peaks. `decode` checks its bytes."""
    with tempfile.TemporaryDirectory() as temporary:
        folder, generator = Path(temporary), np.random.default_rng(0)
        files = [folder / f"file-{number}" for number in range(FILES)]
        for path in files:
            path.write_bytes(generator.bytes(megabytes * MEGABYTE))
        place(build_scheme(name, SYSTEM, **given), files, folder / "net")
        demands, sent = [1 + user % FILES for user in ACTIVE], folder / "sent"
        jobs = [
            partial(deliver, folder / "net/server", ACTIVE, demands, sent, replace=True),
            partial(decode, folder / "net/user-7", sent, folder / "got", replace=True),
        ]
        return [*(seconds(job, repeats) for job in jobs), *map(peak, jobs)]


def coding(megabytes: int, repeats: int) -> None:
    """Print the times and peaks at two sizes."""
    lines = []
    for size in (megabytes // 4, megabytes):
        results = [measured(name, given, size, repeats) for name, given in SCHEMES]
        for (name, given), found in zip(SCHEMES, results, strict=True):
            label = " ".join([name, *(f"{key}={value}" for key, value in given.items())])
            pairs = zip(results[0][:2], found[:2], strict=True)
            times = [f"{own:.3f} s (×{lift / own:.1f})" for lift, own in pairs]
            lines.append([label, f"{size} MB", *times, *(f"{most:.0f} MB" for most in found[2:])])
    print(f"{SYSTEM[1]} of {SYSTEM[0]} users. In brackets, how many times as long spinor takes.")
    print_table(["scheme", "a file", "deliver", "decode", "deliver's peak", "decode's peak"], lines)


def elimination(repeats: int) -> None:
    """Print the time to reduce a random n × 2n matrix."""
    lines = []
    for bits in (8, 16):
        for rows in (64, 256, 512):
            matrix = np.random.default_rng(0).integers(0, 2**bits, (rows, 2 * rows), np.uint16)
            theirs = galois.GF(2**bits)(matrix)
            if not np.array_equal(reduced(bits, matrix)[0], theirs.row_reduce()):
                raise SystemExit("the two echelon forms differ")
            own = seconds(partial(reduced, bits, matrix), repeats)
            other = seconds(theirs.row_reduce, min(repeats, 2))
            times = f"{1000 * own:.1f} ms", f"{1000 * other:.0f} ms", f"{other / own:.0f}"
            lines.append([f"GF(2^{bits})", f"{rows} × {2 * rows}", *times])
    print_table(["field", "matrix", "ours", "galois", "times as fast"], lines)


def main() -> None:
    """Run both parts."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--megabytes", type=int, default=32, help="in each of the four files")
    parser.add_argument("--repeats", type=int, default=5)
    options = parser.parse_args()
    coding(options.megabytes, options.repeats)
    print()
    elimination(options.repeats)


if __name__ == "__main__":
    main()
