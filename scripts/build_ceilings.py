"""Prove the shipped ceilings again: `python scripts/build_ceilings.py catalog/ceilings [NAME…]`.

Each NAME is one certificate of `CELLS`; by default all are written. The index is made last, from
what the checker proves of every certificate in the folder.
"""

import gzip
import sys
from pathlib import Path

from tqdm import tqdm

from hppda_search.catalog.ceilings.proving import write_certificate
from hppda_search.catalog.ceilings.stored import INDEX, certificate_files, index_lines
from hppda_search.catalog.cells.lookup import BUDGETS
from hppda_search.scoring.ceiling.prover.writer import Prover

CELLS = {
    "users-to-24": [(users, active) for users in range(1, 25) for active in range(1, users + 1)],
    "users-to-64": [
        (users, active) for users in range(25, 65) for active in range(1, 7 if users <= 32 else 6)
    ],
}


def write_index(folder: Path) -> None:
    """Check the certificates in a folder of ceilings, and list what they prove."""
    lines = [line for path in certificate_files(folder) for line in index_lines(path)]
    text = "".join(f"{line}\n" for line in lines)
    (folder / INDEX).write_bytes(gzip.compress(text.encode(), mtime=0))


def main(folder: Path, names: list[str]) -> None:
    for name in names or CELLS:
        prover = Prover(max(BUDGETS))
        for users, active in tqdm(CELLS[name], name, disable=None):
            for rows in sorted(BUDGETS, reverse=True):
                prover.prove(users, active, rows)
        write_certificate(folder / f"{name}.json.xz", prover.certificate())
    write_index(folder)


if __name__ == "__main__":
    if len(sys.argv) < 2 or not set(sys.argv[2:]) <= set(CELLS):
        sys.exit(__doc__)
    main(Path(sys.argv[1]), sys.argv[2:])
