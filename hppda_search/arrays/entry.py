"""The two kinds of HpPDA as one notion: P, and a delivery for each set τ of active users.

Both have `placement`, `parameters` (with K, K_prime, F, Z and S), `id`, `received` (L),
`delivery_for`, `levels`, `symmetric`, `patterns`, `identity`, `title` and `pda`.
Code that needs no more takes an `Entry`. Code that needs B, or the stored proof, tests
`entry.adaptive`, which mypy follows.
"""

from collections.abc import Iterable
from os import PathLike
from typing import Protocol

from designs.support.errors import InputError
from hppda_search.arrays.adaptive import AdaptiveHpPDA
from hppda_search.arrays.hppda import HpPDA
from hppda_search.arrays.pda import PDA

Entry = HpPDA | AdaptiveHpPDA


class HoldsEntry(Protocol):
    """A `Record` of either kind, as the layers below the catalog see it."""

    @property
    def hppda(self) -> Entry: ...


def as_entry(hppda: Entry | HoldsEntry | PDA) -> Entry:
    """The HpPDA of either kind itself, the one in a record, or that of an ordinary PDA."""
    if isinstance(hppda, PDA):
        return HpPDA.from_pda(hppda)
    if isinstance(hppda, Entry):
        return hppda
    if not hasattr(hppda, "hppda"):
        hint = "; Catalog().find opens a file or an id" * isinstance(hppda, str | PathLike)
        raise InputError(f"expected an HpPDA, a PDA or a Record, not {hppda!r:.60}{hint}")
    return hppda.hppda


def as_hppda(hppda: Entry | HoldsEntry | PDA) -> HpPDA:
    """Like `as_entry`, for work that needs one B for every τ."""
    entry = as_entry(hppda)
    if entry.adaptive:
        raise InputError(f"{entry.id} is adaptive, and this needs an HpPDA with one B")
    return entry


def find_zeta(hppda: HpPDA | HoldsEntry, active: Iterable[int]) -> tuple[int, ...]:
    """The row of P, from 1, that plays each row of B for one set of users.

    Each row of B takes the first unused row of P that matches it.

    Args:
        hppda: An HpPDA or a record.
        active: K' different users, from 1. In increasing order they play the columns of B.

    Raises:
        RefutedError: If no matching row is left.

    Examples:
        >>> from hppda_search import build_man
        >>> find_zeta(build_man(4, 2, 1), [2, 4])
        (2, 4)
    """
    return as_hppda(hppda).zeta(active)
