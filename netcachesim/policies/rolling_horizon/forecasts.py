"""Learners that are told the current rates, as the paper's policies are. All are oracles."""

from __future__ import annotations

import numpy as np

from netcachesim.errors import InputError, number
from netcachesim.model.arrays import Floats
from netcachesim.model.messages import View
from netcachesim.model.popularity import Zipf
from netcachesim.policies.base import Learner


class MeanForecast(Learner):
    """Eq. 5's weights: the next slot's rates, and their conditional mean over `horizon` more."""

    is_oracle = True

    def __init__(self, horizon: int) -> None:
        self.horizon = horizon

    def values(self, view: View) -> Floats:
        slots = range(slots_ahead(view, self.horizon) + 1)
        return sum((true_rates(view, ahead) for ahead in slots), np.zeros(view.shape))


class SampledForecast(MeanForecast):
    """The same with eq. 4 as printed, in which the forecast draws noise of its own."""

    def check(self, view: View) -> None:
        if not hasattr(view.truth, "sampled_requests"):
            raise InputError(
                'forecast="sampled" draws the noise of workloads.Autoregressive, which is not in use. '
                'Give forecast="mean" or "fitted".'
            )

    def values(self, view: View) -> Floats:
        ahead = slots_ahead(view, self.horizon)
        rates = view.truth.sampled_requests(view.slot_length, view.slot, ahead, view.rng)
        return np.outer(at_home(view).any(axis=1), rates)


class ZipfToTheDaysEnd(Learner):
    """Eq. 14's weights: the rates, and for each slot left in the day a Zipf share of their total, by rank."""

    is_oracle = True

    def __init__(self, exponent: float = 0.8) -> None:
        self.law = Zipf(number("exponent", exponent))

    def check(self, view: View) -> None:
        if not view.free_updates_every:
            raise InputError(
                "One-step looks to the end of the day, and this network has no days. "
                "Give Network(free_updates_every=24)."
            )

    def start(self, view: View) -> None:
        self._order = view.stream("ranks").permutation(len(view.sizes))
        self._exists = np.zeros(len(view.sizes), dtype=bool)

    def values(self, view: View) -> Floats:
        rates = true_rates(view)
        self._exists |= rates.any(axis=0)
        contents = self._order[self._exists[self._order]]
        shares = np.zeros(len(view.sizes))
        if len(contents):
            ranked = contents[np.argsort(-rates.sum(axis=0)[contents], kind="stable")]
            shares[ranked] = self.law.probabilities(len(ranked))
        return rates + slots_ahead(view, view.free_updates_every or 0) * np.outer(rates.sum(axis=1), shares)


def slots_ahead(view: View, horizon: int) -> int:
    """The horizon, cut at the day's end: the free update then makes later demand irrelevant."""
    day = view.free_updates_every
    return min(horizon, day - 1 - view.slot % day) if day else horizon


def true_rates(view: View, ahead: int = 0) -> Floats:
    """Stations × contents: the mean requests of each station's own users, since costs are paid from home."""
    assert view.expected_requests is not None
    rates: Floats = at_home(view) @ view.expected_requests(ahead)
    return rates


def at_home(view: View) -> Floats:
    """Stations × groups of users: 1 where the station is the group's home."""
    return np.equal.outer(np.arange(len(view.stations)), view.homes).astype(float)
