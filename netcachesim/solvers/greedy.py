"""Fill each cache in falling order of value."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from netcachesim.model.arrays import Floats, Ints
from netcachesim.solvers.problem import Problem, Solution, Solver, finite, relative_gap


@dataclass
class Greedy(Solver):
    """Take contents by falling value, or value per byte, passing over what does not fit.

    Each station is solved alone. The gap is measured against the fractional knapsack, which no placement
    can beat.
    """

    per_byte: bool = True

    def solve(self, problem: Problem) -> Solution:
        fractions, sizes, value, bound = self._fill(problem), problem.sizes, 0.0, 0.0
        for held, values, capacity in zip(
            fractions, problem.station_values(), problem.capacities, strict=True
        ):
            worth = finite(values)
            value += worth @ held
            bound += fractional_optimum(ranked(worth / sizes), worth, sizes, capacity)
        return Solution(fractions, relative_gap(value, bound))

    def _fill(self, problem: Problem) -> Floats:
        fractions, sizes = np.zeros(problem.shape), problem.sizes
        for held, values, capacity in zip(
            fractions, problem.station_values(), problem.capacities, strict=True
        ):
            held[take_what_fits(ranked(values / sizes if self.per_byte else values), sizes, capacity)] = 1
        return fractions


def ranked(scores: Floats) -> Ints:
    """The contents that score above zero, best first. Equal scores keep their order."""
    losses, count = -scores, np.count_nonzero(scores > 0)
    order = losses.argsort()[:count]
    # The plain sort is several times as fast, and right unless there are ties.
    in_order = losses[order]
    return losses.argsort(kind="stable")[:count] if np.count_nonzero(in_order[1:] == in_order[:-1]) else order


def take_what_fits(order: Ints, sizes: Floats, capacity: float) -> Ints:
    """Go through `order`, and take each content for which there is still room."""
    chosen, weights = [order[:0]], sizes[order]
    while len(fitting := (weights <= capacity).nonzero()[0]):
        if len(fitting) < len(order):
            order, weights = order[fitting], weights[fitting]
        filled = weights.cumsum()
        count = filled.searchsorted(capacity, side="right")
        chosen.append(order[:count])
        capacity -= filled[count - 1]
        order, weights = order[count + 1 :], weights[count + 1 :]
    return np.concatenate(chosen)


def fill_in_order(order: Ints, sizes: Floats, capacity: float) -> Floats:
    """The fraction of each content, when all of each in `order` is taken until the cache is full."""
    fractions = np.zeros(len(sizes))
    room = capacity - (np.cumsum(sizes[order]) - sizes[order])
    fractions[order] = np.clip(room / sizes[order], 0, 1)
    return fractions


def fractional_optimum(order: Ints, values: Floats, sizes: Floats, capacity: float) -> float:
    """Dantzig's bound on a knapsack, given the contents in falling `order` of value per byte."""
    order = order[sizes[order] <= capacity]
    filled = sizes[order].cumsum()
    whole = int(filled.searchsorted(capacity, side="right"))
    bound = float(values[order[:whole]].sum())
    if whole < len(order):
        bound += values[order[whole]] * (1 - (filled[whole] - capacity) / sizes[order[whole]])
    return bound
