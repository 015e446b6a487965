"""`hppda verify`."""

from __future__ import annotations

from math import comb
from typing import TYPE_CHECKING, Annotated, Any

import typer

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
from hppda_search.cli.given import DeliveryFile, given_arrays
from hppda_search.cli.reading import Reader, reads

if TYPE_CHECKING:
    from hppda_search.arrays.hppda import HpPDA
    from hppda_search.arrays.pda import PDA

app = typer.Typer()


@app.command("verify")
@reads("array")
def verify_command(
    entry: ArraysOrEntry = None,
    placement: PlacementFile = None,
    delivery: DeliveryFile = None,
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
    from hppda_search.arrays.verify import Verdict, verify
    from hppda_search.catalog.catalog import Catalog, stated_arrays
    from hppda_search.catalog.store.record import Record, misstated

    if not save:
        existing_catalog(catalog)
    if delivery and not (entry or placement or active or save):
        return _check_pda(reader.delivery(delivery), as_json)
    given = given_arrays(reader, entry, placement, delivery)
    hppda, fields = (
        stated_arrays(Catalog(catalog), given) if isinstance(given, str) else (given, {})
    )
    listed = None if active is None else integer_list(active, "--active")
    users = listed and active_users(listed, *hppda.parameters[:2])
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
    sets = f"all {comb(*hppda.parameters[:2]):,} sets of users"
    lines = [f"verified: {hppda.title}"]
    if hppda.adaptive:
        report["deliveries"] = len(hppda.deliveries)
        lines.append(f"its {len(hppda.deliveries):,} stored deliveries cover {sets}")
        if users:
            report["symbols"] = hppda.delivery_for(users).to_strings()
            lines.append(f"users {active}: {len(report['symbols'])} symbols; see `show --active`")
    else:
        report["classic"] = hppda.classic
        lines.append(f"rows zeta exist for {sets} ({engine})")
        if users:
            report["zeta"] = _zeta(hppda, users, engine)
            lines.append(f"users {active}: zeta = ({','.join(map(str, report['zeta']))})")
    if save:
        stated = fields.get("provenance")
        provenance = stated if isinstance(stated, dict) else {"method": "supplied"}
        kept = Catalog(catalog).keep(Record(hppda, provenance))
        note(kept.text)
        report |= {"saved": kept.added, "stored_as": kept.record.id}
    return print_json(report) if as_json else print("\n".join(lines))


def _zeta(hppda: HpPDA, users: tuple[int, ...], engine: str) -> tuple[int, ...] | None:
    if engine == "cpsat":
        from hppda_search.arrays.engines.cpsat import solve_zeta

        return solve_zeta(hppda, users, earliest=True)
    return hppda.zeta(users)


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
