"""Changing a placement a copy at a time: the paper's Algorithm 1, and mending one that does not fit."""

from __future__ import annotations

from heapq import heappop, heappush

import numpy as np

from netcachesim.model.arrays import Bools, Floats, Ints
from netcachesim.solvers.collaborative.stage import Stage


def greedy(stage: Stage, start: Bools, replacements: int | None = None) -> Caches:
    """Make `start` fit, use any free room, and then run Algorithm 1."""
    if replacements is None:
        replacements = int((stage.capacities // stage.sizes.min()).sum())
    caches = Caches(stage, start)
    caches.trim()
    caches.fill()
    caches.replace(replacements)
    return caches


class Caches:
    """A placement, with what it would cost to add and to drop each copy: infinity where that cannot be."""

    def __init__(self, stage: Stage, sets: Bools) -> None:
        self.stage, self.sets = stage, sets.copy()
        self.adding, self.dropping = np.empty(sets.shape), np.empty(sets.shape)
        self.room = stage.capacities - stage.sizes @ sets
        self._smallest = stage.sizes.min()
        self._reckon(np.arange(len(sets)))

    def trim(self) -> None:
        """Drop the copies that are missed least, until there are not too many and the rest fit."""
        for content in np.flatnonzero(self.sets.sum(axis=1) > self.stage.most_copies):
            while self.sets[content].sum() > self.stage.most_copies:
                self._flip(self.dropping[content].argmin(), content)
        for station in np.flatnonzero(self.room < 0):
            while self.room[station] < 0:
                self._flip(station, (self.dropping[:, station] / self.stage.sizes).argmin())

    def fill(self) -> None:
        """While a copy fits and pays, add the one that saves most for its size."""
        sizes = self.stage.sizes
        best = np.where(sizes[:, None] <= self.room, self.adding, 0).min(axis=1) / sizes
        queue = sorted((float(best[content]), int(content)) for content in np.flatnonzero(best < 0))
        # A content's best copy only gets worse, so one that is as good as queued is the best of all.
        while queue and self.room.max() >= self._smallest:
            queued, content = heappop(queue)
            costs = np.where(sizes[content] <= self.room, self.adding[content], 0) / sizes[content]
            if (cost := float(costs.min())) <= queued:
                self._flip(costs.argmin(), content)
            if cost < 0:
                heappush(queue, (cost, content))

    def replace(self, count: int) -> None:
        """Algorithm 1: each of the `count` most wanted contents, in turn, makes its best swap if one pays."""
        sizes, ranks = self.stage.sizes, self.stage.ranks
        waiting = np.argsort(ranks)[: np.count_nonzero(ranks < count)]
        # Passes at once over those for which no swap pays, which is nearly all.
        while (hopeful := self._can_swap_in(waiting)).any():
            content, waiting = waiting[hopeful.argmax()], waiting[hopeful.argmax() + 1 :]
            makes_room = sizes[:, None] + self.room >= sizes[content]
            makes_room[content] = False
            swaps = np.where(makes_room, self.dropping + self.adding[content], np.inf)
            evicted, station = np.unravel_index(swaps.argmin(), swaps.shape)
            if swaps[evicted, station] < 0:
                self._flip(station, evicted, content)

    def prices(self) -> list[Floats]:
        """Guesses at the price of each station's room: from the best copy left out, and the worst kept."""
        sizes = self.stage.sizes[:, None]
        left_out = (-self.adding / sizes).max(axis=0, initial=0)
        kept = (self.dropping / sizes).min(axis=0)
        return [left_out, np.clip(kept, 0, left_out)] if (kept < left_out).any() else [left_out]

    def _can_swap_in(self, contents: Ints) -> Bools:
        """Whether, at some station, each saves more than the cheapest eviction that makes room for it."""
        sizes, pays = self.stage.sizes, np.zeros(len(contents), dtype=bool)
        adding = self.adding[contents]
        for station in np.flatnonzero(adding.min(axis=0, initial=np.inf) + self.dropping.min(axis=0) < 0):
            held = np.flatnonzero(self.sets[:, station])
            held = held[np.argsort(sizes[held])]
            cheapest = np.minimum.accumulate(np.append(np.inf, self.dropping[held[::-1], station]))[::-1]
            large_enough = np.searchsorted(sizes[held] + self.room[station], sizes[contents])
            pays |= adding[:, station] + cheapest[large_enough] < 0
        return pays

    def _flip(self, station: np.integer, *contents: int | np.integer) -> None:
        rows = np.array(contents)
        self.sets[rows, station] ^= True
        # Summed afresh, so that rounding cannot build up.
        self.room[station] = self.stage.capacities[station] - self.stage.sizes @ self.sets[:, station]
        self._reckon(rows)

    def _reckon(self, rows: Ints) -> None:
        sets = self.sets[rows]
        changes = self.stage.flips(sets, rows)
        enough = sets.sum(axis=1, keepdims=True) >= self.stage.most_copies
        self.adding[rows] = np.where(sets | enough, np.inf, changes)
        self.dropping[rows] = np.where(sets, changes, np.inf)
