"""Bring the index of the shipped records up to date: `python scripts/index_catalog.py`.

Files that it does not know yet are verified first.
"""

from collections.abc import Iterable
from pathlib import Path

from hppda_search.catalog.catalog import Catalog, record_files, shipped_folder
from hppda_search.catalog.store.files import summary_of
from hppda_search.catalog.store.index import INDEX_NAMES, Summary, is_adaptive_name, sealed


def index_file(adaptive: bool) -> Path:
    """The index of one kind of entry."""
    return shipped_folder() / "index" / INDEX_NAMES[adaptive]


def index_text(summaries: Iterable[Summary]) -> str:
    """The content of an index file."""
    return "".join(sorted(sealed(summary.to_line()) + "\n" for summary in summaries))


def main() -> None:
    paths = record_files(Catalog(shipped_folder()))
    for adaptive in (False, True):
        summaries = [
            summary_of(path)._replace(name=path.name)
            for path in paths
            if is_adaptive_name(path.name) == adaptive
        ]
        index_file(adaptive).write_bytes(index_text(summaries).encode())
        print(f"{index_file(adaptive)}: {len(summaries)} files")


if __name__ == "__main__":
    main()
