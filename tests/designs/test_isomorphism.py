"""Canonical forms and groups of designs, against known orders, brute force and GAP DESIGN."""

import json
import random
import shutil
import signal
import subprocess
import sys
from collections import Counter
from itertools import permutations

import pytest

from designs import Design, build_design, check_design
from designs.groups.canonical import ColouredGraph, IncidenceGraph
from designs.isomorphism import (
    automorphism_group,
    canonical_design,
    classify_designs,
    find_isomorphism,
)
from designs.permutations import group_order
from designs.support.errors import LimitError

ORDERS = {"2-7-3-1": 168, "3-8-4-1": 1344, "5-12-6-1": 95_040, "5-24-8-1": 244_823_040}


def renamed(design, images):
    return Counter(frozenset(images[point - 1] for point in block) for block in design.blocks)


def blocks(design):
    return Counter(map(frozenset, design.blocks))


def shuffled(design, chance):
    images = chance.sample(range(1, design.v + 1), design.v)
    return Design(design.v, chance.sample(list(renamed(design, images).elements()), design.b))


@pytest.fixture(scope="module")
def triple_systems():
    """The cyclic system on 13 points, and the other, which a Pasch switch makes of it."""
    cyclic = [
        {(p + i) % 13 + 1 for p in base} for base in ((0, 1, 4), (0, 2, 7)) for i in range(13)
    ]
    a, b, c, d, e, f = next(
        (a, b, c, d, e, f)
        for a, b, c, d, e in permutations(range(1, 14), 5)
        if {a, b, c} in cyclic and {a, d, e} in cyclic
        for f in range(1, 14)
        if {f, b, d} in cyclic and {f, c, e} in cyclic
    )
    pasch = [{a, b, c}, {a, d, e}, {f, b, d}, {f, c, e}]
    switched = [{f, b, c}, {f, d, e}, {a, b, d}, {a, c, e}]
    return Design(13, cyclic), Design(13, [t for t in cyclic if t not in pasch] + switched)


@pytest.mark.parametrize("spec", ORDERS)
def test_the_known_orders_come_out_and_the_generators_give_them(spec):
    order, generators = automorphism_group(spec)
    assert order == ORDERS[spec] == group_order([tuple(p - 1 for p in g) for g in generators])


def test_the_two_triple_systems_on_13_points_are_told_apart(triple_systems):
    assert [check_design(design, 2).lam for design in triple_systems] == [1, 1]
    assert [automorphism_group(design).order for design in triple_systems] == [39, 6]
    assert find_isomorphism(*triple_systems) is None


def test_small_systems_with_repeated_blocks_agree_with_brute_force():
    chance, outcomes = random.Random(1), set()
    everything = list(permutations(range(1, 5)))
    for _ in range(150):
        first, second = (
            Design(4, [chance.sample(range(1, 5), size) for size in (0, 1, 2, 2, 2)]) for _ in "ab"
        )
        fixing = [images for images in everything if renamed(first, images) == blocks(first)]
        assert automorphism_group(first).order == len(fixing)
        mappings = [images for images in everything if renamed(first, images) == blocks(second)]
        assert find_isomorphism(first, second) in (mappings or [None])
        assert (canonical_design(first) == canonical_design(second)) == bool(mappings)
        outcomes.add(bool(mappings))
    assert outcomes == {True, False}


@pytest.mark.parametrize("spec", ["2-7-3-1", "2-13-3-1", "5-12-6-1", "3-12-4-3", "2-6-2-1"])
def test_shuffles_never_change_the_canonical_form(spec):
    design, chance = build_design(spec), random.Random(spec)
    for _ in range(5):
        other = shuffled(design, chance)
        assert canonical_design(other) == canonical_design(design)
        assert renamed(design, find_isomorphism(design, other)) == blocks(other)


def test_a_false_generator_is_a_fault_and_is_not_returned(monkeypatch):
    monkeypatch.setattr(ColouredGraph, "vertex_generators", lambda _: [[1, 0, 2, 3, 4, 5, 6]])
    with pytest.raises(RuntimeError, match="no automorphism"):
        automorphism_group("2-7-3-1")


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs interval timers")
@pytest.mark.parametrize("work", ["order", "generators", "canonical_order"])
def test_ctrl_c_stops_bliss(work):
    graph = IncidenceGraph(1400, [])
    usual = signal.signal(signal.SIGVTALRM, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            signal.setitimer(signal.ITIMER_VIRTUAL, 0.02)
            while True:
                getattr(graph, work)()
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, usual)


def test_too_many_points_are_refused():
    with pytest.raises(LimitError, match="1,024 points"):
        automorphism_group(Design(2000, [(1, 2)]))


def test_the_commands(hppda, tmp_path, triple_systems):
    chance = random.Random(2)
    many = [shuffled(triple_systems[which], chance) for which in (0, 1, 1, 0)]
    (tmp_path / "many.txt").write_text(json.dumps([design.blocks for design in many]))
    assert classify_designs(many) == [[1, 4], [2, 3]]
    sorted_out = hppda("design", "classify", "many.txt", "--json").json
    assert sorted_out == {"classes": [[1, 4], [2, 3]], "automorphisms": [39, 6]}
    pair = "design", "isomorphic", "many.txt", "many.txt", "--pick", 1, "--pick-b"
    same, other = hppda(*pair, 4, "--json"), hppda(*pair, 2)
    assert (same.code, renamed(many[0], same.json["mapping"])) == (0, blocks(many[3]))
    assert (other.code, "BLISS" in other.out) == (1, True)
    group = hppda("design", "check", "many.txt", "--pick", 2, "--automorphisms", "--json").json
    assert group["automorphisms"] == 6
    assert group["generators"]
    assert all(renamed(many[1], images) == blocks(many[1]) for images in group["generators"])


def test_the_command_loads_igraph_without_matplotlib_and_can_still_import_it():
    program = (
        "import sys, importlib.util; from designs.groups import canonical\n"
        "canonical.forgo_igraph_plots(); canonical.IncidenceGraph(2, [1]).order()\n"
        "print('matplotlib' in sys.modules, bool(importlib.util.find_spec('matplotlib')))"
    )
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert done.stdout.split() == ["False", "True"], done.stderr


@pytest.mark.skipif(not shutil.which("gap"), reason="needs GAP")
def test_orders_agree_with_gap_design(triple_systems):
    specs = "2-7-3-1", "3-8-4-1", "5-12-6-1", "2-15-3-1", "2-21-5-1", "3-12-4-3", "3-22-6-1"
    designs = [*map(build_design, specs), *triple_systems]
    lines = ['if LoadPackage("design") = fail then Print("absent"); QuitGap(); fi;']
    lines += [
        f'Print(Size(AutGroupBlockDesign(BlockDesign({d.v}, {json.dumps(d.blocks)}))), "\\n");'
        for d in designs
    ]
    done = subprocess.run(
        ["gap", "-q", "-A", "-b"], input="\n".join(lines), capture_output=True, text=True
    )
    if "absent" in done.stdout:
        pytest.skip("needs GAP's package DESIGN")
    assert done.stdout.split() == [str(automorphism_group(design).order) for design in designs]
