"""No rule may refute an array that exists, even when it is told the array's true pattern counts."""

import random
from collections import Counter
from fractions import Fraction
from functools import cache
from itertools import combinations, product
from math import comb

import networkx as nx
import pytest

from designs import build_design
from hppda_search.scoring.ceiling.checker.lemmas import Lemmas
from hppda_search.scoring.ceiling.checker.rules import RULES, Array, _own_chance
from hppda_search.scoring.ceiling.prover.refuter import Refuter, Wanted
from hppda_search.scoring.ceiling.targets import ruled_out

REFUTER = Refuter(256)


def least_counts(columns, rows, width):
    """By number of stars, the least count of a pattern. A column is the bit set of its rows."""
    least = [rows] * (width + 1)
    for chosen in combinations(columns, width):
        parts = [(0, (1 << rows) - 1)]
        for column in chosen:
            parts = [p for s, r in parts for p in ((s + 1, r & column), (s, r & ~column))]
        for stars, showing in parts:
            least[stars] = min(least[stars], showing.bit_count())
    return tuple(least)


def private_rows(column, columns):
    others = list(columns)
    others.remove(column)
    for other in others:
        column &= ~other
    return column.bit_count()


def assert_survives(columns, rows, strength):
    for side in (columns, [~column % (1 << rows) for column in columns]):
        counts = {width: least_counts(side, rows, width) for width in range(1, strength + 1)}
        levels, weights = counts[strength], [column.bit_count() for column in side]
        crowded = all(private_rows(column, side) < levels[1] for column in side)
        array = Array(len(side), levels, rows, min(weights), max(weights), crowded)
        for name, rule in RULES.items():
            assert not rule(array, lambda j, i, counts=counts: counts[j][i]), (name, array)
        for width, stars in ((j, i) for j in counts for i in range(j + 1)):
            assert Lemmas([], []).floor(array, width, stars) <= counts[width][stars], array
        assert REFUTER.refute(Wanted(*array[:5])) is None, array
        assert not ruled_out(len(side), levels[:-1], max(weights), rows), array


def greedy_columns(chance, rows, levels, weights):
    """A family of columns to which few can be added, with these levels."""
    strength, columns = len(levels) - 1, []
    for _ in range(150):
        new = sum(1 << row for row in chance.sample(range(rows), chance.choice(weights)))
        width = min(strength, len(columns) + 1)
        wanted = [
            sum(levels[s + t] * comb(strength - width, t) for t in range(strength - width + 1))
            for s in range(width + 1)
        ]
        if len(columns) < 14 and all(
            all(map(int.__ge__, least_counts([*others, new], rows, width), wanted))
            for others in combinations(columns, width - 1)
        ):
            columns.append(new)
    return columns


@pytest.mark.parametrize(
    "spec",
    ["2-7-3-1", "2-9-3-1", "2-13-3-1", "2-13-4-1", "2-16-4-1", "2-21-5-1", "2-11-5-2", "3-8-4-1",
     "3-10-4-1", "3-12-6-2", "2-15-7-3", "3-16-8-3", "4-11-5-1", "2-6-2-1"],
)  # fmt: skip
def test_designs_and_their_duals_survive(spec):
    design = build_design(spec)
    blocks = list(design.masks())
    points = [sum((b >> p & 1) << n for n, b in enumerate(blocks)) for p in range(design.v)]
    for columns, rows in ((blocks, design.v), (points, len(blocks))):
        for strength in range(1, 6):
            if comb(len(columns), strength) <= 5000:
                assert_survives(columns, rows, strength)


def test_random_arrays_survive_with_repeated_empty_and_full_rows_and_columns():
    chance = random.Random(1)
    for _ in range(300):
        rows, count = chance.randint(1, 24), chance.randint(1, 7)
        shares = [chance.choice([0, 0.2, 0.5, 0.5, 0.8, 1]) for _ in range(rows)]
        columns = [
            sum((chance.random() < share) << row for row, share in enumerate(shares))
            for _ in range(count)
        ]
        columns += chance.choices([0, (1 << rows) - 1, columns[0]], k=chance.random() < 0.2)
        assert_survives(columns, rows, chance.randint(1, min(4, count)))


@cache
def sparse_families():
    chance, families = random.Random(2), []
    for others, spare, rows in product((1, 2, 3), (1, 2), (7, 10, 13)):
        for least in (1, others + spare):
            levels = (0, spare, *[0] * others)
            weights = range(min(least, rows - 1), min(rows, others + spare + 3))
            columns = greedy_columns(chance, rows, levels, weights)
            if len(columns) > others:
                families.append((columns, rows, others, spare))
    return families


def test_cover_free_families_survive():
    assert len(sparse_families()) > 20
    for columns, rows, others, _ in sparse_families():
        assert_survives(columns, rows, others + 1)
        with_private = [*columns, 1 << rows, 3 << rows + 1 | 1]
        assert_survives(with_private, rows + 3, others + 1)


@pytest.mark.parametrize(("count", "copies"), [(6, 1), (8, 1), (7, 2)])
def test_columns_that_live_on_private_rows_survive_beside_full_rows(count, copies):
    for full, strength in product(range(8), (3, 5, 6)):
        private = [(1 << copies) - 1 << full + copies * column for column in range(count)]
        assert_survives(
            [rows | (1 << full) - 1 for rows in private], full + copies * count, strength
        )


def test_no_column_has_a_smaller_chance_of_an_own_set_than_the_rule_says():
    for columns, rows, others, spare in sparse_families():
        for column in columns:
            stars = [1 << row for row in range(rows) if column >> row & 1]
            rivals = [other for other in columns if other != column]
            chance, before = Fraction(0), Fraction(0)
            for size in range(1, len(stars) + 1):
                sets = list(map(sum, combinations(stars, size)))
                own = Fraction(sum(all(s & ~other for other in rivals) for s in sets), len(sets))
                chance += (own - before) * Fraction(len(sets), comb(rows, size))
                before = own
            no_private = private_rows(column, columns) == 0
            assert chance >= _own_chance(rows, len(stars), others, spare, no_private)


@pytest.mark.parametrize("rows", [2, 3, 4, 5, 6])
def test_the_widest_arrays_of_strength_two_survive(rows):
    for levels in product(range(3), (1, 2), range(3)):
        graph = nx.Graph(
            pair
            for pair in combinations(range(1 << rows), 2)
            if all(map(int.__ge__, least_counts(pair, rows, 2), levels))
        )
        if graph:
            widest = nx.max_weight_clique(graph, None)[0]
            assert_survives(widest, rows, 2)
            if levels[1] == 1 and (max(levels) == 1 or min(levels) == 0):  # The theorems are exact.
                assert REFUTER.fewest_rows(len(widest) + 1, levels) > rows


def test_the_recalled_theorem_of_erdos_and_gallai_on_all_small_graphs():
    most = Counter()
    for graph in nx.graph_atlas_g():
        key = len(graph), len(nx.max_weight_matching(graph))
        most[key] = max(most[key], graph.number_of_edges())
    for (points, pairs), edges in most.items():
        if points >= 2 * (pairs + 1):
            assert edges == max(comb(2 * pairs + 1, 2), comb(pairs, 2) + pairs * (points - pairs))


@pytest.mark.parametrize(
    ("name", "array"),
    [
        ("sums", Array(3, (0, 1, 0), 4, 3, 2)),
        ("antichains", Array(7, (0, 1, 0), 4, 0, 4)),
        ("antichains", Array(11, (1, 1, 1), 6, 0, 6)),
        ("johnson", Array(13, (0, 2, 0), 9, 3, 3)),
        ("chains", Array(13, (0, 1, 0, 0), 9, 3, 3, crowded=True)),
        ("angles", Array(8, (2, 2, 2), 8, 0, 8)),
    ],
)
def test_each_rule_refutes_one_column_more_than_can_be(name, array):
    assert Lemmas([], []).refutes(name, array)
    assert name == "sums" or not Lemmas([], []).refutes(
        name, array._replace(columns=array.columns - 1)
    )


def test_targets_are_ruled_out_and_large_ones_are_left_alone():
    assert ruled_out(21, (0, 0, 0, 1), 16, 16) and not ruled_out(20, (0, 0, 0, 1), 12, 16)
    assert ruled_out(1000, (0, 0, 0, 1), 16, 16) and ruled_out(8, (0, 9, 9), 16, 16)
    assert not ruled_out(40, (0, 1, *[0] * 38), 1, 40)
    assert not ruled_out(8, (0, 1, 2), 7, 10**6)
