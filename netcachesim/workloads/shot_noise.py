"""The shot-noise model (Traverso et al., 2013; arXiv 1305.7114)."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from netcachesim.errors import InputError, instance_of, number, one_of
from netcachesim.model.arrays import Floats
from netcachesim.model.catalog import Catalog
from netcachesim.model.layout import Layout
from netcachesim.model.network import Network
from netcachesim.streams import stream
from netcachesim.units import Quantity, parse_time, positive
from netcachesim.workloads.base import Batch, Demand, Workload, merged, require_users

_BIRTHS_A_BATCH = 256
_LIVES_BEFORE = {"exponential": 8, "flat": 1}
"""Births begin so many lifetimes before the run, so that demand is steady from its start."""


class ShotNoise(Workload):
    """Contents are born as a Poisson process. Each is asked for at the rate V × h(age), by any user alike.

    Args:
        catalog: The contents, which are born in a random order. It must outlast the run.
        birth_rate: Contents a second.
        volume: The mean of V, a content's requests over its whole life.
        lifetime: The mean of an "exponential" profile h, or the length of a "flat" one.
        profile: The shape of h, whose area is 1.
        tail: V follows Pareto's law with this exponent, or with `None` is the same for all.
    """

    is_steady = False

    def __init__(
        self,
        catalog: Catalog,
        birth_rate: float,
        volume: float,
        lifetime: Quantity,
        profile: str = "exponential",
        tail: float | None = 2,
    ) -> None:
        self.catalog = instance_of("catalog", catalog, Catalog, 'Catalog.equal(1000, "10 MB")')
        self.birth_rate = number("birth_rate (contents a second)", birth_rate, least=1e-12)
        self.volume, self.lifetime = number("volume", volume), positive(parse_time, lifetime, "lifetime")
        self.profile = one_of("profile", profile, _LIVES_BEFORE)
        self.tail = None if tail is None else number("tail", tail, least=1.01)

    def requests_in(self, seconds: float, slots: float, users: int) -> float:
        return self.birth_rate * self.volume * seconds

    def check_length(self, seconds: float) -> None:
        births = self.birth_rate * (seconds + _LIVES_BEFORE[self.profile] * self.lifetime)
        if (enough := math.ceil(births + 5 * math.sqrt(births) + 10)) > len(self.catalog):
            raise InputError(
                f"the catalog has {len(self.catalog):,} contents, and about {births:,.0f} are born in "
                f"{seconds:g} s and before the start. Give it {enough:,} or more."
            )

    def fit(self, network: Network) -> None:
        require_users(network)

    def start(self, layout: Layout, seed: int) -> Demand:
        return _Shots(self, layout, seed)


class _Shots(Demand):
    def __init__(self, model: ShotNoise, layout: Layout, seed: int) -> None:
        self.model, self.layout, self.seed = model, layout, seed
        count, rng = len(model.catalog), stream(seed, "shot noise", "contents")
        self.contents = rng.permutation(count)
        self.births = np.cumsum(rng.exponential(1 / model.birth_rate, count))
        self.births -= _LIVES_BEFORE[model.profile] * model.lifetime
        shares = (
            np.ones(count)
            if model.tail is None
            else (1 + rng.pareto(model.tail, count)) * (1 - 1 / model.tail)
        )
        self.volumes = model.volume * shares

    def batches(self) -> Iterator[Batch]:
        rng, waiting = stream(self.seed, "shot noise", "requests"), merged([])
        for first in range(0, len(self.births), _BIRTHS_A_BATCH):
            born = np.arange(first, min(first + _BIRTHS_A_BATCH, len(self.births)))
            of = born.repeat(rng.poisson(self.volumes[born]))
            ages = rng.random(len(of)) if self.model.profile == "flat" else rng.exponential(size=len(of))
            users = rng.integers(self.layout.user_count, size=len(of))
            waiting = merged(
                [waiting, Batch(self.births[of] + ages * self.model.lifetime, users, self.contents[of])]
            )
            # No later birth can add a request before the last of these.
            ready, waiting = waiting.split(self.births[born[-1]])
            if len((ready := ready.split(0)[1]).times):
                yield ready
        if len(waiting.times):
            yield waiting

    def expected_requests(self, seconds: float, slot: int, ahead: int) -> Floats:
        return self.expected_between((slot + ahead) * seconds, (slot + ahead + 1) * seconds)

    def expected_between(self, start: float, end: float) -> Floats:
        early, late = (np.maximum(time - self.births, 0) / self.model.lifetime for time in (start, end))
        flat = self.model.profile == "flat"
        area = np.minimum(late, 1) - np.minimum(early, 1) if flat else np.exp(-early) - np.exp(-late)
        expected = np.empty(len(self.births))
        expected[self.contents] = self.volumes * area
        return np.outer(self.layout.group_sizes / self.layout.user_count, expected)
