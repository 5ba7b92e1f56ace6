"""Requests from a trace."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import repeat

import numpy as np
import pandas as pd

from netcachesim.errors import instance_of
from netcachesim.model.arrays import Floats, Ints
from netcachesim.model.catalog import Catalog
from netcachesim.model.column import CHUNK, Column, spooled
from netcachesim.model.layout import Layout
from netcachesim.model.network import MACRO, Network
from netcachesim.model.trace import Trace
from netcachesim.streams import stream
from netcachesim.workloads.base import Batch, Demand, Workload


class Replay(Workload):
    """Replay a trace, or a DataFrame with `time`, `content` and optionally `size`, `user` and `station`.

    The first request is at time 0; a cut or a sample of a trace keeps its clock. A request goes to its
    `station`; with none, the trace's users are dealt evenly onto the network's; with neither, each request
    goes to a random user. A network with no users gets one a station, as does a station that the trace names
    and that is nobody's home.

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
        self._times = spooled(_spread(trace.clock)) if spread else trace.clock
        self.last_request = float(self._times.at(len(trace) - 1))

    def requests_in(self, seconds: float, slots: float, users: int) -> float:
        return float(self._times.count_below(seconds, or_equal=True))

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
    times: Column
    layout: Layout
    seed: int

    def batches(self) -> Iterator[Batch]:
        rng = stream(self.seed, "replay")
        deck, starts, counts = self._decks(rng)
        trace, only = self.trace, np.full(CHUNK, deck[0])
        contents, users, stations = (
            repeat(None) if labels is None else labels.column.chunks()
            for labels in (trace.contents, trace.users, trace.stations)
        )
        for times, asked, who, where in zip(self.times.chunks(), contents, users, stations, strict=False):
            assert asked is not None
            pile = 0 if where is None else where
            if len(deck) == 1:
                dealt = only[: len(times)]
            elif who is None:
                dealt = deck[starts[pile] + (rng.random(len(times)) * counts[pile]).astype(np.int64)]
            else:
                dealt = deck[starts[pile] + who % counts[pile]]
            yield Batch(times, dealt, asked.astype(np.int64))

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
        duration = max(self.trace.duration, float(self.times.at(len(self.times) - 1)))
        return counts * (seconds / duration if 0 < seconds < duration else 1)


def _spread(clock: Column) -> Iterator[Floats]:
    tick, done = _tick(clock), 0
    for times in clock.chunks():
        firsts = np.flatnonzero(np.diff(times, prepend=-1))
        here = np.diff(firsts, append=len(times))
        # The chunk's first and last stamps may go on in its neighbours.
        edges = np.append(done + firsts, clock.count_below(times[-1], or_equal=True))
        edges[0] = clock.count_below(times[0])
        place = np.arange(done, done + len(times)) - edges[:-1].repeat(here)
        yield times + tick * place / np.diff(edges).repeat(here)
        done += len(times)


def _tick(clock: Column) -> float:
    """The longest step, in whole microseconds, that divides every gap between stamps."""
    microseconds, shortest, before = 0, np.inf, clock.at(0)
    for times in clock.chunks():
        gaps = np.diff(times, prepend=before)
        gaps, before = gaps[gaps > 0], times[-1]
        microseconds = int(np.gcd.reduce(np.rint(gaps * 1e6).astype(np.int64), initial=microseconds))
        shortest = gaps.min(initial=shortest)
    return 1.0 if shortest == np.inf else min(microseconds / 1e6 or 1e-6, float(shortest))
