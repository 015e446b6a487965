"""`hppda evaluate`."""

from __future__ import annotations

from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

import hppda_search as hs
from designs.support.errors import InputError
from hppda_search.cli.common import (
    Active,
    CacheShare,
    CatalogToRead,
    Force,
    Json,
    MaxRows,
    Users,
    fraction,
    note,
    print_json,
    print_wrapped,
    printable,
    settings,
)
from hppda_search.cli.reading import Reader, reads
from hppda_search.runtime.files import require_writable, write_output

app = typer.Typer()

Files = Annotated[int, typer.Argument(metavar="N", help="Files at the server.")]
DesignOption = Annotated[
    str | None,
    typer.Option("--design", metavar="DESIGN", help="Use this design's HpPDAs, not the catalog."),
]
Entries = Annotated[
    list[str] | None,
    typer.Option(
        "--entry", metavar="ENTRY", help="Use this id or file, not the catalog. Repeatable."
    ),
]
MaxPieces = Annotated[
    int | None,
    typer.Option(
        "--max-pieces",
        metavar="D",
        min=1,
        help="Only points with at most D pieces a file. Two that share a file take up to 2D.",
    ),
]
Everything = Annotated[bool, typer.Option("--all", help="List every scheme, not the leading few.")]
Corners = Annotated[bool, typer.Option("--corners", help="Also print every corner of the curves.")]
Classic = Annotated[
    bool, typer.Option("--classic", help="Only HpPDAs with Z < F' and a_0 = 0, as in the paper.")
]
Memory = Annotated[
    str | None,
    typer.Option(
        "--memory", metavar="M", help="Rank and advise at a cache of M files, 0 to N. Not M/N."
    ),
]
Curves = Annotated[
    str | None,
    typer.Option("--curves", metavar="NAMES", help="Show only these, such as crr,baseline,limit."),
]
Zoom = Annotated[
    str | None, typer.Option("--zoom", metavar="M1,M2", help="The range of M in the plot's zoom.")
]
RatePlot = Annotated[
    Path | None,
    typer.Option("--plot", metavar="FILE", help="Draw rate against memory: .png, .pdf or .svg."),
]
GapPlot = Annotated[
    Path | None, typer.Option("--gap-plot", metavar="FILE", help="Draw the gap to the limit.")
]
ScorePlot = Annotated[
    Path | None, typer.Option("--score-plot", metavar="FILE", help="Draw score against rows.")
]
PiecesPlot = Annotated[
    Path | None,
    typer.Option("--pieces-plot", metavar="FILE", help="Draw rate against pieces at the memory."),
]
PointsFile = Annotated[
    Path | None,
    typer.Option("--points", metavar="FILE", help="Add your own points: columns M/N or M, and R."),
]
Labels = Annotated[
    list[str] | None,
    typer.Option("--label", metavar="NAME=TEXT", help="A curve's text in a legend or a table."),
]
Column = Annotated[bool, typer.Option("--column", help="Plots fit one column of IEEEtran.")]
CsvFile = Annotated[
    Path | None, typer.Option("--csv", metavar="FILE", help="Write the corners as CSV.")
]
LatexFile = Annotated[
    Path | None,
    typer.Option("--latex", metavar="FILE", help="Write them as a LaTeX table."),
]


@app.command()
@reads("design")
def evaluate(
    users: Users,
    active: Active,
    files: Files,
    design: DesignOption = None,
    entry: Entries = None,
    classic: Classic = False,
    max_rows: MaxRows = None,
    max_pieces: MaxPieces = None,
    memory: Memory = None,
    cache_share: CacheShare = None,
    everything: Everything = False,
    corners: Corners = False,
    curves: Curves = None,
    points: PointsFile = None,
    plot: RatePlot = None,
    label: Labels = None,
    column: Column = False,
    zoom: Zoom = None,
    gap_plot: GapPlot = None,
    score_plot: ScorePlot = None,
    pieces_plot: PiecesPlot = None,
    csv: CsvFile = None,
    latex: LatexFile = None,
    catalog: CatalogToRead = None,
    force: Force = False,
    as_json: Json = False,
    *,
    reader: Reader,
) -> None:
    """Compare the schemes for a system, and say what to use at a cache size."""
    from hppda_search.evaluation import evaluator
    from hppda_search.evaluation.comparison import curve_names

    evaluator.require_evaluable(users, active, files, max_rows, max_pieces)
    names = None if curves is None else curve_names(name.strip() for name in curves.split(","))
    cache = _memory(memory, cache_share, files)
    if pieces_plot and cache is None:
        raise InputError("--pieces-plot needs --memory M or --cache-share M/N")
    if entry and design is not None:
        raise InputError("give only one of --entry and --design")
    labels = settings(label, "--label")
    window = None if zoom is None else _window(zoom, files, plot)
    asked = {"rate": plot, "gap": gap_plot, "score": score_plot, "pieces": pieces_plot}
    plots = {kind: path for kind, path in asked.items() if path}
    _require_outputs(list(plots.values()), [path for path in (csv, latex) if path], force)
    loaded = None if design is None else reader.design(design)
    comparison = evaluator.evaluate(
        users,
        active,
        files,
        catalog=catalog if design is None else None,
        # Without reading flags, the design's name is enough for the commands that are advised.
        design=design if reader == Reader() else loaded,
        hppdas=entry or None,
        classic=classic,
        max_rows=max_rows,
        max_pieces=max_pieces,
        points=points,
    )
    comparison._labels(labels)
    for kind, path in plots.items():
        look: dict[str, Any] = {"zoom": window, "labels": labels, "column": column}
        comparison.plot(path, kind=kind, curves=names, memory=cache, replace=force, **look)
        note(f"wrote {path}")
    for table, text in (
        (csv, comparison.to_csv),
        (latex, partial(comparison.to_latex, labels=labels)),
    ):
        if table:
            write_output(table, text(names), replace=force)
            note(f"wrote {table}")
    if as_json:
        print_json(comparison.to_json(names, memory=cache))
    else:
        shown = comparison._names(names) if names or everything else None
        _print_comparison(comparison, shown, cache, corners=corners, score=not classic)


def _memory(memory: str | None, cache_share: str | None, files: int) -> Fraction | None:
    """M, from either flag."""
    if cache_share is None:
        return None if memory is None else _cache_size(memory, "--memory", files)
    if memory is not None:
        raise InputError("give only one of --memory and --cache-share")
    share = fraction(cache_share.strip(), "--cache-share")
    if share > 1:
        raise InputError(f"--cache-share is M/N, from 0 to 1, but is {share}")
    return share * files


def _cache_size(text: str, option: str, files: int) -> Fraction:
    value = fraction(text.strip(), option)
    if value > files:
        raise InputError(f"{option} counts files, from 0 to N = {files}, but is {value}")
    return value


def _window(text: str, files: int, plot: Path | None) -> tuple[Fraction, Fraction]:
    if plot is None:
        raise InputError("--zoom needs --plot FILE")
    ends = [_cache_size(end, "--zoom", files) for end in text.split(",")]
    if len(ends) != 2 or ends[0] >= ends[1]:
        raise InputError(f"--zoom takes two rising values of M such as 4,6, not {text!r:.60}")
    return ends[0], ends[1]


def _require_outputs(images: list[Path], tables: list[Path], force: bool) -> None:

    for path in images:
        from hppda_search.evaluation.report.plots import format_of

        format_of(path)
    paths = [path.resolve() for path in images + tables]
    for path in images + tables:
        require_writable(path, replace=force)
        if paths.count(path.resolve()) > 1:
            raise InputError(f"{path} is named for two outputs")


def _print_comparison(
    comparison: hs.Comparison,
    names: list[str] | None,
    cache: Fraction | None,
    *,
    corners: bool,
    score: bool,
) -> None:
    from hppda_search.cli import comparisons
    from hppda_search.scoring.score import score_text

    comparisons.print_heading(comparison)
    if cache is None:
        comparisons.print_summary(comparison, names, each_rival=corners)
        if score and comparison.scores and names and not comparison.max_pieces:
            print(f"Score of the entries with one B: {score_text(comparison.score)}")
    else:
        comparisons.print_advice(comparison, cache)
        comparisons.print_ranking(comparison, names, cache)
    for sentence in comparison.notes:
        print()
        print_wrapped(printable(sentence))
    if corners:
        comparisons.print_corners(comparison, names)
    elif names is None:
        more = "" if cache is not None else "--cache-share M/N says what to use. "
        print(f"\n{more}--all lists every scheme.")
