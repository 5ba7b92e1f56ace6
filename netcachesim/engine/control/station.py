"""A small station's side of the slot protocol."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import simpy
from simpy.events import ProcessGenerator

from netcachesim.engine.control.cell import Cell
from netcachesim.engine.control.run import Run
from netcachesim.model.arrays import Floats, Ints


class Account(NamedTuple):
    """One station's part of a report, and the event by which its orders will come."""

    requests: Ints | None
    free: Ints
    reply: simpy.Event


class Orders(NamedTuple):
    """One station's part of a decision: new `fractions` for these `contents`, making `listed` in all."""

    contents: Ints
    fractions: Floats
    listed: int | None
    slot_length: float


class StationCell(Cell):
    """Its `outbox` is where its controller finds each report."""

    def __init__(self, run: Run, node: int, feedback: str) -> None:
        super().__init__(run, node)
        layout = run.plan.layout
        self.feedback = feedback
        self.outbox = simpy.Store(run.clock)
        self.in_reach = layout.users_in_reach(node)
        self.way_down = [layout.backhauls[station] for station in reversed(layout.path_up(node))]
        self.way_up = [channel ^ 1 for channel in reversed(self.way_down)]
        self.radio = layout.radios[node]
        self.listed = 0

    def run_slots(self) -> ProcessGenerator:
        """Report, await the decision, fill, broadcast, then let the slot run."""
        while not self.finished:
            orders = yield from self.report()
            self.listed = len(self.plane.held(self.node)) if orders.listed is None else orders.listed
            yield from self.send("decision", self.way_down, orders.listed or 0)
            yield from self.fill(orders)
            yield from self.send("broadcast", [self.radio], self.listed)
            self.plane.publish(self.node)
            yield from self.run_slot(orders.slot_length, self.listed)

    def report(self) -> ProcessGenerator:
        """Tell the controller of the last slot's demand and of who is free. Returns its orders."""
        # Requests that come before the first list is heard are reported with the first slot.
        requests = self.plane.take_demand(self.node) if self.slot and self.feedback != "none" else None
        account = Account(requests, self.free(self.in_reach), self.clock.event())
        counts = (
            0
            if requests is None
            else self.listed
            if self.feedback == "cached"
            else requests.nonzero()[0].size
        )
        yield from self.send("report", self.way_up, len(self.in_reach) + counts)
        self.outbox.put(account)
        return (yield account.reply)

    def fill(self, orders: Orders) -> ProcessGenerator:
        """Drop and fetch as ordered, and wait for the fills if they block."""
        started, mode, timeline = self.clock.time, self.run.plan.fills, self.run.timeline
        if len(self.in_reach):  # Backhaul is counted where it reaches the stations that serve users.
            timeline.begin_fills(self.node, self.slot, self.plane.fill_bytes(self.node))
        if not len(orders.contents):
            return
        self.plane.place(self.node, orders.contents, orders.fractions, instant=mode == "instant")
        if mode == "blocking":
            yield self.plane.filled(self.node)
        added = int(np.count_nonzero(orders.fractions))
        timeline.add(started, self.clock.time, self.node, self.slot, "fill", added)
