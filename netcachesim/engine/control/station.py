"""A small station's side of the slot protocol."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import simpy
from simpy.events import ProcessGenerator

from netcachesim.engine.control.cell import Cell
from netcachesim.engine.control.run import Run
from netcachesim.model.arrays import Floats, Ints
from netcachesim.policies.base import Policy


class Account(NamedTuple):
    """One station's part of a report, and the event by which its orders will come."""

    requests: Ints | None
    by_user: Ints | None
    free: Ints
    busy: float
    reply: simpy.Event


class Orders(NamedTuple):
    """One station's part of a decision.

    Attributes:
        placement: The fraction of each content to hold; `None` for a cache that no placement governs.
        changed: The contents for which that is new.
        uploads: The user that each uploaded content is from.
        slot_length: Seconds.
    """

    placement: Floats | None
    changed: Ints
    uploads: dict[int, int]
    slot_length: float


class StationCell(Cell):
    """Its `outbox` is where its controller finds each report."""

    def __init__(self, run: Run, node: int, policy: Policy) -> None:
        super().__init__(run, node)
        layout = run.plan.layout
        self.feedback, self.by_user = policy.feedback, policy.needs_requests_by_user
        self.outbox = simpy.Store(run.clock)
        self.way_down = [layout.backhauls[station] for station in reversed(layout.path_up(node))]
        self.way_up = [channel ^ 1 for channel in reversed(self.way_down)]
        self.radio = layout.radios[node]
        self.listed = 0
        self._reported = self._busy_time = 0.0

    def run_slots(self) -> ProcessGenerator:
        """Report, await the decision, fill, broadcast, then let users upload and the slot run."""
        while not self.finished:
            orders = yield from self.report()
            placed = 0 if orders.placement is None else int(np.count_nonzero(orders.placement))
            yield from self.send("decision", self.way_down, placed)
            yield from self.fill(orders)
            self.listed = placed or self.plane.held_count(self.node)
            yield from self.send("broadcast", [self.radio], self.listed)
            self.publish(orders)
            yield from self.run_slot(orders.slot_length, self.listed)

    def report(self) -> ProcessGenerator:
        """Tell the controller of the last slot's demand and of who is free. Returns its orders."""
        requests = by_user = None
        in_reach = self.run.whereabouts.users_in_reach(self.node)
        items = len(in_reach)
        # Requests that come before the first list is heard are reported with the first slot.
        if self.slot and self.feedback != "none":
            requests = self.plane.take_demand(self.node)
            by_user = self.plane.take_demand_by_user(self.node) if self.by_user else None
            items += self.listed if self.feedback == "cached" else int(np.count_nonzero(requests))
        account = Account(requests, by_user, self.free(in_reach), self._backhaul_busy(), self.clock.event())
        yield from self.send("report", self.way_up, items)
        self.outbox.put(account)
        return (yield account.reply)

    def fill(self, orders: Orders) -> ProcessGenerator:
        """Drop and fetch as ordered, and wait for the fills if they block."""
        started, mode, timeline = self.clock.time, self.run.plan.fills, self.run.timeline
        timeline.read_meters(self.node, self.slot, *self.plane.meters(self.node))
        if orders.placement is None or not len(orders.changed):
            return
        fractions = orders.placement[orders.changed]
        self.plane.place(self.node, orders.changed, fractions, orders.uploads, instant=mode == "instant")
        if mode == "blocking":
            yield self.plane.filled(self.node)
        timeline.add(started, self.clock.time, self.node, self.slot, "fill", int(np.count_nonzero(fractions)))

    def publish(self, orders: Orders) -> None:
        """The users hear the list, and those who are asked to upload begin."""
        self.plane.publish(self.node)
        now = self.clock.time
        self.run.demand.decided(
            self.node, self.slot, orders.placement, orders.uploads, self.run.timeline.counts(now)
        )
        if orders.uploads and (count := int(np.isin(orders.changed, list(orders.uploads)).sum())):
            self.run.timeline.add(now, now, self.node, self.slot, "upload", count)

    def _backhaul_busy(self) -> float:
        """The share of the time since the last report."""
        before, since = self._busy_time, self.clock.time - self._reported
        self._busy_time, self._reported = self.plane.busy_time(self.way_down[-1]), self.clock.time
        return min(1.0, (self._busy_time - before) / since) if since else 0.0
