"""The one worker pool, under searches, batch jobs and proofs.

A call is a picklable function of a `Channel`. It runs in a process that can be killed, sends its
finds as it makes them, and is stopped at a deadline that leaves out compiling. Its callbacks run
in the submitting thread, inside `Pool.wait`, where no interrupt can cut them short.
"""

import math
import pickle
import queue
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from functools import partial
from typing import Any, Self, TypeVar, cast

from designs.support.errors import Error, UndecidedError
from hppda_search.runtime.child import Channel, Outcome
from hppda_search.runtime.interrupts import interrupt_deferred
from hppda_search.runtime.processes import Processes

ATTEMPTS = 3
TICK_SECONDS = 0.1

Item = TypeVar("Item")
Result = TypeVar("Result")


class BadFindError(Error):
    """Raised by `on_sent` for what no sound worker sends. The attempt then counts as failed."""


@dataclass(eq=False)
class Call:
    """A submitted call, and how its attempts have gone."""

    pickled: bytes
    deadline: float
    on_sent: Callable[[Any], None]
    on_end: Callable[[Outcome], None]
    failures: int = 0
    bad_find: str | None = None
    failed_on: dict[str, str] = field(default_factory=dict)  # The problem on each remote worker.


class Pool(ABC):
    """Somewhere to run calls. Leaving its `with` block kills them, and takes in their finds."""

    def __init__(self) -> None:
        self.running = 0
        """The calls that were submitted and have not ended."""
        self.dropped: dict[str, str] = {}
        """The workers that get no more calls, each with the reason."""
        self._events: queue.SimpleQueue[tuple[Call, bytes | Outcome]] = queue.SimpleQueue()

    @abstractmethod
    def capacity(self) -> int:
        """How many calls can run at once now. Raises if none ever will again."""

    def submit(
        self,
        function: Callable[[Channel], object],
        *,
        on_end: Callable[[Outcome], None],
        on_sent: Callable[[Any], None] = lambda item: None,
        deadline: float = math.inf,
    ) -> None:
        """Start a call. `on_sent` gets each item that it sends, and `on_end` its last outcome."""
        self.running += 1
        self._start(Call(pickle.dumps(function), deadline, on_sent, on_end))

    def wait(self, seconds: float = TICK_SECONDS) -> None:
        """Run the callback of the next event, if one comes within `seconds`."""
        with interrupt_deferred():
            try:
                call, event = self._events.get(timeout=seconds)
            except queue.Empty:
                return
            if isinstance(event, Outcome):
                self._end(call, event)
            else:
                self._deliver(call, event)

    def map(
        self, function: Callable[[Item], Result], items: Iterable[Item]
    ) -> Generator[Result, None, None]:
        """`function` of each item, in order. Only a few items are submitted ahead."""
        pending: deque[list[Outcome]] = deque()

        def first_result() -> Result:
            while not pending[0]:
                self.capacity()  # Counting the workers notices those that were lost.
                self.wait()
            return cast(Result, result_of(pending.popleft()[0]))

        for item in items:
            pending.append([])
            self.submit(partial(_apply, function, item), on_end=pending[-1].append)
            if len(pending) >= 2 * self.capacity():
                yield first_result()
        while pending:
            yield first_result()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, _kind: object, error: BaseException | None, _traceback: object) -> None:
        with interrupt_deferred():
            self._stop()
            if error is not None and not isinstance(error, KeyboardInterrupt):
                return
            events = [self._events.get() for _ in range(self._events.qsize())]
            # The latest find goes first, since the earlier finds that it beats need no proof.
            for call, event in reversed(events):
                if isinstance(event, bytes):
                    self._deliver(call, event)

    @abstractmethod
    def _start(self, call: Call) -> None:
        """Begin an attempt, which puts what it sends and then its outcome into `_events`."""

    @abstractmethod
    def _stop(self) -> None:
        """Kill whatever is running."""

    def _review(self, call: Call, outcome: Outcome) -> bool:
        """Take note of an attempt, and say whether another might end better."""
        return outcome.died

    def _deliver(self, call: Call, item: bytes) -> None:
        if call.bad_find is None:
            try:
                call.on_sent(pickle.loads(item))
            except BadFindError as error:
                call.bad_find = str(error)

    def _end(self, call: Call, outcome: Outcome) -> None:
        if call.bad_find is not None:
            outcome = Outcome(problem=call.bad_find, error=RuntimeError(call.bad_find))
            call.bad_find = None
        if outcome.problem is not None:
            call.failures += 1
        if self._review(call, outcome) and call.failures < ATTEMPTS:
            self._start(call)
            return
        if outcome.problem is not None and call.failures > 1:
            problem = f"{outcome.problem}, in the last of {call.failures} attempts"
            outcome = outcome._replace(problem=problem)
        self.running -= 1
        call.on_end(outcome)


class LocalPool(Pool):
    """Processes on this machine, started as they are needed. They open no port."""

    def __init__(self, workers: int) -> None:
        super().__init__()
        self._workers, self._processes = workers, Processes()
        self._threads = ThreadPoolExecutor(workers)

    def capacity(self) -> int:
        return self._workers

    def _start(self, call: Call) -> None:
        self._threads.submit(self._attend, call)

    def _attend(self, call: Call) -> None:
        def put(event: bytes | Outcome) -> None:
            self._events.put((call, event))

        try:
            put(self._processes.run("", call.pickled, call.deadline, put))
        except Exception as error:
            put(Outcome(problem=f"{type(error).__name__}: {error}", error=error))

    def _stop(self) -> None:
        self._processes.dismiss("")
        self._threads.shutdown(cancel_futures=True)


def result_of(outcome: Outcome) -> object:
    """What a call returned. Raises what it raised, or `UndecidedError` if it was lost."""
    if outcome.error is not None:
        raise outcome.error
    if outcome.problem is not None:
        hint = "; perhaps memory ran out" if outcome.died else ""
        raise UndecidedError(f"a worker failed: {outcome.problem}{hint}")
    return outcome.result


def parallel_map(
    function: Callable[[Item], Result], items: Iterable[Item], workers: int
) -> Generator[Result, None, None]:
    """`function` of each item, in order: in this process for one worker, else in a local pool.

    `function` must be importable by name. Closing the generator kills the workers.

    >>> list(parallel_map(abs, [-2, 3], workers=1))
    [2, 3]
    """
    if workers == 1:
        yield from map(function, items)
        return
    with LocalPool(workers) as pool:
        yield from pool.map(function, items)


def _apply(function: Callable[[Item], Result], item: Item, _channel: Channel) -> Result:
    return function(item)
