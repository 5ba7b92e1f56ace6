"""Builds the SimPy data plane, and offers it through the seam."""

from __future__ import annotations

from collections.abc import Mapping, Set
from functools import partial

import numpy as np
import simpy

from netcachesim.engine import routes
from netcachesim.engine.clock import REQUEST, Clock
from netcachesim.engine.plane import Setup
from netcachesim.engine.reference.air import AirQueue
from netcachesim.engine.reference.cache import Cache, ReactiveCache
from netcachesim.engine.reference.cooperation import HashRing, Ways
from netcachesim.engine.reference.fills import Fills
from netcachesim.engine.reference.links import Wire
from netcachesim.engine.reference.nodes import Macro, Node, Path, Station
from netcachesim.engine.reference.queues import FifoQueue, SharedQueue
from netcachesim.engine.reference.users import Users
from netcachesim.engine.steps import Steady, Steps
from netcachesim.model.arrays import Floats, Ints
from netcachesim.model.layout import USERS
from netcachesim.policies.base import EvictionRule


class SimPyPlane:
    """See `DataPlane` for what each method promises."""

    name = "simpy"

    def __init__(self, clock: Clock, setup: Setup) -> None:
        layout = setup.layout
        self.clock, self.warmup, self.layout = clock, setup.warmup, layout
        self.sizes: list[float] = setup.sizes.tolist()
        self.links = _links(clock, setup)
        self.stations = [self._station(number, setup) for number in range(layout.station_count)]
        macro = self.macro = Macro(layout.macro)
        self.users = Users(clock, setup, self.stations, macro)

        senders: list[Station | Macro] = [*self.stations, macro]
        for node, backhaul, radio in zip(senders, layout.backhauls, layout.radios, strict=True):
            node.backhaul, node.radio = self.links[backhaul], self.links[radio]
            node.radio.deliver = self.users.finish
        nodes = [*senders, Node(layout.origin)]
        for number, (link, channel) in enumerate(zip(self.links, layout.channels, strict=True)):
            link.back = self.links[number ^ 1]
            link.target = None if channel.target == USERS else nodes[channel.target]
            if channel.source != USERS:
                link.source = nodes[channel.source]
        self._rings: dict[int, HashRing] = {}
        self._cooperate(setup)
        self.reroute(frozenset())

    def reroute(self, down: Set[int]) -> None:
        """Find each station's routes without these channels. The macro takes the misses of one cut off."""
        layout, direct = self.layout, self.layout.network.misses == "direct"
        for station, holders in zip(self.stations, routes.holders(layout, False, down), strict=True):
            station.holders, station.direct, station.holders_if_direct = self._paths(holders), None, None
        for station, holders in zip(
            self.stations, routes.holders(layout, True, down) if direct or down else (), strict=False
        ):
            if direct or routes.is_cut_off(layout, station.number, down):
                station.direct, station.holders_if_direct = self.macro, self._paths(holders)
        for number, others in enumerate(routes.neighbours(layout, down) if self._rings else ()):
            self._rings[number].paths = {holder.number: path for holder, path in self._paths(others)}

    def move(self, reaches: Mapping[int, tuple[int, ...]]) -> None:
        """These users now have these stations in reach."""
        for user, reach in reaches.items():
            self.users.reach_of[user] = [self.stations[station] for station in reach]
            self.users.home_of[user] = reach[0] if reach else self.macro.number

    def wipe(self, station: int) -> None:
        """The station loses its cache, and fetches its placement again if it has one."""
        self.stations[station].cache.wipe(self.clock.time)
        self.stations[station].fills.refill(counted=self.clock.time >= self.warmup)

    def _cooperate(self, setup: Setup) -> None:
        rule, layout = setup.policies[0] if self.stations else None, self.layout
        if isinstance(rule, EvictionRule) and rule.routes_by_hash:
            for station, others in zip(self.stations, routes.neighbours(layout), strict=True):
                members = [station.number, *(route.holder for route in others)]
                ring = HashRing(sorted(member for member in members if layout.capacities[member]), setup.seed)
                self._rings[station.number], station.keeps, station.path_by_hash = ring, ring.keeps, ring.path
        elif isinstance(rule, EvictionRule) and type(rule).keeps is not EvictionRule.keeps:
            ways = Ways(layout)
            for station in self.stations:
                station.keeps = ways.keeps

    def _paths(self, holders: list[routes.Route]) -> list[tuple[Station, Path]]:
        return [
            (self.stations[route.holder], tuple(self.links[c] for c in route.channels)) for route in holders
        ]

    def _station(self, number: int, setup: Setup) -> Station:
        policy = setup.policies[number]
        if isinstance(policy, EvictionRule):
            store: Cache = ReactiveCache(
                policy, float(setup.layout.capacities[number]), self.sizes, self.warmup, self.clock
            )
        else:
            row = setup.preloaded.get(number, np.zeros(0))
            store = Cache({int(content): float(row[content]) for content in np.flatnonzero(row)})
        station = Station(number, self.clock, store, self.sizes, policy)
        station.fills = Fills(station, self.sizes)
        return station

    def run_until(self, limit: float) -> bool:
        return self.clock.run_until(limit)

    def send(self, channel: int) -> float:
        return self.links[channel].arrival()

    def take_demand(self, station: int) -> Ints:
        counts = np.zeros(len(self.sizes), dtype=np.int64)
        if demand := self.stations[station].demand:
            counts[list(demand)] = list(demand.values())
            demand.clear()
        return counts

    def take_demand_by_user(self, station: int) -> Ints:
        log = self.stations[station].demand_by_user or []
        pairs = np.array(log, dtype=np.int64).reshape(-1, 2)
        log.clear()
        return pairs

    def delivered(self, users: Ints) -> Floats:
        delivered = self.users.delivered
        return np.array([delivered[user] for user in users.tolist()])

    def place(
        self, station: int, contents: Ints, fractions: Floats, uploads: Mapping[int, int], instant: bool
    ) -> None:
        changes = dict(zip(contents.tolist(), fractions.tolist(), strict=True))
        self.users.coded |= bool((fractions % 1).any())
        self.stations[station].fills.place(changes, uploads, instant, counted=self.clock.time >= self.warmup)

    def filled(self, station: int) -> simpy.Event:
        return self.stations[station].fills.all_arrived()

    def publish(self, station: int) -> None:
        self.stations[station].cache.publish()
        self.stations[station].fills.start_uploads()

    def begin_slot(self, node: int, row: int) -> None:
        self.users.slot_rows[node] = row

    def ask(self, users: Ints, contents: Ints) -> None:
        self.clock.call_at(self.clock.time, REQUEST, self._ask, (users.tolist(), contents.tolist()))

    def _ask(self, requests: tuple[list[int], list[int]]) -> None:
        for user, content in zip(*requests, strict=True):
            self.users.ask(user, content)

    def held(self, station: int) -> dict[int, float]:
        return dict(self.stations[station].cache.held)

    def held_count(self, station: int) -> int:
        return len(self.stations[station].cache.held)

    def meters(self, station: int) -> tuple[float, float]:
        return self.stations[station].fills.bytes, self.stations[station].cache.updates

    def queue_length(self, channel: int) -> int:
        return self.links[channel].queue_length

    def busy_time(self, channel: int) -> float:
        return self.links[channel].usage(self.clock.time)[1]

    def flush(self) -> None:
        self.users.flush()

    def usage(self, time: float) -> Floats:
        return np.array([link.usage(time) for link in self.links])

    def close(self) -> float:
        self.users.close()
        return max(link.updated for link in self.links)


def _links(clock: Clock, setup: Setup) -> list[Wire]:
    pipelined = setup.layout.network.forwarding == "pipelined"
    links: list[Wire] = []
    for (source, target, _, link), (speed, delay) in zip(
        setup.layout.channels, setup.conditions, strict=True
    ):
        if setup.air and target == USERS and source != setup.layout.macro:
            links.append(AirQueue(clock, delay, link.cost, partial(setup.air.speed, source), setup.air.every))
        elif speed is None:
            links.append(Wire(clock, delay, link.cost, pipelined))
        else:
            kind = FifoQueue if link.queue == "fifo" else SharedQueue
            rate = speed if isinstance(speed, Steps) else Steady(speed)
            links.append(kind(clock, delay, link.cost, pipelined, rate))
    return links
