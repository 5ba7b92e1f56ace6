"""The policy that knows the true popularity."""

from __future__ import annotations

import numpy as np

from netcachesim.errors import instance_of
from netcachesim.model.arrays import Floats, Ints
from netcachesim.model.messages import Decision, View
from netcachesim.policies.base import Policy
from netcachesim.policies.placing import Placer
from netcachesim.solvers.knapsack import Knapsack
from netcachesim.solvers.problem import Solver


class Oracle(Policy):
    """Places contents across the network for the most hits under the true popularity.

    For a trace that is its counts from end to end. Tiers are solved from the bottom up, each parent for
    what its children would miss. Its fills take time like any other.

    Args:
        solver: `Knapsack()` by default.
    """

    is_oracle = True
    scope = "network"

    def __init__(self, solver: Solver | None = None) -> None:
        if solver is not None:
            instance_of("solver", solver, Solver, "solvers.Knapsack()")
        self.solver = solver

    def start(self, view: View) -> None:
        self._placer = Placer(self.solver or Knapsack(), view)

    def decide(self, view: View) -> Decision:
        if view.slot or view.expected_requests is None:
            return Decision()
        demand = view.expected_requests()
        placement, notes = np.zeros(view.shape), []
        passed_up = np.zeros(view.shape)
        depths = _depths(view.parents)
        for depth in range(depths.max(), -1, -1):
            tier = np.flatnonzero(depths == depth)
            values = view.reach[:, tier].T @ demand + passed_up[tier]
            solution = self._placer.place(values, view.capacities[tier])
            placement[tier] = solution.fractions
            notes.append(solution.note)
            for station in tier[view.parents[tier] >= 0]:
                passed_up[view.parents[station]] += _misses(station, view, demand, passed_up, placement)
        return Decision(placement, note=" ".join(filter(None, notes)))


def _depths(parents: Ints) -> Ints:
    depths = np.zeros(len(parents), dtype=np.int64)
    for station, parent in enumerate(parents):  # A parent is always added before its children.
        depths[station] = 0 if parent < 0 else depths[parent] + 1
    return depths


def _misses(station: int, view: View, demand: Floats, passed_up: Floats, placement: Floats) -> Floats:
    """The requests that the station sends up: its own users' misses, and its children's."""
    at_home = view.homes == station
    uncovered = np.maximum(0, 1 - view.reach[at_home] @ placement)
    misses: Floats = (demand[at_home] * uncovered).sum(axis=0) + passed_up[station] * (1 - placement[station])
    return misses
