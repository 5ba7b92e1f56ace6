"""Arithmetic on a looping step function. Each call is a binary search, however many steps it spans."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from math import inf
from typing import cast

import numpy as np

from netcachesim.model.series import Series


class Steps:
    """A series, with its running integral. `scale` converts its values, such as bits to bytes.

    The compiled engine runs these same methods, so they use nothing but the fields below.
    """

    times: list[float]
    values: list[float]
    totals: list[float]
    count: int
    each_loop: float
    period: float
    peak: float
    offset: float

    def __init__(self, series: Series, scale: float = 1) -> None:
        values = series.values * scale
        totals = np.append(0.0, np.cumsum(values * series.lengths))
        self.times, self.values, self.totals = (
            cast(list[float], a.data) for a in (series.times, values, totals)
        )
        self.offset = series.offset
        self.count, self.each_loop = len(self.times), self.totals[-1]
        self.period = series.period
        self.peak = float(values.max())

    def at(self, time: float) -> float:
        """The value in force."""
        return self.values[self._step_at((time + self.offset) % self.period)]

    def between(self, start: float, end: float) -> float:
        """The integral from `start` to `end`."""
        first_loop, first_phase = divmod(start + self.offset, self.period)
        last_loop, last_phase = divmod(end + self.offset, self.period)
        return (last_loop - first_loop) * self.each_loop + self._up_to(last_phase) - self._up_to(first_phase)

    def reaching(self, start: float, amount: float) -> float:
        """The first time at which the integral from `start` reaches `amount`."""
        each_loop = self.each_loop
        if each_loop == 0:
            return inf
        loop, phase = divmod(start + self.offset, self.period)
        target = self._up_to(phase) + amount
        # A transfer that ends just as the rate drops to zero must not wait out the gap for a rounding error.
        slack = 1e-13 * target + 1e-15 * (start + self.offset) * self.peak
        if amount <= slack:
            return start
        loops, rest = divmod(target - slack, each_loop)
        if rest == 0:
            loops, rest = loops - 1, each_loop
        step = bisect_left(self.totals, rest, 0, self.count + 1) - 1
        within = min(rest + slack, self.totals[step + 1]) - self.totals[step]
        end = (loop + loops) * self.period + self.times[step] + within / self.values[step]
        return max(start, end - self.offset)

    def flowing_from(self, start: float) -> float:
        """The first time from `start` on at which the value is above zero."""
        if self.each_loop == 0:
            return inf
        loop, phase = divmod(start + self.offset, self.period)
        step = self._step_at(phase)
        if self.values[step] > 0:
            return start
        if self.totals[step] == self.each_loop:
            loop, step = loop + 1, 0
        step = bisect_right(self.totals, self.totals[step], 0, self.count + 1) - 1
        return max(start, loop * self.period + self.times[step] - self.offset)

    def _step_at(self, phase: float) -> int:
        return bisect_right(self.times, phase, 0, self.count) - 1

    def _up_to(self, phase: float) -> float:
        step = self._step_at(phase)
        return self.totals[step] + self.values[step] * (phase - self.times[step])


class Steady:
    """A constant that answers as `Steps` does."""

    def __init__(self, value: float) -> None:
        self.value = value

    def between(self, start: float, end: float) -> float:
        """The integral from `start` to `end`."""
        return (end - start) * self.value

    def reaching(self, start: float, amount: float) -> float:
        """The first time at which the integral from `start` reaches `amount`."""
        return start + amount / self.value if self.value else inf

    def flowing_from(self, start: float) -> float:
        """The first time from `start` on at which the value is above zero."""
        return start if self.value else inf
