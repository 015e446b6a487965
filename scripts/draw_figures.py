"""Draws the manual's figures, by the commands that the manual shows where it shows one."""

import shutil
import sys
import tempfile
from contextlib import chdir
from pathlib import Path

from matplotlib.figure import Figure

import hppda_search as hs
from hppda_search.cli.main import run
from hppda_search.scoring.envelope import envelope
from hppda_search.scoring.score import above_floor, score_text

ROOT = Path(__file__).resolve().parents[1]
sys.path.append(str(ROOT / "tests"))
from readme_examples import examples  # noqa: E402


def draw_as_shown(page: str, figure: str) -> None:
    """Run the first command of a page that draws, and keep its plot as a PNG."""
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        for (program, *words), shown in examples((ROOT / page).read_text("utf-8")):
            if program == "cat":
                Path(words[0]).write_text(shown, "utf-8")
            elif "--plot" in words:
                words[words.index("--plot") + 1] = figure
                assert run(words) == 0
                shutil.copy(figure, ROOT / "docs")
                return


def draw_floor_limit_and_ceiling(users: int, active: int, rows: int) -> None:
    found = hs.lookup(users, active, max_rows=rows)
    ceiling = hs.stored_ceiling(None, users, active, rows)
    assert ceiling is not None
    floor = envelope(above_floor(active), active)
    catalog = envelope([*floor, *(offer.crr.point for offer in found.offers)], active)
    limit = [corner.point for corner in hs.evaluate(users, active, users).curves["limit"]]
    figure = Figure(figsize=(6.4, 3.6), layout="constrained")
    axes = figure.subplots()
    for label, points, style in (
        ("floor: score 0", floor, "k:"),
        (f"catalog, within {rows} rows: score {score_text(found.score)}", catalog, "C0o-"),
        (f"ceiling for level PDAs, within {rows} rows: {ceiling.text}", ceiling.corners, "C3--"),
        ("limit: score 1", limit, "k-"),
    ):
        axes.plot(*zip(*points, strict=True), style, label=label, linewidth=1.2, markersize=4)
    shape = [(float(memory), float(rate)) for memory, rate in (*floor, *reversed(catalog))]
    axes.fill(*zip(*shape, strict=True), "C0", alpha=0.15, label="the area that the catalog wins")
    axes.set(xlim=(0.15, 1), ylim=(0, 2.4), xlabel="Memory M/N", ylabel="Rate R")
    axes.legend(frameon=False)
    figure.savefig(ROOT / "docs" / "floor-limit-ceiling.png", dpi=130)


if __name__ == "__main__":
    draw_floor_limit_and_ceiling(12, 5, 64)
    draw_as_shown("README.md", "rate.png")
    draw_as_shown("docs/how-to.md", "column.png")
