"""What the processes of one run share."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from netcachesim.engine.clock import Clock
from netcachesim.engine.plane import DataPlane
from netcachesim.engine.world.whereabouts import Whereabouts
from netcachesim.model.airtime import AirTime
from netcachesim.model.arrays import Floats
from netcachesim.model.layout import Layout
from netcachesim.model.mobility import Mobility
from netcachesim.model.outages import Failures
from netcachesim.policies.base import EvictionRule, Policy
from netcachesim.results.timeline import Timeline
from netcachesim.workloads.base import Demand, Workload


@dataclass(frozen=True)
class Plan:
    """A scenario whose parts have been checked against each other. Times are seconds."""

    layout: Layout
    workload: Workload
    policy: Policy
    preloaded: Mapping[int, Floats]
    duration: float | None
    max_slots: int | None
    slot_length: float | None
    warmup: float
    fills: str
    mobility: Mobility | None
    outages: tuple[Failures, ...]
    airtime: AirTime | None

    @property
    def scopes(self) -> list[list[int]]:
        """The stations of each controller."""
        stations = list(range(self.layout.station_count))
        return [stations] if stations and self.policy.scope == "network" else [[s] for s in stations]

    @property
    def places(self) -> bool:
        """Whether the policy needs a controller even where there are no slots."""
        return not isinstance(self.policy, EvictionRule) and type(self.policy).decide is not Policy.decide

    @property
    def horizon(self) -> float:
        """When the run is likely to end."""
        by_slots = self.max_slots and self.max_slots * (self._likely_slot or 1.0)
        ends = [end for end in (self.duration, self.workload.last_request, by_slots) if end is not None]
        return max(min(ends), self.warmup)

    @property
    def expected_slots(self) -> float:
        """Roughly how many slots each controller will run."""
        return self.horizon / self._likely_slot if self._likely_slot else self.max_slots or 0

    @property
    def expected_requests(self) -> float:
        """Roughly how many requests there will be."""
        return self.workload.requests_in(self.horizon, self.expected_slots, self.layout.user_count)

    @property
    def _likely_slot(self) -> float | None:
        return self.policy.fixed_slot_length or self.slot_length

    def update_cost_in(self, slot: int) -> float:
        """What adding or dropping a copy costs in this slot."""
        network = self.layout.network
        return (
            0.0
            if network.free_updates_every and slot % network.free_updates_every == 0
            else network.update_cost
        )


@dataclass(frozen=True)
class Run:
    """The plan, and the moving parts that every process of the control plane uses."""

    plan: Plan
    clock: Clock
    plane: DataPlane
    demand: Demand
    timeline: Timeline
    whereabouts: Whereabouts
