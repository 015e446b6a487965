"""Proving a prospect: a delivery for every orbit, with the fewest symbols that the worst one needs.

The orbits are taken hardest first. Only a τ that does not fit into the S reached so far gets a
long search, so nearly all the time goes to the few sets that decide the result.
"""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from threading import Lock

import numpy as np

from hppda_search.arrays.adaptive import AdaptiveHpPDA
from hppda_search.arrays.delivery import Delivery
from hppda_search.discovery.adaptive import tuning
from hppda_search.discovery.adaptive.local_search import LocalSearch
from hppda_search.discovery.adaptive.prospect import Prospect
from hppda_search.discovery.kernel_tools import Integers


class Proof:
    """The deliveries of L = `received` rows found so far. `symbols` is the longest of them."""

    def __init__(
        self, prospect: Prospect, received: int, orbits: Sequence[int], seed: int, *, thorough: bool
    ) -> None:
        self.prospect, self.received, self.symbols = prospect, received, 0
        self._orbits, self._seed = orbits, seed
        self._waiting = sorted(orbits, key=lambda tau: prospect.estimates[tau][received - 1])
        self._efforts = tuning.THOROUGH_EFFORTS if thorough else tuning.PROOF_EFFORTS
        self._found: dict[int, Integers] = {}
        self._lock = Lock()

    def run(self, engines: Sequence[LocalSearch], most: int, go_on: Callable[[], bool]) -> bool:
        """Serve every orbit with at most `most` symbols, on a thread for each engine.

        False if one needs more, or as soon as `go_on` says no.
        """
        self._serve_next(engines[0], most)  # The hardest sets the goal for all the others.

        def serve(engine: LocalSearch) -> None:
            while self.symbols <= most and go_on() and self._serve_next(engine, most):
                pass

        with ThreadPoolExecutor(len(engines)) as threads:
            try:
                others = [threads.submit(serve, engine) for engine in engines[1:]]
                serve(engines[0])
                for other in others:
                    other.result()
            finally:
                self._waiting.clear()
        engines[0].reseed(self._seed)
        return self.symbols <= most and len(self._found) == len(self._orbits)

    def _serve_next(self, engine: LocalSearch, most: int) -> bool:
        with self._lock:
            if not self._waiting:
                return False
            tau = self._waiting.pop()
        engine.reseed(self._seed + tau)  # So that it does not matter which thread takes this set.
        engine.look_at(self.prospect.columns(tau))
        symbols = None
        for effort in self._efforts:
            symbols = engine.solve(self.received, self.symbols, effort, symbols)
            if not self.symbols < len(symbols) <= most * tuning.NEAR_MISS:
                break
        assert symbols is not None
        with self._lock:
            self._found[tau] = symbols
            self.symbols = max(self.symbols, len(symbols))
        return True

    def entry(self) -> AdaptiveHpPDA:
        """The result of a `run` that succeeded."""
        prospect = self.prospect
        deliveries = [
            Delivery(
                [user + 1 for user in range(prospect.users) if tau >> user & 1],
                tidy_symbols(self._found[tau], self.received),
            )
            for tau in sorted(self._orbits)
        ]
        moving = [g for g in prospect.group.generators if (g != np.arange(prospect.users)).any()]
        group = tuple(tuple((images + 1).tolist()) for images in moving)
        longest = max(len(delivery.symbols) for delivery in deliveries)
        return AdaptiveHpPDA(prospect.placement, self.received, longest, group, tuple(deliveries))


def tidy_symbols(symbols: Integers, received: int) -> Integers:
    """Rows from 1, exactly L for each user, and the symbols in an order that compresses well."""
    served = symbols >= 0
    kept = np.where(served & (served.cumsum(axis=0) <= received), symbols + 1, 0)
    kept = kept[kept.any(axis=1)]
    return kept[np.lexsort([*kept.T[::-1], *(kept == 0).T[::-1]])]
