"""The nodes that a request meets on its way up."""

from __future__ import annotations

from netcachesim.engine.clock import DELIVERY, LOOKUP
from netcachesim.engine.compiled.kernel import actions, agenda, cache, links, memory, requests, table
from netcachesim.engine.compiled.kernel.state import (
    MACRO,
    ORIGIN,
    WIRE,
    Node,
    Request,
    Route,
    Transfer,
    World,
)
from netcachesim.engine.compiled.native.records import address, at
from netcachesim.results.records import DELAYED_HIT, HIT, MISS, NEIGHBOUR_HIT


def ask(world: World, transfer: Transfer) -> None:
    """Send a request for the transfer's content up the link that the transfer comes down."""
    link = transfer.link
    core = world.macro.backhaul
    if link.source.kind == MACRO and core.kind == WIRE and not core.delays and not link.delays:
        back = world.time + link.delay + core.delay + core.delay
        if back > world.time:
            agenda.later(world, back, DELIVERY, actions.BACK_FROM_ORIGIN, address(transfer), transfer.stamp)
        else:
            agenda.now(world, actions.BACK_FROM_ORIGIN, address(transfer))
    else:
        agenda.carry(world, link.back, LOOKUP, actions.SUPPLY, address(transfer), transfer.stamp)


def supply(world: World, transfer: Transfer) -> None:
    """The request has reached the node that the transfer comes from."""
    node, request = transfer.link.source, transfer.request
    if node.kind == ORIGIN:
        _start(world, node, transfer)
    elif node.kind == MACRO:
        ask(world, links.fed_over(world, transfer, node.backhaul))
    else:
        if request and not _reaches(request, node):
            requests.count_at(world, node, request)
        if not _hand_over(world, node, transfer):
            ask(world, _missed(world, node, transfer))


def back_from_origin(world: World, transfer: Transfer) -> None:
    """The content has come over a core that has no rate."""
    links.count(world.macro.backhaul, transfer)
    _start(world, world.macro.backhaul.source, transfer)


def macro_sends(world: World, request: Request, size: float) -> None:
    """Send a user so many bytes of the content over the macro's own radio."""
    transfer = links.to_user(world, world.macro.radio, request, size)
    transfer.payer = request
    ask(world, transfer)


def macro_takes_over(world: World, transfer: Transfer) -> None:
    """The macro sends what a station's radio was to send."""
    request, size = transfer.request, transfer.size
    memory.discard(world.transfers, address(transfer))
    request.outcome = MISS
    macro_sends(world, request, size)


def serve(world: World, station: Node, request: Request) -> bool:
    """Serve a user from the cache, or from a transfer on its way. Returns whether it could."""
    if cache.held(station, request.content) == 1:
        request.outcome, request.held_bytes = HIT, request.size
    elif cache.incoming(station, request.content):
        request.outcome = DELAYED_HIT
    else:
        return False
    return _hand_over(world, station, links.to_user(world, station.radio, request, request.size))


def serve_miss(world: World, station: Node, request: Request, size: float) -> None:
    """Fetch so many bytes of a content for a user whose home this is."""
    cache.hear(station, request.number)
    fetch(world, station, _missed(world, station, links.to_user(world, station.radio, request, size)))


def route_to_holder(station: Node, content: int, for_user: bool) -> Route:
    """The route from the cheapest neighbour that holds the content; none if going up is cheaper."""
    route = station.holders_for_users if for_user else station.holders
    while route and cache.held(route.holder, content) != 1:
        route = route.otherwise
    return route if route and route.hops else at(Route, 0)


def goes_direct(world: World, request: Request) -> bool:
    """Whether the request's miss comes over the macro's radio."""
    return world.direct and not route_to_holder(request.group.home, request.content, True)


def fetch(world: World, station: Node, transfer: Transfer) -> None:
    """Ask for the content of a transfer that ends here, for this station's own user or fill."""
    transfer.route = route_to_holder(station, transfer.content, bool(transfer.request))
    if transfer.route:
        agenda.now(world, actions.RELAY, address(transfer))
    else:
        _go_up(world, transfer)


def relay(world: World, transfer: Transfer) -> None:
    """Pass the request on toward a neighbour. If that has dropped the content since, it says so."""
    route = transfer.route
    if transfer.hop < route.hops:
        transfer.hop += 1
        link = route.links[transfer.hop - 1].back
        agenda.carry(world, link, LOOKUP, actions.RELAY, address(transfer), transfer.stamp)
    elif cache.held(route.holder, transfer.content) != 1:
        agenda.now(world, actions.RELAY_BACK, address(transfer))
    else:
        if transfer.request:
            transfer.request.outcome = min(transfer.request.outcome, NEIGHBOUR_HIT)
        transfer.link = route.links[0]
        for hop in range(1, route.hops):
            transfer = links.fed_over(world, transfer, route.links[hop])
        _hand_over(world, route.holder, transfer)


def relay_back(world: World, transfer: Transfer) -> None:
    """Pass a neighbour's refusal back. Where misses are direct and only users wait, they go to the macro."""
    station = transfer.link.target
    if transfer.hop:
        transfer.hop -= 1
        link = transfer.route.links[transfer.hop]
        agenda.carry(world, link, LOOKUP, actions.RELAY_BACK, address(transfer), transfer.stamp)
    elif world.direct and _only_users_wait(station, transfer):
        stop_expecting(station, transfer)
        follower = transfer.first_follower
        memory.discard(world.transfers, address(transfer))
        while follower:
            sent_away, follower = follower, follower.sibling
            agenda.tell(world, station.radio, actions.MACRO_TAKES_OVER, address(sent_away))
    else:
        _go_up(world, transfer)


def stop_expecting(station: Node, transfer: Transfer) -> bool:
    """No request can join this transfer any more. Returns whether it was the one for the whole content."""
    if cache.incoming(station, transfer.content) == transfer:
        table.remove(station.incoming, transfer.content)
        return True
    if table.get(station.incoming_parts, transfer.content) == address(transfer):
        table.remove(station.incoming_parts, transfer.content)
    return False


def _start(world: World, node: Node, transfer: Transfer) -> None:
    if transfer.request:
        transfer.request.source = node.number
    links.last_byte(world, transfer)


def _hand_over(world: World, station: Node, transfer: Transfer) -> bool:
    """Feed the transfer from the cache, or from one on its way. Returns whether it could."""
    if transfer.request:
        cache.hear(station, transfer.request.number)
    if cache.use(station, transfer.content):
        _start(world, station, transfer)
        return True
    leader = cache.incoming(station, transfer.content)
    if leader:
        if transfer.request:
            transfer.request.source = station.number
        links.join(world, transfer, leader)
    return bool(leader)


def _missed(world: World, station: Node, transfer: Transfer) -> Transfer:
    """The new transfer that will bring the content here, for this one to follow."""
    leader = links.fed_over(world, transfer, station.backhaul)
    if transfer.size < world.sizes[transfer.content]:
        if transfer.link == station.radio:
            table.put(world.memory, station.incoming_parts, transfer.content, address(leader))
    elif station.joins:
        table.put(world.memory, station.incoming, transfer.content, address(leader))
    return leader


def _go_up(world: World, transfer: Transfer) -> None:
    transfer.payer = transfer.request
    ask(world, transfer)


def _reaches(request: Request, station: Node) -> bool:
    index = 0
    while index < request.group.count and request.group.stations[index] != station:
        index += 1
    return index < request.group.count


def _only_users_wait(station: Node, transfer: Transfer) -> bool:
    if not transfer.request or cache.lacks(station, transfer.content):
        return False
    follower = transfer.first_follower
    while follower and follower.link == station.radio:
        follower = follower.sibling
    return not follower
