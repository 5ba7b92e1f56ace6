"""Open-loop users who ask at random times."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from netcachesim.errors import instance_of, number
from netcachesim.model.arrays import Floats
from netcachesim.model.catalog import Catalog
from netcachesim.model.layout import Layout
from netcachesim.model.network import Network
from netcachesim.model.popularity import Popularity
from netcachesim.streams import stream
from netcachesim.workloads.base import BATCH, Batch, Demand, Workload
from netcachesim.workloads.tastes import Tastes


class Poisson(Workload):
    """Each user asks `rate` times a second on average, however long the answers take."""

    def __init__(self, catalog: Catalog, popularity: Popularity, rate: float) -> None:
        self.catalog = instance_of("catalog", catalog, Catalog, 'Catalog.equal(1000, "10 MB")')
        self.rate = number("rate (requests a second for each user)", rate)
        self._tastes = Tastes(popularity, len(catalog))

    def requests_in(self, seconds: float, slots: float, users: int) -> float:
        return self.rate * seconds * users

    def fit(self, network: Network) -> None:
        self._tastes.check(network)

    def start(self, layout: Layout, seed: int) -> Demand:
        return _Arrivals(self._tastes, self.rate, layout, seed)


@dataclass
class _Arrivals(Demand):
    tastes: Tastes
    rate: float
    layout: Layout
    seed: int

    def batches(self) -> Iterator[Batch]:
        # One Poisson process dealt out at random is the same as one for each user.
        gaps, who, what = (stream(self.seed, "poisson", part) for part in ("times", "users", "contents"))
        taste_of = self.tastes.of_groups(self.layout)[self.layout.group_of]
        last = 0.0
        while self.rate:
            times = last + np.cumsum(gaps.exponential(1 / (self.rate * len(taste_of)), BATCH))
            users = who.integers(len(taste_of), size=BATCH)
            yield Batch(times, users, self.tastes.draw(taste_of[users], what.random(BATCH)))
            last = times[-1]

    def expected_requests(self, seconds: float, slot: int, ahead: int) -> Floats:
        return self.tastes.expected(self.layout, self.rate * seconds)
