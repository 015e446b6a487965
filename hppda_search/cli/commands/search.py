"""`hppda search`."""

from __future__ import annotations

from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

import hppda_search as hs
from designs.support.errors import InputError, UndecidedError
from hppda_search.arrays.hppda import require_system
from hppda_search.catalog.cells.entry import best_of
from hppda_search.cli.common import (
    Active,
    CatalogFolder,
    Engine,
    Json,
    MaxRows,
    Seed,
    Users,
    Workers,
    note,
    print_json,
    print_wrapped,
)
from hppda_search.cli.entries import (
    SCORE_MEANING,
    print_entries,
    print_finds,
    print_picks,
    score_line,
    scored_entries,
)
from hppda_search.cli.reading import Reader, reads
from hppda_search.discovery.task import default_budgets, require_seconds
from hppda_search.scoring.score import score_text

app = typer.Typer()

_EXIT_CODES = {"optimal": 0, "feasible": 0, "impossible": 1, "unknown": 3}


@app.command("search")
@reads("design", "array")
def search_command(
    context: typer.Context,
    users: Users,
    active: Active,
    max_rows: MaxRows = None,
    seconds: Annotated[
        float,
        typer.Option("--seconds", min=0, help="The time to use. --design heeds it only if given."),
    ] = 30,
    seed: Seed = 0,
    workers: Workers = None,
    engine: Engine = "count",
    adaptive: Annotated[
        bool, typer.Option("--adaptive", help="Find entries with a delivery for each active set.")
    ] = False,
    design: Annotated[
        str | None, typer.Option("--design", metavar="DESIGN", help="Take P from a SPEC or file.")
    ] = None,
    group: Annotated[
        str | None,
        typer.Option(
            "--group", metavar="CYCLES", help="A symmetry to keep: '(1,2,3), (1,2)(4,5)'."
        ),
    ] = None,
    delivery: Annotated[
        Path | None, typer.Option("--delivery", metavar="FILE", help="Find the best P for this B.")
    ] = None,
    minimize: Annotated[
        Literal["stars", "rows"] | None,
        typer.Option("--minimize", help="With --delivery: the least Z (default) or the least F."),
    ] = None,
    catalog: CatalogFolder = None,
    as_json: Json = False,
    *,
    reader: Reader,
) -> None:
    """Find, verify and save HpPDAs for (K, K').

    Without --max-rows, the time is shared among budgets of 16, 32, 64, 128 and 256 rows; with
    --adaptive, of 32, 64 and 128. `search K K --adaptive` looks for ordinary PDAs that beat the
    published families.
    """
    from hppda_search.runtime.clock import Clock

    require_system(users, active)
    require_seconds(seconds)
    clock = Clock(seconds)
    if sum(choice is not None for choice in (design, group, delivery)) > 1:
        raise InputError("give only one of --design, --group and --delivery")
    if minimize and not delivery:
        raise InputError("--minimize needs --delivery FILE")
    if adaptive and delivery:
        raise InputError("--delivery fixes one B, so it cannot go with --adaptive")
    store = hs.Catalog(catalog)
    shared: dict[str, Any] = {"catalog": store, "max_rows": max_rows, "engine": engine}
    shared |= {"workers": workers, "progress": True}
    if design is not None:
        loaded = reader.design(design)
        source = context.get_parameter_source("seconds")
        left = None if source and source.name == "DEFAULT" else clock.left()
        show = partial(_print_supplied, folder=store.folder, as_json=as_json)
        shared |= {"adaptive": adaptive, "seed": seed}
        show(hs.search_design(users, active, loaded, seconds=left, on_interrupt=show, **shared))
    elif delivery is not None:
        target = _as_pda(reader.delivery_or_pattern(delivery), active, clock.left())
        objective = minimize or "stars"
        report = partial(_print_exact, objective, max_rows, store.folder, as_json)
        shared |= {"seconds": clock.left(), "seed": seed, "on_interrupt": report}
        found = hs.search_exact(users, target, minimize=objective, **shared)
        report(found)
        raise typer.Exit(_EXIT_CODES[found.status])
    else:
        shared |= {"seconds": clock.seconds, "seed": seed, "group": group, "adaptive": adaptive}
        _discover(users, active, shared, as_json)


def _discover(users: int, active: int, options: dict[str, Any], as_json: bool) -> None:

    budget = options["max_rows"] or default_budgets(options["adaptive"])[-1]

    def announce(record: hs.Record, score: Fraction) -> None:
        note(f"score {score_text(score)}  saved {record.id} ({record.method})")

    def report(result: hs.SearchResult) -> None:
        if as_json:
            print_json(_as_json(result))
            return
        if result.entries:
            print_picks(best_of(result.entries))
        scope = "" if options["group"] is None else "by this run's finds under the group alone, "
        print(scope + score_line(result.score, budget, floor_missing=budget < users))
        print_wrapped(SCORE_MEANING)
        print_finds(len(result.new), result.better, options["catalog"].folder)

    result = hs.discover(users, active, on_find=announce, on_interrupt=report, **options)
    for sentence in result.notes:
        note(sentence)
    if not (result.entries or active == 1):
        raise UndecidedError(
            f"found no HpPDA with coded delivery and at most {budget} rows; "
            "try more --seconds or a greater --max-rows"
        )
    report(result)


def _as_json(result: hs.SearchResult) -> dict[str, Any]:
    new, better = ([each.id for each in finds] for finds in (result.new, result.better))
    return {**scored_entries(result.entries, result.score), "new": new, "better": better}


def _print_supplied(result: hs.SearchResult, folder: Path, as_json: bool) -> None:
    for sentence in result.notes:
        note(sentence)
    if as_json:
        print_json(_as_json(result))
    elif not result.entries:
        print("nothing new")
    else:
        print_entries(result.entries)
        print(f"by itself, {score_line(result.score, None)}")
        print_finds(len(result.new), result.better, folder, lead="verified; ")


def _as_pda(array: hs.PDA | hs.Placement, active: int, seconds: float) -> hs.PDA:

    if array.users != active:
        raise InputError(f"B has {array.users} columns, but K' = {active}")
    if isinstance(array, hs.PDA):
        return array
    from hppda_search.discovery import tuning

    share = min(tuning.MOST_COMPLETION_SECONDS, seconds * tuning.COMPLETION_SHARE)
    delivery, bound = hs.complete_pda(array, seconds=share)
    proof = "the fewest possible" if bound == delivery.symbols else f"proved only S >= {bound}"
    note(f"completed B to a PDA with S = {delivery.symbols} ({proof})")
    return delivery


def _print_exact(
    objective: str, max_rows: int | None, folder: Path, as_json: bool, found: hs.ExactResult
) -> None:
    from hppda_search.discovery.result import winners

    better = winners(found.new, folder)
    for sentence in found.notes:
        note(sentence)
    symbol = "Z" if objective == "stars" else "F"
    every = f"every P with at most {max_rows} rows" if max_rows else "every P"
    this = "this B" if found.any_column_order else "this B with its columns in this order"
    if as_json:
        print_json(
            {
                "entries": [record.to_json() for record in found.entries],
                "status": found.status,
                "bound": found.bound,
                "new": [record.id for record in found.new],
                "better": [winner.id for winner in better],
                "any_column_order": found.any_column_order,
            }
        )
        return
    if found.entries:
        print_entries(found.entries)
        print_finds(len(found.new), better, folder)
    if found.status == "impossible":
        print(f"impossible: no P with at most {max_rows} rows fits {this}")
    else:
        print(f"{found.status}: {symbol} >= {found.bound} for {every} that fits {this}")
    if not found.any_column_order:
        print("B is not symmetric in its columns, so another column order may do better")
