"""What `compare` found, in sentences."""

from hppda_search.evaluation.compare import Assessment, CatalogCorner, ComparedPoint
from hppda_search.runtime.numbers import number_text
from hppda_search.scoring.score import score_text

_VERDICTS = {"better": "better than", "ties": "ties with", "worse": "worse than"}


def verdict_text(found: Assessment) -> str:
    """The verdict, and where the array is better."""
    rows = found.record.hppda.parameters.F
    text = f"{_VERDICTS[found.verdict]} the floor and the catalog's entries with F <= {rows}"
    if found.better_on:
        ranges = (f"{start} < M/N < {end}" for start, end in found.better_on)
        text += f", for {' and '.join(ranges)}"
    if found.verdict_one_b != found.verdict:
        text += f", which adaptive ones decide; {_VERDICTS[found.verdict_one_b]} those with one B"
    return f"Verdict: {text}."


def point_text(point: ComparedPoint) -> str:
    """How one point fares, and against which entries."""
    names = " and ".join(map(_rival, point.rivals))
    rivals = names if len(point.rivals) == 1 else f"memory sharing between {names}"
    gap = abs(point.catalog_rate - point.crr.rate)
    share = f" ({float(100 * gap / point.catalog_rate):.3g}%)" if point.catalog_rate else ""
    fate = {
        "better": f"R is lower by {number_text(gap, 9)}{share} than with",
        "ties": "ties with",
        "worse": f"R is higher by {number_text(gap, 9)}{share} than with",
    }[point.verdict]
    return f"At M/N = {point.crr.memory}: {fate} {rivals}."


def novelty_text(found: Assessment) -> str:
    """Whether the catalog has it. No more than that can be said of novelty."""
    entry = found.record.hppda
    if found.equivalent_to == entry.id:
        return "It is in this catalog."
    if found.equivalent_to:
        text = f"It is equivalent to {found.equivalent_to}."
        if not entry.symmetric:
            text += " B is not symmetric, so that entry's bounds need not hold for this order."
        return text
    text = "It is not in this catalog (by BLISS)."
    if found.same_placement:
        text += f" Its P is, though: it is isomorphic to that of {found.same_placement}."
    return text


def group_text(found: Assessment) -> str:
    """The order of P's group."""
    return f"P's automorphism group has order {found.automorphisms:,} on the users (by BLISS)."


def room_text(found: Assessment) -> str:
    """The scores, and how far the ceiling is."""
    if found.record.hppda.parameters.K_prime <= 2:
        return "For K' <= 2 the floor is the limit, so every score is 1."
    text = f"Score: {score_text(found.score)} with the floor alone; the catalog has "
    text += score_text(found.catalog_score)
    if found.verdict == "better":
        text += f", and with it {score_text(found.joint_score)}"
    if not found.ceiling:
        return f"{text}. The limit is 1; no ceiling is stored for this cell and F."
    text += (
        f". The ceiling for level PDAs with at most {found.ceiling_rows} rows is "
        f"{found.ceiling.text} (rounded up)"
    )
    if not found.under_ceiling:
        return f"{text}; it does not bound this array, but the limit of 1 does."
    gap = found.ceiling.score - found.score
    if not gap:
        return f"{text}, and this array's score reaches it."
    return f"{text}, about {float(gap):.3g} above this array's score."


def _rival(rival: CatalogCorner) -> str:
    if rival.id:
        return f"{rival.id} ({rival.kind})"
    if 0 < rival.memory < 1:
        return "the floor"
    return "a full cache" if rival.memory else "an empty cache"
