"""Running tasks on `dask.distributed`, which the extra `cluster` installs.

The driver, not the scheduler, chooses the worker of each call. Otherwise a broken worker, which
fails fast and so is always free, would draw nearly every task.
"""

import logging
import pickle
import re
import threading
import time
import uuid
import warnings
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import cache, partial
from importlib.metadata import version
from typing import Any

from designs.support.errors import InputError, UndecidedError
from hppda_search.runtime.child import Outcome
from hppda_search.runtime.pool import Call, Pool
from hppda_search.runtime.processes import Processes

CONNECT_SECONDS = 10
UNUSABLE_SECONDS = 30  # How long a job waits for a sound worker when all that it has are faulty.
_CENSUS_SECONDS = 1
_FAREWELL_SECONDS = 3
_STRIKES = 2  # Calls in a row that fail on a worker and then succeed on another.

_processes = Processes()  # On a worker, the children that its threads share.


@cache
def _own_version() -> str:
    return version("hppda-search")


def _run_call(
    owner: str, key: str, expected: str, call: bytes, deadline: float
) -> tuple[list[bytes], Outcome] | str:
    """All that the call sent and its outcome, or why this worker is of no use."""
    from distributed import get_worker

    if _own_version() != expected:
        return f"it has hppda-search {_own_version()}, but the driver has {expected}"
    sent: list[bytes] = []

    def pass_on(item: bytes) -> None:
        sent.append(item)
        get_worker().log_event(owner, {"key": key, "item": item})

    return sent, _processes.run(owner, call, deadline, pass_on)


def _dismiss_on_worker(owner: str) -> None:
    _processes.dismiss(owner)


@contextmanager
def connect(address: str) -> Iterator[Any]:
    """A Dask client. TLS settings come from Dask's own configuration."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError("a scheduler needs Dask: install hppda-search[cluster]") from None
    if not address.strip():  # Dask would start a cluster of its own.
        raise InputError("the scheduler's address is empty; give one such as tcp://node1:8786")
    # Made in two steps, as a client that fails to start hangs the exit unless it is closed.
    client: Any = Client.__new__(Client)
    with _quiet():
        try:
            client.__init__(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except Exception as error:
            cause = " ".join(str(error.__cause__ or error).split())
            cause = re.sub(r"^in <[^>]*>: ", "", cause) or "no answer"
            raise InputError(f"cannot reach the scheduler {address}: {cause:.300}") from None
        else:
            yield client
        finally:
            with suppress(Exception):
                client.close(timeout=_FAREWELL_SECONDS)


@contextmanager
def _quiet() -> Iterator[None]:
    """Dask logs, with tracebacks, the faults that are reported here in one line."""
    loggers = map(logging.getLogger, ("distributed", "distributed.client"))
    levels = {logger: logger.level for logger in loggers}
    for logger in levels:
        logger.setLevel(logging.CRITICAL)
    try:
        yield
    finally:
        for logger, level in levels.items():
            logger.setLevel(level)


@dataclass
class _Attempt:
    """A call on one worker. An event may be lost, so each find comes again with the outcome."""

    call: Call
    worker: str
    future: Any = None
    seen: set[bytes] = field(default_factory=set)


class DaskPool(Pool):
    """The workers of a Dask client, which stays open.

    A call that fails is tried on another worker, by choice one that has shown itself sound. If
    it succeeds there, the fault was the first worker's, which is dropped when that happens again.
    """

    def __init__(self, client: Any) -> None:
        super().__init__()
        self._client, self._owner = client, f"hppda-{uuid.uuid4().hex}"
        self._threads: dict[str, int] = {}
        self._counted = self._usable_at = -float("inf")
        self._waiting: list[Call] = []
        self._placed: dict[Call, str] = {}
        self._sound: set[str] = set()
        self._strikes: Counter[str] = Counter()
        self._lock = threading.RLock()  # It guards `_attempts` and `_unfit` from Dask's threads.
        self._attempts: dict[str, _Attempt] = {}
        self._unfit: dict[str, str] = {}
        with self._contact():
            client.subscribe_topic(self._owner, self._on_event)

    def capacity(self) -> int:
        if time.monotonic() - self._counted > _CENSUS_SECONDS:
            self._census()
        self._dispatch()
        return sum(self._threads[worker] for worker in self._usable())

    def _usable(self) -> list[str]:
        return [worker for worker in self._threads if worker not in self.dropped]

    def _census(self) -> None:
        first, had_workers = self._counted < 0, bool(self._threads)
        with self._contact():
            self._threads = self._client.nthreads()
        self._counted = time.monotonic()
        if not self._threads and (first or had_workers):
            warnings.warn("the scheduler has no workers; waiting for some", stacklevel=2)
        if self._usable() or not self._threads:
            self._usable_at = self._counted
        elif self._counted - self._usable_at > UNUSABLE_SECONDS:
            worker, reason = next(iter(self.dropped.items()))
            raise UndecidedError(f"no Dask worker can be used; {worker}: {reason}")
        with self._lock:
            lost = [key for key, a in self._attempts.items() if a.worker not in self._threads]
        for key in lost:
            if attempt := self._finish(key, [], Outcome(problem="its Dask worker died", died=True)):
                with self._contact():
                    attempt.future.cancel()

    def _start(self, call: Call) -> None:
        self._waiting.append(call)
        self._dispatch()

    def _dispatch(self) -> None:
        for call in list(self._waiting):
            busy = Counter(self._placed.values())
            free = [w for w in self._choices(call) if busy[w] < self._threads[w]]
            if free:
                self._waiting.remove(call)
                self._send(call, min(free, key=lambda w: busy[w] / self._threads[w]))

    def _choices(self, call: Call) -> list[str]:
        """The workers that may run the next attempt."""
        untried = [worker for worker in self._usable() if worker not in call.failed_on]
        if not call.failed_on or not untried:
            return self._usable()
        if sound := [worker for worker in untried if worker in self._sound]:
            return sound
        # A call has few attempts, so it waits to see whether a busy worker proves sound.
        return [] if set(untried) & set(self._placed.values()) else untried

    def _send(self, call: Call, worker: str) -> None:
        def load_and_run(pickled: bytes) -> object:
            # Nested, so that it travels by value: a worker without the package can report that.
            return pickle.loads(pickled)()

        key = f"hppda-{uuid.uuid4().hex}"
        job = partial(_run_call, self._owner, key, _own_version(), call.pickled, call.deadline)
        self._placed[call] = worker
        with self._lock:
            attempt = self._attempts[key] = _Attempt(call, worker)
        with self._contact():
            attempt.future = self._client.submit(
                load_and_run, pickle.dumps(job), key=key, workers=[worker]
            )
        attempt.future.add_done_callback(partial(self._on_done, key, worker))

    def _on_event(self, event: tuple[float, dict[str, Any]]) -> None:
        self._pass_on(event[1]["key"], [event[1]["item"]])

    def _on_done(self, key: str, worker: str, future: Any) -> None:
        answer = _answer_of(future)
        future.release()
        if isinstance(answer, str):
            with self._lock:
                self._unfit[worker] = answer
            answer = [], Outcome(problem=answer)
        self._finish(key, *answer)

    def _pass_on(self, key: str, items: list[bytes]) -> None:
        with self._lock:
            if attempt := self._attempts.get(key):
                for item in items:
                    if item not in attempt.seen:
                        attempt.seen.add(item)
                        self._events.put((attempt.call, item))

    def _finish(self, key: str, sent: list[bytes], outcome: Outcome) -> _Attempt | None:
        with self._lock:
            self._pass_on(key, sent)
            if attempt := self._attempts.pop(key, None):
                self._events.put((attempt.call, outcome))
            return attempt

    def _review(self, call: Call, outcome: Outcome) -> bool:
        worker = self._placed.pop(call)
        if outcome.problem is None:
            self._sound.add(worker)
            self._strikes[worker] = 0
            for other in call.failed_on.keys() - {worker}:
                self._strikes[other] += 1
                if self._strikes[other] >= _STRIKES:
                    self._drop(other, f"tasks that succeed elsewhere fail: {call.failed_on[other]}")
            return False
        if worker in self._unfit:
            self._drop(worker, self._unfit[worker])
        if worker in self.dropped:
            call.failures -= 1  # An attempt on a faulty worker does not count.
            return True
        call.failed_on[worker] = outcome.problem
        return outcome.died or any(other not in call.failed_on for other in self._usable())

    def _drop(self, worker: str, reason: str) -> None:
        if worker not in self.dropped:
            self.dropped[worker] = reason
            warnings.warn(f"stopped using the Dask worker {worker}: {reason}", stacklevel=2)

    def _stop(self) -> None:
        """Stop this job's processes and drop its events, without waiting long for any answer."""

        def forget(topic: str, dask_scheduler: Any) -> None:
            # Dask keeps a topic's events for ever, and has no public way to drop them. This is
            # nested, so that it travels by value to a scheduler that lacks the package.
            dask_scheduler._broker._topics.pop(topic, None)

        def farewell() -> None:
            with self._lock:
                futures = [a.future for a in self._attempts.values() if a.future is not None]
            with suppress(Exception):
                self._client.cancel(futures)
                self._client.run(_dismiss_on_worker, self._owner, on_error="ignore")
            with suppress(Exception):
                self._client.unsubscribe_topic(self._owner)
                self._client.run_on_scheduler(forget, self._owner)

        if self._client.status == "running":
            thread = threading.Thread(target=farewell, daemon=True)
            thread.start()
            thread.join(_FAREWELL_SECONDS)

    @contextmanager
    def _contact(self) -> Iterator[None]:
        try:
            if self._client.status != "running":
                raise ConnectionError
            yield
        except Exception as error:
            raise UndecidedError("lost the scheduler; run the job again to finish it") from error


def _answer_of(future: Any) -> tuple[list[bytes], Outcome] | str:
    """What `_run_call` returned. If the future failed, its failure is put in the same form."""
    from concurrent.futures import CancelledError

    from distributed import KilledWorker

    try:
        answer = future.result()
        return answer if isinstance(answer, str) else (list(answer[0]), Outcome(*answer[1]))
    except KilledWorker:
        return [], Outcome(problem="its Dask worker died", died=True)
    except CancelledError:
        return [], Outcome(problem="the scheduler cancelled it", died=True)
    except (ImportError, AttributeError) as error:
        return f"it cannot load hppda-search {_own_version()}: {error!s:.300}"
    except Exception as error:
        return [], Outcome(problem=f"the Dask worker raised {type(error).__name__}: {error!s:.300}")
