"""The back end, and the faults of Pyomo and HiGHS that it must avoid."""

import copy
import math
import pickle
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pyomo.environ as pyo
import pytest

from netcachesim.solvers import Coded, Knapsack, Problem, Uncoded
from netcachesim.solvers.backend import Backend

TRIANGLE = Problem([[0.6, 0.4]] * 3, [1, 1], [1, 1, 1], [[1, 1, 0], [0, 1, 1], [1, 0, 1]])
NAMES = [
    "highs",
    "appsi_highs",
    *(
        pytest.param(name, marks=pytest.mark.skipif(not shutil.which(program), reason=f"no {program}"))
        for name, program in (("glpk", "glpsol"), ("cbc", "cbc"))
    ),
]


def model(sense=pyo.maximize, domain=pyo.Binary):
    """3 x + 2 y, with 1 ≤ 2 x + 2 y ≤ 3."""
    m = pyo.ConcreteModel()
    m.x, m.y = pyo.Var(domain=domain), pyo.Var(domain=domain)
    m.price = pyo.Param(mutable=True, initialize=3)
    m.objective = pyo.Objective(expr=m.price * m.x + 2 * m.y, sense=sense)
    m.row = pyo.Constraint(expr=(1, 2 * m.x + 2 * m.y, 3))
    return m


def hard_problem():
    rng = np.random.default_rng(0)
    sizes = rng.uniform(1, 9, 40)
    return Problem(rng.random((8, 40)) * sizes, sizes, [30] * 4, rng.random((8, 4)) < 0.6)


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize(
    ("sense", "domain", "best"),
    [
        (pyo.maximize, pyo.Binary, 3),
        (pyo.minimize, pyo.Binary, 2),
        (pyo.maximize, pyo.UnitInterval, 4),
        (pyo.minimize, pyo.UnitInterval, 1),
    ],
)
def test_either_sense_with_or_without_integers(name, sense, domain, best):
    m = model(sense, domain)
    outcome = Backend(name, time_limit="1 min").solve(m)
    assert (outcome.found, outcome.note) == (True, "")
    assert (pyo.value(m.objective), outcome.bound) == pytest.approx((best, best))
    assert (Backend(name, gap=0.2).solve(m).bound - best) * sense <= 1e-9


@pytest.mark.parametrize("name", NAMES[1:])
def test_the_solvers_run_on_another_back_end(name):
    assert Coded(backend=name).solve(TRIANGLE).fractions.tolist() == [[0.5, 0.5]] * 3
    assert sorted(Uncoded(backend=name).solve(TRIANGLE).fractions.sum(axis=0)) == [1, 2]
    packed = Knapsack(backend=name).solve(Problem([[7, 5, 5]], [6, 5, 5], [10]))
    assert (packed.fractions.tolist(), packed.gap) == ([[0, 1, 1]], pytest.approx(0, abs=1e-9))


@pytest.mark.parametrize("name", NAMES)
def test_an_infeasible_model_is_a_note_and_not_an_exception(name):
    m = model()
    m.impossible = pyo.Constraint(expr=m.x + m.y >= 2)
    outcome = Backend(name).solve(m)
    assert not outcome.found
    assert "stopped early" in outcome.note


def test_a_kept_model_follows_its_parameters_and_fixed_variables():
    backend = Backend()
    m = backend.kept("key", model)
    assert backend.solve(m).bound == 3
    m.price = 1
    assert backend.solve(backend.kept("key", model)).bound == 2
    m.x.fix(1), m.y.fix(1)
    assert not backend.solve(m).found
    m.y.unfix()
    assert backend.solve(m).bound == 1
    m.x.unfix()
    assert backend.solve(m).bound == 2
    assert backend.kept("another key", model) is not m


def test_a_time_limit_does_not_add_up_over_solves(monkeypatch):
    from pyomo.contrib.solver.solvers.highs import Highs

    engines, solve = [], Highs.solve
    monkeypatch.setattr(Highs, "solve", lambda self, *a, **k: engines.append(self) or solve(self, *a, **k))
    for limit, distinct in ((None, 1), (60, 3)):
        engines.clear()
        solver = Coded(time_limit=limit)
        assert [solver.solve(TRIANGLE).note for _ in range(3)] == [""] * 3
        assert len(set(map(id, engines))) == distinct


@pytest.mark.parametrize("make", [Knapsack, Uncoded, Coded])
def test_out_of_time_a_solver_keeps_a_placement_and_says_so(make):
    problem = hard_problem()
    solution = make(time_limit=0).solve(problem)
    assert solution.note == "The solver ran out of time."
    assert (solution.fractions @ problem.sizes <= 30).all()
    assert (solution.fractions @ problem.sizes > 20).all()
    assert 0 < solution.gap < 0.5


def test_a_solve_that_proves_nothing_gives_an_infinite_bound():
    for sense, bound in ((pyo.maximize, math.inf), (pyo.minimize, -math.inf)):
        m = model(sense, pyo.Reals)
        assert Backend().solve(m).bound == bound


def test_a_used_solver_can_be_copied_and_its_copy_starts_afresh():
    used, problem = Coded(gap=0.01), hard_problem()
    used.solve(Problem(problem.values[::-1], problem.sizes, problem.capacities, problem.reach))
    fresh = Coded(gap=0.01).solve(problem).fractions
    for twin in (copy.deepcopy(used), pickle.loads(pickle.dumps(used))):
        assert twin.backend.gap == 0.01
        assert (twin.solve(problem).fractions == fresh).all()
    assert used.solve(problem).fractions == pytest.approx(fresh, abs=1e-9)


def test_threads_can_solve_at_once_and_nothing_is_printed(capfd):
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda _: Backend().solve(model()).bound, range(16))) == [3] * 16
    print("still here")
    assert capfd.readouterr() == ("still here\n", "")


def test_highs_may_already_be_running_with_other_threads():
    script = """
import highspy
from netcachesim.solvers import Coded, Problem
own = highspy.Highs()
own.silent(), own.setOptionValue("threads", 2), own.maximize(own.addBinary())
print(Coded().solve(Problem([[2, 1]], [1, 1], [1, 0.5], [[1, 1]])).note, end="")
"""
    ran = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=120)
    assert (ran.returncode, ran.stdout, ran.stderr) == (0, "", "")
