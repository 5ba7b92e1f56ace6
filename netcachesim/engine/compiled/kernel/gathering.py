"""A request for a content that stations hold in coded fractions."""

from __future__ import annotations

from netcachesim.engine.compiled.kernel import (
    actions,
    agenda,
    cache,
    fills,
    links,
    memory,
    nodes,
    requests,
    table,
)
from netcachesim.engine.compiled.kernel.state import Gathering, Link, Node, Request, Share, Transfer, World
from netcachesim.engine.compiled.native.records import address, at
from netcachesim.engine.reference.transfer import DUST
from netcachesim.results.records import DELAYED_HIT, NOWHERE


def start(world: World, request: Request) -> None:
    """Ask each station in reach that has a share to give, and ask for what they all lack."""
    gathering = request.gathering = memory.new(world.memory, world.gatherings, Gathering)
    # One part stays open until all are asked for, or a request that takes no time would end too soon.
    gathering.first_holder, gathering.open_parts = NOWHERE, 1
    group, whole = request.group, _first_to_list_all(request)
    rest = gathering.needed = 1.0 if whole else 1 + world.overhead
    for index in range(group.count):
        station = group.stations[index]
        listed = cache.listed(station, request.content)
        if listed and (not whole or station == whole):
            gathering.shares += 1
            if rest > DUST:
                gathering.open_parts += 1
                _tell(world, station.radio.back, actions.LOOK_UP_SHARE, request, station, min(listed, rest))
                rest -= min(listed, rest)
    if rest > DUST:
        gathering.open_parts += 1
        ask_for_missing(world, request, min(rest, 1.0))
    requests.part_arrives(world, request, 0.0)


def look_up(world: World, request: Request, station: Node, share: float) -> None:
    """Serve the share from what the station holds, then from its fills; it may have dropped some."""
    gathering, content = request.gathering, request.content
    if not gathering.seen:
        gathering.seen = True
        requests.count_in_reach(world, request)
    ready = min(share, cache.held(station, content))
    rest, parts = share - ready, 0
    if ready:
        gathering.held += ready
        if gathering.first_holder == NOWHERE:
            gathering.first_holder = station.number
        parts += _send(world, request, station, ready, at(Transfer, 0))
    fill = fills.next_on_its_way(station, content, at(Transfer, 0))
    while fill and rest > DUST:
        fraction = min(rest, fill.size / request.size)
        parts += _send(world, request, station, fraction, fill)
        rest, fill = rest - fraction, fills.next_on_its_way(station, content, fill)
    if parts and rest <= DUST:
        requests.part_arrives(world, request, 0.0)
    elif station == request.group.home and not nodes.goes_direct(world, request):
        fetch_missing(world, request, rest)
    else:
        _tell(world, station.radio, actions.ASK_FOR_MISSING, request, station, rest)


def ask_for_missing(world: World, request: Request, fraction: float) -> None:
    """The user asks home, or the macro, for what no station gives."""
    home = request.group.home
    if nodes.goes_direct(world, request):
        nodes.macro_sends(world, request, fraction * request.size)
    else:
        _tell(world, home.radio.back, actions.FETCH_MISSING, request, home, fraction)


def fetch_missing(world: World, request: Request, fraction: float) -> None:
    """Home fetches the missing part, unless a miss that is large enough is already on its way."""
    home = request.group.home
    leader = cache.incoming(home, request.content)
    if not leader:
        leader = at(Transfer, table.get(home.incoming_parts, request.content))
    if leader and leader.size >= (fraction - DUST) * request.size:
        _send(world, request, home, fraction, leader)
        requests.part_arrives(world, request, 0.0)
    else:
        nodes.serve_miss(world, home, request, fraction * request.size)


def _first_to_list_all(request: Request) -> Node:
    for index in range(request.group.count):
        if cache.listed(request.group.stations[index], request.content) == 1:
            return request.group.stations[index]
    return at(Node, 0)


def _send(world: World, request: Request, station: Node, fraction: float, leader: Transfer) -> int:
    """Open one more part, from the cache or behind a leader. Returns 1, for counting."""
    request.gathering.open_parts += 1
    transfer = links.to_user(world, station.radio, request, fraction * request.size)
    if leader:
        request.outcome, request.source = DELAYED_HIT, station.number
        links.join(world, transfer, leader)
    else:
        links.last_byte(world, transfer)
    return 1


def _tell(world: World, link: Link, action: int, request: Request, station: Node, fraction: float) -> None:
    share = memory.new(world.memory, world.shares, Share)
    share.request, share.station, share.fraction = request, station, fraction
    agenda.tell(world, link, action, address(share))
