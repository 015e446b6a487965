"""The page and the downloads of a stored entry, of either kind."""

import csv
from collections.abc import Iterator
from typing import Any

from designs.permutations import cycle_text
from designs.support.errors import LimitError
from hppda_search.arrays.adaptive import AdaptiveHpPDA
from hppda_search.arrays.formats.write import array_text, delivery_text
from hppda_search.catalog.cells.entry import CellEntry
from hppda_search.catalog.store.record import Record, record_text, shown_json
from hppda_search.evaluation.describe import Description, describe
from hppda_search.site.rendering import File, page
from hppda_search.site.summaries import CellSummary


def download_name(entry: CellEntry) -> str:
    """The name of the record's download. An adaptive one stays gzipped, at a tenth of the size."""
    packed = entry.shelved and entry.shelved.path.suffix == ".gz"
    return f"{entry.id}.json.gz" if packed else f"{entry.id}.json"


def entry_files(cell: CellSummary, entry: CellEntry) -> Iterator[File]:
    """The record, the arrays in LaTeX and for K' = K as CSV, and the page."""
    record, download = entry.make(), download_name(entry)
    hppda = record.hppda
    if entry.shelved and download.endswith(".gz"):
        yield download, entry.shelved.path.read_bytes()
    else:
        yield download, record_text(shown_json(record)).encode()
    yield f"{record.id}.tex", array_text(hppda, "latex").encode()
    if cell.users == cell.active:
        yield f"{record.id}.csv", array_text(hppda, "csv").encode()
    values = _proof(hppda) if entry.adaptive and not hppda.pda else {}
    values |= {
        "root": "../../",
        "cell": cell,
        "entry": entry,
        "record": record,
        "download": download,
        "description": _description(record),
    }
    yield f"{record.id}.html", page("entry.html", **values)


def _description(record: Record[Any]) -> Description | None:
    try:
        return describe(record, verified=True)
    except LimitError:
        return None


def _proof(hppda: AdaptiveHpPDA) -> dict[str, Any]:
    """The record's group, and its first delivery as an array."""
    sample = hppda.delivery_for(hppda.deliveries[0].users)
    lines = delivery_text(hppda.placement, sample, "csv").splitlines()
    return {
        "group": [cycle_text(tuple(image - 1 for image in images)) for images in hppda.group],
        "sample": sample,
        "delivery": list(csv.reader(lines)),
    }
