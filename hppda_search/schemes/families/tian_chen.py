"""Tian and Chen's points for few files. The formula is second-hand, and its pieces unknown."""

from collections.abc import Iterator

from hppda_search.schemes.family import Family, Setting
from hppda_search.schemes.points import SchemePoint


def _points(setting: Setting) -> Iterator[SchemePoint]:
    """M = t((N-1)t + K'-N)/(K'(K'-1)) and R = N(K'-t)/K', over a common denominator."""
    active, files = setting.active, setting.files
    for t in range(1, active):
        stored, sent = t * ((files - 1) * t + active - files), files**2 * (active - t)
        yield SchemePoint(stored, files * active * (active - 1), sent * (active - 1), {"t": t})


FAMILY = Family(
    "tian-chen",
    "for few files; a formula alone",
    "Tian and Chen, from plotIQ.m in hd818/CodedCaching",
    "recalled",
    (),
    _points,
    tags=("few-files",),
)
