"""The schemes and bounds that follow from (K, K', N) alone."""

from collections.abc import Iterator
from fractions import Fraction
from math import comb

from hppda_search.evaluation.curves import Corner, Curve, coded
from hppda_search.scoring.crr import limit_corners
from hppda_search.scoring.envelope import Point, envelope


def scheme_points(users: int, active: int, files: int) -> dict[str, list[Corner]]:
    """The points of each such scheme, but for the two ends that all curves have."""
    demanded = min(files, active)
    points = {
        "baseline": man_points(users, users, demanded),
        "mt": man_points(users, active, demanded),
        "reed-muller": man_points(active, active, demanded),
        "grouped": [grouped_point(active, g, t) for g in range(2, users + 1) for t in range(1, g)],
        "partition": list(_partition(users)),
    }
    if files <= active:
        points["gomez-vilardebo"] = list(_gomez_vilardebo(active, files))
        points["tian-chen"] = list(_tian_chen(active, files))
    return points


def man_points(holders: int, served: int, demanded: int) -> list[Corner]:
    """MAN delivery to `served` users, who each store C(`holders` - 1, t - 1) coded subfiles."""
    return [
        coded(comb(holders - 1, t - 1), comb(served, t), _sent(served, demanded, t), f"t={t}")
        for t in range(1, served)
    ]


def _sent(users: int, demanded: int, t: int) -> int:
    """The (t+1)-sets of users that hold one of `demanded` users with different demands."""
    return comb(users, t + 1) - comb(users - demanded, t + 1)


def grouped_point(active: int, size: int, t: int) -> Corner:
    """Reed–Muller placement for `size` active users, with the K' served that many at a time.

    >>> print(*grouped_point(15, 6, 3)[:4])
    1/2 9/4 g=6, t=3 20
    """
    groups, rest = divmod(active, size)
    sent = groups * comb(size, t + 1) + _sent(size, rest, t)
    return coded(comb(size - 1, t - 1), comb(size, t), sent, f"g={size}, t={t}")


def _partition(users: int) -> Iterator[Corner]:
    """The partition PDAs and their duals, each repeated until it has K columns."""
    for q in range(2, max(users, 2) + 1):
        for m in range(1, max(2, -(-users // q))):
            copies, pieces, name = -(-users // (q * (m + 1))), q**m, f"q={q}, m={m}"
            yield coded(pieces // q, pieces, copies * (q - 1) * pieces, name)
            if q > 2:
                stars = (q - 1) ** 2 * pieces // q
                yield coded(stars, (q - 1) * pieces, copies * pieces, f"{name}, dual")


# These two formulas are second-hand, and the pieces that they take are not known here.


def _gomez_vilardebo(active: int, files: int) -> Iterator[Corner]:
    for g in range(1, files + 1):
        rate = files - Fraction(files * (files + 1), active * (g + 1))
        yield Corner(Fraction(1, active * g), rate, f"g={g}")


def _tian_chen(active: int, files: int) -> Iterator[Corner]:
    for t in range(1, active):
        memory = Fraction(t * ((files - 1) * t + active - files), active * (active - 1))
        yield Corner(memory / files, Fraction(files * (active - t), active), f"t={t}")


def limit(users: int, active: int, demanded: int) -> Curve:
    """The lowest that `crr`, `pruned`, `rr` and `improved-rr` can be with any HpPDAs."""
    return _bound(envelope(limit_corners(users, active), demanded))


def converse(files: int, demanded: int) -> Curve:
    """The bound of Yu, Maddah-Ali and Avestimehr for K' users."""
    points = (
        (Fraction(files - ell + 1, s * files), Fraction(s * (s - 1) + ell * (ell - 1), 2 * s))
        for s in range(1, demanded + 1)
        for ell in range(1, s + 1)
    )
    return _bound(envelope(points, demanded))


def cut_set(files: int, demanded: int) -> Curve:
    """The greatest of s - sM/⌊N/s⌋ over s ≤ min(N, K')."""
    slopes = {s: Fraction(s * files, files // s) for s in range(1, demanded + 1)}
    points = [(Fraction(0), Fraction(demanded))]
    s = demanded
    while s > 1:
        # The line that takes over first; among several, the flattest.
        ratio, s = min(((s - u) / (slopes[s] - slopes[u]), u) for u in range(1, s))
        points.append((ratio, s - slopes[s] * ratio))
    return _bound(envelope(points, demanded))


def _bound(points: list[Point]) -> Curve:
    return tuple(Corner(*point) for point in points)
