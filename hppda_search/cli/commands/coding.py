"""`place`, `deliver`, `decode` and `simulate`: the schemes on real bytes."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from designs.support.errors import InputError
from hppda_search.cli.common import (
    CatalogToRead,
    Force,
    Json,
    Seed,
    fraction,
    integer_list,
    print_json,
    print_table,
    printable,
)

if TYPE_CHECKING:
    from hppda_search.coding.scheme import Scheme

app = typer.Typer()

SchemeName = Annotated[
    str,
    typer.Option(
        "--scheme",
        metavar="NAME",
        help="On an entry: crr, rr, improved-rr, pruned or adaptive. Else reed-muller or grouped.",
    ),
]
Dimension = Annotated[
    int | None, typer.Option("--dimension", metavar="D", min=1, help="Pieces per file, for pruned.")
]
MinStars = Annotated[
    int, typer.Option("--min-stars", min=0, help="Use only the rows of B with this many stars.")
]
System = Annotated[
    str | None,
    typer.Option(
        "--system",
        metavar="K,K'[,T]",
        help="Run ENTRY for this K,K'. For reed-muller and grouped, K,K',T in place of ENTRY.",
    ),
]
GroupSize = Annotated[
    int | None,
    typer.Option("--group-size", metavar="G", min=1, help="Users served at a time, for grouped."),
]

_WITHOUT_ENTRY = ("reed-muller", "grouped")


def _scheme(
    name: str,
    entry: str | None,
    system: str | None,
    group_size: int | None,
    dimension: int | None,
    min_stars: int,
    catalog: Path | None,
) -> "Scheme":
    from hppda_search.catalog.catalog import Catalog
    from hppda_search.coding import scheme

    names = (*scheme.MDS_SCHEMES, *_WITHOUT_ENTRY)
    if name not in names:
        raise InputError(f"--scheme is {', '.join(names[:-1])} or {names[-1]}, not {name!r:.40}")
    if (name == scheme.GROUPED) != (group_size is not None):
        raise InputError("--scheme grouped and --group-size G go together")
    numbers = [] if system is None else integer_list(system, "--system")
    if name in _WITHOUT_ENTRY:
        if len(numbers) != 3:
            raise InputError(f"{name} needs --system K,K',T, such as 8,3,2")
        if entry is not None or dimension is not None or min_stars:
            raise InputError(f"{name} takes no ENTRY, --dimension or --min-stars")
        users, active, t = numbers
        if group_size is None:
            return scheme.reed_muller_scheme(users, active, t)
        return scheme.grouped_scheme(users, active, t, group_size)
    if len(numbers) not in (0, 2):
        raise InputError(f"{name} takes --system K,K'; a T goes with reed-muller or grouped")
    if entry is None:
        raise InputError(f"{name} needs an ENTRY: a record file, an id, or a unique prefix of one")
    return scheme.mds_scheme(
        Catalog(catalog).find(entry),
        name,
        dimension=dimension,
        min_stars=min_stars,
        system=(numbers[0], numbers[1]) if numbers else None,
        progress=True,
    )


def _facts(scheme: "Scheme") -> dict[str, Any]:
    return {
        "scheme": scheme.name,
        "memory": scheme.memory,
        "rate": scheme.rate,
        "pieces": scheme.pieces,
        "field": f"GF(2^{scheme.field_bits})",
    }


def _summary(scheme: "Scheme") -> str:
    return "{scheme}: M/N = {memory}, R = {rate}, D = {pieces}, over {field}".format(
        **_facts(scheme)
    )


@app.command()
def place(
    arguments: Annotated[
        list[str],
        typer.Argument(
            metavar="ENTRY FILE...",
            help="An entry (none for reed-muller or grouped), then files 1 to N.",
        ),
    ],
    out: Annotated[Path, typer.Option("--out", metavar="DIR", help="Where the folders go.")],
    name: SchemeName = "crr",
    dimension: Dimension = None,
    min_stars: MinStars = 0,
    system: System = None,
    group_size: GroupSize = None,
    part: Annotated[
        str,
        typer.Option(
            "--part", metavar="FROM,TO", help="Place only this part of each file, such as 0,3/8."
        ),
    ] = "0,1",
    catalog: CatalogToRead = None,
    force: Force = False,
    as_json: Json = False,
) -> None:
    """Encode files, and write DIR/server and the caches DIR/user-1 to DIR/user-K."""
    entry, files = (None, arguments) if name in _WITHOUT_ENTRY else (arguments[0], arguments[1:])
    ends = [fraction(end.strip(), "--part") for end in part.split(",")]
    if len(ends) != 2:
        raise InputError(f"--part takes two shares such as 0,3/8, not {part!r:.60}")
    scheme = _scheme(name, entry, system, group_size, dimension, min_stars, catalog)

    from hppda_search.coding import operations

    placed = operations.place(
        scheme, files, out, part=(ends[0], ends[1]), replace=force, progress=True
    )
    if as_json:
        print_json({**_facts(scheme), "users": scheme.users, "files": files, **vars(placed)})
        return
    print_table(["file", "name"], enumerate(files, 1))
    print(_summary(scheme))
    print(f"Each cache holds {placed.cache_bytes:,} bytes; the files have {placed.file_bytes:,}.")
    print(printable(f"Wrote server and user-1 to user-{scheme.users} in {out}"))


@app.command()
def deliver(
    server: Annotated[Path, typer.Argument(metavar="DIR/server", help="The server's folder.")],
    active: Annotated[
        str, typer.Option("--active", metavar="2,6,8", help="Up to K' users, in any order.")
    ],
    demands: Annotated[
        str, typer.Option("--demands", metavar="1,3,4", help="Their files, in the same order.")
    ],
    out: Annotated[
        Path | None, typer.Option("--out", metavar="FILE", help="Where the broadcast goes.")
    ] = None,
    explain: Annotated[bool, typer.Option("--explain", help="Print the transmissions.")] = False,
    force: Force = False,
    as_json: Json = False,
) -> None:
    """Write the broadcast that serves the active users."""
    if out is None and not explain:
        raise typer.BadParameter("pass --out FILE, or --explain to see the transmissions only")
    users, files = integer_list(active, "--active"), integer_list(demands, "--demands")

    from hppda_search.coding import operations

    sent = operations.deliver(server, users, files, out, replace=force, progress=True)
    if as_json:
        lines = {"transmissions": sent.transmissions} if explain else {}
        print_json({"rate": sent.rate, "sent_bytes": sent.sent_bytes, **lines})
        return
    for line in sent.transmissions if explain else ():
        print(line)
    print(f"R = {sent.rate}: {sent.sent_bytes:,} bytes" + printable(f" in {out}" if out else ""))


@app.command()
def decode(
    cache: Annotated[Path, typer.Argument(metavar="DIR/user-k", help="The user's folder.")],
    broadcast: Annotated[Path, typer.Argument(metavar="BROADCAST", help="What deliver wrote.")],
    out: Annotated[Path, typer.Option("--out", metavar="FILE", help="Where the file goes.")],
    force: Force = False,
    as_json: Json = False,
) -> None:
    """Rebuild a user's file from its own folder and the broadcast."""
    from hppda_search.coding import operations

    got = operations.decode(cache, broadcast, out, replace=force, progress=True)
    if as_json:
        print_json(vars(got))
    else:
        what = f"file {got.file} ({got.name}, {got.size:,} bytes)"
        print(printable(f"User {got.user} decoded {what} to {out}"))


@app.command()
def simulate(
    entry: Annotated[
        str | None,
        typer.Argument(metavar="ENTRY", help="An entry; none for reed-muller or grouped."),
    ] = None,
    name: SchemeName = "crr",
    dimension: Dimension = None,
    min_stars: MinStars = 0,
    system: System = None,
    group_size: GroupSize = None,
    samples: Annotated[
        int, typer.Option("--samples", min=1, help="The most sets of users to run.")
    ] = 250,
    everything: Annotated[bool, typer.Option("--all", help="Run every set of users.")] = False,
    files: Annotated[int | None, typer.Option("--files", min=1, help="N; K' by default.")] = None,
    size: Annotated[
        int | None, typer.Option("--size", min=1, help="Bytes in a file; 64 a piece by default.")
    ] = None,
    seed: Seed = 0,
    catalog: CatalogToRead = None,
    as_json: Json = False,
) -> None:
    """Place, deliver and decode random files in memory, for every set of users or a sample."""
    scheme = _scheme(name, entry, system, group_size, dimension, min_stars, catalog)

    from hppda_search.coding import simulation

    result = simulation.simulate(
        scheme,
        samples=None if everything else samples,
        files=files,
        size=size,
        seed=seed,
        progress=True,
    )
    failed = len(result.failures)
    if as_json:
        print_json({**_facts(scheme), **vars(result), "failed": failed})
    else:
        scope = "all" if result.checked == result.subsets else f"a sample of {result.checked:,} of"
        print(_summary(scheme))
        print(f"Ran {scope} {result.subsets:,} sets of users: {failed:,} failed.")
        for users in result.failures[:10]:
            print("Wrong bytes for users", ",".join(map(str, users)))
    if failed:
        raise typer.Exit(1)
