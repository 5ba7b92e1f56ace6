"""Algorithm 1: an upper confidence bound that explores less where popularity is steep."""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from netcachesim.errors import instance_of, number, one_of
from netcachesim.model.arrays import Floats
from netcachesim.model.messages import View
from netcachesim.model.popularity import Zipf
from netcachesim.policies.learners.means import BARELY, MeanRewards
from netcachesim.units import Quantity, parse_size, positive

_EXPONENTS = np.linspace(0, 5, 101)
_PAPERS_LARGEST = 9


class ZipfUCB(MeanRewards):
    """size × (mean + U S / F^γ × √(3 ln(U t) / (2 U T))) after t slots. Untried contents go first.

    U users are in the station's reach, the library has F contents, and the station has held this one, of S
    size units, in T slots.

    Args:
        zipf: γ. By default each station estimates it from its own means.
        size_unit: The size for which S is 1. By default the largest content has S = 9, as in the paper.
        mean_over: Divide a content's requests by the slots in which it was "cached", or by all "slots" as
            printed, which forgets whatever is not held.
        refresh_all: Whether every index follows t. As printed, only those of the contents just held do.
    """

    def __init__(
        self,
        zipf: float | None = None,
        *,
        size_unit: Quantity | None = None,
        mean_over: str = "cached",
        refresh_all: bool = True,
    ) -> None:
        self.zipf = None if zipf is None else number("zipf", zipf)
        self.size_unit = None if size_unit is None else positive(parse_size, size_unit, "size_unit")
        self.mean_over = one_of("mean_over", mean_over, ("cached", "slots"))
        self.refresh_all = instance_of("refresh_all", refresh_all, bool, "False")

    def start(self, view: View) -> None:
        super().start(view)
        self._index = np.full(view.shape, np.inf)

    def values(self, view: View) -> Floats:
        slots, times_cached = max(1, view.slot), np.maximum(self.times_cached, 1)
        means = self.rewards / (times_cached if self.mean_over == "cached" else slots)
        library = means if view.alive is None else means[:, view.alive]
        zipf = fitted_exponents(library)[:, None] if self.zipf is None else self.zipf
        users = np.maximum(view.users, 1)[:, None]
        units = view.sizes / (self.size_unit or view.sizes.max() / _PAPERS_LARGEST)
        radius = np.sqrt(3 * np.log(users * slots) / (2 * users * times_cached))
        index = means + users * units * max(1, library.shape[1]) ** -zipf * radius
        refreshed = self.times_cached > 0 if self.refresh_all else view.held & (self.times_cached > 0)
        self._index = np.where(refreshed, index, self._index)
        values: Floats = np.maximum(self._index, BARELY) * view.sizes
        return values


def fitted_exponents(counts: Floats) -> Floats:
    """For each row, the likeliest Zipf exponent from 0 to 5, with contents ranked by these counts.

    That is the one whose mean log rank is the sample's. A row with no requests gets 0.
    """
    totals = counts.sum(axis=1)
    if counts.shape[1] < 2:
        return np.zeros(len(counts))
    log_ranks, expected = _mean_log_ranks(counts.shape[1])
    observed = -np.sort(-counts, axis=1) @ log_ranks / np.where(totals > 0, totals, 1)
    return np.where(totals > 0, np.interp(-observed, -expected, _EXPONENTS), 0.0)


@lru_cache(maxsize=8)
def _mean_log_ranks(count: int) -> tuple[Floats, Floats]:
    log_ranks = np.log(np.arange(1, count + 1))
    return log_ranks, np.array([Zipf(exponent).probabilities(count) @ log_ranks for exponent in _EXPONENTS])
