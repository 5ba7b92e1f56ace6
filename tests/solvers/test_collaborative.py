import itertools

import numpy as np
import pytest

from netcachesim import InputError
from netcachesim.solvers import Collaborative, Problem
from netcachesim.solvers.collaborative import columns as column_generation, pricing
from netcachesim.solvers.collaborative.milp import undominated
from netcachesim.solvers.collaborative.stage import Stage

LINE = [[0, 3, 6], [3, 0, 3], [6, 3, 0]]


def cost(problem, placements):
    """The objective from its definition, for one placement or a stack of them."""
    offers = np.where(placements[..., None, :, :] > 0, problem.costs[:, :, None], np.inf).min(axis=-2)
    paid = np.minimum(offers, problem.miss_cost[:, None]) * problem.values
    updates = abs(placements - (0 if problem.held is None else problem.held))
    return (paid + problem.update_cost * updates).sum(axis=(-1, -2))


def every_placement(problem):
    rows = np.array(list(itertools.product([0, 1], repeat=len(problem.sizes))))
    return np.array(list(itertools.product(*(rows[rows @ problem.sizes <= b] for b in problem.capacities))))


def small_problem(seed):
    rng = np.random.default_rng(seed)
    stations, contents = [(1, 7), (2, 6), (3, 4), (3, 5), (4, 3)][seed % 5]
    sizes = [np.ones(contents), rng.integers(1, 6, contents), rng.uniform(1e6, 5e6, contents)][seed % 3]
    values = rng.exponential(size=(stations, contents)) * (rng.random((stations, contents)) > 0.15)
    if seed % 4 == 0:
        values = np.tile(values[0].round(1), (stations, 1))
    costs = rng.integers(1, 25, (stations, stations)).astype(float)
    costs[rng.random(costs.shape) < 0.2] = np.inf
    np.fill_diagonal(costs, 0 if seed % 7 else 2)
    return Problem(
        values * 10.0 ** rng.integers(-1, 2),
        sizes,
        rng.uniform(0, 0.7, stations) * sizes.sum(),
        costs=costs,
        miss_cost=rng.integers(10, 25, stations),
        held=(rng.random((stations, contents)) < 0.3) * (1 if seed % 11 else 0.7),
        update_cost=rng.choice([0, 1, 8]),
    )


def grid_problem(rows, columns, contents, seed, unequal=False, **more):
    rng = np.random.default_rng(seed)
    places = np.array(list(itertools.product(range(rows), range(columns))))
    values = 30 * np.arange(1, contents + 1) ** -0.8 * rng.uniform(0.3, 1.7, (len(places), contents))
    sizes = rng.uniform(1, 3, contents) if unequal else np.ones(contents)
    capacities = rng.uniform(0.4, 0.8, len(places)) * sizes.sum() / len(places) + sizes.max()
    costs = 3 * abs(places[:, None] - places).sum(axis=2)
    return Problem(values, sizes, capacities, costs=costs, miss_cost=20, **more)


def checked(problem, solution):
    assert set(np.unique(solution.fractions)) <= {0, 1}
    assert (solution.fractions @ problem.sizes <= problem.capacities * (1 + 1e-12)).all()
    return cost(problem, solution.fractions)


@pytest.mark.parametrize("seed", range(36))
def test_every_method_against_brute_force(seed):
    problem = small_problem(seed)
    placements = every_placement(problem)
    costs = cost(problem, placements)
    best, best_single = costs.min(), costs[(placements.sum(axis=1) <= 1).all(axis=1)].min()
    expected = {"auto": best, "exact": best, "milp": best, "columns": best, "single-copy": best_single}
    for method in [*expected, "greedy"]:
        solution = Collaborative(method, gap=0).solve(problem)
        found = checked(problem, solution)
        assert found == pytest.approx(expected.get(method, found), rel=1e-7), method
        assert best - 1e-9 <= found <= best * (1 + solution.gap + 1e-9) or solution.gap == np.inf, method
        assert solution.note == ""
        if method not in ("greedy", "single-copy"):
            assert solution.gap < 1e-7


@pytest.mark.parametrize("seed", range(15))
def test_a_loose_gap_and_sets_too_many_to_list_still_give_honest_gaps(seed, monkeypatch):
    problem = small_problem(seed)
    best = cost(problem, every_placement(problem)).min()
    loose = Collaborative("columns", gap=0.2).solve(problem)
    assert checked(problem, loose) <= best * (1 + loose.gap + 1e-9) <= best * 1.2001
    monkeypatch.setattr(pricing, "_MOST_SETS", 1)
    unlisted = Collaborative("columns", gap=0).solve(problem)
    assert checked(problem, unlisted) <= best * (1 + unlisted.gap + 1e-9) or unlisted.gap == np.inf
    assert checked(problem, Collaborative("exact", gap=0).solve(problem)) == pytest.approx(best)


@pytest.mark.parametrize("seed", range(12))
def test_a_last_search_over_too_few_columns_claims_no_more_than_it_has_proven(seed, monkeypatch):
    problem = grid_problem(2, 2, 8, seed, unequal=True)
    best = checked(problem, Collaborative("milp", gap=0).solve(problem))
    monkeypatch.setattr(column_generation, "_MOST_COLUMNS", 0)
    solution = Collaborative("columns", gap=0).solve(problem)
    assert checked(problem, solution) <= best * (1 + solution.gap + 1e-9)


@pytest.mark.parametrize(("rows", "columns", "unequal"), [(2, 3, False), (2, 2, True), (3, 6, False)])
def test_column_generation_agrees_with_the_pyomo_model(rows, columns, unequal):
    problem = grid_problem(rows, columns, 12, seed=1, unequal=unequal)
    reference = checked(problem, Collaborative("milp", gap=0).solve(problem))
    solution = Collaborative("columns").solve(problem)
    assert reference - 1e-6 <= checked(problem, solution) <= reference * (1 + solution.gap + 1e-9)
    assert solution.gap < (1e-4 if rows * columns <= 15 else 0.01)


@pytest.mark.parametrize("method", ["auto", "single-copy"])
def test_another_back_end_finds_the_same_cost(method):
    problem = small_problem(8)
    ours, theirs = (Collaborative(method, gap=0, backend=b).solve(problem) for b in ("highs", "appsi_highs"))
    assert checked(problem, theirs) == pytest.approx(checked(problem, ours))


def test_by_hand_the_middle_of_a_line_holds_the_favourite():
    # The favourite saves 10 × (17 + 20 + 17) in the middle, and 10 × (20 + 17 + 14) at an end.
    problem = Problem([[10, 5, 4]] * 3, [1, 1, 1], [1, 1, 1], costs=LINE, miss_cost=20)
    solution = Collaborative().solve(problem)
    assert solution.fractions[1].tolist() == [1, 0, 0]
    assert checked(problem, solution) == 10 * 6 + 5 * 9 + 4 * 9


@pytest.mark.parametrize("method", ["auto", "milp", "single-copy", "greedy"])
@pytest.mark.parametrize(("requests", "swapped"), [(10.9, False), (11.1, True), (np.inf, True)])
def test_a_swap_must_repay_both_an_eviction_and_an_addition(method, requests, swapped):
    problem = Problem([[1, requests]], [1, 1], [1], costs=[[0]], miss_cost=20, held=[[1, 0]], update_cost=100)
    assert Collaborative(method).solve(problem).fractions.tolist() == [[not swapped, swapped]]


@pytest.mark.parametrize(("limit", "held"), [(0, [3, 4]), (1, [0, 3]), (2, [0, 1]), (None, [0, 1])])
def test_the_greedy_tries_only_the_r_most_wanted(limit, held):
    problem = Problem([[9, 8, 7, 2, 1]], np.ones(5), [2], costs=[[0]], miss_cost=1, held=[[0, 0, 0, 1, 1]])
    assert np.flatnonzero(Collaborative("greedy", limit).solve(problem).fractions).tolist() == held


def test_the_greedy_adds_one_copy_of_a_content_a_stage():
    held = np.eye(4)[1:]
    problem = Problem([[99, 1, 1, 1]] * 3, np.ones(4), [1, 1, 1], costs=LINE, miss_cost=20, held=held)
    assert Collaborative("greedy").solve(problem).fractions[:, 0].tolist() == [0, 1, 0]
    assert Collaborative("exact").solve(problem).fractions[:, 0].tolist() == [1, 1, 1]


def test_with_equal_cells_the_model_keeps_the_held_and_the_most_wanted():
    held = np.zeros((3, 20))
    held[0, 17] = 1
    values = np.tile(np.arange(120, 100, -1), (3, 1))
    problem = Problem(values, np.ones(20), [2, 2, 2], costs=LINE, miss_cost=20, held=held, update_cost=1)
    assert undominated(Stage.of(problem)).tolist() == [0, 1, 2, 3, 4, 5, 17]


@pytest.mark.parametrize("method", ["auto", "exact", "milp", "columns", "single-copy"])
def test_out_of_time_it_keeps_a_placement_that_fits_and_says_so(method):
    problem = grid_problem(2, 3, 60, seed=0, unequal=True)
    solution = Collaborative(method, time_limit=0).solve(problem)
    assert "ran out of time" in solution.note
    assert checked(problem, solution) < cost(problem, np.zeros(problem.shape)) * 0.7
    assert solution.gap > 0


def test_rounding_costs_no_place_and_nothing_unwanted_is_placed():
    problem = Problem([[3, 2, 1, 0]], [0.1] * 4, [0.3], costs=[[0]], miss_cost=1)
    assert Collaborative().solve(problem).fractions.tolist() == [[1, 1, 1, 0]]
    for values, capacity in (([[0, -1]], 5), ([[1, 1]], 0)):
        solution = Collaborative().solve(Problem(values, [1, 1], [capacity], costs=[[0]], miss_cost=1))
        assert (solution.fractions.sum(), solution.gap) == (0, 0)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Collaborative("colums"), 'Did you mean "columns"'),
        (lambda: Collaborative(replacements=3), 'method="greedy"'),
        (lambda: Collaborative("greedy", -1), "replacements is -1"),
        (lambda: Collaborative().solve(Problem([[1]], [1], [1])), "the problem has none"),
        (lambda: Collaborative().solve(Problem([[1]], [1], [1], costs=[[-1]])), r"costs\[0, 0\] is -1"),
        (lambda: Collaborative().solve(Problem([[1]], [1], [1], costs=[[0]], held=[[2]])), "held"),
        (lambda: Collaborative().solve(Problem([[1]], [1], [1], reach=[[1]], costs=[[0]])), "reach"),
    ],
)
def test_bad_input_is_named(make, message):
    with pytest.raises(InputError, match=message):
        make()
