"""`hppda show`: print the arrays of an entry."""

import json
from pathlib import Path
from typing import Annotated, Literal

import typer

from hppda_search.cli.common import CatalogToRead, Entry, Force, Json, integer_list, note

app = typer.Typer()

_ENDINGS = {".tex": "latex", ".csv": "csv", ".json": "json"}


@app.command()
def show(
    entry: Entry,
    format: Annotated[
        Literal["text", "latex", "csv", "json"] | None,
        typer.Option("--format", help="By default text, or what the ending of --out suggests."),
    ] = None,
    only: Annotated[
        Literal["P", "B"] | None,
        typer.Option("--only", case_sensitive=False, metavar="P|B", help="Print just this array."),
    ] = None,
    active: Annotated[
        str | None,
        typer.Option("--active", metavar="2,6,8", help="Print the delivery for these users."),
    ] = None,
    describe: Annotated[
        bool,
        typer.Option("--describe", help="For a paper: points, group, and P as base rows."),
    ] = False,
    out: Annotated[Path | None, typer.Option("--out", metavar="FILE", help="Write here.")] = None,
    force: Force = False,
    catalog: CatalogToRead = None,
    as_json: Json = False,
) -> None:
    """Print the arrays of an entry, its delivery for one set of users, or its description."""
    from designs.support.errors import InputError
    from hppda_search.arrays.entry import as_hppda
    from hppda_search.arrays.formats.write import array_text, delivery_text
    from hppda_search.arrays.verify import require_valid
    from hppda_search.catalog.catalog import Catalog
    from hppda_search.catalog.store.record import record_text, shown_json
    from hppda_search.runtime.files import write_output

    if as_json and not out and format not in (None, "json"):
        raise InputError(f"--json prints JSON, so --format {format} needs --out FILE")
    if sum([active is not None, only is not None, describe]) > 1:
        raise InputError("give only one of --active, --only and --describe")
    record = Catalog(catalog).find(entry)
    hppda = record.hppda

    def written(chosen: str) -> str:
        if describe:
            return _described(entry, catalog, chosen)
        if active is not None:
            require_valid(hppda, progress=True)
            delivery = hppda.delivery_for(integer_list(active, "--active"))
            return delivery_text(hppda.placement, delivery, chosen)
        if only:
            return array_text(hppda.placement if only == "P" else as_hppda(hppda).delivery, chosen)
        if chosen == "json":
            return record_text(shown_json(record))
        return array_text(hppda, chosen)

    if out:
        chosen = format or _ENDINGS.get(out.suffix.lower(), "text")
        write_output(out, written(chosen), replace=force)
        note(f"wrote {out} as {chosen}")
    if as_json or not out:
        print(written("json" if as_json else format or "text"), end="")


def _described(entry: str, catalog: Path | None, format: str) -> str:
    from hppda_search.evaluation.describe import describe
    from hppda_search.evaluation.report.description import description_text

    description = describe(entry, catalog=catalog)
    if format == "json":
        return json.dumps(description.to_json(), default=str) + "\n"
    return description_text(description, format)
