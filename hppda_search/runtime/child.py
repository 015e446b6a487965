"""A worker process, from the inside: pickled calls come in, and messages go out."""

import gc
import importlib
import os
import pickle
import queue
import signal
import threading
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, NamedTuple

from designs.support.compiling import add_watcher
from designs.support.errors import Error

# The kinds of message. PAUSE and COMPILING stop the clock of the call's deadline, and RESUME and
# COMPILED restart it.
SENT, ENDED = b"s", b"e"
PAUSE, RESUME = b"p", b"r"
COMPILING, COMPILED = b"c", b"d"
_LENGTH_BYTES = 8


class Outcome(NamedTuple):
    """How a call ended: with its `result`, or with a `problem` in words.

    `error` is what it raised, if it did. `died` says that its process was lost, so that another
    attempt in the same place may help.
    """

    result: object = None
    problem: str | None = None
    error: Exception | None = None
    died: bool = False


def write_message(stream: IO[bytes], message: bytes) -> None:
    """Write a message after its length."""
    stream.write(len(message).to_bytes(_LENGTH_BYTES) + message)
    stream.flush()


def read_message(stream: IO[bytes]) -> bytes:
    """The next message, or nothing if the other side has gone, even in the middle of one."""
    length = int.from_bytes(stream.read(_LENGTH_BYTES))
    message = stream.read(length)
    return message if len(message) == length else b""


class Channel:
    """A running call's line to the process that submitted it."""

    def __init__(self, stream: IO[bytes]) -> None:
        self._stream, self._lock = stream, threading.Lock()

    def send(self, item: object) -> None:
        """Hand over a find now. It arrives even if this process is killed a moment later."""
        self.write(SENT + pickle.dumps(item))

    @contextmanager
    def paused(self) -> Iterator[None]:
        """Keep a block, such as an import, off the clock of the call's deadline."""
        self.write(PAUSE)
        try:
            yield
        finally:
            self.write(RESUME)

    def write(self, message: bytes) -> None:
        """Write one message, or end this process if nobody is listening."""
        try:
            with self._lock:
                write_message(self._stream, message)
        except OSError:
            os._exit(1)


def serve() -> None:
    """Run each call that arrives, until the parent is gone."""
    # SLURM signals every process of a job. The parent decides when this one ends.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    incoming, channel = os.fdopen(os.dup(0), "rb"), Channel(os.fdopen(os.dup(1), "wb"))
    os.dup2(2, 1)  # What a library prints goes to standard error, not into the messages.
    # On Windows, loading NumPy hangs while a thread waits on standard input (numpy issue 24290).
    # So the pipe stops being standard input, and NumPy is loaded before anything waits on it.
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    gc.set_threshold(100_000)  # At the usual 700, imports set off many useless collections.
    importlib.import_module("numpy")
    calls: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(incoming, calls), daemon=True).start()
    add_watcher(lambda started: channel.write(COMPILING if started else COMPILED))
    while True:
        channel.write(ENDED + _run(calls.get(), channel))


def _run(call: bytes, channel: Channel) -> bytes:
    try:
        function = pickle.loads(call)
        channel.write(RESUME)
        return pickle.dumps(Outcome(function(channel)))
    except Exception as error:
        # Only our own errors are sure to survive pickling.
        ours = isinstance(error, Error) or type(error) is MemoryError
        raised = error if ours else RuntimeError(f"in a worker:\n{traceback.format_exc()}")
        problem = f"it raised {type(error).__name__}: {error!s:.300}"
        return pickle.dumps(Outcome(problem=problem, error=raised))


def _listen(incoming: IO[bytes], calls: "queue.SimpleQueue[bytes]") -> None:
    """The pipe closes when the parent ends in any way, and then this process ends too."""
    try:
        while call := read_message(incoming):
            calls.put(call)
    finally:
        os._exit(0)
