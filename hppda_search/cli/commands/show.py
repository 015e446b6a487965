"""`hppda show`: print the arrays of an entry."""

import json
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

import designs
import hppda_search as hs
from hppda_search.cli.common import CatalogToRead, Entry, Force, Json, integer_list, note
from hppda_search.cli.reading import Reader, given_record, reads

app = typer.Typer()

_ENDINGS = {".tex": "latex", ".csv": "csv", ".json": "json", ".mat": "mat"}


@app.command()
@reads("array")
def show(
    entry: Entry,
    format: Annotated[
        Literal["text", "latex", "csv", "json", "mat"] | None,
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
    *,
    reader: Reader,
) -> None:
    """Print the arrays of an entry, its delivery for one set of users, or its description."""
    from hppda_search.arrays.entry import as_hppda
    from hppda_search.arrays.formats.write import array_mat, array_text, delivery_text
    from hppda_search.arrays.verify import require_valid
    from hppda_search.catalog.store.record import record_text, shown_json
    from hppda_search.runtime.files import require_writable, write_output

    if format == "mat" and not out:
        raise designs.InputError("--format mat is not text, so it needs --out FILE")
    if as_json and not out and format not in (None, "json"):
        raise designs.InputError(f"--json prints JSON, so --format {format} needs --out FILE")
    if sum([active is not None, only is not None, describe]) > 1:
        raise designs.InputError("give only one of --active, --only and --describe")
    if out:
        require_writable(out, replace=force)
    record = given_record(reader, catalog, entry)
    hppda = record.hppda
    part: Any = hppda.P if only == "P" else hppda
    if only == "B" and not (hppda.adaptive and hppda.pda):
        part = as_hppda(hppda).B

    def written(chosen: str) -> str:
        if describe:
            # The command that rebuilds an adaptive entry has to name its file.
            description = hs.describe(entry if hppda.adaptive else record, catalog=catalog)
            if chosen == "json":
                return json.dumps(description.to_json(), default=str) + "\n"
            return hs.description_text(description, chosen)
        if active is not None:
            require_valid(hppda, progress=True)
            delivery = hppda.delivery_for(integer_list(active, "--active"))
            return delivery_text(hppda.placement, delivery, chosen)
        if chosen == "json" and not only:
            return record_text(shown_json(record))
        return array_text(part, chosen)

    if out:
        chosen = format or _ENDINGS.get(out.suffix.lower(), "text")
        as_mat = chosen == "mat" and active is None and not describe
        write_output(out, array_mat(part) if as_mat else written(chosen), replace=force)
        note(f"wrote {out} as {chosen}")
    if as_json or not out:
        print(written("json" if as_json else format or "text"), end="")
