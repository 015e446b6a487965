"""Printing a comparison within 80 columns: the answer first, then the schemes that matter."""

from collections.abc import Sequence
from fractions import Fraction

from hppda_search.cli.common import WIDTH, as_flags, print_table, print_wrapped, printable
from hppda_search.evaluation.advice import FILES
from hppda_search.evaluation.bounds import BOUNDS
from hppda_search.evaluation.comparison import Comparison, sharing_at
from hppda_search.evaluation.glossary import BEST, EARLIER, meaning
from hppda_search.evaluation.report import text
from hppda_search.runtime.command_lines import folded
from hppda_search.runtime.numbers import decimal_text, number_text, with_decimal


def print_heading(comparison: Comparison) -> None:
    """The system, and which points count."""
    limit = comparison.max_pieces
    pieces = f" Only points with at most {limit} pieces a file count." if limit else ""
    print_wrapped(printable(f"(K,K',N) = {comparison.system}, from {comparison.basis}.{pieces}"))
    print()


def print_summary(comparison: Comparison, names: Sequence[str] | None, *, each_rival: bool) -> None:
    """The lowest scheme at three memories, the rates of some curves, and where `crr` leads."""
    names = names or comparison._leading()
    if BEST in names:
        rows = []
        for share in text.SHARES:
            _, rate, parts = sharing_at(BEST, comparison.curves[BEST], share)
            schemes = dict.fromkeys(corner.scheme or corner.source for _, corner in parts)
            rows.append((share, decimal_text(rate), text.pieces_text(parts), " + ".join(schemes)))
        print_table(("M/N", "R", "pieces", "the lowest of the schemes listed"), rows)
        if any("+" in row[2] for row in rows):
            print("Where there is a +, each file is split between two points.")
        print()
    header, *rates = text.rate_rows(comparison, names)
    print_table(header, rates)
    print()
    for rival in EARLIER if each_rival else ():
        ranges = text.leads_text(comparison.better(than=rival))
        print_wrapped(f"crr is strictly below {rival}: {ranges}", "  ")
    print_wrapped(as_flags(text.crr_text(comparison)))


def print_corners(comparison: Comparison, names: Sequence[str] | None) -> None:
    """Every corner of every curve, with what reaches it."""
    for name in comparison._names(names):
        print(f"\n{name}: {meaning(name)}")
        header = text.CORNER_HEADER if name not in BOUNDS else (*text.CORNER_HEADER[:2], "", "")
        rows = [header, *text.corner_rows(comparison, name)]
        widths = [max(len(row[column]) for row in rows) for column in range(3)]
        for *numbers, origin in rows:
            line = "  " + "  ".join(map(str.ljust, numbers, widths))
            if len(line) + 2 + len(origin) <= WIDTH:
                print(f"{line}  {printable(origin)}".rstrip())
            else:
                print(line.rstrip())
                print_wrapped(f"      {printable(origin)}", "      ")


def print_advice(comparison: Comparison, memory: Fraction) -> None:
    """What to use at one memory, the commands that run it, and how much better could be."""
    ratio, advised = memory / comparison.files, comparison.advice(memory)
    print_wrapped(
        f"At M = {with_decimal(memory)}, which is M/N = {number_text(ratio)}, the lowest of the "
        "schemes listed that run:"
    )
    for advice in advised:
        print()
        print_wrapped(printable(text.advice_text(advice)))
        for command in advice.commands:
            for line in folded(printable(command), WIDTH - 2):
                print(f"  {line}")
    joining = " Do so for each part, and join the results." if len(advised) > 1 else ""
    print()
    print_wrapped(f"{FILES} are your files. Then run hppda deliver and hppda decode.{joining}")
    print_wrapped(text.gap_text(comparison, memory, advised[-1].rate))
    _, rate, parts = sharing_at(BEST, comparison.curves[BEST], ratio)
    if rate < advised[-1].rate:
        corner = next(corner for _, corner in parts if corner.obstacle)
        print_wrapped(
            f"R = {with_decimal(rate)} would take {text.corner_text(corner)}, which is "
            f"{corner.obstacle}."
        )


def print_ranking(comparison: Comparison, names: Sequence[str] | None, memory: Fraction) -> None:
    """The schemes at one memory, lowest first: those named, or the leading few."""
    ranked = comparison.at(memory)
    if names is None:
        names = comparison._leading(memory / comparison.files)
    everything = len(names) == len(comparison.curves)
    rows = [
        (scheme, decimal_text(rate), text.pieces_text(parts))
        for scheme, rate, parts in ranked
        if everything or scheme in names
    ]
    rows += [(n, decimal_text(comparison.rate(n, memory)), "") for n in BOUNDS if n in names]
    print()
    print_table(("scheme", "R", "pieces", "what it is"), [(*r, meaning(r[0])) for r in rows])
