"""What the engine needs of a workload."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from netcachesim.errors import InputError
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

    def split(self, time: float) -> tuple[Batch, Batch]:
        """The requests before this time, and the others."""
        row = self.times.searchsorted(time)
        times, users, contents = self
        before = Batch(times[:row], users[:row], contents[:row])
        return before, Batch(times[row:], users[row:], contents[row:])


def merged(batches: Iterable[Batch]) -> Batch:
    """Their requests together, in order of time."""
    none = Batch(np.zeros(0), np.zeros(0, np.int64), np.zeros(0, np.int64))
    times, users, contents = map(np.concatenate, zip(none, *batches, strict=True))
    order = times.argsort(kind="stable")
    return Batch(times[order], users[order], contents[order])


def require_users(network: Network) -> None:
    """Raise an `InputError` if there are none."""
    if not network.users:
        raise InputError("the network has no users, so nobody would ask. Call add_users(count, stations).")


class Library(NamedTuple):
    """Whether each content can be had, and the slot in which it was born: -1 until it has been."""

    alive: Bools
    born: Ints


class Demand(ABC):
    """One run of a workload. Open-loop users override `batches`; closed-loop ones `free` and `ask`."""

    def batches(self) -> Iterator[Batch]:
        """The requests that come whatever the network does."""
        return iter(())

    def free(self, users: Ints, delivered: Floats, now: float) -> Bools:
        """Which of these users could ask now, given when their last requests were `delivered`."""
        return np.ones(len(users), dtype=bool)

    def ask(self, users: Ints, now: float, slot: int) -> tuple[Ints, Ints]:
        """A cell's request phase, for its free users: who asks, and for what. A user may ask many times."""
        return users[:0], users[:0]

    @abstractmethod
    def expected_requests(self, seconds: float, slot: int, ahead: int) -> Floats:
        """Groups × contents: the mean requests in slot `slot + ahead`, as foreseen from `slot`.

        Only oracles see it. `seconds` is the length of a slot.
        """

    def expected_between(self, start: float, end: float) -> Floats:
        """The same between two times. Oracles use it where demand overrides it to follow the clock."""
        return self.expected_requests(end - start, 0, 0)

    def library(self, slot: int) -> Library | None:
        """The library in this slot, if it ever changes."""
        return None

    def devices(self, slot: int) -> Ints | None:
        """The content that each user holds as this slot begins, or -1; `None` if users hold nothing."""
        return None

    def rates(self, slot: int) -> Floats | None:
        """Each user's radio rate in this slot, if there is a channel model."""
        return None

    def decided(
        self, station: int, slot: int, placement: Floats | None, uploads: Mapping[int, int], counted: bool
    ) -> None:
        """A station's slot begins, with this placement and these contents from these users.

        A reactive cache has no placement. `counted` is false in the warm-up.
        """

    def scores(self, slots: Ints, users: Ints, contents: Ints, held: Floats) -> Mapping[str, Floats]:
        """Further figures for finished requests, of which caches in reach `held` these fractions.

        Each becomes a column of `result.slots`, and its mean over those slots a key of the summary.
        """
        return {}

    def totals(self) -> Mapping[str, float]:
        """Further keys for the summary, once the run has ended."""
        return {}


class Workload(ABC):
    """A description of demand. A run leaves it unchanged.

    Attributes:
        catalog: The contents.
        has_sizes: False where sizes are unknown and each content counts 1.
        is_steady: Whether the true popularity is the same in every slot.
        content_ids: What to call each content in results, if not by its number.
        slot_length: The slot length that suits this workload, if any.
        last_request: When the requests run out, if ever.
        types: The type of each content, where contents are watched.
        viewing_times: Seconds, for each type.
    """

    catalog: Catalog
    has_sizes = True
    is_steady = True
    content_ids: pd.Index | None = None
    slot_length: float | None = None
    last_request: float | None = None
    types: Ints | None = None
    viewing_times: Floats | None = None

    def requests_in(self, seconds: float, slots: float, users: int) -> float:
        """Roughly how many requests a run of this length has."""
        return slots * users

    def check_length(self, seconds: float) -> None:
        """Raise an `InputError` if the workload cannot last so long."""

    @abstractmethod
    def fit(self, network: Network) -> None:
        """Check the workload against the run's own copy of the network, and add any users it implies."""

    @abstractmethod
    def start(self, layout: Layout, seed: int) -> Demand:
        """Begin a run."""
