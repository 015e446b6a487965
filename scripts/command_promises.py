"""What the commands promise: their flags, the JSON that they print, and the shipped ids."""

import io
import json
from collections.abc import Iterator
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from typing import Any, Literal, get_args, get_origin

import typer
from python_promises import Promises

from hppda_search import Catalog
from hppda_search.cli import main

INPUTS = {
    "P.txt": "* . . .\n. * . .\n. . * .\n. . . *\n",
    "B.txt": "* 1 2\n1 * 3\n2 3 *\n",
    "unfit.txt": "* * 1\n* 1 *\n1 * *\n",
    "no-pda.txt": "* 1 1\n2 * 3\n2 3 *\n",
    "fano.txt": "1 2 4\n2 3 5\n3 4 6\n4 5 7\n1 5 6\n2 6 7\n1 3 7\n",
    "job.toml": "[[search]]\nK = 4\nK_prime = 3\nmax_rows = 8\ntrials = 0\n",
}
# They run in this order, in one folder. Each reaches keys that the others do not.
EXAMPLES = (
    "build design 3-8-4-1 --a 1,2 --out entry.json --save --catalog small",
    "build man 6 4 2",
    "show entry.json",
    "show missing.json --catalog small",
    "verify entry.json --active 2,6,8",
    "verify --placement P.txt --delivery unfit.txt",
    "verify --delivery B.txt",
    "verify --delivery no-pda.txt",
    "search 8 3 --design 3-8-4-1 --catalog small",
    "search 4 3 --delivery B.txt --workers 1 --catalog exact",
    "batch job.toml --dry-run --catalog batch",
    "batch job.toml --workers 1 --catalog batch",
    "search 4 3 --max-rows 8 --workers 1 --catalog batch",
    "lookup 8 3 --max-rows 16 --catalog small",
    "evaluate 8 3 8 --design 3-8-4-1 --classic --memory 9/2",
    "place entry.json P.txt B.txt --out system",
    "deliver system/server --active 2,6,8 --demands 1,2,1 --out broadcast --explain",
    "decode system/user-6 broadcast --out copy",
    "simulate entry.json --samples 1",
    "reproduce --out paper --format svg",
    "design build 2-7-3-1",
    "design check 2-7-3-1 --t 3",
    "design list --points 7",
    "convert 2-7-3-1",
    "catalog check --bounds --catalog exact",
    "catalog merge small --catalog merged",
    "catalog scores --catalog small",
    "build partition 4 2 1",
    "compare entry.json --catalog small",
    "show entry.json --describe",
    "show entry.json --active 2,6,8",
    "find-delivery entry.json --active 2,6,8",
    "ceiling 6 3 --max-rows 10 --catalog ceilings",
    "design check 2-7-3-1 --automorphisms",
    "design isomorphic 2-7-3-1 2-7-3-1",
    "catalog site --out site --catalog exact",
    "build orbits 4 --base 1 --generator (1,2,3,4) --levels 0,1,0",
    "design classify fano.txt",
    "scheme list",
    "scheme verify entry.json",
    "scheme matrices entry.json --active 2,6,8",
    "build pda subsets --set m=4 --set a=1 --set b=2",
    "compare small",
    "catalog records 14",
)
# What a search stores here depends on which method wins.
VARYING = ".entries[].provenance"
JSON_TYPES = {bool: "boolean", int: "number", float: "number", str: "string"}


def flag_promises() -> Promises:
    """The arguments and flags of every command."""
    return dict(_commands("hppda", typer.main.get_command(main._application(""))))


def _commands(name: str, command: Any) -> Iterator[tuple[str, set[str]]]:
    promises, position = {"exists"}, 0
    for parameter in command.params:
        if parameter.param_type_name == "argument":
            position += 1
            spellings = [f"argument {position}"]
        else:
            spellings = [*parameter.opts, *parameter.secondary_opts]
        for spelling in spellings:
            alone = getattr(parameter, "is_flag", False)
            promises.add(f"takes {spelling}" + (" without a value" if alone else ""))
            annotation = parameter.type_descriptor.annotation
            choices = get_args(annotation) if get_origin(annotation) is Literal else ()
            promises.update(f"takes {spelling} {choice}" for choice in choices)
            if parameter.nargs == -1:
                promises.add(f"takes {spelling} many times")
            if parameter.required:
                promises.add(f"needs {spelling}")
            elif parameter.default is not None:
                promises.add(f"defaults {spelling} to {parameter.default}")
    yield name, promises
    for word, subcommand in getattr(command, "commands", {}).items():
        yield from _commands(f"{name} {word}", subcommand)


def json_promises(examples: tuple[str, ...] = EXAMPLES) -> Promises:
    """The exit code and the keys of each example. They write to the current folder."""
    for name, text in INPUTS.items():
        Path(name).write_text(text, encoding="utf-8")
    promises = {}
    for example in examples:
        with redirect_stdout(io.StringIO()) as output, redirect_stderr(io.StringIO()):
            code = main.run([*example.split(), "--json"])
        keys = _keys("", json.loads(output.getvalue()))
        promises[f"hppda {example} --json"] = {f"exits with {code}", *keys}
    return promises


def _keys(path: str, value: Any) -> Iterator[str]:
    if isinstance(value, dict) and path != VARYING:
        for key, inner in value.items():
            yield f"prints {path}.{key}"
            yield from _keys(f"{path}.{key}", inner)
    elif isinstance(value, list):
        for inner in value:
            yield from _keys(f"{path}[]", inner)
    elif type(value) in JSON_TYPES:
        yield f"prints {path} as a {JSON_TYPES[type(value)]}"


def id_promises() -> Promises:
    """The ids of the usual catalog, which in an empty folder are the shipped ones."""
    catalog = Catalog()
    records = [record for cell in catalog.cells() for record in catalog.records(*cell)]
    for cell in catalog.cells(adaptive=True):
        records += catalog.adaptive_records(*cell)
    return {"the catalog": {f"ships {record.id}" for record in records}}
