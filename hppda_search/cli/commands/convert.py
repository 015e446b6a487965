"""`hppda convert`: write a design in another format."""

from pathlib import Path
from typing import Annotated, Literal

import typer

import designs
from designs.design import Design
from designs.support.errors import InputError
from hppda_search.cli.common import Force, Json, note, print_json
from hppda_search.cli.reading import DesignSource, Reader, reads
from hppda_search.runtime.files import require_writable, write_output

app = typer.Typer()

Format = Annotated[
    Literal["blocks", "matrix", "csv", "json", "latex", "gap", "magma", "dtrs", "mat"] | None,
    typer.Option("--format", help="By default, what FILE's ending suggests, or a block per line."),
]
Out = Annotated[Path | None, typer.Option("--out", metavar="FILE", help="Write the design here.")]


def output_format(format: str | None, out: Path | None, *, force: bool) -> str:
    """The format to write, once it is known that the output can be written."""
    from designs.formats.write import format_for

    if out:
        require_writable(out, replace=force)
    elif format == "mat":
        raise InputError("a .mat file is not text, so --format mat needs --out FILE")
    return format or (format_for(out) if out else "blocks")


def write_design(design: Design, format: str, out: Path | None, *, force: bool) -> None:
    """Write the design to `out`, or print it."""
    from designs.formats.matlab import design_mat

    if out is None:
        return print(designs.design_text(design, format), end="")
    content = design_mat(design) if format == "mat" else designs.design_text(design, format)
    return write_output(out, content, replace=force)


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
    chosen = output_format(format, out, force=force)
    design = reader.design(source)
    if out or not as_json:
        write_design(design, chosen, out, force=force)
    if out:
        note(f"wrote {design.b:,} blocks on {design.v:,} points to {out}")
    if as_json:
        print_json({"v": design.v, "blocks": design.blocks})
