"""Open-loop users who ask at random times."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import numpy as np

from netcachesim.errors import InputError, instance_of, number
from netcachesim.model.arrays import Floats
from netcachesim.model.catalog import Catalog
from netcachesim.model.layout import Layout
from netcachesim.model.network import Network
from netcachesim.model.popularity import Popularity
from netcachesim.model.series import Series
from netcachesim.streams import stream
from netcachesim.workloads.base import BATCH, Batch, Demand, Workload, merged
from netcachesim.workloads.surges import FlashCrowd, Pace
from netcachesim.workloads.tastes import Tastes


class Poisson(Workload):
    """Each user asks `rate` times a second on average, however long the answers take.

    Args:
        catalog: The contents.
        popularity: What users ask for.
        rate: Requests a second for each user.
        cycle: Factors on the rate over time, such as `daily_cycle()`.
        crowds: Flash crowds, whose requests come on top.
    """

    def __init__(
        self,
        catalog: Catalog,
        popularity: Popularity,
        rate: float,
        *,
        cycle: Series | None = None,
        crowds: Iterable[FlashCrowd] = (),
    ) -> None:
        self.catalog = instance_of("catalog", catalog, Catalog, 'Catalog.equal(1000, "10 MB")')
        self.rate = number("rate (requests a second for each user)", rate)
        self._tastes = Tastes(popularity, len(catalog))
        if cycle is not None and not instance_of("cycle", cycle, Series, "daily_cycle()").mean:
            raise InputError("cycle is zero throughout, so nobody would ask. Give it a value above zero.")
        self._pace = cycle and Pace(cycle)
        example = 'FlashCrowd(7, "1 h", "10 min", rate=1)'
        given = crowds if isinstance(crowds, Iterable) else [crowds]
        self.crowds = [instance_of("a crowd", crowd, FlashCrowd, example) for crowd in given]
        if (last := max((crowd.content for crowd in self.crowds), default=0)) >= len(catalog):
            raise InputError(
                f"a flash crowd asks for content {last}. Use numbers from 0 to {len(catalog) - 1}."
            )
        self.is_steady = not (self.crowds or cycle)

    def requests_in(self, seconds: float, slots: float, users: int) -> float:
        return users * (self._usual(0, seconds) + sum(crowd.expected(0, seconds) for crowd in self.crowds))

    def fit(self, network: Network) -> None:
        self._tastes.check(network)

    def start(self, layout: Layout, seed: int) -> Demand:
        return (_Arrivals if self.is_steady else _Surges)(self, layout, seed)

    def _usual(self, start: float, end: float) -> float:
        """One user's mean requests between these times, without the crowds."""
        return self.rate * (self._pace.steady(end) - self._pace.steady(start) if self._pace else end - start)


class _Arrivals(Demand):
    def __init__(self, model: Poisson, layout: Layout, seed: int) -> None:
        self.model, self.layout, self.seed = model, layout, seed

    def batches(self) -> Iterator[Batch]:
        # One Poisson process dealt out at random is the same as one for each user.
        gaps, who, what = (stream(self.seed, "poisson", part) for part in ("times", "users", "contents"))
        rate, tastes, pace = self.model.rate, self.model._tastes, self.model._pace
        taste_of, last = tastes.of_users(self.layout), 0.0
        while rate:
            times = last + np.cumsum(gaps.exponential(1 / (rate * len(taste_of)), BATCH))
            users = who.integers(len(taste_of), size=BATCH)
            contents = tastes.draw(taste_of[users], what.random(BATCH))
            yield Batch(pace.real(times) if pace else times, users, contents)
            last = times[-1]

    def expected_requests(self, seconds: float, slot: int, ahead: int) -> Floats:
        return self.model._tastes.expected(self.layout, self.model.rate * seconds)


class _Surges(_Arrivals):
    def batches(self) -> Iterator[Batch]:
        waiting = merged(
            crowd.requests(self.layout.user_count, stream(self.seed, "crowd", number))
            for number, crowd in enumerate(self.model.crowds)
        )
        for batch in super().batches():
            due, waiting = waiting.split(batch.times[-1])
            yield merged([batch, due]) if len(due.times) else batch
        if len(waiting.times):
            yield waiting

    def expected_between(self, start: float, end: float) -> Floats:
        expected = self.model._tastes.expected(self.layout, self.model._usual(start, end))
        for crowd in self.model.crowds:
            expected[:, crowd.content] += self.layout.group_sizes * crowd.expected(start, end)
        return expected
