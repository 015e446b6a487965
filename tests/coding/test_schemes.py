"""Each scheme reaches its (M/N, R) and decodes byte for byte."""

import random
from fractions import Fraction
from io import BytesIO
from itertools import combinations
from math import comb

import pytest

from designs.library import build_design
from designs.support.errors import InputError, LimitError, RefutedError
from hppda_search import grouped_scheme, mds_scheme, reed_muller_scheme
from hppda_search.arrays.adaptive import AdaptiveHpPDA
from hppda_search.arrays.constructions import (
    build_from_design,
    build_man,
    build_partition,
    level_pda,
)
from hppda_search.arrays.delivery import Delivery
from hppda_search.arrays.hppda import HpPDA
from hppda_search.arrays.pda import PDA
from hppda_search.arrays.placement import Placement
from hppda_search.catalog.catalog import Catalog, shipped_folder
from hppda_search.catalog.store.record import read_record
from hppda_search.coding import layout, simulation
from hppda_search.coding.layout import make_plan
from hppda_search.coding.phases import receive, transmit
from hppda_search.coding.simulation import simulate
from hppda_search.scoring.crr import crr_points

# Not a level PDA: its rows with a star serve the columns unequally.
UNEVEN = PDA.from_strings(["* * 1", "* 1 *", "1 * *", "* * 2", "3 4 *", "5 6 7"])
UNEVEN_ENTRY = HpPDA(Placement(4, tuple(range(16))), UNEVEN)


def decodes(scheme, samples=None, **options):
    result = simulate(scheme, samples=samples, **options)
    assert result.checked == min(samples or result.subsets, comb(scheme.users, scheme.active))
    return not result.failures


def every_scheme(hppda):
    stars, most = hppda.parameters.Z, crr_points(hppda)[0].pieces
    yield mds_scheme(hppda)
    yield from (mds_scheme(hppda, name) for name in ("rr", "improved-rr") if hppda.classic)
    yield from (mds_scheme(hppda, "pruned", dimension=d) for d in range(stars + 1, most + 1))


def check_entry(hppda, samples):
    """Run every `crr` point that the entry is quoted with, and `pruned` halfway up."""
    points = crr_points(hppda)
    for point in points:
        scheme = mds_scheme(hppda, min_stars=point.min_stars)
        assert (scheme.memory, scheme.rate, scheme.pieces) == point[:3], hppda.id
        assert decodes(scheme, samples), hppda.id
    middle = (hppda.parameters.Z + points[0].pieces + 1) // 2
    if middle > hppda.parameters.Z:
        assert decodes(mds_scheme(hppda, "pruned", dimension=middle), samples), hppda.id


def test_the_transmissions_of_example_1(example1):
    assert make_plan(mds_scheme(example1), 6, [1, 4, 5, 6], [2, 3, 1, 5]).explain() == (
        "X_1 = C_{2,13} + C_{3,4} + C_{1,3}",
        "X_2 = C_{2,14} + C_{3,5} + C_{5,3}",
        "X_3 = C_{2,15} + C_{1,5} + C_{5,4}",
        "X_4 = C_{3,15} + C_{1,14} + C_{5,13}",
    )


@pytest.mark.parametrize(("active", "demands"), [([2, 6, 8], [1, 3, 4]), ([8, 2, 6], [4, 1, 3])])
def test_the_transmissions_of_example_2(example2, active, demands):
    assert make_plan(mds_scheme(example2), 8, active, demands).explain() == (
        "X_1 = C_{1,8} + C_{3,9} + C_{4,1}",
        "X_2 = C_{1,11} + C_{3,14} + C_{4,6}",
        "X_3 = C_{1,10} + C_{3,7}",
        "X_4 = C_{1,2} + C_{4,7}",
        "X_5 = C_{3,2} + C_{4,10}",
    )


def test_reed_muller_subfiles_are_named_by_their_users():
    plan = make_plan(reed_muller_scheme(8, 3, 2), 4, [2, 6, 8], [1, 3, 4])
    assert plan.explain() == ("X_1 = C_{1,{6,8}} + C_{3,{2,8}} + C_{4,{2,6}}",)


@pytest.mark.parametrize("example", ["example1", "example2"])
def test_every_tau_of_the_examples_decodes_in_every_scheme(example, request):
    schemes = list(every_scheme(request.getfixturevalue(example)))
    assert {scheme.name for scheme in schemes} == {"crr", "rr", "improved-rr", "pruned"}
    assert all(map(decodes, schemes))


@pytest.mark.parametrize(
    ("a", "name", "memory", "rate"),
    [
        ((1, 2), "rr", "7/9", "5/9"),
        ((2, 2), "rr", "7/12", "8/12"),
        ((1, 2), "improved-rr", "7/9", "2/9"),
        ((2, 2), "improved-rr", "7/12", "7/12"),
        ((1, 2), "crr", "7/11", "5/11"),
        ((2, 2), "crr", "7/13", "8/13"),
    ],
)
def test_the_points_of_the_papers_design(a, name, memory, rate):
    scheme = mds_scheme(build_from_design(build_design("3-8-4-1"), a), name)
    assert (scheme.memory, scheme.rate) == (Fraction(memory), Fraction(rate))
    assert decodes(scheme, 10)


def test_the_witt_design_decodes():
    hppda = HpPDA(Placement.from_design(build_design("5-24-8-1")), level_pda([78, 52, 28, 12, 4]))
    whole = mds_scheme(hppda)
    assert (whole.pieces, whole.field_bits) == (759, 16)  # D = F, so no row is parity.
    assert decodes(whole, 3)
    check_entry(hppda, 2)


def test_a_sample_of_the_shipped_entries_decodes():
    catalog, chance = Catalog(shipped_folder()), random.Random(0)
    cells = catalog.cells()
    assert cells, "the shipped catalog is empty"
    for cell in chance.sample(cells, min(16, len(cells))):
        check_entry(chance.choice(catalog.records(*cell)).hppda, 3)


@pytest.mark.parametrize(
    "hppda",
    [
        UNEVEN_ENTRY,
        build_man(12, 4, 3),
        build_man(13, 4, 3),
        build_man(4, 2, 0),
        build_man(5, 3, 3),
        build_man(3, 1, 1),
        HpPDA(Placement(3, (1, 2, 4)), level_pda([1, 1])),
    ],
    ids=["not level", "F=220", "F=286", "Z=0", "S=0", "K'=1", "D=F"],
)
def test_unusual_entries_decode(hppda):
    check_entry(hppda, 6)


def test_the_worst_served_column_sets_the_dimension():
    scheme = mds_scheme(UNEVEN_ENTRY, min_stars=2)
    assert (scheme.pieces, scheme.rate) == (9, Fraction(2, 9))


@pytest.mark.parametrize(("users", "active"), [(1, 1), (4, 4), (7, 3), (7, 5), (256, 3), (257, 4)])
def test_reed_muller_reaches_the_classical_curve(users, active):
    for t in range(active + 1):
        scheme = reed_muller_scheme(users, active, t)
        assert (scheme.memory, scheme.rate) == (Fraction(t, active), Fraction(active - t, t + 1))
        assert decodes(scheme, 35 if users < 8 else 5)


def test_a_sample_of_the_shipped_adaptive_entries_decodes():
    catalog, chance = Catalog(shipped_folder()), random.Random(0)
    for cell in chance.sample(sorted({*catalog.cells(adaptive=True)} - {*catalog.cells()}), 4):
        record = chance.choice(catalog.adaptive_records(*cell))
        assert simulate(mds_scheme(record), samples=2).failures == ()


def test_the_adaptive_example_decodes_for_all_1820_sets(data):
    scheme = mds_scheme(read_record(data / "adaptive-example.json"))
    network = simulation._Network(scheme, [29 * 4] * 12, random.Random(0))
    sets = list(combinations(range(1, 17), 12))
    assert len(sets) == 1820
    for number, users in enumerate(sets):  # One user of each set; `simulate --all` runs all twelve.
        plan = make_plan(scheme, 12, users, range(1, 13))
        [sent] = transmit(network._layout, plan, network._store)
        assert len(sent) <= 40
        user = users[number % 12]
        cache, heard = network._caches[user - 1], BytesIO(sent.tobytes())
        [got] = receive(network._layout, plan, user, cache, heard)
        assert got.tobytes() == network._files[number % 12]


@pytest.mark.parametrize(
    ("system", "turns"), [(None, 1), ((13, 12), 1), ((16, 5), 1), ((7, 7), 1), ((16, 14), 2)]
)
def test_an_adaptive_entry_serves_other_systems(data, system, turns):
    scheme = mds_scheme(read_record(data / "adaptive-example.json"), system=system)
    assert (scheme.memory, scheme.rate) == (Fraction(15, 29), turns * Fraction(40, 29))
    assert decodes(scheme, 5)


def test_a_row_that_is_given_twice_counts_once():
    twice = Delivery([1, 2], [[2, 1], [2, 0], [3, 0], [0, 3]])
    assert decodes(mds_scheme(AdaptiveHpPDA(Placement(3, (1, 2, 4)), 2, 4, [(2, 3, 1)], [twice])))


@pytest.mark.parametrize(("users", "active"), [(7, 5), (6, 6), (5, 2)])
def test_grouped_reaches_its_formula(users, active):
    for g in range(2, users + 1):
        for t in range(1, g):
            scheme, (n, h) = grouped_scheme(users, active, t, g), divmod(active, g)
            rate = Fraction((n + 1) * comb(g, t + 1) - comb(g - h, t + 1), comb(g, t))
            assert (scheme.memory, scheme.rate) == (Fraction(t, g), rate)
            assert make_plan(scheme, 1, range(1, active + 1), [1] * active).rate == rate
            assert decodes(scheme, 2)


@pytest.mark.parametrize(("q", "m"), [(2, 1), (2, 4), (3, 2), (4, 1)])
@pytest.mark.parametrize("dual", [False, True])
def test_the_partition_pdas_reach_their_points(q, m, dual):
    users = 2 * q * (m + 1)
    scheme = mds_scheme(build_partition(users, q, m, dual=dual))
    plain = Fraction(1, q), 2 * (q - 1), q**m
    turned = Fraction(q - 1, q), Fraction(2, q - 1), (q - 1) * q**m
    assert (scheme.memory, scheme.rate, scheme.pieces) == (turned if dual else plain)
    fewer = build_partition(users - 3, q, m, dual=dual)
    assert decodes(mds_scheme(fewer, system=(users - 3, 3)), 2)


def test_several_stripes_and_repeated_demands(example2, monkeypatch):
    monkeypatch.setattr(layout, "STRIPE_BYTES", 1)
    assert decodes(mds_scheme(example2), 5, files=2, size=9001)


def test_a_wrong_byte_is_reported(hppda, data, monkeypatch):
    def spoil(*arguments):
        return (stripe ^ 1 for stripe in transmit(*arguments))

    monkeypatch.setattr(simulation, "transmit", spoil)
    outcome = hppda("simulate", data / "example1.json", "--json")
    assert (outcome.code, outcome.json["checked"], outcome.json["failed"]) == (1, 15, 15)


def test_arrays_that_are_no_hppda_do_not_run(example2):
    with pytest.raises(RefutedError, match="no zeta"):
        mds_scheme(HpPDA(example2.placement, level_pda([0, 1, 3])))


@pytest.mark.parametrize("name", ["rr", "improved-rr"])
def test_rr_needs_a_classic_entry(name):
    with pytest.raises(InputError, match="classic HpPDA, with Z < F', but Z = 7 and F' = 3"):
        mds_scheme(build_man(8, 3, 2), name)


def test_work_past_the_limits_is_refused():
    with pytest.raises(LimitError, match="coded subfiles"):
        reed_muller_scheme(200, 100, 50)
    with pytest.raises(LimitError, match="coefficients"):
        reed_muller_scheme(20, 15, 7)
    with pytest.raises(LimitError, match="smaller sample"):
        simulate(reed_muller_scheme(100, 10, 1), samples=None)
    with pytest.raises(LimitError, match="bytes of memory"):
        simulate(reed_muller_scheme(8, 3, 1), size=10**12)
