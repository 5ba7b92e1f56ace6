"""Making a new step function from the steps of a measured one."""

from __future__ import annotations

import numpy as np

from netcachesim.model.arrays import Floats

STEPS = 50_000
"""A drawn series has about so many steps, or as many as were measured if that is more. Then it loops."""

Drawn = tuple[Floats, Floats, float]
"""Times, values and period."""


def independently(lengths: Floats, values: Floats, rng: np.random.Generator) -> Drawn:
    """Steps drawn with replacement. Each keeps its length, so that the mean over time is kept."""
    chosen = rng.integers(len(values), size=max(STEPS, len(values)))
    ends = np.cumsum(lengths[chosen])
    return _rising(np.append(0, ends[:-1]), values[chosen], float(ends[-1]))


def in_blocks(times: Floats, values: Floats, period: float, block: float, rng: np.random.Generator) -> Drawn:
    """Stretches of `block` seconds, each from a random time: the circular block bootstrap."""
    count = max(20, int(max(STEPS, len(times)) / (1 + len(times) * block / period)))
    starts, twice = rng.random(count) * period, np.append(times, times + period)
    first = twice.searchsorted(starts, side="right") - 1
    sizes = twice.searchsorted(starts + block) - first
    blocks = np.arange(count).repeat(sizes)
    steps = first[blocks] + np.arange(len(blocks)) - (np.cumsum(sizes) - sizes)[blocks]
    within = np.maximum(twice[steps] - starts[blocks], 0)
    return _rising(blocks * block + within, values[steps % len(values)], count * block)


def _rising(times: Floats, values: Floats, period: float) -> Drawn:
    """Without the steps that rounding has left no length."""
    lasting = times < np.minimum.accumulate(np.append(times[1:], period)[::-1])[::-1]
    return times[lasting], values[lasting], period
