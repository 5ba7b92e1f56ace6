"""The paper's demand, with an observer for the claims that are about placements and estimates."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import combinations

import numpy as np

from netcachesim.model.arrays import Floats, Ints
from netcachesim.model.layout import Layout
from netcachesim.workloads.base import Demand
from netcachesim.workloads.slotted import Slotted


class Watched(Slotted):
    """Adds three figures to the summary.

    - `expected_bytes`: what the last placement serves in a slot under the true popularity.
    - `replicated`: of the bytes that it puts in the users' reach, the share that are more than they need.
    - `disagreement`: the total variation between two stations' estimates, as a mean over pairs. An estimate
      is each content's mean requests in the slots in which the station held it, scaled to add up to 1.
    """

    def start(self, layout: Layout, seed: int) -> Demand:
        return _Observer(super().start(layout, seed), layout, self.catalog.sizes)


class _Observer(Demand):
    def __init__(self, demand: Demand, layout: Layout, sizes: Floats) -> None:
        self.demand, self.sizes, self.group_reach = demand, sizes, layout.reach
        self.reach = layout.reach[layout.group_of]
        self.held: list[list[Floats]] = [[] for _ in range(layout.station_count)]
        self.asked: list[tuple[int, Ints, Ints]] = []

    def ask(self, users: Ints, now: float, slot: int) -> tuple[Ints, Ints]:
        users, contents = self.demand.ask(users, now, slot)
        self.asked.append((slot, users, contents))
        return users, contents

    def expected_requests(self, seconds: float, slot: int, ahead: int) -> Floats:
        return self.demand.expected_requests(seconds, slot, ahead)

    def decided(
        self, station: int, slot: int, placement: Floats | None, uploads: Mapping[int, int], counted: bool
    ) -> None:
        self.held[station].append(np.zeros(len(self.sizes)) if placement is None else placement)

    def totals(self) -> Mapping[str, float]:
        held = np.array(self.held)  # Stations × slots × contents.
        gathered = self.reach @ held[:, -1]
        if not gathered.any():
            return {}
        served = np.minimum(1, self.group_reach @ held[:, -1]) * self.expected_requests(0, 0, 0)
        requests = np.zeros(held.shape)
        for slot, users, contents in self.asked:
            np.add.at(requests[:, slot].T, contents, self.reach[users])
        means = (requests * (held > 0)).sum(axis=1) / np.maximum(1, (held > 0).sum(axis=1))
        shares = means / np.maximum(means.sum(axis=1, keepdims=True), 1e-12)
        return {
            "expected_bytes": (served @ self.sizes).sum(),
            "replicated": (np.maximum(0, gathered - 1) @ self.sizes).sum() / (gathered @ self.sizes).sum(),
            "disagreement": float(np.mean([abs(a - b).sum() / 2 for a, b in combinations(shares, 2)])),
        }
