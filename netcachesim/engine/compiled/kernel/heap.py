"""A binary heap of events, by key and then by order."""

from __future__ import annotations

from netcachesim.engine.compiled.kernel.memory import Memory, enlarged
from netcachesim.engine.compiled.native.records import integers


class Event:
    """An action to take on a subject. It is void if it has a stamp that is no longer the subject's."""

    order: int
    time: float
    action: int
    subject: int
    stamp: int


class Heap:
    """The keys lie apart from their events, since most comparisons need no more."""

    keys: list[float]
    events: list[Event]
    size: int
    room: int


def is_void(event: Event) -> bool:
    """Whether the subject, whose first word is its stamp, has been cancelled or set anew."""
    return event.stamp != 0 and integers(event.subject)[0] != event.stamp


def push(memory: Memory, heap: Heap, key: float, event: Event) -> None:
    """Add an event."""
    if heap.size == heap.room:
        heap.room = 2 * heap.size + 8
        heap.keys = enlarged(memory, heap.keys, heap.size, heap.room)
        heap.events = enlarged(memory, heap.events, heap.size, heap.room)
    heap.size += 1
    _rise(heap, heap.size - 1, key, event)


def pop(heap: Heap) -> Event:
    """Take out the first event. The gap sinks to the bottom, and the last event rises from there."""
    keys, events = heap.keys, heap.events
    first, size = events[0], heap.size - 1
    heap.size = size
    gap, child = 0, 1
    while child < size:
        if keys[child + 1] == keys[child]:
            child += events[child + 1].order < events[child].order
        else:
            child += keys[child + 1] < keys[child]
        if child == size:
            break
        keys[gap], events[gap] = keys[child], events[child]
        gap, child = child, 2 * child + 1
    _rise(heap, gap, keys[size], events[size])
    return first


def _rise(heap: Heap, gap: int, key: float, event: Event) -> None:
    keys, events = heap.keys, heap.events
    while gap:
        parent = (gap - 1) >> 1
        if key > keys[parent] or (key == keys[parent] and event.order > events[parent].order):
            break
        keys[gap], events[gap] = keys[parent], events[parent]
        gap = parent
    keys[gap], events[gap] = key, event
