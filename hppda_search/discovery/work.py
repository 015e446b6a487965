"""What a worker does for one task, of a search or of a batch job."""

import math
from collections.abc import Callable
from functools import cache

from designs.groups.canonical import forgo_igraph_plots
from hppda_search.arrays.entry import Entry
from hppda_search.catalog.store.record import Record
from hppda_search.discovery.task import Task
from hppda_search.runtime.child import Channel
from hppda_search.runtime.clock import OutOfTimeError

NO_TIME_FOR_TRIALS = (
    "time ran out before the random trials began, as known designs and entries are tried first; "
    "give more seconds"
)
_WARM_UP_TRIALS = 10


def work(
    task: Task,
    channel: Channel,
    *,
    seconds: float,
    trials: int | None,
    sweep: bool = True,
    strict: bool = True,
) -> str | None:
    """Explore, and send each find as a record in plain data as soon as it is made.

    If the time ran out before a find or a trial was made, a sentence that says so is returned.
    """
    forgo_igraph_plots()
    with channel.paused():
        explore = _explorer(task)
        if strict and seconds < math.inf:
            _warm_up(Task(9, 9 if task.users == task.active else 3, 16, adaptive=task.adaptive))
    sent = False

    def send(record: Record[Entry]) -> None:
        nonlocal sent
        sent = True
        channel.send(record.to_json())

    try:
        explore(task, seconds=seconds, trials=trials, sweep=sweep, strict=strict, on_find=send)
    except OutOfTimeError:
        return None if sent else NO_TIME_FOR_TRIALS
    return None


def _explorer(task: Task) -> Callable[..., object]:
    if task.adaptive:
        from hppda_search.discovery.rounds import explore_adaptive

        return explore_adaptive
    from hppda_search.discovery.explorer import explore

    return explore


@cache
def _warm_up(small: Task) -> None:
    """Load the kernels and libraries once in a process, or they would use up a short task."""
    _explorer(small)(small, trials=_WARM_UP_TRIALS, on_find=lambda record: None)
