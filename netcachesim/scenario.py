"""One run: checks the parts against each other, and starts the engine."""

from __future__ import annotations

import inspect
import warnings
from collections.abc import Iterable

from netcachesim.engine.choice import choose
from netcachesim.engine.control.placement import check_fit
from netcachesim.engine.control.run import Plan
from netcachesim.engine.control.views import Viewpoint
from netcachesim.engine.doubts import doubts_after, doubts_before
from netcachesim.engine.footprint import check_memory
from netcachesim.engine.simulation import UserProcess, simulate
from netcachesim.errors import InputError, OverloadWarning, instance_of, one_of, whole_number
from netcachesim.model.airtime import AirTime
from netcachesim.model.layout import Layout
from netcachesim.model.mobility import Mobility
from netcachesim.model.network import Network
from netcachesim.model.outages import Failures
from netcachesim.policies.base import Learner, Policy
from netcachesim.results.result import Result
from netcachesim.units import Quantity, parse_time, positive
from netcachesim.workloads.base import Workload

_GIVE_A_SIZE = 'Give the contents a size: read_requests(path, size="10 MB"), --size, or a "size" column.'


class Scenario:
    """A network, a workload and a policy. A run changes none of them, so they can be used again.

    The run ends at the first of `duration`, the trace's last request, and every controller having run
    `max_slots`. Requests under way are then finished.

    Args:
        network: The stations, links and users.
        workload: Who asks for what.
        policy: What to cache.
        duration: Simulated time, the warm-up included.
        max_slots: How many slots each controller runs.
        slot_length: For policies with no slot rule. It defaults to the workload's own, where it has one.
        warmup: Requests and fills that start before this time change caches, and are not counted.
        fills: "background" goes on while fills are under way, "blocking" waits for them, and "instant" puts
            them in place in no time.
        processes: Your own SimPy generator functions. Each is given the running `Simulation`.
        mobility: Moves the users: `RandomWaypoint` or `Positions`.
        outages: Stations and links that fail: a list of `Outage` and `RandomOutages`.
        airtime: Lets each user's radio rate follow its distance and fading.
    """

    def __init__(
        self,
        network: Network,
        workload: Workload,
        policy: Policy,
        duration: Quantity | None = None,
        max_slots: int | None = None,
        slot_length: Quantity | None = None,
        warmup: Quantity = 0,
        fills: str = "background",
        processes: Iterable[UserProcess] = (),
        *,
        mobility: Mobility | None = None,
        outages: Iterable[Failures] = (),
        airtime: AirTime | None = None,
    ) -> None:
        self.network = instance_of("network", network, Network, "Network()")
        self.workload = instance_of(
            "workload", workload, Workload, "workloads.Poisson(catalog, Zipf(0.8), 1)"
        )
        is_learner = Learner in (policy if isinstance(policy, type) else type(policy)).__mro__
        example = "policies.Periodic(learner, solvers.Greedy())" if is_learner else "policies.LRU()"
        self.policy = instance_of("policy", policy, Policy, example)
        self.duration = None if duration is None else positive(parse_time, duration, "duration")
        self.max_slots = None if max_slots is None else whole_number("max_slots", max_slots, 1)
        self.slot_length = None if slot_length is None else positive(parse_time, slot_length, "slot_length")
        self.warmup = parse_time(warmup, "warmup")
        self.fills = one_of("fills", fills, ("background", "blocking", "instant"))
        self.processes = _generator_functions(processes)
        self.mobility = mobility and instance_of("mobility", mobility, Mobility, "RandomWaypoint(1.4)")
        self.airtime = airtime and instance_of("airtime", airtime, AirTime, "AirTime(10e6)")
        self.outages = tuple(
            instance_of("an outage", each, Failures, 'Outage("north", "1 h", "5 min")')
            for each in (outages if isinstance(outages, Iterable) else [outages])
        )
        plan = self._plan()
        if plan.scopes:
            policy.check(Viewpoint(plan, plan.scopes[0], workload.start(plan.layout, 0), 0).view)
        for doubt in doubts_before(plan):
            warnings.warn(doubt, stacklevel=2)

    def run(self, seed: int = 0, engine: str = "auto", keep_requests: bool = True) -> Result:
        """Simulate once.

        Args:
            seed: Decides everything that is left to chance.
            engine: "simpy", "compiled", or "auto" for the compiled one wherever it applies and pays off.
            keep_requests: Whether to keep a row for each request. Without them, percentiles of latency come
                from a histogram, and are within 0.1 %.
        """
        plan, engine = self._prepare(engine, keep_requests)
        result = simulate(plan, whole_number("seed", seed), engine, keep_requests, self.processes)
        for doubt in doubts_after(plan, result):
            warnings.warn(doubt, stacklevel=2)
        if result.warnings:
            others = len(result.warnings) - 1
            more = f" result.warnings names {others} more." if others else ""
            warnings.warn(result.warnings[0] + more, OverloadWarning, stacklevel=2)
        return result

    def check(self, engine: str = "auto", keep_requests: bool = True) -> None:
        """Raise the `InputError` with which `run` would refuse to start, if any."""
        self._prepare(engine, keep_requests)

    def __repr__(self) -> str:
        return f"Scenario({self.network!r}, {type(self.workload).__name__}, {self.policy.name})"

    def _prepare(self, engine: str, keep_requests: bool) -> tuple[Plan, str]:
        plan = self._plan()
        engine = choose(engine, plan)
        check_memory(plan, engine, keep_requests)
        return plan, engine

    def _plan(self) -> Plan:
        workload, network = self.workload, self.network.copy()
        workload.fit(network)
        layout = Layout(network, workload.catalog.total_bytes)
        plan = Plan(
            layout=layout,
            workload=workload,
            policy=self.policy,
            preloaded=self.policy.preload(layout, workload.catalog, workload.content_ids),
            duration=self.duration,
            max_slots=self.max_slots,
            slot_length=self.slot_length or workload.slot_length,
            warmup=self.warmup,
            fills=self.fills,
            mobility=self.mobility,
            outages=self.outages,
            airtime=self.airtime,
        )
        for check in (_check_sizes, _check_slots, _check_end, _check_world):
            check(plan)
        return plan


def _generator_functions(processes: Iterable[UserProcess]) -> tuple[UserProcess, ...]:
    if callable(processes):
        raise InputError("processes is one function. Give a list: processes=[function].")
    listed = tuple(processes)
    for process in listed:
        if inspect.isgenerator(process) or not callable(process):
            raise InputError(f"processes holds {process!r}. Give the generator function itself, uncalled.")
    return listed


def _check_sizes(plan: Plan) -> None:
    layout = plan.layout
    for node, fractions in plan.preloaded.items():
        sizes, capacity = plan.workload.catalog.sizes, layout.capacities[node]
        check_fit(plan.policy.name, layout.names[node], fractions, sizes, capacity)
    if plan.workload.has_sizes:
        return
    for station in layout.network.stations.values():
        if station.cache_is_bytes:
            raise InputError(
                f'station "{station.name}" has a cache of "{station.cache}", but the trace has no sizes. '
                f"{_GIVE_A_SIZE} Or give the cache as a bare number of contents."
            )
    for channel in layout.channels[::2]:
        if channel.link.rate is not None:
            owner = layout.names[channel.source if channel.kind == "radio" else channel.target]
            raise InputError(
                f'the {channel.kind} link of "{owner}" has a rate, but the trace has no sizes. '
                + _GIVE_A_SIZE
            )


def _check_slots(plan: Plan) -> None:
    if plan.slot_length is not None:
        return
    mend = 'Give one: slot_length="1 h", or --slot.'
    if plan.policy.needs_slot_length:
        raise InputError(f"{plan.policy.name} decides slot by slot, but there is no slot length. {mend}")
    if plan.max_slots is not None and not (plan.policy.sets_slot_length and plan.layout.station_count):
        raise InputError(f"max_slots is {plan.max_slots}, but there is no slot length. {mend}")


def _check_end(plan: Plan) -> None:
    ends = [end for end in (plan.duration, plan.workload.last_request) if end is not None]
    if ends:
        if plan.warmup > min(ends) or plan.warmup == plan.duration:
            raise InputError(
                f"warmup is {plan.warmup:g} s and the run ends at {min(ends):g} s, so nothing is counted. "
                "Shorten the warm-up."
            )
    elif plan.max_slots is None:
        raise InputError('the scenario would never end. Give a duration="1 h", or max_slots.')
    elif plan.fills == "blocking" and (
        plan.outages or any(c.link.mean_rate == 0 for c in plan.layout.channels)
    ):
        raise InputError(
            'a link can be down, so with fills="blocking" a slot may never end. Give a duration as well.'
        )


def _check_world(plan: Plan) -> None:
    plan.workload.check_length(plan.horizon)
    for part in (plan.mobility, plan.airtime):
        if part is not None:
            part.check(plan.layout.network)
    for failures in plan.outages:
        failures.channels(plan.layout)
    if plan.airtime and not plan.workload.has_sizes:
        raise InputError(f"airtime gives the radios a rate, but the trace has no sizes. {_GIVE_A_SIZE}")
