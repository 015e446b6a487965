"""Deciding whether (P, B) is an HpPDA."""

from collections import Counter
from dataclasses import dataclass
from math import comb

from designs.support.errors import InputError, RefutedError
from hppda_search.arrays.constructions import require_users
from hppda_search.arrays.entry import Entry, HoldsEntry, as_entry
from hppda_search.arrays.hppda import HpPDA, shortage
from hppda_search.arrays.pda import treats_users_alike, unequal_columns

ENGINES = ("count", "cpsat")


@dataclass(frozen=True)
class Verdict:
    """The outcome of `verify`. It is true for an HpPDA.

    Attributes:
        valid: Whether the arrays are an HpPDA.
        reason: Why not, or None.
        users: The first set of users without rows ζ or without a valid delivery, if that is why.

    Examples:
        >>> from hppda_search import build_from_design
        >>> verdict = verify(build_from_design("3-8-4-1", [3, 2]))
        >>> verdict.valid, verdict.users
        (False, (1, 2, 3))
    """

    valid: bool
    reason: str | None = None
    users: tuple[int, ...] | None = None

    def __bool__(self) -> bool:
        return self.valid


def verify(
    hppda: Entry | HoldsEntry,
    *,
    engine: str = "count",
    workers: int | None = None,
    progress: bool = False,
) -> Verdict:
    """Check P's columns, that B is a PDA, and that every set of K' users has its rows ζ.

    Where the sets are many and every permutation of the users fixes P, one set stands for all.
    An adaptive HpPDA carries its own proof, which is checked instead, whatever the engine.

    Args:
        hppda: An HpPDA of either kind, or a record.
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
    require_users(hppda.placement.users)
    if reason := _shape_defect(hppda):
        return Verdict(False, reason)
    if hppda.adaptive:
        from hppda_search.arrays.engines.stored_proof import first_flaw

        flaw = first_flaw(hppda)
        return Verdict(False, *flaw) if flaw else Verdict(True)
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
    if users:
        return Verdict(False, shortage(hppda, users), users)
    return Verdict(True)


def require_valid(
    hppda: Entry, *, engine: str = "count", workers: int | None = None, progress: bool = False
) -> None:
    """Raise `RefutedError`, with the reason, unless `hppda` verifies."""
    verdict = verify(hppda, engine=engine, workers=workers, progress=progress)
    if not verdict.valid:
        raise RefutedError(f"not an HpPDA: {verdict.reason}")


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
