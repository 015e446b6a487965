"""`hppda verify`."""

from typing import Annotated, Any

import typer

import hppda_search as hs
from designs.support.text import naming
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
from hppda_search.cli.reading import DeliveryFile, Reader, given_data, reads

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
    """Check a PDA, or an HpPDA on every set of K' users."""
    from hppda_search.arrays.delivery import active_users
    from hppda_search.arrays.formats.record import parse_arrays
    from hppda_search.arrays.verify import refuted, verify
    from hppda_search.catalog.store.record import Record, misstated
    from hppda_search.runtime.files import require_writable_folder

    if save:
        require_writable_folder(hs.Catalog(catalog).folder)
    else:
        existing_catalog(catalog)
    data = given_data(reader, catalog, entry, placement, delivery)
    with naming(entry or str(delivery)):
        hppda, fields = parse_arrays(data)
    listed = None if active is None else integer_list(active, "--active")
    users = listed and active_users(listed, *hppda.parameters[:2])
    verdict = verify(hppda, engine=engine, workers=workers, progress=True)
    if wrong := misstated(hppda, fields):
        verdict = refuted(hppda, "; ".join(filter(None, [verdict.reason, wrong])), verdict.users)
    report: dict[str, Any] = {"valid": verdict.valid, "parameters": hppda.parameters._asdict()}
    if not verdict.valid:
        report |= {"reason": verdict.reason} | ({"users": verdict.users} if verdict.users else {})
        print_json(report) if as_json else print(verdict)
        raise typer.Exit(1)
    if fields.get("id", hppda.id) != hppda.id:
        note(f"warning: the record states another id; that of its arrays is {hppda.id}")
    report["id"] = hppda.id
    report |= {key: getattr(verdict, key) for key in ("memory", "rate", "gain", "bound", "optimal")}
    lines = list(verdict.summary)
    if hppda.adaptive:
        report["deliveries"] = len(hppda.deliveries)
        if users:
            report["symbols"] = hppda.delivery_for(users).to_strings()
            lines.append(
                f"Users {active} get {len(report['symbols'])} symbols; see `show --active`."
            )
    else:
        report["classic"] = hppda.classic
        if users:
            report["zeta"] = _zeta(hppda, users, engine)
            zeta = ",".join(map(str, report["zeta"]))
            lines.append(f"For users {active}, the rows of P that match B are zeta = ({zeta}).")
    if save:
        stated = fields.get("provenance")
        provenance = stated if isinstance(stated, dict) else {"method": "supplied"}
        kept = hs.Catalog(catalog).keep(Record(hppda, provenance))
        note(kept.text)
        report |= {"saved": kept.added, "stored_as": kept.record.id}
    return print_json(report) if as_json else print("\n".join(lines))


def _zeta(hppda: "hs.HpPDA", users: tuple[int, ...], engine: str) -> tuple[int, ...] | None:
    if engine == "cpsat":
        from hppda_search.arrays.engines.cpsat import solve_zeta

        return solve_zeta(hppda, users, earliest=True)
    return hppda.zeta(users)
