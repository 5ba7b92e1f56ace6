"""UCB for users who are not always free."""

from __future__ import annotations

import numpy as np

from netcachesim.model.arrays import Floats
from netcachesim.model.messages import Report, View
from netcachesim.policies.learners.ucb import UCB


class AvailabilityUCB(UCB):
    """CFAUD, reconstructed from its description in the RETINA paper.

    Counts are scaled by users over free users. A content whose viewing outlasts the slot sleeps, so every
    request that is credited has been watched to its end. At the longest slot this is plain UCB.
    """

    def __init__(self, radius: float = 1.5) -> None:
        super().__init__(radius)

    def start(self, view: View) -> None:
        super().start(view)
        self._users = self._free = view.users

    def observe(self, report: Report) -> None:
        # A slot in which nobody could ask says nothing. A parent has no users, and sees all of its demand.
        informative = (self._free > 0) | (self._users == 0)
        scale = np.maximum(self._users, 1) / np.maximum(self._free, 1)
        self.credit(report.requests * scale[:, None], report.held & informative[:, None])
        self._free = report.free_users

    def values(self, view: View) -> Floats:
        values = super().values(view)
        if view.viewing_times is not None and view.slot_length is not None:
            values[:, view.viewing_times[view.types] > view.slot_length * (1 + 1e-9)] = 0
        return values
