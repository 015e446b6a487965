"""`hppda design`: build, check, compare and list t-designs."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import typer

from designs.support.errors import InputError
from hppda_search.cli.common import (
    Force,
    Json,
    Seed,
    note,
    print_json,
    print_table,
    print_wrapped,
    printable,
)
from hppda_search.cli.reading import Reader, reads

app = typer.Typer(name="design", help="Build, check, compare and list t-designs.")


@app.command()
def build(
    spec: Annotated[str, typer.Argument(metavar="SPEC", help='Such as 3-8-4-1 or "3-(8,4,1)".')],
    out: Annotated[
        Path | None, typer.Option("--out", metavar="FILE", help="Write the design here.")
    ] = None,
    format: Annotated[
        str | None,
        typer.Option(
            "--format",
            help="blocks, matrix, csv, json, latex, gap, magma or dtrs; by default as FILE ends.",
        ),
    ] = None,
    seconds: Annotated[
        float, typer.Option("--seconds", min=0, help="Time to search if no family gives it.")
    ] = 30,
    seed: Seed = 0,
    force: Force = False,
    as_json: Json = False,
) -> None:
    """Construct a simple t-design and check it."""
    from designs.design import Design
    from designs.formats.write import design_text, format_for
    from designs.library import build_design
    from designs.parameters import parse_spec
    from hppda_search.runtime.files import require_writable, write_output

    parameters = parse_spec(spec)
    format = format or (format_for(out) if out else "blocks")
    design_text(Design(2, [(1,), (2,)]), format)  # Refuses an unknown format before any search.
    if out:
        require_writable(out, replace=force)
    design = build_design(parameters, seconds=seconds, seed=seed)
    if out:
        write_output(out, design_text(design, format), replace=force)
    noun = "blocks" if design.b > 1 else "block"
    summary = f"{parameters}: {design.b:,} {noun}, checked"
    if as_json:
        t, k, lam = parameters.t, parameters.k, parameters.lam
        sizes = {"v": design.v, "b": design.b, "k": k, "t": t, "lambda": lam}
        print_json({**sizes, "blocks": design.blocks})
    elif out:
        print(f"{summary}, written to {out}")
    else:
        note(summary)
        print(design_text(design, format), end="")


@app.command()
@reads("design")
def check(
    file: Annotated[str, typer.Argument(metavar="FILE", help="A design file, or a SPEC.")],
    t: Annotated[
        int | None, typer.Option("--t", min=1, help="Check this strength; exit 1 if it fails.")
    ] = None,
    automorphisms: Annotated[
        bool, typer.Option("--automorphisms", help="Also its automorphism group.")
    ] = False,
    as_json: Json = False,
    *,
    reader: Reader,
) -> None:
    """Say what a file holds: v, b, k, the greatest strength t (0 if none) and its λ."""
    from designs.check import check_design, greatest_strength, repeated_blocks

    design = reader.design(file)
    outcome = None if t is None else check_design(design, t)
    strength = greatest_strength(design)
    facts: dict[str, Any] = {"v": design.v, "b": design.b, "k": design.k, "t": strength.t}
    facts |= {"lambda": strength.lam, "repeated_blocks": repeated_blocks(design)}
    if outcome is not None:
        facts |= {"valid": outcome.valid, "checked_t": t, "checked_lambda": outcome.lam}
        facts |= {"uncovered": outcome.uncovered}
        if not outcome.valid:
            facts |= {"reason": outcome.reason, "subset": outcome.subset}
            facts["subset_labels"] = outcome.subset and list(map(design.label, outcome.subset))
    if automorphisms:
        from designs.isomorphism import automorphism_group

        facts["automorphisms"], facts["generators"] = automorphism_group(design)
        facts["labels"] = [design.label(point) for point in range(1, design.v + 1)]
    if as_json:
        print_json(facts)
    else:
        _print_facts(facts)
        if automorphisms:
            _print_group(facts["automorphisms"], facts["generators"], facts["labels"])
    if outcome is not None and not outcome.valid:
        raise typer.Exit(1)


def _print_facts(facts: dict[str, Any]) -> None:
    v, k, t, lam = facts["v"], facts["k"], facts["t"], facts["lambda"]
    row = [v, facts["b"], "varies" if k is None else k, t, lam, facts["repeated_blocks"]]
    print_table(["v", "b", "k", "t", "λ", "repeated blocks"], [row])
    if "reason" in facts:
        print(f"Not a {facts['checked_t']}-design: {facts['reason']}.")
    elif "valid" in facts:
        print(f"It is a {facts['checked_t']}-({v},{k},{facts['checked_lambda']}) design.")
    elif t:
        print(f"It is a {t}-({v},{k},{lam}) design.")
    else:
        why = (
            "its blocks differ in size"
            if k is None
            else "its points lie in unequal numbers of blocks"
        )
        print(f"Not a t-design for any t ≥ 1: {why if k != 0 else 'its blocks are empty'}.")


def _print_group(order: int, generators: list[tuple[int, ...]], labels: list[str]) -> None:
    from designs.permutations import cycle_text

    print(f"Its automorphism group has order {order:,} on the points (by BLISS).")
    if generators:
        print("Generators, each checked:")
    for images in generators:
        print("  " + printable(cycle_text([image - 1 for image in images], labels)))


@app.command()
@reads("design")
def isomorphic(
    first: Annotated[str, typer.Argument(metavar="A", help="A design file, or a SPEC.")],
    second: Annotated[str, typer.Argument(metavar="B", help="Another.")],
    pick_b: Annotated[
        int | None,
        typer.Option("--pick-b", min=0, metavar="N", help="--pick for B, where it differs."),
    ] = None,
    as_json: Json = False,
    *,
    reader: Reader,
) -> None:
    """Say whether renaming A's points gives B; exit 1 if not. Repeated blocks count."""
    from designs.isomorphism import find_isomorphism

    ours = reader.design(first)
    theirs = (reader if pick_b is None else replace(reader, pick=pick_b)).design(second)
    images = find_isomorphism(ours, theirs)
    named = [(ours.label(p), theirs.label(image)) for p, image in enumerate(images or (), 1)]
    if as_json:
        labels = dict(named) if images else None
        print_json({"isomorphic": bool(images), "mapping": images, "mapping_labels": labels})
    elif images:
        print("Isomorphic. This checked mapping turns the blocks of A into those of B:")
        print_wrapped(printable(" ".join(f"{point}->{image}" for point, image in named)))
    elif (ours.v, ours.b) != (theirs.v, theirs.b):
        sizes = (f"{each.b:,} blocks on {each.v:,} points" for each in (ours, theirs))
        print("Not isomorphic: A has {}, and B {}.".format(*sizes))
    else:
        print("Not isomorphic (by BLISS, which gives no certificate for a no).")
    raise typer.Exit(0 if images else 1)


@app.command()
@reads("design")
def classify(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A file of many designs.")],
    as_json: Json = False,
    *,
    reader: Reader,
) -> None:
    """Sort the designs of a file into isomorphism classes."""
    from designs.formats.read import read_designs
    from designs.isomorphism import automorphism_group, classify_designs

    if reader.pick is not None:
        raise InputError("classify reads every design of the file, so it takes no --pick")
    readings = read_designs(file, read_as=reader.read_as, first_point=reader.first_point)
    said = (each for reading in readings for each in (f"read as {reading.how}", *reading.notes))
    for sentence in dict.fromkeys(said):
        note(f"{file}: {sentence}")
    designs = [reading.design for reading in readings]
    classes = classify_designs(designs)
    firsts = [designs[members[0] - 1] for members in classes]
    orders = [automorphism_group(design).order for design in firsts]
    if as_json:
        return print_json({"classes": classes, "automorphisms": orders})
    print_table(
        ["v", "b", "automorphisms", "positions in the file"],
        (
            [design.v, design.b, f"{order:,}", " ".join(map(str, members))]
            for design, order, members in zip(firsts, orders, classes, strict=True)
        ),
    )
    return print(f"designs: {len(designs):,}; isomorphism classes: {len(classes):,} (by BLISS)")


@app.command("list")
def list_constructible(
    points: Annotated[
        int | None, typer.Option("--points", "--v", min=1, help="Exactly so many points.")
    ] = None,
    min_points: Annotated[int, typer.Option("--min-points", min=1, help="The least v.")] = 2,
    max_points: Annotated[
        int | None,
        typer.Option("--max-points", min=1, help="The greatest v; by default 32, or the least v."),
    ] = None,
    max_blocks: Annotated[
        int | None, typer.Option("--max-blocks", min=1, help="The greatest b.")
    ] = None,
    min_strength: Annotated[
        int, typer.Option("--min-strength", "--t", min=1, help="The least t.")
    ] = 2,
    block_size: Annotated[
        int | None, typer.Option("--block-size", "--k", min=1, help="Exactly this k.")
    ] = None,
    as_json: Json = False,
) -> None:
    """List the parameters that `design build` constructs without a search."""
    from designs.library import list_designs

    listed = list_designs(
        min_points=points or min_points,
        max_points=points or max_points or max(32, min_points),
        max_blocks=max_blocks,
        min_strength=min_strength,
        block_size=block_size,
    )
    header = ["design", "t", "v", "k", "lambda", "b", "family"]
    rows = [[str(p := item.parameters), p.t, p.v, p.k, p.lam, p.b, item.family] for item in listed]
    if as_json:
        print_json({"designs": [dict(zip(header, row, strict=True)) for row in rows]})
    elif rows:
        print_table(["design", "blocks", "family"], ([row[0], *row[-2:]] for row in rows))
    else:
        print("No family gives such a design. `hppda design build SPEC` also searches.")
