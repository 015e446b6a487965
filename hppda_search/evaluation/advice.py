"""What to use at one memory, among the schemes that run within their limits."""

from fractions import Fraction
from typing import NamedTuple

from hppda_search.evaluation.curves import Corner, lowest, shares_at
from hppda_search.evaluation.point_table import PointTable
from hppda_search.runtime.command_lines import command_line
from hppda_search.schemes.points import SchemePoint, inner_corners

FILES = "FILE..."
"""Stands in a command for the user's N files."""


class Portion(NamedTuple):
    """A share of every file, and how it is placed.

    Attributes:
        share: From 0 to 1.
        scheme: The name of its family. Caching nothing or everything counts as `reed-muller`.
        corner: Its point, with its pieces and its source. `corner.build()` gives the scheme.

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
        """The total subpacketization: the pieces of a file, in all portions together."""
        return sum(portion.corner.pieces or 0 for portion in self.portions)

    @property
    def commands(self) -> list[str]:
        """What proves and places each portion. A line that starts with # is a remark."""
        lines, start, alone = [], Fraction(0), len(self.portions) == 1
        for number, (share, _, corner) in enumerate(self.portions, 1):
            folder = "caches" if alone else f"part-{number}"
            part = None if alone else f"{start},{start + share}"
            start += share
            if corner.run is None:
                lines.append(f"# {folder}: {corner.obstacle}")
                continue
            if alone:
                lines.append(command_line("scheme", "verify", *corner.run))
            lines.append(command_line("place", *corner.run, FILES, part=part, out=folder))
        return lines


def advise(table: PointTable, ratio: Fraction) -> list[Advice]:
    """The best single point that fits M/N = `ratio`, then the best sharing if that is better."""
    top, ends = table.setting.demanded, _ends(table)
    corners, fitting = [], [end for end in ends if end.ratio <= ratio]
    for name in table.points:
        points = [at for at in table.points_at(name, ratio) if not table.obstacle(name, at)]
        corners += [table.corner(name, at) for at in inner_corners(points, top)]
        small = [at for at in points if at.stars * ratio.denominator <= ratio.numerator * at.pieces]
        if small:
            least = min(at.rounded[1] for at in small)
            near = (at for at in small if at.rounded[1] == least)
            best = min(near, key=lambda at: (at.point[1], at.pieces, at.point[0]))
            fitting.append(table.corner(name, best))
    single = min(fitting, key=lambda corner: (corner.rate, corner.pieces, corner.ratio))
    curve = (ends[0], *lowest(corners, top)[1:-1], ends[1])

    def advice(*parts: tuple[Fraction, Corner]) -> Advice:
        portions = tuple(Portion(share, corner.scheme, corner) for share, corner in parts)
        return Advice(sum((share * c.rate for share, c in parts), Fraction(0)), portions)

    alone, shared = advice((Fraction(1), single)), advice(*shares_at(curve, ratio))
    return [alone, shared] if shared.rate < alone.rate else [alone]


def _ends(table: PointTable) -> tuple[Corner, Corner]:
    """Caching nothing and caching everything, with the commands that do so."""
    active, top = table.setting.active, table.setting.demanded
    nothing = table.corner("reed-muller", SchemePoint(0, 1, top, {"t": 0}))
    if top < active:
        obstacle = "cache nothing, and send each file that is asked for once"
        nothing = nothing._with(run=None, _builder=None, obstacle=obstacle)
    everything = table.corner("reed-muller", SchemePoint(1, 1, 0, {"t": active}))
    return nothing._with(source="no cache"), everything._with(source="all files cached")
