"""A cache under an eviction rule. This is compiled anew for each rule, whose functions it is given."""

from __future__ import annotations

from collections.abc import Callable

from netcachesim.engine.compiled.kernel import memory, table
from netcachesim.engine.compiled.kernel.state import Node, World
from netcachesim.engine.compiled.native.records import address, at, prefetch
from netcachesim.policies.eviction import queues
from netcachesim.policies.eviction.book import FIRST_QUEUE, FORGOTTEN, NO_QUEUE, Book, Entry

OnEntry = Callable[[Book, Entry], object]
OnEvict = Callable[[Book], Entry]


def offer(world: World, station: Node, content: int, admit: OnEntry, evict: OnEvict, insert: OnEntry) -> None:
    """A whole content has arrived."""
    book, size = station.book, world.sizes[content]
    if size > book.capacity:
        return
    entry = at(Entry, table.get(station.contents, content))
    if not entry:
        entry = memory.new(world.memory, world.entries, Entry)
        entry.content, entry.size = content, size
        table.put(world.memory, station.contents, content, address(entry))
    book.arriving = entry
    if not admit(book, entry):
        if entry.queue == NO_QUEUE:
            _forget(world, station, entry)
        return
    before = station.held_count
    while station.held_count and book.used + size > book.capacity + 1e-9:
        _drop(world, station, evict(book))
    if world.time >= world.warmup:
        station.updates += before - station.held_count + 1
    _hold(world, station, entry)
    insert(book, entry)
    _tidy(world, station)


def _drop(world: World, station: Node, victim: Entry) -> None:
    victim.held = False
    station.held_count -= 1
    station.book.used -= victim.size
    if victim.queue == NO_QUEUE:
        _forget(world, station, victim)


def _hold(world: World, station: Node, entry: Entry) -> None:
    book = station.book
    if book.heap_size == station.heap_room:
        station.heap_room = 2 * book.heap_size + 8
        book.heap = memory.enlarged(world.memory, book.heap, book.heap_size, station.heap_room)
    entry.held = True
    station.held_count += 1
    book.used += entry.size


def _tidy(world: World, station: Node) -> None:
    book = station.book
    while not queues.is_empty(book, FORGOTTEN):
        _forget(world, station, queues.remove(book, queues.oldest(book, FORGOTTEN)))
    # Under most rules the oldest in the first queue is the next to go.
    oldest = queues.oldest(book, FIRST_QUEUE)
    table.expect(station.contents, oldest.content)
    prefetch(address(oldest.newer))


def _forget(world: World, station: Node, entry: Entry) -> None:
    table.remove(station.contents, entry.content)
    memory.discard(world.entries, address(entry))
