"""The envelope works in integers. Here it meets its definition, in fractions."""

from fractions import Fraction
from itertools import combinations, pairwise

from hypothesis import given
from hypothesis import strategies as st

from hppda_search.scoring.envelope import area, envelope

HAIR = Fraction(1, 10**40)  # No float tells points so close apart.


def numbers(most):
    coarse = st.fractions(0, most, max_denominator=4)
    return st.builds(lambda value, hairs: value + hairs * HAIR, coarse, st.integers(0, 2))


def is_corner(point, others):
    memory, rate = point
    return not any(m == memory and r < rate for m, r in others) and not any(
        m0 < memory < m1 and rate >= r0 + (r1 - r0) * (memory - m0) / (m1 - m0)
        for (m0, r0), (m1, r1) in combinations(others, 2)
    )


@given(st.lists(st.tuples(numbers(Fraction(5, 4)), numbers(4)), max_size=12))
def test_corners_and_area_are_as_defined(points):
    ends = {(Fraction(0), Fraction(3)), (Fraction(1), Fraction(0))}
    within = sorted(ends | {point for point in points if point[0] <= 1})
    corners = envelope(points, 3)
    assert corners == [point for point in within if is_corner(point, within)]
    strips = ((m1 - m0) * (r0 + r1) / 2 for (m0, r0), (m1, r1) in pairwise(corners))
    assert area(corners) == sum(strips)
