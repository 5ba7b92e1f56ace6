"""The one module that talks to the solver back end."""

from __future__ import annotations

from typing import Any


def maximise(model: Any, gap: float) -> float | None:
    """Solve a Pyomo model with HiGHS and load its variables.

    Returns:
        The proven upper bound on the objective, or `None` if no solution was found.
    """
    from pyomo.contrib.solver.solvers.highs import Highs

    results = Highs().solve(
        model,
        rel_gap=gap,
        abs_gap=0.0,
        threads=1,
        load_solutions=False,
        raise_exception_on_nonoptimal_result=False,
        solver_options={"mip_feasibility_tolerance": 1e-9},
    )
    if results.incumbent_objective is None or results.objective_bound is None:
        return None
    results.solution_loader.load_vars()
    return float(results.objective_bound)
