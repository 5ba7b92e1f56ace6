"""Quantities that change over time, such as a measured rate or delay."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from netcachesim.errors import InputError
from netcachesim.model.arrays import Floats, amounts, read_only
from netcachesim.units import Quantity, parse_time


class Series:
    """A step function of time: each value holds until the next, and the whole repeats every `period`.

    As a link's rate the values are bits a second; as its delay, seconds one way. The first sample is at
    time 0. With no `period`, the last value lasts as long as the one before it.
    """

    def __init__(self, times: ArrayLike, values: ArrayLike, period: Quantity | None = None) -> None:
        stamps, self.values = amounts("times", times), amounts("values", values)
        if len(stamps) != len(self.values) or not len(stamps):
            raise InputError(
                f"a series has {len(stamps)} times and {len(self.values)} values. "
                "Give one time for each value, and at least one."
            )
        steps = np.diff(stamps)
        if (steps <= 0).any():
            at = int(np.argmax(steps <= 0)) + 1
            raise InputError(f"times[{at}] is {stamps[at]:g}, after {stamps[at - 1]:g}. Give rising times.")
        self.times: Floats = read_only(stamps - stamps[0])
        last = float(self.times[-1])
        if period is None:
            period = last + float(steps[-1]) if len(steps) else 1.0
        self.period = parse_time(period, "period")
        if self.period <= last:
            raise InputError(
                f"period is {period!r}, and the last sample is at {last:g} s. Give a longer one."
            )

    @property
    def lengths(self) -> Floats:
        """Seconds for which each value holds."""
        return np.diff(self.times, append=self.period)

    @property
    def mean(self) -> float:
        """The mean over time."""
        return float(self.values @ self.lengths) / self.period

    def __repr__(self) -> str:
        return f"{type(self).__name__}({len(self.values)} steps over {self.period:g} s, mean {self.mean:g})"


class Bandwidth(Series):
    """A measured rate, in bits a second. `notes` say how its file was understood."""

    def __init__(
        self, times: ArrayLike, values: ArrayLike, period: Quantity | None = None, notes: Iterable[str] = ()
    ) -> None:
        super().__init__(times, values, period)
        self.notes = tuple(notes)


class Latency(Series):
    """Measured round trips, in seconds. A link takes half of each as its delay one way.

    `lost` probes are counted and have no sample: the round trip before them holds.
    """

    def __init__(
        self,
        times: ArrayLike,
        values: ArrayLike,
        period: Quantity | None = None,
        lost: int = 0,
        notes: Iterable[str] = (),
    ) -> None:
        super().__init__(times, values, period)
        self.lost = lost
        self.notes = tuple(notes)

    def one_way(self) -> Series:
        """Half of each round trip."""
        return Series(self.times, self.values / 2, self.period)
