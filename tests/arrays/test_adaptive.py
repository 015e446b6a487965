"""The verifier of adaptive HpPDAs, against a brute-force reading of the definition."""

import json
import random
from dataclasses import replace
from itertools import combinations, permutations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hppda_search as hs
from designs.permutations import carrying_permutation
from designs.support.text import NewerFormatError
from hppda_search import AdaptiveHpPDA, Delivery, Placement
from hppda_search.arrays.engines import stored_proof
from hppda_search.scoring.crr import limit_corners
from hppda_search.scoring.envelope import rate_at


def is_delivery(rows, users, symbols, received):
    """The definition, on rows as sets of users and symbols as dictionaries from user to row."""
    return all(
        1 <= row <= len(rows) and rows[row - 1] & symbol.keys() == symbol.keys() - {user}
        for symbol in symbols
        for user, row in symbol.items()
    ) and all(len({s[user] for s in symbols if user in s}) >= received for user in users)


def as_sets(placement):
    return [set(block) for block in placement.to_design().blocks]


def as_dictionaries(delivery):
    return [
        {user: row for user, row in zip(delivery.users, symbol, strict=True) if row}
        for symbol in delivery.symbols.tolist()
    ]


def closure(generators, users):
    elements = [tuple(range(1, users + 1))]
    for element in elements:
        products = {tuple(images[u - 1] for u in element) for images in generators}
        elements += products.difference(elements)
    return elements


def proves(entry):
    rows, (users, active) = as_sets(entry.placement), entry.parameters[:2]
    everyone = list(range(1, users + 1))
    if len({sum(user in row for row in rows) for user in everyone}) > 1:
        return False
    for images in entry.group:
        if sorted(images) != everyone:
            return False
        if sorted(sorted(images[u - 1] for u in row) for row in rows) != sorted(map(sorted, rows)):
            return False
    for each in entry.deliveries:
        if len(set(each.users) & set(everyone)) != active or len(each.symbols) > entry.symbols:
            return False
        if not is_delivery(rows, each.users, as_dictionaries(each), entry.received):
            return False
    covered = {
        tuple(sorted(element[u - 1] for u in each.users))
        for element in closure(entry.group, users)
        for each in entry.deliveries
    }
    return covered == set(combinations(everyone, active))


def random_entry(chance):
    """Cyclic rows, some repeated, and a first-fit delivery for each orbit, with users shuffled."""
    users = chance.randint(2, 6)
    active = chance.randint(1, users)
    bases = [chance.randrange(1, 2**users - 1) for _ in range(chance.randint(1, 2))]
    turns = [(b << i | b >> users - i) % 2**users for b in bases for i in range(users)]
    placement = Placement(users, tuple(chance.sample(turns, len(turns))))
    rows, received = as_sets(placement), chance.randint(1, len(turns) - placement.stars)
    group = [(*range(2, users + 1), 1)] if chance.random() < 0.8 else []
    deliveries, covered = [], set()
    for tau in combinations(range(1, users + 1), active):
        if tau in covered:
            continue
        covered |= {tuple(sorted(g[u - 1] for u in tau)) for g in closure(group, users)}
        symbols = []
        for user in tau:
            lacked = [f for f, row in enumerate(rows, 1) if user not in row]
            for row in chance.sample(lacked, received):
                fits = (s for s in symbols if user not in s)
                fits = [s for s in fits if is_delivery(rows, (), [{**s, user: row}], 0)]
                fits[0].update({user: row}) if fits else symbols.append({user: row})
        order = chance.sample(tau, active)
        deliveries.append(Delivery(order, [[s.get(u, 0) for u in order] for s in symbols]))
    most = max(len(each.symbols) for each in deliveries)
    return AdaptiveHpPDA(placement, received, most, group, deliveries)


def near_miss(entry, chance):
    users, deliveries = entry.placement.users, list(entry.deliveries)
    index = chance.randrange(len(deliveries))
    listed, symbols = list(deliveries[index].users), deliveries[index].symbols.copy()
    match chance.randrange(8):
        case 0:
            return replace(entry, received=entry.received + 1)
        case 1:
            return replace(entry, symbols=max(1, entry.symbols - 1))
        case 2:
            return replace(entry, group=[chance.sample(range(1, users + 1), users)])
        case 3:
            return replace(entry, group=[*entry.group, chance.choices(range(users + 1), k=users)])
        case 4:
            rows = list(entry.placement.rows)
            rows[chance.randrange(len(rows))] ^= 1 << chance.randrange(users)
            return replace(entry, placement=Placement(users, tuple(rows)))
        case 5:
            return replace(
                entry, deliveries=deliveries[:index] + deliveries[index + 1 :] or deliveries
            )
        case 6:
            listed[chance.randrange(len(listed))] = chance.randint(0, users + 1)
        case 7:
            symbols.flat[chance.randrange(symbols.size)] = chance.randint(0, entry.parameters.F + 1)
    deliveries[index] = Delivery(listed, symbols)
    return replace(entry, deliveries=deliveries)


def test_the_verifier_agrees_with_the_definition_on_true_records_and_near_misses():
    chance, verdicts = random.Random(0), []
    for _ in range(200):
        entry = random_entry(chance)
        assert proves(entry)
        assert hs.verify(entry).valid
        for _ in range(6):
            changed = near_miss(entry, chance)
            verdicts.append(proves(changed))
            assert hs.verify(changed).valid == verdicts[-1]
    assert 100 < verdicts.count(True) < 600


@settings(max_examples=60)
@given(st.integers())
def test_a_verified_entry_serves_every_set_and_never_falls_below_the_limit(seed):
    entry = random_entry(random.Random(seed))
    users, active = entry.parameters[:2]
    for tau in combinations(range(1, users + 1), active):
        delivery = entry.delivery_for(reversed(tau))
        assert delivery.users == tau
        assert len(delivery.symbols) <= entry.symbols
        assert is_delivery(as_sets(entry.placement), tau, as_dictionaries(delivery), entry.received)
    [point] = hs.crr_points(entry)
    assert point.rate >= rate_at(limit_corners(users, active), point.memory)
    assert hs.Record.from_json(json.loads(hs.Record(entry).to_text())).hppda == entry


def test_an_hppda_with_one_b_gives_a_delivery_too(example2):
    for tau in combinations(range(1, 9), 3):
        delivery = example2.delivery_for(tau)
        assert len(delivery.symbols) == 5
        assert is_delivery(as_sets(example2.placement), tau, as_dictionaries(delivery), 4)


@pytest.mark.parametrize(("users", "active"), [(13, 12), (26, 3), (38, 36), (62, 2)])
def test_the_walk_covers_exactly_the_orbits_across_several_chunks(users, active):
    turn, bases, covered = (*range(2, users + 1), 1), [], set()
    for tau in combinations(range(users), active):
        if (mask := sum(1 << user for user in tau)) not in covered:
            bases.append(mask)
            covered |= {sum(1 << (u + i) % users for u in tau) for i in range(users)}
    assert stored_proof._first_uncovered(users, active, (turn,), frozenset(bases)) is None
    missed = stored_proof._first_uncovered(users, active, (turn,), frozenset(bases[:-1]))
    assert bases[-1] in {sum(1 << (u + i) % users for u in missed) for i in range(users)}


def test_transport_finds_an_element_exactly_within_an_orbit():
    generators = [(1, 2, 0, 3, 4, 5), (1, 0, 2, 4, 3, 5)]
    group = [[u - 1 for u in g] for g in closure([[u + 1 for u in g] for g in generators], 6)]
    for start, target in permutations(combinations(range(6), 3), 2):
        first, second = (sum(1 << u for u in each) for each in (start, target))
        carried = carrying_permutation(generators, 6, [first], second)
        carriers = [g for g in group if sorted(g[u] for u in start) == list(target)]
        assert carried[1] in carriers if carriers else carried is None


@pytest.fixture
def example(data):
    return json.loads((data / "adaptive-example.json").read_text())


def checked(hppda, tmp_path, fields, *flags):
    (tmp_path / "entry.json").write_text(json.dumps(fields))
    return hppda("verify", "entry.json", *flags)


def test_the_example_verifies_is_saved_and_shows_any_delivery(hppda, tmp_path, example):
    outcome = checked(hppda, tmp_path, example, "--save", "--json")
    assert (outcome.code, outcome.json["deliveries"]) == (0, 2)
    stored = hppda("show", "16-12-a", "--json").json
    assert {key: stored[key] for key in example} == example
    active = "2,3,4,5,7,8,10,11,12,14,15,16"
    title, header, *rows = hppda("show", "16-12-a", "--active", active).out.splitlines()
    assert (title, header.split()) == (f"B for users {active} (30 x 12)", active.split(","))
    columns = list(zip(*(row.split()[1:] for row in rows), strict=True))
    assert all(column.count("*") == 15 and column.count(".") <= 1 for column in columns)
    assert len({cell for column in columns for cell in column} - {"*", "."}) <= 40
    assert hppda("show", "16-12-a", "--only", "B").code == 2


def test_a_failure_names_its_cause(hppda, tmp_path, example):
    def reason(**changes):
        outcome = checked(hppda, tmp_path, example | changes, "--json")
        assert (outcome.code, outcome.json["valid"]) == (1, False)
        return outcome.json["reason"]

    first, second = example["deliveries"]
    swap = [2, 1, *range(3, 17)]
    assert "generator 2 does not fix P" in reason(group=[example["group"][0], swap])
    assert "no delivery lies in the orbit of users" in reason(deliveries=[first])
    stored = second | {"symbols": [*second["symbols"][:-1], "1" + " ." * 11]}
    assert "gives row 1 to user 1, who stores it" in reason(deliveries=[first, stored])
    clash = first | {"symbols": ["9 1" + " ." * 10, "9 1 1" + " ." * 9]}
    assert "symbol 2 gives row" in reason(deliveries=[clash, second])
    assert "but S = 39" in reason(parameters=example["parameters"] | {"S": 39})
    assert "but L = 15" in reason(parameters=example["parameters"] | {"L": 15})
    assert "Z is stated as 14" in reason(parameters=example["parameters"] | {"Z": 14})


@pytest.mark.parametrize("key", ["P", "group", "deliveries", "parameters", "version"])
@pytest.mark.parametrize("nonsense", [None, "x", [[]], [{}], [["1"]], {"L": "a"}, {"S": -1}])
def test_nonsense_is_refused_without_a_traceback(hppda, tmp_path, example, key, nonsense):
    assert checked(hppda, tmp_path, example | {key: nonsense}).code in (1, 2)


def test_limits_and_later_versions(example):
    with pytest.raises(NewerFormatError):
        hs.Record.from_json(example | {"version": 2})
    identity = Placement(60, tuple(1 << user for user in range(60)))
    with pytest.raises(hs.LimitError, match=r"1\.2e\+17 sets"):
        hs.verify(AdaptiveHpPDA(identity, 1, 1, [], [Delivery(range(1, 31), [[1] * 30])]))


def test_a_delivery_for_fewer_than_k_prime_users_proves_nothing():
    # Sets are ranked within their size, so {3} has the rank of {2,3}, which has no delivery here.
    identity = Placement.from_strings(["*..", ".*.", "..*"])
    deliveries = [Delivery([1, 2], [[2, 1]]), Delivery([1, 3], [[3, 1]]), Delivery([3], [[1]])]
    verdict = hs.verify(AdaptiveHpPDA(identity, 1, 1, [], deliveries))
    assert not verdict
    assert verdict.reason == "delivery 3, for users 3: it has 1 users, but K' = 2"
