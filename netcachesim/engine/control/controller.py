"""A controller: it sits at the macro, and calls the policy for the stations in its scope."""

from __future__ import annotations

from dataclasses import replace
from math import inf

import numpy as np
from simpy.events import ProcessGenerator

from netcachesim.engine.control.placement import check_placement
from netcachesim.engine.control.run import Run
from netcachesim.engine.control.station import Account, Orders, StationCell
from netcachesim.model.arrays import Floats, Ints, read_only
from netcachesim.model.messages import Decision, Report, View
from netcachesim.policies.base import Policy
from netcachesim.units import parse_time, positive

_NO_CONTENTS, _NO_FRACTIONS = np.zeros(0, dtype=np.int64), np.zeros(0)


class Controller:
    """Holds its own copy of the policy, already started with `view`."""

    def __init__(self, run: Run, policy: Policy, view: View, stations: list[StationCell]) -> None:
        self.run, self.policy, self.view, self.stations = run, policy, view, stations
        self.placement: Floats | None = None
        self.slot_length = inf
        # Fills that start together enter a fifo queue in this order, which must not follow popularity.
        self._fill_order: Ints | None = None

    def run_epochs(self) -> ProcessGenerator:
        """Wait for every report, consult the policy, and send each station its orders."""
        clock = self.run.clock
        while True:
            accounts = []
            for station in self.stations:
                accounts.append((yield station.outbox.get()))
            asked = clock.time
            decision = self.decide(accounts)
            if decision.computing_time:
                yield clock.timeout(decision.computing_time)
            for station, account, orders in zip(self.stations, accounts, self.orders(decision), strict=True):
                if decision.computing_time or decision.note:
                    self.run.timeline.add(
                        asked, clock.time, station.node, station.slot, "solve", 0, decision.note
                    )
                account.reply.succeed(orders)

    def decide(self, accounts: list[Account]) -> Decision:
        """Show the policy the last slot, if there was one, and ask it about the next."""
        slot = self.stations[0].slot
        if slot and self.policy.feedback != "none":
            self.policy.observe(self.report(accounts, slot - 1))
        self.view = replace(self.view, slot=slot, time=self.run.clock.time)
        return self.policy.decide(self.view)

    def report(self, accounts: list[Account], slot: int) -> Report:
        """The stations' accounts together, masked so that the policy sees no more than it may."""
        view = self.view
        requests = np.array([account.requests for account in accounts])
        by_type = None
        if view.types is not None and view.viewing_times is not None:
            by_type = np.array(
                [np.bincount(view.types, row, len(view.viewing_times)) for row in requests], int
            )
        if self.policy.feedback == "cached":
            requests *= view.held
        return Report(
            requests=requests,
            held=view.held,
            free=tuple(account.free for account in accounts),
            requests_by_type=by_type,
            slot=slot,
            slot_length=self.slot_length,
        )

    def orders(self, decision: Decision) -> list[Orders]:
        """Check the decision, and turn it into what each station must change."""
        length = self.view.slot_length if decision.slot_length is None else decision.slot_length
        what = f"the slot length from {self.policy.name}"
        self.slot_length = inf if length is None else positive(parse_time, length, what)
        if decision.placement is None:
            listed = (
                [None] * len(self.stations) if self.placement is None else self.view.held.sum(axis=1).tolist()
            )
            return [Orders(_NO_CONTENTS, _NO_FRACTIONS, count, self.slot_length) for count in listed]

        before = self.view.held if self.placement is None else self.placement
        self.placement = check_placement(self.policy.name, decision.placement, self.view)
        self.view = replace(self.view, held=read_only(self.placement > 0))
        if self._fill_order is None:
            self._fill_order = self.view.stream("fill order").permutation(len(self.view.sizes))
        orders = []
        for old, new in zip(before, self.placement, strict=True):
            changed = self._fill_order[(old != new)[self._fill_order]]
            orders.append(Orders(changed, new[changed], int(np.count_nonzero(new)), self.slot_length))
        return orders
