"""From values to a placement, without handing the solver the answer in the contents' numbering."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from netcachesim.model.arrays import Floats
from netcachesim.model.messages import View
from netcachesim.solvers.problem import Problem, Solution, Solver


class Placer:
    """Shows a solver the contents in an order drawn from the seed.

    Content numbers follow popularity, and solvers break ties by position. The order is fixed for a run, so
    that ties do not cause fills.
    """

    def __init__(self, solver: Solver, view: View) -> None:
        self.solver = solver
        self._order = view.stream("ties").permutation(len(view.sizes))
        self._back = np.argsort(self._order)
        self._sizes = view.sizes[self._order]

    def place(self, values: Floats, capacities: Floats) -> Solution:
        """The solver's placement for these values, stations × contents."""
        solution = self.solver.solve(Problem(values[:, self._order], self._sizes, capacities))
        return replace(solution, fractions=solution.fractions[:, self._back])
