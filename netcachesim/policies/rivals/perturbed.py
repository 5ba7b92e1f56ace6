"""Follow the perturbed leader (Bhattacharjee, Banerjee and Sinha, SIGMETRICS 2020; arXiv 2003.14085)."""

from __future__ import annotations

import math

import numpy as np

from netcachesim.model.arrays import Floats
from netcachesim.model.messages import Report, View
from netcachesim.policies.base import Learner
from netcachesim.policies.periodic import Periodic
from netcachesim.solvers import Greedy


class PerturbedCounts(Learner):
    """count + η g, with g a standard normal drawn once, and η = d √t / (4π C² ln(N / C))^¼ after t slots.

    In the paper each of d users asks once a slot. Here d is the mean requests a slot, and C the contents of
    mean size that fit.
    """

    def start(self, view: View) -> None:
        self._counts, self._noise = np.zeros(view.shape), view.rng.standard_normal(view.shape)
        room = np.maximum(1, view.capacities / view.sizes.mean())[:, None]
        self._scale = (4 * math.pi * room**2 * np.maximum(np.log(len(view.sizes) / room), 1e-3)) ** -0.25

    def observe(self, report: Report) -> None:
        self._counts += report.requests

    def values(self, view: View) -> Floats:
        eta = self._scale * self._counts.sum(axis=1, keepdims=True) / math.sqrt(max(1, view.slot))
        # The top C are held whatever their sign, so the negative ones keep their order just above zero.
        perturbed = self._counts + (eta + 1e-9) * self._noise
        values: Floats = np.where(perturbed > 0, perturbed + 1e-12, 1e-12 / (1 + np.abs(perturbed)))
        return values


class PerturbedLeader(Periodic):
    """Hold the contents with the highest perturbed counts, per byte where sizes differ."""

    def __init__(self) -> None:
        super().__init__(PerturbedCounts(), Greedy(), name="PerturbedLeader")
