"""The exact knapsack at each station."""

from __future__ import annotations

from typing import Any

import numpy as np

from netcachesim.errors import number
from netcachesim.model.arrays import Floats, Ints
from netcachesim.solvers import backend
from netcachesim.solvers.greedy import fractional_optimum, ranked, take_what_fits
from netcachesim.solvers.problem import Problem, Solution, Solver, finite, relative_gap


class Knapsack(Solver):
    """At each station alone, the whole contents of greatest total value that fit.

    Args:
        gap: Stop once the placement is proven this close to the optimum, relative to it.
    """

    def __init__(self, *, gap: float = 0) -> None:
        self.gap = number("gap", gap, most=1)

    def solve(self, problem: Problem) -> Solution:
        fractions = np.zeros(problem.shape)
        value = bound = 0.0
        for station, values in enumerate(map(finite, problem.station_values())):
            chosen, station_bound = self._pack(values, problem.sizes, problem.capacities[station])
            fractions[station, chosen] = 1
            value += values[chosen].sum()
            bound += station_bound
        return Solution(fractions, relative_gap(value, bound))

    def _pack(self, values: Floats, sizes: Floats, capacity: float) -> tuple[Ints, float]:
        order = ranked(np.where(sizes <= capacity, values / sizes, 0))
        greedy = take_what_fits(order, sizes, capacity)
        bound = fractional_optimum(order, values, sizes, capacity)
        if len(greedy) == len(order) or np.ptp(sizes[order]) == 0:
            return greedy, float(values[greedy].sum())
        # The back end's tolerances are absolute, so it gets numbers of a known scale.
        scale = bound / 1e4
        model = knapsack_model(values[order] / scale, sizes[order] / capacity)
        proven = backend.maximise(model, self.gap)
        if proven is None:
            return greedy, bound
        held = np.array([variable.value > 0.5 for variable in model.held.values()])
        return take_what_fits(order[held], sizes, capacity), proven * scale


def knapsack_model(values: Floats, shares: Floats) -> Any:
    """Maximise the value held, each content taking its share of the cache."""
    import pyomo.environ as pyo

    contents = range(len(values))
    model = pyo.ConcreteModel()
    model.held = pyo.Var(contents, domain=pyo.Binary)
    model.worth = pyo.Objective(expr=sum(values[c] * model.held[c] for c in contents), sense=pyo.maximize)
    model.fits = pyo.Constraint(expr=sum(shares[c] * model.held[c] for c in contents) <= 1)
    return model
