"""Taking an action: now, at a later time, or at the far end of a link."""

from __future__ import annotations

from math import inf

from netcachesim.engine.clock import DELIVERY, LEAD, LOOKUP, REQUEST
from netcachesim.engine.compiled.kernel import heap, memory
from netcachesim.engine.compiled.kernel.heap import Event
from netcachesim.engine.compiled.kernel.state import Link, World
from netcachesim.engine.compiled.native.records import address, invoke

_DELIVERY_LEAD, _LOOKUP_LEAD = LEAD[DELIVERY], LEAD[LOOKUP]
_TICKET_BITS = 56


def now(world: World, action: int, subject: int) -> None:
    """Take the action at once. Going by address lets steps call each other in cycles, as Numba would not."""
    if not invoke(world.dispatch, address(world), action, subject):
        raise MemoryError


def later(world: World, time: float, rank: int, action: int, subject: int, stamp: int) -> None:
    """Take the action at that time. An infinite time never comes."""
    if time < inf:
        event = new_event(world, subject, stamp)
        event.time, event.action = time, action
        event.order += rank << _TICKET_BITS
        lead = 1.0 if rank == REQUEST else _LOOKUP_LEAD if rank == LOOKUP else _DELIVERY_LEAD
        heap.push(world.memory, world.agenda, time * lead, event)


def new_event(world: World, subject: int, stamp: int) -> Event:
    """An event that comes after all earlier ones of its key."""
    event = memory.new(world.memory, world.events, Event)
    event.order, event.subject, event.stamp = ticket(world), subject, stamp
    return event


def ticket(world: World) -> int:
    """A number above all earlier ones."""
    world.tickets += 1
    return world.tickets


def rank_of(event: Event) -> int:
    """The rank with which the event was put on the agenda."""
    return event.order >> _TICKET_BITS


def arrival(world: World, link: Link) -> float:
    """When something sent now arrives. It pays the delay in force, and overtakes nothing."""
    if not link.delays:
        return world.time + link.delay
    link.last_arrival = max(link.last_arrival, world.time + link.delays.at(world.time))
    return link.last_arrival


def carry(world: World, link: Link, rank: int, action: int, subject: int, stamp: int) -> None:
    """Take the action at the far end: at once, if getting there takes no time."""
    time = arrival(world, link)
    if time > world.time:
        later(world, time, rank, action, subject, stamp)
    else:
        now(world, action, subject)


def tell(world: World, link: Link, action: int, subject: int) -> None:
    """Send a message that nothing can cancel."""
    carry(world, link, LOOKUP, action, subject, 0)
