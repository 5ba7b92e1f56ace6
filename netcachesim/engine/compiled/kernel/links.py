"""A transfer's way over its link, from its first byte to its last."""

from __future__ import annotations

from netcachesim.engine.clock import DELIVERY
from netcachesim.engine.compiled.kernel import actions, agenda, memory, queues, requests
from netcachesim.engine.compiled.kernel.state import WIRE, Link, Request, Transfer, World
from netcachesim.engine.compiled.native.records import address, at


def new_transfer(world: World, link: Link, content: int, size: float, counted: bool) -> Transfer:
    """A transfer that nothing has reached yet."""
    transfer = memory.new(world.memory, world.transfers, Transfer)
    transfer.stamp, transfer.link, transfer.counted = agenda.ticket(world), link, counted
    transfer.content, transfer.size = content, size
    return transfer


def to_user(world: World, radio: Link, request: Request, size: float) -> Transfer:
    """A transfer of so many bytes of a request's content."""
    transfer = new_transfer(world, radio, request.content, size, request.counted)
    transfer.request = request
    return transfer


def fed_over(world: World, transfer: Transfer, link: Link) -> Transfer:
    """A new transfer of the same content on the link before, to lead this one."""
    leader = new_transfer(world, link, transfer.content, transfer.size, transfer.counted)
    leader.request, transfer.leader = transfer.request, leader
    leader.first_follower = leader.last_follower = transfer
    return leader


def join(world: World, transfer: Transfer, leader: Transfer) -> None:
    """Follow a transfer that is already on its way."""
    transfer.leader = leader
    if leader.first_follower:
        leader.last_follower.sibling = transfer
    else:
        leader.first_follower = transfer
    leader.last_follower = transfer
    if leader.leading:
        _enter(world, transfer)


def leave(transfer: Transfer, leader: Transfer) -> None:
    """Follow it no more."""
    before, follower = at(Transfer, 0), leader.first_follower
    while follower != transfer:
        before, follower = follower, follower.sibling
    if before:
        before.sibling = transfer.sibling
    else:
        leader.first_follower = transfer.sibling
    if leader.last_follower == transfer:
        leader.last_follower = before


def lead(world: World, transfer: Transfer) -> None:
    """The first byte has crossed, so the transfers that follow can queue for their own links."""
    transfer.leading = True
    follower = transfer.first_follower
    while follower:
        if not follower.entered:
            _enter(world, follower)
        follower = follower.sibling


def last_byte(world: World, transfer: Transfer) -> None:
    """All of the transfer has reached its link."""
    transfer.whole, transfer.leader = True, at(Transfer, 0)
    if not transfer.entered:
        _enter(world, transfer)
    elif transfer.served:
        _send_last_byte(world, transfer)


def work_done(world: World, link: Link) -> None:
    """The link has finished its own work on a transfer. A last byte leaves once it has also arrived."""
    transfer = queues.take_finished(world, link)
    transfer.served = True
    if transfer.whole:
        _send_last_byte(world, transfer)
    queues.serve_next(world, link)


def count(link: Link, transfer: Transfer) -> None:
    """Count the bytes of a transfer that has crossed, and charge its request."""
    if transfer.counted:
        link.carried += transfer.size
    if link.cost and transfer.request:
        transfer.request.cost += link.cost * (transfer.size / transfer.request.size)


def sent(world: World, transfer: Transfer) -> float:
    """The bytes that have left the link: no more than it has worked on, nor than have reached it."""
    least = transfer.size
    while transfer and not transfer.left:
        if not transfer.served:
            least = min(least, queues.progress(world, transfer.link, transfer) if transfer.entered else 0.0)
        transfer = transfer.leader
    return least


def read_usage(world: World, table: list[float]) -> None:
    """Write down each link's bytes, busy seconds and integral of its queue length, up to the order's time."""
    for number in range(world.link_count):
        link = world.links[number]
        since = max(0.0, world.order.time - link.updated) if link.queue_length else 0.0
        table[3 * number], table[3 * number + 1] = link.carried, link.busy_time + since
        table[3 * number + 2] = link.queue_area + since * link.queue_length


def _enter(world: World, transfer: Transfer) -> None:
    transfer.entered = True
    if transfer.link.kind != WIRE:
        queues.enqueue(world, transfer.link, transfer)
        return
    transfer.served = True
    if transfer.whole:
        _send_last_byte(world, transfer)
    elif transfer.link.target:
        queues.send_first_byte(world, transfer)


def _send_last_byte(world: World, transfer: Transfer) -> None:
    link = transfer.link
    transfer.left = True
    count(link, transfer)
    if transfer.payer:
        transfer.payer.backhaul_bytes += transfer.size
    if link.target:
        agenda.carry(world, link, DELIVERY, actions.RECEIVE, address(transfer), transfer.stamp)
    else:
        requests.part_arrives(world, transfer.request, agenda.arrival(world, link))
        memory.discard(world.transfers, address(transfer))
