"""What the processes of one run share."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from netcachesim.engine.clock import Clock
from netcachesim.engine.plane import DataPlane
from netcachesim.model.arrays import Floats
from netcachesim.model.layout import Layout
from netcachesim.policies.base import Policy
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

    @property
    def scopes(self) -> list[list[int]]:
        """The stations of each controller."""
        stations = list(range(self.layout.station_count))
        return [stations] if stations and self.policy.scope == "network" else [[s] for s in stations]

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
