"""The solver, and its choice of method."""

from __future__ import annotations

import math
import time
from dataclasses import replace

import numpy as np

from netcachesim.errors import InputError, one_of, whole_number
from netcachesim.solvers.backend import HIGHS, ModelSolver
from netcachesim.solvers.collaborative.columns import ColumnGeneration
from netcachesim.solvers.collaborative.greedy import Caches, greedy
from netcachesim.solvers.collaborative.milp import solve_milp
from netcachesim.solvers.collaborative.pricing import Pricing
from netcachesim.solvers.collaborative.stage import Found, Stage
from netcachesim.solvers.problem import Problem, Solution

METHODS = ("auto", "exact", "milp", "columns", "single-copy", "greedy")
_SMALL = 100
"""Up to so many stations × contents, "auto" can afford the MILP."""


class Collaborative(ModelSolver):
    """The least cost of requests and updates: eq. 5 of Yang and Thomos (arXiv 1907.13516).

    The problem's `values` are expected requests. Each pays the least of its `miss_cost` and the `costs` of
    the stations that hold the content, and each copy added or dropped pays `update_cost`. Every method's gap
    is certified against the optimum of that whole problem, and is relative to its cost.

    Args:
        method: "columns" is column generation with a bounded last search, and notes it if `gap` is not
            reached. "milp" is the Pyomo model. "exact" is the first and then if need be the second, however
            long it takes. "auto" is "exact" for a small problem, and else "columns". The paper's two
            simplifications are "single-copy", eq. 10, and "greedy", Algorithm 1.
        replacements: The greedy's r: how many of the most wanted contents may each make one swap. By default
            as many as the network has room for. Free room is filled first, and does not count.
        gap: Stop once the placement is proven this close to the optimum; for "single-copy", to its own.
        time_limit: For each problem. With one, results depend on the machine's speed.
        backend: The name of a Pyomo solver. With any but HiGHS, the Pyomo model replaces column generation.
    """

    needs = "costs"

    def __init__(
        self,
        method: str = "auto",
        replacements: int | None = None,
        *,
        gap: float = 1e-4,
        time_limit: float | str | None = None,
        backend: str = HIGHS,
    ) -> None:
        super().__init__(gap=gap, time_limit=time_limit, backend=backend)
        self.method = one_of("method", method, METHODS)
        self.replacements = None if replacements is None else whole_number("replacements", replacements)
        if replacements is not None and method != "greedy":
            raise InputError(
                f'replacements is {replacements}, but the method "{method}" has no such limit. '
                'Give method="greedy", or leave it out.'
            )
        if backend != HIGHS and method == "columns":
            raise InputError(
                f'the method "columns" runs on HiGHS alone, not "{backend}". Give method="milp".'
            )

    def solve(self, problem: Problem) -> Solution:
        limit = self.backend.time_limit
        deadline = math.inf if limit is None else time.monotonic() + limit
        stage, fractions = Stage.of(problem), np.zeros(problem.shape)
        if not len(stage.contents):
            return Solution(fractions, 0.0)
        if self.method == "greedy":
            found = _certified(greedy(stage, stage.held, self.replacements))
        elif self.method == "single-copy":
            found = self._optimum(replace(stage, most_copies=1), deadline)
            found = found._replace(bound=_certified(Caches(stage, found.sets)).bound)
        else:
            found = self._optimum(stage, deadline)
        fractions[:, stage.contents] = found.sets.T
        gap = stage.gap(stage.total(found.sets), found.bound)
        return Solution(fractions, gap, found.note and f"{found.note} The gap is {100 * gap:.2g} %.")

    def _optimum(self, stage: Stage, deadline: float) -> Found:
        if self.method == "milp" or self.backend.name != HIGHS:
            found = _certified(greedy(stage, stage.held))
        else:
            found = ColumnGeneration(stage, self.backend.gap, deadline).run()
            affordable = self.method == "exact" or (self.method != "columns" and stage.held.size <= _SMALL)
            if not found.note or not affordable:
                return found
        if (left := deadline - time.monotonic()) <= 0:
            return found._replace(note="The solver ran out of time.")
        return solve_milp(stage, self.backend, found, None if math.isinf(left) else left)


def _certified(caches: Caches) -> Found:
    """The placement, with the Lagrangian bound at the prices that it suggests."""
    return Found(caches.sets, Pricing(caches.stage).best_quote(caches.prices(), caches.sets).bound)
