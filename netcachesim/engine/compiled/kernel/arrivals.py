"""The end of a transfer to a node: it arrives, or it is cancelled."""

from __future__ import annotations

from netcachesim.engine.compiled.kernel import actions, cache, links, memory, nodes, queues
from netcachesim.engine.compiled.kernel.state import STATION, Holding, Node, Transfer, World
from netcachesim.engine.compiled.native.records import address


def receive(world: World, transfer: Transfer) -> None:
    """A content's last byte has arrived: keep what is wanted of it, and pass it on."""
    node = transfer.link.target
    if node.kind == STATION:
        whole = nodes.stop_expecting(node, transfer)
        if not node.book:
            _add_to_placement(world, node, transfer, whole)
        elif whole:
            cache.call_rule(node, actions.HOOK_OFFER, transfer.content)
    follower = transfer.first_follower
    while follower:
        fed, follower = follower, follower.sibling
        links.last_byte(world, fed)
    memory.discard(world.transfers, address(transfer))


def stop_awaiting(world: World, station: Node, found: Holding) -> None:
    """The placement lacks nothing of this content. If it was the last, control may go on."""
    station.awaited -= found.awaited
    found.awaited = False
    if station.is_waiting and not station.awaited:
        station.is_waiting, world.paused = False, True
        memory.append(world.memory, world.full, station.number)


def forget_piece(found: Holding, piece: Transfer) -> None:
    """The placement no longer counts on this piece."""
    piece.is_piece = False
    if found.first_piece == piece:
        found.first_piece = piece.next_piece
        return
    before = found.first_piece
    while before.next_piece != piece:
        before = before.next_piece
    before.next_piece = piece.next_piece


def cancel_if_unwanted(world: World, transfer: Transfer) -> None:
    """Cancel a transfer that nothing follows and no placement wants, and then perhaps its leaders."""
    first = transfer
    while transfer and not _is_wanted(transfer):
        transfer = _cancel(world, transfer)
    if transfer and transfer != first:
        _pass_on_bill(transfer)


def _add_to_placement(world: World, station: Node, transfer: Transfer, whole: bool) -> None:
    _settle(station, transfer, transfer.size)
    found = cache.holding(station, transfer.content)
    if found and (whole or transfer.is_piece):
        if not whole:
            forget_piece(found, transfer)
        if cache.keep(station, found, transfer.size / world.sizes[transfer.content]):
            stop_awaiting(world, station, found)


def _settle(station: Node, transfer: Transfer, sent: float) -> None:
    if transfer.is_fill and transfer.counted and transfer.link == station.backhaul:
        station.fill_bytes += sent


def _is_wanted(transfer: Transfer) -> bool:
    node, content = transfer.link.target, transfer.content
    if transfer.first_follower:
        return True
    return node.kind == STATION and cache.incoming(node, content) == transfer and cache.lacks(node, content)


def _cancel(world: World, transfer: Transfer) -> Transfer:
    """Returns the leader that it had, if any."""
    link, leader, sent = transfer.link, transfer.leader, links.sent(world, transfer)
    if link.target.kind == STATION:
        nodes.stop_expecting(link.target, transfer)
        _settle(link.target, transfer, sent)
    if transfer.counted and not transfer.left:
        link.carried += sent
    if transfer.entered and not transfer.served:
        queues.withdraw(world, link, transfer)
        if not link.freed:
            link.freed = True
            memory.append(world.memory, world.freed, address(link))
    if leader:
        links.leave(transfer, leader)
    memory.discard(world.transfers, address(transfer))
    return leader


def _pass_on_bill(transfer: Transfer) -> None:
    """What a parent was fetching for a child's fill now comes for its own user or placement: count it so."""
    station = transfer.link.target
    if station.kind != STATION or transfer.link != station.backhaul:
        return
    if transfer.request or transfer.payer or transfer.is_fill:
        return
    follower = transfer.first_follower
    while follower and follower.link != station.radio:
        follower = follower.sibling
    if cache.lacks(station, transfer.content):
        transfer.is_fill = True
    elif follower:
        transfer.payer = follower.request
