"""`hppda lookup`."""

import os
import re
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Any

import typer

import hppda_search as hs
from designs.support.errors import InputError, LimitError
from hppda_search.catalog.cells.constructed import Unbuilt
from hppda_search.catalog.cells.entry import Pick
from hppda_search.catalog.cells.lookup import BetterScheme, Lookup, better_scheme, choose
from hppda_search.catalog.store.shelf import shelf_of
from hppda_search.cli.common import (
    Active,
    CacheShare,
    CatalogToRead,
    Json,
    MaxPieces,
    MaxRows,
    Users,
    fraction,
    note,
    print_json,
    print_wrapped,
)
from hppda_search.cli.entries import (
    SCORE_MEANING,
    ceiling_keys,
    ceiling_line,
    print_picks,
    rows_used,
    score_line,
    scored_entries,
)
from hppda_search.runtime.command_lines import command_line
from hppda_search.runtime.numbers import approximately

app = typer.Typer()

_COUNT = re.compile(r"[1-9][0-9]{0,8}")
_SWITCHES = {"--adaptive": "adaptive", "--all": "everything", "--json": "as_json"}


@app.command("lookup")
def lookup_command(
    users: Users,
    active: Active,
    max_rows: MaxRows = None,
    max_pieces: MaxPieces = None,
    cache_share: CacheShare = None,
    memory: Annotated[str | None, typer.Option("--memory", hidden=True)] = None,
    adaptive: Annotated[
        bool, typer.Option("--adaptive", help="Also entries whose B depends on who is online.")
    ] = False,
    everything: Annotated[
        bool, typer.Option("--all", help="Also the stored entries that lose.")
    ] = False,
    catalog: CatalogToRead = None,
    as_json: Json = False,
) -> None:
    """List the best arrays in the catalog for (K, K').

    Each line is a corner of the lowest curve of R against M/N that the paper's scheme gives with
    them. With --cache-share, only the one or two arrays to use at that memory are listed.
    """

    if memory is not None and cache_share is not None:
        raise InputError("give only one of --memory and --cache-share")
    flag, text = ("--cache-share", cache_share) if memory is None else ("--memory", memory)
    share = None if text is None else fraction(text, flag)
    if share is not None and share > 1:
        raise InputError(f"{flag} is M/N here, so it lies from 0 to 1, not at {share}")
    shelf = shelf_of(catalog)
    wanted = max_rows, share, everything, adaptive, max_pieces
    choice = choose(shelf, users, active, *wanted, ordinary=users == active)
    ceiling, keys = None, {}
    if max_rows and not max_pieces:  # A ceiling knows nothing of the pieces.
        ceiling = hs.stored_ceiling(catalog, users, active, max_rows)
        differs = ceiling and (adaptive or users == active)
        level = choose(shelf, users, active, max_rows) if differs else choice
        keys = ceiling_keys(ceiling, level.score)
    hopeless = max_pieces or (ceiling and ceiling.score == 0 and active > 2 and not adaptive)
    search = {"adaptive": adaptive, "max_rows": max_rows, "catalog": catalog}
    advice = _advice(choice, users, active, {} if hopeless else search)
    pieces = max_pieces or max((pick.crr.pieces for pick in choice.offers), default=max_rows or 1)
    better = better_scheme(users, active, (pick.crr.point for pick in choice.offers), pieces, share)
    if as_json:
        for line in advice:
            note(line)
        return print_json(_json(choice) | keys | {"better_scheme": better and better._asdict()})
    if memory is not None:  # In `evaluate` this flag is M.
        print_wrapped(f"{flag} {text} is read as M/N = {share}, the share of each file in a cache")
    if choice.offers:
        print_picks(choice.offers)
        print_wrapped(_legend(choice.offers, shared=share is not None))
        print("to see an entry:", command_line("show", choice.offers[0].entry.id, catalog=catalog))
    if choice.offers and not max_pieces and share is None:  # A score is of the whole curve.
        print("\n" + score_line(choice.score, max_rows, floor_missing=not choice.has_floor))
        print_wrapped(SCORE_MEANING)
        if ceiling and max_rows and all(pick.entry.levels for pick in choice.offers):
            print_wrapped(ceiling_line(ceiling, level.score, max_rows))
    if choice.too_large:
        print_wrapped(_too_large_text(choice.too_large, users))
    for line in advice:
        print(line)
    if better:
        print()
        _print_better(better, users, active)
    return None


def run_if_plain(words: Sequence[str]) -> bool:
    """Run `lookup WORDS` without Typer, whose parser takes as long to load as the lookup to run.

    Returns False, with nothing done, unless the words are plainly right. Typer then reads them.
    """
    if len(words) < 2 or not all(map(_COUNT.fullmatch, words[:2])):
        return False
    options: dict[str, Any] = {}
    rest = iter(words[2:])
    for flag in rest:
        if flag in _SWITCHES:
            options[_SWITCHES[flag]] = True
        elif flag in ("--max-rows", "--max-pieces") and _COUNT.fullmatch(value := next(rest, "")):
            options[flag[2:].replace("-", "_")] = int(value)
        elif flag == "--cache-share" and (value := next(rest, "")):
            options["cache_share"] = value
        elif flag == "--catalog" and os.access(value := next(rest, ""), os.R_OK):
            options["catalog"] = Path(value)
        else:
            return False
    lookup_command(int(words[0]), int(words[1]), **options)
    return True


def _json(choice: Lookup[Pick]) -> dict[str, Any]:
    return {
        **scored_entries(choice.entries, choice.score),
        "points": [
            {"id": entry.id, **crr._asdict(), "origin": entry.origin}
            for entry, crr in choice.offers
        ],
        "limit_reached": choice.score == 1 and choice.has_floor,
        "too_large": [
            {"weight": weight, "parameters": parameters._asdict(), **crr._asdict()}
            for weight, parameters, crr in choice.too_large
        ],
    }


def _advice(choice: Lookup[Pick], users: int, active: int, search: dict[str, Any]) -> list[str]:
    """Where there is no coded entry: a line that says so, and a search if it has options."""
    if active == 1:
        return ["With one active user R = 1 - M/N needs no coding, and no search can beat it."]
    if any(pick.entry.label != "uncoded" for pick in choice.offers):
        return []
    from hppda_search.discovery.task import require_searchable

    missing = "no coded entry" if choice.offers else "no entry"
    rows = search.get("max_rows")
    within = " within the budget" if rows or not search else ""
    lines = [f"{missing} for K = {users}, K' = {active}{within}"]
    # One row holds a star for everyone or for no one. For K' = 2 a search seeks only the identity.
    if search and (rows or users) >= (users if active == 2 else 2):
        with suppress(LimitError):
            require_searchable(users, active, rows or users, adaptive=search["adaptive"])
            lines.append(f"run: {command_line('search', users, active, **search)}")
    return lines


def _legend(picks: Sequence[Pick], *, shared: bool) -> str:
    """A sentence for each thing that the table shows. `shared` lines are those for one memory."""
    held = [pick.entry for pick in picks]
    sentences = [
        "Each user stores the share M/N of every file, the server sends as much as R files, and a "
        "file is cut into that many pieces (the subpacketization)."
    ]
    if shared and len(picks) > 1:
        sentences.append("For a memory between these two, split each file between the two arrays.")
    if part := next(filter(None, map(rows_used, picks)), None):
        sentences.append(
            f"B rows {part} means that only the rows of B with {part[:-1]} or more stars are used."
        )
    if any(entry.adaptive and entry.is_ordinary for entry in held):
        sentences.append("An id K-K-a-... is an ordinary PDA, which also serves fewer users.")
    if any(entry.adaptive and not entry.is_ordinary for entry in held):
        sentences.append(
            "An id with -a- is adaptive: its B depends on who is online, and it also serves "
            "smaller K and K'."
        )
    if any(entry.origin == "inherited" and not entry.adaptive for entry in held):
        sentences.append("A source `from K-K'` is an entry for that system, cut down to this one.")
    if any(entry.has_bounds and entry.record.claimed for entry in held):
        sentences.append("A claimed bound was not proved here; catalog check --bounds tries to.")
    return " ".join(sentences)


def _print_better(better: BetterScheme, users: int, active: int) -> None:
    rate, ours = (f"{float(each):.3g}" for each in (better.rate, better.entries_rate))
    print_wrapped(
        f"Other schemes with at most {better.max_pieces} pieces do much better at M/N = "
        f"{better.memory}: R = {rate} in place of {ours}. To see them, run:"
    )
    options = {"cache_share": better.memory, "max_pieces": better.max_pieces}
    print("  " + command_line("evaluate", users, active, users, **options))


def _too_large_text(points: Sequence[Unbuilt], users: int) -> str:
    from hppda_search.arrays.constructions import MAX_CELLS

    rows = min(point.parameters.F for point in points)
    return (
        "Complete designs, with a row for every set of users of one size, give better points but "
        f"are too large to build; --json lists those points. The smallest has {approximately(rows)}"
        + (f" rows, and --max-rows {rows} builds it." if rows * users <= MAX_CELLS else " rows.")
    )
