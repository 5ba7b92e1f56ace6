"""The steps that the joint solvers share."""

from __future__ import annotations

from abc import abstractmethod

import numpy as np

from netcachesim.model.arrays import Floats
from netcachesim.solvers.backend import Answer, ModelSolver
from netcachesim.solvers.coverage import Coverage
from netcachesim.solvers.fitting import SCALE, snapped
from netcachesim.solvers.knapsack import Knapsack
from netcachesim.solvers.problem import Problem, Solution, relative_gap


class JointSolver(ModelSolver):
    """Places for all stations at once, so that those which share users complement each other."""

    needs = "reach"

    def solve(self, problem: Problem) -> Solution:
        coverage = self._coverage(problem)
        if not (coverage.overlaps or coverage.overhead):
            alone = Knapsack(self.fractional)
            alone.backend = self.backend
            return alone.solve(Problem(coverage.station_values(), problem.sizes, problem.capacities))

        fractions, contents = np.zeros(problem.shape), coverage.candidates()
        coverage = coverage.only(contents)
        if not (bound := coverage.bound()):
            return Solution(fractions, 0.0)
        held, answer = self._optimise(coverage, coverage.values * (SCALE / bound))
        if answer.note:
            held = max(held, coverage.greedy(), key=coverage.worth)
        held = snapped(coverage.trimmed(held), coverage.sizes, coverage.capacities)
        fractions[:, contents] = held
        bound *= min(1, answer.bound / SCALE)
        return Solution(fractions, relative_gap(coverage.worth(held), bound), answer.note)

    @abstractmethod
    def _coverage(self, problem: Problem) -> Coverage:
        """What this solver maximises."""

    @abstractmethod
    def _optimise(self, coverage: Coverage, values: Floats) -> tuple[Floats, Answer]:
        """Solve the model with these scaled values. The placement is empty if none was found."""
