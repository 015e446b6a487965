"""The partition PDAs and their duals, which are for q(m+1) fixed users, in layers."""

from collections.abc import Iterator

from hppda_search.arrays.constructions import build_partition, require_size
from hppda_search.schemes.family import DUAL, LAYERS, Family, Parameter, Setting
from hppda_search.schemes.mds import MdsScheme
from hppda_search.schemes.points import SchemePoint
from hppda_search.schemes.scheme import Scheme, require_matrices
from hppda_search.schemes.subfiles import require_code
from hppda_search.schemes.turns import Sizes, in_turns, layered_points


class _Partition(MdsScheme):
    def _sent(self, count: int) -> int:
        # A few columns keep only their own symbols, and q of them may share none.
        return min(self.symbols, count * self.entry.received)


def _points(setting: Setting) -> Iterator[SchemePoint]:
    for q in range(2, max(setting.users, 2) + 1):
        for m in range(1, max(2, -(-setting.users // q))):
            for dual in (False, True)[: q - 1]:
                pieces, symbols = ((q - 1) * q**m, q**m) if dual else (q**m, (q - 1) * q**m)
                sizes = Sizes(q * (m + 1), pieces, (q - 1) * q ** (m - 1), symbols)
                yield from layered_points(setting, sizes, q=q, m=m, dual=dual)


def _build(users: int, active: int, q: int, m: int, dual: bool, layers: int) -> Scheme:
    pda = build_partition(q * (m + 1), q, m, dual=dual)
    require_code(pda.parameters.F, pda.parameters.F)
    base = _Partition("partition", pda, pda.parameters.F)
    require_matrices(users, 0, base.stars, base.pieces, 0)
    return in_turns(base, users, active, parts=layers)


def _require_size(setting: Setting, point: SchemePoint) -> None:
    q, m, layers = (point.parameters[name] for name in ("q", "m", "layers"))
    require_size("P", point.pieces // layers, q * (m + 1))
    require_matrices(setting.users, setting.active if layers > 1 else 0, *point[:3])


FAMILY = Family(
    "partition",
    "the partition PDA, repeated for K users",
    "Yan, Cheng, Tang and Chen, arXiv:1510.05064; the layers are ours",
    "recalled",
    (
        Parameter("q", "a user stores 1/q of each file"),
        Parameter("m", "one copy has q(m+1) users and q^m pieces"),
        DUAL,
        LAYERS,
    ),
    _points,
    _build,
    ("mds",),
    _require_size,
)
