"""The kernel's one entrance, and its main loop."""

from __future__ import annotations

from math import inf

from netcachesim.engine.clock import REQUEST
from netcachesim.engine.compiled.kernel import (
    actions,
    agenda,
    arrivals,
    cache,
    fills,
    gathering,
    heap,
    links,
    memory,
    nodes,
    queues,
    requests,
    table,
    users,
)
from netcachesim.engine.compiled.kernel.state import Link, Node, Request, Share, Transfer, World
from netcachesim.engine.compiled.native.records import WORD, address, at, prefetch, reals

_STEPS_A_CALL = 1_000_000
"""Python hears of Ctrl-C only between calls."""
_AHEAD = 6


def dispatch(location: int, action: int, subject: int) -> int:
    """Take an action in the world at this address. Returns 1; if memory runs out, Numba makes that 0."""
    world = at(World, location)
    if action < actions.LOOK_UP:
        _move_content(world, action, subject)
    elif action < actions.LOOK_UP_SHARE:
        _move_request(world, action, subject)
    elif action < actions.ADVANCE:
        _move_share(world, action, at(Share, subject))
    else:
        _obey(world, action, subject)
    return 1


def advance(world: World) -> None:
    """Take each event and each open-loop request in turn, until the limit or until Python is needed."""
    events, batch = world.agenda, world.batch
    for _ in range(_STEPS_A_CALL):
        if world.paused:
            return
        asking = batch.cursor < batch.count
        if events.size and not (asking and batch.times[batch.cursor] < events.keys[0]):
            if not _is_due(world, events.keys[0], agenda.rank_of(events.events[0])):
                return
            _take_event(world)
        elif asking and _is_due(world, batch.times[batch.cursor], REQUEST):
            _take_request(world)
        else:
            return
    world.paused = True


def _is_due(world: World, key: float, rank: int) -> bool:
    return key < world.limit or (key == world.limit and rank < world.limit_rank)


def _take_event(world: World) -> None:
    event = heap.pop(world.agenda)
    action, subject, void = event.action, event.subject, heap.is_void(event)
    world.time = max(world.time, event.time)
    memory.discard(world.events, address(event))
    if not void:
        agenda.now(world, action, subject)


def _take_request(world: World) -> None:
    batch, row = world.batch, world.batch.cursor
    group = world.groups[world.group_of[batch.users[row]]]
    if group.is_untimed:
        cache.call_rule(group.home, actions.HOOK_UNTIMED, 0)
    else:
        soon = min(row + _AHEAD, batch.count - 1)
        table.expect(world.groups[world.group_of[batch.users[soon]]].home.contents, batch.contents[soon])
        prefetch(address(world.sizes) + WORD * batch.contents[soon])
        batch.cursor, world.time = row + 1, max(world.time, batch.times[row])
        users.ask(world, batch.users[row], batch.contents[row])
    if batch.cursor == batch.count:
        world.paused = True


def _move_content(world: World, action: int, subject: int) -> None:
    transfer = at(Transfer, subject)
    if action == actions.WORK_DONE:
        links.work_done(world, at(Link, subject))
    elif action == actions.SEND_FIRST_BYTE:
        queues.send_first_byte(world, transfer)
    elif action == actions.LEAD:
        links.lead(world, transfer)
    elif action == actions.RECEIVE:
        arrivals.receive(world, transfer)
    elif action == actions.SUPPLY:
        nodes.supply(world, transfer)
    elif action == actions.BACK_FROM_ORIGIN:
        nodes.back_from_origin(world, transfer)
    elif action == actions.RELAY:
        nodes.relay(world, transfer)
    else:
        nodes.relay_back(world, transfer)


def _move_request(world: World, action: int, subject: int) -> None:
    request = at(Request, subject)
    if action == actions.LOOK_UP:
        requests.count_in_reach(world, request)
        users.try_station(world, request.asked, request)
    elif action == actions.MACRO_SERVES:
        nodes.macro_sends(world, request, request.size)
    elif action == actions.MACRO_TAKES_OVER:
        nodes.macro_takes_over(world, at(Transfer, subject))
    elif action == actions.SENT_HOME:
        agenda.tell(world, request.group.home.radio.back, actions.ASK_HOME, subject)
    elif action == actions.ASK_HOME:
        users.try_station(world, request.group.home, request)
    else:
        users.make_asks(world, subject)


def _move_share(world: World, action: int, share: Share) -> None:
    request, station, fraction = share.request, share.station, share.fraction
    memory.discard(world.shares, address(share))
    if action == actions.LOOK_UP_SHARE:
        gathering.look_up(world, request, station, fraction)
    elif action == actions.ASK_FOR_MISSING:
        gathering.ask_for_missing(world, request, fraction)
    else:
        gathering.fetch_missing(world, request, fraction)


def _obey(world: World, action: int, subject: int) -> None:
    """Do as the control plane says, and then look ahead."""
    if action == actions.ADVANCE:
        advance(world)
    elif action == actions.SEND:
        agenda.arrival(world, at(Link, subject))
    elif action == actions.PRELOAD:
        fills.preload(world, at(Node, subject))
    elif action == actions.PLACE:
        fills.place(world, at(Node, subject))
    elif action == actions.PUBLISH:
        fills.publish(world, at(Node, subject))
    elif action == actions.QUEUE_ASKS:
        users.queue_asks(world)
    elif action == actions.READ_USAGE:
        links.read_usage(world, reals(subject))
    elif action == actions.CLOSE:
        requests.close(world)
    batch = world.batch
    world.next_key = world.agenda.keys[0] if world.agenda.size else inf
    if batch.cursor < batch.count:
        world.next_key = min(world.next_key, batch.times[batch.cursor])
