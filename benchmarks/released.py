"""This tree beside the released commit, and the first `verify` after installing.

Each version runs in a process of its own, and they take turns, so both meet the same noise.
"""

import argparse
import json
import os
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from statistics import mean, median

sys.path.append(str(Path(__file__).resolve().parents[1] / "scripts"))
from checkouts import ROOT, SNAPSHOT, checkout_of, environment_for
from targets import FRUITFUL, TINY, reference_lines, time_to_95_percent

MEGABYTES = 32
SEARCH = {"K": 11, "K_prime": 4, "max_rows": 64}
CELLS = [(users, active) for users in range(7, 25) for active in range(3, 7)]
SEARCHED_LINES = 6
Job = Callable[[], float]


def seconds(work: Callable[[], object], runs: int = 1) -> float:
    """The mean time of so many runs."""
    start = time.perf_counter()
    for _ in range(runs):
        work()
    return (time.perf_counter() - start) / runs


def python(*arguments: str, **variables: str) -> None:
    """Run Python to its end."""
    environment = os.environ | variables
    subprocess.run([sys.executable, *arguments], env=environment, check=True, capture_output=True)


def jobs(trials: int) -> dict[str, Job]:
    """Each job returns its seconds. They keep to the public API, which every version has."""
    import hppda_search as hs
    from designs import build_design

    placement = hs.Placement.from_design(build_design("5-24-8-1"))
    witt = hs.HpPDA(placement, hs.level_pda(hs.fit_levels(placement, 5)))
    man = hs.build_man(20, 15, 3)
    scheme = hs.mds_scheme(hs.build_from_design(build_design("3-8-4-1"), [1, 2]))
    Path("file").write_bytes(random.Random(0).randbytes(MEGABYTES << 20))

    def place() -> None:
        hs.place(scheme, ["file"], "system", replace=True)

    def decode() -> None:
        hs.deliver("system/server", [2, 6, 8], [1, 1, 1], "broadcast", replace=True)
        hs.decode("system/user-6", "broadcast", "copy", replace=True)

    def batch(table: dict[str, object], workers: int) -> float:
        """The processor time that the driver takes for each task."""
        with tempfile.TemporaryDirectory() as empty:
            start = time.process_time()
            result = hs.run_batch([table], catalog=f"{empty}/c", workers=workers)
            taken = time.process_time() - start
        if result.failures:
            sys.exit(f"the search failed: {result.failures[0]}")
        return taken / result.done

    def trial() -> float:
        many, none = (seconds(partial(batch, SEARCH | {"trials": n}, 1)) for n in (trials, 0))
        return (many - none) / trials

    def searches() -> float:
        lines = random.Random(0).sample(reference_lines(), SEARCHED_LINES)
        return mean(time_to_95_percent(line, 30) or 30 for line in lines)

    def cold_verify() -> float:
        example = str(ROOT / "tests" / "data" / "example2.json")
        with tempfile.TemporaryDirectory() as empty:
            command = ("-m", "hppda_search", "verify", example)
            return seconds(lambda: python(*command, NUMBA_CACHE_DIR=empty))

    return {
        "count S(5,8,24)": lambda: seconds(lambda: hs.fit_levels(placement, 5, workers=1), 20),
        "verify S(5,8,24)": lambda: seconds(lambda: hs.verify(witt), 20),
        "verify MAN (20,15,3)": lambda: seconds(lambda: hs.verify(man), 2),
        "lookup(12, 4)": lambda: seconds(lambda: hs.lookup(12, 4), 5),
        f"lookup of {len(CELLS)} cells": lambda: seconds(lambda: [hs.lookup(*c) for c in CELLS]),
        "hppda lookup 8 3": lambda: seconds(
            lambda: python("-m", "hppda_search", "lookup", "8", "3"), 5
        ),
        f"place {MEGABYTES} MB": lambda: seconds(place),
        f"deliver and decode {MEGABYTES} MB": lambda: seconds(decode),
        "a search trial": trial,
        "a search to 95%": searches,
        "driver, a tiny task": lambda: batch(TINY | {"seeds": range(20)}, 2),
        "driver, a real task": lambda: batch(FRUITFUL, 2),
        "cold verify": cold_verify,
        "import numpy": lambda: seconds(lambda: python("-c", "import numpy")),
    }


def serve(trials: int) -> None:
    """List the jobs, then time each one that standard input names."""
    table = jobs(trials)
    print(json.dumps(list(table)), flush=True)
    for line in sys.stdin:
        print(table[line.strip()](), flush=True)


def ask(server: subprocess.Popen[str], job: str) -> float:
    print(job, file=server.stdin, flush=True)
    return float(server.stdout.readline() or sys.exit(f"{job} failed"))


def compare(released: Path, rounds: int, trials: int) -> None:
    """Print each job's median times, and the median and range of its rounds' ratios."""
    with ExitStack() as stack:
        servers = []
        for checkout in (released, ROOT):
            server = subprocess.Popen(
                [sys.executable, Path(__file__).resolve(), "--serve", "--trials", str(trials)],
                cwd=stack.enter_context(tempfile.TemporaryDirectory()),
                # An installed package has its bytecode.
                env=environment_for(checkout) | {"PYTHONDONTWRITEBYTECODE": ""},
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                text=True,
            )
            servers.append(stack.enter_context(server))
            names = json.loads(server.stdout.readline() or sys.exit(f"{checkout} did not start"))
        print(f"{'job':26}{'released ms':>12}{'this ms':>10}{'a second':>10}  speed (range)")
        medians = {}
        for job in names:
            times = {server: [] for server in servers}
            for turn in range(rounds + 1):
                for server in servers if turn % 2 else reversed(servers):
                    times[server].append(ask(server, job))
            old, new = (taken[1:] for taken in times.values())  # The first turn warms up.
            ratios = [before / after for before, after in zip(old, new, strict=True)]
            medians[job] = before, after = median(old), median(new)
            print(
                f"{job:26}{before * 1000:12.2f}{after * 1000:10.2f}{1 / after:10.1f}  "
                f"{median(ratios):.2f} ({min(ratios):.2f} to {max(ratios):.2f})",
                flush=True,
            )
    pairs = zip(medians["cold verify"], medians["import numpy"], strict=True)
    before, after = (cold / numpy for cold, numpy in pairs)
    print("A speed above 1 means that this tree is faster.")
    print(
        f"Cold verify takes {after:.1f} times as long as importing NumPy; released, {before:.1f}."
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "version",
        nargs="?",
        default=json.loads(SNAPSHOT.read_text(encoding="utf-8"))["commit"],
        help="a git revision or the folder of a checkout; by default %(default)s",
    )
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--trials", type=int, default=400, help="of each timed search")
    parser.add_argument("--serve", action="store_true", help=argparse.SUPPRESS)
    options = parser.parse_args()
    if min(options.rounds, options.trials) < 1:
        parser.error("--rounds and --trials must be 1 or more")
    if options.serve:
        serve(options.trials)
        return
    with checkout_of(options.version) as (released, commit):
        print(f"Beside {commit}; medians of {options.rounds} rounds", flush=True)
        compare(released, options.rounds, options.trials)


if __name__ == "__main__":
    main()
