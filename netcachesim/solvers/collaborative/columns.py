"""Column generation: only the capacities tie the contents together."""

from __future__ import annotations

import numpy as np

from netcachesim.model.arrays import Bools
from netcachesim.solvers.collaborative.greedy import greedy
from netcachesim.solvers.collaborative.highs import StoppedError, time_left
from netcachesim.solvers.collaborative.master import Master, Relaxed
from netcachesim.solvers.collaborative.pricing import Pricing
from netcachesim.solvers.collaborative.stage import Found, Stage

_MOST_COLUMNS, _MOST_NODES = 300, 100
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
        caches = greedy(stage, stage.held)
        self.sets, self.cost = caches.sets, stage.total(caches.sets)
        self.quote = self.pricing.best_quote(caches.prices(), self.sets)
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
        if not len(master.contents):  # HiGHS gives no prices for a model without columns.
            master.add(everything, np.eye(len(stage.costs), dtype=bool)[stage.upkeep.argmin(axis=1)])
        sets, improving = self.sets, True
        try:
            while improving and not self._proven(self.cost):
                relaxed = master.relaxed()
                sets = relaxed.sets
                improving = self._price(master, relaxed, thorough=False)
                if not improving and not self.pricing.lists_all:
                    improving = self._price(master, relaxed, thorough=True)
                if not improving or self._proven(relaxed.cost):
                    self._offer(sets)
        except StoppedError:
            self._offer(sets)
            raise
        return master

    def _price(self, master: Master, relaxed: Relaxed, thorough: bool) -> bool:
        """Give the master the sets that beat its own. Returns whether they save enough to solve it again."""
        quote = self.pricing.quote(relaxed.prices, relaxed.sets, thorough)
        if quote.bound > self.quote.bound:
            self.quote, self.bound = quote, quote.bound
        savings = relaxed.to_beat - quote.costs
        better = np.flatnonzero(savings > _NOISE * self.stage.scale)
        added = master.add(better, quote.sets[better])
        return bool(added and savings[better].sum() >= self.gap * relaxed.cost / 4)

    def _search(self, master: Master) -> None:
        """A MILP over the columns that could be part of a better placement, or the likeliest of them.

        A placement that uses a column costs at least the bound plus that column's excess over its floor.
        """
        # Unequal sizes make each column far more work.
        most = len(self.sets) + _MOST_COLUMNS * (1 if np.ptp(self.stage.sizes) else 10)
        contents, sets, excess = self.pricing.near(self.quote, self.cost - self.quote.bound, most)
        # Most contents are then left with one choice, and drop out of the search.
        required = self.sets.sum(axis=1) > 0
        required[contents[~sets.any(axis=1)]] = False
        last = Master(self.stage, self.deadline, required)
        last.add(np.arange(len(self.sets)), self.sets)
        last.add(contents, sets)
        taken = master.in_use if self.pricing.lists_all else np.arange(len(master.contents))
        last.add(master.contents[taken], master.sets[taken])
        bound = self.cost
        if len(last.contents):
            sets, bound = last.whole(self.sets, self.gap * max(self.bound, 0), _MOST_NODES)
            self._offer(sets)
        if self.pricing.lists_all:
            self.bound = max(self.bound, min(bound, self.quote.bound + excess))

    def _offer(self, sets: Bools) -> None:
        sets = greedy(self.stage, sets).sets
        if (cost := self.stage.total(sets)) < self.cost:
            self.sets, self.cost = sets, cost

    def _proven(self, cost: float) -> bool:
        return self.stage.gap(cost, self.bound) <= self.gap
