"""Printing a comparison within 80 columns: a summary, a ranking at one memory, every corner."""

from collections.abc import Sequence
from fractions import Fraction

from hppda_search.cli.common import WIDTH, print_table, print_wrapped, printable
from hppda_search.cli.recipes import FILES, Recipes, folded
from hppda_search.evaluation.advice import Advice
from hppda_search.evaluation.closed_forms import man_points
from hppda_search.evaluation.curve_set import CurveSet, Sharing, sharing_at
from hppda_search.evaluation.curves import lowest
from hppda_search.evaluation.glossary import BOUNDS, GLOSSARY, MDS
from hppda_search.evaluation.report import text
from hppda_search.evaluation.report.text import count_text
from hppda_search.runtime.numbers import decimal_text, number_text, with_decimal

_SHARES = (Fraction(1, 4), Fraction(1, 2), Fraction(3, 4))


def print_heading(comparison: CurveSet) -> None:
    """The system, and which points count."""
    print_wrapped(printable(f"(K,K',N) = {comparison.system}, from {comparison.basis}"))
    if limit := comparison.max_pieces:
        print_wrapped(
            f"Only points with at most {limit} pieces count. Between two points every file is "
            f"split in two parts, each of at most {limit} pieces."
        )
    print()


def print_summary(comparison: CurveSet, asked: Sequence[str] | None) -> None:
    """Each curve's rate at three memories."""
    rows = [
        (
            name,
            *(f"{float(comparison.rate(name, s * comparison.files)):.3f}" for s in _SHARES),
            GLOSSARY[name],
        )
        for name in _shown(comparison, asked)
    ]
    print_table(("R at M/N =", *map(str, _SHARES), "what it is"), rows)
    _print_repeats(comparison, asked)


def print_leads(comparison: CurveSet, *, each_rival: bool) -> None:
    """Where `crr` and `adaptive` lead, and where `reed-muller` is better than both."""
    for rival, ranges in text.lead_rows(comparison)[:-1] if each_rival else ():
        print_wrapped(f"crr is strictly below {rival}: {ranges}", "  ")
    claims = [("crr", "all five earlier schemes", comparison.better())]
    if "adaptive" not in comparison._repeats():
        rivals = [name for name in comparison.curves if name not in BOUNDS]
        claims.append(("adaptive", "every other scheme", comparison.better("adaptive", rivals)))
    claims.append(("reed-muller", "every HpPDA scheme", comparison.better("reed-muller", MDS)))
    for name, rival, leads in claims:
        print_wrapped(f"{name} is strictly below {rival}: {text.leads_text(leads)}", "  ")


def print_corners(comparison: CurveSet, asked: Sequence[str] | None) -> None:
    """Every corner of every curve, with what reaches it."""
    for name in comparison._names(asked):
        print(f"\n{name}: {GLOSSARY[name]}")
        rows = [(*row[1:3], row[5], row[6]) for row in text.corner_rows(comparison, [name])]
        rows.insert(0, ("M", "(M/N, R)", "pieces", "" if name in BOUNDS else "from"))
        widths = [max(len(row[column]) for row in rows) for column in range(3)]
        for *numbers, origin in rows:
            line = "  " + "  ".join(map(str.ljust, numbers, widths))
            if len(line) + 2 + len(origin) <= WIDTH:
                print(f"{line}  {printable(origin)}".rstrip())
            else:
                print(line.rstrip())
                print_wrapped(f"      {printable(origin)}", "      ")


def print_ranking(
    comparison: CurveSet, asked: Sequence[str] | None, memory: Fraction, *, shares: bool
) -> None:
    """The schemes at one memory, lowest first, and the bounds."""
    shown, repeats = _shown(comparison, asked), comparison._repeats()
    sharings = comparison.at(memory)
    ranked = [each for each in sharings if each.scheme not in repeats]
    listed = [
        each
        for each in sharings
        if each.scheme in shown or (asked is None and each.scheme not in comparison.curves)
    ]
    ratio = memory / comparison.files
    print_wrapped(f"At M = {with_decimal(memory)} files, that is M/N = {with_decimal(ratio)}:")
    rows = [(each.scheme, each.rate, _pieces(each)) for each in listed]
    rows += [(name, comparison.rate(name, memory), "") for name in BOUNDS if name in shown]
    print_table(
        ("scheme", "R", "pieces", "what it is"),
        [(name, decimal_text(rate), pieces, GLOSSARY[name]) for name, rate, pieces in rows],
    )
    _print_repeats(comparison, asked)
    print()
    for each in listed if shares else ():
        print_wrapped(
            printable(f"{each.scheme}: {text.sharing_text(each, comparison.files)}"), "  "
        )
    mds = [each for each in ranked if each.scheme in (*MDS, "mixed-mds")]
    for title, among in (("Best", ranked), ("Best with an MDS code or none", mds)):
        best = ", ".join(each.scheme for each in among if each.rate == among[0].rate)
        print_wrapped(f"{title}: {best}, with R = {with_decimal(among[0].rate)}", "  ")
        if among[0] in mds:
            break
    if comparison.max_pieces:
        _print_past_the_limit(comparison, ratio, ranked[0].rate)


def _print_past_the_limit(comparison: CurveSet, ratio: Fraction, best: Fraction) -> None:
    demanded = min(comparison.files, comparison.active)
    points = man_points(comparison.active, comparison.active, demanded)
    free = sharing_at("reed-muller", lowest(points, demanded), ratio)
    if free.rate < best:
        print_wrapped(
            f"Without the piece limit reed-muller is better: R = {with_decimal(free.rate)}, "
            f"with {_pieces(free)} pieces."
        )


def print_advice(comparison: CurveSet, memory: Fraction, recipes: Recipes) -> None:
    """What to use, and the commands that run it."""
    advised = comparison.advice(memory)
    if comparison.at(memory)[0].rate < advised[-1].rate:
        print_wrapped(
            "hppda place cannot reach the best rate: it is past the limits on a code's size, or "
            "it gains from repeated demands. What follows is the best that it runs."
        )
    for advice in advised:
        print()
        print_wrapped(printable(_advice_text(advice)))
        for command in recipes.commands(advice):
            for line in folded(printable(command), WIDTH - 2):
                print(f"  {line}")
    print()
    joining = " Do so for each part, and join the two results." if len(advised) > 1 else ""
    print_wrapped(f"{FILES} are your files. Then run hppda deliver and hppda decode.{joining}")


def _advice_text(advice: Advice) -> str:
    rate = with_decimal(advice.rate)
    if len(advice.portions) == 1:
        [(_, scheme, corner)] = advice.portions
        return (
            f"To keep each file in one part, use {scheme} [{corner.origin}]: R = {rate} at "
            f"M/N = {number_text(corner.ratio)}, with {advice.pieces} "
            f"{'piece' if advice.pieces == 1 else 'pieces'}."
        )
    parts = " and ".join(
        f"{number_text(share)} by {scheme} at M/N = {number_text(corner.ratio)} "
        f"(pieces: {corner.pieces})"
        for share, scheme, corner in advice.portions
    )
    return f"For R = {rate}, with {advice.pieces} pieces in all, split each file: {parts}."


def _pieces(sharing: Sharing) -> str:
    return "+".join(count_text(corner.pieces) for _, corner in sharing.parts)


def _shown(comparison: CurveSet, asked: Sequence[str] | None) -> list[str]:
    repeats = comparison._repeats() if asked is None else {}
    return [name for name in comparison._names(asked) if name not in repeats]


def _print_repeats(comparison: CurveSet, asked: Sequence[str] | None) -> None:
    if asked is None and (repeats := comparison._repeats()):
        print_wrapped(f"Here {' and '.join(f'{a} equals {b}' for a, b in repeats.items())}.")
