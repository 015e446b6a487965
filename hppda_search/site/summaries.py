"""What the pages show of one (K,K'): its scores at each row budget, and its entries."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from hppda_search.catalog.ceilings import Ceiling
from hppda_search.catalog.cells.entry import CellEntry, Pick
from hppda_search.catalog.cells.lookup import Lookup
from hppda_search.scoring.crr import CrrPoint

Budget = int | None


class BudgetScores(NamedTuple):
    """Within one row budget: the `score` of entries with one B, that of `both` kinds together,
    and the ceiling.
    """

    score: Fraction
    both: Fraction
    ceiling: Ceiling | None

    @property
    def closed(self) -> bool:
        """Whether entries with one B reach the ceiling, so that no level PDA scores more."""
        return self.ceiling is not None and self.score >= self.ceiling.score

    @property
    def gap(self) -> Fraction:
        """How far the score is below the ceiling; 0 if there is none."""
        return max(self.ceiling.score - self.score, Fraction(0)) if self.ceiling else Fraction(0)

    @property
    def gain(self) -> Fraction:
        """What adaptive entries add to the score."""
        return self.both - self.score

    @property
    def passes_ceiling(self) -> bool:
        """Whether adaptive entries take the score past what level PDAs can reach."""
        return self.ceiling is not None and self.gain > 0 and self.both > self.ceiling.score


@dataclass(frozen=True)
class CellSummary:
    """What the grids and the list of open problems show of one (K,K')."""

    users: int
    active: int
    standings: Mapping[Budget, BudgetScores]
    level_entries: int
    adaptive_entries: int

    @property
    def name(self) -> str:
        """The name of the cell's folder, such as 8-3."""
        return f"{self.users}-{self.active}"

    @property
    def gaining_budgets(self) -> list[Budget]:
        """The budgets at which adaptive entries raise the score."""
        return [budget for budget, standing in self.standings.items() if standing.gain]


@dataclass
class EntryRow:
    """An entry on a cell's page, with the points and the budgets at which `lookup` lists it."""

    entry: CellEntry
    points: set[CrrPoint] = field(default_factory=set)
    budgets: list[Budget] = field(default_factory=list)


def entry_rows(
    stored: Iterable[CellEntry], choices: Mapping[Budget, Lookup[Pick]]
) -> list[EntryRow]:
    """The `stored` entries and every other that is chosen, each once, fewest rows first."""
    found = {_identity(entry): EntryRow(entry) for entry in stored}
    for budget, choice in choices.items():
        for entry, crr in choice.offers:
            listing = found.setdefault(_identity(entry), EntryRow(entry))
            listing.points.add(crr)
            if budget not in listing.budgets:
                listing.budgets.append(budget)
    return sorted(found.values(), key=lambda each: (each.entry.rows, each.entry.points[0]))


def _identity(entry: CellEntry) -> object:
    """Tells the entries of a cell apart without the id, for which arrays may have to be built."""
    return entry.shelved.id if entry.shelved else (entry.label, entry.levels)
