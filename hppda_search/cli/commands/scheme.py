"""`hppda scheme`: the families, the proof of one scheme, and its matrices."""

import io
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import hppda_search as hs
from designs.support.errors import InputError
from hppda_search.cli.common import Force, Json, integer_list, note, print_json, print_wrapped
from hppda_search.cli.runs import ActiveUsers, Run, RunEntry, facts, runs, summary

if TYPE_CHECKING:
    from hppda_search.schemes.scheme import Matrices

app = typer.Typer(name="scheme", help="List the schemes, prove one, or print its matrices.")


@app.command("list")
def list_all(as_json: Json = False) -> None:
    """Every family of schemes, with its source and the parameters that --set takes."""
    from hppda_search.schemes.registry import FAMILIES, list_schemes

    if as_json:
        print_json({"schemes": [family._asdict() for family in list_schemes()]})
        return
    explained: set[object] = set()
    for family in FAMILIES.values():
        print(f"{family.name}: {family.summary}")
        print_wrapped(f"  {family.credit}", "  ")
        for each in family.parameters:
            if each not in explained:
                print_wrapped(f"    {each.name}: {each.meaning}", "      ")
        if again := [each.name for each in family.parameters if each in explained]:
            print(f"    {', '.join(again)}: as above")
        explained.update(family.parameters)
    print("\nTo prove one: hppda scheme verify --scheme grouped --system 12,8 --set g=4 --set t=2")


@app.command()
@runs
def verify(entry: RunEntry = None, as_json: Json = False, *, run: Run) -> None:
    """Prove by ranks that every user of every active set decodes."""

    scheme = run.build(entry)
    verdict = hs.verify_scheme(scheme)
    if as_json:
        print_json({**facts(scheme), **vars(verdict)})
    else:
        print(summary(scheme))
        word = {True: "Proved", False: "Not a valid scheme", None: "Not proved"}[verdict.valid]
        print_wrapped(f"{word}: {verdict.proof}.")
    raise typer.Exit({True: 0, False: 1, None: 3}[verdict.valid])


@app.command()
@runs
def matrices(
    active: ActiveUsers,
    entry: RunEntry = None,
    out: Annotated[
        Path | None, typer.Option("--out", metavar="FILE", help="A .txt, .npz or .mat file.")
    ] = None,
    force: Force = False,
    as_json: Json = False,
    *,
    run: Run,
) -> None:
    """The cache C_u and the encoder E_u of each active user u, over GF(2^8) or GF(2^16)."""
    from hppda_search.runtime.files import require_writable, write_output

    users = integer_list(active, "--active")
    if out:
        if out.suffix.lower() not in (".txt", ".npz", ".mat"):
            raise InputError(f"cannot tell the format of {out}; use .txt, .npz or .mat")
        require_writable(out, replace=force)
    found = hs.scheme_matrices(run.build(entry), users)
    if out:
        write_output(out, _content(found, out.suffix.lower()), replace=force)
        note(f"wrote {out}")
    if as_json:
        lists = ({user: each.tolist() for user, each in kind.items()} for kind in found[1:])
        print_json(dict(zip(found._fields, (found.field_bits, *lists), strict=True)))
    elif not out:
        print(_content(found, ".txt").decode(), end="")


def _content(found: "Matrices", ending: str) -> bytes:
    import numpy as np

    named = {f"C_{user}": matrix for user, matrix in found.caches.items()}
    named |= {f"E_{user}": matrix for user, matrix in found.encoders.items()}
    stream = io.BytesIO()
    if ending == ".npz":
        np.savez_compressed(stream, allow_pickle=False, field_bits=found.field_bits, **named)
    elif ending == ".mat":
        from scipy.io import savemat

        savemat(stream, {"field_bits": found.field_bits, **named}, do_compression=True)
    else:
        head = f"Over GF(2^{found.field_bits}). User u stores C_u W of each file W. "
        stream.write(f"# {head}The server sends\n# the sum of E_u W over the files W that".encode())
        stream.write(b" the users u ask for.\n")
        for name, matrix in named.items():
            np.savetxt(stream, matrix, "%d", header=f"{name}: {len(matrix)} x {matrix.shape[1]}")
    return stream.getvalue()
