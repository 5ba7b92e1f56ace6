"""Bringing a station's cache into line with a placement."""

from __future__ import annotations

from netcachesim.engine.compiled.kernel import arrivals, cache, links, memory, nodes, queues, table
from netcachesim.engine.compiled.kernel.state import ORIGIN, STATION, Holding, Link, Node, Transfer, World
from netcachesim.engine.compiled.native.records import address, at
from netcachesim.engine.reference.transfer import DUST


def preload(world: World, station: Node) -> None:
    """The station holds the order's fractions from the start."""
    for index in range(world.order.count):
        found = _place(world, station, world.order.contents[index], world.order.fractions[index])
        found.listed = found.placed
        cache.keep(station, found, 1.0)


def place(world: World, station: Node) -> None:
    """Drop what the order no longer has, then fetch what is new. Its `users` are -1 except for uploads."""
    order = world.order
    for index in range(order.count):
        _change(world, station, order.contents[index], order.fractions[index])
    for index in range(world.freed.size):
        link = at(Link, world.freed.items[index])
        link.freed = False
        queues.serve_next(world, link)
    world.freed.size = 0
    for index in range(order.count):
        content, uploaded = order.contents[index], order.users[index] >= 0
        if cache.lacks(station, content):
            if order.instant:
                _conjure(world, station, content, uploaded)
            else:
                _grow(world, station, content, uploaded)


def publish(world: World, station: Node) -> None:
    """The users hear the placement, and begin their uploads."""
    for index in range(station.unpublished.size):
        content = station.unpublished.items[index]
        found = cache.holding(station, content)
        if found and found.placed:
            found.listed = found.placed
        elif found:
            table.remove(station.contents, content)
            memory.discard(world.holdings, address(found))
    for index in range(0, station.uploads.size, 2):
        upload = at(Transfer, station.uploads.items[index])
        if upload.stamp == station.uploads.items[index + 1]:
            links.last_byte(world, upload)
    station.unpublished.size = station.uploads.size = 0


def next_on_its_way(station: Node, content: int, after: Transfer) -> Transfer:
    """Goes through the transfers that will add to what the station holds: the pieces, then a whole one."""
    if after and not after.is_piece:
        return at(Transfer, 0)
    found = cache.holding(station, content)
    piece = after.next_piece if after else found.first_piece if found else after
    return piece if piece else cache.incoming(station, content)


def _place(world: World, station: Node, content: int, fraction: float) -> Holding:
    found = cache.holding(station, content)
    if not found:
        found = memory.new(world.memory, world.holdings, Holding)
        table.put(world.memory, station.contents, content, address(found))
    found.placed = fraction
    if 0 < fraction < 1:
        world.coded = True
    return found


def _change(world: World, station: Node, content: int, fraction: float) -> None:
    found = cache.holding(station, content)
    before = found.placed if found else 0.0
    found = _place(world, station, content, fraction)
    memory.append(world.memory, station.unpublished, content)
    if world.time >= world.warmup:
        station.updates += abs(fraction - before)
    if fraction < before:
        _shrink(world, station, content, found)


def _shrink(world: World, station: Node, content: int, found: Holding) -> None:
    if cache.keep(station, found, 0.0):
        arrivals.stop_awaiting(world, station, found)
    lacking, following = found.placed - found.held, found.first_piece
    while following:
        piece, following, size = following, following.next_piece, following.size
        if lacking <= DUST:
            arrivals.forget_piece(found, piece)
            arrivals.cancel_if_unwanted(world, piece)
        lacking -= size / world.sizes[content]
    arrivals.cancel_if_unwanted(world, cache.incoming(station, content))


def _grow(world: World, station: Node, content: int, uploaded: bool) -> None:
    found, size = cache.holding(station, content), world.sizes[content]
    if cache.keep(station, found, 0.0):
        return
    coming, awaited = 0.0, not uploaded
    transfer = next_on_its_way(station, content, at(Transfer, 0))
    while transfer:
        coming += transfer.size
        awaited = awaited and transfer.link != station.radio.back
        transfer = next_on_its_way(station, content, transfer)
    if awaited and not found.awaited:
        found.awaited = True
        station.awaited += 1
    lacking = found.placed - found.held - coming / size
    if lacking > DUST / 2:
        _start_fill(world, station, content, lacking, uploaded)


def _start_fill(world: World, station: Node, content: int, fraction: float, uploaded: bool) -> None:
    link, size = station.radio.back if uploaded else station.backhaul, fraction * world.sizes[content]
    transfer = links.new_transfer(world, link, content, size, world.time >= world.warmup)
    if fraction == 1:
        table.put(world.memory, station.incoming, content, address(transfer))
    else:
        _add_piece(cache.holding(station, content), transfer)
    if uploaded:
        memory.append(world.memory, station.uploads, address(transfer))
        memory.append(world.memory, station.uploads, transfer.stamp)
    else:
        transfer.is_fill = True
        nodes.fetch(world, station, transfer)


def _add_piece(found: Holding, piece: Transfer) -> None:
    piece.is_piece, last = True, found.first_piece
    while last and last.next_piece:
        last = last.next_piece
    if last:
        last.next_piece = piece
    else:
        found.first_piece = piece


def _conjure(world: World, station: Node, content: int, uploaded: bool) -> None:
    """Put a content in place at once, and count its bytes on the links that it would have crossed."""
    found = cache.holding(station, content)
    size = (found.placed - found.held) * world.sizes[content] if world.time >= world.warmup else 0.0
    route = nodes.route_to_holder(station, content, False)
    cache.keep(station, found, 1.0)
    if uploaded:
        station.radio.back.carried += size
    elif route:
        for hop in range(route.hops):
            route.links[hop].carried += size
    else:
        station.fill_bytes += size
        _count_from_above(station.backhaul, content, size)


def _count_from_above(link: Link, content: int, size: float) -> None:
    while True:
        link.carried += size
        node = link.source
        if node.kind == ORIGIN or (node.kind == STATION and cache.held(node, content) == 1):
            return
        link = node.backhaul
