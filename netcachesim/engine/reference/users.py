"""The users' side of a request: whom to ask, and what became of it."""

from __future__ import annotations

import struct
from collections.abc import Iterator
from math import inf, nan

import numpy as np
from simpy.events import ProcessGenerator

from netcachesim.engine.clock import REQUEST, Alarm, Clock
from netcachesim.engine.plane import Setup
from netcachesim.engine.reference.cooperation import touch_all_in_reach
from netcachesim.engine.reference.gathering import Gathering
from netcachesim.engine.reference.nodes import Macro, Station
from netcachesim.engine.reference.transfer import Request, Transfer
from netcachesim.results.records import NOWHERE, UNFINISHED, Records
from netcachesim.workloads.base import Batch

_FIELDS = len(Records._fields)
_BUFFER = 2048 * _FIELDS * 8
_pack = struct.Struct(f"{_FIELDS}d").pack


class Users:
    """All the users.

    Attributes:
        coded: Whether any station has been told to hold a fraction of a content.
        delivered: When each user's last request ends; infinity while that is not known.
        slot_rows: The row of the table of slots that is open at each station, and last at the macro.
    """

    def __init__(self, clock: Clock, setup: Setup, stations: list[Station], macro: Macro) -> None:
        layout = setup.layout
        self.clock, self.macro = clock, macro
        self.sizes: list[float] = setup.sizes.tolist()
        self.warmup, self.tally = setup.warmup, setup.tally
        self.touches_all = any(s.cache.rule and s.cache.rule.touches_all_in_reach for s in stations)
        self.overhead = layout.network.coding_overhead
        self.coded = any(fraction < 1 for station in stations for fraction in station.cache.held.values())
        self.counts_demand = any(station.demand is not None for station in stations)
        reaches = [[stations[station] for station in reach] for reach in layout.groups]
        self.reach_of = [reaches[group] for group in layout.group_of]
        self.home_of: list[int] = layout.home_of.tolist()
        self.delivered = [0.0] * layout.user_count
        self.slot_rows = list(range(layout.station_count + 1))
        self._asked = 0
        self._under_way: set[Request] = set()
        self._records = bytearray()
        clock.process(self.run(setup.batches))

    def run(self, batches: Iterator[Batch]) -> ProcessGenerator:
        """Open-loop users ask at their own times, whatever has become of their other requests."""
        alarm = Alarm(self.clock, REQUEST)
        for batch in batches:
            for time, user, content in zip(*(column.tolist() for column in batch), strict=True):
                yield alarm.set(time)
                self.ask(user, content)

    def ask(self, user: int, content: int) -> None:
        """Send a request to a station whose list names the content, home first; else home, or the macro."""
        now, reach = self.clock.time, self.reach_of[user]
        row = self.slot_rows[self.home_of[user]]
        request = Request(
            self._asked, now, user, reach, content, self.sizes[content], row, now >= self.warmup
        )
        self._asked += 1
        self._under_way.add(request)
        self.delivered[user] = inf
        for station in reach:
            if content in station.cache.listed:
                break
        else:
            if not reach or (reach[0].direct and not reach[0].path_to_holder(content, for_user=True)):
                request.count_in_reach()
                self.macro.serve(request)
                return
            station = reach[0]
        if self.coded and content in station.cache.listed:
            request.gathering = Gathering(request, reach[0].direct, self.overhead)
            request.gathering.start()
        else:
            station.radio.back.carry(self._look_up, (station, request))

    def finish(self, transfer: Transfer, arrival: float) -> None:
        """The last byte has left the radio, and reaches the user at `arrival`."""
        request = transfer.request
        assert request is not None
        if request.gathering is not None:
            if not request.gathering.part_arrives(arrival):
                return
            arrival, request.gathering = request.gathering.last_arrival, None
        self._under_way.remove(request)
        self.delivered[request.user] = arrival
        self._record(request, arrival - request.time)

    def close(self) -> None:
        """Hand in the last records. What is still under way will never finish."""
        for request in sorted(self._under_way, key=lambda request: request.number):
            request.outcome, request.source = UNFINISHED, NOWHERE
            request.held_bytes = 0
            self._record(request, nan)
        self.flush()

    def _look_up(self, asked: tuple[Station, Request]) -> None:
        station, request = asked
        if self.counts_demand:
            request.count_in_reach()
        if self.touches_all:
            touch_all_in_reach(station, request)
        if station.serve(request):
            return
        if station.direct is None and station is request.reach[0]:
            station.serve_miss(request, request.size)
        else:
            self._miss(station, request)

    def _miss(self, station: Station, request: Request) -> None:
        """Home fetches the content. Any other station can only tell the user to ask elsewhere."""
        home = request.reach[0]
        if home.direct and not home.path_to_holder(request.content, for_user=True):
            station.radio.carry(self.macro.serve, request)
        elif station is home:
            home.serve_miss(request, request.size)
        else:
            station.radio.carry(lambda _: home.radio.back.carry(self._ask_home, request), None)

    def _ask_home(self, request: Request) -> None:
        home = request.reach[0]
        if not home.serve(request):
            self._miss(home, request)

    def _record(self, r: Request, latency: float) -> None:
        if r.counted:
            self._records += _pack(
                r.number, r.time, r.user, r.content, r.slot_row, r.outcome, r.source,
                latency, r.held_bytes, r.backhaul_bytes, r.cost,
            )  # fmt: skip
            if len(self._records) >= _BUFFER:
                self.flush()

    def flush(self) -> None:
        """Hand in the records so far."""
        self.tally.add(np.frombuffer(self._records).reshape(-1, _FIELDS))
        self._records = bytearray()
