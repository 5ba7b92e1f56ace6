"""A SimPy environment that settles ties by the simulator's rules."""

from __future__ import annotations

import itertools
from collections.abc import Callable
from heapq import heapify, heappop, heappush
from math import inf
from typing import Any

import simpy
from simpy.core import EmptySchedule
from simpy.events import NORMAL, EventPriority

# What happens first at one instant. SimPy's own events are control, at ranks 0 (urgent) and 1.
DELIVERY, CONTROL, LOOKUP, REQUEST, END = -1, 1, 2, 3, 4

# Times that should be equal differ by rounding, as 0.1 + 0.2 does from 0.3. So each rank is ordered as if it
# came a few units in the last place earlier than the next, and time itself never runs back.
LEAD = {DELIVERY: 1 - 2**-48, 0: 1 - 2**-49, CONTROL: 1 - 2**-49, LOOKUP: 1 - 2**-50, REQUEST: 1.0, END: 1.0}


class Clock(simpy.Environment):
    """Keeps SimPy's events on one agenda with plain calls, which cost a fraction as much."""

    def __init__(self) -> None:
        super().__init__()
        self.time = 0.0
        self.ended = False
        self._agenda: list[tuple[float, int, int, float, Callable[[Any], None], Any]] = []
        self._ticket = itertools.count().__next__

    @property
    def now(self) -> float:
        return self.time

    def call_at(self, time: float, rank: int, action: Callable[[Any], None], subject: Any = None) -> None:
        """Call `action(subject)` at that time. An infinite time never comes."""
        if time < inf:
            heappush(self._agenda, (time * LEAD[rank], rank, self._ticket(), time, action, subject))

    def at(self, time: float) -> simpy.Event:
        """A control event at exactly that time."""
        alarm = Alarm(self, CONTROL)
        alarm.set(time)
        return alarm

    def schedule(self, event: simpy.Event, priority: EventPriority = NORMAL, delay: float = 0) -> None:
        if not self.ended or not event.ok:
            self.call_at(self.time + delay, min(priority, CONTROL), self._fire, event)

    def peek(self) -> float:
        return self._agenda[0][3] if self._agenda else inf

    def next_turn(self) -> tuple[float, int]:
        """The key and the rank by which the next step is ordered."""
        return self._agenda[0][:2] if self._agenda else (inf, END)

    def step(self) -> None:
        if not self._agenda:
            raise EmptySchedule
        _, _, _, time, action, subject = heappop(self._agenda)
        self.time = max(self.time, time)
        action(subject)

    def run_until(self, limit: float) -> bool:
        """Take every step up to `limit`. Returns whether any is left."""
        agenda = self._agenda
        while agenda and agenda[0][0] < limit:
            _, _, _, time, action, subject = heappop(agenda)
            if time > self.time:
                self.time = time
            action(subject)
        return bool(agenda)

    def end(self, _: object = None) -> None:
        """Stop control and new requests. What is under way goes on, and an error is still raised."""
        self.ended = True
        self._agenda[:] = [
            entry
            for entry in self._agenda
            if entry[1] in (DELIVERY, LOOKUP) or (entry[4] == self._fire and not entry[5].ok)
        ]
        heapify(self._agenda)

    def _fire(self, event: simpy.Event) -> None:
        """Have SimPy process the event, as the only one in its own queue."""
        super().schedule(event)
        super().step()


class Alarm(simpy.Event):
    """An event that a process can wait for again and again, and that others can move while it waits."""

    def __init__(self, clock: Clock, rank: int) -> None:
        super().__init__(clock)
        self._ok, self._value = True, None
        self._agenda, self._ticket, self._rank, self._lead = clock._agenda, clock._ticket, rank, LEAD[rank]
        self._setting = -1

    def set(self, time: float) -> Alarm:
        """Ring at that time, and at no time set before."""
        ticket = self._setting = self._ticket()
        if time < inf:  # What `call_at` does, written out since half of all events come this way.
            heappush(self._agenda, (time * self._lead, self._rank, ticket, time, self._ring, ticket))
        return self

    def _ring(self, setting: int) -> None:
        if setting == self._setting:
            waiting, self.callbacks = self.callbacks, []
            for resume in waiting:
                resume(self)
