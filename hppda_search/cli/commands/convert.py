"""`hppda convert`: write a design in another format."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Literal

import typer

from designs.design import Design
from designs.support.errors import InputError
from hppda_search.cli.common import Force, Json, note, print_json
from hppda_search.cli.reading import DesignSource, Reader, reads

app = typer.Typer()

Format = Annotated[
    Literal["blocks", "matrix", "csv", "json", "latex", "gap", "magma", "dtrs", "mat"] | None,
    typer.Option("--format", help="By default, what FILE's ending suggests, or a block per line."),
]
Out = Annotated[Path | None, typer.Option("--out", metavar="FILE", help="Write the design here.")]


def write_design(
    load: Callable[[], Design], format: str | None, out: Path | None, *, force: bool, as_json: bool
) -> Design:
    """Check that the output can be written, then load the design and write or print it."""
    from designs.formats.matlab import design_mat
    from designs.formats.write import design_text, format_for
    from hppda_search.runtime.files import require_writable, write_output

    format = format or (format_for(out) if out else "blocks")
    if out:
        require_writable(out, replace=force)
    elif format == "mat":
        raise InputError("a .mat file is not text, so --format mat needs --out FILE")
    design = load()
    if out:
        content = design_mat(design) if format == "mat" else design_text(design, format)
        write_output(out, content, replace=force)
    elif not as_json:
        print(design_text(design, format), end="")
    return design


@app.command()
@reads("design")
def convert(
    source: DesignSource,
    format: Format = None,
    out: Out = None,
    force: Force = False,
    as_json: Json = False,
    *,
    reader: Reader,
) -> None:
    """Write a design in another format."""
    if as_json and not out and format not in (None, "json"):
        raise InputError(f"--json prints JSON, so --format {format} needs --out FILE")
    design = write_design(lambda: reader.design(source), format, out, force=force, as_json=as_json)
    if out:
        note(f"wrote {design.b:,} blocks on {design.v:,} points to {out}")
    if as_json:
        print_json({"v": design.v, "blocks": design.blocks})
