"""A stage of the rolling-horizon paper, by each method, beside the pruned Pyomo MILP.

python benchmarks/bench_solvers.py [INSTANCE ...]
"""

import os
import sys
import time

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # HiGHS has one thread, and idle ones would count as CPU time.

import numpy as np

from netcachesim.solvers import Collaborative, Problem
from netcachesim.studies.rolling_horizon.setups import Setup, build

STAGES = (4, 10, 16, 22)
METHODS = ("milp", "columns", "single-copy", "greedy")


class Recorder(Collaborative):
    """A run works on a copy of its solver, so the problems are kept on the class."""

    problems = []  # noqa: RUF012

    def solve(self, problem):
        self.problems.append(problem)
        return super().solve(problem)


def day_of(instance):
    """The 24 problems that RH1 meets."""
    scenario = build("rh1", instance, *Setup())
    scenario.policy.solver = Recorder()
    Recorder.problems.clear()
    scenario.run(seed=0)
    return list(Recorder.problems)


def cost(problem, placement):
    offers = np.where(placement > 0, problem.costs[:, :, None], np.inf).min(axis=1)
    paid = np.minimum(offers, problem.miss_cost[:, None]) * problem.values
    return paid.sum() + problem.update_cost * abs(placement - problem.held).sum()


def measure(method, problems):
    """The mean CPU time, and each problem's cost and certified gap."""
    started = time.process_time()
    solutions = [Collaborative(method).solve(problem) for problem in problems]
    seconds = (time.process_time() - started) / len(problems)
    costs = [cost(problem, s.fractions) for problem, s in zip(problems, solutions, strict=True)]
    return seconds, np.array(costs), np.array([solution.gap for solution in solutions])


def harder(rows, columns, unequal_sizes):
    """A grid of unequal cells and caches, with 1,000 contents, from empty."""
    rng = np.random.default_rng(0)
    places = np.array(list(np.ndindex(rows, columns)))
    requests = 900 * np.arange(1, 1001) ** -0.8 * rng.uniform(0.3, 1.7, (len(places), 1000))
    sizes = rng.uniform(1, 3, 1000) if unequal_sizes else np.ones(1000)
    capacities = rng.uniform(0.4, 0.8, len(places)) * sizes.sum() / len(places)
    costs = 3 * abs(places[:, None] - places).sum(axis=2)
    return Problem(requests, sizes, capacities, costs=costs, miss_cost=20, held=0 * requests)


def compare(title, methods, problems):
    """Each method's time as a ratio to the first's."""
    figures = {method: measure(method, problems) for method in methods}
    least = np.min([costs for _, costs, _ in figures.values()], axis=0)
    print(title)
    for method, (seconds, costs, gaps) in figures.items():
        print(
            f"  {method:12} {seconds:8.4f} s {figures[methods[0]][0] / seconds:7.1f} x"
            f"  {100 * (costs / least - 1).mean():7.4f} % above the best"
            f"  certified {100 * gaps.mean():7.4f} %, at worst {100 * gaps.max():7.4f} %",
            flush=True,
        )


def main(instances):
    print("Asked for a gap of 0.01 %; means, in CPU time")
    Collaborative("milp").solve(day_of("1.1")[0])  # Imports are not to be timed.
    for instance in instances:
        day = day_of(instance)
        compare(f"Instance {instance}, RH1's stages {STAGES}", METHODS, [day[stage] for stage in STAGES])
    for rows, columns, unequal in ((3, 5, False), (3, 5, True), (6, 6, False)):
        title = f"{rows} x {columns} unequal cells, {'unequal' if unequal else 'equal'} sizes, from empty"
        compare(title, ("columns", "greedy"), [harder(rows, columns, unequal)])


if __name__ == "__main__":
    main(sys.argv[1:] or ["3.2", "7.2"])
