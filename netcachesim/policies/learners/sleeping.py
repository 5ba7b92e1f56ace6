"""UCB for cells that overlap."""

from __future__ import annotations

import numpy as np

from netcachesim.model.arrays import Floats
from netcachesim.model.messages import View
from netcachesim.policies.learners.ucb import UCB


class SleepingUCB(UCB):
    """UCB-CS, reconstructed from its description in the RETINA paper.

    What a station with users in common holds sleeps. Where both hold a content it stays awake at the one
    added first, or both would drop it and take it again in step. It needs `scope="network"` to see them.
    """

    def __init__(self, radius: float = 2) -> None:
        super().__init__(radius)

    def start(self, view: View) -> None:
        super().start(view)
        self._overlap = (view.reach.T @ view.reach) & ~np.eye(len(view.stations), dtype=bool)

    def values(self, view: View) -> Floats:
        values = super().values(view)
        if self._overlap.any():
            values[np.where(view.held, np.tril(self._overlap) @ view.held, self._overlap @ view.held)] = 0
        return values
