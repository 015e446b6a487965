"""The rhythm of a search for adaptive entries or ordinary PDAs: rounds of trials, then proofs."""

import math
from itertools import count

from hppda_search.discovery.adaptive import tuning
from hppda_search.discovery.adaptive.explorer import AdaptiveExplorer, OnFind
from hppda_search.discovery.ordinary.explorer import OrdinaryExplorer
from hppda_search.discovery.task import Task
from hppda_search.runtime.clock import Clock, OutOfTimeError

_resumable: dict[object, AdaptiveExplorer] = {}


def explore_adaptive(
    task: Task,
    *,
    on_find: OnFind,
    seconds: float = math.inf,
    trials: int | None = None,
    sweep: bool = True,
    strict: bool = True,
) -> None:
    """Try the sources and, with `sweep`, the designs; then run trials, as `explore` does.

    Unless `strict`, this is one slice of a longer search: a proof that has begun is finished though
    the time is up, and the next slice in this process goes on with what this one has learnt.
    """
    clock = Clock(seconds)
    key = task.users, task.active, task.max_rows, task.seed, task.group
    kind = OrdinaryExplorer if task.users == task.active and not task.group else AdaptiveExplorer
    explorer = (None if strict else _resumable.get(key)) or kind(task, on_find)
    explorer.on_find = on_find
    if not strict:
        _resumable[key] = explorer

    def go_on() -> bool:
        return explorer.frontier.room > 0 and not (strict and not clock.left())

    explorer.take_up(task, go_on, designs=sweep or not strict)
    explorer.prove(tuning.PROOFS_PER_ROUND, go_on)
    for done in count(1) if trials is None else range(1, trials + 1):
        if done == 1 and explorer.frontier.room and not clock.left():
            raise OutOfTimeError("time ran out before the first trial")
        if not (go_on() and clock.left()):
            return
        explorer.trial()
        if done % tuning.TRIALS_PER_ROUND == 0:
            explorer.prove(tuning.PROOFS_PER_ROUND, go_on)
    explorer.prove(tuning.PROOFS_AT_THE_END, go_on)
