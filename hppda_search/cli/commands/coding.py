"""`place`, `deliver`, `decode` and `simulate`: the schemes on real bytes."""

from pathlib import Path
from typing import Annotated

import typer

import hppda_search as hs
from designs.support.errors import InputError
from hppda_search.cli.common import (
    Force,
    Json,
    Seed,
    fraction,
    integer_list,
    print_json,
    print_table,
    printable,
)
from hppda_search.cli.runs import ActiveUsers, Run, RunEntry, facts, runs, summary

app = typer.Typer()


@app.command()
@runs
def place(
    arguments: Annotated[
        list[str],
        typer.Argument(
            metavar="[ENTRY] FILE...",
            help="An entry, if the scheme runs on one; then files 1 to N.",
        ),
    ],
    out: Annotated[Path, typer.Option("--out", metavar="DIR", help="Where the folders go.")],
    part: Annotated[
        str,
        typer.Option(
            "--part", metavar="FROM,TO", help="Place only this part of each file, such as 0,3/8."
        ),
    ] = "0,1",
    force: Force = False,
    as_json: Json = False,
    *,
    run: Run,
) -> None:
    """Encode files, and write DIR/server and the caches DIR/user-1 to DIR/user-K."""
    entry, files = (arguments[0], arguments[1:]) if run.takes_entry else (None, arguments)
    ends = [fraction(end.strip(), "--part") for end in part.split(",")]
    if len(ends) != 2:
        raise InputError(f"--part takes two shares such as 0,3/8, not {part!r:.60}")
    scheme = run.build(entry)

    placed = hs.place(scheme, files, out, part=(ends[0], ends[1]), replace=force, progress=True)
    if as_json:
        print_json({**facts(scheme), "users": scheme.users, "files": files, **vars(placed)})
        return
    print_table(["file", "name"], enumerate(files, 1))
    print(summary(scheme))
    print(f"Each cache holds {placed.cache_bytes:,} bytes; the files have {placed.file_bytes:,}.")
    print(printable(f"Wrote server and user-1 to user-{scheme.users} in {out}"))


@app.command()
def deliver(
    server: Annotated[Path, typer.Argument(metavar="DIR/server", help="The server's folder.")],
    active: ActiveUsers,
    demands: Annotated[
        str, typer.Option("--demands", metavar="FILES", help="Their files, in the same order.")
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

    sent = hs.deliver(server, users, files, out, replace=force, progress=True)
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

    got = hs.decode(cache, broadcast, out, replace=force, progress=True)
    if as_json:
        print_json(vars(got))
    else:
        what = f"file {got.file} ({got.name}, {got.size:,} bytes)"
        print(printable(f"User {got.user} decoded {what} to {out}"))


@app.command()
@runs
def simulate(
    entry: RunEntry = None,
    samples: Annotated[
        int, typer.Option("--samples", min=1, help="The most sets of users to run.")
    ] = 250,
    everything: Annotated[bool, typer.Option("--all", help="Run every set of users.")] = False,
    files: Annotated[int | None, typer.Option("--files", min=1, help="N; K' by default.")] = None,
    size: Annotated[
        int | None, typer.Option("--size", min=1, help="Bytes in a file; 64 a piece by default.")
    ] = None,
    seed: Seed = 0,
    as_json: Json = False,
    *,
    run: Run,
) -> None:
    """Place, deliver and decode random files in memory, for every set of users or a sample."""
    scheme = run.build(entry)

    result = hs.simulate(
        scheme,
        samples=None if everything else samples,
        files=files,
        size=size,
        seed=seed,
        progress=True,
    )
    failed = len(result.failures)
    if as_json:
        print_json({**facts(scheme), **vars(result), "failed": failed})
    else:
        scope = "all" if result.checked == result.subsets else f"a sample of {result.checked:,} of"
        print(summary(scheme))
        print(f"Ran {scope} {result.subsets:,} sets of users: {failed:,} failed.")
        for users in result.failures[:10]:
            print("Wrong bytes for users", ",".join(map(str, users)))
    if failed:
        raise typer.Exit(1)
