import ast
import json
from fractions import Fraction
from itertools import combinations, combinations_with_replacement, product
from math import comb
from pathlib import Path

import numpy as np
import pytest
from ortools.sat.python import cp_model

from designs.support.errors import InputError
from designs.support.text import NewerFormatError
from hppda_search.runtime.clock import Clock
from hppda_search.scoring.ceiling import checker
from hppda_search.scoring.ceiling.checker.certificate import Certificate
from hppda_search.scoring.ceiling.prover import codes, writer
from hppda_search.scoring.crr import level_points, limit_corners
from hppda_search.scoring.envelope import area, rate_at
from hppda_search.scoring.score import above_floor, score_of_points

TEXT = (Path(__file__).parents[2] / "data" / "ceilings-v1.json").read_text()
FIXTURE = json.loads(TEXT)


def proved(users, active, rows, clock=None):
    prover = writer.Prover(rows)
    prover.prove(users, active, rows, clock)
    return Certificate(json.loads(json.dumps(prover.certificate()))).check((users, active, rows))


def shown(users, active):
    """By level, set of active users and pattern: which of the 2^K rows show the pattern."""
    rows = np.arange(1 << users)
    return [
        np.array(
            [
                rows & sum(chosen) == sum(pattern)
                for chosen in combinations([1 << user for user in range(users)], active)
                for pattern in combinations(chosen, level)
            ]
        )
        for level in range(active)
    ]


def envelope_of(active, found):
    return above_floor(active, [crr.point for z, a in found for crr in level_points(z, a)])


@pytest.mark.parametrize(
    ("users", "active", "rows"), [(3, 3, 3), (3, 3, 6), (4, 3, 5), (4, 3, 6), (4, 4, 6)]
)
def test_the_smallest_ceilings_are_what_all_arrays_reach(users, active, rows):
    arrays = np.array(list(combinations_with_replacement(range(1 << users), rows)))
    stars = (arrays[:, :, None] >> np.arange(users) & 1).sum(axis=1)
    even = stars.min(axis=1) == stars.max(axis=1)
    levels = [table[:, arrays[even]].sum(axis=2).min(axis=0) for table in shown(users, active)]
    found = {(z, tuple(a)) for z, *a in np.column_stack([stars[even, 0], *levels]).tolist()}
    assert list(proved(users, active, rows).corners) == envelope_of(active, found)


def searched_envelope(users, active, rows):
    """The true envelope, by a complete search for the least Z of every level vector."""
    tables, found = shown(users, active), []
    for levels in product([0], *(range(rows // comb(active, s) + 1) for s in range(1, active))):
        if sum(a * comb(active, s) for s, a in enumerate(levels)) > rows:
            continue
        model = cp_model.CpModel()
        copies = np.array([model.new_int_var(0, rows, "") for _ in range(1 << users)])
        stars = model.new_int_var(0, rows, "")
        model.add(sum(copies) <= rows)
        for user in range(users):
            model.add(sum(copies[np.arange(1 << users) >> user & 1 == 1]) == stars)
        for table, count in zip(tables, levels, strict=True):
            for showing in table:
                model.add(sum(copies[showing]) >= count)
        model.minimize(stars)
        solver = cp_model.CpSolver()
        solver.parameters.num_workers = 1
        status = solver.solve(model)
        assert status in (cp_model.OPTIMAL, cp_model.INFEASIBLE)
        if status == cp_model.OPTIMAL:
            found.append((solver.value(stars), levels))
    return envelope_of(active, found)


@pytest.mark.parametrize("case", [(5, 3, 9), (5, 3, 12), (5, 4, 14), (6, 3, 11), (6, 4, 12)])
def test_small_ceilings_are_what_a_complete_search_reaches(case):
    assert list(proved(*case).corners) == searched_envelope(*case)


def test_a_ceiling_that_is_not_reached_errs_on_the_safe_side():
    corners = proved(6, 4, 14).corners
    assert all(rate >= rate_at(corners, memory) for memory, rate in searched_envelope(6, 4, 14))


def test_a_proof_cut_short_at_any_step_holds_and_more_steps_never_raise_it():
    class Steps(Clock):
        def left(self):
            self.seconds = max(0, self.seconds - 1)
            return self.seconds

    scores = [proved(12, 4, 24, Steps(steps)).score for steps in (*range(0, 500, 41), 10**6)]
    assert scores == sorted(scores, reverse=True)
    assert scores[0] == 1 and len(set(scores)) > 2


def test_the_checker_imports_neither_the_prover_nor_a_solver_and_has_no_floats():
    allowed = {"re", "collections", "contextlib", "fractions", "functools", "itertools", "math"}
    allowed |= {"operator", "typing"}
    for path in Path(checker.__file__).parent.glob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                module = getattr(node, "module", node.names[0].name)
                ours = module.startswith((checker.__name__, "designs.support."))
                assert ours or module.split(".")[0] in allowed
                assert module != "math" or {n.name for n in node.names} <= {
                    "comb",
                    "perm",
                    "gcd",
                    "isqrt",
                }
            assert not isinstance(getattr(node, "value", None), float)


def test_version_1_opens_and_uses_every_rule():
    scores = {key: found.score for key, found in Certificate(FIXTURE).check_all().items()}
    assert scores[21, 4, 16] == 0
    assert round(scores[9, 3, 32], 4) == Fraction("0.9729")
    for rule in ("sums", "antichains", "johnson", "chains", "angles"):
        assert f'"{rule}"' in TEXT
    for step in ("lemma", "private", "complement", "weights"):
        assert f'"{step}"' in TEXT
    assert any(claim["given"] for claim in FIXTURE["ceilings"])


def test_version_2_opens_and_each_of_its_steps_in_a_row_is_checked(data):
    stored = json.loads((data / "ceilings-v2.json").read_text())
    assert round(Certificate(stored).check((9, 3, 32)).score, 4) == Fraction("0.9729")
    runs = [node for _, node in places(stored["ceilings"][0]["tree"]) if is_run_of_steps(node)]
    assert runs
    for node in runs:
        for place in range(1, len(node), 2):
            proof, node[place] = node[place], "trust me"
            with pytest.raises(InputError, match="is no rule"):
                Certificate(stored).check_all()
            node[place] = proof


def is_run_of_steps(node):
    return isinstance(node, list) and len(node) > 4


@pytest.mark.parametrize("case", [(128, 32, 256), (128, 24, 256)])
def test_a_score_too_long_to_write_is_rounded_up_and_never_down(case):
    prover = writer.Prover(case[2])
    prover.prove(*case)
    certificate = prover.certificate()
    score, corners = Certificate(certificate).check(case)
    floor = area(above_floor(case[1]))
    exact = (floor - area(corners)) / (floor - area(limit_corners(*case[:2])))
    assert 0 < score - exact < Fraction(1, 10**30)
    certificate["ceilings"][0]["score"] = str(score - Fraction(1, 10**30))
    with pytest.raises(InputError, match="score"):
        Certificate(certificate).check(case)


def test_johnsons_bound_is_estimated_at_the_most_rows():
    assert codes.by_packing(1024, 1023, 1022) == 1024
    assert codes.by_packing(7, 3, 1) == 7


def fails(change, match=None):
    data = json.loads(TEXT)
    change(data)
    with pytest.raises(InputError, match=match):
        Certificate(data).check_all()


def at(data, path):
    for step in path:
        data = data[step]
    return data


def put(path, value):
    return lambda data: at(data, path[:-1]).__setitem__(path[-1], value)


def places(node, path=()):
    yield path, node
    if isinstance(node, list | dict):
        for step in range(len(node)) if isinstance(node, list) else node:
            yield from places(node[step], (*path, step))


def tree_nodes(node, path):
    if node:
        yield path, node
        for step in range(2, len(node)):
            yield from tree_nodes(node[step], (*path, step))


TREE_NODES = [
    found
    for number, claim in enumerate(FIXTURE["ceilings"])
    for found in tree_nodes(claim["tree"], ("ceilings", number, "tree"))
]


def test_no_lemma_can_claim_a_row_more_or_rest_on_itself():
    for number, (_, _, rows, _) in enumerate(FIXTURE["lemmas"]):
        fails(put(("lemmas", number, 2), rows + 1), "lemma")
        fails(put(("lemmas", number, 3), "lemma"), "lemma")
    fails(put(("lemmas",), []))
    fails(lambda data: data["lemmas"].append(data["lemmas"][0]), "twice")
    fails(lambda data: data["lemmas"].append([9, [1, 1, 0], 9, "angles"]))  # Nothing uses it.


def test_no_part_of_a_tree_can_be_left_out():
    for path, node in TREE_NODES[::2]:
        fails(put(path, []), "not covered")
        if len(node) == 4:
            fails(put((*path, 1), 256), "not an integer from")
            fails(put(path, node[:2]))
        else:
            fails(put((*path, 1), "trust me"), "is no rule")
    fails(put(TREE_NODES[0][0], [17, "sums", []]), "fails")


def test_no_step_of_a_tree_can_claim_a_star_more():
    # The identity array has Z = 1, so Z >= 2 is false for it. The proofs of 8 have no slack.
    steps = [(path, node[0]) for path, node in TREE_NODES if len(node) == 3 and node[0] in (1, 8)]
    assert len(steps) == 8
    for path, stars in steps:
        fails(put((*path, 0), stars + 1), f"needs Z >= {stars + 1} fails")


def test_no_cut_can_be_changed_at_will():
    for shape, (_, _, pool) in enumerate(FIXTURE["cuts"]):
        for number, cut in enumerate(pool):
            fails(put(("cuts", shape, 2, number), [1, 1, 0]), "fails")
            fails(put(("cuts", shape, 2, number), [*cut, 1, 1, -1]), "not an integer")
            fails(put(("cuts", shape, 2, number), [*cut, 9, 1, 1]), "not an integer")


def test_both_cases_of_a_split_proof_are_checked():
    kinds = set()
    for path, node in places(FIXTURE):
        if isinstance(node, list) and node[:1] == ["private"]:
            fails(put((*path, 1), "no"))
            fails(put((*path, 2), "no"))
            fails(put(path, node[1]))
        elif isinstance(node, list) and node[:1] == ["weights"] and isinstance(node[1], list):
            fails(put((*path, 1), node[1][2]))
            fails(put((*path, 1), node[1][3]))
        else:
            continue
        kinds.add(node[0])
    assert kinds == {"private", "weights"}


def test_no_corner_can_be_raised_or_dropped_even_with_the_right_score():
    for number, claim in enumerate(FIXTURE["ceilings"]):
        corners = [tuple(map(Fraction, corner)) for corner in claim["corners"]]
        for place in range(1, len(corners) - 1):
            memory, rate = corners[place]
            for instead in ([(memory, rate + Fraction(1, 10**30))], []):
                changed = [*corners[:place], *instead, *corners[place + 1 :]]
                score = score_of_points(claim["K"], claim["K_prime"], changed)
                texts = [list(map(str, corner)) for corner in changed]
                false = {**claim, "corners": texts, "score": str(score)}
                fails(put(("ceilings", number), false), "not covered|above the floor")


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("score", "1/2", "score"),
        ("score", 0.0, "malformed"),
        ("score", "1e999999999", "not a fraction"),
        ("K", 20, "K = 20, K' = 4"),
        ("K", 21.0, "not an integer"),
        ("K", 10**9, "not an integer"),
        ("K_prime", 3, "ends"),
        ("max_rows", 21, "fails"),
        ("corners", [], "malformed"),
        ("corners", [["0", "4"], ["1/2", "1"], ["1/4", "3/2"], ["1", "0"]], "order"),
        ("corners", [["0", "4"], ["1/4", "3/2"], ["1/2", "7/5"], ["1", "0"]], "convex"),
        ("given", [[21, 16]], "itself"),
        ("given", [[22, 16]], "not an integer"),
        ("given", [[21, 15]], "not an integer"),
        ("given", [[19, 16]], "malformed"),
        ("tree", None, "malformed"),
    ],
)
def test_a_changed_claim_fails(key, value, message):
    assert [FIXTURE["ceilings"][0][name] for name in ("K", "K_prime", "max_rows")] == [21, 4, 16]
    fails(put(("ceilings", 0, key), value), message)


def test_a_ceiling_that_draws_on_another_fails_without_it():
    number = next(n for n, claim in enumerate(FIXTURE["ceilings"]) if claim["given"])
    fails(put(("ceilings", number, "given"), []), "not covered")


def test_other_formats_and_versions_are_refused():
    fails(put(("format",), "hppda"), "format")
    fails(lambda data: data["ceilings"].append(data["ceilings"][0]), "twice")
    with pytest.raises(NewerFormatError):
        Certificate({**FIXTURE, "version": 3})
    with pytest.raises(InputError, match="malformed"):
        Certificate([1])
