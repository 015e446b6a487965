"""The public API explains itself, and the library does not speak in flags."""

import ast
import doctest
import re
from pathlib import Path

import pytest
from public_api import PACKAGES, arguments, callables

from designs import build_design
from hppda_search import Catalog, search_design

LIBRARY = [
    path
    for root in (Path(package.__file__).parent for package in PACKAGES)
    for path in sorted(root.rglob("*.py"))
    # Suggested commands are all built in `command_lines.py`, whose examples show flags.
    if not path.is_relative_to(root / "cli") and path.name != "command_lines.py"
]


def unexplained(item):
    """The arguments with no entry `name:` in the docstring, and not in backticks either."""
    prose = (item.__doc__ or "").partition(">>>")[0]
    return [
        argument.name
        for argument in arguments(item)
        if not re.search(rf"^ +\**{argument.name}: |`{argument.name}`", prose, re.M)
    ]


def flags_in(source):
    return [
        flag
        for node in ast.walk(ast.parse(source))
        if isinstance(node, ast.Constant) and isinstance(node.value, str)
        for flag in re.findall(r"(?<![\w!-])--[a-z][a-z-]*", node.value)
    ]


@pytest.mark.parametrize("name", callables())
def test_a_public_callable_explains_its_arguments_and_has_an_example(name):
    item = callables()[name]
    assert unexplained(item) == []
    assert doctest.DocTestParser().get_examples(item.__doc__ or ""), "no example"


def test_no_string_of_the_library_names_a_flag():
    found = {str(path): flags_in(path.read_text("utf-8")) for path in LIBRARY}
    assert found
    assert {path: flags for path, flags in found.items() if flags} == {}


def test_a_search_takes_a_spec_for_a_design(tmp_path):
    def saved(design, folder):
        search_design(8, 3, design, catalog=tmp_path / folder, workers=1)
        return [record.id for record in Catalog(tmp_path / folder).records(8, 3)]

    assert saved("3-8-4-1", "named") == saved(build_design("3-8-4-1"), "built") != []


def test_the_checks_see_what_they_look_for():
    def sample(rows, seed):
        """Takes a seed.

        Args:
            rows: How many.
        """

    assert unexplained(sample) == ["seed"]
    assert flags_in('f"{path} exists; pass --force"') == ["--force"]
    assert {"verify", "PDA.from_strings", "Comparison.better", "Corner"} <= callables().keys()
