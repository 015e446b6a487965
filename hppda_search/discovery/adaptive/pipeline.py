"""Turning prospects into entries, best first.

Screening a prospect costs about a millisecond, and proving one up to seconds. So all that might
gain wait here, and only the most promising is taken one stage further: more sets τ, then every
orbit, then the proof for its best L, then for its next best.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice

import numpy as np

from hppda_search.arrays.adaptive import AdaptiveHpPDA
from hppda_search.discovery.adaptive import tuning
from hppda_search.discovery.adaptive.local_search import LocalSearch
from hppda_search.discovery.adaptive.prospect import Prospect
from hppda_search.discovery.adaptive.proving import Proof
from hppda_search.discovery.frontier import Frontier
from hppda_search.scoring.crr import crr_points

_NEW, _SAMPLED, _SCREENED = range(3)


class Pipeline:
    """The prospects that wait. A proof runs on a thread for each of the `engines`.

    Unless `thorough`, an L is given up if a short search on the hardest τ falls short.
    """

    def __init__(
        self,
        frontier: Frontier,
        engines: Sequence[LocalSearch],
        rng: np.random.Generator,
        *,
        thorough: bool = False,
    ) -> None:
        self._frontier, self._engines, self._rng = frontier, engines, rng
        self._thorough = thorough
        self._stages: dict[Prospect, int] = {}
        self._passed: object = None  # The last probe that passed, which the next stage asks again.

    def add(self, prospect: Prospect) -> None:
        """Queue a prospect that has been screened on at least one τ, if it might give a profit."""
        if self._profit(prospect) > 0:
            self._stages[prospect] = _NEW

    def finds(
        self, proofs: float, go_on: Callable[[], bool]
    ) -> Iterator[tuple[AdaptiveHpPDA, Prospect]]:
        """Try up to so many proofs, while `go_on` says so, and give those that succeed."""
        # A profit only falls, as a rule, so one that is still the best when renewed is the best.
        profits = {prospect: self._profit(prospect) for prospect in self._stages}
        while proofs > 0 and profits and go_on():
            prospect = max(profits, key=profits.__getitem__)
            before, profits[prospect] = profits[prospect], self._profit(prospect)
            if profits[prospect] <= 0:
                del profits[prospect], self._stages[prospect]
            elif profits[prospect] < before:
                continue
            elif self._stages[prospect] == _NEW:
                prospect.guess_orbit_count(self._rng)
                sets = islice(prospect.likely_hard_sets(self._rng), tuning.SCREENED_SETS)
                self._screen(prospect, sets, go_on)
                self._stages[prospect] = _SAMPLED
            elif not (self._thorough or self._passes_probe(prospect)):
                proofs -= tuning.PROBE_COST
            elif self._stages[prospect] == _SAMPLED:
                proofs -= tuning.PROBE_COST
                if self._screen(prospect, prospect.orbits(self._rng), go_on):
                    self._stages[prospect] = _SCREENED
            else:
                proofs -= 1
                if entry := self._prove(prospect, go_on):
                    yield entry, prospect

    def _passes_probe(self, prospect: Prospect) -> bool:
        """Estimates are hopeful, so a short search on the hardest τ comes before dearer work."""
        received, engine = self._best_received(prospect), self._engines[0]
        most = prospect.most_symbols(self._frontier, received)
        hardest = prospect.hardest(received)
        if (probe := (prospect, received, hardest, most)) == self._passed:
            return True
        engine.look_at(prospect.columns(hardest))
        symbols = engine.solve(received, most)
        if most < len(symbols) <= most * tuning.NEAR_ENVELOPE + 1:
            symbols = engine.solve(received, most, tuning.PROOF_EFFORTS[1], symbols)
        if len(symbols) > most:
            prospect.settle(received, len(symbols))
            return False
        self._passed = probe
        return True

    def _best_received(self, prospect: Prospect) -> int:
        return int(prospect.profits(self._frontier).argmax()) + 1

    def _profit(self, prospect: Prospect) -> float:
        return float(prospect.profits(self._frontier).max())

    def _screen(self, prospect: Prospect, sets: Iterable[int], go_on: Callable[[], bool]) -> bool:
        """Whether every set was looked at, which stops once the prospect gives no profit."""
        total = 0.0
        for tau in sets:
            prospect.screen(tau, self._engines[0])
            before, total = total, prospect.symbols.sum()
            if not go_on() or (total > before and self._profit(prospect) <= 0):
                return False
        return True

    def _prove(self, prospect: Prospect, go_on: Callable[[], bool]) -> AdaptiveHpPDA | None:
        received = self._best_received(prospect)
        proof = Proof(
            prospect,
            received,
            prospect.orbits(self._rng),
            int(self._rng.integers(2**62)),
            thorough=self._thorough,
        )
        proved = proof.run(self._engines, prospect.most_symbols(self._frontier, received), go_on)
        prospect.settle(received, proof.symbols)
        if not proved:
            return None
        entry = proof.entry()
        self._frontier.add(crr.point for crr in crr_points(entry))
        return entry
