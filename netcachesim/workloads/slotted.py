"""Users who ask a fixed number of times in every slot."""

from __future__ import annotations

import numpy as np

from netcachesim.errors import instance_of, whole_number
from netcachesim.model.arrays import Floats, Ints
from netcachesim.model.catalog import Catalog
from netcachesim.model.layout import Layout
from netcachesim.model.network import Network
from netcachesim.model.popularity import Popularity
from netcachesim.streams import CountedDraws, stream
from netcachesim.units import Quantity, parse_time, positive
from netcachesim.workloads.base import Demand, Workload
from netcachesim.workloads.tastes import Tastes


class Slotted(Workload):
    """Each user asks in each request phase, whether or not its earlier requests have been answered.

    Args:
        catalog: The contents.
        popularity: What users ask for.
        requests: How many independent requests a user makes in each phase.
        slot_length: For a scenario that gives none.
    """

    def __init__(
        self, catalog: Catalog, popularity: Popularity, requests: int = 1, slot_length: Quantity = 1
    ) -> None:
        self.catalog = instance_of("catalog", catalog, Catalog, 'Catalog.equal(1000, "10 MB")')
        self.requests = whole_number("requests (for each user in a slot)", requests, 1)
        self.slot_length = positive(parse_time, slot_length, "slot_length")
        self._tastes = Tastes(popularity, len(catalog))

    def requests_in(self, seconds: float, slots: float, users: int) -> float:
        return slots * users * self.requests

    def fit(self, network: Network) -> None:
        self._tastes.check(network)

    def start(self, layout: Layout, seed: int) -> Demand:
        return _Rounds(self._tastes, self.requests, layout, seed)


class _Rounds(Demand):
    def __init__(self, tastes: Tastes, requests: int, layout: Layout, seed: int) -> None:
        self.tastes, self.requests, self.layout = tastes, requests, layout
        self.taste_of = tastes.of_users(layout)
        self.draws = CountedDraws(stream(seed, "slotted"), layout.user_count)

    def ask(self, users: Ints, now: float, slot: int) -> tuple[Ints, Ints]:
        askers = np.tile(users, self.requests)
        uniforms = np.concatenate([self.draws.next(users) for _ in range(self.requests)])
        return askers, self.tastes.draw(self.taste_of[askers], uniforms)

    def expected_requests(self, seconds: float, slot: int, ahead: int) -> Floats:
        return self.tastes.expected(self.layout, self.requests)
