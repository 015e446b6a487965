"""Tells the clock and the progress bars when kernels compile. This module does not load numba."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

Watcher = Callable[[bool], None]

_lock = threading.RLock()
_watchers: list[Watcher] = []
_under_way = 0


def add_watcher(watcher: Watcher) -> None:
    """Call `watcher(True)` whenever compiling starts, and `watcher(False)` when it has ended."""
    with _lock:
        _watchers.append(watcher)
        if _under_way:
            watcher(True)


@contextmanager
def watching(watcher: Watcher) -> Iterator[None]:
    """`add_watcher` for the length of a block."""
    add_watcher(watcher)
    try:
        yield
    finally:
        with _lock:
            _watchers.remove(watcher)


def note_compiling(started: bool) -> None:
    """Report the start or end of a compilation, here or in a worker. They may overlap."""
    global _under_way
    with _lock:
        before = _under_way
        _under_way += 1 if started else -1
        if not (before and _under_way):
            for watcher in _watchers:
                watcher(started)
