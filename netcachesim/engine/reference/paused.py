"""A rate with outages."""

from __future__ import annotations

from bisect import bisect_right
from math import inf

from netcachesim.engine.steps import Steady, Steps


class Paused:
    """Answers as `Steps` does, with a rate of zero in each pause. Pauses are added as they begin."""

    def __init__(self, rate: Steady | Steps) -> None:
        self._rate = rate
        self._pauses: list[tuple[float, float]] = []

    def pause(self, start: float, end: float) -> None:
        """Add a pause that starts no earlier than the last."""
        if self._pauses and start <= self._pauses[-1][1]:
            start, before = self._pauses.pop()
            end = max(end, before)
        self._pauses.append((start, end))

    def between(self, start: float, end: float) -> float:
        """The integral from `start` to `end`."""
        return sum(self._rate.between(a, min(b, end)) for a, b in self._spells(start) if a < end)

    def reaching(self, start: float, amount: float) -> float:
        """The first time at which the integral from `start` reaches `amount`."""
        for a, b in self._spells(start):
            if (time := self._rate.reaching(a, amount)) <= b * (1 + 1e-14):
                return time
            amount -= self._rate.between(a, b)
        return inf

    def flowing_from(self, start: float) -> float:
        """The first time from `start` on at which the value is above zero."""
        return next((time for a, b in self._spells(start) if (time := self._rate.flowing_from(a)) < b), inf)

    def _spells(self, start: float) -> list[tuple[float, float]]:
        """The stretches without a pause, from `start` on."""
        spells = []
        for begins, ends in self._pauses[bisect_right(self._pauses, start, key=lambda pause: pause[1]) :]:
            if begins > start:
                spells.append((start, begins))
            start = ends
        return [*spells, (start, inf)] if start < inf else spells
