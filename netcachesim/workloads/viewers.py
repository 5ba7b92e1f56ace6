"""Closed-loop users who ask in the request phase, then watch."""

from __future__ import annotations

import numpy as np

from netcachesim.errors import instance_of, whole_number
from netcachesim.model.arrays import Bools, Floats, Ints, read_only
from netcachesim.model.catalog import Catalog
from netcachesim.model.layout import Layout
from netcachesim.model.network import Network
from netcachesim.model.popularity import Popularity
from netcachesim.streams import CountedDraws, stream
from netcachesim.units import Quantity, parse_rate, positive
from netcachesim.workloads.base import Demand, Workload
from netcachesim.workloads.tastes import Tastes

_ROUNDING = 1 + 1e-12
"""Three slots of 0.1 s must see out a viewing of 0.3 s, however the sums round."""


class Viewers(Workload):
    """Each free user asks once in each request phase, and is then busy until it has watched and has it all.

    Args:
        catalog: The contents.
        popularity: What users ask for.
        bitrate: How fast a content is watched.
        bands: Sizes fall into so many bands of equal width, from the smallest content to the largest, and a
            viewing lasts its band's upper edge over `bitrate`. With `None`, it lasts its own size over it.
    """

    types: Ints
    viewing_times: Floats

    def __init__(
        self, catalog: Catalog, popularity: Popularity, bitrate: Quantity, bands: int | None = 8
    ) -> None:
        self.catalog = instance_of("catalog", catalog, Catalog, 'Catalog.equal(1000, "10 MB")')
        self.bitrate = positive(parse_rate, bitrate, "bitrate")
        self._tastes = Tastes(popularity, len(catalog))
        sizes = catalog.sizes
        if bands is None:
            edges = np.unique(sizes)
        else:
            edges = np.linspace(sizes.min(), sizes.max(), whole_number("bands", bands, 1) + 1)[1:]
        self.types = read_only(np.searchsorted(edges, sizes))
        self.viewing_times = read_only(edges * 8 / self.bitrate)
        self.slot_length = float(self.viewing_times[-1])

    def fit(self, network: Network) -> None:
        self._tastes.check(network)

    def start(self, layout: Layout, seed: int) -> Demand:
        return _Audience(self._tastes, self.viewing_times[self.types], layout, seed)


class _Audience(Demand):
    def __init__(self, tastes: Tastes, viewing_times: Floats, layout: Layout, seed: int) -> None:
        self.tastes, self.viewing_times, self.layout = tastes, viewing_times, layout
        self.taste_of = tastes.of_users(layout)
        self.draws = CountedDraws(stream(seed, "viewers"), layout.user_count)
        self.watching_until = np.zeros(layout.user_count)

    def free(self, users: Ints, delivered: Floats, now: float) -> Bools:
        return np.maximum(self.watching_until[users], delivered) <= now * _ROUNDING

    def ask(self, users: Ints, now: float, slot: int) -> tuple[Ints, Ints]:
        contents = self.tastes.draw(self.taste_of[users], self.draws.next(users))
        self.watching_until[users] = now + self.viewing_times[contents]
        return users, contents

    def expected_requests(self, seconds: float, slot: int, ahead: int) -> Floats:
        return self.tastes.expected(self.layout, 1)
