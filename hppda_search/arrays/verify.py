"""Deciding whether (P, B) is an HpPDA."""

from collections import Counter
from dataclasses import dataclass, field
from fractions import Fraction
from math import ceil, comb

from designs.support.errors import InputError, RefutedError
from hppda_search.arrays.constructions import require_users
from hppda_search.arrays.display import html_block
from hppda_search.arrays.entry import Entry, HoldsEntry, as_entry
from hppda_search.arrays.hppda import HpPDA, shortage
from hppda_search.arrays.pda import PDA, least_symbols, treats_users_alike, unequal_columns

ENGINES = ("count", "cpsat")


@dataclass(frozen=True)
class Verdict:
    """The outcome of `verify`. It is true for an HpPDA, and prints as a few sentences.

    Attributes:
        valid: Whether the arrays are an HpPDA.
        reason: Why not, or None.
        users: The first set of users without rows ζ or without a valid delivery, if that is why.
        memory: M/N = Z/(Z+L), which is Z/F for an ordinary PDA. This and the rest are None unless
            the arrays are valid.
        rate: R = S/(Z+L).
        gain: The coding gain K'·L/S: how many users a transmission serves on average.
        bound: For an ordinary PDA, a number of symbols that every [K,F,Z,S] PDA needs at least.
        optimal: For an ordinary PDA, whether S is proved to be the least for its K, F and Z: it
            meets `bound`, or the bound KZ/F + 1 on the gain. If not, S may still be the least.
        summary: All this in sentences.

    Examples:
        >>> from hppda_search import build_from_design, build_man
        >>> verdict = verify(build_from_design("3-8-4-1", [3, 2]))
        >>> verdict.valid, verdict.users
        (False, (1, 2, 3))
        >>> verify(build_man(4, 4, 2))
        Verdict(valid=True, memory=1/2, rate=2/3, gain=3, bound=4, optimal=True)
    """

    valid: bool
    reason: str | None = None
    users: tuple[int, ...] | None = None
    memory: Fraction | None = field(default=None, compare=False)
    rate: Fraction | None = field(default=None, compare=False)
    gain: Fraction | None = field(default=None, compare=False)
    bound: int | None = field(default=None, compare=False)
    optimal: bool | None = field(default=None, compare=False)
    summary: tuple[str, ...] = field(default=(), compare=False)

    def __bool__(self) -> bool:
        return self.valid

    def __repr__(self) -> str:
        known = {**vars(self), "reason": self.reason and repr(self.reason), "summary": None}
        return f"Verdict({', '.join(f'{k}={v}' for k, v in known.items() if v is not None)})"

    def __str__(self) -> str:
        return "\n".join(self.summary) or repr(self)

    def _repr_html_(self) -> str:
        return html_block(str(self).splitlines())


def refuted(hppda: Entry, reason: str | None, users: tuple[int, ...] | None = None) -> Verdict:
    """The verdict on arrays that are not valid."""
    kind = "a PDA" if not hppda.adaptive and hppda.pda else "an HpPDA"
    return Verdict(False, reason, users, summary=(f"not {kind}: {reason}",))


def _confirmed(hppda: Entry) -> Verdict:
    """The verdict on valid arrays, with the figures by which a paper would judge them."""
    (users, active, rows), received, pda = hppda.parameters[:3], hppda.received, hppda.pda
    stars, symbols = hppda.parameters.Z, hppda.parameters.S
    pieces, gain = stars + received, Fraction(active * received, symbols) if symbols else None
    memory, rate = Fraction(stars, pieces), Fraction(symbols, pieces)
    summary = [f"verified: {hppda.title}"]
    if active < users:
        summary.append(
            f"It serves all {comb(users, active):,} sets of {active} of the {users} users."
        )
    coded = f", coded into {rows}" if pieces < rows else ""
    summary.append(f"M/N = {memory} and R = {rate}, with subpacketization {pieces}{coded}.")
    if gain:
        summary.append(f"The coding gain, or mean number of users served at once, is {gain}.")
    bound = optimal = None
    if pda:
        bound = least_symbols(users, rows, received)
        # A symbol in a row with s stars serves at most s + 1 users, and s is KZ/F on average. So
        # the gain is at most KZ/F + 1, which proves the MAN PDAs optimal where `bound` does not.
        most_gain = Fraction(users * pda.stars, rows) + 1
        optimal = symbols == max(bound, ceil(users * received / most_gain))
        alike = f"PDA with K = {users}, F = {rows} and Z = {pda.stars}"
        if optimal:
            summary.append(f"S = {symbols} is optimal: no {alike} has fewer symbols.")
        else:
            summary.append(f"Every {alike} has S >= {bound}; that bound may be out of reach.")
    return Verdict(True, None, None, memory, rate, gain, bound, optimal, tuple(summary))


def verify(
    hppda: Entry | HoldsEntry | PDA,
    *,
    engine: str = "count",
    workers: int | None = None,
    progress: bool = False,
) -> Verdict:
    """Check P's columns, that B is a PDA, and that every set of K' users has its rows ζ.

    Where the sets are many and every permutation of the users fixes P, one set stands for all.
    An adaptive HpPDA carries its own proof, which is checked instead, whatever the engine.

    Args:
        hppda: An HpPDA of either kind, an ordinary PDA, or a record.
        engine: How to decide that rows ζ exist: "count", or the slower "cpsat".
        workers: How many cores to use; by default, all.
        progress: Show a progress bar on standard error.

    Raises:
        LimitError: If there are too many sets of users to check.

    Examples:
        >>> from hppda_search import build_man
        >>> verify(build_man(6, 4, 2)).valid
        True
    """
    hppda = as_entry(hppda)
    require_engine(engine)
    if not hppda.adaptive and hppda.pda:  # The only set of users has B's own rows as its ζ.
        return refuted(hppda, defect) if (defect := hppda.pda.defect()) else _confirmed(hppda)
    require_users(hppda.placement.users)
    if reason := _shape_defect(hppda):
        return refuted(hppda, reason)
    if hppda.adaptive:
        from hppda_search.arrays.engines.stored_proof import first_flaw

        return refuted(hppda, *flaw) if (flaw := first_flaw(hppda)) else _confirmed(hppda)
    placement = hppda.placement
    if engine == "cpsat":
        from hppda_search.arrays.engines.cpsat import first_failure

        users = first_failure(hppda, workers=workers, progress=progress)
    elif _is_slow_to_count(hppda) and treats_users_alike(placement.rows, placement.users):
        first = tuple(range(1, hppda.delivery.users + 1))  # P looks the same on every other set.
        on_first = Counter(row & (1 << len(first)) - 1 for row in placement.rows)
        users = first if Counter(hppda.delivery.patterns) - on_first else None
    else:
        from hppda_search.arrays.engines.count import count_patterns

        needed = Counter(hppda.delivery.patterns)
        users = count_patterns(
            hppda.placement, hppda.delivery.users, needed, workers=workers, progress=progress
        ).failing_users
    return refuted(hppda, shortage(hppda, users), users) if users else _confirmed(hppda)


def require_valid(
    hppda: Entry, *, engine: str = "count", workers: int | None = None, progress: bool = False
) -> None:
    """Raise `RefutedError`, with the reason, unless `hppda` verifies."""
    verdict = verify(hppda, engine=engine, workers=workers, progress=progress)
    if not verdict.valid:
        raise RefutedError(str(verdict))


def require_engine(engine: str) -> None:
    """Refuse an unknown engine."""
    if engine not in ENGINES:
        raise InputError(f"the engine is count or cpsat, not {engine!r}")


def _is_slow_to_count(hppda: HpPDA) -> bool:
    return comb(*hppda.parameters[:2]) * hppda.parameters.F > 10**8


def _shape_defect(hppda: Entry) -> str | None:
    if not hppda.adaptive and hppda.delivery.users > hppda.placement.users:
        return f"B has {hppda.delivery.users} columns, but P has only {hppda.placement.users}"
    if unequal := unequal_columns(hppda.placement.column_stars):
        return f"P has unequal stars: {unequal}"
    return hppda.delivery.defect() if not hppda.adaptive else None
