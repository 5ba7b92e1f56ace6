"""A lone reactive cache on ideal links needs no transfers, which makes an untimed replay fast."""

from __future__ import annotations

from math import inf

from netcachesim.engine.compiled.kernel import reactive, requests, table
from netcachesim.engine.compiled.kernel.reactive import OnEntry, OnEvict
from netcachesim.engine.compiled.kernel.state import Node, World
from netcachesim.engine.compiled.native.records import WORD, address, at, prefetch
from netcachesim.policies.eviction.book import Entry
from netcachesim.results.records import HIT, MISS

_AHEAD = 12


def serve(world: World, station: Node, hit: OnEntry, admit: OnEntry, evict: OnEvict, insert: OnEntry) -> None:
    """Serve the batch's next request, and then more of its group while nothing else is due."""
    batch, book, contents, row = world.batch, station.book, station.contents, world.batch.cursor
    group, until = (
        world.group_of[batch.users[row]],
        min(world.limit, world.agenda.keys[0] if world.agenda.size else inf),
    )
    while True:
        content, world.time, book.request = (
            batch.contents[row],
            max(world.time, batch.times[row]),
            world.asked,
        )
        soon = batch.contents[min(row + _AHEAD, batch.count - 1)]
        table.expect(contents, soon)
        prefetch(address(world.sizes) + WORD * soon)
        entry = at(Entry, table.get(contents, content))
        is_hit = entry.held if entry else False
        if is_hit:
            hit(book, entry)
        else:
            reactive.offer(world, station, content, admit, evict, insert)
        if world.time >= world.warmup:
            _account(world, station, batch.users[row], content, is_hit)
        world.asked += 1
        row += 1
        if row == batch.count or batch.times[row] >= until or world.group_of[batch.users[row]] != group:
            batch.cursor = row
            return


def _account(world: World, station: Node, user: int, content: int, is_hit: bool) -> None:
    """Charge the links and count the request, with no branch on its outcome for the processor to misjudge."""
    core, size, missed = world.macro.backhaul, world.sizes[content], 1.0 - is_hit
    core.carried += missed * size
    station.backhaul.carried += missed * size
    station.radio.carried += size
    request = world.spare_request
    request.slot_row, request.content, request.size = station.slot_row, content, size
    request.outcome = MISS + is_hit * (HIT - MISS)
    request.held_bytes, request.backhaul_bytes = is_hit * size, missed * size
    request.cost = missed * (core.cost + station.backhaul.cost) + station.radio.cost
    requests.count(world.counts, request, 0.0)
    if world.counts.records:
        request.number, request.time, request.user = world.asked, world.time, user
        request.source = station.number if is_hit else core.source.number
        requests.record(world, request, 0.0)
