import subprocess
import sys
from collections import Counter
from itertools import combinations, product
from math import comb

import pytest

import designs
from designs import library, operations
from designs.check import greatest_strength
from designs.design import Design
from designs.families import hadamard, quadruple_systems, triple_systems
from designs.families.recipe import Recipe
from designs.fields import finite_field
from designs.library import build_design, list_designs
from designs.parameters import DesignParameters, parse_spec
from designs.support.errors import InputError, LimitError, RefutedError, UndecidedError


def assert_is_design(design, wanted):
    """The definition, with none of the product's checking code."""
    counts = Counter(s for block in design.blocks for s in combinations(block, wanted.t))
    assert (design.v, design.k) == (wanted.v, wanted.k)
    assert len(counts) == comb(wanted.v, wanted.t)
    assert set(counts.values()) == {wanted.lam}
    assert len(set(design.blocks)) == design.b


@pytest.mark.parametrize("v", [v for v in range(8, 101) if v % 6 in (2, 4)] + [110, 122])
def test_quadruple_systems(v):
    (recipe,) = quadruple_systems.recipes(v)
    assert_is_design(recipe.construct(), DesignParameters(3, v, 4, 1))


def test_triple_systems():
    for v in (v for v in range(7, 130) if v % 6 in (1, 3)):
        (recipe,) = triple_systems.recipes(v)
        assert_is_design(recipe.construct(), DesignParameters(2, v, 3, 1))


def test_hadamard_designs():
    found = {v: recipe for v in range(1, 116) for recipe in hadamard.recipes(v)}
    assert set(range(8, 116, 4)) - set(found) == {92}
    for v, recipe in found.items():
        signs = 2 * recipe.construct().to_numpy().astype(int)[::2] - 1
        assert not signs.sum(axis=1).any()
        assert (signs @ signs.T).tolist() == [
            [v * (i == j) for j in range(v - 1)] for i in range(v - 1)
        ]
    methods = {"Sylvester", "Paley I", "Paley II", "Kronecker product"}
    assert {recipe.family for recipe in found.values()} == {f"Hadamard ({m})" for m in methods}


def test_everything_listed_is_built_without_a_search():
    for item in list_designs(max_points=50, max_blocks=700, min_strength=1):
        design = build_design(item.parameters, seconds=0)
        assert (design.name, design.b) == (str(item.parameters), item.parameters.b)


@pytest.mark.parametrize(
    "spec",
    """5-24-8-1 4-23-7-1 3-22-6-1 5-12-6-1 4-11-5-1 4-23-8-4 3-12-6-2 2-11-5-2 2-8-4-3 3-24-8-21
    2-91-10-1 2-81-9-1 2-40-13-4 2-85-5-1 2-27-9-4 3-32-8-7 3-17-5-1 3-26-6-1 3-65-9-1 3-28-4-1
    3-65-5-1 2-7-4-2 2-7-3-4 3-8-4-4 3-9-4-6 1-1-1-1 3-5-5-1
    2-28-4-1 2-65-5-1 2-56-11-2 2-64-28-12 3-16-6-4 2-25-4-1 2-61-5-1 2-73-4-1 2-37-9-2 2-109-28-7
    2-25-12-11 3-32-12-11 3-32-20-57 2-15-7-6 2-21-10-9""".split(),  # noqa: SIM905
)
def test_well_known_designs(spec):
    assert_is_design(build_design(spec, seconds=0), parse_spec(spec))


def test_every_small_case_is_built_or_ruled_out():
    for v, k, t in product(range(1, 10), repeat=3):
        for lam in range(1, comb(v - t, k - t) + 2) if t <= k <= v else ():
            wanted = DesignParameters(t, v, k, lam)
            divisible = all(lam * comb(v - s, t - s) % comb(k - s, t - s) == 0 for s in range(t))
            if divisible and lam <= comb(v - t, k - t):
                assert_is_design(build_design(wanted), wanted)
            else:
                with pytest.raises(RefutedError):
                    build_design(wanted)


@pytest.mark.parametrize("spec", ["3-12-4-3", "3-12-4-6", "3-12-8-42", "2-37-4-1"])
def test_the_orbit_search_finds_what_no_family_gives(spec):
    with pytest.raises(UndecidedError):
        build_design(spec, seconds=0)
    design = build_design(spec, seconds=120, seed=1)
    assert_is_design(design, parse_spec(spec))
    assert build_design(spec, seconds=120, seed=1) == design


@pytest.mark.parametrize("spec", ["2-15-5-2", "2-111-11-1", "2-157-13-1"])
def test_a_failed_search_is_never_a_no(spec):
    with pytest.raises(UndecidedError):
        build_design(spec, seconds=0.2)


@pytest.mark.parametrize("spec", ["3-1000-4-1", "50-100-50-1", "3-4096-2048-1023"])
def test_large_designs_are_refused(spec):
    with pytest.raises(LimitError, match="limit"):
        build_design(spec)


@pytest.mark.parametrize("options", [{"seconds": -1}, {"seconds": float("nan")}, {"seed": -1}])
def test_bad_options(options):
    with pytest.raises(InputError):
        build_design("3-8-4-1", **options)


@pytest.mark.parametrize("blocks", [[(1, 2), (3, 4), (1, 3), (1, 4)], [(1, 2), (3, 4)] * 2])
def test_a_faulty_construction_is_not_returned(monkeypatch, blocks):
    faulty = Recipe(parse_spec("1-4-2-2"), "faulty", lambda: Design(4, blocks))
    monkeypatch.setattr(library, "find_recipe", lambda wanted: faulty)
    with pytest.raises(AssertionError, match="construction"):
        build_design("1-4-2-2")


def test_list_filters():
    listed = list_designs(
        min_points=12, max_points=24, max_blocks=800, min_strength=5, block_size=8
    )
    assert [str(item.parameters) for item in listed] == ["8-(12,8,1)", "5-(24,8,1)"]
    with pytest.raises(LimitError):
        list_designs(max_points=10**9)


def test_families_load_no_slow_library():
    script = (
        "import sys; from designs.library import *;"
        "[build_design(item.parameters) for item in list_designs(max_blocks=70)];"
        "print({'galois', 'sympy', 'numba', 'ortools'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"


def test_operations_at_any_point():
    design = build_design("3-10-4-1")
    for point in (1, 5, 10):
        assert greatest_strength(designs.derived_design(design, point)) == (2, 1)
        assert greatest_strength(designs.residual_design(design, point)) == (2, 3)
    assert greatest_strength(operations.complementary_design(design)) == (3, 5)
    assert greatest_strength(operations.supplementary_design(design)) == (3, 6)
    with pytest.raises(InputError):
        designs.derived_design(design, 11)


@pytest.mark.parametrize("order", [2, 3, 4, 8, 9, 25, 27])
def test_field_axioms(order):
    field = finite_field(order)
    add, multiply = field.add, field.multiply
    assert all(multiply(x, field.inverse(x)) == 1 for x in range(1, order))
    for x, y, z in product(range(order), repeat=3):
        assert multiply(x, add(y, z)) == add(multiply(x, y), multiply(x, z))
