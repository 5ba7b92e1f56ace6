"""What the engine needs of a workload."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from netcachesim.model.arrays import Bools, Floats, Ints
from netcachesim.model.catalog import Catalog
from netcachesim.model.layout import Layout
from netcachesim.model.network import Network

if TYPE_CHECKING:
    import pandas as pd

BATCH = 16_384
"""Open-loop requests are made this many at a time, so that memory does not grow with the run."""


class Batch(NamedTuple):
    """Open-loop requests, in order of time."""

    times: Floats
    users: Ints
    contents: Ints


class Demand(ABC):
    """One run of a workload. Open-loop users override `batches`; closed-loop ones `free` and `ask`."""

    def batches(self) -> Iterator[Batch]:
        """The requests that come whatever the network does."""
        return iter(())

    def free(self, users: Ints, delivered: Floats, now: float) -> Bools:
        """Which of these users could ask now, given when their last requests were `delivered`."""
        return np.ones(len(users), dtype=bool)

    def ask(self, users: Ints, now: float) -> tuple[Ints, Ints]:
        """The request phase for these free users: who asks, and for what."""
        return users[:0], users[:0]

    @abstractmethod
    def expected_requests(self, seconds: float) -> Floats:
        """Groups × contents: the true mean of the requests in a slot this long. Only oracles see it."""


class Workload(ABC):
    """A description of demand. A run leaves it unchanged.

    Attributes:
        catalog: The contents.
        has_sizes: False where sizes are unknown and each content counts 1.
        content_ids: What to call each content in results, if not by its number.
        slot_length: The slot length that suits this workload, if any.
        last_request: When the requests run out, if ever.
        types: The type of each content, where contents are watched.
        viewing_times: Seconds, for each type.
    """

    catalog: Catalog
    has_sizes = True
    content_ids: pd.Index | None = None
    slot_length: float | None = None
    last_request: float | None = None
    types: Ints | None = None
    viewing_times: Floats | None = None

    @abstractmethod
    def fit(self, network: Network) -> None:
        """Check the workload against the run's own copy of the network, and add any users it implies."""

    @abstractmethod
    def start(self, layout: Layout, seed: int) -> Demand:
        """Begin a run."""
