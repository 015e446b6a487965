"""What a worker does for one task, of a search or of a batch job."""

from collections.abc import Callable

from designs.groups.canonical import forgo_igraph_plots
from hppda_search.discovery.task import Task
from hppda_search.runtime.child import Channel


def work(
    task: Task,
    channel: Channel,
    *,
    seconds: float,
    trials: int | None,
    sweep: bool = True,
    strict: bool = True,
) -> None:
    """Explore, and send each find as a record in plain data as soon as it is made."""
    forgo_igraph_plots()
    explore: Callable[..., object]
    with channel.paused():
        if task.adaptive:
            from hppda_search.discovery.adaptive.explorer import explore_adaptive as explore
        else:
            from hppda_search.discovery.explorer import explore

    explore(
        task,
        seconds=seconds,
        trials=trials,
        sweep=sweep,
        strict=strict,
        on_find=lambda record: channel.send(record.to_json()),
    )
