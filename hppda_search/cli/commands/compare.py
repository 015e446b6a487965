"""`hppda compare`."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import hppda_search as hs
from designs.support.errors import InputError, RefutedError
from hppda_search.cli.common import (
    CatalogToRead,
    Force,
    Json,
    PlacementFile,
    Workers,
    note,
    print_json,
    print_table,
    print_wrapped,
)
from hppda_search.cli.reading import DeliveryFile, Reader, given_record, reads
from hppda_search.runtime.numbers import number_text

if TYPE_CHECKING:
    from hppda_search.evaluation.assessment import Assessment

app = typer.Typer()

_PLAIN_KEYS = (
    *("verdict", "verdict_one_b", "better_on", "equivalent_to", "same_placement", "automorphisms"),
    *("score", "catalog_score", "joint_score", "ceiling_rows", "under_ceiling"),
    *("counts", "family", "family_recipe"),
)


@app.command("compare")
@reads("array", "design")
def compare_command(
    entry: Annotated[
        str | None,
        typer.Argument(metavar="[ENTRY]", help="An id, a file with a PDA or HpPDA, or a folder."),
    ] = None,
    placement: PlacementFile = None,
    delivery: DeliveryFile = None,
    design: Annotated[
        str | None, typer.Option("--design", metavar="DESIGN", help="A SPEC or a file, as P.")
    ] = None,
    online: Annotated[
        int | None,
        typer.Option("--online", min=1, metavar="K'", help="For a P or a design without B."),
    ] = None,
    plot: Annotated[
        Path | None, typer.Option("--plot", metavar="FILE", help="Draw it: .png, .pdf or .svg.")
    ] = None,
    force: Force = False,
    workers: Workers = None,
    catalog: CatalogToRead = None,
    as_json: Json = False,
    *,
    reader: Reader,
) -> None:
    """Verify an array, and say whether it is known or beats what is known."""
    from hppda_search.runtime.files import require_writable, write_output

    if entry and Path(entry).is_dir():
        if placement or delivery or design or online or plot:
            raise InputError("a folder is compared by itself, without other arrays or --plot")
        return _compare_folder(entry, catalog, as_json)
    if plot:
        require_writable(plot, replace=force)
        from hppda_search.evaluation.report.plots import format_of, render

        image_format = format_of(plot)
    array: Any
    if not (online or design or (placement and not delivery)):
        array = given_record(reader, catalog, entry, placement, delivery)
    elif online and not (entry or delivery) and bool(placement) != bool(design):
        array = reader.placement(placement) if placement else reader.design(str(design))
    else:
        raise InputError("--online K' goes with --placement alone or with --design, which need it")
    try:
        found = hs.compare(array, online, catalog=catalog, workers=workers, progress=True)
    except RefutedError as error:
        if as_json:
            print_json({"valid": False, "reason": str(error)})
        else:
            print(error)
        raise typer.Exit(1) from None
    if plot:
        write_output(plot, render(hs.draw_assessment(found), image_format), replace=force)
        note(f"wrote {plot}")
    return print_json(_json(found)) if as_json else _print(found, fitted=online is not None)


def _json(found: Assessment) -> dict[str, Any]:
    mapping = found.equivalence and {
        name: part and part._asdict() for name, part in zip("PB", found.equivalence, strict=True)
    }
    points = []
    for point in found.points:
        fields: dict[str, Any] = point._asdict() | {
            "rivals": [rival._asdict() for rival in point.rivals]
        }
        points.append(fields.pop("crr")._asdict() | fields)
    return {
        "valid": True,
        "id": found.record.id,
        "parameters": found.record.hppda.parameters._asdict(),
        **{name: getattr(found, name) for name in _PLAIN_KEYS},
        "points": points,
        "mapping": mapping,
        "construction": found.construction._asdict(),
        "ceiling": found.ceiling and found.ceiling.score,
        "ceiling_bounds": "level PDAs",
    }


def _print(found: Assessment, *, fitted: bool) -> None:
    entry = found.record.hppda
    print(f"verified: {entry.title}")
    if fitted:
        print("B is the largest level PDA that fits P, without rows that have no star.")
    for sentence in found.summary:
        print(f"  {sentence}") if sentence.startswith("hppda") else print_wrapped(sentence, "  ")
    if found.construction.man is not None or found.construction.from_design:
        print_wrapped(found.construction.text, indent="  ")
    legend = {
        "catalog R": f"the least rate from the catalog's entries with at most {entry.parameters.F} "
        "rows and the published PDAs that were compared, with memory sharing",
        "ceiling R": f"no HpPDA with at most {found.ceiling_rows} rows, and with a level PDA B(a) "
        "as its B, has less",
        "limit R": "no HpPDA of any size has less",
    }
    if not (found.ceiling and found.under_ceiling):
        del legend["ceiling R"]
    rows = []
    for crr, verdict, rate, _, ceiling, limit in found.points:
        rates = (
            [rate, ceiling, limit] if ceiling is not None and found.under_ceiling else [rate, limit]
        )
        memory, *texts = (number_text(value, 8) for value in (*crr.point, *rates))
        rows.append([memory, texts[0], crr.pieces, verdict, *texts[1:]])
    print()
    print_table(["M/N", "R", "pieces", "verdict", *legend], rows)
    for column, meaning in legend.items():
        print_wrapped(f"{column}: {meaning}.", indent="  ")


def _compare_folder(folder: str, catalog: Path | None, as_json: bool) -> None:

    found = hs.compare_folder(folder, catalog=catalog)
    if as_json:
        keys = "verdict", "counts", "equivalent_to", "family"
        entries = [{"id": f.record.id} | {key: getattr(f, key) for key in keys} for f in found]
        return print_json({"entries": entries})
    rows = []
    for each in found:
        known = "in the catalog" if each.equivalent_to else each.family and f"family {each.family}"
        rows.append([each.record.id, each.verdict, *each.counts.values(), known or ""])
    print_table(["id", "verdict", "better", "level", "worse", "known"], rows)
    better = sum(each.verdict == "better" for each in found)
    return print_wrapped(
        f"{better} of {len(found)} beat the catalog's entries with no more rows. The numbers say "
        "at how many of its points (M/N, R) an entry is better, level or worse."
    )
