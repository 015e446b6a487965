"""`hppda compare`."""

from __future__ import annotations

from collections.abc import Sequence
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
from hppda_search.cli.entries import decimal
from hppda_search.cli.reading import Reader, reads

if TYPE_CHECKING:
    from designs.design import Design
    from hppda_search.arrays.equivalence import Equivalence
    from hppda_search.arrays.hppda import HpPDA
    from hppda_search.arrays.placement import Placement
    from hppda_search.evaluation.compare import Assessment

app = typer.Typer()

_MOST_PRINTED_IMAGES = 64


@app.command("compare")
@reads("array", "design")
def compare_command(
    entry: ArraysOrEntry = None,
    placement: PlacementFile = None,
    delivery: Annotated[
        Path | None, typer.Option("--delivery", metavar="FILE", help="The array B.")
    ] = None,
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
    array = _given(reader, entry, placement, delivery, design, online)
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


def _given(
    reader: Reader,
    entry: str | None,
    placement: Path | None,
    delivery: Path | None,
    design: str | None,
    online: int | None,
) -> HpPDA | Placement | Design | str:
    from hppda_search.arrays.hppda import HpPDA

    if sum(map(bool, (entry, placement, delivery, design, online))) == (1 if entry else 2):
        if entry:
            return (reader.arrays(Path(entry)) if Path(entry).is_file() else None) or entry
        if placement and delivery:
            beside = reader.placement(placement, beside_delivery=True)
            return HpPDA(beside, reader.delivery(delivery))
        if placement and online:
            return reader.placement(placement)
        if design and online:
            return reader.design(design)
    raise InputError(
        "give ENTRY, or --placement with --delivery, or --placement or --design with --online K'"
    )


def _json(found: Assessment) -> dict[str, Any]:
    mapping = found.equivalence and {
        name: part and part._asdict() for name, part in zip("PB", found.equivalence, strict=True)
    }
    return {
        "valid": True,
        "id": found.record.id,
        "parameters": found.record.hppda.parameters._asdict(),
        "verdict": found.verdict,
        "verdict_one_b": found.verdict_one_b,
        "better_on": found.better_on,
        "points": [
            {
                **point.crr._asdict(),
                **{name: value for name, value in point._asdict().items() if name != "crr"},
                "rivals": [rival._asdict() for rival in point.rivals],
            }
            for point in found.points
        ],
        "equivalent_to": found.equivalent_to,
        "mapping": mapping,
        "same_placement": found.same_placement,
        "automorphisms": found.automorphisms,
        "construction": found.construction._asdict(),
        "score": found.score,
        "catalog_score": found.catalog_score,
        "joint_score": found.joint_score,
        "ceiling": found.ceiling and found.ceiling.score,
        "ceiling_rows": found.ceiling_rows,
        "ceiling_bounds": "level PDAs",
        "under_ceiling": found.under_ceiling,
    }


def _print(found: Assessment, *, fitted: bool) -> None:
    from hppda_search.evaluation.report import assessment as words

    sizes = found.record.hppda.parameters
    names = ",".join(sizes._fields).replace("_prime", "'")
    kind = "an HpPDA" if "F_prime" in sizes._fields else "an adaptive HpPDA"
    print(f"verified: {kind} with ({names}) = {sizes}")
    if fitted:
        print("B is the largest level PDA that fits P, less any unicasts that it can spare.")
    print()
    print_table(
        ["M/N", "R", "pieces", "verdict", "catalog R", "ceiling R", "limit R"],
        [
            [
                *(decimal(crr.memory), decimal(crr.rate), crr.pieces, verdict, decimal(rate)),
                *("-" if ceiling is None else decimal(ceiling), decimal(limit)),
            ]
            for crr, verdict, rate, _, ceiling, limit in found.points
        ],
    )
    for point in found.points:
        print_wrapped(words.point_text(point), indent="  ")
    print()
    print_wrapped(words.verdict_text(found))
    print_wrapped(words.room_text(found))
    print()
    print_wrapped(words.novelty_text(found))
    if found.equivalence and found.equivalent_to != found.record.id:
        _print_mapping(found.equivalence)
    print_wrapped(found.construction.text)
    print_wrapped(words.group_text(found))


def _print_mapping(equivalence: Equivalence) -> None:
    print("These checked permutations turn it into that entry; 1, 2, ... go to:")
    for array, relabelling in zip("PB", equivalence, strict=True):
        for name, images in relabelling._asdict().items() if relabelling else ():
            if images:
                print_wrapped(f"  {name} of {array}: {_images(images)}", indent="    ")


def _images(images: Sequence[int]) -> str:
    if list(images) == sorted(images):
        return "themselves"
    if len(images) > _MOST_PRINTED_IMAGES:
        return f"--json lists all {len(images):,}"
    return " ".join(map(str, images))
