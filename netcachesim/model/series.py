"""Quantities that change over time, such as a measured rate or delay."""

from __future__ import annotations

import copy
from collections.abc import Iterable
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from netcachesim.errors import InputError, number, one_of
from netcachesim.model import resampling
from netcachesim.model.arrays import Floats, amounts, read_only
from netcachesim.units import Quantity, parse_rate, parse_time, positive


class Series:
    """A step function of time: each value holds until the next, and the whole repeats every `period`.

    As a link's rate the values are bits a second; as its delay, seconds one way. The first sample is at
    time 0. With no `period`, the last value lasts as long as the one before it.

    Attributes:
        sampling: How each link is to follow the series: see `sampled`.
        block: The length of a block, where it is sampled in blocks.
        offset: How far into the series a run starts.
    """

    sampling, block, offset = "in-order", 0.0, 0.0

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

    def scaled(self, mean: Quantity) -> Self:
        """The same shape, with this mean over time."""
        if not self.mean:
            raise InputError(
                f"the series is zero throughout, so it cannot be scaled to {mean!r}. Give another."
            )
        scaled = copy.copy(self)
        scaled.values = read_only(self.values * (self._parse(mean, "mean") / self.mean))
        return scaled

    def sampled(self, how: str = "offset", block: Quantity | None = None) -> Self:
        """The same series, which each link that uses it follows in its own way. The run's seed decides.

        Args:
            how: "in-order" from the start, as by default; "offset" in order from a random time;
                "independent" by random steps; "blocks" by random stretches, which keep its correlation.
            block: The length of a stretch, such as "10 s".
        """
        sampled = copy.copy(self)
        sampled.sampling = one_of("sampling", how, ("in-order", "offset", "independent", "blocks"))
        if (how == "blocks") != (block is not None):
            raise InputError(
                f'sampling is "{how}" and block is {block!r}. Give block="10 s" with "blocks" only.'
            )
        sampled.block = 0.0 if block is None else positive(parse_time, block, "block")
        if sampled.block > self.period:
            raise InputError(
                f"block is {block!r}, but the series lasts {self.period:g} s. Give a shorter one."
            )
        return sampled

    def drawn(self, rng: np.random.Generator) -> Series:
        """What one link follows in one run."""
        if self.sampling == "independent":
            return Series(*resampling.independently(self.lengths, self.values, rng))
        if self.sampling == "blocks":
            return Series(*resampling.in_blocks(self.times, self.values, self.period, self.block, rng))
        if self.sampling == "in-order":
            return self
        shifted = self.sampled("in-order")
        shifted.offset = rng.random() * self.period
        return shifted

    def _parse(self, value: Quantity, what: str) -> float:
        return number(f"{what} (in the series' own unit)", value)

    def __repr__(self) -> str:
        steps = f"{len(self.values)} steps over {self.period:g} s"
        return f"{type(self).__name__}({steps}, mean {self._mean_text()})"

    def _mean_text(self) -> str:
        return f"{self.mean:g}"


class Bandwidth(Series):
    """A measured rate, in bits a second. `notes` say how its file was understood."""

    def __init__(
        self, times: ArrayLike, values: ArrayLike, period: Quantity | None = None, notes: Iterable[str] = ()
    ) -> None:
        super().__init__(times, values, period)
        self.notes = tuple(notes)

    def _parse(self, value: Quantity, what: str) -> float:
        return parse_rate(value, what)

    def _mean_text(self) -> str:
        return f"{self.mean / 1e6:.4g} Mb/s"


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
        halves = Series(self.times, self.values / 2, self.period)
        halves.sampling, halves.block = self.sampling, self.block
        return halves

    def _parse(self, value: Quantity, what: str) -> float:
        return parse_time(value, what)

    def _mean_text(self) -> str:
        return f"{self.mean * 1e3:.4g} ms"
