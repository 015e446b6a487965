"""`hppda batch`."""

from __future__ import annotations

from datetime import timedelta
from pathlib import Path
from typing import Annotated, Any

import typer

import hppda_search as hs
from hppda_search.cli.common import (
    CatalogFolder,
    Json,
    Workers,
    as_flags,
    print_json,
    print_table,
    printable,
)
from hppda_search.cli.entries import print_finds

app = typer.Typer()

_INCOMPLETE = 3


@app.command("batch")
def batch_command(
    job: Annotated[Path, typer.Argument(metavar="JOB.toml", help="The job file.")],
    workers: Workers = None,
    scheduler: Annotated[
        str | None,
        typer.Option("--scheduler", metavar="ADDRESS", help="Run on this Dask scheduler."),
    ] = None,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Only list the tasks and their total time.")
    ] = False,
    catalog: CatalogFolder = None,
    as_json: Json = False,
) -> None:
    """Run the searches of a job file. Run again, it skips those that are finished.

    A job file has one or more tables. Each gives a task for every K, K', row budget and seed:

    \b
        [[search]]
        K = "8-12"
        K_prime = [3, 4]     # or "K", for K' = K
        max_rows = [32, 64]
        seeds = [0, 1]
        seconds = 10         # for each task; or trials = 500, which repeats exactly
        adaptive = false     # true looks for adaptive entries and ordinary PDAs

    Only K and K_prime are needed. The exit code is 3 if a task failed.
    """
    from hppda_search.runtime.workers import worker_count

    store = hs.Catalog(catalog)
    if dry_run:
        cores = worker_count(workers) if scheduler is None else 1
        _print_plan(hs.plan_batch(job, catalog=store), cores, as_json)
        return

    def report(result: hs.BatchResult) -> None:
        if as_json:
            print_json(_as_json(result))
        else:
            _print_result(result, store.folder)

    result = hs.run_batch(
        job, catalog=store, workers=workers, client=scheduler, progress=True, on_interrupt=report
    )
    report(result)
    if result.failures:
        raise typer.Exit(_INCOMPLETE)


def _print_plan(plan: hs.BatchPlan, cores: int, as_json: bool) -> None:
    if as_json:
        tasks = [search.to_json() for search in plan.searches]
        print_json({"tasks": tasks, "skipped": plan.skipped, "seconds": plan.seconds})
        return
    rows = [
        (
            *s.slot,
            s.seed,
            f"{s.seconds:g} s" if s.trials is None else f"{s.trials} trials",
            _kind(s.adaptive),
        )
        for s in plan.searches
    ]
    if rows:
        print_table(("K", "K'", "max_rows", "seed", "effort", "entries"), rows)
    times = f"about {timedelta(seconds=round(plan.seconds))} on one core"
    if cores > 1:
        longest = max((search.expected_seconds for search in plan.searches), default=0)
        times += f", {timedelta(seconds=round(max(longest, plan.seconds / cores)))} on {cores}"
    print(f"{len(rows)} to run, {plan.skipped} finished already; {times}")


def _kind(adaptive: bool) -> str:
    return "adaptive" if adaptive else "one B"


def _as_json(result: hs.BatchResult) -> dict[str, Any]:
    failures = [
        {**(failure.search or failure.slot).to_json(), "reason": as_flags(failure.reason)}
        for failure in result.failures
    ]
    improved = [
        {
            **change.slot.to_json(),
            "before": change.before,
            "after": change.after,
            "adaptive": change.adaptive,
        }
        for change in result.improved
    ]
    better = [winner.id for winner in result.better]
    return {**vars(result), "failures": failures, "improved": improved, "better": better}


def _print_result(result: hs.BatchResult, folder: Path) -> None:
    from hppda_search.scoring.score import score_text

    if result.improved:
        rows = [
            (*i.slot, score_text(i.before), score_text(i.after), _kind(i.adaptive))
            for i in result.improved
        ]
        print_table(("K", "K'", "max_rows", "score before", "score after", "entries"), rows)
    for failure in result.failures:
        print(printable(as_flags(f"failed: {failure}")))
    for worker in result.dropped_workers:
        print(printable(f"stopped using the worker {worker}"))
    counts = f"{result.done} done, {result.skipped} skipped, {result.failed} failed"
    left = f", {result.left} left" if result.left else ""
    print_finds(len(result.new), result.better, folder, lead=f"{counts}{left}; ")
    if result.left or result.failures:
        print("run the job again to finish it")
