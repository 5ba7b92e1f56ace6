"""What each controller is allowed to know."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache, partial

import numpy as np

from netcachesim.engine import routes
from netcachesim.engine.control.run import Plan
from netcachesim.errors import InputError
from netcachesim.model.arrays import Bools, Floats, Ints, read_only
from netcachesim.model.link import Link
from netcachesim.model.messages import View, changed
from netcachesim.streams import stream
from netcachesim.workloads.base import Demand


class Viewpoint:
    """Makes the views of the controller in charge of the stations in `scope`.

    Attributes:
        view: The latest.
    """

    def __init__(self, plan: Plan, scope: list[int], demand: Demand, seed: int) -> None:
        self.plan, self.scope, self.demand = plan, scope, demand
        layout, workload = plan.layout, plan.workload
        sizes = workload.catalog.sizes
        names = tuple(layout.names[station] for station in scope)
        self._groups = groups = np.flatnonzero(layout.reach[:, scope].any(axis=1))
        self._steady_demand: Floats | None = None
        self._last_asked: list[dict[int, int]] = [{} for _ in scope]
        reach = layout.reach[groups][:, scope]
        row_of = np.full(len(layout.names), -1)
        row_of[scope] = range(len(scope))
        ways = [
            [
                layout.channels[layout.backhauls[node]].link
                for node in (*layout.path_up(station), layout.macro)
            ]
            for station in scope
        ]
        named = partial(stream, seed, "policy", names[0])

        held = np.broadcast_to(np.False_, (len(scope), len(sizes)))  # Takes no memory, whatever the catalog.
        if any(station in plan.preloaded for station in scope):
            held = read_only(np.array([plan.preloaded.get(station, held[0]) > 0 for station in scope]))

        self.view = View(
            stations=names,
            sizes=sizes,
            capacities=read_only(layout.capacities[scope]),
            users=read_only(layout.group_sizes[groups] @ reach),
            reach=read_only(reach),
            group_sizes=read_only(layout.group_sizes[groups]),
            groups=self._groups_of_users,
            rates_up=read_only(np.array([min(map(_rate, way)) for way in ways])),
            round_trips=read_only(np.array([2 * sum(link.mean_delay for link in way) for way in ways])),
            homes=read_only(row_of[layout.group_homes[groups]]),
            parents=read_only(row_of[[layout.parents[station] for station in scope]]),
            link_costs=cache(partial(routes.costs, layout, scope)),
            types=workload.types,
            viewing_times=workload.viewing_times,
            held=held,
            slot_length=plan.slot_length,
            rng=named("own"),
            stream=named,
            expected_requests=self._expected_requests if plan.policy.is_oracle else None,
            free_updates_every=layout.network.free_updates_every or None,
            future=self._future if plan.policy.is_oracle else None,
            truth=demand if plan.policy.is_oracle else None,
        )
        self.move_to(0, 0.0)

    def move_to(self, slot: int, time: float) -> View:
        """The view before this slot."""
        library, devices = self.demand.library(slot), self.demand.devices(slot)
        on_devices = None
        if devices is not None:
            in_reach = (self.plan.layout.users_in_reach(station).tolist() for station in self.scope)
            on_devices = tuple({u: int(devices[u]) for u in users if devices[u] >= 0} for users in in_reach)
        elif self.plan.policy.needs_requests_by_user:
            on_devices = tuple(map(dict, self._last_asked))
        self.view = changed(
            self.view,
            slot=slot,
            time=time,
            update_cost=self.plan.update_cost_in(slot),
            alive=None if library is None else library.alive,
            born=None if library is None else library.born,
            devices=on_devices,
        )
        return self.view

    def hold(self, held: Bools) -> None:
        """A new placement is in force."""
        self.view = changed(self.view, held=read_only(held))

    def note_requests(self, by_user: Sequence[Ints]) -> None:
        """Each user in a station's reach now holds the last content that it was reported to ask for."""
        layout = self.plan.layout
        for station, held, pairs in zip(self.scope, self._last_asked, by_user, strict=True):
            held.update(pairs[layout.reach[layout.group_of[pairs[:, 0]], station]].tolist())

    def _groups_of_users(self) -> Ints:
        rows = np.full(len(self.plan.layout.groups), -1)
        rows[self._groups] = range(len(self._groups))
        return rows[self.plan.layout.group_of]

    def _future(self, policy: str) -> Iterator[tuple[Ints, Ints]]:
        plan, layout = self.plan, self.plan.layout
        needs = f"{policy} must know each cache's requests in advance, but here"
        if type(self.demand).batches is Demand.batches:
            raise InputError(f"{needs} they depend on the run. Use a Replay or a Poisson workload.")
        if plan.duration is None and plan.workload.last_request is None:
            raise InputError(f"{needs} they have no known end. Give the scenario a duration.")
        if plan.mobility or plan.outages:
            raise InputError(f"{needs} users change cells. Leave out the mobility and the outages.")
        tiers = any(parent != layout.macro and layout.capacities[parent] for parent in layout.parents[:-1])
        if tiers or any(len(reach) > 1 for reach in layout.groups):
            raise InputError(f"{needs} other caches take some. Use one tier of cells that do not overlap.")
        return self._requests_at_home()

    def _requests_at_home(self) -> Iterator[tuple[Ints, Ints]]:
        asked, end = 0, self.plan.duration or np.inf
        for batch in self.demand.batches():
            rows = np.flatnonzero(
                np.isin(self.plan.layout.home_of[batch.users], self.scope) & (batch.times < end)
            )
            yield asked + rows, batch.contents[rows].astype(np.int64)
            asked += len(batch.times)
            if batch.times[-1] >= end:
                return

    def _expected_requests(self, ahead: int = 0) -> Floats:
        plan = self.plan
        if self._steady_demand is not None:
            return self._steady_demand
        seconds = plan.slot_length or plan.duration or np.inf
        if type(self.demand).expected_between is Demand.expected_between:
            expected = self.demand.expected_requests(seconds, self.view.slot, ahead)
        else:
            seconds = min(seconds, plan.horizon)
            start = self.view.time + ahead * seconds
            expected = self.demand.expected_between(start, start + seconds)
        expected = read_only(expected[self._groups])
        if plan.workload.is_steady:
            self._steady_demand = expected
        return expected


def _rate(link: Link) -> float:
    return np.inf if (rate := link.mean_rate) is None else rate
