"""The users' side of a request: whom to ask."""

from __future__ import annotations

from netcachesim.engine.clock import REQUEST
from netcachesim.engine.compiled.kernel import actions, agenda, cache, gathering, memory, nodes, requests
from netcachesim.engine.compiled.kernel.state import Node, Request, World
from netcachesim.engine.compiled.native.records import address, at


def ask(world: World, user: int, content: int) -> None:
    """Send a request to a station whose list names the content, home first; else home, or the macro."""
    request = requests.begin(world, user, content)
    group = request.group
    has_choice = group.count > 1 or world.direct or world.coded
    station = _first_to_list(request) if has_choice else at(Node, 0)
    if station and world.coded:
        gathering.start(world, request)
    elif not station and (not group.count or nodes.goes_direct(world, request)):
        requests.count_in_reach(world, request)
        nodes.macro_sends(world, request, request.size)
    else:
        request.asked = station if station else group.home
        agenda.tell(world, request.asked.radio.back, actions.LOOK_UP, address(request))


def queue_asks(world: World) -> None:
    """The order's users ask for its contents now, once control has finished."""
    for index in range(world.order.count):
        memory.append(world.memory, world.asks, world.order.users[index])
        memory.append(world.memory, world.asks, world.order.contents[index])
    agenda.later(world, world.time, REQUEST, actions.ASK, world.order.count, 0)


def make_asks(world: World, count: int) -> None:
    """Make the next so many of the queued requests, unless the run has ended."""
    if not world.ended:
        for index in range(world.asks_made, world.asks_made + 2 * count, 2):
            ask(world, world.asks.items[index], world.asks.items[index + 1])
    world.asks_made += 2 * count
    if world.asks_made == world.asks.size:
        world.asks_made = world.asks.size = 0


def try_station(world: World, station: Node, request: Request) -> None:
    """Home fetches what it lacks. Any other station can only tell the user to ask elsewhere."""
    if nodes.serve(world, station, request):
        return
    if nodes.goes_direct(world, request):
        agenda.tell(world, station.radio, actions.MACRO_SERVES, address(request))
    elif station == request.group.home:
        nodes.serve_miss(world, station, request, request.size)
    else:
        agenda.tell(world, station.radio, actions.SENT_HOME, address(request))


def _first_to_list(request: Request) -> Node:
    for index in range(request.group.count):
        if cache.listed(request.group.stations[index], request.content):
            return request.group.stations[index]
    return at(Node, 0)
