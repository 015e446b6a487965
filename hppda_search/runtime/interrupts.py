"""Ctrl-C and SIGTERM, which both stop a run after it has saved what it holds."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import FrameType


class Terminated(KeyboardInterrupt):
    """SIGTERM arrived. Whatever handles Ctrl-C handles this too."""


def _terminate(_number: int, _frame: FrameType | None) -> None:
    raise Terminated


_RAISING = {signal.SIGINT: signal.default_int_handler, signal.SIGTERM: _terminate}


def _in_main_thread() -> bool:
    return threading.current_thread() is threading.main_thread()


@contextmanager
def sigterm_as_interrupt() -> Iterator[None]:
    """Let SIGTERM raise `Terminated`, unless the program has its own use for the signal."""
    if not _in_main_thread() or signal.getsignal(signal.SIGTERM) is not signal.SIG_DFL:
        yield
        return
    signal.signal(signal.SIGTERM, _terminate)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, signal.SIG_DFL)


@contextmanager
def interrupt_deferred(hurry: Callable[[], None] = lambda: None) -> Iterator[None]:
    """Hold Ctrl-C and SIGTERM back until the block ends, so that a find in hand is saved.

    `hurry` is called when one arrives, to bring a long block to its end.
    """
    ours = [number for number, handler in _RAISING.items() if signal.getsignal(number) is handler]
    held = ours if _in_main_thread() else []
    received: list[int] = []

    def hold(number: int, _frame: FrameType | None) -> None:
        received.append(number)
        hurry()

    try:
        for number in held:
            signal.signal(number, hold)
        yield
    finally:
        for number in held:
            signal.signal(number, _RAISING[number])
    if received:
        raise Terminated if received[0] == signal.SIGTERM else KeyboardInterrupt
