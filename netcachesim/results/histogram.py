"""Percentiles of latency in fixed memory."""

from __future__ import annotations

import math

import numpy as np

from netcachesim.model.arrays import Floats

SHORTEST, LONGEST = 1e-9, 1e10
STEP = math.log(1.002)
_BINS = 2 + int(math.log(LONGEST / SHORTEST) / STEP)


class Histogram:
    """Each bin is 0.2 % wider than the last, so a percentile is within 0.1 %. Under 1 ns counts as zero."""

    def __init__(self) -> None:
        self.counts = np.zeros(_BINS, dtype=np.int64)

    def add(self, seconds: Floats) -> None:
        """Count these latencies."""
        timed = seconds[seconds >= SHORTEST]
        bins = 1 + (np.log(np.minimum(timed, LONGEST) / SHORTEST) / STEP).astype(np.int64)
        self.counts += np.bincount(bins, minlength=_BINS)
        self.counts[0] += len(seconds) - len(timed)

    def percentiles(self, percents: list[float]) -> Floats:
        """Interpolated between neighbouring ranks, as `numpy.percentile` does."""
        below = np.cumsum(self.counts)
        ranks = np.array(percents) / 100 * (below[-1] - 1)
        bins = below.searchsorted([np.floor(ranks), np.ceil(ranks)], side="right")
        low, high = np.where(bins == 0, 0, SHORTEST * np.exp((bins - 0.5) * STEP))
        between: Floats = low + (high - low) * (ranks % 1)
        return between
