"""The FemtoCaching greedy (Golrezaei, Shanmugam, Dimakis, Molisch and Caire, 2012; arXiv 1109.4179)."""

from __future__ import annotations

import heapq

import numpy as np

from netcachesim.solvers.coverage import Coverage
from netcachesim.solvers.problem import Problem, Solution, Solver, relative_gap


class FemtoGreedy(Solver):
    """From empty caches, keep adding the content and station that serve most more, per byte.

    Every station in a group's reach is taken to serve it equally fast. With equal sizes the result is worth
    at least half the optimum.
    """

    needs = "reach"

    def solve(self, problem: Problem) -> Solution:
        coverage = Coverage.of(problem, fractional=False)
        sizes, room, unserved = problem.sizes, problem.capacities.copy(), coverage.values.copy()
        held, densities = np.zeros(problem.shape), coverage.station_values() / sizes
        # A gain only ever falls, so an old figure is a bound, and only the best needs a fresh look.
        offers = [(-densities[s, c], c, s) for s, c in np.argwhere(densities > 0).tolist()]
        heapq.heapify(offers)
        smallest = sizes.min(initial=np.inf)
        while offers and room.max() >= smallest:
            offered, content, station = heapq.heappop(offers)
            if sizes[content] > room[station]:
                continue
            groups = coverage.reach[:, station]
            density = unserved[groups, content].sum() / sizes[content]
            if density >= -offered * (1 - 1e-12):
                held[station, content], unserved[groups, content] = 1, 0
                room[station] -= sizes[content]
            elif density > 0:
                heapq.heappush(offers, (-density, content, station))
        return Solution(held, relative_gap(coverage.worth(held), coverage.bound()))
