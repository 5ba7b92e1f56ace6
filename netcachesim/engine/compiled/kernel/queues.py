"""The work of a link that has a rate, in order of arrival or in equal shares."""

from __future__ import annotations

from math import inf

from netcachesim.engine.clock import DELIVERY
from netcachesim.engine.compiled.kernel import actions, agenda, heap, memory
from netcachesim.engine.compiled.kernel.state import FIFO, Link, Transfer, World
from netcachesim.engine.compiled.native.records import address, at


def enqueue(world: World, link: Link, transfer: Transfer) -> None:
    """The transfer's first byte has reached the link."""
    if link.kind != FIFO:
        _share_with(world, link, transfer)
        return
    _resize(world, link, +1)
    if link.serving or link.first_waiting:
        _line_up(link, transfer)
    else:
        link.busy_since, link.backlog = world.time, 0.0
        _serve(world, link, transfer)


def take_finished(world: World, link: Link) -> Transfer:
    """Take the transfer whose work is done out of the queue."""
    if link.kind == FIFO:
        transfer, link.serving = link.serving, at(Transfer, 0)
    else:
        link.share = link.by_finish.keys[0]
        event = heap.pop(link.by_finish)
        transfer = at(Transfer, event.subject)
        memory.discard(world.events, address(event))
    _resize(world, link, -1)
    return transfer


def serve_next(world: World, link: Link) -> None:
    """Set the alarm for the next transfer to finish."""
    if link.kind != FIFO:
        _await_first_to_finish(world, link)
    elif link.first_waiting and not link.serving:
        transfer = link.first_waiting
        _leave_line(link, transfer)
        _serve(world, link, transfer)


def withdraw(world: World, link: Link, transfer: Transfer) -> None:
    """Take a cancelled transfer out of the queue. Call `serve_next` once all are out."""
    if link.kind != FIFO:
        link.share = _share_now(world, link)
    elif transfer == link.serving:
        link.serving, link.busy_since, link.backlog = at(Transfer, 0), world.time, 0.0
        _set_alarm(world, link, inf)
    else:
        _leave_line(link, transfer)
    _resize(world, link, -1)


def progress(world: World, link: Link, transfer: Transfer) -> float:
    """The bytes of work done on a transfer in the queue."""
    if link.kind != FIFO:
        return max(0.0, transfer.size - (transfer.mark - _share_now(world, link)))
    return _between(link, transfer.mark, world.time) if transfer == link.serving else 0.0


def send_first_byte(world: World, transfer: Transfer) -> None:
    """The transfer's first byte leaves its link."""
    agenda.carry(world, transfer.link, DELIVERY, actions.LEAD, address(transfer), transfer.stamp)


def _serve(world: World, link: Link, transfer: Transfer) -> None:
    link.serving, transfer.mark = transfer, world.time
    link.backlog += transfer.size
    _set_alarm(world, link, _reaching(link, link.busy_since, link.backlog))
    _begin(world, link, transfer)


def _line_up(link: Link, transfer: Transfer) -> None:
    transfer.ahead = link.last_waiting
    if link.last_waiting:
        link.last_waiting.behind = transfer
    else:
        link.first_waiting = transfer
    link.last_waiting = transfer


def _leave_line(link: Link, transfer: Transfer) -> None:
    if transfer.ahead:
        transfer.ahead.behind = transfer.behind
    else:
        link.first_waiting = transfer.behind
    if transfer.behind:
        transfer.behind.ahead = transfer.ahead
    else:
        link.last_waiting = transfer.ahead


def _share_with(world: World, link: Link, transfer: Transfer) -> None:
    link.share = _share_now(world, link)
    _resize(world, link, +1)
    transfer.mark = link.share + transfer.size
    event = agenda.new_event(world, address(transfer), transfer.stamp)
    heap.push(world.memory, link.by_finish, transfer.mark, event)
    _await_first_to_finish(world, link)
    _begin(world, link, transfer)


def _share_now(world: World, link: Link) -> float:
    if not link.queue_length:
        return 0.0
    return link.share + _between(link, link.updated, world.time) / link.queue_length


def _await_first_to_finish(world: World, link: Link) -> None:
    by_finish = link.by_finish
    while by_finish.size and heap.is_void(by_finish.events[0]):
        memory.discard(world.events, address(heap.pop(by_finish)))
    if not by_finish.size:
        _set_alarm(world, link, inf)
        return
    rest = (by_finish.keys[0] - link.share) * link.queue_length
    _set_alarm(world, link, world.time if rest <= 0 else _reaching(link, world.time, rest))


def _begin(world: World, link: Link, transfer: Transfer) -> None:
    """The transfer's service starts, and its first byte leaves as soon as anything can."""
    if not link.sends_first_byte:
        return
    flowing = link.speeds.flowing_from(world.time) if link.speeds else world.time if link.speed else inf
    if flowing > world.time:
        agenda.later(world, flowing, DELIVERY, actions.SEND_FIRST_BYTE, address(transfer), transfer.stamp)
    else:
        send_first_byte(world, transfer)


def _set_alarm(world: World, link: Link, time: float) -> None:
    link.stamp += 1
    agenda.later(world, time, DELIVERY, actions.WORK_DONE, address(link), link.stamp)


def _resize(world: World, link: Link, change: int) -> None:
    if link.queue_length:
        elapsed = world.time - link.updated
        link.busy_time += elapsed
        link.queue_area += elapsed * link.queue_length
    link.updated = world.time
    link.queue_length += change


def _between(link: Link, start: float, end: float) -> float:
    return link.speeds.between(start, end) if link.speeds else (end - start) * link.speed


def _reaching(link: Link, start: float, amount: float) -> float:
    if link.speeds:
        return link.speeds.reaching(start, amount)
    return start + amount / link.speed if link.speed else inf
