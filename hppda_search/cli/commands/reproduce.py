"""`hppda reproduce`."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from hppda_search.cli.common import Force, Json, note, print_json, print_table

app = typer.Typer()


@app.command()
def reproduce(
    out: Annotated[
        Path, typer.Option("--out", metavar="DIR", help="The folder for the figures and the table.")
    ] = Path("hppda-paper"),
    image_format: Annotated[
        Literal["pdf", "png", "svg"], typer.Option("--format", help="The format of the figures.")
    ] = "pdf",
    force: Force = False,
    as_json: Json = False,
) -> None:
    """Compute the paper's four figures and its Table I."""
    from hppda_search.evaluation.glossary import EARLIER, GLOSSARY
    from hppda_search.evaluation.paper import reproduce_paper, tie_notes
    from hppda_search.evaluation.report.exports import pair
    from hppda_search.runtime.numbers import with_decimal

    _, table, files = reproduce_paper(out, image_format=image_format, replace=force)
    note(f"wrote {', '.join(path.name for path in files)} in {out}")
    if as_json:
        rows = [
            {
                "figure": row.figure,
                "system": row.system,
                "design": row.design,
                "from": pair(row.lead.start),
                "to": pair(row.lead.end),
                "ties": list(map(pair, row.lead.ties)),
                "paper": {"from": row.printed[:2], "to": row.printed[2:]},
                "agrees": row.agrees,
            }
            for row in table
        ]
        print_json({"table": rows, "files": files})
        return
    print("Table I: where crr is below baseline, mt, improved-mt, rr and improved-rr\n")
    for row in table:
        verdict = "agrees" if row.agrees else "differs"
        print(f"Figure {row.figure}, (K,K',N) = {row.system}, {row.design}: the paper {verdict}")
        values = zip(("from M", "R", "to M", "R"), row.computed, row.printed, strict=True)
        lines = [(label, with_decimal(exact), printed) for label, exact, printed in values]
        print_table(("", "computed", "the paper"), lines)
        print()
    print_table(("scheme", "what it is"), [(name, GLOSSARY[name]) for name in (*EARLIER, "crr")])
    for text in tie_notes(table):
        print(f"\n{text}")
