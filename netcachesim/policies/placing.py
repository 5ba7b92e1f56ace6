"""From values to a placement, without handing the solver the answer in the contents' numbering."""

from __future__ import annotations

from typing import Any

import numpy as np

from netcachesim.errors import InputError
from netcachesim.model.arrays import Bools, Floats, Ints
from netcachesim.model.messages import View, changed
from netcachesim.solvers.greedy import Greedy
from netcachesim.solvers.problem import Problem, Solution, Solver


class Placer:
    """Builds the problem that a solver needs, with the contents in an order drawn from the seed.

    Content numbers follow popularity, and solvers break ties by position. The order is fixed for a run, so
    that ties do not cause fills.

    Args:
        solver: Packs the caches.
        view: The controller's first view.
        rows: The stations to place for, if not all in scope.
    """

    def __init__(self, solver: Solver, view: View, rows: Ints | None = None) -> None:
        self.solver = solver
        self._rows = np.arange(len(view.stations)) if rows is None else rows
        self._order = view.stream("ties").permutation(len(view.sizes))
        self._problem: Problem | None = None
        if solver.needs == "reach":
            # Groups that differ only in their home are one to a solver.
            self._reaches, merged = np.unique(view.reach[:, self._rows], axis=0, return_inverse=True)
            self._merged = merged.ravel()

    def place(
        self, view: View, values: Floats, by_group: Floats | None = None, own: Floats | None = None
    ) -> Solution:
        """The solver's placement. A content that is not in the library is worth nothing.

        Args:
            view: The view now.
            values: Stations × contents.
            by_group: Groups × contents, where that is known. Else a joint solver takes a user's values to be
                its stations' values together, over their users together.
            own: Stations × contents: what a copy is worth at that very station, besides the users it serves.
        """
        rows, order = self._rows, self._order
        # In the solver's own order, and leaving out what cannot be had, which may be most of the catalog.
        shown = order if view.alive is None else order[view.alive[order]]
        more: dict[str, Any] = {}
        if self.solver.needs == "reach":
            more["station_values"] = values[:, shown] if own is None else (values + own)[:, shown]
            values, more["reach"], more["group_sizes"] = self._for_groups(view, values, by_group)
        if own is not None:  # In either form, the last rows are the stations' own.
            values = np.vstack([values[: -len(rows)], values[-len(rows) :] + own])
        if self.solver.needs == "costs":
            costs, miss_costs = view.link_costs()
            more = {"costs": costs[np.ix_(rows, rows)], "miss_cost": miss_costs[rows]}
            more |= {"held": view.held[rows][:, shown], "update_cost": view.update_cost}
        if self._problem is None or more or view.alive is not None:
            self._problem = Problem(values[:, shown], view.sizes[shown], view.capacities[rows], **more)
        else:  # All but the values are as they were, and need no second check.
            self._problem = changed(self._problem, values=values.take(shown, axis=1))
        if type(self.solver) is Greedy:
            # Its certificate, which a run has no use for, takes longer than it does.
            solution = Solution(self.solver._fill(self._problem), gap=1)
        else:
            solution = self.solver.solve(self._problem)
        fractions = np.zeros((len(rows), len(order)))
        for row, placed in zip(fractions, solution.fractions, strict=True):
            row[shown] = placed
        return changed(solution, fractions=fractions)

    def _for_groups(
        self, view: View, values: Floats, by_group: Floats | None
    ) -> tuple[Floats, Bools, Floats]:
        """The groups' values, reach and sizes. Each station is a group too, for what only it can give.

        That is its children's demand, and what it values infinitely: a bandit must try each content itself.
        """
        users, first = view.users[self._rows], np.isposinf(values)
        values = np.where(first, 0, np.maximum(values, 0))
        members = self._merged == np.arange(len(self._reaches))[:, None]
        sizes = members @ view.group_sizes
        if by_group is None:
            askers = self._reaches @ (users[:, None] * ~first)
            worth = self._reaches @ values * sizes[:, None] / np.maximum(1, askers)
            own = values * (users == 0)[:, None]
        else:
            worth = members @ by_group
            own = values - self._reaches.T @ worth
            own[own < 1e-9 * values] = 0
        return (
            np.vstack([worth, np.where(first, np.inf, own)]),
            np.vstack([self._reaches, np.eye(len(users), dtype=bool)]),
            np.concatenate([sizes, users == 0], dtype=np.float64),
        )


def check_costs(solver: Solver, view: View) -> None:
    """Raise an `InputError` if the solver minimises costs and there are none."""
    if solver.needs == "costs" and not view.link_costs()[1].any():
        raise InputError(
            f"{type(solver).__name__} minimises link costs, and here a miss costs nothing. "
            "Give the backhaul one: Link(cost=20)."
        )
