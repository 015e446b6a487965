"""What a search works on, as plain data.

A *cell* is a (K, K') of the catalog, and a `Slot` is a cell at a row budget. A `Task` asks a worker
to improve one slot, and a `Source` is an array that it may start from.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from importlib.metadata import version
from math import comb
from typing import Any, NamedTuple

from designs.support.errors import InputError, LimitError
from hppda_search.arrays.constructions import require_users
from hppda_search.arrays.entry import Entry
from hppda_search.arrays.families.triples import Triples
from hppda_search.arrays.hppda import require_system
from hppda_search.arrays.placement import Placement
from hppda_search.catalog.cells.lookup import BUDGETS
from hppda_search.catalog.store.record import Record
from hppda_search.runtime.numbers import approximately
from hppda_search.scoring.envelope import Point

METHODS = ("design", "family", "operations", "unions", "exchange", "flips")
MAX_SETS = 8_000_000
MAX_ADAPTIVE_SETS = 3_000_000
MAX_ADAPTIVE_USERS = 62
ADAPTIVE_BUDGETS = (32, 64, 128)
MAX_ROWS = 4096
MAX_SEARCH_USERS = 128
MAX_ORBIT_ACTIVE = 10
MAX_SECONDS = 10**7
DEFAULT_SECONDS = 30.0


class Slot(NamedTuple):
    """A cell at a row budget.

    Attributes:
        users: K, the users who fill their caches.
        active: K', the users who come online.
        max_rows: The most rows that P may have.

    Examples:
        >>> print(Slot(9, 3, 16))
        K=9 K'=3 max_rows=16
    """

    users: int
    active: int
    max_rows: int

    def __str__(self) -> str:
        return f"K={self.users} K'={self.active} max_rows={self.max_rows}"

    def to_json(self) -> dict[str, int]:
        """The slot under the keys of a job file.

        Examples:
            >>> Slot(9, 3, 16).to_json()
            {'K': 9, 'K_prime': 3, 'max_rows': 16}
        """
        return {"K": self.users, "K_prime": self.active, "max_rows": self.max_rows}


@dataclass(frozen=True)
class Source:
    """An array to start from: the P of an entry or of a design, and how it was found.

    An ordinary PDA comes with its `cells`, so that the operations can be applied to it.
    """

    name: str
    placement: Placement
    provenance: Mapping[str, Any] = field(default_factory=dict, hash=False)
    cells: Triples | None = field(default=None, compare=False)

    @classmethod
    def of(cls, record: Record[Entry]) -> Source:
        """The P of an entry."""
        entry = record.hppda
        ordinary = entry.adaptive and entry.parameters.K == entry.parameters.K_prime
        # The list of the families already has what the operations make of their members.
        cells = Triples.of(entry) if ordinary and record.method != "family" else None
        return cls(record.id, entry.placement, record.provenance, cells)


@dataclass(frozen=True)
class Task:
    """Improve on `points` for (K, K') within `max_rows`. `stream` tells apart tasks of one seed."""

    users: int
    active: int
    max_rows: int
    seed: int = 0
    stream: int = 0
    points: tuple[Point, ...] = ()
    sources: tuple[Source, ...] = ()
    group: str | None = None
    methods: tuple[str, ...] = METHODS
    adaptive: bool = False


def require_searchable(users: int, active: int, max_rows: int, *, adaptive: bool = False) -> None:
    """Refuse a cell or a budget past the limits of the portfolio."""
    require_system(users, active)
    require_users(users)
    if adaptive and users > MAX_ADAPTIVE_USERS:
        raise LimitError(f"an adaptive search handles {MAX_ADAPTIVE_USERS} users, not {users}")
    if adaptive and comb(users, active) > MAX_ADAPTIVE_SETS:
        raise LimitError(
            f"K = {users} and K' = {active} give {approximately(comb(users, active))} sets of "
            f"users to sort into orbits; an adaptive search handles {MAX_ADAPTIVE_SETS:,}"
        )
    if comb(users, active) > MAX_SETS:
        raise LimitError(
            f"K = {users} and K' = {active} give {approximately(comb(users, active))} sets of "
            f"users to check for every array; a search handles {MAX_SETS:,}"
        )
    if users > MAX_SEARCH_USERS:
        raise LimitError(
            f"a search handles {MAX_SEARCH_USERS} users, not {users}; start from a design"
        )
    if max_rows < 1:
        raise InputError(f"the row budget `max_rows=` must be 1 or more, not {max_rows}")
    if max_rows > MAX_ROWS:
        raise LimitError(f"a search handles a budget of {MAX_ROWS} rows, not {max_rows}")


def require_seconds(seconds: float) -> None:
    """Refuse a time that is negative, endless or not a number."""
    if not 0 <= seconds <= MAX_SECONDS:
        raise InputError(f"`seconds=` must be from 0 to {MAX_SECONDS:,}, not {seconds}")


def require_seed(seed: int) -> None:
    """Refuse a negative seed."""
    if seed < 0:
        raise InputError(f"`seed=` must be 0 or more, not {seed}")


def default_budgets(adaptive: bool) -> tuple[int, ...]:
    """The row budgets that share the time of a search that names none."""
    return ADAPTIVE_BUDGETS if adaptive else BUDGETS


def neighbours(users: int, active: int, adaptive: bool = False) -> list[tuple[int, int]]:
    """The cells whose arrays are worth trying in this one."""
    if adaptive and users == active:  # Columns can be deleted, or repeated in layers.
        widths = [users + step for step in (1, 2, 3, 4, -1, -2)]
        return [(k, k) for k in dict.fromkeys([*widths, -(-users // 2)]) if 3 <= k != users]
    if adaptive:  # A P that serves one K' well tends to serve the others well too.
        nearby = [(users, active + step) for step in (1, -1, 2, -2, 3, -3, 5, -5)]
        wider = [(users + step, active + more) for step in (1, 2, 3, 4) for more in (0, step)]
        cells = dict.fromkeys([*nearby, *wider, (users - 4, active - 2), (users // 2, active // 2)])
        return [(k, k_prime) for k, k_prime in cells if 3 <= k_prime <= k]
    same_active = [(users + step, active) for step in (1, 2, 3, -1)]
    others = [(users, active + 1), (users, active - 1), (users + 1, active + 1)]
    return [(k, k_prime) for k, k_prime in same_active + others if 2 <= k_prime <= k]


def stamped(provenance: Mapping[str, Any]) -> dict[str, Any]:
    """`provenance` with the versions of the programs that decide what a seed finds."""
    return {**provenance, "versions": _versions()}


@cache
def _versions() -> dict[str, str]:
    return {name: version(name) for name in ("hppda-search", "numpy", "ortools")}
