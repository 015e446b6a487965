"""Check `best` against tests/data/frontier.tsv, and prove and run every corner of those systems.

Run `python scripts/check_frontier.py`. Each corner goes through `hppda scheme verify` with its
printed arguments. Each corner of `best` also decodes files of unequal sizes on disk.
"""

import csv
import io
import json
import random
import sys
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import redirect_stdout
from fractions import Fraction
from pathlib import Path

from hppda_search import Comparison, Scheme, decode, deliver, evaluate, place
from hppda_search.catalog.catalog import shipped_folder
from hppda_search.cli.main import run

TABLE = Path(__file__).resolve().parents[1] / "tests" / "data" / "frontier.tsv"
CURVES = ("best", "cltw", "spinor", "pure-spinor", "exterior", "minuscule", "product")
System = tuple[int, int, int]


def targets() -> dict[System, dict[Fraction, Fraction]]:
    """For each K, K' and piece budget, the rate to reach at each M/N."""
    found: dict[System, dict[Fraction, Fraction]] = {}
    for line in csv.DictReader(TABLE.read_text().splitlines(), delimiter="\t"):
        system = int(line["K"]), int(line["K_prime"]), int(line["max_pieces"])
        found.setdefault(system, {})[Fraction(line["cache_share"])] = Fraction(line["target"])
    return found


def evaluated(users: int, active: int, most: int) -> Comparison:
    """The curves with N = K and the shipped catalog."""
    return evaluate(users, active, users, catalog=shipped_folder(), max_pieces=most)


def unproved(comparison: Comparison, curves: Sequence[str]) -> Iterator[str]:
    """The corners that `scheme verify` does not prove with their printed numbers."""
    corners = {corner.run: corner for name in curves for corner in comparison.curves[name][1:-1]}
    for arguments, corner in corners.items():
        if arguments is None:
            yield f"{corner.scheme} {corner.source}: {corner.obstacle}"
            continue
        with redirect_stdout(io.StringIO()) as printed:
            code = run(["scheme", "verify", *arguments, "--json"])
        facts = {} if code else json.loads(printed.getvalue())
        stated = [str(corner.ratio), str(corner.rate), corner.pieces]
        if [facts.get(key) for key in ("memory", "rate", "pieces")] != stated:
            yield " ".join(arguments)


def decodes_files(scheme: Scheme, folder: Path) -> bool:
    """Whether three files of unequal sizes reach the last K' users, a few users, and one alone."""
    chance, users = random.Random(0), range(1, scheme.users + 1)
    files = [folder / name for name in "abc"]
    for path, size in zip(files, (1, 3001, 7 * scheme.pieces), strict=True):
        path.write_bytes(chance.randbytes(size))
    place(scheme, files, folder / "net", replace=True)
    few = chance.sample(users, (scheme.active + 1) // 3 or 1)
    for active in (users[: -scheme.active - 1 : -1], few, [1]):
        demands = [1 + place % 3 for place in range(len(active))]
        sent = deliver(folder / "net/server", active, demands, folder / "sent", replace=True)
        for user, demand in {
            *list(zip(active, demands, strict=True))[:3],
            (active[-1], demands[-1]),
        }:
            decode(folder / f"net/user-{user}", folder / "sent", folder / "got", replace=True)
            if (folder / "got").read_bytes() != files[demand - 1].read_bytes():
                return False
        if sent.rate > scheme.rate:
            return False
    return True


def main() -> None:
    """Print a line for each system, and fail if anything does."""
    faults = 0
    for system, rates in targets().items():
        comparison = evaluated(*system)
        shares = [
            comparison.rate("best", ratio * system[0]) / rate for ratio, rate in rates.items()
        ]
        problems = [*unproved(comparison, CURVES), *(["above a target"] if max(shares) > 1 else [])]
        for corner in comparison.curves["best"][1:-1]:
            with tempfile.TemporaryDirectory() as folder:
                if not decodes_files(corner.build(), Path(folder)):
                    problems.append(f"{corner.scheme} {corner.source} decodes wrongly")
        count = len({corner.run for name in CURVES for corner in comparison.curves[name][1:-1]})
        print(f"{system}: {count} corners; best / target:", *(f"{float(s):.3f}" for s in shares))
        print(*(f"  FAILS: {problem}\n" for problem in problems), sep="", end="", flush=True)
        faults += len(problems)
    sys.exit(1 if faults else 0)


if __name__ == "__main__":
    main()
