"""`hppda ceiling`."""

from typing import Annotated

import typer

import hppda_search as hs
from hppda_search.cli.common import (
    Active,
    CatalogFolder,
    Json,
    Users,
    note,
    print_json,
    print_wrapped,
)
from hppda_search.cli.entries import SCORE_MEANING, ceiling_line, score_line

app = typer.Typer()


@app.command("ceiling")
def ceiling_command(
    users: Users,
    active: Active,
    max_rows: Annotated[
        int, typer.Option("--max-rows", min=1, help="The most rows that P may have.")
    ],
    seconds: Annotated[
        float, typer.Option("--seconds", min=0, help="When to stop lowering the ceiling.")
    ] = 60,
    catalog: CatalogFolder = None,
    as_json: Json = False,
) -> None:
    """Prove an upper bound for HpPDAs whose B is a level PDA.

    A level PDA is a stack of MAN PDAs, as in the paper. The bound is on the score that such HpPDAs
    can reach with at most --max-rows rows in P. Those with another B may pass it.
    """

    try:
        ceiling, score, closed, finished = hs.prove_ceiling(
            users, active, max_rows=max_rows, seconds=seconds, catalog=catalog
        )
    except KeyboardInterrupt:
        if saved := hs.stored_ceiling(catalog, users, active, max_rows):
            note(f"stopped early; the ceiling {saved.text} is saved in {saved.certificate}")
        raise
    if not finished and not closed:
        note("time ran out; the ceiling holds, but a greater `seconds=` may lower it")
    if as_json:
        facts = {"ceiling": ceiling.score, "score": score, "closed": closed, "finished": finished}
        proof = {"corners": ceiling.corners, "certificate": ceiling.certificate}
        return print_json(facts | proof | {"bounds": "level PDAs"})
    print_wrapped(ceiling_line(ceiling, score, max_rows))
    print_wrapped(f"the catalog: {score_line(score, max_rows, floor_missing=max_rows < users)}")
    print_wrapped(SCORE_MEANING)
    return print(f"the proof: {ceiling.certificate}")
