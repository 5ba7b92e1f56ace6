"""LeadCache (Paria and Sinha, NeurIPS 2021)."""

from __future__ import annotations

import math

import numpy as np

from netcachesim.errors import InputError
from netcachesim.model.arrays import Floats
from netcachesim.model.messages import Decision, Report, View
from netcachesim.policies.base import Policy
from netcachesim.solvers import Coded, Problem


class LeadCache(Policy):
    """Solve the coded LP on each user's θ = max(0, count + η g), and round it by Madow's sampling.

    η = n^¾ √t / ((2d (ln(N / C) + 1))^¼ √(2mC)) after t slots, for n users, m caches of C contents of mean
    size, and at most d users a cache. The noise and each station's sampling point are drawn once, so that
    fills die out under steady demand.
    """

    scope, feedback = "network", "all"
    needs_slot_length = needs_requests_by_user = True

    def check(self, view: View) -> None:
        if not view.users.any():
            raise InputError("LeadCache places for users, and none is in reach of a station. Add some.")

    def start(self, view: View) -> None:
        self._order, self._points = (
            view.stream("ties").permutation(len(view.sizes)),
            view.rng.random(len(view.stations)),
        )
        self._users = np.flatnonzero(view.groups() >= 0)
        self._homes = view.homes[view.groups()[self._users]]
        self._counts = np.zeros((len(self._users), len(view.sizes)))
        self._noise = view.rng.standard_normal(self._counts.shape)
        room = max(1.0, view.capacities.mean() / view.sizes.mean())
        spread = 2 * view.users.max() * (math.log(max(1.0, len(view.sizes) / room)) + 1)
        self._eta = len(self._users) ** 0.75 / (spread**0.25 * math.sqrt(2 * len(view.stations) * room))
        self._solver = Coded()

    def observe(self, report: Report) -> None:
        # Every station in reach reports a request, so only the home's word is taken.
        for row, pairs in enumerate(report.by_user or ()):
            pairs = pairs[np.isin(pairs[:, 0], self._users[self._homes == row])]
            np.add.at(self._counts, (self._users.searchsorted(pairs[:, 0]), pairs[:, 1]), 1)

    def decide(self, view: View) -> Decision:
        shown = self._order if view.alive is None else self._order[view.alive[self._order]]
        theta = self._counts[:, shown] + self._eta * math.sqrt(view.slot + 1) * self._noise[:, shown]
        sizes, reach = view.sizes[shown], view.reach[view.groups()[self._users]]
        solution = self._solver.solve(Problem(np.maximum(theta, 0), sizes, view.capacities, reach))
        placement = np.zeros(view.shape)
        for row, fractions in enumerate(solution.fractions):
            placement[row, shown] = madow(fractions, self._points[row], sizes, view.capacities[row])
        return Decision(placement, note=solution.note)


def madow(fractions: Floats, point: float, sizes: Floats, capacity: float) -> Floats:
    """Lay the fractions end to end, and take the contents at point, point + 1 and so on.

    Each is then taken with a chance equal to its fraction. Only where sizes differ can that overflow; those
    with the least fractions then give way.
    """
    marks = np.floor(np.append(0, np.cumsum(fractions)) + point)
    taken = np.flatnonzero(np.diff(marks))
    taken = taken[np.argsort(-fractions[taken], kind="stable")]
    whole = np.zeros(len(fractions))
    whole[taken[np.cumsum(sizes[taken]) <= capacity]] = 1
    return whole
