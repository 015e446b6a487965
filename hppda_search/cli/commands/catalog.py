"""`hppda catalog`."""

import os
from dataclasses import asdict
from fractions import Fraction
from itertools import groupby
from pathlib import Path
from typing import Annotated

import typer

import hppda_search as hs
from designs.support.errors import InputError
from hppda_search.cli.common import (
    WIDTH,
    CatalogFolder,
    CatalogToRead,
    Engine,
    Force,
    Json,
    MaxRows,
    Workers,
    print_json,
    print_table,
    print_wrapped,
    printable,
)
from hppda_search.cli.entries import ceiling_keys
from hppda_search.runtime.command_lines import command_line
from hppda_search.runtime.numbers import decimal_text

app = typer.Typer(name="catalog", help="Check, merge, score and publish a catalog.")


@app.command("check")
def check(
    bounds: Annotated[bool, typer.Option("--bounds", help="Also repeat exact searches.")] = False,
    seconds: Annotated[float, typer.Option("--seconds", min=0, help="For each bound.")] = 30,
    engine: Engine = "count",
    workers: Workers = None,
    catalog: CatalogToRead = None,
    as_json: Json = False,
) -> None:
    """Prove every record and ceiling again, and name those that fail."""

    if os.environ.get("HPPDA_CATALOG") and not (folder := hs.Catalog(catalog).folder).exists():
        raise InputError(f"there is no catalog folder {folder}, which HPPDA_CATALOG names")
    report = hs.check_catalog(catalog, engine=engine, workers=workers, progress=True)
    problems, undecided = report.problems, tuple[str, ...]()
    summary = f"{report.verified} verified, {len(problems)} failed"
    if report.ceilings:
        summary += f"; {report.ceilings} ceilings proved"
    keys = asdict(report)
    if bounds:
        repeated = hs.check_bounds(catalog, seconds=seconds)
        problems, undecided = problems + repeated.false, repeated.undecided
        summary += f"; {repeated.proved} of {report.stored_bounds} bounds proved again"
        keys |= {"problems": problems, "proved_bounds": repeated.proved, "undecided": undecided}
    elif report.stored_bounds:
        summary += f"; stored bounds ({report.stored_bounds}) are proved again only with --bounds"
    if as_json:
        print_json({"valid": not problems, **keys})
    else:
        _print_report(problems + undecided, summary)
    raise typer.Exit(1 if problems else 3 if undecided else 0)


@app.command("merge")
def merge(
    source: Annotated[Path, typer.Argument(metavar="DIR", help="The catalog to take from.")],
    best: Annotated[
        bool,
        typer.Option("--best", "--best-only", help="Only entries that improve on what there is."),
    ] = False,
    catalog: CatalogFolder = None,
    as_json: Json = False,
) -> None:
    """Verify another catalog's records and add them to this one."""

    report = hs.merge_catalog(source, hs.Catalog(catalog), best_only=best, progress=True)
    if as_json:
        print_json(asdict(report))
    else:
        for copy, known in report.copies:
            print(f"known: {copy} is equivalent to {known}")
        counts = f"{report.added} added, {report.present} already there"
        carried = f"; certificates of ceilings added: {report.ceilings}" if report.ceilings else ""
        _print_report(report.problems, f"{counts}, {len(report.problems)} refused{carried}")
    raise typer.Exit(1 if report.problems else 0)


@app.command("scores")
def scores(
    max_rows: MaxRows = None,
    adaptive: Annotated[bool, typer.Option("--adaptive", help="Count adaptive entries.")] = False,
    catalog: CatalogToRead = None,
    as_json: Json = False,
) -> None:
    """Print the K by K' grid of scores and ceilings, for each standard row budget or for one."""
    from hppda_search.catalog.cells.lookup import BUDGETS
    from hppda_search.scoring.score import score_text

    budgets = (max_rows,) if max_rows else BUDGETS
    store = hs.Catalog(catalog)
    grid = hs.catalog_scores(store, budgets, adaptive=adaptive)
    ceilings = {at: hs.stored_ceiling(store, *at) for at in grid}
    level = hs.catalog_scores(store, budgets) if adaptive and any(ceilings.values()) else grid
    keys = {
        at: ceiling_keys(ceiling, level.get(at, Fraction())) for at, ceiling in ceilings.items()
    }
    if as_json:
        names = ("K", "K_prime", "max_rows", "score")
        lines = [dict(zip(names, (*at, grid[at]), strict=True)) | keys[at] for at in grid]
        return print_json({"scores": lines})
    if not grid:
        return print("the catalog is empty; run: hppda search 8 3")
    texts = {at: score_text(score) for at, score in grid.items()}
    for at, ceiling in ceilings.items():
        if ceiling:
            texts[at] += f"/{ceiling.text}{'*' if keys[at]['closed'] else ''}"
    for budget in budgets:
        _print_grid(f"at most {budget} rows", {at[:2]: texts[at] for at in grid if at[2] == budget})
    print("A score is 0 for the identity array, and 1 at the limit: the best of any HpPDAs.")
    if any(budget < users for users, _, budget in grid):
        print("It counts the identity even where its K rows are past the budget.")
    if known := sum(ceiling is not None for ceiling in ceilings.values()):
        closed = sum(each["closed"] for each in keys.values())
        print("After / stands the ceiling, rounded up. It bounds level PDAs only.")
        print(f"* marks where no level PDA can score more: {closed} of {known}.")
    return None


def _print_grid(title: str, texts: dict[tuple[int, int], str]) -> None:
    """A row for each K and a column for each K', in as many tables as the width needs."""
    all_active = sorted({active for _, active in texts})
    side_by_side = (WIDTH - 4) // (max(map(len, texts.values())) + 2)
    for start in range(0, len(all_active), side_by_side):
        columns = all_active[start : start + side_by_side]
        all_users = sorted({users for users, active in texts if active in columns})
        print(title)
        print_table(
            ["K", *(f"K'={active}" for active in columns)],
            [[k, *(texts.get((k, active), "-") for active in columns)] for k in all_users],
        )
        print()


@app.command("records")
def records(
    users: Annotated[
        int | None, typer.Argument(metavar="[K]", min=1, help="List every record with K users.")
    ] = None,
    catalog: CatalogToRead = None,
    as_json: Json = False,
) -> None:
    """List the ordinary PDAs that are below every family built here."""
    from hppda_search.arrays.families.rivals import MAX_PIECES, MAX_USERS

    found = shown = hs.catalog_records(catalog, users=users, progress=True)
    if as_json:
        return print_json({"records": [record._asdict() for record in found]})
    if not found:
        return print_wrapped(
            f"No stored entry with K' = K{f' = {users}' if users else ''} is below every family "
            f"built here. Only those with at most {MAX_USERS} users and {MAX_PIECES} pieces count."
        )
    if users is None:
        groups = groupby(found, key=lambda record: record.K)
        shown = [max(group, key=lambda record: record.saving) for _, group in groups]
    rows = []
    for each in shown:
        rates = *map(decimal_text, (each.rate, each.rival_rate)), each.saving_text
        symbols = f"{each.symbols} >= {each.bound}"
        rows.append([each.id, each.pieces, each.memory, *rates, symbols, each.rival])
    print_table(["id", "pieces", "M/N", "R", "rival R", "saved", "S >= bound", "rival"], rows)
    print_wrapped(
        f"Records: {len(found):,}. Each is below every family built here, given as many pieces; "
        "that is no claim of novelty. A rival a + b shares memory between two families. "
        "No PDA with as many users, rows and filled cells has an S below the bound."
    )
    if len(shown) < len(found):
        command = command_line("catalog", "records", shown[-1].K, catalog=catalog)
        print(f"For each K, the one that saves most is shown. To see all for one K: {command}")
    return None


@app.command("site")
def site(
    out: Annotated[Path, typer.Option("--out", metavar="DIR", help="The folder to write.")],
    max_rows: MaxRows = None,
    workers: Workers = None,
    force: Force = False,
    catalog: CatalogToRead = None,
    as_json: Json = False,
) -> None:
    """Write the catalog as a static site that works from disk."""

    index = hs.build_site(
        hs.Catalog(catalog), out, replace=force, max_rows=max_rows, workers=workers
    )
    if as_json:
        print_json({"index": index})
    else:
        print(f"open {index}")


def _print_report(problems: tuple[str, ...], summary: str) -> None:
    print(*map(printable, problems), summary, sep="\n")
