"""Column generation: only the capacities tie the contents together."""

from __future__ import annotations

import numpy as np

from netcachesim.model.arrays import Bools
from netcachesim.solvers.collaborative.greedy import going_prices, greedy
from netcachesim.solvers.collaborative.highs import StoppedError, time_left
from netcachesim.solvers.collaborative.master import Master
from netcachesim.solvers.collaborative.pricing import Pricing, Quote
from netcachesim.solvers.collaborative.stage import Found, Stage

_MOST_COLUMNS, _MOST_NODES = 3000, 200
"""Limits on the last step. They count work and not time, so that a result does not depend on the machine."""
_NOISE = 1e-9


class ColumnGeneration:
    """Starts from the greedy's placement, and stops as soon as the best one is proven within `gap`.

    Attributes:
        sets: The best placement so far.
        cost: Its cost.
        quote: The quote with the highest bound so far.
        bound: No placement costs less.
    """

    def __init__(self, stage: Stage, gap: float, deadline: float) -> None:
        self.stage, self.gap, self.deadline = stage, max(gap, _NOISE), deadline
        self.pricing = Pricing(stage, deadline)
        self.sets = greedy(stage, stage.held)
        self.cost = stage.total(self.sets)
        self.quote = self.pricing.quote(going_prices(stage, self.sets), self.sets)
        self.bound = self.quote.bound

    def run(self) -> Found:
        """Solve the relaxation and round it; if that is not enough, search the columns near it."""
        try:
            if not self._proven(self.cost):
                master = self._generate()
                if not self._proven(self.cost):
                    self._search(master)
                if not self._proven(self.cost):
                    time_left(self.deadline)
                    raise StoppedError("could not prove the gap asked for")
        except StoppedError as stop:
            return Found(self.sets, self.bound, f"The solver {stop}.")
        return Found(self.sets, self.bound)

    def _generate(self) -> Master:
        """Add each content's cheapest set at the master's prices, until none is cheaper than those it has."""
        stage, master = self.stage, Master(self.stage, self.deadline)
        everything = np.arange(len(stage.sizes))
        master.add(everything, self.sets)
        master.add(everything, self.quote.sets)
        master.add(*self.pricing.near(self.quote, self.cost - self.bound, 2 * len(everything))[:2])
        if not len(master.contents):
            master.add(everything, np.eye(len(stage.costs), dtype=bool)[stage.upkeep.argmin(axis=1)])
        sets = self.sets
        try:
            while not self._proven(self.cost):
                relaxed, sets, prices, to_beat = master.relaxed()
                for thorough in (False,) if self.pricing.lists_all else (False, True):
                    quote = self._noted(self.pricing.quote(prices, sets, thorough))
                    savings = to_beat - quote.costs
                    better = np.flatnonzero(savings > _NOISE * stage.scale)
                    added = master.add(better, quote.sets[better])
                    if not (settled := not added or savings[better].sum() < self.gap * relaxed / 4):
                        break
                if settled or self._proven(relaxed):
                    self._offer(sets)
                    if settled:
                        break
        except StoppedError:
            self._offer(sets)
            raise
        return master

    def _search(self, master: Master) -> None:
        """A MILP over the columns that could be part of a better placement, or the likeliest of them.

        A placement that uses a column costs at least the bound plus that column's excess over its floor.
        """
        contents, sets, excess = self.pricing.near(self.quote, self.cost - self.quote.bound, _MOST_COLUMNS)
        last = Master(self.stage, self.deadline)
        last.add(np.arange(len(self.sets)), self.sets)
        last.add(contents, sets)
        if not self.pricing.lists_all:
            last.add(master.contents, master.sets)
        bound = self.cost
        if len(last.contents):
            sets, bound = last.whole(self.sets, self.gap * max(self.bound, 0), _MOST_NODES)
            self._offer(sets)
        if self.pricing.lists_all:
            self.bound = max(self.bound, min(bound, self.quote.bound + excess))

    def _noted(self, quote: Quote) -> Quote:
        if quote.bound > self.quote.bound:
            self.quote, self.bound = quote, quote.bound
        return quote

    def _offer(self, sets: Bools) -> None:
        sets = greedy(self.stage, sets)
        if (cost := self.stage.total(sets)) < self.cost:
            self.sets, self.cost = sets, cost

    def _proven(self, cost: float) -> bool:
        return self.stage.gap(cost, self.bound) <= self.gap
