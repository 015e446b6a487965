from dataclasses import replace
from itertools import product
from math import isqrt

import pytest

from designs.library import build_design
from designs.parameters import DesignParameters, conic_has_point, looks_like_spec, parse_spec
from designs.recipes import recipes_on
from designs.support.errors import InputError, LimitError


@pytest.mark.parametrize("text", ["3-8-4-1", "3-(8,4,1)", " 3 - (8, 4, 1) ", "3–(8,4,1)"])
def test_spellings_of_a_spec(text):
    assert looks_like_spec(text)
    assert str(parse_spec(text)) == "3-(8,4,1)"


@pytest.mark.parametrize("text", ["", "3-8-4", "3-8-4-1.txt", "3-(8,4,1", "3-8-4--1", "3-8-4-١"])
def test_other_text_is_no_spec(text):
    assert not looks_like_spec(text)
    with pytest.raises(InputError, match="3-8-4-1"):
        parse_spec(text)


@pytest.mark.parametrize("text", ["0-8-4-1", "5-8-4-1", "3-4-8-1", "3-8-4-0"])
def test_numbers_out_of_order_are_bad_input(text):
    with pytest.raises(InputError, match="t ≤ k ≤ v"):
        parse_spec(text)


@pytest.mark.parametrize("text", ["2-1000000000-3-1", "2-7-3-" + "9" * 5000])
def test_huge_numbers_are_past_the_limit(text):
    with pytest.raises(LimitError):
        parse_spec(text)


@pytest.mark.parametrize("spec", ["3-8-4-1", "5-12-6-1", "3-6-5-3", "2-5-5-1"])
def test_intersection_numbers_match_a_count(spec):
    parameters, blocks = parse_spec(spec), build_design(spec).blocks
    assert parameters.b == len(blocks)
    for t in range(parameters.t + 1):
        traces = [{point for point in block if point <= t} for block in blocks]
        for s in range(t + 1):
            assert parameters.lambda_s_t(s, t) == traces.count(set(range(1, s + 1)))
        assert parameters.lambda_s(t) == traces.count(set(range(1, t + 1)))
    with pytest.raises(InputError):
        parameters.lambda_s(parameters.t + 1)


@pytest.mark.parametrize(
    ("spec", "reason"),
    [
        ("2-8-3-1", "λ_1 = 7/2"),
        ("2-11-3-1", "b = 55/3"),
        ("2-7-3-6", "repeat"),
        ("2-5-5-2", "repeat"),
        ("2-16-6-1", "Fisher"),
        ("3-22-7-1", "2-(21,6,1) cannot exist: Fisher"),
        ("4-23-11-6", "Ray-Chaudhuri"),
        ("2-22-7-2", "k - λ = 5 is no square"),
        ("2-43-7-1", "z² = 6x² - y²"),
        ("2-29-8-2", "z² = 6x² + 2y²"),
        ("2-36-6-1", "projective plane of order 6"),
        ("3-37-7-1", "2-(36,6,1) cannot exist: Bruck"),
    ],
)
def test_obstructions_give_their_reason(spec, reason):
    assert reason in parse_spec(spec).obstruction()


@pytest.mark.parametrize("spec", ["2-111-11-1", "2-157-13-1", "2-46-6-1", "2-79-13-2", "6-14-7-4"])
def test_parameters_that_these_theorems_leave_open(spec):
    assert parse_spec(spec).obstruction() is None


def test_bruck_ryser_rules_out_the_known_orders_of_planes():
    planes = {n: DesignParameters(2, n * n + n + 1, n + 1, 1) for n in range(2, 50)}
    assert [n for n in planes if planes[n].obstruction()] == [6, 14, 21, 22, 30, 33, 38, 42, 46]


def test_conics_against_a_search_within_holzers_bound():
    for a, b in product(range(1, 31), [*range(-30, 0), *range(1, 31)]):
        values = (a * x * x + b * y * y for x in range(31) for y in range(31) if x or y)
        assert conic_has_point(a, b) == any(n >= 0 and isqrt(n) ** 2 == n for n in values), (a, b)


def test_nothing_that_exists_is_ruled_out():
    existing = [recipe.parameters for v in range(2, 200) for recipe in recipes_on(v)]
    existing += [DesignParameters(k, v, k, 1) for v in range(1, 14) for k in range(1, v + 1)]
    for parameters in existing:
        for t in range(1, parameters.t + 1):
            weaker = replace(parameters, t=t, lam=int(parameters.lambda_s(t)))
            assert weaker.obstruction() is None, weaker
