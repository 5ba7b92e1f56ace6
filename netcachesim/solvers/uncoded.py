"""The joint placement of whole contents."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from netcachesim.errors import instance_of
from netcachesim.model.arrays import Floats
from netcachesim.solvers.backend import HIGHS, Answer
from netcachesim.solvers.coverage import Coverage
from netcachesim.solvers.fitting import solve_whole
from netcachesim.solvers.joint import JointSolver
from netcachesim.solvers.problem import Problem


class Uncoded(JointSolver):
    """Whole contents, each of worth to a group if a station in its reach holds it.

    This is problem (3) of Sengupta et al., ISWCS 2014. It is NP-hard: give a large one a `gap`.

    Args:
        exactly_one: Their eq. 2 as printed: a content that two stations in reach hold is worth nothing.
        gap: Stop once the placement is proven this close to the optimum, relative to it.
        time_limit: For each problem.
        backend: The name of a Pyomo solver.
    """

    def __init__(
        self,
        exactly_one: bool = False,
        *,
        gap: float = 0,
        time_limit: float | str | None = None,
        backend: str = HIGHS,
    ) -> None:
        super().__init__(gap=gap, time_limit=time_limit, backend=backend)
        self.exactly_one = instance_of("exactly_one", exactly_one, bool, "True")

    def _coverage(self, problem: Problem) -> Coverage:
        return replace(Coverage.of(problem, fractional=False), exactly_one=self.exactly_one)

    def _optimise(self, coverage: Coverage, values: Floats) -> tuple[Floats, Answer]:
        model = uncoded_model(coverage, values)
        return solve_whole(self.backend, model, coverage.sizes, coverage.capacities, self.backend.time_limit)


def uncoded_model(coverage: Coverage, values: Floats) -> Any:
    """The MILP. `served` needs no integrality of its own, except under `exactly_one`."""
    import pyomo.environ as pyo

    sizes, capacities = coverage.sizes.tolist(), coverage.capacities.tolist()
    stations, contents = range(len(capacities)), range(len(sizes))
    reach = [np.flatnonzero(row).tolist() for row in coverage.reach]
    wanted = [(g, c) for g, c in np.argwhere(values > 0).tolist()]

    model = pyo.ConcreteModel()
    model.held = pyo.Var(
        stations, contents, domain=pyo.Binary, bounds=lambda _, s, c: (0, int(sizes[c] <= capacities[s]))
    )
    model.served = pyo.Var(wanted, domain=pyo.Binary if coverage.exactly_one else pyo.UnitInterval)
    model.worth = pyo.Objective(expr=sum(values[w] * model.served[w] for w in wanted), sense=pyo.maximize)
    model.rules = pyo.ConstraintList()
    for s in np.flatnonzero(capacities).tolist():
        model.rules.add(sum(sizes[c] / capacities[s] * model.held[s, c] for c in contents) <= 1)
    for g, c in wanted:
        copies = sum(model.held[s, c] for s in reach[g])
        model.rules.add(model.served[g, c] <= copies)
        if coverage.exactly_one and len(reach[g]) > 1:
            model.rules.add(copies <= 1 + (len(reach[g]) - 1) * (1 - model.served[g, c]))
    return model
