"""How much a station may fill, so that its fills yield to its users."""

from __future__ import annotations

import math

import numpy as np

from netcachesim.model.arrays import Bools, Floats, Ints

_SHARE_OF_IDLE, _LEAST_SHARE = 0.5, 0.02
"""Fills get half of what the backhaul left idle in the last slot. A little is theirs even if it was never
idle, since only fills can relieve it."""


class Allowance:
    """The last fill of a slot may overdraw it, and the debt is paid from later slots."""

    def __init__(self, sizes: Floats, capacity: float, rate: float) -> None:
        self._sizes, self._capacity, self._speed = sizes, capacity, rate / 8
        self._debt = 0.0

    def step(self, old: Floats, new: Floats, values: Floats, busy: float, seconds: float) -> Floats:
        """As far from the `old` placement toward the `new` as a slot of so many seconds allows.

        The densest additions go first, and only as much is dropped as they need.
        """
        if math.isinf(self._speed):
            return new
        allowed = self._speed * seconds * max(_SHARE_OF_IDLE * (1 - busy), _LEAST_SHARE) - self._debt
        added, dropped = (self._densest(changes, values) for changes in (new > old, new < old))
        sizes = (new - old)[added] * self._sizes[added]
        starts = np.cumsum(sizes) - sizes < allowed
        self._debt = max(0.0, float(sizes[starts].sum()) - allowed)
        if starts.all():
            return new
        placement = new.copy()
        placement[added[~starts]] = old[added[~starts]]
        room = self._capacity - placement @ self._sizes
        stay = dropped[np.cumsum((old - new)[dropped] * self._sizes[dropped]) <= room]
        placement[stay] = old[stay]
        return placement

    def _densest(self, chosen: Bools, values: Floats) -> Ints:
        contents = np.flatnonzero(chosen)
        return contents[np.argsort(-values[contents] / self._sizes[contents], kind="stable")]
