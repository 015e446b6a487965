"""Whether a valid HpPDA is one of the two published constructions, in any order of its rows."""

from contextlib import suppress
from math import comb
from typing import NamedTuple

from designs.support.errors import LimitError
from hppda_search.arrays.constructions import level_pda
from hppda_search.arrays.entry import Entry
from hppda_search.arrays.equivalence import delivery_mapping
from hppda_search.arrays.hppda import HpPDA
from hppda_search.arrays.levels import Levels
from hppda_search.arrays.placement import Placement

_UNKNOWN = -1


class Construction(NamedTuple):
    """What is recognised in an HpPDA.

    Attributes:
        levels: The a for which B is isomorphic to B(a), or None.
        man: The t for which it is the MAN HpPDA, or None.
        design: The t-(v,k,λ) design that the rows of P form, with the greatest t; or None.
        from_design: Whether it is the t-design construction: t ≥ K', and B is B(a) with a_0 = 0.
        text: All that as a sentence.

    Examples:
        >>> from hppda_search import build_from_design
        >>> print(recognise(build_from_design("3-8-4-1", [1, 2])).text)
        It is the t-design construction, on a 3-(8,4,1) design with a = (0,1,2).
    """

    levels: Levels | None
    man: int | None
    design: str | None
    from_design: bool
    text: str


def recognise(entry: Entry) -> Construction:
    """What a valid entry is. The design is left out if it is too large to check."""
    placement, active = entry.placement, entry.parameters.K_prime
    levels = None if entry.adaptive else _levels(entry)
    strength, design = _design(placement)
    man = None if entry.adaptive else _man(entry, levels)
    from_design = levels is not None and not levels[0] and strength >= active
    repeats = " with repeated blocks" if len(set(placement.rows)) < len(placement.rows) else ""
    a = f"a = ({','.join(map(str, levels or ()))})"
    if man is not None:
        text = f"It is the MAN HpPDA for t = {man}."
    elif from_design:
        text = f"It is the t-design construction, on a {design} design{repeats} with {a}."
    elif strength == _UNKNOWN:
        text = "It is not a MAN HpPDA. P is too large to tell whether it is a t-design."
    else:
        other = (
            "it is adaptive" if entry.adaptive and not entry.pda else "B is not a level PDA B(a)"
        )
        delivery = f"B is the level PDA with {a}" if levels else other
        rows = f"P is a {design} design{repeats}" if design else "P is not a t-design"
        text = f"It is neither a MAN HpPDA nor the t-design construction: {rows}, and {delivery}."
    return Construction(levels, man, design, from_design, text)


def _levels(hppda: HpPDA) -> Levels | None:
    """The a for which B is isomorphic to B(a). The same stars and the same S are not enough."""
    levels = hppda.levels
    if levels and max(levels[1:], default=0) > 1:
        return levels if delivery_mapping(hppda.delivery, level_pda(levels)) else None
    return levels


def _man(hppda: HpPDA, levels: Levels | None) -> int | None:
    users, active, rows, delivery_rows, *_ = hppda.parameters
    weights = {row.bit_count() for row in hppda.placement.rows}
    t = weights.pop()
    if weights or not rows == len(set(hppda.placement.rows)) == comb(users, t):
        return None
    if t == active and delivery_rows == 1 and not hppda.received:
        return t
    return t if levels == tuple(int(size == t) for size in range(active)) else None


def _design(placement: Placement) -> tuple[int, str | None]:
    if len({row.bit_count() for row in placement.rows}) > 1:
        return 0, None
    from designs.check import greatest_strength

    design = placement.to_design()
    with suppress(LimitError):
        t, lam = greatest_strength(design)
        return t, f"{t}-({design.v},{design.k},{lam})" if t else None
    return _UNKNOWN, None
