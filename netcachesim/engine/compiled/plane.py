"""Offers the kernel through the seam, and takes turns between it and the control plane."""

from __future__ import annotations

import ctypes
import weakref
from collections.abc import Mapping
from math import inf
from typing import Any

import numpy as np
import simpy

from netcachesim.engine.clock import DELIVERY, Clock
from netcachesim.engine.compiled.build import kernel_entrance
from netcachesim.engine.compiled.kernel import actions, cache
from netcachesim.engine.compiled.kernel.memory import Memory, Vector
from netcachesim.engine.compiled.native.copier import Copier
from netcachesim.engine.compiled.native.records import WORD, address, free, integers, overlay, reals
from netcachesim.engine.compiled.world import describe
from netcachesim.engine.plane import Setup
from netcachesim.model.arrays import Floats, Ints
from netcachesim.model.series import Series
from netcachesim.results.records import Records


class CompiledPlane:
    """See `DataPlane` for what each method promises."""

    name = "compiled"

    def __init__(self, clock: Clock, setup: Setup) -> None:
        self.clock, self.tally, self._batches = clock, setup.tally, setup.batches
        self._delays = [channel.link.delay for channel in setup.layout.channels]
        described, nodes = describe(setup)
        self._delivered = np.asarray(described.delivered)
        self._demand: list[Any] = [getattr(node, "demand", None) for node in nodes]
        self._direct: list[Any] = [getattr(node.contents, "direct", None) for node in nodes]
        copier = Copier()
        self.world = copier.copy(described)
        self.nodes = [copier.copy(node) for node in nodes]
        weakref.finalize(self, _release, self.world.memory, copier)
        self._enter, self._location = kernel_entrance().call, address(self.world)
        self._locations = [address(node) for node in self.nodes]
        self._turns, self._order = overlay(self.world), overlay(self.world.order)
        self._stations = [overlay(node) for node in self.nodes]
        self._links = [overlay(self.world.links[channel]) for channel in range(len(self._delays))]
        self._given = np.empty((3, 0), dtype=np.int64)
        self._waiting: dict[int, simpy.Event] = {}
        self._share_slots(len(nodes))
        for station, row in setup.preloaded.items():
            self._give(actions.PRELOAD, station, np.flatnonzero(row), -1, row[row != 0])
        self._next_batch()

    def run_until(self, limit: float) -> bool:
        clock, turns, bound = self.clock, self._turns, (limit, DELIVERY - 1)
        while True:
            turn = clock.next_turn()
            if turns.next_key <= turn[0]:
                turns.limit, turns.limit_rank = min(turn, bound)
                self._call(actions.ADVANCE)
                clock.time = turns.time
            if turns.paused:
                self._attend()
            elif turn < bound:
                clock.step()
                if clock.ended:
                    turns.ended, self.world.batch.count = True, 0
                    self._call(actions.LOOK_AHEAD)
            else:
                return min(turn[0], turns.next_key) < inf

    def send(self, channel: int) -> float:
        if not isinstance(delay := self._delays[channel], Series):
            return self.clock.time + delay
        self._call(actions.SEND, address(self.world.links[channel]))
        return float(self._links[channel].last_arrival)

    def take_demand(self, station: int) -> Ints:
        counts: Ints = self._demand[station].copy()
        self._demand[station].fill(0)
        return counts

    def take_demand_by_user(self, station: int) -> Ints:
        return _taken(self.nodes[station].demand_by_user).reshape(-1, 2)

    def delivered(self, users: Ints) -> Floats:
        delivered: Floats = self._delivered[users]
        return delivered

    def place(
        self, station: int, contents: Ints, fractions: Floats, uploads: Mapping[int, int], instant: bool
    ) -> None:
        users = np.array([uploads.get(content, -1) for content in contents.tolist()]) if uploads else -1
        self._order.instant = instant
        self._give(actions.PLACE, station, contents, users, fractions)

    def filled(self, station: int) -> simpy.Event:
        event = self.clock.event()
        if not self.nodes[station].awaited:
            return event.succeed()
        self.nodes[station].is_waiting, self._waiting[station] = True, event
        return event

    def publish(self, station: int) -> None:
        self._call(actions.PUBLISH, self._locations[station])

    def begin_slot(self, node: int, row: int) -> None:
        self._stations[node].slot_row = row
        if row >= len(self._by_slot):
            self._share_slots(row + 1)

    def ask(self, users: Ints, contents: Ints) -> None:
        self._give(actions.QUEUE_ASKS, 0, contents, users, 0)

    def held(self, station: int) -> dict[int, float]:
        node = self.nodes[station]
        slots = _copied(address(node.contents.slots), 2 * node.contents.room).reshape(-1, 2)
        direct = self._direct[station]
        known = (np.sort(slots[slots[:, 1] != 0, 0]) if direct is None else np.flatnonzero(direct)).tolist()
        return {content: fraction for content in known if (fraction := cache.held(node, content))}

    def held_count(self, station: int) -> int:
        return int(self._stations[station].held_count)

    def meters(self, station: int) -> tuple[float, float]:
        return self._stations[station].fill_bytes, self._stations[station].updates

    def queue_length(self, channel: int) -> int:
        return int(self._links[channel].queue_length)

    def busy_time(self, channel: int) -> float:
        link = self._links[channel]
        return float(link.busy_time + (self.clock.time - link.updated if link.queue_length else 0))

    def flush(self) -> None:
        """The kernel counts each request as it ends."""

    def usage(self, time: float) -> Floats:
        table = np.empty((len(self._delays), 3))
        self._order.time = time
        self._call(actions.READ_USAGE, _address(table))
        return table

    def close(self) -> float:
        self._call(actions.CLOSE)
        self._hand_in_records()
        return float(max(link.updated for link in self._links))

    def _call(self, action: int, subject: int = 0) -> None:
        self._turns.time = self.clock.time
        if not self._enter(self._location, action, subject):
            raise MemoryError("the run needs more memory than there is. Is a link overloaded?")

    def _give(
        self, action: int, node: int, contents: Ints, users: Ints | int, fractions: Floats | int
    ) -> None:
        """Call the kernel with these as the order."""
        count = self._order.count = len(contents)
        if count > self._given.shape[1]:
            self._given = np.empty((3, 2 * count), dtype=np.int64)
            self._order.contents, self._order.users, self._order.fractions = map(_address, self._given)
        given = self._given
        given[0, :count], given[1, :count], given[2].view(np.float64)[:count] = contents, users, fractions
        self._call(action, self._locations[node])

    def _attend(self) -> None:
        """Do what the kernel has paused for."""
        world = self.world
        world.paused = False
        self._hand_in_records()
        for station in _taken(world.full).tolist():
            self._waiting.pop(station).succeed()
        if 0 < world.batch.count == world.batch.cursor:
            self._next_batch()

    def _next_batch(self) -> None:
        batch = self.world.batch
        batch.cursor = batch.count = 0
        if (given := next((each for each in self._batches if len(each.times)), None)) is not None:
            self._batch = (
                _flat(given.times, np.float64),
                _flat(given.users, np.int64),
                _flat(given.contents, np.int64),
            )
            times, users, contents = map(_address, self._batch)
            batch.times, batch.users, batch.contents = reals(times), integers(users), integers(contents)
            batch.count = len(given.times)
        self._call(actions.LOOK_AHEAD)

    def _hand_in_records(self) -> None:
        if records := self.world.counts.records:
            self.tally.note(_taken(records).view(np.float64).reshape(-1, len(Records._fields)))

    def _share_slots(self, rows: int) -> None:
        self._by_slot = self.tally.sums_for(rows)
        self.world.counts.by_slot = reals(_address(self._by_slot))


def _flat(array: Any, kind: type) -> Any:
    return np.ascontiguousarray(array, dtype=kind)


def _address(array: Any) -> int:
    return int(array.ctypes.data)


def _copied(location: int, words: int) -> Ints:
    array = np.empty(words, dtype=np.int64)
    ctypes.memmove(array.ctypes.data, location, words * WORD)
    return array


def _taken(vector: Vector) -> Ints:
    """The vector's words, which it then no longer has."""
    words = _copied(address(vector.items), vector.size)
    vector.size = 0
    return words


def _release(memory: Memory, owner: Copier) -> None:
    """Give back the kernel's blocks. `owner` keeps the head of their chain alive until now."""
    block = memory.newest
    while block:
        earlier = integers(block)[0]
        free(block)
        block = earlier
