"""The study's runs."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, NamedTuple

from netcachesim.errors import InputError, one_of, whole_number
from netcachesim.experiments import Experiment
from netcachesim.model.catalog import Catalog
from netcachesim.policies import Policy, RollingHorizon
from netcachesim.policies.rolling_horizon.offline import ManyCopies, Offline, SingleCopies
from netcachesim.policies.rolling_horizon.scheme import OneStep
from netcachesim.results import Result
from netcachesim.scenario import Scenario
from netcachesim.solvers import Collaborative, Problem, Solution, Solver
from netcachesim.studies.rolling_horizon.expected import Accounted
from netcachesim.studies.rolling_horizon.instances import INSTANCES, STAGES, UPDATE_COST
from netcachesim.units import parse_rate, positive

IDEAL, FINITE = "ideal", "100 Mb/s"
EXACT, SINGLE, GREEDY, HALF_GREEDY = "exact", "single-copy", "greedy", "greedy-half"
LB, X0 = "lb", "x0"
HORIZONS = ("rh1", "rh2", "rh3")
SAMPLED = tuple(f"{name}-sampled" for name in HORIZONS)
PLANNERS = ("myopic", "one-step", *HORIZONS)
ONLINE = ("lru-s", "lru-m", *PLANNERS)
SMALL = tuple(INSTANCES)[:12]
"""Those that the paper solves exactly."""
LARGE = ("4.2", "5.2", "6.2", "7.1", "7.2")
"""Those of the other sixteen that the full study runs."""
TIMED_INSTANCE = "2.1"

_ONCE_A_DAY: dict[str, Callable[[], Policy]] = {X0: Offline, "lru-s": SingleCopies, "lru-m": ManyCopies}
_SOLVING: dict[str, Callable[..., Policy]] = {
    LB: partial(RollingHorizon, 0),
    "myopic": partial(RollingHorizon, 0),
    "one-step": OneStep,
    **{
        f"rh{horizon}{suffix}": partial(RollingHorizon, horizon, forecast=forecast)
        for suffix, forecast in (("", "mean"), ("-sampled", "sampled"), ("-fitted", "fitted"))
        for horizon in (1, 2, 3)
    },
}


class _GreedyFromTheOptimum(Solver):
    """Algorithm 1 only replaces, so like the LRU rivals it starts each day from an optimum."""

    needs = "costs"

    def __init__(self, share_of_room: float = 1) -> None:
        self.share_of_room = share_of_room

    def solve(self, problem: Problem) -> Solution:
        if not problem.update_cost:
            return Collaborative().solve(problem)
        room = problem.capacities.sum() / problem.sizes[0]
        return Collaborative("greedy", round(self.share_of_room * room)).solve(problem)


_METHODS: dict[str, Callable[[], Solver]] = {
    EXACT: Collaborative,
    SINGLE: partial(Collaborative, "single-copy"),
    GREEDY: _GreedyFromTheOptimum,
    HALF_GREEDY: partial(_GreedyFromTheOptimum, 0.5),
    "greedy-from-empty": partial(Collaborative, "greedy"),
}


class Setup(NamedTuple):
    """The parameters of `build` but the policy and the instance."""

    method: str = EXACT
    backhaul: str = IDEAL
    days: int = 1
    simulate: bool = False


def build(policy: str, instance: str, method: str, backhaul: str, days: int, simulate: bool) -> Scenario:
    """One instance, of which the last day is counted.

    Args:
        policy: lb, x0, lru-s, lru-m, myopic, one-step, or rh1 to rh3, also with -sampled or -fitted.
        instance: 1.1 to 7.4.
        method: exact, single-copy or greedy; greedy-half, with half the limit r; or greedy-from-empty, which
            has no optimum to start from. lb, x0 and the LRU rivals are always exact.
        backhaul: A rate, or "ideal".
        days: How many days to run.
        simulate: Whether to simulate each request too. A finite backhaul and a fitted forecast imply it.
    """
    chosen = INSTANCES[one_of("instance", str(instance), INSTANCES)]
    one_of("policy", policy, [*_ONCE_A_DAY, *_SOLVING])
    if simulate not in (True, False):
        raise InputError(f"simulate is {simulate!r}. Give true or false.")
    rate = None if backhaul == IDEAL else positive(parse_rate, backhaul, f'backhaul ("{IDEAL}", or a rate)')
    network = chosen.network(rate, update_cost=0 if policy == LB else UPDATE_COST)

    stages = whole_number("days", days, 1) * STAGES
    catalog = Catalog.equal(chosen.contents + (stages - 1) * chosen.births, chosen.size)
    requests = simulate or rate is not None or policy.endswith("fitted")
    workload = Accounted(catalog, chosen.contents, chosen.births, requests)

    one_of("method", method, _METHODS)
    if policy in _ONCE_A_DAY:
        scheme = _ONCE_A_DAY[policy]()
    else:
        scheme = _SOLVING[policy](solver=_METHODS[EXACT if policy == LB else method]())
    return Scenario(
        network, workload, scheme, max_slots=stages, warmup=(stages - STAGES) * workload.slot_length
    )


def measure(result: Result) -> dict[str, float]:
    """More columns for the summary: the updates paid for, and the solves that fell short of their gap."""
    paid = result.slots[result.slots.slot % STAGES > 0]
    noted = result.events[result.events.note != ""]
    return {"updates": paid.updates.sum(), "short_solves": noted.slot.nunique()}


def experiment(full: bool) -> Experiment:
    """Three rows of Table II and one timed instance; or with `full`, every table and figure."""
    instances = SMALL if full else ("1.2", TIMED_INSTANCE, "3.2")
    grid = [
        _runs(instances, [LB, X0, *ONLINE], Setup()),
        _runs(instances, ["one-step", "rh1"], Setup(SINGLE)),
        _runs(instances, ["myopic", "rh1"], Setup(GREEDY)),
        _runs([TIMED_INSTANCE], ["rh1"], Setup(simulate=True)),
        _runs([TIMED_INSTANCE], [X0, "lru-s", "lru-m", "rh1"], Setup(backhaul=FINITE)),
    ]
    if full:
        grid += [
            _runs(SMALL, SAMPLED, Setup()),
            _runs(SMALL[4:8], ["rh1"], Setup(HALF_GREEDY)),
            _runs(LARGE, [LB, X0], Setup()),
            _runs(LARGE, ["rh1"], Setup(GREEDY)),
            _runs([name for name in LARGE if name.endswith(".2")], ["rh1"], Setup(SINGLE)),
            _runs(["7.2"], ["lru-s", "rh1"], Setup()),
            _runs([TIMED_INSTANCE], ["myopic", "one-step"], Setup(backhaul=FINITE)),
            _runs([TIMED_INSTANCE], [LB, X0, "myopic", "rh1", "rh1-fitted"], Setup(days=2)),
        ]
    return Experiment(build, grid, seeds=12 if full else 5, measure=measure, tables=[], keep_requests=False)


def _runs(instances: Iterable[str], policies: Iterable[str], setup: Setup) -> dict[str, Any]:
    return {"instance": list(instances), "policy": list(policies), **setup._asdict()}
