"""The entry point: runs a command and turns its errors into one line and an exit code."""

import errno
import gc
import importlib
import io
import os
import sys
import threading
import warnings
from collections.abc import Sequence
from contextlib import suppress
from typing import Annotated, Any

import typer
from typer.core import TyperCommand, TyperGroup

from designs.groups.canonical import forgo_igraph_plots
from designs.support.errors import Error, RefutedError, UndecidedError
from hppda_search.cli.common import as_flags, note, print_json
from hppda_search.runtime.interrupts import Terminated, sigterm_as_interrupt

DEFINITE_NO, BAD_INPUT, UNDECIDED, FAULT = 1, 2, 3, 70
INTERRUPTED, PIPE_CLOSED, TERMINATED = 130, 141, 143  # 128 and the signal, as shells report it.

_COMMAND_MODULES = (
    *("search", "lookup", "ceiling", "evaluate", "verify", "compare", "show", "build", "batch"),
    *("find_delivery", "coding", "scheme", "reproduce", "convert", "design", "catalog"),
)
_HELP_GROUPS = {
    "Find HpPDAs": ("search", "build", "batch", "find-delivery"),
    "Choose the best for a system": ("lookup", "evaluate", "ceiling"),
    "Check an array": ("verify", "compare", "show"),
    "Run a scheme": ("scheme", "simulate", "place", "deliver", "decode"),
    "Designs, the catalog and the paper": ("design", "convert", "catalog", "reproduce"),
}


class _GroupedCommands(TyperGroup):
    def format_commands(self, ctx: Any, formatter: Any) -> None:
        for title, names in _HELP_GROUPS.items():
            with formatter.section(title):
                formatter.write_dl(
                    [(n.ljust(13), self.commands[n].get_short_help_str(200)) for n in names]
                )


class _SectionedCommand(TyperCommand):
    """A command whose plain help sets apart the flags that name a `rich_help_panel`."""

    def format_options(self, ctx: Any, formatter: Any) -> None:
        sections: dict[str, list[tuple[str, str]]] = {"Arguments": [], "Options": []}
        for parameter in self.get_params(ctx):
            title = getattr(parameter, "rich_help_panel", "") or f"{parameter.param_type_name}s"
            if line := parameter.get_help_record(ctx):
                sections.setdefault(title.capitalize(), []).append(line)
        for title in filter(sections.get, sections):
            with formatter.section(title):
                formatter.write_dl(sections[title])


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"hppda-search {version('hppda-search')}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """Discover, verify, catalog and evaluate Hotplug Placement Delivery Arrays (HpPDAs).

    Find the HpPDAs of a t-design for 8 users of whom 3 are active, list them, and compare them
    with other schemes for 8 files. Every command takes --help.

    \b
      hppda search 8 3 --design 3-8-4-1 --engine cpsat --catalog found
      hppda lookup 8 3 --catalog found
      hppda evaluate 8 3 8 --catalog found --plot rates.png
    """


def _application(first_word: str) -> typer.Typer:
    app = typer.Typer(
        add_completion=False, rich_markup_mode=None, callback=_root, cls=_GroupedCommands
    )
    # A command that has a module of its own name starts without loading the others.
    for module in [first_word] if first_word in _COMMAND_MODULES else _COMMAND_MODULES:
        commands = importlib.import_module(f"hppda_search.cli.commands.{module}").app
        for command in commands.registered_commands:
            command.cls = _SectionedCommand
        app.add_typer(commands)
    return app


def run(arguments: Sequence[str]) -> int:
    """Run one command line and return its exit code. Only a verdict gives 0 or 1."""
    try:
        with sigterm_as_interrupt():
            try:
                code = _invoke(arguments)
                print(end="", flush=True)
            except BrokenPipeError:
                raise
            except Exception as error:
                code = _report(error, as_json="--json" in arguments)
                print(end="", flush=True)
    except Terminated:
        return TERMINATED
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        return PIPE_CLOSED
    except OSError:  # Not even the report could be written.
        return BAD_INPUT
    return code


def _invoke(arguments: Sequence[str]) -> int:
    with warnings.catch_warnings():
        warnings.showwarning = lambda message, *_, **__: note(f"warning: {message}")
        if arguments and arguments[0] == "lookup":
            from hppda_search.cli.commands.lookup import run_if_plain

            if run_if_plain(arguments[1:]):
                return 0
        # Typer's own `main` would turn a closed pipe into 1, and an `EOFError` into Ctrl-C.
        command = typer.main.get_command(_application(arguments[0] if arguments else ""))
        try:
            with command.make_context("hppda", list(arguments) or ["--help"]) as context:
                command.invoke(context)
        except typer.Exit as done:
            return done.exit_code
    return 0


def _report(error: Exception, *, as_json: bool) -> int:
    code, label = BAD_INPUT, "error"
    reason = str(error)
    if isinstance(error, RefutedError):
        code, label = DEFINITE_NO, "no"
    elif isinstance(error, UndecidedError):
        code, label = UNDECIDED, "unknown"
    elif isinstance(error, OSError) and error.strerror:
        # Every file that is written gives its name to the error, so a nameless one is from print.
        unnamed = "standard output" if error.errno == errno.ENOSPC else None
        place = error.filename or unnamed
        reason = f"{place}: {error.strerror}" if place else error.strerror
    elif isinstance(error, MemoryError):
        reason = "out of memory"
    elif isinstance(error, typer.TyperException):
        reason = " ".join(error.format_message().split())
    elif not isinstance(error, Error | OSError):
        import traceback

        traceback.print_exception(error)
        code, label = FAULT, "fault"
        reason = f"hppda itself failed, so this is no verdict ({type(error).__name__}: {error})"
    note(f"{label}: {reason}")
    if as_json:
        print_json({"error": label, "reason": as_flags(reason)})
    return code


def main() -> None:
    """Run the command line of this process, and exit."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    forgo_igraph_plots()
    code = run(sys.argv[1:])
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except OSError:  # Python would try again as it exits, and then change the code to 120.
            with suppress(OSError):
                os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
    if any(thread.name == "cp-sat" for thread in threading.enumerate()):
        os._exit(code)  # A solver that never stopped could crash an orderly exit.
    gc.freeze()  # Collecting garbage at exit would take a quarter of a quick command's time.
    sys.exit(code)
