"""A controller: it sits at the macro, and calls the policy for the stations in its scope."""

from __future__ import annotations

from functools import cached_property
from math import inf

import numpy as np
from simpy.events import ProcessGenerator

from netcachesim.engine.control.placement import check_placement, check_uploads
from netcachesim.engine.control.run import Run
from netcachesim.engine.control.station import Account, Orders, StationCell
from netcachesim.engine.control.views import Viewpoint
from netcachesim.model.arrays import Floats, Ints
from netcachesim.model.messages import Decision, Report
from netcachesim.policies.base import Policy
from netcachesim.units import parse_time, positive

_NOTHING = np.zeros(0, dtype=np.int64)


class Controller:
    """Holds its own copy of the policy, already started."""

    def __init__(self, run: Run, policy: Policy, viewpoint: Viewpoint, stations: list[StationCell]) -> None:
        self.run, self.policy, self.viewpoint, self.stations = run, policy, viewpoint, stations
        self.placement: list[Floats | None] = [run.plan.preloaded.get(station.node) for station in stations]
        self.slot_length = inf

    def run_epochs(self) -> ProcessGenerator:
        """Wait for every report, consult the policy, and send each station its orders."""
        clock, timeline = self.run.clock, self.run.timeline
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
                    timeline.add(asked, clock.time, station.node, station.slot, "solve", 0, decision.note)
                account.reply.succeed(orders)

    def decide(self, accounts: list[Account]) -> Decision:
        """Show the policy the last slot, if there was one, and ask it about the next."""
        slot = self.stations[0].slot
        if slot and self.policy.feedback != "none":
            report = self.report(accounts, slot - 1)
            if report.by_user:
                self.viewpoint.note_requests(report.by_user)
            self.policy.observe(report)
        return self.policy.decide(self.viewpoint.move_to(slot, self.run.clock.time))

    def report(self, accounts: list[Account], slot: int) -> Report:
        """The stations' accounts together, masked so that the policy sees no more than it may."""
        view = self.viewpoint.view
        requests = np.array([account.requests for account in accounts])
        by_user = tuple(account.by_user for account in accounts if account.by_user is not None)
        by_type = None
        # Counts by type include misses, so under the mask they are only for choosing the slot's length.
        may_see_types = self.policy.feedback == "all" or self.policy.sets_slot_length
        if may_see_types and view.types is not None and view.viewing_times is not None:
            types = len(view.viewing_times)
            by_type = np.array([np.bincount(view.types, row, types) for row in requests], dtype=np.int64)
        if self.policy.feedback == "cached":
            requests *= view.held
            by_user = tuple(pairs[view.held[row, pairs[:, 1]]] for row, pairs in enumerate(by_user))
        return Report(
            requests=requests,
            held=view.held,
            free=tuple(account.free for account in accounts),
            requests_by_type=by_type,
            by_user=by_user or None,
            rates=self.run.demand.rates(slot),
            backhaul_busy=np.array([account.busy for account in accounts]),
            slot=slot,
            slot_length=self.slot_length,
        )

    def orders(self, decision: Decision) -> list[Orders]:
        """Check the decision, and turn it into what each station must change."""
        view, name = self.viewpoint.view, self.policy.name
        length = view.slot_length if decision.slot_length is None else decision.slot_length
        self.slot_length = inf if length is None else positive(parse_time, length, f"{name}'s slot length")
        changes = [_NOTHING] * len(self.stations)
        if decision.placement is not None:
            placement = check_placement(name, decision.placement, view)
            for row, (old, new) in enumerate(zip(self.placement, placement, strict=True)):
                changes[row] = self._fill_order[(new != (0 if old is None else old))[self._fill_order]]
            self.placement = list(placement)
            self.viewpoint.hold(placement > 0)
        uploads = check_uploads(name, decision.uploads, view, self.placement)
        return [
            Orders(*parts, self.slot_length) for parts in zip(self.placement, changes, uploads, strict=True)
        ]

    @cached_property
    def _fill_order(self) -> Ints:
        """Fills that start together enter a fifo queue in this order, which must not follow popularity."""
        view = self.viewpoint.view
        return view.stream("fill order").permutation(len(view.sizes))
