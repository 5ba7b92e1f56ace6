"""The joint placement of coded fractions."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace
from typing import Any

import numpy as np

from netcachesim.errors import InputError, instance_of, number
from netcachesim.model.arrays import Floats
from netcachesim.solvers.backend import HIGHS, Answer
from netcachesim.solvers.coverage import Coverage
from netcachesim.solvers.fitting import held_in, snapped
from netcachesim.solvers.joint import JointSolver
from netcachesim.solvers.problem import Problem


class Coded(JointSolver):
    """Fractions of rateless-coded contents: maximise Σ values × min(1, the fractions in a group's reach).

    Args:
        ordered: The form of Sengupta et al., ISWCS 2014, eq. 4 to 10: each user takes a content from its
            stations in falling order of their own values, and earns each one's value for the part it gives.
        overhead: A content decodes from fractions that add up to 1 plus this. Give the network's
            `coding_overhead`. A whole copy needs none, and choosing those makes the LP a MILP.
        macro_term: For the ordered form: what no station gives earns nothing. Without it, as printed, that
            part earns the last station's value, so that a user with one station gains nothing by caching.
        gap: Stop once the placement is proven this close to the optimum, relative to it.
        time_limit: For each problem.
        backend: The name of a Pyomo solver.
    """

    fractional = True

    def __init__(
        self,
        ordered: bool = False,
        overhead: float = 0,
        *,
        macro_term: bool = True,
        gap: float = 0,
        time_limit: float | str | None = None,
        backend: str = HIGHS,
    ) -> None:
        super().__init__(gap=gap, time_limit=time_limit, backend=backend)
        self.ordered = instance_of("ordered", ordered, bool, "True")
        self.overhead = number("overhead", overhead, most=1)
        self.macro_term = instance_of("macro_term", macro_term, bool, "True")
        if not (macro_term or ordered):
            raise InputError("macro_term is False, which only the ordered form allows. Add ordered=True.")

    def _coverage(self, problem: Problem) -> Coverage:
        if self.ordered:
            problem = in_layers(problem, self.macro_term)
        return replace(Coverage.of(problem, fractional=True), overhead=self.overhead)

    def _optimise(self, coverage: Coverage, values: Floats) -> tuple[Floats, Answer]:
        sizes, capacities = coverage.sizes, coverage.capacities
        key = (coverage.reach.tobytes(), sizes.tobytes(), capacities.tobytes(), coverage.overhead)
        model = self.backend.kept(key, lambda: coded_model(coverage))
        model.value_of.store_values(
            dict(zip(model.served, values.ravel().tolist(), strict=True)), check=False
        )
        answer = self.backend.solve(model, only_parameters=True)
        if not answer.found:
            return np.zeros((len(capacities), len(sizes))), answer
        return snapped(held_in(model, len(capacities)), sizes, capacities), answer


def coded_model(coverage: Coverage) -> Any:
    """The LP, for any values in `value_of`."""
    import pyomo.environ as pyo

    sizes, capacities, overhead = coverage.sizes.tolist(), coverage.capacities.tolist(), coverage.overhead
    reach = [np.flatnonzero(row).tolist() for row in coverage.reach]
    groups, stations, contents = range(len(reach)), range(len(capacities)), range(len(sizes))

    model = pyo.ConcreteModel()
    model.value_of = pyo.Param(groups, contents, mutable=True, initialize=0.0)
    model.held = pyo.Var(stations, contents, bounds=(0, 1))
    model.served = pyo.Var(groups, contents, bounds=(0, 1))
    model.worth = pyo.Objective(expr=pyo.sum_product(model.value_of, model.served), sense=pyo.maximize)
    model.rules = pyo.ConstraintList()
    for s in np.flatnonzero(capacities).tolist():
        model.rules.add(sum(sizes[c] / capacities[s] * model.held[s, c] for c in contents) <= 1)

    gives = dict(model.held.items())
    if overhead:
        model.whole = pyo.Var(stations, contents, domain=pyo.Binary)
        for copy, held in model.held.items():
            model.rules.add(model.whole[copy] <= held)
            gives[copy] = (held + overhead * model.whole[copy]) / (1 + overhead)
    for g, c in model.served:
        model.rules.add(model.served[g, c] <= sum(gives[s, c] for s in reach[g]))
    return model


def in_layers(problem: Problem, macro_term: bool) -> Problem:
    """The ordered form as a plain one.

    With a user's stations worth θ1 ≥ θ2 ≥ … and the macro 0, the least of the pieces in eq. 6 is
    Σ (θk − θk+1) × min(1, the fractions at the first k). So each first k are a group, worth that step.
    As printed, the last step is a constant.
    """
    stations, contents = problem.shape
    values = problem.station_values()
    layers: defaultdict[bytes, Floats] = defaultdict(lambda: np.zeros(contents))
    for alone, first in zip(np.eye(stations, dtype=bool), np.isinf(values), strict=True):
        layers[alone.tobytes()][first] = np.inf
    values = np.where(np.isinf(values), 0, values)

    reach = np.eye(stations, dtype=bool) if problem.reach is None else problem.reach
    for in_reach, users in zip(reach, problem.group_sizes, strict=True):
        near = np.flatnonzero(in_reach)
        order = near[np.argsort(-values[near], axis=0, kind="stable")]
        steps = -np.diff(np.take_along_axis(values, order, axis=0), axis=0, append=0)
        firsts = np.zeros((contents, stations), dtype=bool)
        for k in range(len(near) if macro_term else len(near) - 1):
            firsts[np.arange(contents), order[k]] = True
            for content in np.flatnonzero(steps[k] * users):
                layers[firsts[content].tobytes()][content] += steps[k, content] * users
    reaches = [np.frombuffer(key, dtype=bool) for key in layers]
    return Problem(list(layers.values()), problem.sizes, problem.capacities, reaches)
