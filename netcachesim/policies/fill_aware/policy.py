"""Swap a content in only when its stay repays its fill."""

from __future__ import annotations

import numpy as np

from netcachesim.errors import instance_of, one_of
from netcachesim.model.arrays import Floats
from netcachesim.model.messages import Decision, Report, View
from netcachesim.policies.base import Policy
from netcachesim.policies.fill_aware.allowance import Allowance
from netcachesim.policies.fill_aware.forecasts import Forecast, Probing, Watching
from netcachesim.policies.placing import Placer, check_costs
from netcachesim.solvers import Greedy, Solver


class FillAware(Policy):
    """A content is worth its expected hits during its stay, less one miss if it has yet to be fetched.

    Args:
        objective: What a hit saves: one of the "hits", its "bytes" of backhaul, or the "latency" of a miss.
        feedback: Whether reports show "all" demand, or only that for what was "cached".
        solver: By default `Greedy()`. Give a joint one, such as `FemtoGreedy()`, where cells overlap.
    """

    needs_slot_length = True

    def __init__(self, objective: str = "hits", feedback: str = "all", solver: Solver | None = None) -> None:
        self.objective = one_of("objective", objective, ("hits", "bytes", "latency"))
        self.feedback = one_of("feedback", feedback, ("all", "cached"))
        self.solver = (
            Greedy() if solver is None else instance_of("solver", solver, Solver, "solvers.Greedy()")
        )
        self.scope = "station" if self.solver.needs == "values" else "network"

    def check(self, view: View) -> None:
        check_costs(self.solver, view)

    def start(self, view: View) -> None:
        # Everything here is in an order drawn from the seed, so that no tie goes by a content's number.
        self._order = view.stream("ties").permutation(len(view.sizes))
        sizes = view.sizes[self._order]
        self._worth = np.array([self._worth_at(row, view) for row in range(len(view.stations))])
        # Where fills are no part of the objective, a content asked for once may have room that is spare.
        self._price, charged = (0.999, 0.0) if self.objective == "hits" else (1.0, 1.0)
        self._forecasts: list[Forecast] = [
            Probing(len(sizes))
            if self.feedback == "cached"
            else Watching(sizes, capacity, worth[self._order], self._price, charged)
            for capacity, worth in zip(view.capacities, self._worth, strict=True)
        ]
        self._allowances = [
            Allowance(sizes, *link) for link in zip(view.capacities, view.rates_up, strict=True)
        ]
        self._placer, self._placement = Placer(self.solver, view), np.zeros(view.shape)
        self._busy = np.zeros(len(view.stations))

    def observe(self, report: Report) -> None:
        for forecast, requests, held in zip(self._forecasts, report.requests, report.held, strict=True):
            forecast.observe(requests[self._order], held[self._order])
        self._busy = report.backhaul_busy

    def decide(self, view: View) -> Decision:
        assert view.slot_length is not None
        order, requests = self._order, np.empty(view.shape)
        for row, forecast in enumerate(self._forecasts):
            requests[row, order] = forecast.requests(view.held[row, order])
        # A solver that minimises costs takes requests, and knows itself what each saves.
        worth = 1.0 if self.solver.needs == "costs" else self._worth
        gains, fills = requests * worth, np.minimum(requests, self._price) * worth
        solution = self._placer.place(view, gains - fills, own=fills * view.held)
        for row, allowance in enumerate(self._allowances):
            old, new, values = (each[row, order] for each in (self._placement, solution.fractions, gains))
            self._placement[row, order] = allowance.step(old, new, values, self._busy[row], view.slot_length)
        return Decision(self._placement.copy(), note=solution.note)

    def _worth_at(self, row: int, view: View) -> Floats:
        if self.objective == "bytes":
            return view.sizes
        seconds: Floats = 8 * view.sizes / max(view.rates_up[row], 1e-9) + view.round_trips[row]
        return seconds if self.objective == "latency" and seconds.any() else np.ones(len(view.sizes))
