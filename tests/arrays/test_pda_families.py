"""The published families of PDAs, the operations on any PDA, and the table of their sizes."""

import random
from fractions import Fraction
from pathlib import Path

import pytest

from designs.support.errors import InputError, LimitError, RefutedError
from hppda_search import PDA, array_text, build_man, build_partition, build_pda, verify
from hppda_search.arrays.families import operations
from hppda_search.arrays.families.recipes import from_recipe
from hppda_search.arrays.families.rivals import family_at_least_as_good, family_points, members
from hppda_search.arrays.families.triples import Triples

SHAPES = {  # K, F, Z and S, from the closed forms of each family.
    "subsets m=5 a=1 b=2": (5, 10, 4, 10),
    "subsets m=6 a=2 b=2": (15, 15, 9, 15),
    "subsets m=7 a=2 b=3 shared=1": (21, 35, 15, 140),
    "subsets m=7 a=2 b=3 shared=1 form=2": (21, 35, 15, 105),
    "orthogonal q=3 m=3 parity=1": (9, 9, 3, 18),
    "orthogonal q=3 m=3 t=2": (27, 27, 15, 108),
    "orthogonal q=2 m=5 t=2 parity=1": (40, 16, 12, 16),
    "flexible q=5 z=2 m=1": (10, 5, 2, 15),
    "flexible q=5 z=3 m=2": (15, 50, 30, 50),
    "packing v=17 m=1,2": (17, 17, 9, 34),
    "packing v=7 block=1,2,4": (7, 7, 4, 7),
}


def shape(pda):
    assert pda.defect() is None
    return pda.users, len(pda.cells), pda.stars, pda.symbols


@pytest.mark.parametrize("recipe", SHAPES)
def test_a_member_has_its_sizes_and_so_do_its_conjugates(recipe):
    assert shape(build_pda(recipe).delivery) == SHAPES[recipe]
    array = from_recipe(recipe)
    for order in operations.ORDERS[1:]:
        conjugate = operations.conjugate(array, order)
        assert conjugate.shape == tuple(array.shape["KFS".index(letter)] for letter in order)
        assert conjugate.pda().defect() is None


def test_the_man_and_the_partition_pdas_are_members():
    assert build_pda("subsets", m=6, a=1, b=2).parameters == build_man(6, 6, 2).parameters
    dual = build_pda("orthogonal", q=3, m=3, parity=1, then="conjugate KSF")
    assert dual.parameters == build_partition(9, 3, 2, dual=True).parameters


@pytest.mark.parametrize("recipe", SHAPES)
def test_a_star_is_dropped_exactly_when_no_symbol_needs_it(recipe):
    pda = build_pda(recipe).delivery
    needed = {
        (row, other)
        for cells in pda.cells_by_symbol().values()
        for row, user in cells
        for _, other in cells
        if other != user
    }
    entry = build_pda(recipe, then="drop-stars")
    kept = {(f - 1, u) for u in range(pda.users) for f in entry.placement.stored_by(u + 1)}
    assert verify(entry).valid
    assert kept == needed
    assert entry.received == len(pda.cells) - pda.stars


def test_a_product_multiplies_the_sizes():
    made = build_pda("subsets m=3 a=1 b=1", then="times flexible q=5 z=2 m=1 conjugate KSF")
    assert shape(made.delivery) == (3 * 10, 3 * 15, 45 - 2 * 3, 3 * 5)


@pytest.mark.parametrize("parts", [1, 2, 3, 5])
def test_layers_give_a_pda_for_every_k_within_the_rate_of_whole_turns(parts):
    array = from_recipe("orthogonal q=2 m=3 parity=1")
    for users in range(1 if parts == 1 else 6, 20):
        columns, rows, stars, symbols = shape(operations.layers(array, users, parts).pda())
        assert (columns, rows - stars) == (users, 2 * parts)
        assert 4 * (parts * users // 6) <= symbols <= 4 * -(-parts * users // 6)


def test_the_operations_take_any_pda_even_where_its_conjugates_are_uneven():
    uneven = PDA.from_strings(["* 1 2", "1 * 3", "4 5 *"])
    for order in operations.ORDERS:
        assert verify(build_pda(uneven, then=[f"conjugate {order}", "users 7", "drop-stars"])).valid
    entry = build_pda("packing v=17 m=1,2; drop-stars")
    assert Triples.of(entry).sizes == (17, 17, 7, 8, 34)
    assert verify(build_pda(entry, then="conjugate SKF")).valid
    with pytest.raises(RefutedError, match="C3"):
        build_pda(PDA.from_strings(["1 1"]), then="users 3")
    with pytest.raises(InputError, match="K' < K"):
        build_pda(build_man(6, 4, 2))


@pytest.mark.parametrize(
    ("recipe", "error", "message"),
    [
        ("latin m=3", InputError, "use subsets, orthogonal"),
        ("subsets m=5 a=2", InputError, "missing .* 'b'"),
        ("subsets m=5 a=2 b=2 q=3", InputError, "are m, a, b, shared, form"),
        ("subsets m=5 a=-2 b=2", InputError, "a needs a whole number"),
        ("subsets m=3 a=2 b=2", InputError, "a \\+ b - shared <= m"),
        ("packing v=9 block=1,2,3", InputError, "half-sum"),
        ("packing v=13 m=1,2", InputError, "<= v"),
        ("flexible q=3 z=3 m=1", InputError, "z < q"),
        ("flexible q=3 z=1 m=1; layers 4 2", InputError, "K >= 6"),
        ("flexible q=3 z=1 m=1; transpose", InputError, "no operation"),
        ("orthogonal q=1000 m=1000", LimitError, "cells"),
        ("subsets m=1000 a=500 b=1", LimitError, "cells"),
    ],
)
def test_a_bad_recipe_is_refused(recipe, error, message):
    with pytest.raises(error, match=message):
        build_pda(recipe)


def test_the_command_builds_a_record_whose_recipe_builds_it_again(hppda):
    words = ["packing", "--set", "v=17", "--set", "m=1,2", "--then", "drop-stars"]
    record = hppda("build", "pda", *words, "--json").json
    assert record["parameters"] == {"K": 17, "K_prime": 17, "F": 17, "Z": 7, "L": 8, "S": 34}
    assert hppda("build", "pda", record["provenance"]["recipe"], "--json").json == record


def test_the_command_applies_the_operations_to_a_typed_pda(hppda):
    Path("mine.txt").write_text(array_text(build_pda("packing v=7 block=1,2,4")))
    record = hppda("build", "pda", "mine.txt", "--then", "drop-stars", "--json").json
    assert (record["parameters"]["Z"], record["provenance"]["method"]) == (3, "operations")
    Path("mine.txt").write_text("* 1\n* 1\n2 *\n3 *\n")
    assert hppda("build", "pda", "mine.txt", "--then", "users 4").code == 1


def test_the_table_and_the_counted_layers_are_those_of_real_arrays():
    chooser = random.Random(1)
    small = [each for each in members() if each.users * each.whole.rows < 4000]
    for member in chooser.sample(small, 40):
        built = from_recipe(member.whole.recipe).sizes
        assert (built.users, built.pieces, built.stars, built.symbols, built.rows) == (
            member.users,
            *member.whole[1:],
        )
    for users in (7, 23, 58):
        for rival in chooser.sample(family_points(users, 48), 15):
            entry = from_recipe(rival.recipe).entry()
            assert verify(entry).valid
            _, _, _, stars, received, symbols = entry.parameters
            assert (received, symbols) == (rival.pieces - rival.stars, rival.symbols), rival
            assert stars <= rival.stars


def test_a_textbook_pda_is_named_and_a_better_point_is_not():
    for users, rows, stars, symbols in SHAPES.values():
        assert family_at_least_as_good(users, rows, Fraction(stars, rows), Fraction(symbols, rows))
    assert family_at_least_as_good(5, 10, Fraction(2, 5), Fraction(1)).name == "subsets"
    assert family_at_least_as_good(5, 9, Fraction(2, 5), Fraction(1)) is None
    assert family_at_least_as_good(24, 64, Fraction(27, 64), Fraction(9, 8)) is None
