"""What every bandit keeps."""

from __future__ import annotations

import numpy as np

from netcachesim.model.arrays import Bools, Floats, Ints
from netcachesim.model.messages import Report, View
from netcachesim.policies.base import Learner

BARELY = 1e-9
"""A worth so small that it only earns a content the room that nothing else wants."""


class MeanRewards(Learner):
    """Each content's mean reward over the slots in which it was held."""

    def start(self, view: View) -> None:
        self.rewards = np.zeros(view.shape)
        self.times_cached = np.zeros(view.shape)

    def observe(self, report: Report) -> None:
        self.credit(report.requests, report.held)

    def credit(self, rewards: Floats | Ints, held: Bools) -> None:
        """Count one more slot, with its reward, for each content held."""
        self.rewards += rewards * held
        self.times_cached += held

    def means(self) -> Floats:
        """The mean rewards; infinite for the untried, so that they go first."""
        return np.where(self.times_cached > 0, self.rewards / np.maximum(self.times_cached, 1), np.inf)
