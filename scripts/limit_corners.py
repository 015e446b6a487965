"""Run the commands at the corners of docs/limits.md, and just past them.

    python scripts/limit_corners.py [TOPIC...]

The cases are in limit_corners.txt, which explains them. Each runs in a process of its own, under
caps on CPU time and memory. The exit code is 1 if any case fails.
"""

import os
import re
import shlex
import subprocess
import sys
import time
from contextlib import ExitStack, suppress
from pathlib import Path
from tempfile import TemporaryDirectory, TemporaryFile
from typing import NamedTuple

import psutil
from limit_inputs import make_inputs

CPU_SECONDS = {"in": 90, "long": 20, "out": 15}
LONG_STOPPED_AFTER = 8
WALL_SECONDS = 900  # A command that hangs uses no CPU time.
MEMORY_BYTES = 2 << 30
ANSWERS, REFUSED, TERMINATED = (0, 1, 3), 2, 143


class Case(NamedTuple):
    """A line of limit_corners.txt."""

    topic: str
    kind: str
    quick: bool
    command: str
    phrase: str

    def fault(self, code: int, errors: str) -> str | None:
        """What is wrong with the way in which the command ended, if anything."""
        allowed = {"in": ANSWERS, "long": (*ANSWERS, TERMINATED), "out": (REFUSED,)}[self.kind]
        last_line = errors.strip().rpartition("\n")[2]
        if code not in allowed or "Traceback" in errors:
            return f"exit code {code}: {last_line:.300}"
        # The phrase shows that it was the limit that refused the command, and no mistake in it.
        if self.phrase.replace(",", "") not in last_line.replace(",", ""):
            return f"no {self.phrase!r} in: {last_line:.300}"
        return None


def cases() -> list[Case]:
    """All the cases, in the order in which they run."""
    found, topic = [], ""
    for line in Path(__file__).with_suffix(".txt").read_text("utf-8").splitlines():
        if line.startswith("["):
            topic = line.strip("[]")
        elif line and not line.startswith("#"):
            match = re.fullmatch(r"(in|long|out)(\*?) +(.*?)(?: +=> (.*))?", line)
            if not match or (match[1] == "out") != bool(match[4]):
                raise ValueError(f"not a case: {line}")
            found.append(Case(topic, match[1], bool(match[2]), match[3], match[4] or ""))
    return found


def run(case: Case, folder: Path) -> tuple[str | None, float, int]:
    """The fault of a case, if any, and the CPU seconds and bytes that it took."""
    words = shlex.split(case.command)
    make_inputs(words, folder)
    variables = {name: value for name, value in os.environ.items() if name != "HPPDA_CATALOG"}
    seconds, memory, stopped, passed, started = 0.0, 0, False, None, time.monotonic()
    with TemporaryFile() as errors, ExitStack() as cleanup:
        process = psutil.Popen(
            [sys.executable, "-m", "hppda_search", *words],
            cwd=folder,
            env=variables | {"HPPDA_CACHE": str(folder / "cache")},
            stdout=subprocess.DEVNULL,
            stderr=errors,
        )
        cleanup.callback(lambda: process.poll() is None and process.kill())
        while process.poll() is None:
            with suppress(psutil.Error):  # A process ended while it was being measured.
                family = [process, *process.children(recursive=True)]
                seconds = max(seconds, sum(sum(each.cpu_times()[:4]) for each in family))
                memory = max(memory, sum(each.memory_info().rss for each in family))
                if passed := _cap_passed(case, seconds, memory, time.monotonic() - started):
                    process.kill()  # Its workers end when it does.
                    process.wait()
                elif case.kind == "long" and seconds > LONG_STOPPED_AFTER and not stopped:
                    stopped = True
                    process.terminate()
            time.sleep(0.05)
        errors.seek(0)
        fault = passed or case.fault(process.wait(), errors.read().decode(errors="replace"))
    return fault, seconds, memory


def _cap_passed(case: Case, seconds: float, memory: int, wall_seconds: float) -> str | None:
    if seconds > CPU_SECONDS[case.kind]:
        return f"more than {CPU_SECONDS[case.kind]} s of CPU time"
    if memory > MEMORY_BYTES:
        return f"more than {MEMORY_BYTES >> 20} MiB"
    return "it hangs" if wall_seconds > WALL_SECONDS else None


def main(topics: list[str]) -> int:
    every = cases()
    known = list(dict.fromkeys(case.topic for case in every))
    if not set(topics) <= set(known):
        sys.exit(f"{__doc__}\nThe topics are {', '.join(known)}.")
    ran, failed, total = 0, 0, 0.0
    for topic in topics or known:
        with TemporaryDirectory() as folder:
            for case in (case for case in every if case.topic == topic):
                fault, seconds, memory = run(case, Path(folder))
                cost = f"{seconds:5.1f} s {memory >> 20:5} MiB"
                print(f"{'FAIL' if fault else 'ok':4} {cost}  {case.kind:4} {case.command}")
                print(f"     {fault}\n" if fault else "", end="", flush=True)
                ran, failed, total = ran + 1, failed + bool(fault), total + seconds
    print(f"{failed} of {ran} cases failed, in {total:.0f} s of CPU time")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
