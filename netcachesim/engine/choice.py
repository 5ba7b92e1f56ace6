"""Which data plane runs."""

from __future__ import annotations

from netcachesim.engine.clock import Clock
from netcachesim.engine.control.run import Plan
from netcachesim.engine.plane import DataPlane, Setup
from netcachesim.engine.progress import remark_if_slow
from netcachesim.engine.reference.plane import SimPyPlane
from netcachesim.errors import InputError, one_of
from netcachesim.policies import eviction
from netcachesim.policies.base import EvictionRule
from netcachesim.policies.eviction.book import BookRule

ENGINES = ("auto", "simpy", "compiled")
_WORTH_COMPILING = 50_000
"""SimPy serves about so many requests in the time that it takes to load the compiled code."""


def choose(engine: str, plan: Plan) -> str:
    """The engine to run. The choice depends on the scenario alone, never on the machine or its caches."""
    obstacle = _obstacle(plan)
    if one_of("engine", engine, ENGINES) == "compiled" and obstacle:
        raise InputError(f'engine "compiled" cannot run this scenario: {obstacle}. Use engine="auto".')
    if engine == "auto":
        return "simpy" if obstacle or plan.expected_requests < _WORTH_COMPILING else "compiled"
    return engine


def data_plane(engine: str, clock: Clock, setup: Setup) -> DataPlane:
    """Start the data plane of this name."""
    if engine == "simpy":
        return SimPyPlane(clock, setup)
    from netcachesim.engine.compiled.build import kernel_entrance
    from netcachesim.engine.compiled.plane import CompiledPlane

    if not kernel_entrance.cache_info().currsize:
        with remark_if_slow("netcachesim: compiling the engine. This takes about half a minute, once."):
            kernel_entrance()
    return CompiledPlane(clock, setup)


def _obstacle(plan: Plan) -> str | None:
    policy = plan.policy
    built_in = isinstance(policy, BookRule) and type(policy).__module__.startswith(f"{eviction.__name__}.")
    if isinstance(policy, EvictionRule) and not built_in:
        return f"{policy.name} is an eviction rule written in Python"
    changing = {"mobility": plan.mobility, "outages": plan.outages, "airtime": plan.airtime}
    return next((f"only the SimPy engine has {name}" for name, given in changing.items() if given), None)
