"""An HpPDA as the families see it: known by its sizes until its arrays are needed."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from math import comb
from operator import mul
from typing import Any, NamedTuple

from hppda_search.arrays.entry import Entry
from hppda_search.arrays.levels import Levels, per_copy
from hppda_search.arrays.pda import PDA
from hppda_search.schemes.family import Setting
from hppda_search.schemes.points import SchemePoint, inner_corners
from hppda_search.scoring.crr import Part, crr_parts, level_parts
from hppda_search.scoring.envelope import envelope, rate_at
from hppda_search.scoring.pruned import Pruner, fewest_by_cells

# One curve may spend this much on B's that are not level PDAs.
MAX_PRUNINGS = 200
MAX_UNPROVED = 2


@dataclass(frozen=True, eq=False)
class FittedArray:
    """A P with F `rows` and Z `stars` that serves any `active` of its users.

    Attributes:
        parts: L and S of the whole B, and then of its rows with more and more stars.
        levels: The a of B(a), or None for any other delivery.
        name: Gives what output calls it. That may build the arrays, so it is asked late.
        entry: Opens or builds the entry. It is None where `parameters` build the arrays.
        parameters: Those that name it to a family in place of an entry.
        label: How the catalog says that it was found; for a published PDA, its family.
    """

    rows: int
    stars: int
    active: int
    parts: tuple[Part, ...]
    levels: Levels | None
    name: Callable[[], str]
    entry: Callable[[], Entry] | None = None
    parameters: Mapping[str, Any] = field(default_factory=dict)
    label: str = ""

    @classmethod
    def of(cls, entry: Entry) -> FittedArray:
        """An entry that is at hand, named by its id."""
        shape = entry.parameters
        sizes = shape.F, shape.Z, shape.K_prime, crr_parts(entry), entry.levels
        return cls(*sizes, lambda: entry.id, lambda: entry)

    @classmethod
    def level(
        cls, name: str, rows: int, stars: int, levels: Levels, **parameters: Any
    ) -> FittedArray:
        """A P that fits B(`levels`), and that `parameters` build."""
        parts = level_parts(levels)
        return cls(rows, stars, len(levels), parts, levels, lambda: name, None, parameters)

    @classmethod
    def man(cls, users: int, active: int, t: int) -> FittedArray:
        """A MAN HpPDA."""
        levels = (0,) * t + (1,) + (0,) * (active - t - 1)
        return cls.level(f"MAN t={t}", comb(users, t), comb(users - 1, t - 1), levels, t=t)

    def usable_levels(self, setting: Setting) -> Levels:
        """The a of B(a), without a_0 if only classic HpPDAs count."""
        assert self.levels is not None
        return (0, *self.levels[1:]) if setting.classic else self.levels

    def kept_parts(self, setting: Setting) -> Iterator[tuple[Part, int]]:
        """The parts of B that count, each with its F'; or with 0 if it is not classic."""
        rows = 0
        for part in reversed(self.parts):
            if self.levels:
                rows += self.levels[part.min_stars] * comb(self.active, part.min_stars)
                classic = rows > self.stars
            else:
                delivery = self.delivery(part.min_stars)
                rows = len(delivery.cells)
                classic = rows > self.stars and len(set(delivery.column_stars)) == 1
            if not setting.classic or (classic and part.min_stars):
                yield part, rows if classic else 0

    def delivery(self, min_stars: int) -> PDA:
        """The rows of B with so many stars or more."""
        entry = self.entry and self.entry()
        assert entry is not None and not entry.adaptive
        return entry.delivery.rows_with_stars(min_stars)

    def point(self, pieces: int, symbols: int, **parameters: Any) -> SchemePoint:
        """A point on this array."""
        if parameters.get("levels") == self.levels:
            parameters.pop("levels", None)
        if "t" in self.parameters:  # A MAN PDA has one level, so there is none to choose.
            parameters.pop("min_stars", None)
        return SchemePoint(self.stars, pieces, symbols, parameters, self)

    def fewest_symbols(self, pieces: int) -> int:
        """The fewest symbols of B(a) that let each user decode a file of so many pieces."""
        assert self.levels is not None
        by_size = [0, *map(mul, self.levels, per_copy(self.active).symbols)]
        return fewest_by_cells(by_size, self.active * (pieces - self.stars))

    def sent(self, part: Part) -> Callable[[int], int]:
        """The most symbols of a part that h users need, as a function of h."""
        if self.levels is None:
            return lambda count: part.symbols
        kept = (0,) * part.min_stars + self.levels[part.min_stars :]
        return lambda count: part.symbols - spared(kept, count)


def spared(levels: Levels, count: int) -> int:
    """The symbols of B(a) that serve none of `count` columns."""
    absent = len(levels) - count
    return sum(a * comb(absent, s + 1) for s, a in enumerate(levels[:absent]) if a)


class PendingPruning(NamedTuple):
    """A point whose symbols are only a lower bound until B has been pruned for it."""

    hope: SchemePoint
    pruner: Pruner

    @classmethod
    def of(cls, array: FittedArray, pruner: Pruner, pieces: int, **given: Any) -> PendingPruning:
        """The pruning of a B that is no level PDA, for a file of so many pieces."""
        return cls(array.point(pieces, pruner.bound(pieces - array.stars), **given), pruner)


def settle(
    name: str, setting: Setting, known: Sequence[SchemePoint], tasks: Iterable[PendingPruning]
) -> list[SchemePoint]:
    """`known`, and the prunings that lower its envelope.

    Only a pruning whose lower bound is a corner of the most hopeful envelope is worked on.
    """
    top, most = setting.demanded, setting.max_pieces
    found = [point for point in known if most is None or point.pieces <= most]
    pending = {id(task.hope): task for task in tasks if most is None or task.hope.pieces <= most}
    unproved: list[SchemePoint] = []
    done = 0
    while hopes := _below(found, top, [task.hope for task in pending.values()]):
        if done >= MAX_PRUNINGS or len(unproved) >= MAX_UNPROVED:
            break
        for hope in inner_corners([*found, *hopes], top):
            if len(unproved) < MAX_UNPROVED and (task := pending.pop(id(hope), None)):
                symbols, proved = task.pruner.prune(hope.pieces - hope.stars)
                found.append(hope._replace(symbols=len(symbols)))
                unproved += [] if proved else [hope]
                done += 1
    if hopes or _below(found, top, unproved):
        setting.unproved.add(name)
    return found


def _below(found: list[SchemePoint], top: int, hopes: list[SchemePoint]) -> list[SchemePoint]:
    if not hopes:
        return []
    curve = envelope((corner.point for corner in inner_corners(found, top)), top)
    return [hope for hope in hopes if hope.point[1] < rate_at(curve, Fraction(*hope[:2]))]
