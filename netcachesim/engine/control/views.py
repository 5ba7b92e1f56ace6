"""What each controller is allowed to know."""

from __future__ import annotations

from functools import partial

import numpy as np

from netcachesim.engine.control.run import Plan
from netcachesim.model.arrays import Floats, read_only
from netcachesim.model.messages import View
from netcachesim.streams import stream
from netcachesim.workloads.base import Demand


def first_view(plan: Plan, scope: list[int], demand: Demand, seed: int) -> View:
    """The view of a controller in charge of these stations, before the first slot."""
    layout, workload = plan.layout, plan.workload
    sizes = workload.catalog.sizes
    names = tuple(layout.names[station] for station in scope)
    groups = np.flatnonzero(layout.reach[:, scope].any(axis=1))
    reach = layout.reach[groups][:, scope]
    row_of = np.full(len(layout.names), -1)
    row_of[scope] = range(len(scope))
    named = partial(stream, seed, "policy", names[0])

    held = np.broadcast_to(np.False_, (len(scope), len(sizes)))  # Takes no memory, whatever the catalog.
    if any(station in plan.preloaded for station in scope):
        held = read_only(np.array([plan.preloaded.get(station, held[0]) > 0 for station in scope]))

    def expected_requests() -> Floats:
        return demand.expected_requests(plan.slot_length or plan.duration or np.inf)[groups]

    return View(
        stations=names,
        sizes=sizes,
        capacities=read_only(layout.capacities[scope]),
        users=read_only(layout.group_sizes[groups] @ reach),
        reach=read_only(reach),
        group_sizes=read_only(layout.group_sizes[groups]),
        homes=read_only(row_of[layout.group_homes[groups]]),
        parents=read_only(row_of[[layout.parents[station] for station in scope]]),
        types=workload.types,
        viewing_times=workload.viewing_times,
        held=held,
        slot=0,
        time=0.0,
        slot_length=plan.slot_length,
        rng=named("own"),
        stream=named,
        expected_requests=expected_requests if plan.policy.is_oracle else None,
    )
