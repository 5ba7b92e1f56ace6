"""The part of a slot that the small stations and the macro share."""

from __future__ import annotations

from collections.abc import Iterable

from simpy.events import ProcessGenerator

from netcachesim.engine.control.run import Run
from netcachesim.model.arrays import Ints


class Cell:
    """A node with a radio, and the users whose home it is."""

    def __init__(self, run: Run, node: int) -> None:
        self.run, self.node = run, node
        self.clock, self.plane = run.clock, run.plane
        self.slot = 0
        self._slot_end = self._rounded_off = 0.0

    def send(self, event: str, channels: Iterable[int], items: int) -> ProcessGenerator:
        """Send a control message of so many items along these channels."""
        sent = self.clock.time
        for channel in channels:
            yield self.clock.at(self.plane.send(channel))
        self.run.timeline.add(sent, self.clock.time, self.node, self.slot, event, items)

    def free(self, users: Ints) -> Ints:
        """Those of these users who could ask now."""
        return users[self.run.demand.free(users, self.plane.delivered(users), self.clock.time)]

    def run_slot(self, length: float, listed: int) -> ProcessGenerator:
        """The users have heard the list: those who are free ask, and the slot runs."""
        now, free = self.clock.time, self.free(self.run.whereabouts.users_at(self.node))
        row = self.run.timeline.begin_slot(self.node, self.slot, now, length, len(free), listed)
        self.plane.begin_slot(self.node, row)
        users, contents = self.run.demand.ask(free, now, self.slot)
        if len(users):
            self.plane.ask(users, contents)
        self.run.timeline.add(now, now + length, self.node, self.slot, "requests", len(users))
        yield self.clock.at(self._end_of_slot(length))
        self.slot += 1

    def _end_of_slot(self, length: float) -> float:
        """Slots that run back to back are added up by Kahan's method, so that they do not drift."""
        start = self.clock.time
        if start == self._slot_end:
            length += self._rounded_off
        self._slot_end = start + length
        self._rounded_off = length - (self._slot_end - start)
        return self._slot_end

    @property
    def finished(self) -> bool:
        """Whether there are no more slots to run. Rounding must not squeeze in one more before the end."""
        plan = self.run.plan
        at_the_end = plan.duration is not None and self.clock.time >= plan.duration * (1 - 1e-12)
        return at_the_end or self.slot == plan.max_slots


class MacroCell(Cell):
    """The macro's own users have request phases too, though it has no cache to list."""

    def run_slots(self, length: float) -> ProcessGenerator:
        """Broadcast, then let the slot run."""
        while not self.finished:
            yield from self.send("broadcast", [self.run.plan.layout.radios[self.node]], 0)
            yield from self.run_slot(length, 0)
