"""Requests from a trace."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from netcachesim.errors import instance_of
from netcachesim.model.arrays import Floats, Ints
from netcachesim.model.catalog import Catalog
from netcachesim.model.layout import Layout
from netcachesim.model.network import MACRO, Network
from netcachesim.model.trace import Trace
from netcachesim.streams import stream
from netcachesim.workloads.base import BATCH, Batch, Demand, Workload


class Replay(Workload):
    """Replay a trace, or a DataFrame with `time`, `content` and optionally `size`, `user` and `station`.

    The first request is at time 0. A request goes to its `station`; with none, the trace's users are dealt
    evenly onto the network's; with neither, each request goes to a random user. A network with no users gets
    one a station, as does a station that the trace names and that is nobody's home.

    Args:
        trace: The requests.
        spread: Space requests with equal stamps evenly over the clock's tick, which is the longest step that
            divides every gap between stamps. By default they start together.
    """

    def __init__(self, trace: Trace | pd.DataFrame, spread: bool = False) -> None:
        if isinstance(trace, pd.DataFrame):
            trace = Trace.from_frame(trace)
        self.trace = instance_of("trace", trace, Trace, 'read_requests("requests.csv"), or a DataFrame')
        self.content_ids = trace.contents.ids
        self.has_sizes = trace.sizes is not None
        self.catalog = Catalog(np.ones(len(trace.contents.ids)) if trace.sizes is None else trace.sizes)
        self._times = _spread(trace.times) if spread else trace.times
        self.last_request = float(self._times[-1])

    def requests_in(self, seconds: float, slots: float, users: int) -> float:
        return float(self._times.searchsorted(seconds, side="right"))

    def fit(self, network: Network) -> None:
        named = [] if self.trace.stations is None else [str(name) for name in self.trace.stations.ids]
        network.require_stations("the trace", (name for name in named if name != MACRO))
        homes = {(*reach, MACRO)[0] for reach in network.users}
        wanted = named if network.users else [*(network.stations or [MACRO]), *named]
        for name in dict.fromkeys(wanted):
            if name not in homes:
                network.add_users(1, () if name == MACRO else name)

    def start(self, layout: Layout, seed: int) -> Demand:
        return _Playback(self.trace, self._times, layout, seed)


@dataclass
class _Playback(Demand):
    trace: Trace
    times: Floats
    layout: Layout
    seed: int

    def batches(self) -> Iterator[Batch]:
        rng = stream(self.seed, "replay")
        users, stations = self.trace.users, self.trace.stations
        deck, starts, counts = self._decks(rng)
        for start in range(0, len(self.times), BATCH):
            rows = slice(start, start + BATCH)
            times = self.times[rows]
            pile = 0 if stations is None else stations.codes[rows]
            if users is None:
                cards = (rng.random(len(times)) * counts[pile]).astype(np.int64)
            else:
                cards = users.codes[rows] % counts[pile]
            yield Batch(times, deck[starts[pile] + cards], self.trace.contents.codes[rows])

    def _decks(self, rng: np.random.Generator) -> tuple[Ints, Ints, Ints]:
        """The users that a request may go to, shuffled: one pile, or one for each station in the trace."""
        layout = self.layout
        if self.trace.stations is None:
            piles = [np.arange(layout.user_count)]
        else:
            piles = [layout.users_at(layout.number[str(name)]) for name in self.trace.stations.ids]
        counts = np.array([len(pile) for pile in piles])
        return np.concatenate([rng.permutation(pile) for pile in piles]), np.cumsum(counts) - counts, counts

    def expected_requests(self, seconds: float, slot: int, ahead: int) -> Floats:
        """A trace's true popularity is its counts over the whole of it."""
        counts = np.zeros((len(self.layout.groups), len(self.trace.contents.ids)))
        for batch in self.batches():
            np.add.at(counts, (self.layout.group_of[batch.users], batch.contents), 1)
        return counts * (seconds / self.times[-1] if 0 < seconds < self.times[-1] else 1)


def _spread(times: Floats) -> Floats:
    stamps, first, counts = np.unique(times, return_index=True, return_counts=True)
    gaps = np.diff(stamps)
    tick = 1.0
    if len(gaps):
        microseconds = int(np.gcd.reduce(np.rint(gaps * 1e6).astype(np.int64)))
        tick = min(microseconds / 1e6 or 1e-6, float(gaps.min()))
    place = np.arange(len(times)) - np.repeat(first, counts)
    spaced: Floats = times + tick * place / np.repeat(counts, counts)
    return spaced
