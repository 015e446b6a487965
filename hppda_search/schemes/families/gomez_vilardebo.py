"""Gómez-Vilardebó's points for few files. The formula is second-hand, and its pieces unknown."""

from collections.abc import Iterator

from hppda_search.schemes.family import Family, Setting
from hppda_search.schemes.points import SchemePoint


def _points(setting: Setting) -> Iterator[SchemePoint]:
    """M = N/(K'g) and R = N - N(N+1)/(K'(g+1)), over a common denominator."""
    active, files = setting.active, setting.files
    for g in range(1, files + 1):
        scale = active * g * (g + 1)
        yield SchemePoint(g + 1, scale, files * (scale - (files + 1) * g), {"g": g})


FAMILY = Family(
    "gomez-vilardebo",
    "for few files; a formula alone",
    "Gomez-Vilardebo, from plotIQ.m in hd818/CodedCaching",
    "recalled",
    (),
    _points,
    tags=("few-files",),
)
