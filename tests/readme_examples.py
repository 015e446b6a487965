"""Runs the examples of a page in the current folder, and compares what they print.

The tests import it. CI runs it as a script in a fresh clone, after the README's first command,
whose output it takes on standard input.
"""

import doctest
import re
import shlex
import subprocess
import sys
from pathlib import Path

README = Path(__file__).resolve().parents[1] / "README.md"


def blocks(text, language):
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.S | re.M)


def examples(text):
    """The words of each command in the console blocks, with the output that is shown."""
    for block in blocks(text, "console"):
        for example in re.split(r"^\$ ", block, flags=re.M)[1:]:
            command, shown = re.split(r"(?<!\\)\n", example, maxsplit=1)
            yield shlex.split(command.replace("\\\n", ""), comments=True), shown


def main_job(text):
    """The arguments of the `hppda` that ends the first command, and the output that is shown."""
    return shlex.split(blocks(text, "sh")[0].split("&&")[-1])[1:], blocks(text, "text")[0]


def require_shown(shown, printed, command):
    """Three dots in `shown` stand for any text."""
    flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    same = not shown or doctest.OutputChecker().check_output(shown, printed, flags)
    assert same, f"{shlex.join(command)} printed\n{printed}\nand not\n{shown}"


def run_examples(text, hppda):
    """`hppda` runs a command and gives its output. A `cat` of a new file writes that file."""
    for (program, *words), shown in examples(text):
        assert program in ("hppda", "cat")
        if program == "hppda":
            require_shown(shown, hppda(words), words)
        elif Path(words[0]).exists():
            require_shown(shown, Path(words[0]).read_text("utf-8"), words)
        else:
            Path(words[0]).write_text(shown, "utf-8")
    test = doctest.DocTestParser().get_doctest(text, {}, "the page", None, 0)
    assert doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test).failed == 0


def installed(words):
    program = Path(sys.executable).with_name("hppda")
    return subprocess.run([program, *words], check=True, stdout=subprocess.PIPE, text=True).stdout


if __name__ == "__main__":
    readme = README.read_text("utf-8")
    arguments, output = main_job(readme)
    require_shown(f"...{output}", sys.stdin.read(), arguments)
    run_examples(readme, installed)
    print("The README's commands print what it shows.")
