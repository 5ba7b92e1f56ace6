"""Online gradient ascent (Paschos, Destounis, Vigneri and Iosifidis, INFOCOM 2019; arXiv 1904.09849)."""

from __future__ import annotations

import math

import numpy as np

from netcachesim.errors import whole_number
from netcachesim.model.arrays import Floats
from netcachesim.model.messages import Decision, Report, View
from netcachesim.policies.base import Policy


class GradientAscent(Policy):
    """Add η to a content's fraction for each request, then project back onto what fits.

    It holds fractions, so judge it by `byte_hit_ratio`. A slot's requests make one step. Sizes are counted in
    mean contents, and a request adds η over its size: an extension by value per byte.

    Args:
        horizon: T, the requests that a station will see. Then η = √(2 min(C, N − C) / T). By default T is the
            sum of the squared steps so far, which is the requests so far if each slot has one.
    """

    feedback = "all"
    needs_slot_length = True

    def __init__(self, horizon: int | None = None) -> None:
        self.horizon = None if horizon is None else whole_number("horizon", horizon, 1)

    def start(self, view: View) -> None:
        self._units, self._room = view.sizes / view.sizes.mean(), view.capacities[0] / view.sizes.mean()
        self._diameter = math.sqrt(2 * max(0.0, min(self._room, len(view.sizes) - self._room)))
        self._fractions, self._squares = np.zeros(len(view.sizes)), 0.0

    def observe(self, report: Report) -> None:
        step = report.requests[0] / self._units
        self._squares += float(step @ report.requests[0])
        if step.any():
            # Where all fits there is nothing to weigh up.
            eta = self._diameter / math.sqrt(self.horizon or self._squares) or self._units.max()
            self._fractions = projected(self._fractions + eta * step, self._units, self._room)

    def decide(self, view: View) -> Decision:
        return Decision(self._fractions[None])


def projected(point: Floats, sizes: Floats, room: float) -> Floats:
    """The nearest fractions that fit, each byte counting alike: all are lowered alike, and clipped."""
    some = np.flatnonzero(point > 0)
    positive, weights, low, high = point[some], sizes[some], 0.0, float(point.max())
    if np.minimum(positive, 1) @ weights <= room:
        high = 0.0
    while high - low > 1e-13 * (1 + high):
        middle = (low + high) / 2
        low, high = (middle, high) if (positive - middle).clip(0, 1) @ weights > room else (low, middle)
    return (point - high).clip(0, 1)
