"""The 28 instances of the paper's Table I."""

from __future__ import annotations

from itertools import product
from typing import NamedTuple

from netcachesim.model.link import Link
from netcachesim.model.network import Network

HOP_COST, MISS_COST, UPDATE_COST, STAGES = 3, 20, 100, 24
CATALOG_BYTES = 5e9
"""The paper's contents have unit size. These bytes for the first ones load a link alike in every instance."""


class Instance(NamedTuple):
    """A grid of stations with room for `capacity` contents each. `births` more contents come each hour."""

    rows: int
    columns: int
    contents: int
    births: int
    capacity: int

    @property
    def size(self) -> float:
        """The bytes of each content."""
        return CATALOG_BYTES / self.contents

    def network(self, rate: float | None = None, update_cost: float = UPDATE_COST) -> Network:
        """With ideal links; or a backhaul of this rate and 5 ms, and 1 Gb/s and 1 ms between stations."""
        backhaul, hop = Link(cost=MISS_COST), Link(cost=HOP_COST)
        if rate is not None:
            backhaul, hop = Link(rate, "5 ms", cost=MISS_COST), Link("1 Gb/s", "1 ms", cost=HOP_COST)
        network = Network(update_cost=update_cost, free_updates_every=STAGES)
        for row, column in product(range(self.rows), range(self.columns)):
            name = f"{row},{column}"
            network.add_station(name, cache=self.capacity * self.size, backhaul=backhaul)
            network.add_users(1, name)
            if row:
                network.connect(f"{row - 1},{column}", name, hop)
            if column:
                network.connect(f"{row},{column - 1}", name, hop)
        return network


_FAMILIES = (
    ((1, 3, 10, 1), (1, 2, 3, 4)),
    ((1, 3, 100, 2), (10, 20, 30, 40)),
    ((2, 3, 100, 2), (4, 8, 12, 17)),
    ((2, 3, 500, 5), (20, 40, 60, 80)),
    ((3, 4, 500, 5), (10, 20, 30, 40)),
    ((3, 4, 1000, 10), (20, 40, 60, 80)),
    ((3, 5, 1000, 10), (17, 33, 50, 66)),
)
INSTANCES = {
    f"{family}.{member}": Instance(*shape, capacity)
    for family, (shape, capacities) in enumerate(_FAMILIES, 1)
    for member, capacity in enumerate(capacities, 1)
}
