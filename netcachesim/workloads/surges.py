"""Demand that rises and falls: daily cycles, and flash crowds."""

from __future__ import annotations

import numpy as np

from netcachesim.errors import number, whole_number
from netcachesim.model.arrays import Floats
from netcachesim.model.series import Series
from netcachesim.units import Quantity, parse_time, positive
from netcachesim.workloads.base import Batch

_DAY, _STEPS = 86_400, 288


def daily_cycle(amplitude: float = 0.8, peak: Quantity = "20 h") -> Series:
    """Factors on a rate: 1 + amplitude × cos(2π (t − peak) / day), in steps of five minutes."""
    middles = (np.arange(_STEPS) + 0.5) * _DAY / _STEPS
    wave = np.cos(2 * np.pi * (middles - parse_time(peak, "peak")) / _DAY)
    return Series(middles, 1 + number("amplitude", amplitude, most=1) * wave, _DAY)


class Pace:
    """Turns real time into the time in which a cycling process is a steady one, and back."""

    def __init__(self, cycle: Series) -> None:
        self._times = np.append(cycle.times, cycle.period)
        self._totals = np.append(0, np.cumsum(cycle.values * cycle.lengths))

    def steady(self, time: float) -> float:
        """The integral of the cycle up to this time."""
        loops, phase = divmod(time, self._times[-1])
        return float(loops * self._totals[-1] + np.interp(phase, self._times, self._totals))

    def real(self, steady: Floats) -> Floats:
        """When the integral reaches each of these."""
        loops, rest = np.divmod(steady, self._totals[-1])
        times: Floats = loops * self._times[-1] + np.interp(rest, self._totals, self._times)
        return np.maximum.accumulate(times)


class FlashCrowd:
    """From `start` and for `duration`, each user also asks for one content `rate` times a second."""

    def __init__(self, content: int, start: Quantity, duration: Quantity, rate: float) -> None:
        self.content = whole_number("a flash crowd's content", content)
        self.start, self.duration = parse_time(start, "start"), positive(parse_time, duration, "duration")
        self.rate = number("rate (requests a second for each user)", rate)

    def expected(self, start: float, end: float) -> float:
        """One user's mean requests between these times."""
        return self.rate * max(0.0, min(end, self.start + self.duration) - max(start, self.start))

    def requests(self, users: int, rng: np.random.Generator) -> Batch:
        """All of them, in no order."""
        count = rng.poisson(self.rate * self.duration * users)
        times = self.start + self.duration * rng.random(count)
        return Batch(times, rng.integers(users, size=count), np.full(count, self.content))
