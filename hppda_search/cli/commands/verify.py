"""`hppda verify`."""

from __future__ import annotations

from math import comb
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from designs.support.errors import InputError
from hppda_search.cli.common import (
    ArraysOrEntry,
    CatalogFolder,
    Engine,
    Json,
    PlacementFile,
    Workers,
    existing_catalog,
    integer_list,
    note,
    print_json,
)
from hppda_search.cli.reading import Reader, reads

if TYPE_CHECKING:
    from hppda_search.arrays.adaptive import AdaptiveHpPDA
    from hppda_search.arrays.hppda import HpPDA
    from hppda_search.arrays.pda import PDA

app = typer.Typer()


@app.command("verify")
@reads("array")
def verify_command(
    entry: ArraysOrEntry = None,
    placement: PlacementFile = None,
    delivery: Annotated[
        Path | None,
        typer.Option("--delivery", metavar="FILE", help="The array B. Alone, check it as a PDA."),
    ] = None,
    active: Annotated[
        str | None, typer.Option("--active", metavar="2,6,8", help="Show zeta for these users.")
    ] = None,
    engine: Engine = "count",
    workers: Workers = None,
    save: Annotated[bool, typer.Option("--save", help="Add it to the catalog if valid.")] = False,
    catalog: CatalogFolder = None,
    as_json: Json = False,
    *,
    reader: Reader,
) -> None:
    """Check an HpPDA on every set of K' users."""
    from hppda_search.arrays.delivery import active_users
    from hppda_search.arrays.hppda import HpPDA
    from hppda_search.arrays.verify import Verdict, verify
    from hppda_search.catalog.catalog import Catalog, stated_arrays
    from hppda_search.catalog.store.record import Record, misstated

    if not save:
        existing_catalog(catalog)
    if delivery and not (entry or placement or active or save):
        return _check_pda(reader.delivery(delivery), as_json)
    fields: dict[str, Any] = {}
    if entry and not (placement or delivery):
        typed = reader.arrays(Path(entry)) if Path(entry).is_file() else None
        hppda, fields = (typed, {}) if typed else stated_arrays(Catalog(catalog), entry)
    elif placement and delivery and not entry:
        hppda = HpPDA(reader.placement(placement, beside_delivery=True), reader.delivery(delivery))
    else:
        raise InputError("give ENTRY, or both --placement and --delivery, or --delivery alone")
    users = (
        None
        if active is None
        else active_users(integer_list(active, "--active"), *hppda.parameters[:2])
    )
    verdict = verify(hppda, engine=engine, workers=workers, progress=True)
    if wrong := misstated(hppda, fields):
        verdict = Verdict(False, "; ".join(filter(None, [verdict.reason, wrong])), verdict.users)
    report: dict[str, Any] = {"valid": verdict.valid, "parameters": hppda.parameters._asdict()}
    if not verdict.valid:
        report |= {"reason": verdict.reason} | ({"users": verdict.users} if verdict.users else {})
        if as_json:
            print_json(report)
        else:
            print(f"not an HpPDA: {verdict.reason}")
        raise typer.Exit(1)
    if fields.get("id", hppda.id) != hppda.id:
        note(f"warning: the record states another id; that of its arrays is {hppda.id}")
    report["id"] = hppda.id
    if isinstance(hppda, HpPDA):
        report["classic"] = hppda.classic
        if users:
            report["zeta"] = _zeta(hppda, users, engine)
    else:
        report["deliveries"] = len(hppda.deliveries)
        if users:
            report["symbols"] = hppda.delivery_for(users).to_strings()
    if save:
        provenance = fields.get("provenance")
        record = Record(
            hppda, provenance if isinstance(provenance, dict) else {"method": "supplied"}
        )
        kept = Catalog(catalog).keep(record)
        note(kept.text)
        report |= {"saved": kept.added, "stored_as": kept.record.id}
    if as_json:
        return print_json(report)
    if isinstance(hppda, HpPDA):
        return _print_valid(hppda, engine, users, report.get("zeta"))
    return _print_adaptive(hppda, users)


def _zeta(hppda: HpPDA, users: tuple[int, ...], engine: str) -> tuple[int, ...] | None:
    if engine == "cpsat":
        from hppda_search.arrays.engines.cpsat import solve_zeta

        return solve_zeta(hppda, users, earliest=True)
    from hppda_search.arrays.entry import find_zeta

    return find_zeta(hppda, users)


def _print_valid(
    hppda: HpPDA, engine: str, users: tuple[int, ...] | None, zeta: tuple[int, ...] | None
) -> None:
    sets = comb(*hppda.parameters[:2])
    print(f"verified: a {hppda.parameters} HpPDA, on all {sets:,} sets of users ({engine})")
    print("classic: Z < F'" if hppda.classic else "not classic: Z >= F', so rr does not apply")
    if users and zeta:
        print(f"users {','.join(map(str, users))}: zeta = ({','.join(map(str, zeta))})")


def _print_adaptive(entry: AdaptiveHpPDA, users: tuple[int, ...] | None) -> None:
    sets = comb(*entry.parameters[:2])
    print(f"verified: an adaptive HpPDA with (K,K',F,Z,L,S) = {entry.parameters}")
    print(f"its {len(entry.deliveries):,} stored deliveries cover all {sets:,} sets of users")
    if users:
        listed, symbols = ",".join(map(str, users)), len(entry.delivery_for(users).symbols)
        print(f"users {listed}: {symbols} symbols, which `show --active` prints")


def _check_pda(delivery: PDA, as_json: bool) -> None:
    sizes = (delivery.users, len(delivery.cells), delivery.stars, delivery.symbols)
    defect = delivery.defect()
    if as_json:
        parameters = dict(zip(("K_prime", "F_prime", "Z_prime", "S"), sizes, strict=True))
        reason = {"reason": defect} if defect else {}
        print_json({"valid": not defect, "parameters": parameters, **reason})
    else:
        print(f"not a PDA: {defect}" if defect else "verified: a [{},{},{},{}] PDA".format(*sizes))
    raise typer.Exit(1 if defect else 0)
