"""The shipped catalog beside the t-design construction, the reference scores and known arrays."""

from collections import Counter
from fractions import Fraction
from statistics import mean

from targets import known_scores, reference_lines

from hppda_search import Catalog
from hppda_search.catalog.catalog import shipped_folder
from hppda_search.catalog.cells.contents import cell_entries
from hppda_search.catalog.cells.entry import CellEntry, on_envelope, within
from hppda_search.catalog.cells.lookup import BUDGETS
from hppda_search.catalog.store.shelf import Shelf
from hppda_search.cli.common import print_table
from hppda_search.scoring.score import score_of_points

MET_WITHIN, AHEAD_BY = 0.01, 0.001

Slot = tuple[int, int, int]


class Shipped:
    """The level entries that `lookup` has with no catalog of the user's."""

    def __init__(self) -> None:
        self._shelf = Shelf([shipped_folder()], constructs=True)
        self._held: dict[tuple[int, int], list[CellEntry]] = {}

    def held(self, users: int, active: int) -> list[CellEntry]:
        """The entries of a cell within the greatest budget."""
        if (users, active) not in self._held:
            self._held[users, active] = cell_entries(self._shelf, users, active, BUDGETS[-1])
        return self._held[users, active]

    def score(self, slot: Slot, without: frozenset[str] = frozenset()) -> Fraction:
        """The score, leaving out the stored entries with those ids and what is cut from them."""
        users, active, budget = slot
        entries = [
            entry
            for entry in within(self.held(users, active), budget)
            if not entry.shelved or entry.shelved.id not in without
        ]
        return score_of_points(*slot[:2], (crr.point for _, crr in on_envelope(entries, active)))


def reference_table(shipped: Shipped) -> None:
    """Up to 16 users, by row budget."""
    rows = []
    for budget in (32, 64, 128, 256):
        lines = [line for line in reference_lines() if line.max_rows == budget]
        scores = {line: float(shipped.score(line[:3])) for line in lines}
        leads = [scores[line] - line.reference for line in lines]
        rows.append(
            [
                budget,
                f"{mean(line.t_designs for line in lines):.4f}",
                f"{mean(line.reference for line in lines):.4f}",
                f"{mean(scores.values()):.4f}",
                sum(scores[line] > line.t_designs + AHEAD_BY for line in lines),
                sum(scores[line] < line.t_designs - AHEAD_BY for line in lines),
                sum(scores[line] == 1 for line in lines),
                sum(lead > AHEAD_BY for lead in leads),
                f"{min(leads):+.4f}",
            ]
        )
    means = ["rows", "t-designs at most", "reference", "shipped"]
    counts = ["above t-designs", "below", "at the limit", "above reference", "worst lead"]
    print_table(means + counts, rows)


def known_tables(shipped: Shipped) -> None:
    """Beside the known arrays: by row budget, and then each line that is missed or well beaten."""
    known = known_scores()
    leads = {slot: float(shipped.score(slot)) - score for slot, score in known.items()}
    rows = []
    for budget in (*BUDGETS, "all"):
        slots = [slot for slot in known if budget in (slot[2], "all")]
        rows.append(
            [
                budget,
                len(slots),
                f"{mean(known[slot] for slot in slots):.4f}",
                f"{mean(known[slot] + leads[slot] for slot in slots):.4f}",
                sum(leads[slot] >= -MET_WITHIN for slot in slots),
                sum(leads[slot] > AHEAD_BY for slot in slots),
            ]
        )
    print_table(["rows", "lines", "known", "shipped", f"met to {MET_WITHIN}", "beaten"], rows)
    print()
    apart = sorted((slot for slot in known if abs(leads[slot]) > MET_WITHIN), key=leads.__getitem__)
    rows = [[*slot, f"{known[slot]:.4f}", f"{leads[slot]:+.4f}"] for slot in apart]
    print_table(["K", "K'", "rows", "known", "lead"], rows)


def method_table(shipped: Shipped) -> None:
    """What the scores of the cells with records would lose without each method's records."""
    catalog = Catalog(shipped_folder())
    records = [record for cell in catalog.cells() for record in catalog.records(*cell)]
    cells = {record.hppda.parameters[:2] for record in records}
    print(f"{len(records)} level records in {len(cells)} cells")
    scores = {(*cell, b): shipped.score((*cell, b)) for cell in cells for b in BUDGETS}
    rows = []
    for method, count in Counter(record.method for record in records).most_common():
        ids = frozenset(record.id for record in records if record.method == method)
        falls = [full - shipped.score(slot, ids) for slot, full in scores.items()]
        rows.append([method, count, sum(fall > 0 for fall in falls), f"{float(max(falls)):.4f}"])
    print_table(["method", "records", f"scores of {len(scores)} that need them", "most won"], rows)


if __name__ == "__main__":
    entries = Shipped()
    for table in (reference_table, known_tables, method_table):
        table(entries)
        print()
