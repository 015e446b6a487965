import random

import pytest
from ortools.sat.python import cp_model

from designs.support.errors import InputError
from designs.support.solver import solve
from hppda_search.arrays.constructions import level_pda
from hppda_search.arrays.pda import PDA
from hppda_search.scoring import pruned
from hppda_search.scoring.pruned import Pruner, select_symbols


def received(delivery, symbols):
    return min(len(set(column) & set(symbols)) for column in zip(*delivery.cells, strict=True))


def integers(delivery):
    return len(delivery.cells) - delivery.stars


def scrambled(delivery):
    chance = random.Random(0)
    names = [0, *chance.sample(range(1, delivery.symbols + 1), delivery.symbols)]
    rows = chance.sample(delivery.cells, len(delivery.cells))
    return PDA(tuple(tuple(names[cell] for cell in row) for row in rows))


def fewest_by_cpsat(delivery, needed):
    model = cp_model.CpModel()
    sent = {symbol: model.new_bool_var("") for symbol in range(1, delivery.symbols + 1)}
    for column in zip(*delivery.cells, strict=True):
        model.add(sum(sent[cell] for cell in column if cell) >= needed)
    model.minimize(sum(sent.values()))
    solution = solve(model, workers=8)
    assert solution.status == "optimal"
    return solution.bound


@pytest.mark.parametrize(
    "levels", [(2,), (2, 2, 2), (1, 2, 0, 1), (0, 1, 1, 0, 1), (0, 0, 1, 0, 0, 0)]
)
def test_the_closed_form_is_the_optimum_of_cpsat(levels):
    delivery = scrambled(level_pda(levels))
    for needed in range(integers(delivery) + 1):
        symbols, proved = Pruner(delivery).prune(needed)
        assert proved
        assert received(delivery, symbols) >= needed
        assert len(symbols) == fewest_by_cpsat(delivery, needed)


@pytest.mark.parametrize(
    "levels",
    [(78, 52, 28, 12, 4)]
    + [tuple(int(s == t) for s in range(active)) for active in (6, 8, 9) for t in range(active)],
)
def test_a_level_pda_needs_no_solver(levels, monkeypatch):
    monkeypatch.delattr(Pruner, "_solve")
    delivery = scrambled(level_pda(levels))
    pruner = Pruner(delivery)
    for needed in range(integers(delivery) + 1):
        symbols, proved = pruner.prune(needed)
        assert proved
        assert received(delivery, symbols) >= needed


@pytest.mark.parametrize("seed", range(6))
def test_any_other_pda_gets_its_optimum(seed, irregular, fewest_by_trial):
    delivery = irregular(5, 1 + seed % 2, seed).delivery
    for needed in range(min(4, integers(delivery) + 1)):
        symbols, proved = Pruner(delivery).prune(needed)
        assert proved
        assert received(delivery, symbols) >= needed
        assert len(symbols) == fewest_by_trial(delivery, needed)


def test_a_solve_that_runs_out_is_usable_but_not_called_proved(irregular, monkeypatch):
    monkeypatch.setattr(pruned, "EFFORT", 0.0)
    delivery = irregular(9, 4, 0).delivery
    results = [Pruner(delivery).prune(needed) for needed in range(integers(delivery) + 1)]
    assert not all(result.proved for result in results)
    assert all(received(delivery, r.symbols) >= needed for needed, r in enumerate(results))


@pytest.mark.parametrize("needed", [-1, 5])
def test_more_than_a_column_holds_is_refused(example2, needed):
    with pytest.raises(InputError, match="0 to 4 subfiles"):
        select_symbols(example2.delivery, needed)
