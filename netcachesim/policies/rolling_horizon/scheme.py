"""Yang and Thomos, "A rolling-horizon dynamic programming approach for collaborative caching"."""

from __future__ import annotations

from netcachesim.errors import InputError, instance_of, one_of, whole_number
from netcachesim.policies.periodic import Periodic
from netcachesim.policies.rolling_horizon.fitted import FittedForecast
from netcachesim.policies.rolling_horizon.forecasts import MeanForecast, SampledForecast, ZipfToTheDaysEnd
from netcachesim.solvers import Collaborative, Solver

_FORECASTS = {"mean": MeanForecast, "sampled": SampledForecast, "fitted": FittedForecast}


class RollingHorizon(Periodic):
    """Eq. 5: in each slot, the placement that would cost least if it were kept for `horizon` more.

    It needs link costs, and weighs them against the network's `update_cost`. The horizon stops short of the
    next free update.

    Args:
        horizon: Γ. With 0 this is the paper's Myopic policy.
        forecast: "mean" is told the next slot's true rates and the demand's model, as in the paper, and so is
            an oracle; for a trace those are its counts from end to end. "sampled" adds the noise of eq. 4 as
            printed. "fitted" sees past requests alone.
        solver: By default `solvers.Collaborative()`.
    """

    def __init__(self, horizon: int = 1, *, forecast: str = "mean", solver: Solver | None = None) -> None:
        learner = _FORECASTS[one_of("forecast", forecast, _FORECASTS)](whole_number("horizon", horizon))
        super().__init__(learner, _by_cost(solver), scope="network", name="RollingHorizon")


class OneStep(Periodic):
    """Eq. 14: the placement that would cost least if it were kept all day, with demand by Zipf's law."""

    def __init__(self, solver: Solver | None = None) -> None:
        super().__init__(ZipfToTheDaysEnd(), _by_cost(solver), scope="network", name="One-step")


def _by_cost(solver: Solver | None) -> Solver:
    if solver is None:
        return Collaborative()
    if instance_of("solver", solver, Solver, "solvers.Collaborative()").needs != "costs":
        raise InputError(
            f"solver is {type(solver).__name__}, which ignores costs. Give solvers.Collaborative()."
        )
    return solver
