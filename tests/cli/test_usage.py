import re
import shlex

import pytest
import typer

from hppda_search import InputError, LimitError
from hppda_search.cli import main
from hppda_search.cli.common import integer_list, settings


def test_help_and_usage_keep_their_codes(hppda):
    assert [hppda(*line).code for line in ([], ["--version"], ["search", "--help"])] == [0, 0, 0]
    assert [hppda(*line).code for line in (["nonsense"], ["search", 8])] == [2, 2]


def test_the_help_lists_every_command_once(hppda):
    groups = hppda("--help").out.partition("Show this message and exit.")[2]
    commands = typer.main.get_command(main._application("")).commands
    assert sorted(re.findall(r"(?m)^  (\S+)", groups)) == sorted(commands)


def test_the_main_job_runs_as_the_help_shows_it(hppda):
    lines = re.findall(r"(?m)^ +hppda (.*)", hppda("--help").out)
    assert [hppda(*shlex.split(line)).code for line in lines] == [0, 0, 0]


def test_lists_take_ranges_of_a_bounded_length():
    assert integer_list("1-3, 7 9-9", "--active") == [1, 2, 3, 7, 9]
    for text in ("3-1", "1-", "-1", "1-2-3", "1,,2", ""):
        with pytest.raises(InputError, match="--active takes whole numbers"):
            integer_list(text, "--active")
    for text in ("1-" + "9" * 18, "1-60000,1-60000"):
        with pytest.raises(LimitError):
            integer_list(text, "--active")


@pytest.mark.parametrize("texts", [["q"], ["=2"], ["q="], ["q=2", "q=3"]])
def test_a_setting_needs_a_name_of_its_own_and_a_value(texts):
    with pytest.raises(InputError, match="--set"):
        settings(texts)
