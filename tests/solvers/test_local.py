import itertools

import numpy as np
import pytest
from scipy.optimize import linprog

import netcachesim as ncs
from netcachesim.solvers import Greedy, Knapsack, Problem


def best_by_brute_force(values, sizes, capacity):
    choices = np.array(list(itertools.product([0, 1], repeat=len(sizes))))
    return (choices @ values)[choices @ sizes <= capacity].max()


@pytest.mark.parametrize("seed", range(25))
def test_against_brute_force(seed):
    rng = np.random.default_rng(seed)
    values = rng.random((2, 10)) * 10.0 ** rng.integers(-9, 9)
    sizes = rng.integers(1, 10, 10) * 10.0 ** rng.integers(0, 10)
    sizes += rng.random(10) * (seed % 2)  # With no common unit, the knapsack goes to the back end.
    capacities = rng.random(2) * sizes.sum() / 2
    best = sum(best_by_brute_force(row, sizes, room) for row, room in zip(values, capacities, strict=True))
    for solver in (Knapsack(), Greedy(), Greedy(per_byte=False)):
        solution = solver.solve(Problem(values, sizes, capacities))
        value = (solution.fractions * values).sum()
        assert (solution.fractions @ sizes <= capacities).all()
        assert best * (1 - solution.gap - 1e-9) <= value <= best * (1 + 1e-12)
        if isinstance(solver, Knapsack):
            assert solution.gap < 1e-6


def test_greedy_passes_over_what_does_not_fit():
    problem = Problem([[9, 8, 7, 1]], [6, 5, 3, 1], [10])
    assert Greedy(per_byte=False).solve(problem).fractions.tolist() == [[1, 0, 1, 1]]
    assert Greedy(per_byte=True).solve(problem).fractions.tolist() == [[0, 1, 1, 1]]


@pytest.mark.parametrize("solver", [Greedy(), Knapsack()])
def test_infinity_goes_first_and_the_worthless_stay_out(solver):
    problem = Problem([[5, np.inf, 0, -1, 4]], [2, 3, 1, 1, 2], [6])
    assert solver.solve(problem).fractions.tolist() == [[1, 1, 0, 0, 0]]


def test_a_station_alone_adds_up_the_groups_in_its_reach():
    problem = Problem([[3, 2], [0, 2]], [1, 1], [1, 1], reach=[[1, 1], [0, 1]])
    assert Knapsack().solve(problem).fractions.tolist() == [[1, 0], [0, 1]]


def test_one_byte_too_many_does_not_fit():
    sizes = np.array([8e9, 8e9 + 1, 7e9])
    solution = Knapsack().solve(Problem([[10, 11, 1]], sizes, [16e9]))
    assert (solution.fractions.tolist(), solution.gap) == ([[0, 1, 1]], pytest.approx(0, abs=1e-9))


@pytest.mark.parametrize("seed", range(10))
def test_the_fractional_knapsack_equals_scipy(seed):
    rng = np.random.default_rng(seed)
    values, sizes, capacity = rng.random(10) - 0.2, rng.uniform(0.1, 9, 10), rng.uniform(0, 20)
    [held] = Knapsack(fractional=True).solve(Problem([values], sizes, [capacity])).fractions
    assert held @ values == pytest.approx(-linprog(-values, [sizes], [capacity], bounds=(0, 1)).fun)
    assert held @ sizes <= capacity
    assert np.count_nonzero(held % 1) <= 1


def test_fractions_have_no_crumbs_and_infinity_goes_first():
    solver = Knapsack(fractional=True)
    # 0.1 + 0.7 falls short of 0.8 by a rounding.
    assert solver.solve(Problem([[9, 8, 1]], [0.1, 0.7, 1], [0.8])).fractions.tolist() == [[1, 1, 0]]
    assert solver.solve(Problem([[1e9, np.inf]], [1, 8], [2])).fractions.tolist() == [[0, 0.25]]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([[1, 2]], [1], [1]), "values has the shape"),
        (([[np.nan]], [1], [1]), "NaN"),
        (([[1]], [0], [1]), "is 0"),
    ],
)
def test_bad_problems(arguments, message):
    with pytest.raises(ncs.InputError, match=message):
        Problem(*arguments)
