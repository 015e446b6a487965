"""The lower bounds on the rate, as the corners of curves."""

from collections.abc import Iterable
from fractions import Fraction

from hppda_search.schemes.family import Setting
from hppda_search.scoring.crr import limit_corners
from hppda_search.scoring.envelope import Point, envelope

Line = tuple[Fraction, Fraction]
"""R ≥ height - drop·M/N, as (drop, height)."""


def limit(setting: Setting) -> list[Point]:
    """The lowest that HpPDAs of any size can be under an MDS code."""
    return envelope(limit_corners(setting.users, setting.active), setting.demanded)


def converse(setting: Setting) -> list[Point]:
    """The bound of Yu, Maddah-Ali and Avestimehr for K' users: the paper's Lemma 1."""
    files = setting.files
    points = (
        (Fraction(files - ell + 1, s * files), Fraction(s * (s - 1) + ell * (ell - 1), 2 * s))
        for s in range(1, setting.demanded + 1)
        for ell in range(1, s + 1)
    )
    return envelope(points, setting.demanded)


def second_converse(setting: Setting) -> list[Point]:
    """The second bound of arXiv:1702.04563. It is recalled, so "optimal" never rests on it."""
    active, files, lines = setting.active, setting.files, []
    for n in range(max(1, active - files + 1), active):
        alpha = (files - 1) // (active - n)
        beta = files - alpha * (active - n)
        if 2 * beta + alpha * (active - 2 * n - 1) <= 0:
            drop = Fraction(active * (active + 1), n * (n + 1))
        else:
            drop = Fraction(2 * active * (active - n) * files, n * (n + 1) * (files - beta))
        lines.append((drop, Fraction(2 * active - n + 1, n + 1)))
    return _highest(lines)


def cut_set(setting: Setting) -> list[Point]:
    """The greatest of s - sM/⌊N/s⌋ over s ≤ min(N, K')."""
    files, cuts = setting.files, range(1, setting.demanded + 1)
    return _highest((Fraction(s * files, files // s), Fraction(s)) for s in cuts)


def _highest(lines: Iterable[Line]) -> list[Point]:
    """The corners of the greatest of some lines and 0, from M/N = 0 to 1."""
    kept: list[tuple[Fraction, Line]] = []  # Each line, after the M/N from which it is highest.
    for drop, height in sorted({*lines, (Fraction(0), Fraction(0))}, reverse=True):
        start = Fraction(0)
        while kept and kept[-1][1][0] > drop:
            start = (kept[-1][1][1] - height) / (kept[-1][1][0] - drop)
            if start > kept[-1][0]:
                break
            kept.pop()
            start = Fraction(0)
        if not kept or 0 < start < 1:
            kept.append((start, (drop, height)))
    corners = [(start, height - drop * start) for start, (drop, height) in kept]
    return [*corners, (Fraction(1), Fraction(0))]


BOUNDS = {
    "limit": (limit, "bound on HpPDAs of any size"),
    "converse": (converse, "bound on every scheme (Yu et al.)"),
    "converse-2": (second_converse, "second bound of Yu et al., recalled"),
    "cut-set": (cut_set, "simpler bound on every scheme"),
}
"""How each bound is computed, and what it is."""

CONVERSES = ("converse", "converse-2")
