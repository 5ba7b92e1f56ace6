"""The beginning and the end of a request."""

from __future__ import annotations

import math

from netcachesim.engine.compiled.kernel import memory
from netcachesim.engine.compiled.kernel.state import Counts, Gathering, Node, Request, World
from netcachesim.engine.compiled.native.records import WORD, address, reals
from netcachesim.engine.reference.transfer import DUST
from netcachesim.results import histogram
from netcachesim.results.records import (
    BY_SLOT,
    HIT,
    MISS,
    NOWHERE,
    PARTIAL_HIT,
    UNFINISHED,
    Records,
)

_SUMS, _FIELDS = len(BY_SLOT), len(Records._fields)
_BUFFER = 16_384 * _FIELDS


def begin(world: World, user: int, content: int) -> Request:
    """A new request, which is a miss until it is found to be better."""
    request = memory.new(world.memory, world.requests, Request)
    group = world.groups[world.group_of[user]]
    request.number, request.time, request.user, request.group = world.asked, world.time, user, group
    request.content, request.size = content, world.sizes[content]
    request.slot_row, request.counted = group.home.slot_row, world.time >= world.warmup
    request.outcome, request.source = MISS, NOWHERE
    world.asked += 1
    world.delivered[user] = math.inf
    ring = world.under_way
    request.earlier, request.later = ring.earlier, ring
    ring.earlier.later = request
    ring.earlier = request
    return request


def count_at(world: World, station: Node, request: Request) -> None:
    """Note a request for the station's next report."""
    if station.demand:
        station.demand[request.content] += 1
        if station.demand_by_user:
            memory.append(world.memory, station.demand_by_user, request.user)
            memory.append(world.memory, station.demand_by_user, request.content)


def count_in_reach(world: World, request: Request) -> None:
    """Every station in the user's reach notes the request."""
    for index in range(request.group.count):
        count_at(world, request.group.stations[index], request)


def part_arrives(world: World, request: Request, arrival: float) -> None:
    """A transfer will reach the user at this time. If it is the last, the request ends."""
    gathering = request.gathering
    if gathering:
        arrival = gathering.last_arrival = max(gathering.last_arrival, arrival)
        gathering.open_parts -= 1
        if gathering.open_parts:
            return
        _settle(request, gathering)
        memory.discard(world.gatherings, address(gathering))
    world.delivered[request.user] = arrival
    _end(world, request, arrival - request.time)


def close(world: World) -> None:
    """What is still under way will never finish."""
    while world.under_way.later != world.under_way:
        request = world.under_way.later
        request.outcome, request.source, request.held_bytes = UNFINISHED, NOWHERE, 0.0
        _end(world, request, math.nan)


def _settle(request: Request, gathering: Gathering) -> None:
    if gathering.held:
        complete = gathering.held >= gathering.needed - DUST * (1 + gathering.shares)
        request.outcome, request.source = HIT if complete else PARTIAL_HIT, gathering.first_holder
        request.held_bytes = request.size if complete else request.size * gathering.held / gathering.needed


def _end(world: World, request: Request, latency: float) -> None:
    if request.counted:
        count(world.counts, request, latency)
        if world.counts.records:
            record(world, request, latency)
    request.earlier.later, request.later.earlier = request.later, request.earlier
    memory.discard(world.requests, address(request))


def count(counts: Counts, request: Request, latency: float) -> None:
    """What `Tally.count` does, for one request."""
    counts.outcomes[request.outcome] += 1
    sums = reals(address(counts.by_slot) + request.slot_row * _SUMS * WORD)
    sums[0] += 1
    sums[1] += request.outcome == HIT
    sums[2] += request.size
    sums[3] += request.held_bytes
    sums[4] += request.backhaul_bytes
    sums[5] += request.cost
    if request.outcome == UNFINISHED:
        return
    counts.seconds[0] += latency
    if counts.viewing_times:
        counts.seconds[1] += max(0.0, latency - counts.viewing_times[request.content])
    if counts.bins:
        counts.bins[_bin(latency)] += 1


def _bin(latency: float) -> int:
    if latency < histogram.SHORTEST:
        return 0
    return 1 + int(math.log(min(latency, histogram.LONGEST) / histogram.SHORTEST) / histogram.STEP)


def record(world: World, r: Request, latency: float) -> None:
    """Add the request to the records that Python is to take."""
    records = world.counts.records
    start = memory.extend(world.memory, records, _FIELDS)
    row = reals(address(records.items) + start * WORD)
    row[0], row[1], row[2], row[3], row[4] = r.number, r.time, r.user, r.content, r.slot_row
    row[5], row[6], row[7] = r.outcome, r.source, latency
    row[8], row[9], row[10] = r.held_bytes, r.backhaul_bytes, r.cost
    if records.size >= _BUFFER:
        world.paused = True
