from math import comb

import numpy as np
import pytest

from designs import InputError
from designs.groups.classical import affine, holomorph, mathieu, on_pairs, projective, symmetric
from designs.groups.group import Group
from designs.groups.orbits import orbits_of, representatives, stabiliser, symmetric_subsets
from designs.groups.supply import (
    direct_product,
    direct_sum,
    induced_action,
    random_group,
    wreath_product,
)


def plain_orbit(group, subset):
    orbit, waiting = {subset}, [subset]
    for member in waiting:
        for images in group.generators.tolist():
            moved = sum(1 << image for point, image in enumerate(images) if member >> point & 1)
            if moved not in orbit:
                orbit.add(moved)
                waiting.append(moved)
    return frozenset(orbit)


@pytest.mark.parametrize(
    ("build", "order"),
    [
        (lambda: mathieu(11), 7920),
        (lambda: mathieu(12), 95040),
        (lambda: mathieu(22), 443520),
        (lambda: mathieu(23), 10200960),
        (lambda: mathieu(24), 244823040),
        (lambda: affine(4, 2), 322560),
        (lambda: affine(2, 4), 5760),
        (lambda: projective(2, 9), 1440),
        (lambda: projective(3, 4), 120960),
        (lambda: holomorph(12), 48),
        (lambda: on_pairs(6), 720),
        (lambda: wreath_product(symmetric(3), symmetric(4)), 6**4 * 24),
        (lambda: direct_product(symmetric(3), symmetric(4)), 144),
        (lambda: direct_sum(symmetric(3), symmetric(4)), 144),
        (lambda: induced_action(symmetric(5), orbits_of(symmetric(5), [3, 1], 10)), 120),
    ],
)
def test_groups_have_their_known_orders(build, order):
    assert build().order() == order


@pytest.mark.parametrize("degree", range(1, 34))
def test_the_supply_is_seeded_and_gives_permutations(degree):
    first, again = (
        [random_group(degree, rng).generators.tolist() for _ in range(6)]
        for rng in (np.random.default_rng(degree), np.random.default_rng(degree))
    )
    assert first == again
    assert all(sorted(images) == list(range(degree)) for group in first for images in group)


@pytest.mark.parametrize("seed", range(12))
def test_orbits_and_representatives_match_a_plain_walk(seed):
    rng = np.random.default_rng(seed)
    group = random_group(9, rng, 100)
    every = {plain_orbit(group, subset) for subset in range(512)}
    short = orbits_of(group, rng.permutation(512), 12)
    found = [frozenset(short.orbit(index).tolist()) for index in range(len(short))]
    assert sorted(found, key=min) == sorted((o for o in every if len(o) <= 12), key=min)
    masks, lengths = representatives(group, 4)
    assert [len(plain_orbit(group, mask)) for mask in masks.tolist()] == lengths.tolist()
    assert len({plain_orbit(group, mask) for mask in masks.tolist()}) == len(masks)
    assert lengths.sum() == comb(9, 4)


def test_short_orbits_on_32_points_are_found_without_listing_subsets():
    group = affine(5, 2)
    subsets = symmetric_subsets(group, np.random.default_rng(0), 200)
    assert 62 in orbits_of(group, subsets, 100).sizes


def test_the_stabiliser_of_a_pair_in_m12():
    group = mathieu(12)
    fixing = stabiliser(group, orbits_of(group, [3], 66).members, np.random.default_rng(0))
    assert (fixing.order(), plain_orbit(fixing, 3)) == (95040 // 66, {3})


@pytest.mark.parametrize(
    "text", ["(1,2,3),(1,2)", "(1 2 3); (1 2)", "Group([ (1,2,3), (1,2) ])", "[(1,2,3)(4), (1,2)]"]
)
def test_cycle_notation_as_people_write_it(text):
    assert Group.from_cycles(text, 4).to_cycles() == "(1,2,3), (1,2)"


@pytest.mark.parametrize("text", ["", "(0,1)", "(1,5)", "(1,2", "(1,2,1)", "1,2", "(a,b)"])
def test_bad_cycles_are_refused(text):
    with pytest.raises(InputError):
        Group.from_cycles(text, 4)
