"""The upper confidence bound."""

from __future__ import annotations

import math

import numpy as np

from netcachesim.errors import number, one_of
from netcachesim.model.arrays import Floats
from netcachesim.model.messages import Report, View
from netcachesim.policies.learners.means import BARELY, MeanRewards


class UCB(MeanRewards):
    """mean + √(radius × ln t / N) in slot t, for a content held in N slots (RETINA, eq. 6). Untried go first.

    Args:
        radius: How much to explore.
        reward: What a held content earns in a slot. "requests" is its own request count. "hit-ratio-change"
            is eq. 5 as printed: every held content earns the change in the station's hit ratio, taken here
            as hits over the users who were free to ask.
    """

    def __init__(self, radius: float = 1.5, reward: str = "requests") -> None:
        self.radius = number("radius", radius)
        self.reward = one_of("reward", reward, ("requests", "hit-ratio-change"))

    def start(self, view: View) -> None:
        super().start(view)
        self._askers = view.users
        self._hit_ratios = np.zeros(len(view.stations))

    def observe(self, report: Report) -> None:
        if self.reward == "requests":
            self.credit(report.requests, report.held)
            return
        hit_ratios = (report.requests * report.held).sum(axis=1) / np.maximum(self._askers, 1)
        self.credit((hit_ratios - self._hit_ratios)[:, None], report.held)
        self._askers, self._hit_ratios = report.free_users, hit_ratios

    def values(self, view: View) -> Floats:
        bonus = np.sqrt(self.radius * math.log(view.slot + 1) / np.maximum(self.times_cached, 1))
        return np.maximum(self.means() + bonus, BARELY)
