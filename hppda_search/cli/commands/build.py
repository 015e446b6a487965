"""`hppda build`."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

import hppda_search as hs
from designs.support.errors import InputError
from hppda_search.arrays.entry import Entry
from hppda_search.cli.common import (
    Active,
    CatalogFolder,
    Engine,
    Force,
    Json,
    Settings,
    Users,
    integer_list,
    note,
    print_json,
    settings,
)
from hppda_search.cli.entries import print_entries
from hppda_search.cli.reading import Reader, gathering, reads

app = typer.Typer(name="build", help="Build and verify a construction.")

Out = Annotated[Path | None, typer.Option("--out", metavar="FILE", help="Write the record here.")]
Save = Annotated[bool, typer.Option("--save", help="Add the record to the catalog.")]


@dataclass(frozen=True)
class _Output:
    """The flags that every construction takes."""

    out: Out = None
    force: Force = False
    save: Save = False
    engine: Engine = "count"
    catalog: CatalogFolder = None
    as_json: Json = False

    def finish(self, hppda: Entry, provenance: dict[str, Any]) -> None:
        """Verify what was built, keep it where the flags say, and print it."""
        from hppda_search.arrays.verify import require_valid
        from hppda_search.discovery.task import stamped
        from hppda_search.runtime import files

        if self.out:
            files.require_writable(self.out, replace=self.force)
        if self.save:
            files.require_writable_folder(hs.Catalog(self.catalog).folder)
        require_valid(hppda, engine=self.engine, progress=True)
        record = hs.Record(hppda, stamped(provenance))
        if self.out:
            files.write_output(self.out, record.to_text(), replace=self.force)
            note(f"wrote {self.out}")
        if self.save:
            note(hs.Catalog(self.catalog).keep(record).text)
        if self.as_json:
            print_json(record.to_json())
        else:
            print_entries([record])
            is_kept = self.out or self.save
            print("verified" if is_kept else "verified; keep it with --out FILE or --save")


_with_output = gathering("output", _Output)


@app.command("man")
@_with_output
def man(
    users: Users,
    active: Active,
    t: Annotated[int, typer.Argument(metavar="T", help="The stars in each row.")],
    *,
    output: _Output,
) -> None:
    """The MAN HpPDA, with a row for each T-subset of the users."""

    output.finish(hs.build_man(users, active, t), {"method": "man", "t": t})


@app.command("partition")
@_with_output
def partition(
    users: Users,
    q: Annotated[int, typer.Argument(metavar="Q", help="M/N is 1/Q.")],
    m: Annotated[int, typer.Argument(metavar="M", help="A file has Q^M pieces.")],
    dual: Annotated[bool, typer.Option("--dual", help="The dual, with M/N = (Q-1)/Q.")] = False,
    *,
    output: _Output,
) -> None:
    """The partition PDA for Q(M+1) users, repeated for K users, with K' = K."""

    hppda = hs.build_partition(users, q, m, dual=dual)
    provenance = {"method": "partition", "q": q, "m": m, "dual": dual}
    output.finish(hppda, provenance)


@app.command("pda")
@_with_output
def pda(
    family: Annotated[
        str,
        typer.Argument(metavar="FAMILY", help="One of those above, a recipe, or your PDA's file."),
    ],
    given: Settings = None,
    then: Annotated[
        list[str] | None,
        typer.Option("--then", metavar="OPERATION", help="One of those above; repeatable."),
    ] = None,
    *,
    output: _Output,
) -> None:
    """An ordinary PDA (K' = K) of a published family; operations on it or on yours.

    \b
    The families are recalled, not read in the papers. Their parameters:
      subsets     m, a, b, shared=0, form=1  (a=1 is the MAN PDA)
      orthogonal  q, m, t=1, parity=0        (parity=1 is the partition PDA)
      flexible    q, z, m
      packing     v, and m or block          (lists, such as 1,2)

    \b
    Operations:
      "conjugate FKS"      the old F, K and S become the new K, F and S
      "times FAMILY m=3"   the product with another PDA
      "users K"            delete or repeat columns
      "layers K PARTS"     repeat columns, with each file cut into parts
      drop-stars           remove useless stars, under an MDS code

    \b
    Example: hppda build pda packing --set v=17 --set m=1,2 --then drop-stars
    """
    from hppda_search.arrays.families.recipes import build_pda, provenance_of, recipe_text

    provenance: dict[str, Any]
    if "=" not in family and (family[:1].isdigit() or Path(family).is_file()):
        start = hs.Catalog(output.catalog).find(family)
        built = build_pda(start, then=then or (), **settings(given))
        provenance = {"method": "operations", "from": start.id, "then": then or []}
    else:
        recipe = recipe_text(family, settings(given), then or ())
        built, provenance = build_pda(recipe), provenance_of(recipe)
    output.finish(built, provenance)


@app.command("design")
@_with_output
@reads("design")
def design(
    source: Annotated[str, typer.Argument(metavar="DESIGN", help="A SPEC or a file.")],
    a: Annotated[str, typer.Option("--a", help="a_1,...,a_{K'-1}: the copies of each level.")],
    *,
    output: _Output,
    reader: Reader,
) -> None:
    """The t-design construction. K' is one more than the length of --a."""

    levels = integer_list(a, "--a")
    loaded = reader.design(source)
    hppda = hs.build_from_design(loaded, levels)
    provenance = {"method": "design", "design": loaded.name or Path(source).name}
    output.finish(hppda, provenance)


@app.command("orbits")
@_with_output
def orbits(
    users: Users,
    base: Annotated[
        list[str],
        typer.Option(
            "--base", metavar="1,2,4", help="A base row's stars, or none; 2x1,2,4 takes it twice."
        ),
    ],
    generator: Annotated[
        list[str] | None,
        typer.Option("--generator", metavar="CYCLES", help='A generator, such as "(1,2,3)(4,5)".'),
    ] = None,
    levels: Annotated[
        str | None, typer.Option("--levels", help="B is B(a), for a_0,...,a_{K'-1}.")
    ] = None,
    b_row: Annotated[
        list[str] | None,
        typer.Option("--b-row", metavar="ROW", help='Or each row of B, such as "* 3 4".'),
    ] = None,
    deliveries: Annotated[
        str | None,
        typer.Option(
            "--deliveries", metavar="ENTRY", help="Or the adaptive record with the deliveries."
        ),
    ] = None,
    *,
    output: _Output,
) -> None:
    """P from base rows under generators, as `show --describe` prints them."""
    from hppda_search.arrays.base_rows import placement_from_orbits, with_deliveries_of

    if sum(given is not None for given in (levels, b_row, deliveries)) != 1:
        raise InputError("give one of --levels, --b-row and --deliveries")
    rows = (row for word in base for row in _base_rows(word))
    placement = placement_from_orbits(users, generator or (), rows)
    hppda: Entry
    if deliveries is not None:
        hppda = with_deliveries_of(hs.Catalog(output.catalog).find(deliveries).hppda, placement)
    elif levels is not None:
        hppda = hs.HpPDA(placement, hs.level_pda(integer_list(levels, "--levels")))
    else:
        hppda = hs.HpPDA(placement, hs.PDA.from_strings(b_row or ()))
    output.finish(hppda, {"method": "supplied"})


def _base_rows(word: str) -> list[list[int]]:
    repeated = re.fullmatch(r"([1-9][0-9]{0,6})x(.*)", word)
    copies, listed = (int(repeated[1]), repeated[2]) if repeated else (1, word)
    row = [] if listed == "none" else integer_list(listed.strip("{}"), "--base")
    return [row for _ in range(copies)]
