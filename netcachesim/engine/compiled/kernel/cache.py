"""What a station holds, by a placement or by an eviction rule."""

from __future__ import annotations

from netcachesim.engine.compiled.kernel import actions, table
from netcachesim.engine.compiled.kernel.state import Holding, Node, Transfer
from netcachesim.engine.compiled.native.records import address, at, invoke
from netcachesim.engine.reference.transfer import DUST
from netcachesim.policies.eviction.book import Entry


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
    call_rule(station, actions.HOOK_HIT, address(entry))
    return True


def hear(station: Node, request: int) -> None:
    """The request with this number has reached the cache."""
    if station.book:
        station.book.request = max(station.book.request, request)


def call_rule(station: Node, hook: int, subject: int) -> None:
    """Call what is compiled for the station's eviction rule."""
    if not invoke(station.hooks, address(station), hook, subject):
        raise MemoryError
