"""A forecast by exponential smoothing."""

from __future__ import annotations

import numpy as np

from netcachesim.errors import InputError, number
from netcachesim.model.arrays import Floats
from netcachesim.model.messages import Report, View
from netcachesim.policies.base import Learner
from netcachesim.policies.learners.means import BARELY


class TripleSmoothing(Learner):
    """SCCP, reconstructed from its description in the RETINA paper.

    Brown's triple exponential smoothing: the counts are smoothed three times over with weight `alpha`, and a
    parabola through the three forecasts the next slot.
    """

    def __init__(self, alpha: float = 0.1) -> None:
        self.alpha = number("alpha", alpha, most=1)
        if self.alpha in (0, 1):
            raise InputError(f"alpha is {alpha!r}. Give a number strictly between 0 and 1.")

    def start(self, view: View) -> None:
        self._smoothed = np.zeros((3, *view.shape))

    def observe(self, report: Report) -> None:
        latest = report.requests.astype(np.float64)
        for smoothed in self._smoothed:
            smoothed += self.alpha * (latest - smoothed)
            latest = smoothed

    def values(self, view: View) -> Floats:
        a = self.alpha
        once, twice, thrice = self._smoothed
        level = 3 * once - 3 * twice + thrice
        slope = a / (2 * (1 - a) ** 2) * ((6 - 5 * a) * once - (10 - 8 * a) * twice + (4 - 3 * a) * thrice)
        curve = (a / (1 - a)) ** 2 * (once - 2 * twice + thrice)
        forecast: Floats = np.maximum(level + slope + curve / 2, BARELY)
        return forecast
