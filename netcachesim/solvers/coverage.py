"""The problem that the joint solvers share: a group of users is served by all the stations in its reach."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from netcachesim.model.arrays import Bools, Floats, Ints
from netcachesim.solvers.greedy import fill_in_order, ranked, take_what_fits
from netcachesim.solvers.problem import Problem, finite

_FEW = 100
"""So few contents are not worth pruning: with all of them, one model serves every epoch."""


@dataclass(frozen=True, eq=False)
class Coverage:
    """Maximise Σ values × served, over groups and contents.

    Attributes:
        values: Groups × contents, finite and not negative.
        reach: Groups × stations. No two groups have the same reach, and each has some station.
        sizes: Bytes, for each content.
        capacities: Bytes, for each station.
        fractional: Whether part of a content may be held.
        overhead: A content decodes from fractions that add up to 1 plus this, or from one whole copy.
        exactly_one: Whether a content that two stations in reach hold is worth nothing.
    """

    values: Floats
    reach: Bools
    sizes: Floats
    capacities: Floats
    fractional: bool = False
    overhead: float = 0
    exactly_one: bool = False

    @classmethod
    def of(cls, problem: Problem, fractional: bool) -> Coverage:
        """The problem in this form. Without `reach`, each station has a group of its own."""
        reach = np.eye(len(problem.capacities), dtype=bool) if problem.reach is None else problem.reach
        reach, sizes = reach & (problem.capacities > 0), problem.sizes
        values = np.maximum(problem.values, 0)
        if np.isinf(values).any():
            # A fraction of an infinite value must outweigh any shifting of other fractions that it forces.
            values = finite(values / sizes, margin=100) * sizes if fractional else finite(values)
        served = reach.any(axis=1)
        reaches, group_of = np.unique(reach[served], axis=0, return_inverse=True)
        merged = np.zeros((len(reaches), len(sizes)))
        np.add.at(merged, group_of.ravel(), values[served])
        return cls(merged, reaches, sizes, problem.capacities, fractional)

    @property
    def overlaps(self) -> bool:
        """Whether anything is of worth to a group that reaches several stations."""
        return bool(self.values[self.reach.sum(axis=1) > 1].any())

    def station_values(self) -> Floats:
        """What each content is worth to each station, were there no other station."""
        return self.reach.T @ self.values

    def served(self, held: Floats) -> Floats:
        """Groups × contents: how much of each content this placement serves."""
        gathered: Floats = self.reach @ held
        if self.exactly_one:
            return np.where(gathered == 1, 1.0, 0.0)
        return np.where(self.reach @ (held == 1), 1.0, np.minimum(1, gathered / (1 + self.overhead)))

    def worth(self, held: Floats) -> float:
        """The objective."""
        return float((self.values * self.served(held)).sum())

    def bound(self) -> float:
        """No placement is worth more than everything, or than the stations' fractional knapsacks together."""
        alone = sum(
            values @ fill_in_order(ranked(values / self.sizes), self.sizes, capacity)
            for values, capacity in zip(self.station_values(), self.capacities, strict=True)
        )
        return float(min(alone, self.values.sum()))

    def greedy(self) -> Floats:
        """A placement that needs no back end: each station in turn takes the whole contents that add most."""
        held = np.zeros((len(self.capacities), len(self.sizes)))
        for station, capacity in enumerate(self.capacities):
            without = self.served(held)
            held[station] = 1
            gains = (self.values * (self.served(held) - without)).sum(axis=0)
            held[station] = 0
            held[station, take_what_fits(ranked(gains / self.sizes), self.sizes, capacity)] = 1
        return held

    def trimmed(self, held: Floats) -> Floats:
        """The placement without what serves nobody, which a model may put in spare room at no loss."""
        held = held.copy()
        for station, groups in enumerate(self.reach.T):
            own, held[station] = held[station].copy(), 0
            others = self.reach[groups]
            wanted = (self.values[groups] > 0) & ~(others @ (held == 1))
            lacking = np.where(wanted, 1 + self.overhead - others @ held, 0).max(axis=0, initial=0)
            held[station] = np.where(lacking < own - 1e-9, lacking, own)
        return held

    def candidates(self) -> Ints:
        """Contents among which there is an optimum.

        A group's densest contents, up to the room in its reach, can always take more bytes. So a station need
        not hold what is worth no more per byte, to all its groups together, than the last of those. The swap
        needs fractions or equal sizes.
        """
        if len(self.sizes) <= _FEW:
            return np.arange(len(self.sizes))
        if self.exactly_one or not (self.fractional or np.ptp(self.sizes) == 0):
            return np.flatnonzero(self.values.any(axis=0))
        kept, prices = np.zeros(len(self.sizes), dtype=bool), np.zeros(len(self.capacities))
        for densities, reach in zip(self.values / self.sizes, self.reach, strict=True):
            order = ranked(densities)
            last = np.searchsorted(np.cumsum(self.sizes[order]), self.capacities[reach].sum())
            kept[order[: last + 1]] = True
            if last < len(order):
                prices[reach] = np.maximum(prices[reach], densities[order[last]] / (1 + self.overhead))
        dearer = self.station_values() / self.sizes > prices[:, None] * (1 + 1e-12)
        return np.flatnonzero(kept | dearer.any(axis=0))

    def only(self, contents: Ints) -> Coverage:
        """The problem of placing these contents."""
        return replace(self, values=self.values[:, contents], sizes=self.sizes[contents])
