"""Each kind of command that the output suggests runs as it is printed."""

import ast
import re
import shlex
import shutil
from pathlib import Path

import pytest

import hppda_search
from hppda_search import Catalog, Record, build_man
from hppda_search.catalog.catalog import shipped_folder

FOLDER = "it's my $finds"
SUGGESTING = [
    (["lookup", 9, 3, "--catalog", FOLDER], {"search"}),
    (["lookup", 6, 4, "--catalog", FOLDER], {"show", "evaluate"}),
    (["lookup", 5, 3, "--catalog", FOLDER], {"show", "evaluate"}),
    (["lookup", 1000, 3, "--catalog", FOLDER], set()),
    (["lookup", 1000, 3, "--max-rows", 16], {"show"}),
    (["lookup", 1000, 1], {"show"}),
    (["lookup", 20, 15, "--max-pieces", 64], {"show", "evaluate"}),
    (["show", "6-4-15", "--catalog", FOLDER, "--describe"], {"build"}),
    (["evaluate", 6, 4, 6, "--memory", 3, "--catalog", FOLDER], {"scheme", "place"}),
    (["compare", "pda.txt"], {"build"}),
    (["catalog", "records", "--catalog", FOLDER], {"catalog"}),
    (["scheme", "list"], {"scheme"}),
    (["catalog", "scores", "--catalog", "empty"], {"search"}),
]


@pytest.mark.parametrize(
    ("line", "kinds"),
    SUGGESTING,
    ids=lambda value: str(sorted(value) if isinstance(value, set) else value),
)
def test_a_suggested_command_runs(hppda, monkeypatch, line, kinds):
    monkeypatch.delenv("HPPDA_CATALOG")
    Catalog(FOLDER).add(Record(build_man(6, 4, 2)))
    if "records" in line:
        shutil.copytree(shipped_folder() / "32-32", Path(FOLDER, "32-32"))
    Path("empty").mkdir()
    Path("pda.txt").write_text("* 1 2\n1 * 3\n2 3 *\n")
    Path("FILE...").write_text("The one file that is placed.")
    printed = hppda(*line).out.replace("\\\n", "")
    commands = list(map(shlex.split, re.findall(r"(?m)(?:^ *|: )hppda (.*)", printed)))
    assert {words[0] for words in commands} == kinds
    for words in commands:
        # A search that is accepted ends undecided when it has no time.
        brief = ["--seconds", "0.01", "--workers", "1"] if words[0] == "search" else []
        outcome = hppda(*words, *brief)
        assert outcome.code in ((0, 3) if brief else (0,)), outcome.err


def test_no_command_is_put_together_from_values_in_another_place():
    built = [
        f"{path.name}:{node.lineno}"
        for path in Path(hppda_search.__file__).parent.rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(node, ast.JoinedStr)
        and re.search(r"\bhppda (?!itself)[a-z-]+ [^.]*\{", ast.unparse(node))
    ]
    assert built == []
