"""What to use at one memory, among the schemes that `place` runs within its limits."""

from collections.abc import Iterator
from fractions import Fraction
from math import ceil
from typing import NamedTuple

from designs.support.errors import LimitError
from hppda_search.arrays.constructions import require_size
from hppda_search.coding.scheme import require_code, require_groups
from hppda_search.evaluation import closed_forms
from hppda_search.evaluation.curves import Corner, lowest, shares_at, within
from hppda_search.evaluation.point_table import PointTable
from hppda_search.evaluation.scheme_points import FittedArray


class Portion(NamedTuple):
    """A share of every file, and how it is placed.

    Attributes:
        share: From 0 to 1.
        scheme: The name of its curve. Caching nothing or everything counts as `reed-muller`.
        corner: Its point, with its pieces and its source.

    Examples:
        >>> from hppda_search import evaluate
        >>> [portion] = evaluate(6, 4, 6, hppdas=[]).advice(3)[0].portions
        >>> print(portion.share, portion.scheme, portion.corner.source)
        1 reed-muller t=2
    """

    share: Fraction
    scheme: str
    corner: Corner


class Advice(NamedTuple):
    """A way to stay within a memory.

    Attributes:
        rate: R.
        portions: One, or two that share every file.

    Examples:
        >>> from hppda_search import evaluate
        >>> [str(advice.rate) for advice in evaluate(6, 4, 6, hppdas=[]).advice(2)]
        ['4/3', '11/9']
    """

    rate: Fraction
    portions: tuple[Portion, ...]

    @property
    def pieces(self) -> int:
        """The pieces of a file, in all portions together."""
        return sum(portion.corner.pieces or 0 for portion in self.portions)


def advise(table: PointTable, ratio: Fraction) -> list[Advice]:
    """The best single point that fits M/N = `ratio`, then the best sharing if that is better."""
    schemes: dict[Corner, str] = {}
    for scheme, corner in _runnable(table, ratio):
        schemes.setdefault(corner, scheme)
    curve = lowest(schemes, table.demanded)
    fitting = [corner for corner in (curve[0], curve[-1], *schemes) if corner.ratio <= ratio]
    single = min(fitting, key=lambda corner: (corner.rate, corner.pieces, corner.ratio))

    def advice(*parts: tuple[Fraction, Corner]) -> Advice:
        portions = (Portion(s, schemes.get(c, "reed-muller"), table.named(c)) for s, c in parts)
        return Advice(sum((s * c.rate for s, c in parts), Fraction(0)), tuple(portions))

    alone, shared = advice((Fraction(1), single)), advice(*shares_at(curve, ratio))
    return [alone, shared] if shared.rate < alone.rate else [alone]


def _runnable(table: PointTable, ratio: Fraction) -> Iterator[tuple[str, Corner]]:
    """`pruned` matches the `rr` and `mt` schemes, and `grouped` with g = K is `baseline`.

    No gain from repeated demands is counted, since `deliver` makes none.
    """
    users, active, limit = table.users, table.active, table.max_pieces
    for size in (active, *(size for size in range(2, users + 1) if size != active)):
        for t in range(1, size):
            try:
                require_groups(users, t, size)
            except LimitError:
                continue
            for corner in within([closed_forms.grouped_point(active, size, t)], limit):
                if size == active:
                    yield "reed-muller", corner._replace(source=f"t={t}")
                else:
                    yield "grouped", corner
    for corner in table.points["partition"]:
        if _fits(corner.pieces or 0, users, corner):
            yield "partition", corner
    arrays = [*table.distinct, *(FittedArray.man(users, active, t) for t in table.man)]
    rows = {array.name: array.rows for array in (*arrays, *(each for each, _ in table.adaptive))}
    # Pruning to the least D that fits the memory can beat every corner that fits it.
    just_fitting = (array.pruned(ceil(array.stars / ratio)) for array in arrays if ratio)
    for scheme, corners in (
        ("crr", table.points["crr"]),
        ("pruned", [*table.points["pruned"], *within(filter(None, just_fitting), limit)]),
        ("adaptive", table.points["adaptive"]),
    ):
        for corner in corners:
            if corner.levels is None and _fits(rows[corner.source], users, corner):
                yield scheme, corner


def _fits(rows: int, users: int, corner: Corner) -> bool:
    try:
        require_size("P", rows, users)
        require_code(rows, corner.pieces or 0)
    except LimitError:
        return False
    return True
