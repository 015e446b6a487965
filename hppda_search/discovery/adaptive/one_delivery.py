"""The shortest delivery for one set of active users, with a proved bound."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import count
from math import ceil

from designs.groups.group import MAX_DEGREE
from designs.support.errors import InputError, LimitError
from hppda_search.arrays.delivery import Delivery, active_users
from hppda_search.arrays.display import html_block, table_html
from hppda_search.arrays.placement import Placement
from hppda_search.discovery.adaptive import tuning
from hppda_search.discovery.adaptive.local_search import LocalSearch
from hppda_search.discovery.adaptive.prospect import Draft
from hppda_search.discovery.adaptive.proving import tidy_symbols
from hppda_search.discovery.task import MAX_ROWS, require_seconds, require_seed
from hppda_search.runtime.clock import Clock

ENGINES = ("local", "cpsat")


@dataclass(frozen=True)
class DeliveryResult:
    """What `find_delivery` found.

    Attributes:
        delivery: The shortest delivery found. It has been checked.
        bound: No delivery for this P, these users and this L has fewer symbols.

    Examples:
        >>> found = find_delivery(Placement.from_strings(["*.", ".*"]), [1, 2], 1)
        >>> found.bound, found.optimal
        (1, True)
    """

    delivery: Delivery
    bound: int

    @property
    def optimal(self) -> bool:
        """Whether the delivery meets the bound."""
        return len(self.delivery.symbols) == self.bound

    def __repr__(self) -> str:
        return f"<DeliveryResult: S = {len(self.delivery.symbols)}, bound {self.bound}>"

    def __str__(self) -> str:
        symbols, received = len(self.delivery.symbols), min(self.delivery.received())
        found = f"S = {symbols} symbols give each user L = {received} rows"
        proved = "that is optimal" if self.optimal else f"proved only S >= {self.bound}"
        return f"{found}; {proved} for this P and these users."

    def _repr_html_(self) -> str:
        users = ",".join(map(str, self.delivery.users))
        legend = (
            f"A line is a symbol, with the row of P that it gives to each of the users {users}:"
        )
        return html_block(
            [str(self), legend],
            table_html("Symbols", list(map(str.split, self.delivery.to_strings()))),
        )


def find_delivery(
    placement: Placement,
    active: Iterable[int],
    received: int,
    *,
    engine: str = "local",
    seconds: float | None = None,
    seed: int = 0,
) -> DeliveryResult:
    """Find few symbols that give each of some users L different rows of P.

    Args:
        placement: P.
        active: The users of τ, from 1.
        received: L. No user may lack fewer rows than this.
        engine: `"local"` is a local search, with a bound from counting. `"cpsat"` goes on from
            there with CP-SAT, which can prove that no fewer symbols serve.
        seconds: The time to use, unless the bound is met first. By default `"local"` does a
            fixed amount of work, which repeats exactly, and `"cpsat"` takes up to 30 s.
        seed: The seed of the random choices.

    Raises:
        LimitError: For more than 62 active users or 4,096 rows, or too large a CP-SAT model.

    Examples:
        >>> fano = Placement.from_design("2-7-3-1")
        >>> found = find_delivery(fano, [1, 2, 3, 4], 2)
        >>> found.delivery.received(), len(found.delivery.symbols) >= found.bound
        ([2, 2, 2, 2], True)
    """
    listed = list(active)
    if not listed:
        raise InputError("need at least one active user")
    users = active_users(listed, placement.users, len(set(listed)))
    _require_deliverable(placement, users, received, engine)
    require_seconds(seconds or 0)
    require_seed(seed)
    patterns = placement.patterns_on(users)
    bound = counting_bound(patterns, len(users), received)
    clock = Clock(tuning.EXACT_SECONDS if seconds is None else seconds)
    search = LocalSearch(len(users), len(patterns), seed)
    search.look_at(Draft.of_rows(len(users), patterns, "").cells)
    fixed = seconds is None or engine == "cpsat"
    found = search.solve(received, bound)
    for effort in tuning.DELIVERY_EFFORTS if fixed else count(tuning.DELIVERY_EFFORTS[0]):
        if len(found) == bound or (seconds is not None and not clock.left()):
            break
        found = search.solve(received, bound, min(effort, tuning.DELIVERY_EFFORTS[-1]), found)
    symbols = tidy_symbols(found, received).tolist()
    if engine == "cpsat" and len(symbols) > bound:
        from hppda_search.discovery.adaptive.exact_delivery import shortest_delivery

        symbols, proved = shortest_delivery(
            patterns, len(users), received, symbols, clock.left(), seed
        )
        bound = max(bound, proved)
    delivery = Delivery(users, symbols)
    if (defect := delivery.defect(placement, received)) or len(symbols) < bound:
        raise RuntimeError(f"the {engine} engine went wrong: {defect or 'it beat its own bound'}")
    return DeliveryResult(delivery, bound)


def counting_bound(patterns: Sequence[int], active: int, received: int) -> int:
    """A cell in a row with s stars on τ is at least 1/(s+1) of a symbol, and L need L symbols.

    >>> counting_bound([0b001, 0b010, 0b100], 3, 2)
    3
    """
    heaviest = sorted(patterns, key=int.bit_count, reverse=True)
    shares = (
        Fraction(1, row.bit_count() + 1)
        for user in range(active)
        for row in [row for row in heaviest if not row >> user & 1][:received]
    )
    return max(received, ceil(sum(shares)))


def _require_deliverable(
    placement: Placement, users: tuple[int, ...], received: int, engine: str
) -> None:
    if engine not in ENGINES:
        raise InputError(f"the engine is local or cpsat, not {engine!r:.40}")
    if len(users) > MAX_DEGREE or len(placement.rows) > MAX_ROWS:
        raise LimitError(
            f"a delivery is found for up to {MAX_DEGREE} active users and {MAX_ROWS:,} rows, "
            f"not for {len(users)} and {len(placement.rows):,}"
        )
    lacked = len(placement.rows) - max(placement.column_stars[user - 1] for user in users)
    if not 1 <= received <= lacked:
        raise InputError(
            f"`received=` must be from 1 to {lacked}, the rows that each user lacks, not {received}"
        )
