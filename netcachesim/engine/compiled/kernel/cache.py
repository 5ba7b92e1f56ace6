"""What a station holds, by a placement or by an eviction rule."""

from __future__ import annotations

from netcachesim.engine.compiled.kernel import actions, memory, table
from netcachesim.engine.compiled.kernel.state import Holding, Node, Transfer, World
from netcachesim.engine.compiled.native.records import address, at, invoke
from netcachesim.engine.reference.transfer import DUST
from netcachesim.policies.eviction import queues
from netcachesim.policies.eviction.book import FORGOTTEN, NO_QUEUE, Entry


def holding(station: Node, content: int) -> Holding:
    """What the placement says of the content, if anything. Only for a cache without a rule."""
    return at(Holding, table.get(station.contents, content))


def incoming(station: Node, content: int) -> Transfer:
    """The transfer that is bringing the whole content here, if any."""
    return at(Transfer, table.get(station.incoming, content))


def held(station: Node, content: int) -> float:
    """The fraction that is ready to use."""
    found = table.get(station.contents, content)
    if not found:
        return 0.0
    return 1.0 * at(Entry, found).held if station.book else at(Holding, found).held


def listed(station: Node, content: int) -> float:
    """The fraction that the users know of."""
    if station.book:
        return held(station, content)
    found = holding(station, content)
    return found.listed if found else 0.0


def lacks(station: Node, content: int) -> bool:
    """Whether the placement asks for more of the content than is held."""
    if station.book:
        return False
    found = holding(station, content)
    return found.placed > found.held if found else False


def keep(station: Node, found: Holding, more: float) -> bool:
    """Hold so much more of a content, but no more than is placed. Returns whether that is all held."""
    complete = found.held + more >= found.placed - DUST
    station.held_count -= found.held > 0
    found.held = found.placed if complete else found.held + more
    station.held_count += found.held > 0
    return complete


def use(station: Node, content: int) -> bool:
    """Whether the whole content is held. If so, an eviction rule hears of the hit."""
    if not station.book:
        return held(station, content) == 1
    entry = at(Entry, table.get(station.contents, content))
    if not entry or not entry.held:
        return False
    invoke(station.hooks, address(station.book), actions.HOOK_HIT, address(entry))
    return True


def hear(station: Node, request: int) -> None:
    """The request with this number has reached the cache."""
    if station.book:
        station.book.request = max(station.book.request, request)


def offer(world: World, station: Node, content: int) -> None:
    """A whole content has arrived at a cache with a rule."""
    book, size = station.book, world.sizes[content]
    if size > book.capacity:
        return
    entry = at(Entry, table.get(station.contents, content))
    if not entry:
        entry = memory.new(world.memory, world.entries, Entry)
        entry.content, entry.size = content, size
        table.put(world.memory, station.contents, content, address(entry))
    book.arriving = entry
    if invoke(station.hooks, address(book), actions.HOOK_ADMIT, address(entry)):
        evicted = _make_room(world, station, size)
        _insert(world, station, entry)
        if world.time >= world.warmup:
            station.updates += evicted + 1
    elif entry.queue == NO_QUEUE:
        _forget(world, station, entry)


def _make_room(world: World, station: Node, size: float) -> int:
    before = station.held_count
    while station.held_count and station.book.used + size > station.book.capacity + 1e-9:
        victim = at(Entry, invoke(station.hooks, address(station.book), actions.HOOK_EVICT, 0))
        victim.held = False
        station.held_count -= 1
        station.book.used -= victim.size
        if victim.queue == NO_QUEUE:
            _forget(world, station, victim)
    return before - station.held_count


def _insert(world: World, station: Node, entry: Entry) -> None:
    book = station.book
    if book.heap_size == station.heap_room:
        station.heap_room = 2 * book.heap_size + 8
        book.heap = memory.enlarged(world.memory, book.heap, book.heap_size, station.heap_room)
    entry.held = True
    station.held_count += 1
    station.book.used += entry.size
    invoke(station.hooks, address(book), actions.HOOK_INSERT, address(entry))
    while not queues.is_empty(book, FORGOTTEN):
        _forget(world, station, queues.remove(book, queues.oldest(book, FORGOTTEN)))


def _forget(world: World, station: Node, entry: Entry) -> None:
    table.remove(station.contents, entry.content)
    memory.discard(world.entries, address(entry))
