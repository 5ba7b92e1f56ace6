"""The exact knapsack at each station."""

from __future__ import annotations

import time
from typing import Any

import numpy as np

from netcachesim.errors import instance_of
from netcachesim.model.arrays import Floats, Ints
from netcachesim.solvers.backend import HIGHS, ModelSolver
from netcachesim.solvers.fitting import SCALE, snapped, solve_whole
from netcachesim.solvers.greedy import fill_in_order, fractional_optimum, ranked, take_what_fits
from netcachesim.solvers.problem import Problem, Solution, finite, relative_gap

_LARGEST_TABLE = 10**7
"""Up to so many cells, dynamic programming is quicker than a call to the back end."""


class Knapsack(ModelSolver):
    """At each station alone, the contents of greatest total value that fit.

    Args:
        fractional: Whether part of a content may be held, for that part of its value. Falling order of value
            per byte is then exact, and needs no back end.
        gap: Stop once the placement is proven this close to the optimum, relative to it.
        time_limit: For all stations together.
        backend: The name of a Pyomo solver.
    """

    def __init__(
        self,
        fractional: bool = False,
        *,
        gap: float = 0,
        time_limit: float | str | None = None,
        backend: str = HIGHS,
    ) -> None:
        super().__init__(gap=gap, time_limit=time_limit, backend=backend)
        self.fractional = instance_of("fractional", fractional, bool, "True")

    def solve(self, problem: Problem) -> Solution:
        fractions, sizes, capacities = np.zeros(problem.shape), problem.sizes, problem.capacities
        if self.fractional:
            for station, values in enumerate(problem.station_values()):
                fractions[station] = fill_in_order(ranked(values / sizes), sizes, capacities[station])
            return Solution(snapped(fractions, sizes, capacities), 0.0)

        value, bound, note = 0.0, 0.0, ""
        limit, started = self.backend.time_limit, time.monotonic()
        for station, values in enumerate(map(finite, problem.station_values())):
            to_go = len(capacities) - station
            seconds = None if limit is None else (limit - (time.monotonic() - started)) / to_go
            chosen, station_bound, station_note = self._pack(values, sizes, capacities[station], seconds)
            fractions[station, chosen] = 1
            value += values[chosen].sum()
            bound += station_bound
            note = note or station_note
        return Solution(fractions, relative_gap(value, bound), note)

    def _pack(
        self, values: Floats, sizes: Floats, capacity: float, seconds: float | None
    ) -> tuple[Ints, float, str]:
        """One station's contents, a bound on their worth, and any note."""
        order = ranked(np.where(sizes <= capacity, values / sizes, 0))
        greedy = take_what_fits(order, sizes, capacity)
        if len(greedy) == len(order) or np.ptp(sizes[order]) == 0:
            return greedy, float(values[greedy].sum()), ""
        if self.backend.name == HIGHS and (best := _by_table(values[order], sizes[order], capacity)):
            return order[best], float(values[order[best]].sum()), ""

        bound = fractional_optimum(order, values, sizes, capacity)
        model = knapsack_model(values[order] * (SCALE / bound), sizes[order] / capacity)
        held, answer = solve_whole(self.backend, model, sizes[order], np.array([capacity]), seconds)
        chosen = max(order[held[0] > 0], greedy, key=lambda contents: values[contents].sum())
        return chosen, bound * min(1, answer.bound / SCALE), answer.note


def knapsack_model(values: Floats, shares: Floats) -> Any:
    """Maximise the value held, each content taking its share of the cache."""
    import pyomo.environ as pyo

    contents = range(len(values))
    model = pyo.ConcreteModel()
    model.held = pyo.Var(contents, domain=pyo.Binary)
    model.worth = pyo.Objective(expr=sum(values[c] * model.held[c] for c in contents), sense=pyo.maximize)
    model.fits = pyo.Constraint(expr=sum(shares[c] * model.held[c] for c in contents) <= 1)
    # This follows from the row above, but without it contents of like value take the search for ever.
    model.count = pyo.Constraint(
        expr=sum(model.held.values()) <= int((np.sort(shares).cumsum() <= 1 + 1e-9).sum())
    )
    return model


def _by_table(values: Floats, sizes: Floats, capacity: float) -> list[int] | None:
    """The best contents by dynamic programming, if the sizes are small multiples of one unit."""
    if (sizes % 1).any() or capacity > 2**53:
        return None
    unit = int(np.gcd.reduce(sizes.astype(np.int64)))
    room, weights = int(capacity) // unit, (sizes.astype(np.int64) // unit).tolist()
    if room * len(weights) > _LARGEST_TABLE:
        return None
    best, taken = np.zeros(room + 1), np.zeros((len(weights), room + 1), dtype=bool)
    for content, weight in enumerate(weights):
        with_it = best[:-weight] + values[content]
        taken[content, weight:] = with_it > best[weight:]
        np.maximum(best[weight:], with_it, out=best[weight:])
    chosen = []
    for content in reversed(range(len(weights))):
        if taken[content, room]:
            chosen.append(content)
            room -= weights[content]
    return chosen
