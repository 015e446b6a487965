from designs.support.solver import solve


def test_a_solver_that_had_no_time_claims_no_false_bound(covering):
    model, x, y = covering
    model.minimize(-x - y)
    assert (solve(model, seconds=0).bound or -18) <= -18
    assert solve(model, seconds=0).bound != 0
