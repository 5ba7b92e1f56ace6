"""One stage's problem, in the form that every method works on."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from netcachesim.errors import InputError
from netcachesim.model.arrays import Bools, Floats, Ints
from netcachesim.solvers.problem import Problem

Rows = Ints | slice
ALL = slice(None)
CELLS = 2**19
"""Large tables are made this many cells at a time, so that memory does not grow with the problem."""


class Found(NamedTuple):
    """Contents × stations: who holds what. No placement costs less than `bound`."""

    sets: Bools
    bound: float
    note: str = ""


class Ring(NamedTuple):
    """A request at `asker` pays `step` more unless one of `holders` has the content."""

    asker: int
    step: float
    holders: Ints


@dataclass(frozen=True, eq=False)
class Stage:
    """The contents that are worth a thought, a row each. A content's set is the stations that hold it.

    Attributes:
        contents: The number of each in the problem.
        ranks: Its place among all the problem's contents by falling demand, from 0.
        demand: Contents × stations: expected requests.
        sizes: In units of the largest.
        capacities: In the same units.
        costs: Askers × holders, none above the asker's miss cost.
        miss_costs: For each asker.
        held: Contents × stations: the placement in force.
        upkeep: Contents × stations: what holding a copy costs more than not holding it.
        fixed: What no choice changes: dropping all that is held, and the contents that are left out.
        most_copies: The largest set allowed.
    """

    contents: Ints
    ranks: Ints
    demand: Floats
    sizes: Floats
    capacities: Floats
    costs: Floats
    miss_costs: Floats
    held: Bools
    upkeep: Floats
    fixed: float
    most_copies: int

    @classmethod
    def of(cls, problem: Problem) -> Stage:
        """Leave out each content of which not even a first copy would pay, since later ones save less."""
        costs, held = _checked(problem)
        costs = np.minimum(costs, problem.miss_cost[:, None])
        savings = problem.miss_cost[:, None] - costs
        demand = _finite_demand(problem, savings)
        upkeep = problem.update_cost * (1 - 2 * held)
        fits = problem.sizes[:, None] <= problem.capacities
        missed = demand @ problem.miss_cost
        kept = (fits & (demand @ savings > upkeep)).any(axis=1)
        sizes = problem.sizes[kept]
        unit = sizes.max() if len(sizes) else 1.0
        return cls(
            contents=np.flatnonzero(kept),
            ranks=np.argsort(np.argsort(-demand.sum(axis=1), kind="stable"))[kept],
            demand=demand[kept],
            sizes=sizes / unit,
            capacities=_usable(problem.capacities, sizes) / unit,
            costs=costs,
            miss_costs=problem.miss_cost,
            held=((held > 0.5) & fits)[kept],
            # A copy that cannot fit is priced above anything that it could save.
            upkeep=np.where(fits, upkeep, 2 * missed[:, None] + problem.update_cost)[kept],
            fixed=float(problem.update_cost * held.sum() + missed[~kept].sum()),
            most_copies=len(costs),
        )

    @cached_property
    def missed(self) -> Floats:
        """What each content costs if nobody holds it."""
        return self.demand @ self.miss_costs

    @cached_property
    def scale(self) -> float:
        """The unit of cost that a back end is given, since its tolerances are absolute."""
        return float(self.missed.sum() + np.abs(self.upkeep[self.held]).sum()) / 1e6 or 1.0

    def paid(self, sets: Bools) -> Floats:
        """Sets × askers: what a request pays."""
        paid = np.tile(self.miss_costs, (len(sets), 1))
        rows, holders = np.nonzero(sets)
        firsts = np.flatnonzero(np.diff(rows, prepend=-1))
        paid[rows[firsts]] = np.minimum.reduceat(self.costs.T[holders], firsts)
        return paid

    def cost_of(self, sets: Bools, rows: Rows = ALL) -> Floats:
        """What each of these contents costs with its set: the paper's P_n, and its updates."""
        cost: Floats = (self.demand[rows] * self.paid(sets) + self.upkeep[rows] * sets).sum(axis=1)
        return cost

    def total(self, sets: Bools) -> float:
        """The objective of eq. 5."""
        return self.fixed + float(self.cost_of(sets).sum())

    def gap(self, cost: float, bound: float) -> float:
        """How far `cost` can lie above the optimum, relative to it. Rounding in the sums does not count."""
        if cost - bound <= 1e-7 * self.scale:
            return 0.0
        return float((cost - bound) / bound) if bound > 0 else np.inf

    def flips(self, sets: Bools, rows: Ints) -> Floats:
        """Algorithm 1's Δ: what it costs each station to drop its copy of each content, or to add one."""
        paid, demand = self.paid(sets), self.demand[rows]
        changes = self.upkeep[rows]
        for part in chunks(len(rows), self.costs.size):
            savings = np.maximum(paid[part, :, None] - self.costs, 0)
            changes[part] -= (demand[part, None, :] @ savings)[:, 0]
        row, holder = np.nonzero(sets)
        without = sets[row]
        without[np.arange(len(row)), holder] = False
        losses = (demand[row] * (self.paid(without) - paid[row])).sum(axis=1)
        changes[row, holder] = losses - self.upkeep[rows[row], holder]
        return changes

    def rings(self) -> Iterator[Ring]:
        """One for each distinct cost that an asker can pay, short of a miss."""
        for asker, costs in enumerate(self.costs):
            levels = np.unique([*costs, self.miss_costs[asker]])
            for level, step in zip(levels[:-1], np.diff(levels), strict=True):
                yield Ring(asker, float(step), np.flatnonzero(costs <= level))


def chunks(rows: int, width: int) -> Iterator[slice]:
    """So many rows of this width, a few at a time."""
    step = max(1, CELLS // width)
    return (slice(start, start + step) for start in range(0, rows, step))


def _checked(problem: Problem) -> tuple[Floats, Floats]:
    """The costs, and contents × stations of what is held."""
    if problem.costs is None:
        raise InputError(
            "Collaborative minimises costs, and the problem has none. "
            "Give Problem(..., costs=stations × stations, miss_cost=20)."
        )
    if problem.reach is not None:
        raise InputError(
            "Collaborative takes a row of requests for each station. Leave out the problem's reach."
        )
    held = np.zeros(problem.shape) if problem.held is None else problem.held
    for name, array, wrong, mend in (
        ("costs", problem.costs, problem.costs < 0, "a cost of at least 0, or infinity"),
        ("held", held, (held < 0) | (held > 1), "0 to 1"),
    ):
        if wrong.any():
            raise InputError(f"{name}{np.argwhere(wrong)[0].tolist()} is {array[wrong][0]:g}. Give {mend}.")
    return problem.costs, held.T


def _finite_demand(problem: Problem, savings: Floats) -> Floats:
    """Infinity becomes so many requests that their least saving outweighs every other cost."""
    demand: Floats = np.maximum(problem.values.T, 0, order="C")
    infinite = np.isinf(demand)
    if infinite.any():
        demand[infinite] = 0
        others = (demand @ problem.miss_cost).sum() + problem.update_cost * demand.size
        demand[infinite] = (2 * others or 1.0) / savings[savings > 0].min(initial=np.inf)
    return demand


def _usable(capacities: Floats, sizes: Floats) -> Floats:
    """The room that whole contents can take, which tightens every bound. Rounding must not cost a place."""
    room = np.minimum(capacities, sizes.sum())
    step = 0.0
    if len(sizes) and np.ptp(sizes) == 0:
        step = sizes[0]
    elif not (sizes % 1).any() and sizes.sum() < 2**53:
        step = float(np.gcd.reduce(sizes.astype(np.int64)))
    usable: Floats = np.floor(room / step * (1 + 1e-13)) * step if step else room
    return usable * (1 + 1e-13)
