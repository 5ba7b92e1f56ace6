"""What each content is worth: to the paper's scheme, and to its rivals. All of them see all demand."""

from __future__ import annotations

import math
from abc import abstractmethod
from collections import deque
from collections.abc import Sequence
from typing import Protocol, runtime_checkable

import numpy as np

from netcachesim.errors import number
from netcachesim.model.arrays import Floats, Ints
from netcachesim.model.messages import Report, View
from netcachesim.policies.base import Learner
from netcachesim.policies.learners.means import BARELY
from netcachesim.units import Quantity, parse_size, positive


class RewardLearner(Learner):
    """A learner that phase II can consult."""

    @abstractmethod
    def rewards(self, view: View) -> Floats:
        """Stations × contents: the mean reward of a slot, with no bonus."""


def sizes_in_units(view: View, unit: float | None = None) -> Floats:
    """A bonus does not grow with sizes, so they need a unit. By default it is the smallest in the library."""
    return view.sizes / (unit or view.sizes[slice(None) if view.alive is None else view.alive].min())


class DiscountedUCB(RewardLearner):
    """reward + ρ √(2 ln n / T), Algorithm 1's step 4, with every sum over slots discounted.

    The reward is the mean of size × the summed rates of those who asked. ρ is the bytes asked of the content
    over the most asked of any, T the slots for which it was cached, and n the sum of T.

    Args:
        discount: β.
        floor: The least that T counts for. With 0, as printed, whatever was asked for and never cached goes
            first.
        unit: The size that counts 1 in a reward.
    """

    needs_requests_by_user = True

    def __init__(self, discount: float = 0.9, floor: float = 1, unit: Quantity | None = None) -> None:
        self.discount, self.floor = number("discount", discount, most=1), number("floor", floor)
        self.unit = None if unit is None else positive(parse_size, unit, "unit")

    def start(self, view: View) -> None:
        self._sizes = sizes_in_units(view, self.unit)
        self._sums = np.zeros((3, *view.shape))
        self._slots = 0.0

    def observe(self, report: Report) -> None:
        self._sums *= self.discount
        self._slots = self.discount * self._slots + 1
        rated, requests, times_cached = self._sums
        requests += report.requests
        times_cached += report.held
        if report.rates is None or report.by_user is None:
            rated += report.requests
            return
        for row, pairs in zip(rated, report.by_user, strict=True):
            np.add.at(row, pairs[:, 1], report.rates[pairs[:, 0]])

    def rewards(self, view: View) -> Floats:
        rewards: Floats = self._sums[0] * self._sizes / max(self._slots, 1)
        return rewards

    def values(self, view: View) -> Floats:
        _, requests, times_cached = self._sums * (True if view.alive is None else view.alive)
        demand = requests * self._sizes
        asked = demand > 0
        log_n = np.log(np.maximum(times_cached.sum(axis=1, keepdims=True), 1))
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            times = np.maximum(times_cached, self.floor)
            radius = np.where(times > 0, np.sqrt(2 * log_n / times), np.inf)
            bonus = np.where(asked, demand / demand.max(axis=1, keepdims=True) * radius, 0)
        # A trace's catalog lists only what will be asked for, so to fill spare room from it would be to peek.
        spare = 0 if view.alive is None else BARELY
        values: Floats = self.rewards(view) + np.nan_to_num(bonus, posinf=np.inf) + spare
        return values


class WindowedUCB(Learner):
    """requests / N + √(2 ln t / N) over the last `window` slots, in which N requests were for it while held.

    This is the paper's account of its reference 5. N is at least 1.
    """

    def __init__(self, window: int = 100) -> None:
        self.window = window

    def start(self, view: View) -> None:
        self._sums = np.zeros((2, *view.shape))
        self._recent: deque[tuple[Ints, Ints, Ints]] = deque()

    def observe(self, report: Report) -> None:
        rows, contents = report.requests.nonzero()
        requests = report.requests[rows, contents]
        counts = np.array([requests, requests * report.held[rows, contents]])
        self._sums[:, rows, contents] += counts
        self._recent.append((rows, contents, counts))
        if len(self._recent) > self.window:
            rows, contents, counts = self._recent.popleft()
            self._sums[:, rows, contents] -= counts

    def values(self, view: View) -> Floats:
        requests, hits = self._sums
        return _index(requests, hits, 2, view)


class CombinatorialUCB(Learner):
    """size × requests / T + √(1.5 ln t / T), for a content held in T slots.

    This is the paper's account of its reference 6. The requests are all there ever were, and T is at least 1.
    """

    def start(self, view: View) -> None:
        self._sizes = sizes_in_units(view)
        self._requests, self._times_cached = np.zeros((2, *view.shape))

    def observe(self, report: Report) -> None:
        self._requests += report.requests
        self._times_cached += report.held

    def values(self, view: View) -> Floats:
        return _index(self._requests * self._sizes, self._times_cached, 1.5, view)


def _index(total: Floats, count: Floats, radius: float, view: View) -> Floats:
    count = np.maximum(count, 1)
    return np.maximum(total / count + np.sqrt(radius * math.log(view.slot + 1) / count), BARELY)


class Random(Learner):
    """A new random order each time."""

    def values(self, view: View) -> Floats:
        return 1 - view.rng.random(view.shape)


@runtime_checkable
class _Rated(Protocol):
    def rated_popularity(self, stations: Sequence[str], slot: int) -> Floats: ...


class KnownPopularity(RewardLearner):
    """The true mean reward: size × popularity, each user weighted by its mean rate where it has one."""

    is_oracle = True

    def rewards(self, view: View) -> Floats:
        return self._in_slot(view, view.slot)

    def values(self, view: View) -> Floats:
        # Phase I comes before the slot's births, so it has the ranks of the slot before.
        return self._in_slot(view, max(view.slot - 1, 0))

    def _in_slot(self, view: View, slot: int) -> Floats:
        if isinstance(view.truth, _Rated):
            return view.truth.rated_popularity(view.stations, slot) * view.sizes
        assert view.expected_requests is not None
        return view.reach.T @ view.expected_requests() * view.sizes
