"""Stand-ins for the search, which start fast and go wrong on cue."""

import os
import signal
import time
from pathlib import Path

from hppda_search.arrays.constructions import build_man
from hppda_search.catalog.catalog import Catalog
from hppda_search.catalog.store.record import Record
from hppda_search.jobs.cluster import DaskPool
from hppda_search.jobs.driver import Driver
from hppda_search.jobs.job import make_job
from hppda_search.runtime.pool import LocalPool

DIES_ONCE, DIES, HANGS, RAISES, PAUSES, KILLS_WORKER_ONCE, KILLS_WORKER = range(101, 108)
FINDS_THEN_HANGS = 108
FORGES, OTHER_CELL, TOO_MANY_ROWS, GARBLES, CLAIMS_BOUND, PRINTS = range(201, 207)


def man(users, active, t):
    return Record(build_man(users, active, t), {"method": "man"}).to_json()


def scripted(marks, task, channel, **_effort):
    for item in _script(marks, task, channel):
        channel.send(item)


def _script(marks, task, channel):
    """Seeds 1 to K' - 1 give MAN arrays. The named seeds leave a mark in `marks` and misbehave."""
    seed = task.seed
    if seed < 100:
        return [man(task.users, task.active, seed)] if 0 < seed < task.active else []
    first = not list(Path(marks).glob(f"{seed}-*"))
    Path(marks, f"{seed}-{os.getpid()}").touch()
    record = man(task.users, task.active, 2)
    if seed == DIES or (seed == DIES_ONCE and first):
        os.kill(os.getpid(), signal.SIGKILL)
    if seed == KILLS_WORKER or (seed == KILLS_WORKER_ONCE and first):
        os.kill(os.getppid(), signal.SIGKILL)
        time.sleep(600)
    if seed == FINDS_THEN_HANGS:
        channel.send(record)
    if seed in (HANGS, FINDS_THEN_HANGS):
        time.sleep(600)
    if seed == RAISES:
        raise ZeroDivisionError("on cue")
    if seed == PAUSES:
        with channel.paused():
            time.sleep(2)
    if seed == PRINTS:
        print('{"result": []}', flush=True)
    forged = {"P": [record["P"][0]] * 2 + record["P"][2:], "B": record["B"]}
    return {
        FORGES: [forged, record],
        OTHER_CELL: [man(task.users + 1, task.active, 1)],
        TOO_MANY_ROWS: [man(task.users, task.active, 3)],
        GARBLES: [[1, 2]],
        CLAIMS_BOUND: [Record(Record.from_json(record).hppda, {}, {"rows": 15}).to_json()],
    }.get(seed, [record])


def inherit(task, channel, **_effort):
    """Finds nothing by itself, but turns a MAN array on K + 1 users into the one on K."""
    wider = any(source.placement.users == task.users + 1 for source in task.sources)
    if wider or task.seed == 2:
        channel.send(man(task.users, task.active, 2))


def drive(tables, folder, work, client=None):
    """Run a job with `work` in place of the search."""
    driver = Driver(make_job(tables), Catalog(folder), work)
    driver.run(DaskPool(client) if client else LocalPool(2))
    return driver.result()


def marked(marks, seed):
    """The processes that ran the task with this seed."""
    return [int(path.name.split("-")[1]) for path in Path(marks).glob(f"{seed}-*")]
