"""The one module that solves Pyomo models."""

from __future__ import annotations

import logging
import math
import threading
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Any

from netcachesim.errors import InputError, instance_of, number
from netcachesim.solvers.problem import Solver
from netcachesim.units import parse_time

HIGHS = "highs"

# Pyomo captures the process's output during a solve. A log that fills the pipe freezes it, so HiGHS is
# silenced, and two captures at once tangle, so threads take turns.
_HIGHS_OPTIONS = {"output_flag": False, "mip_abs_gap": 0.0, "mip_feasibility_tolerance": 1e-9}
_ONE_AT_A_TIME = threading.Lock()

_SEARCHES = ["check_for_new_or_removed_constraints", "check_for_new_or_removed_params"]
_SEARCHES += ["update_constraints", "update_named_expressions", "update_vars"]

# What the back ends on Pyomo's older interface call the relative gap.
_GAP_OPTIONS = {"cbc": "ratioGap", "glpk": "mipgap", "cplex": "mipgap", "gurobi": "MIPGap"}
_GAP_OPTIONS |= {"scip": "limits/gap", "xpress": "miprelstop", "highs": "mip_rel_gap"}


@dataclass(frozen=True)
class Answer:
    """What came of a solve.

    Attributes:
        found: Whether the model's variables now hold a feasible solution.
        bound: No solution's objective is better than this. It is infinite where nothing was proven.
        note: Says so when the solve failed or ran out of time; else empty.
    """

    found: bool
    bound: float
    note: str = ""


class Backend:
    """Solves linear and mixed-integer Pyomo models. A copy or a pickle of it forgets the kept model.

    Tolerances are absolute, so give it an objective of about 1e4 and rows of about 1.

    Args:
        name: "highs", or any other name that Pyomo's `SolverFactory` knows.
        gap: Stop once a solution is proven this close to the optimum, relative to it.
        time_limit: For each solve.
    """

    def __init__(self, name: str = HIGHS, gap: float = 0, time_limit: float | str | None = None) -> None:
        self.name = instance_of("backend", name, str, '"highs"')
        self.gap = number("gap", gap, most=1)
        self.time_limit = None if time_limit is None else parse_time(time_limit, "time_limit")
        if name != HIGHS:
            _open(name)
        self._key: Hashable = None
        self._kept: Any = None
        self._highs: Any = None

    def __reduce__(self) -> tuple[type[Backend], tuple[str, float, float | None]]:
        return Backend, (self.name, self.gap, self.time_limit)

    def kept(self, key: Hashable, build: Callable[[], Any]) -> Any:
        """The model that `build` made when `key` was last new.

        Set its mutable parameters and solve it again: HiGHS then starts from where it stopped.
        """
        if self._kept is None or key != self._key:
            self._key, self._kept, self._highs = key, build(), None
        return self._kept

    def solve(self, model: Any, *, time_limit: float | None = None, only_parameters: bool = False) -> Answer:
        """Optimise the model's objective, in whichever sense it has, and load the solution if there is one.

        A variable that appears nowhere in the model keeps the value `None`.

        Args:
            model: A Pyomo `ConcreteModel`.
            time_limit: Seconds for this solve, in place of the back end's own limit.
            only_parameters: A promise that nothing else in a kept model has changed, which saves a search.
        """
        import pyomo.environ as pyo

        limit = self.time_limit if time_limit is None else max(0.0, time_limit)
        if self._highs is not None:
            for check in _SEARCHES:
                self._highs.config.auto_updates[check] = not only_parameters
        with _ONE_AT_A_TIME:
            run = self._run_highs if self.name == HIGHS else self._run_other
            found, bound, ending = run(model, limit)
        if bound is None or not math.isfinite(bound):
            objective = next(model.component_data_objects(pyo.Objective, active=True))
            bound = -math.inf if objective.is_minimizing() else math.inf
        if found and ending in ("convergenceCriteriaSatisfied", "optimal"):
            return Answer(True, bound)
        how = "ran out of time" if ending == "maxTimeLimit" else f"stopped early ({ending})"
        return Answer(found, bound, f"The solver {how}.")

    def _run_highs(self, model: Any, limit: float | None, threads: int = 1) -> tuple[bool, float | None, str]:
        from pyomo.contrib.solver.solvers.highs import Highs

        # HiGHS counts a time limit from its first solve, so a limited solve starts afresh.
        reusable = model is self._kept and limit is None
        warm = self._highs if reusable else None
        # As parameters, variables that are fixed and then freed can make a model look infeasible.
        highs = warm or Highs(treat_fixed_vars_as_params=False)
        results = highs.solve(
            model,
            rel_gap=self.gap,
            time_limit=limit,
            threads=threads,
            load_solutions=False,
            raise_exception_on_nonoptimal_result=False,
            solver_options=_HIGHS_OPTIONS,
        )
        found, ending = results.incumbent_objective is not None, results.termination_condition.name
        if reusable:
            self._highs = highs if found else None
        if found:
            results.solution_loader.load_vars()
        elif warm:
            return self._run_highs(model, limit)
        elif ending == "unknown" and threads:
            # HiGHS refuses one thread if the user's own code has started it with more. 0 takes what there is.
            return self._run_highs(model, limit, threads=0)
        return found, results.objective_bound, ending

    def _run_other(self, model: Any, limit: float | None) -> tuple[bool, float | None, str]:
        import pyomo.environ as pyo
        from pyomo.common.errors import ApplicationError

        solver = _open(self.name)
        gap_option = {option: self.gap for maker, option in _GAP_OPTIONS.items() if maker in self.name}
        solver.options.update(gap_option)
        if "cbc" in self.name:
            solver.options["preprocess"] = "off"  # That of CBC 2.10.8 returns wrong optima.
        try:
            # Some take whole seconds only, and read 0 as no limit.
            whole_limit = None if limit is None else max(1, math.ceil(limit))
            results = solver.solve(model, load_solutions=False, timelimit=whole_limit)
        except ApplicationError as error:
            return False, None, str(error)
        ending = str(results.solver.termination_condition)
        found = len(results.solution) > 0 and ending in ("optimal", "feasible", "maxTimeLimit")
        if not found:
            return False, None, ending
        results.solver.status = pyo.SolverStatus.ok  # Else loading logs a warning that the note repeats.
        model.solutions.load_from(results)
        if not _is_feasible(model):  # Out of time, some hand back the relaxation.
            return False, None, ending
        if ending != "optimal" or not gap_option:
            return True, None, ending
        # These back ends disagree on the sign and meaning of their bounds, so rely on the gap asked for.
        objective = next(model.component_data_objects(pyo.Objective, active=True))
        value = pyo.value(objective)
        slack = abs(value) * self.gap / (1 - self.gap) if self.gap < 1 else math.inf
        return True, value - slack if objective.is_minimizing() else value + slack, ending


class ModelSolver(Solver):
    """A solver that hands a Pyomo model to a back end.

    Args:
        gap: Stop once the placement is proven this close to the optimum, relative to it.
        time_limit: For each problem. With one, results depend on the machine's speed.
        backend: The name of a Pyomo solver, such as "glpk" or "gurobi".
    """

    def __init__(
        self, *, gap: float = 0, time_limit: float | str | None = None, backend: str = HIGHS
    ) -> None:
        self.backend = Backend(backend, gap, time_limit)


def _open(name: str) -> Any:
    import pyomo.environ as pyo

    logger = logging.getLogger("pyomo")
    level = logger.level
    logger.setLevel(logging.CRITICAL)  # Pyomo logs a traceback for a name that it does not know.
    try:
        solver = pyo.SolverFactory(name)
        if solver.available(exception_flag=False):
            return solver
    finally:
        logger.setLevel(level)
    raise InputError(
        f'backend "{name}" is not a Pyomo solver that is installed here. Install it, or use "{HIGHS}".'
    )


def _is_feasible(model: Any, tolerance: float = 1e-5) -> bool:
    import pyomo.environ as pyo

    integers = [v.value or 0 for v in model.component_data_objects(pyo.Var) if v.is_integer()]
    rows = model.component_data_objects(pyo.Constraint, active=True)
    return all(abs(x - round(x)) <= tolerance for x in integers) and all(
        row.slack() >= -tolerance for row in rows
    )
