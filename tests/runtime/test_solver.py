from ortools.sat.python import cp_model

from designs.support.solver import solve


def covering():
    """The least is 7."""
    model = cp_model.CpModel()
    x, y = model.new_int_var(0, 9, ""), model.new_int_var(0, 9, "")
    model.add(2 * x + 2 * y >= 13)
    model.minimize(x + y)
    return model, x, y


def test_a_solver_that_had_no_time_claims_no_false_bound():
    model, x, y = covering()
    model.minimize(-x - y)
    assert (solve(model, seconds=0).bound or -18) <= -18
    assert solve(model, seconds=0).bound != 0
