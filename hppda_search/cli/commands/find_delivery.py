"""`hppda find-delivery`: the shortest delivery for one set of active users."""

from typing import Annotated, Literal

import typer

import hppda_search as hs
from designs.support.errors import InputError
from hppda_search.cli.common import (
    CatalogToRead,
    Json,
    PlacementFile,
    Seed,
    integer_list,
    note,
    print_json,
)
from hppda_search.cli.reading import Reader, given_record, reads

app = typer.Typer()


@app.command("find-delivery")
@reads("array")
def find_delivery_command(
    active: Annotated[str, typer.Option("--active", metavar="2,6,8", help="The active users.")],
    entry: Annotated[
        str | None, typer.Argument(metavar="[ENTRY]", help="An id or a file, for its P and L.")
    ] = None,
    placement: PlacementFile = None,
    received: Annotated[
        int | None,
        typer.Option(
            "--received", metavar="L", help="Rows for each user; by default all it lacks."
        ),
    ] = None,
    engine: Annotated[
        Literal["local", "cpsat"],
        typer.Option("--engine", help="cpsat can prove that no fewer symbols serve."),
    ] = "local",
    seconds: Annotated[float | None, typer.Option("--seconds", help="The time to use.")] = None,
    format: Annotated[Literal["text", "latex", "csv"], typer.Option("--format")] = "text",
    seed: Seed = 0,
    catalog: CatalogToRead = None,
    as_json: Json = False,
    *,
    reader: Reader,
) -> None:
    """Search for the fewest symbols that serve one set of users."""
    from hppda_search.runtime.progress import compiling_announced

    if entry and not placement:
        hppda = given_record(reader, catalog, entry).hppda
        array, usual = hppda.placement, hppda.received
    elif placement and not entry:
        array = reader.placement(placement)
        usual = len(array.rows) - array.stars
    else:
        raise InputError("give either ENTRY or --placement FILE")
    users, needed = integer_list(active, "--active"), usual if received is None else received
    with compiling_announced(True):
        found = hs.find_delivery(array, users, needed, engine=engine, seconds=seconds, seed=seed)
    delivery = found.delivery
    if as_json:
        arrays = {"users": delivery.users, "symbols": delivery.to_strings()}
        sizes = {"L": needed, "S": len(delivery.symbols), "bound": found.bound}
        print_json({**arrays, **sizes, "optimal": found.optimal})
        return
    print(hs.delivery_text(array, delivery, format), end="")
    note(str(found))
