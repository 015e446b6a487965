"""`hppda design`: build, check, compare and list t-designs."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import typer

import designs
from designs.support.errors import InputError
from hppda_search.cli.commands.convert import Format, Out, output_format, write_design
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
from hppda_search.cli.reading import DesignSource, Reader, reads

app = typer.Typer(name="design", help="Build, check, compare and list t-designs.")


@app.command()
def build(
    spec: Annotated[
        str, typer.Argument(metavar="SPEC", help='t-v-k-λ, such as 3-8-4-1 or "3-(8,4,1)".')
    ],
    out: Out = None,
    format: Format = None,
    seconds: Annotated[
        float, typer.Option("--seconds", min=0, help="Time to search if no family gives it.")
    ] = 30,
    seed: Seed = 0,
    force: Force = False,
    as_json: Json = False,
) -> None:
    """Build a t-(v,k,λ) design with no repeated block."""
    from designs.formats.write import require_room

    wanted = designs.parse_spec(spec)
    chosen = output_format(format, out, force=force)
    if (out or not as_json) and not wanted.obstruction():
        require_room(chosen, wanted.v, wanted.b)
    design = designs.build_design(wanted, seconds=seconds, seed=seed)
    if out or not as_json:
        write_design(design, chosen, out, force=force)
    summary = f"Built and checked a {wanted} design with {_count(design.b, 'block')}"
    if as_json:
        sizes = {"v": design.v, "b": design.b, "k": wanted.k, "t": wanted.t, "lambda": wanted.lam}
        print_json({**sizes, "blocks": design.blocks})
    elif out:
        print(f"{summary}, and wrote it to {out}.")
    else:
        note(f"{summary}.")


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


@app.command()
@reads("design")
def check(
    file: DesignSource,
    t: Annotated[
        int | None, typer.Option("--t", min=1, help="Check this t; exit with 1 if it fails.")
    ] = None,
    automorphisms: Annotated[
        bool, typer.Option("--automorphisms", help="Also find its symmetries.")
    ] = False,
    as_json: Json = False,
    *,
    reader: Reader,
) -> None:
    """Say whether blocks form a t-design, and its greatest t."""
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
        facts["automorphisms"], facts["generators"] = designs.automorphism_group(design)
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
    v, k = facts["v"], facts["k"]
    t, lam = facts.get("checked_t", facts["t"]), facts.get("checked_lambda", facts["lambda"])
    sizes = "different sizes" if k is None else f"size {k}"
    repeats = f", with {_count(n, 'repeat')} among them" if (n := facts["repeated_blocks"]) else ""
    print(f"It has {_count(facts['b'], 'block')} of {sizes} on {_count(v, 'point')}{repeats}.")
    if "reason" in facts:
        print(f"It is not a {t}-design: {facts['reason']}.")
    elif t:
        points = f"any {t} points lie together" if t > 1 else "each point lies"
        print(f"It is a {t}-({v},{k},{lam}) design: {points} in exactly {_count(lam, 'block')}.")
    else:
        need = "every point in equally many blocks" if k else "blocks of one size, and not empty"
        print(f"It is not a t-design for any t ≥ 1, which needs {need}.")


def _print_group(order: int, generators: list[tuple[int, ...]], labels: list[str]) -> None:
    from designs.permutations import cycle_text

    print(f"Its group of symmetries (automorphisms) has order {order:,}.")
    if generators:
        print("These permutations generate it, and each was checked:")
    for images in generators:
        print("  " + printable(cycle_text([image - 1 for image in images], labels)))


@app.command()
@reads("design")
def isomorphic(
    first: Annotated[str, typer.Argument(metavar="A", help="A design file, or t-v-k-λ.")],
    second: Annotated[str, typer.Argument(metavar="B", help="Another design.")],
    pick_b: Annotated[
        int | None,
        typer.Option("--pick-b", min=0, metavar="N", help="--pick for B, where it differs."),
    ] = None,
    as_json: Json = False,
    *,
    reader: Reader,
) -> None:
    """Say whether renaming A's points gives B; exit 1 if not. Repeated blocks count."""

    ours = reader.design(first)
    theirs = (reader if pick_b is None else replace(reader, pick=pick_b)).design(second)
    images = designs.find_isomorphism(ours, theirs)
    named = [(ours.label(p), theirs.label(image)) for p, image in enumerate(images or (), 1)]
    if as_json:
        labels = dict(named) if images else None
        print_json({"isomorphic": bool(images), "mapping": images, "mapping_labels": labels})
    elif images:
        print("Isomorphic. This renaming of the points turns the blocks of A into those of B:")
        print_wrapped(printable(" ".join(f"{point}->{image}" for point, image in named)))
    elif (ours.v, ours.b) != (theirs.v, theirs.b):
        sizes = (f"{each.b:,} blocks on {each.v:,} points" for each in (ours, theirs))
        print("Not isomorphic: A has {}, and B {}.".format(*sizes))
    else:
        print("Not isomorphic. This answer rests on the program BLISS, and was not checked again.")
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

    if reader.pick is not None:
        raise InputError("classify reads every design of the file, so it takes no --pick")
    readings = designs.read_designs(file, read_as=reader.read_as, first_point=reader.first_point)
    said = (each for reading in readings for each in (f"read as {reading.how}", *reading.notes))
    for sentence in dict.fromkeys(said):
        note(f"{file}: {sentence}")
    listed = [reading.design for reading in readings]
    classes = designs.classify_designs(listed)
    firsts = [listed[members[0] - 1] for members in classes]
    orders = [designs.automorphism_group(design).order for design in firsts]
    if as_json:
        return print_json({"classes": classes, "automorphisms": orders})
    print(f"It holds {_count(len(listed), 'design')}, or {len(classes):,} up to isomorphism:")
    rows = (
        [design.v, design.b, f"{order:,}", " ".join(map(str, members))]
        for design, order, members in zip(firsts, orders, classes, strict=True)
    )
    return print_table(["points", "blocks", "automorphisms", "positions in the file"], rows)


@app.command("list")
def list_constructible(
    points: Annotated[
        int | None, typer.Option("--points", "--v", min=1, help="Exactly so many points.")
    ] = None,
    min_points: Annotated[int, typer.Option("--min-points", min=1, help="Fewest points.")] = 2,
    max_points: Annotated[
        int | None,
        typer.Option("--max-points", min=1, help="Most points; by default 32 or --min-points."),
    ] = None,
    max_blocks: Annotated[
        int | None, typer.Option("--max-blocks", min=1, help="Most blocks.")
    ] = None,
    min_strength: Annotated[
        int, typer.Option("--min-strength", "--t", min=1, help="The least t.")
    ] = 2,
    block_size: Annotated[
        int | None, typer.Option("--block-size", "--k", min=1, help="Points in each block.")
    ] = None,
    as_json: Json = False,
) -> None:
    """List the designs that can be built without a search."""

    listed = designs.list_designs(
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
        print_table(["t-(v,k,λ)", "blocks", "construction"], ([row[0], *row[-2:]] for row in rows))
    else:
        print("No construction here gives such a design. `hppda design build` also searches.")
