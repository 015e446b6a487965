"""Both engines against the definition, read as literally as possible."""

import random
from itertools import combinations, permutations, product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hppda_search import (
    PDA,
    HpPDA,
    LimitError,
    Placement,
    build_man,
    even_columns,
    find_zeta,
    fit_levels,
    level_pda,
    profile,
    verify,
)
from hppda_search.arrays.engines import count, count_walk
from hppda_search.arrays.engines.cpsat import solve_zeta


def is_pda(cells):
    places = [(r, c) for r, row in enumerate(cells) for c, cell in enumerate(row) if cell]
    symbols = {cells[r][c] for r, c in places}
    return (
        len({column.count(0) for column in zip(*cells, strict=True)}) == 1
        and symbols == set(range(1, len(symbols) + 1))
        and all(
            r != r2 and c != c2 and cells[r][c2] == cells[r2][c] == 0
            for (r, c), (r2, c2) in permutations(places, 2)
            if cells[r][c] == cells[r2][c2]
        )
    )


def matches(p_row, b_row, tau):
    return all((p_row[user] == "*") == (cell == 0) for user, cell in zip(tau, b_row, strict=True))


def has_zeta(p, b, tau):
    """Tries every way of giving B's rows different rows of P."""
    used_sets = {frozenset()}
    for b_row in b:
        fitting = [row for row in range(len(p)) if matches(p[row], b_row, tau)]
        used_sets = {used | {row} for used in used_sets for row in fitting if row not in used}
    return bool(used_sets)


def by_definition(hppda):
    """Whether it is valid, and the first users without a zeta."""
    p, b = hppda.placement.to_strings(), hppda.delivery.cells
    if len({column.count("*") for column in zip(*p, strict=True)}) > 1 or not is_pda(b):
        return False, None
    for tau in combinations(range(len(p[0])), len(b[0])):
        if not has_zeta(p, b, tau):
            return False, tuple(user + 1 for user in tau)
    return True, None


@st.composite
def true_arrays(draw):
    users = draw(st.integers(2, 5))
    active = draw(st.integers(1, min(users, 3)))
    extra = draw(st.lists(st.integers(0, 2**users - 1), max_size=3))
    man = build_man(users, active, draw(st.integers(0, active - 1)))
    rows = draw(st.permutations([*man.placement.rows, *extra]))
    placement = even_columns(Placement(users, tuple(rows)))
    return HpPDA(placement, level_pda(fit_levels(placement, active)))


@st.composite
def near_misses(draw):
    hppda = draw(true_arrays())
    rows, cells = list(hppda.placement.rows), [list(row) for row in hppda.delivery.cells]
    one, other = (draw(st.integers(0, len(rows) - 1)) for _ in range(2))
    bit = 1 << draw(st.integers(0, hppda.placement.users - 1))
    change = draw(st.sampled_from(["move a star", "move a star", "flip", "symbol", "grow B"]))
    if change == "move a star" and (rows[one] ^ rows[other]) & bit:
        rows[one] ^= bit
        rows[other] ^= bit
    elif change == "flip":
        rows[one] ^= bit
    elif change == "symbol":
        row = draw(st.sampled_from(cells))
        row[draw(st.integers(0, len(row) - 1))] = draw(st.integers(0, hppda.delivery.symbols + 2))
    else:
        levels = list(fit_levels(hppda.placement, hppda.delivery.users))
        levels[draw(st.integers(0, len(levels) - 1))] += 1
        cells = level_pda(levels).cells
    return HpPDA(Placement(hppda.placement.users, tuple(rows)), PDA(cells))


@pytest.mark.parametrize("engine", ["count", "cpsat"])
@settings(max_examples=40)
@given(true_arrays())
def test_true_arrays_verify(engine, hppda):
    assert by_definition(hppda) == (True, None)
    assert verify(hppda, engine=engine).valid


@pytest.mark.parametrize("engine", ["count", "cpsat"])
def test_near_misses_get_the_definitions_answer(engine):
    outcomes = set()

    @settings(max_examples=200)
    @given(near_misses())
    def check(hppda):
        verdict = verify(hppda, engine=engine)
        assert (verdict.valid, verdict.users) == by_definition(hppda)
        assert verdict.valid or verdict.reason
        outcomes.add((verdict.valid, verdict.users is not None))

    check()
    assert outcomes == {(True, False), (False, False), (False, True)}


@settings(max_examples=30)
@given(true_arrays(), st.data())
def test_both_engines_give_the_same_true_zeta(hppda, data):
    users, active = hppda.parameters[:2]
    tau = data.draw(st.sampled_from(list(combinations(range(users), active))))
    named = [user + 1 for user in tau]
    zeta, p = find_zeta(hppda, named), hppda.placement.to_strings()
    assert zeta == solve_zeta(hppda, named, earliest=True)
    assert len(set(zeta)) == len(zeta)
    assert all(matches(p[z - 1], b, tau) for z, b in zip(zeta, hppda.delivery.cells, strict=True))


@pytest.mark.parametrize(("row_cost", "workers"), list(product([0, 10**6], [1, 2])))
@settings(max_examples=25)
@given(st.integers(1, 8), st.integers(1, 700), st.integers())
def test_each_kernel_finds_the_profile_in_any_split(row_cost, workers, users, rows, seed):
    chance = random.Random(seed)
    active = chance.randint(1, users)
    placement = Placement(users, tuple(chance.getrandbits(users) for _ in range(rows)))
    seen = [placement.patterns_on(tau) for tau in combinations(range(1, users + 1), active)]
    least = {p: min(patterns.count(p) for patterns in seen) for p in range(2**active)}
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(count_walk, "_ROW_STEP_COST", row_cost)
        patch.setattr(count, "_OPERATIONS_FOR_THREADS", 0)
        patch.setattr(count, "_OPERATIONS_PER_STRETCH", chance.choice([1, 300, 10**8]))
        assert profile(placement, active, workers=workers) == {p: n for p, n in least.items() if n}


def test_users_are_taken_in_increasing_order():
    """Prefix rows show `*.` on every pair and `.*` on none."""
    assert set(profile(Placement.from_strings(["*..", "**."]), 2)) == {0b01}


@pytest.mark.parametrize("t", [3, 5])
def test_large_active_sets_verify_and_one_lost_row_is_found(t):
    man = build_man(20, 15, t)
    assert verify(man).valid
    *rows, last = man.placement.rows
    broken = HpPDA(even_columns(Placement(20, (*rows, last ^ 1 << 19))), man.delivery)
    assert verify(broken).users == (*range(1, 16 - t), *range(21 - t, 21))


def test_cpsat_in_two_processes_finds_the_first_failure():
    man = build_man(9, 3, 2)
    assert verify(man, engine="cpsat", workers=2).valid
    broken = HpPDA(Placement(9, (*man.placement.rows[:-1], 1 << 7, 1 << 8)), man.delivery)
    assert verify(broken, engine="cpsat", workers=2).users == (1, 8, 9)


@pytest.mark.parametrize("engine", ["count", "cpsat"])
def test_hopeless_work_is_refused_with_the_estimate(engine):
    pairs = Placement(200, [0b11 << user for user in range(0, 200, 2)])
    with pytest.raises(LimitError, match=r"9\.1e\+58 sets"):
        verify(HpPDA(pairs, build_man(200, 100, 0).delivery), engine=engine)


@settings(max_examples=60)
@given(st.integers(1, 7), st.integers(1, 40), st.integers())
def test_counting_without_a_compiler_agrees_with_the_kernels(users, rows, seed):
    chance = random.Random(seed)
    active = chance.randint(1, users)
    placement = Placement(users, tuple(chance.getrandbits(users) for _ in range(rows)))
    needed = {chance.getrandbits(active): chance.randint(0, 2) for _ in range(3)}
    compiled = count._count_compiled(placement, active, needed, 1, False)
    assert count._count_plainly(placement, active, needed) == compiled


def test_one_set_stands_for_all_only_where_p_treats_all_users_alike():
    identity = build_man(200, 100, 1)
    assert verify(identity)
    assert not verify(HpPDA(identity.placement, level_pda([101, 1] + [0] * 98)))
    # The twist lies outside the first set, users 1 to 8, which therefore still has its rows.
    man, lost = build_man(40, 8, 2), (0b11 << 36, 0b1100 << 36)
    rows = [row for row in man.placement.rows if row not in lost] + [0b0101 << 36, 0b1010 << 36]
    twisted = HpPDA(Placement(40, rows), man.delivery)
    assert twisted.zeta(range(1, 9))
    assert verify(twisted, workers=1).users == (1, 2, 3, 4, 5, 6, 37, 38)
