"""A forecast from observed counts alone."""

from __future__ import annotations

from collections import deque

import numpy as np

from netcachesim.model.arrays import Floats
from netcachesim.model.messages import Report, View
from netcachesim.policies.base import Learner
from netcachesim.policies.rolling_horizon.forecasts import at_home, slots_ahead

LAGS = 3
"""As many as the paper's model has."""


class FittedForecast(Learner):
    """The requests in the next slot and `horizon` more: a forecast of their shares, times one of their total.

    Each station's and content's share of a slot's requests is a weighted sum of: its last three shares; the
    same pooled over the stations, which are less noisy where cells are alike; and its share so far. The
    weights are fitted anew in each slot, by non-negative least squares over all the slots seen.

    The total follows the same hours of the day before, from its present level. On the first day, or on a
    network without days, it stays at that level.
    """

    def __init__(self, horizon: int) -> None:
        self.horizon = horizon

    def start(self, view: View) -> None:
        # A station reports every user in its reach, but pays only for those whose home it is.
        self._own = (at_home(view) @ view.group_sizes / np.maximum(view.users, 1))[:, None]
        self._shares: list[Floats] = []
        self._so_far = np.zeros(view.shape)
        self._totals: deque[float] = deque(maxlen=(view.free_updates_every or 0) + 1)
        self._products = np.zeros((2 * LAGS + 2,) * 2)

    def observe(self, report: Report) -> None:
        counts = report.requests * self._own
        self._totals.append(total := counts.sum())
        if not total:
            return
        shares = counts / total
        if self._shares:
            table = np.vstack([self._predictors(self._shares), shares.ravel()])
            # The shares of a busy slot are the more exact.
            self._products += total * table @ table.T
        self._shares = [shares, *(self._shares or [shares] * LAGS)[: LAGS - 1]]
        self._so_far += counts

    def values(self, view: View) -> Floats:
        requests, shares = np.zeros(view.shape), self._shares
        if shares:
            weights = self.weights()
            for ahead in range(slots_ahead(view, self.horizon) + 1):
                shares = [(weights @ self._predictors(shares)).reshape(view.shape), *shares[:-1]]
                requests += self._total(view, ahead) * shares[0]
        return requests

    def weights(self) -> Floats:
        """For the own lags, the pooled lags and the share so far. Before any fit, the last share stands."""
        from scipy.optimize import nnls

        if not self._products.any():
            return np.append(1.0, np.zeros(2 * LAGS))
        # A square root of the products has the same least squares as all the rows that they sum up.
        spread, axes = np.linalg.eigh(self._products / self._products.max())
        root = (axes * np.sqrt(np.maximum(spread, 0) + 1e-12)).T
        return nnls(root[:, :-1], root[:, -1])[0]

    def _predictors(self, shares: list[Floats]) -> Floats:
        so_far = self._so_far / self._so_far.sum()
        pooled = [np.outer(so_far.sum(axis=1), lag.sum(axis=0)) for lag in shares]
        return np.reshape([*shares, *pooled, so_far], (2 * LAGS + 1, -1))

    def _total(self, view: View, ahead: int) -> float:
        totals, day = self._totals, view.free_updates_every
        if not day or len(totals) <= day:
            return totals[-1]
        return max(0.0, totals[-1] + totals[1 + ahead] - totals[0])
