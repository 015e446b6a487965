"""`hppda lookup`."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from designs.support.errors import InputError
from hppda_search.cli.common import (
    Active,
    CacheShare,
    CatalogToRead,
    Json,
    MaxRows,
    Users,
    fraction,
    note,
    print_json,
    print_table,
    print_wrapped,
)
from hppda_search.cli.entries import ceiling_keys, print_picks, score_line, scored_entries
from hppda_search.runtime.command_lines import command_line
from hppda_search.runtime.numbers import approximately, number_text

if TYPE_CHECKING:
    from hppda_search.catalog.cells.constructed import Unbuilt
    from hppda_search.catalog.cells.entry import Pick
    from hppda_search.catalog.cells.lookup import Lookup

app = typer.Typer()

_MOST_UNBUILT_LINES = 8


@app.command("lookup")
def lookup_command(
    users: Users,
    active: Active,
    max_rows: MaxRows = None,
    cache_share: CacheShare = None,
    memory: Annotated[
        str | None,
        typer.Option("--memory", metavar="M/N", help="The same as --cache-share: M/N, not M."),
    ] = None,
    adaptive: Annotated[bool, typer.Option("--adaptive", help="Adaptive entries too.")] = False,
    everything: Annotated[
        bool, typer.Option("--all", help="Also the stored entries that lose.")
    ] = False,
    catalog: CatalogToRead = None,
    as_json: Json = False,
) -> None:
    """List the best entries for (K, K'), or with --cache-share the one or two to use there."""
    from hppda_search.catalog.cells.lookup import choose
    from hppda_search.catalog.store.shelf import shelf_of

    if memory is not None and cache_share is not None:
        raise InputError("give only one of --memory and --cache-share")
    flag, text = ("--cache-share", cache_share) if memory is None else ("--memory", memory)
    share = None if text is None else fraction(text, flag)
    if share is not None and share > 1:
        raise InputError(f"{flag} is M/N here, so it lies from 0 to 1, not at {share}")
    shelf = shelf_of(catalog)
    choice = choose(shelf, users, active, max_rows, share, everything, adaptive)
    ceiling, keys = None, {}
    if max_rows:
        from hppda_search.catalog.ceilings import stored_ceiling

        ceiling = stored_ceiling(catalog, users, active, max_rows)
        level = choice
        if ceiling and adaptive:
            level = choose(shelf, users, active, max_rows, None, everything=False, adaptive=False)
        keys = ceiling_keys(ceiling, level.score)
    settled = bool(ceiling and ceiling.score == 0 and active > 2 and not adaptive)
    advice = _advice(choice, (users, active), max_rows, catalog, adaptive, settled)
    if as_json:
        if advice:
            note(advice)
        return print_json(_json(choice) | keys)
    if share is not None:
        print_wrapped(f"{flag} {text} is read as M/N = {share}, the share of each file in a cache")
    if choice.offers:
        print_picks(choice.offers)
        print_wrapped(_legend(choice.offers))
        print_wrapped(score_line(choice.score, max_rows))
    if ceiling:
        state = "no level PDA scores more" if keys["closed"] else "one may score more"
        print_wrapped(f"ceiling {ceiling.text} (rounded up), which bounds level PDAs only: {state}")
    if choice.too_large:
        _print_too_large(choice.too_large, users)
    if advice:
        print(advice)
    return None


def _json(choice: Lookup[Pick]) -> dict[str, Any]:
    return {
        **scored_entries(choice.entries, choice.score),
        "points": [
            {"id": entry.id, **crr._asdict(), "origin": entry.origin}
            for entry, crr in choice.offers
        ],
        "too_large": [
            {"weight": weight, "parameters": parameters._asdict(), **crr._asdict()}
            for weight, parameters, crr in choice.too_large
        ],
    }


def _advice(
    choice: Lookup[Pick],
    cell: tuple[int, int],
    max_rows: int | None,
    catalog: Path | None,
    adaptive: bool,
    settled: bool,
) -> str | None:
    """What to do where there is no entry. A cell is `settled` if its ceiling is 0."""
    users, active = cell
    if active == 1:
        return "With one active user R = 1 - M/N needs no coding, and no search can beat it."
    if any(pick.entry.label != "uncoded" for pick in choice.offers):
        return None
    missing = "no coded entry" if choice.offers else "no entry"
    within = " within the budget" if max_rows else ""
    verdict = f"{missing} for K = {users}, K' = {active}{within}"
    if settled or max_rows == 1:  # One row holds a star for everyone or for no one.
        return verdict
    search = command_line("search", *cell, adaptive=adaptive, max_rows=max_rows, catalog=catalog)
    return f"{verdict}\nrun: {search}"


def _legend(picks: Sequence[Pick]) -> str:
    held = [pick.entry for pick in picks]
    sentences = [
        "Each line is a point of crr, the scheme of Chinnapadamala, Rajput and Rajan: a user "
        "stores M/N of each file, the server sends R files, and a file is cut into so many pieces. "
        "An id is K-K'-F-F'-Z-Z'-S and a digest."
    ]
    if any(crr.min_stars != entry.parts[0].min_stars for entry, crr in picks):
        sentences.append("B rows 2+: only those with 2 or more stars (place --min-stars 2).")
    if any(entry.adaptive for entry in held):
        sentences.append(
            "B rows any: adaptive, with the id K-K'-a-F-Z-L-S; it serves smaller K and K' too."
        )
    if any(entry.origin == "inherited" and not entry.adaptive for entry in held):
        sentences.append("From K-K': cut from an entry stored for that cell.")
    if any(entry.has_bounds and entry.record.claimed for entry in held):
        sentences.append("A claimed bound was not proved here; catalog check --bounds tries to.")
    return " ".join(sentences)


def _print_too_large(points: Sequence[Unbuilt], users: int) -> None:
    from hppda_search.arrays.constructions import MAX_CELLS

    step = -(-len(points) // _MOST_UNBUILT_LINES)
    some = f" {len(points[::step])} of {len(points):,} points; --json has all." if step > 1 else ""
    least = min(point.parameters.F for point in points)
    how = f" --max-rows {least} builds the smallest." if least * users <= MAX_CELLS else ""
    print_wrapped(
        "Better, but too large to build here: complete designs, with a row for each set of w "
        f"users.{some}{how}"
    )
    print_table(
        ["w", "B rows", "F", "Z", "S", "pieces", "M/N", "R"],
        [
            [
                *(weight, f"{crr.min_stars}+"),
                *map(approximately, (sizes.F, sizes.Z, sizes.S, crr.pieces)),
                *(number_text(value, 8) for value in crr.point),
            ]
            for weight, sizes, crr in points[::step]
        ],
    )
