"""The policy that knows the true popularity."""

from __future__ import annotations

import numpy as np

from netcachesim import solvers
from netcachesim.errors import instance_of, one_of
from netcachesim.model.arrays import Floats, Ints
from netcachesim.model.messages import Decision, View
from netcachesim.policies.base import Policy
from netcachesim.policies.placing import Placer, check_costs


class Oracle(Policy):
    """Places contents across the network under the true popularity, and again whenever that changes.

    For a trace that is its counts from end to end. Tiers are solved from the bottom up, each parent for
    what its children would miss. Its fills take time like any other.

    Args:
        solver: By default `Knapsack()`, or `Uncoded(gap=1e-4)` where cells overlap.
        objective: Whether to serve the most "hits" or the most "bytes". The default is hits, or bytes for a
            solver that places fractions. A solver that minimises link costs ignores it.
    """

    is_oracle = True
    scope = "network"

    def __init__(self, solver: solvers.Solver | None = None, *, objective: str | None = None) -> None:
        if solver is not None:
            instance_of("solver", solver, solvers.Solver, "solvers.Knapsack()")
        self.solver = solver
        objective = objective or ("bytes" if solver and solver.fractional else "hits")
        self.objective = one_of("objective", objective, ("hits", "bytes"))

    def check(self, view: View) -> None:
        if self.solver is not None:
            check_costs(self.solver, view)

    def start(self, view: View) -> None:
        overlap = (view.reach.sum(axis=1) > 1).any()
        # Where values are in proportion to sizes, the last bytes of a proof can take for ever.
        alone = solvers.Knapsack(gap=1e-5 if self.objective == "bytes" else 0)
        self._solver = self.solver or (solvers.Uncoded(gap=1e-4) if overlap else alone)
        depths = _depths(view.parents)
        self._tiers = [np.flatnonzero(depths == depth) for depth in range(depths.max(), -1, -1)]
        self._placers = [Placer(self._solver, view, tier) for tier in self._tiers]
        self._solved_for: tuple[Floats, float] | None = None

    def decide(self, view: View) -> Decision:
        assert view.expected_requests is not None
        demand = view.expected_requests()
        if self._solved_for and self._solved_for[0] is demand and self._solved_for[1] == view.update_cost:
            return Decision()
        by_cost = self._solver.needs == "costs"
        self._solved_for = demand, view.update_cost
        if self.objective == "bytes" and not by_cost:
            demand = demand * view.sizes
        placement, passed_up, notes = np.zeros(view.shape), np.zeros(view.shape), []
        for tier, placer in zip(self._tiers, self._placers, strict=True):
            # Costs are paid from home, whereas any station in reach can serve a hit.
            askers = view.homes == tier[:, None] if by_cost else view.reach[:, tier].T
            solution = placer.place(view, askers @ demand + passed_up[tier], demand)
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
