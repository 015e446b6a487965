"""Worker processes, from the outside. Each runs one call at a time and can be killed by itself.

`multiprocessing` would not do: one dead worker breaks all of a pool's calls, a hung one cannot be
stopped alone, its semaphores outlive a kill, and a Dask worker, being a daemon, may not use it.
"""

import math
import os
import pickle
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from designs.support.compiling import note_compiling
from hppda_search.runtime import child
from hppda_search.runtime.child import Outcome

_LONGEST_PAUSE_SECONDS = 900  # For starting Python or compiling, on a crowded network drive too.
_WATCH_SECONDS = 0.05

OnSent = Callable[[bytes], None]


class _Process:
    def __init__(self) -> None:
        threads = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}
        path = [*filter(None, sys.path), str(Path(__file__).parents[2])]
        self.popen = subprocess.Popen(
            [sys.executable, "-P", "-c", f"from {child.__name__} import serve; serve()"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={**os.environ, **threads, "PYTHONPATH": os.pathsep.join(path)},
            # In a process group of its own, the child does not get the terminal's Ctrl-C.
            process_group=0 if os.name == "posix" else None,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        self.overdue = False
        self._due, self._lock = math.inf, threading.Lock()
        threading.Thread(target=self._watch, daemon=True).start()

    def run(self, call: bytes, deadline: float, on_sent: OnSent) -> Outcome:
        # The clock starts paused. The child resumes it once it has loaded the call.
        left, pauses, compiling = deadline, 1, False
        try:
            while True:
                since = time.monotonic()
                message = self._exchange(call, _LONGEST_PAUSE_SECONDS if pauses else left)
                call, kind = b"", message[:1]
                if kind == child.ENDED:
                    return Outcome(*pickle.loads(message[1:]))
                if kind == child.SENT:
                    on_sent(message[1:])
                if not pauses:
                    left -= time.monotonic() - since
                if kind in (child.COMPILING, child.COMPILED):
                    compiling = kind == child.COMPILING
                    note_compiling(compiling)
                if kind in (child.PAUSE, child.COMPILING):
                    pauses += 1
                elif kind in (child.RESUME, child.COMPILED):
                    pauses -= 1
                elif not kind:
                    return self._loss(deadline)
        finally:
            if compiling:
                note_compiling(False)

    def close(self) -> None:
        self.popen.kill()
        with suppress(OSError), self.popen:
            pass  # Leaving the block closes the pipes and waits.

    def _exchange(self, call: bytes, seconds: float) -> bytes:
        """Write `call`, if any, and read a message. The process is killed after `seconds`."""
        assert self.popen.stdin and self.popen.stdout
        self._due = time.monotonic() + seconds
        try:
            if call:
                child.write_message(self.popen.stdin, call)
            return child.read_message(self.popen.stdout)
        except OSError:
            return b""
        finally:
            with self._lock:
                self._due = math.inf

    def _watch(self) -> None:
        """Kill the process once a message is overdue. A `Timer` would cost a thread per message."""
        while self.popen.returncode is None:
            time.sleep(_WATCH_SECONDS)
            with self._lock:
                if time.monotonic() > self._due:
                    self.overdue = True
                    self.popen.kill()

    def _loss(self, deadline: float) -> Outcome:
        self.close()
        if self.overdue:
            return Outcome(problem=f"stopped at its deadline of {deadline:g} s")
        code = self.popen.returncode
        cause = f"signal {-code}" if code < 0 else f"exit code {code}"
        return Outcome(problem=f"its process died ({cause})", died=True)


class Processes:
    """As many processes as there are threads calling at once. They are kept between calls."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._idle: list[_Process] = []
        self._busy: dict[_Process, str] = {}
        self._dismissed: set[str] = set()

    def run(self, owner: str, call: bytes, deadline: float, on_sent: OnSent) -> Outcome:
        """Run a pickled call for at most `deadline` seconds, passing on each pickle it sends."""
        with self._lock:
            if owner in self._dismissed:
                return Outcome(problem="the run has ended")
            while self._idle and self._idle[-1].popen.poll() is not None:
                self._idle.pop().close()
            try:
                process = self._idle.pop() if self._idle else _Process()
            except OSError as error:
                return Outcome(problem=f"cannot start a process: {error}", died=True)
            self._busy[process] = owner
        reusable = False
        try:
            outcome = process.run(call, deadline, on_sent)
            reusable = not (outcome.died or process.overdue)
            return outcome
        finally:
            with self._lock:
                del self._busy[process]
                if reusable and owner not in self._dismissed:
                    self._idle.append(process)
                else:
                    process.close()

    def dismiss(self, owner: str) -> None:
        """End the processes that are idle or work for `owner`, and refuse its further calls."""
        with self._lock:
            self._dismissed.add(owner)
            for process in (process for process, name in self._busy.items() if name == owner):
                process.popen.kill()
            while self._idle:
                self._idle.pop().close()
