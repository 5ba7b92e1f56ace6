"""Learners that remember one slot, or nothing."""

from __future__ import annotations

import numpy as np

from netcachesim.model.arrays import Floats
from netcachesim.model.messages import Report, View
from netcachesim.policies.base import Learner


class Constant(Learner):
    """Every content is worth the same. Packed by value per byte, this holds the smallest."""

    def values(self, view: View) -> Floats:
        return np.ones(view.shape)


class Myopic(Learner):
    """Keep the held contents that were asked for in the last slot, and fill the rest at random."""

    def start(self, view: View) -> None:
        self._wanted = np.zeros(view.shape, dtype=bool)

    def observe(self, report: Report) -> None:
        self._wanted = report.held & (report.requests > 0)

    def values(self, view: View) -> Floats:
        return np.where(self._wanted, np.inf, 1 - view.rng.random(view.shape))
