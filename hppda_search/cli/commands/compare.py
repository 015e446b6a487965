"""`hppda compare`."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from designs.support.errors import InputError, RefutedError
from hppda_search.cli.common import (
    ArraysOrEntry,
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
from hppda_search.cli.given import DeliveryFile, given_arrays
from hppda_search.cli.reading import Reader, reads
from hppda_search.runtime.numbers import number_text

if TYPE_CHECKING:
    from hppda_search.evaluation.compare import Assessment

app = typer.Typer()

_PLAIN_KEYS = (
    *("verdict", "verdict_one_b", "better_on", "equivalent_to", "same_placement", "automorphisms"),
    *("score", "catalog_score", "joint_score", "ceiling_rows", "under_ceiling"),
)


@app.command("compare")
@reads("array", "design")
def compare_command(
    entry: ArraysOrEntry = None,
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
    """Verify an array, and say whether the catalog has it or anything better."""
    from hppda_search.evaluation.compare import compare
    from hppda_search.runtime.files import require_writable, write_output

    if plot:
        require_writable(plot, replace=force)
        from hppda_search.evaluation.report.plots import format_of, render

        image_format = format_of(plot)
    array: Any
    if not (online or design or (placement and not delivery)):
        array = given_arrays(reader, entry, placement, delivery)
    elif online and not (entry or delivery) and bool(placement) != bool(design):
        array = reader.placement(placement) if placement else reader.design(str(design))
    else:
        raise InputError("--online K' goes with --placement alone or with --design, which need it")
    try:
        found = compare(array, online, catalog=catalog, workers=workers, progress=True)
    except RefutedError as error:
        if as_json:
            print_json({"valid": False, "reason": str(error)})
        else:
            print(error)
        raise typer.Exit(1) from None
    if plot:
        from hppda_search.evaluation.report.assessment_plot import draw_assessment

        write_output(plot, render(draw_assessment(found), image_format), replace=force)
        note(f"wrote {plot}")
    if as_json:
        print_json(_json(found))
    else:
        _print(found, fitted=online is not None)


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
    from hppda_search.evaluation.report import assessment as words

    print(f"verified: {found.record.hppda.title}")
    if fitted:
        print("B is the largest level PDA that fits P, without rows that have no star.")
    rows = []
    for crr, verdict, rate, _, ceiling, limit in found.points:
        values = crr.memory, crr.rate, rate, ceiling, limit
        texts = ["-" if value is None else number_text(value, 8) for value in values]
        rows.append([*texts[:2], crr.pieces, verdict, *texts[2:]])
    print_table(["M/N", "R", "pieces", "verdict", "catalog R", "ceiling R", "limit R"], rows)
    sentences = [*map(words.point_text, found.points), "", words.verdict_text(found)]
    sentences += [words.room_text(found), "", words.novelty_text(found)]
    for sentence in (*sentences, found.construction.text, words.group_text(found)):
        print_wrapped(sentence)
