"""The paper's metric: what each placement costs at the true rates, whichever requests happen to come."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping

import numpy as np

from netcachesim.engine import routes
from netcachesim.model.arrays import Floats
from netcachesim.model.catalog import Catalog
from netcachesim.model.layout import Layout
from netcachesim.workloads.autoregressive import Autoregressive, Drift
from netcachesim.workloads.base import Batch, Demand


class Accounted(Autoregressive):
    """Adds `expected_cost` and `expected_hit_ratio` to the summary. A slot is a stage, and fills are instant.

    Without `requests` nobody asks, which leaves those two figures as they are and takes far less time.
    """

    def __init__(self, catalog: Catalog, initial: int, births: int, requests: bool) -> None:
        super().__init__(catalog, initial=initial, births=births)
        self.requests = requests

    def start(self, layout: Layout, seed: int) -> Demand:
        return _Ledger(self, layout, seed)


class _Ledger(Drift):
    def __init__(self, model: Accounted, layout: Layout, seed: int) -> None:
        super().__init__(model, layout, seed)
        self._requests = model.requests
        shape = layout.station_count, len(model.catalog)
        self._placements: dict[int, Floats] = defaultdict(lambda: np.zeros(shape))
        self._counted: set[int] = set()

    def batches(self) -> Iterator[Batch]:
        return super().batches() if self._requests else iter(())

    def decided(
        self, station: int, slot: int, placement: Floats | None, uploads: Mapping[int, int], counted: bool
    ) -> None:
        self._placements[slot][station] = np.nan if placement is None else placement
        if counted:
            self._counted.add(slot)

    def totals(self) -> Mapping[str, float]:
        network, daily = self.layout.network, self.model.daily
        costs, miss_costs = routes.costs(self.layout, list(range(self.layout.station_count)))
        cost = hits = requests = 0.0
        for slot, lags in zip(range(max(self._counted) + 1), self.model.history(self.seed), strict=False):
            if slot in self._counted:
                held, rates = self._placements[slot], daily[slot % len(daily)] * lags[0]
                offers = np.where(held > 0, costs[:, :, None], np.inf).min(axis=1)
                cost += np.minimum(offers, miss_costs[:, None]).sum(axis=0) @ rates
                free = network.free_updates_every and slot % network.free_updates_every == 0
                cost += (not free) * network.update_cost * abs(held - self._placements[slot - 1]).sum()
                hits += held.sum(axis=0) @ rates
                requests += len(held) * rates.sum()
        figures = {"expected_cost": cost, "expected_hit_ratio": hits / requests}
        # Updates alone would pass for a cost.
        return figures if self._requests else {**figures, "cost": np.nan}
