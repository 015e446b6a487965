"""`hppda ceiling`."""

from typing import Annotated

import typer

from hppda_search.cli.common import Active, CatalogFolder, Json, Users, note, print_json

app = typer.Typer()


@app.command("ceiling")
def ceiling_command(
    users: Users,
    active: Active,
    max_rows: Annotated[
        int, typer.Option("--max-rows", min=1, help="The row budget: the greatest F.")
    ],
    seconds: Annotated[
        float, typer.Option("--seconds", min=0, help="When to stop lowering the ceiling.")
    ] = 60,
    catalog: CatalogFolder = None,
    as_json: Json = False,
) -> None:
    """Prove an upper bound on the score of level PDAs."""
    from hppda_search.catalog.ceilings import prove_ceiling, stored_ceiling
    from hppda_search.scoring.score import score_text

    try:
        ceiling, score, closed, finished = prove_ceiling(
            users, active, max_rows=max_rows, seconds=seconds, catalog=catalog
        )
    except KeyboardInterrupt:
        if saved := stored_ceiling(catalog, users, active, max_rows):
            note(f"stopped early; the ceiling {saved.text} is saved in {saved.certificate}")
        raise
    if not finished and not closed:
        note("time ran out; the ceiling holds, but a greater `seconds=` may lower it")
    if as_json:
        print_json(
            {
                "ceiling": ceiling.score,
                "score": score,
                "closed": closed,
                "bounds": "level PDAs",
                "finished": finished,
                "corners": ceiling.corners,
                "certificate": ceiling.certificate,
            }
        )
        return
    print(
        f"ceiling {ceiling.text} (rounded up): no HpPDAs for K = {users}, K' = {active} with at "
        f"most {max_rows} rows score more, if B is a level PDA"
    )
    if score > ceiling.score:
        verdict = "above the ceiling, by entries whose B is not a level PDA"
    else:
        verdict = "no level PDA scores more" if closed else "a level PDA may score more"
    print(f"score {score_text(score)} (rounded down) in the catalog: {verdict}")
    print(f"certificate: {ceiling.certificate}")
