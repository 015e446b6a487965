"""The command lines that we suggest to users, quoted for a POSIX shell. All are built here."""

import re
import shlex
from pathlib import PurePath


def command_line(*words: object, **options: object) -> str:
    """`hppda`, then the `words`, then a flag for each of the `options`.

    An option that is None or False is left out, True gives the bare flag, and a list repeats it.

    >>> command_line("search", 8, 3, adaptive=True, max_rows=None, catalog="my finds")
    "hppda search 8 3 --adaptive --catalog 'my finds'"
    >>> command_line("verify", PurePath("-a.json"), set=["k=3", "m=2"])
    'hppda verify ./-a.json --set k=3 --set m=2'
    """
    return shlex.join(["hppda", *map(_word, words), *flags(**options)])


def flags(**options: object) -> list[str]:
    """The arguments that `command_line` makes of its options."""
    line = []
    for name, given in options.items():
        flag = "--" + name.replace("_", "-")
        for value in given if isinstance(given, list) else [given]:
            if value is not None and value is not False:
                line += [flag] if value is True else [flag, _word(value)]
    return line


def _word(value: object) -> str:
    text = str(value)
    # A file whose name starts with a dash would be taken for a flag.
    return f"./{text}" if isinstance(value, PurePath) and text.startswith("-") else text


def folded(command: str, width: int) -> list[str]:
    r"""A command in lines of at most `width` characters where it can be, as a shell joins them.

    A flag stays beside its value. A remark, which starts with #, is left as it is.

    >>> folded("hppda search 8 3 --max-rows 16", 24)
    ['hppda search 8 3 \\', '    --max-rows 16']
    """
    if len(command) <= width or command.startswith("#"):
        return [command]
    lines = [""]
    for phrase in _phrases(command):
        if lines[-1].strip() and len(lines[-1]) + len(phrase) > width - 2:
            lines[-1] += "\\"
            lines.append("    ")
        lines[-1] += phrase + " "
    return [line.rstrip() for line in lines]


def _phrases(command: str) -> list[str]:
    """The words of a command, with each flag joined to its value."""
    phrases = [""]
    for word in map(shlex.quote, shlex.split(command)):
        if re.fullmatch("--[a-z-]+", phrases[-1]) and not word.startswith("--"):
            phrases[-1] += f" {word}"
        else:
            phrases.append(word)
    return phrases[1:]
