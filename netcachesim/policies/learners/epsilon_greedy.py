"""Mostly the best, sometimes at random."""

from __future__ import annotations

import numpy as np

from netcachesim.errors import number
from netcachesim.model.arrays import Floats
from netcachesim.model.messages import View
from netcachesim.policies.learners.means import BARELY, MeanRewards


class EpsilonGreedy(MeanRewards):
    """The mean rewards, or with probability `epsilon` a random order. Untried contents go first."""

    def __init__(self, epsilon: float = 0.1) -> None:
        self.epsilon = number("epsilon", epsilon, most=1)

    def values(self, view: View) -> Floats:
        values = self.means() + BARELY
        for station in np.flatnonzero(view.rng.random(len(values)) < self.epsilon):
            values[station] = np.where(
                np.isinf(values[station]), np.inf, 1 - view.rng.random(len(view.sizes))
            )
        return values
