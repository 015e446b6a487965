"""The clock of every search. It stands still while this process or a local worker compiles."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from designs.support.compiling import add_watcher
from designs.support.errors import UndecidedError


class OutOfTimeError(UndecidedError):
    """A long step was cut short, because the enforced clock ran out."""


class _WorkingTime:
    def __init__(self) -> None:
        # The time spent compiling, and when the present pause began. They are one tuple, so
        # that another thread never sees one changed without the other.
        self._state: tuple[float, float | None] = (0.0, None)

    def now(self) -> float:
        lost, paused_at = self._state
        return (time.monotonic() if paused_at is None else paused_at) - lost

    def pause(self, paused: bool) -> None:
        real = time.monotonic()
        lost, paused_at = self._state
        self._state = (
            lost + (0 if paused_at is None else real - paused_at),
            real if paused else None,
        )


_working_time = _WorkingTime()
add_watcher(_working_time.pause)
_enforced: ContextVar["Clock | None"] = ContextVar("enforced", default=None)


class Clock:
    """Counts down from `seconds`, starting now."""

    def __init__(self, seconds: float = math.inf) -> None:
        self.seconds, self._started = seconds, _working_time.now()

    def used(self) -> float:
        """The seconds gone, up to those that were given."""
        return min(self.seconds, _working_time.now() - self._started)

    def left(self) -> float:
        """The seconds left, which are 0 once the time is up."""
        return self.seconds - self.used()

    def stop(self) -> None:
        """Let the time be up now."""
        self.seconds = self.used()

    @contextmanager
    def enforced(self) -> Iterator[None]:
        """Within the block, long steps raise `OutOfTimeError` once the time is up."""
        token = _enforced.set(self)
        try:
            yield
        finally:
            _enforced.reset(token)


def require_time() -> None:
    """A point at which a long step may be cut short. It does nothing with no enforced clock."""
    clock = _enforced.get()
    if clock is not None and not clock.left():
        raise OutOfTimeError("time ran out; give more `seconds=`")
