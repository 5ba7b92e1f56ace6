"""The joint solvers against brute force, and against LPs written out afresh for scipy."""

import itertools

import numpy as np
import pytest
from scipy.optimize import linprog

import netcachesim as ncs
from netcachesim.solvers import Coded, Greedy, Knapsack, Problem, Uncoded

PAIRS = [[1, 1, 0], [0, 1, 1], [1, 0, 1]]
TRIANGLE = Problem([[0.6, 0.4]] * 3, [1, 1], [1, 1, 1], PAIRS)


def random_problem(seed, contents=4, stations=3, groups=5, equal=False):
    rng = np.random.default_rng(seed)
    values = (rng.random((groups, contents)) - 0.15) * 10.0 ** rng.integers(-9, 9)
    sizes = (np.ones(contents) if equal else rng.integers(1, 10, contents)) * 10.0 ** rng.integers(0, 10)
    capacities = rng.random(stations) * sizes[:4].sum() * 0.7 * (rng.random(stations) > 0.1)
    reach = rng.random((groups, stations)) < 0.55
    return Problem(values, sizes, capacities, reach, group_sizes=rng.integers(1, 4, groups))


def worth(problem, held, served=lambda copies: np.minimum(copies, 1)):
    return (np.maximum(problem.values, 0) * served(problem.reach @ held)).sum(axis=(-2, -1))


def whole_placements(problem):
    rows = np.array(list(itertools.product([0.0, 1.0], repeat=len(problem.sizes))))
    return np.array(list(itertools.product(*(rows[rows @ problem.sizes <= c] for c in problem.capacities))))


def assert_clean(problem, solution):
    held = solution.fractions
    assert all(row @ problem.sizes <= room for row, room in zip(held, problem.capacities, strict=True))
    assert ((held == 0) | (held == 1) | ((held >= 1e-9) & (held <= 1 - 1e-9))).all()


def maximum(problem, pieces, whole=()):
    """The LP in which each (weight, pieces) earns the least of its pieces: (constant, weights on `held`)."""
    count, unit = np.prod(problem.shape), problem.sizes.max()
    rows = [
        np.r_[np.kron(one, problem.sizes / unit), np.zeros(len(pieces))] for one in np.eye(problem.shape[0])
    ]
    limits = list(problem.capacities / unit)
    for own, (_, lines) in zip(np.eye(len(pieces)), pieces, strict=True):
        rows += [np.r_[-slopes.ravel(), own] for _, slopes in lines]
        limits += [constant for constant, _ in lines]
    weights = np.array([weight for weight, _ in pieces])
    scale = np.abs(weights).max(initial=0) or 1
    bounds = [(int(n in whole), 1) for n in range(count)] + [(None, None)] * len(pieces)
    found = linprog(np.r_[np.zeros(count), -weights / scale], rows, limits, bounds=bounds)
    return -found.fun * scale if found.success else 0


def plain_pieces(problem, overhead=0, whole=()):
    pieces = []
    for (group, content), value in np.ndenumerate(np.maximum(problem.values, 0)):
        slopes = np.zeros(problem.shape)
        slopes[problem.reach[group], content] = 1 / (1 + overhead)
        pieces.append((value, [(1, 0 * slopes), (float(slopes.ravel()[list(whole)].any()), slopes)]))
    return pieces


def printed_pieces(problem, macro_term):
    """Eq. 4, for each user, content and k."""
    values, pieces = problem.station_values(), []
    scale = values.max() or 1
    for (reach, users), content in itertools.product(
        zip(problem.reach, problem.group_sizes, strict=True), range(problem.shape[1])
    ):
        theta = values[:, content] / scale
        order = sorted(np.flatnonzero(reach), key=lambda station: -theta[station])
        lines = []
        for k, last in enumerate([*theta[order], 0][: len(order) + macro_term]):
            slopes = np.zeros(problem.shape)
            slopes[order[:k], content] = theta[order[:k]] - last
            lines.append((last, slopes))
        if lines:
            pieces.append((users * scale, lines))
    return pieces


def earned(pieces, held):
    return sum(weight * min(c + (slopes * held).sum() for c, slopes in lines) for weight, lines in pieces)


@pytest.mark.parametrize("seed", range(20))
@pytest.mark.parametrize("exactly_one", [False, True])
def test_uncoded_equals_brute_force(seed, exactly_one):
    problem = random_problem(seed)
    served = (lambda copies: copies == 1) if exactly_one else (lambda copies: copies >= 1)
    best = worth(problem, whole_placements(problem), served).max()
    solution = Uncoded(exactly_one).solve(problem)
    assert_clean(problem, solution)
    assert set(solution.fractions.flat) <= {0, 1}
    assert worth(problem, solution.fractions, served) == pytest.approx(best, rel=1e-9, abs=0)
    assert (solution.gap < 1e-6, solution.note) == (True, "")
    for rough in (Uncoded(exactly_one, gap=0.3), Uncoded(exactly_one, time_limit=0)):
        solution = rough.solve(problem)
        assert_clean(problem, solution)
        assert worth(problem, solution.fractions, served) >= best * (1 - solution.gap - 1e-9)


@pytest.mark.parametrize("seed", range(20))
def test_coded_equals_scipy_and_no_whole_placement_beats_it(seed):
    problem = random_problem(seed)
    solution = Coded().solve(problem)
    assert_clean(problem, solution)
    value = worth(problem, solution.fractions)
    assert value == pytest.approx(maximum(problem, plain_pieces(problem)), rel=1e-7, abs=0)
    assert value * (1 + 1e-9) >= worth(problem, whole_placements(problem)).max()
    assert solution.gap < 1e-6


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("macro_term", [True, False])
def test_the_ordered_form_is_the_papers_lp(seed, macro_term):
    problem = random_problem(seed)
    solution = Coded(ordered=True, macro_term=macro_term).solve(problem)
    assert_clean(problem, solution)
    pieces = printed_pieces(problem, macro_term)
    assert earned(pieces, solution.fractions) == pytest.approx(maximum(problem, pieces), rel=1e-7, abs=0)


def test_as_printed_a_user_with_one_station_gains_nothing_by_caching():
    problem = Problem([[3, 1]], [1, 1], [1])
    assert Coded(ordered=True).solve(problem).fractions.tolist() == [[1, 0]]
    assert not Coded(ordered=True, macro_term=False).solve(problem).fractions.any()


@pytest.mark.parametrize("seed", range(6))
def test_overhead_equals_the_best_lp_over_all_choices_of_whole_copies(seed):
    problem, choices = random_problem(seed, contents=2, stations=2), itertools.product([0, 1], repeat=4)
    best = max(
        maximum(problem, plain_pieces(problem, 0.2, whole), whole)
        for whole in (np.flatnonzero(choice).tolist() for choice in choices)
    )
    solution = Coded(overhead=0.2).solve(problem)
    assert_clean(problem, solution)
    pieces = plain_pieces(problem, 0.2, np.flatnonzero(solution.fractions == 1))
    assert earned(pieces, solution.fractions) == pytest.approx(best, rel=1e-7, abs=0)


def test_the_triangle():
    assert Coded().solve(TRIANGLE).fractions.tolist() == [[0.5, 0.5]] * 3
    assert worth(TRIANGLE, Uncoded().solve(TRIANGLE).fractions) == pytest.approx(2.6)


@pytest.mark.parametrize("seed", range(4))
def test_a_long_tail_is_pruned_at_no_loss(seed, monkeypatch):
    problem, equal = (random_problem(seed, contents=110, groups=4, equal=same) for same in (False, True))
    cases = [(Coded(), problem), (Uncoded(), equal)]
    pruned = [worth(case, solver.solve(case).fractions) for solver, case in cases]
    monkeypatch.setattr("netcachesim.solvers.coverage._FEW", 1000)
    assert pruned == pytest.approx(
        [worth(case, solver.solve(case).fractions) for solver, case in cases], abs=0, rel=1e-7
    )


@pytest.mark.parametrize("solver", [Coded(), Coded(ordered=True), Uncoded(), Uncoded(exactly_one=True)])
def test_without_reach_each_station_is_alone(solver):
    held = solver.solve(Problem([[6, 5, 4], [0, -1, 2]], [3, 2, 2], [4, 4])).fractions
    assert held.tolist() == [[0, 1, 1], [0, 0, 1]] or solver.fractional
    assert (held * [[6, 5, 4], [0, -1, 2]]).sum() == pytest.approx(11)
    assert held[1].tolist() == [0, 0, 1]


@pytest.mark.parametrize("solver", [Coded(), Uncoded(), Coded(overhead=0.1)])
def test_infinity_goes_first_and_the_rest_is_still_best(solver):
    problem = Problem([[1e9, np.inf, 2e9, 0]], [1, 1000, 1, 1], [1000, 1], [[1, 1]])
    assert solver.solve(problem).fractions.sum(axis=0).tolist() == [0, 1, 1, 0]


@pytest.mark.parametrize("solver", [Coded(), Uncoded(), Coded(overhead=0.1)])
def test_spare_room_stays_empty(solver):
    held = solver.solve(Problem([[3, 2, 0]], [1, 1, 1], [9, 9, 9], [[1, 1, 1]])).fractions
    assert (held.sum(axis=0) <= [1.1 + 1e-9, 1.1 + 1e-9, 0]).all()
    assert (held.sum(axis=0) >= [1, 1, 0]).all()


@pytest.mark.parametrize("solver", [Coded(), Uncoded(), Knapsack(), Knapsack(fractional=True), Greedy()])
@pytest.mark.parametrize(("values", "capacities"), [([[0, -1]], [1, 1]), ([[1, 2]], [0, 0])])
def test_nothing_to_place(solver, values, capacities):
    solution = solver.solve(Problem(values, [1, 1], capacities, [[1, 1]]))
    assert (solution.fractions.any(), solution.gap, solution.note) == (False, 0, "")


def test_one_byte_too_many_does_not_fit():
    problem = Problem([[10, 11, 1]], [8e9, 8e9 + 1, 7e9], [16e9, 1], [[1, 1]])
    assert Uncoded().solve(problem).fractions.tolist() == [[0, 1, 1], [0, 0, 0]]
    assert Coded().solve(problem).fractions[0] @ problem.sizes <= 16e9


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Coded(overhead=-1), "overhead is -1"),
        (lambda: Coded(macro_term=False), "ordered=True"),
        (lambda: Uncoded(0.01), "exactly_one is 0.01"),
        (lambda: Knapsack("yes"), "fractional is 'yes'"),
        (lambda: Uncoded(gap=5), "gap is 5"),
        (lambda: Coded(time_limit="soon"), "time_limit"),
        (lambda: Knapsack(backend="gurbi"), 'backend "gurbi" is not a Pyomo solver that is installed'),
        (lambda: Problem([[1]], [1], [1], group_sizes=[1, 2]), "group_sizes has 2 figures"),
    ],
)
def test_bad_input(make, message):
    with pytest.raises(ncs.InputError, match=message):
        make()
