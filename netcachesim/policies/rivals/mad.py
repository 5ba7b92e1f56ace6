"""LRU-MAD (Atre, Sherry, Wang and Berger, "Caching with Delayed Hits", SIGCOMM 2020)."""

from __future__ import annotations

import numpy as np

from netcachesim.model.messages import View
from netcachesim.policies.base import EvictionRule
from netcachesim.units import Quantity, parse_time, positive


class LRUMAD(EvictionRule):
    """Evict the lowest mean aggregate delay over the time since the last request.

    It remembers every content ever asked for. A request Z or more after a window opened opens a new one, and
    adds Z; an earlier one adds what is left of Z. Among equals, the content inserted last goes.

    The authors' simulator adds one tick to that time, since it inserts a tick before the last byte counts as
    having arrived. On our clock that tick has passed. It leaves ties to a hash table's order.

    Args:
        fetch_time: Z. By default, what a miss of the content takes on an idle path to the origin.
    """

    def __init__(self, fetch_time: Quantity | None = None) -> None:
        self.fetch_time = None if fetch_time is None else positive(parse_time, fetch_time, "fetch_time")

    def start(self, view: View) -> None:
        self._sizes, self._rate, self._round_trip = view.sizes, view.rates_up[0], view.round_trips[0]
        self._windows: dict[int, tuple[float, int, float, float]] = {}
        """The last window's start, the count of windows, their summed delay, and the last request's time."""
        self._places: dict[int, int] = {}
        self._spare: list[int] = []
        self._held = np.zeros((4, 0))
        """By place: the content, its mean delay, its last request's time, and its turn of insertion."""
        self._inserted = 0

    def hit(self, content: int, now: float) -> None:
        self.miss(content, now)
        self._note(content)

    def miss(self, content: int, now: float) -> None:
        # Where a fetch takes no time all delays are alike, and this is LRU.
        fetch = self.fetch_time or self._round_trip + 8 * self._sizes[content] / max(self._rate, 1e-9) or 1e-9
        opened, windows, delay, _ = self._windows.get(content, (-np.inf, 0, 0.0, now))
        if now - opened >= fetch:
            opened, windows = now, windows + 1
        self._windows[content] = opened, windows, delay + fetch - (now - opened), now

    delayed_hit = miss

    def insert(self, content: int, now: float) -> None:
        if not self._spare:
            self._spare = list(range(len(self._places), 2 * len(self._places) + 8))
            self._held = np.pad(self._held, ((0, 0), (0, len(self._spare))))
            self._held[1, self._spare] = np.inf
        self._inserted += 1
        place = self._places[content] = self._spare.pop()
        self._held[0, place], self._held[3, place] = content, self._inserted
        self._note(content)

    def evict(self, now: float) -> int:
        contents, delays, asked, turns = self._held
        ranks = delays / np.maximum(now - asked, 1e-12)
        lowest = np.flatnonzero(ranks == ranks.min())
        victim = int(contents[lowest[turns[lowest].argmax()]])
        self._spare.append(self._places.pop(victim))
        delays[self._spare[-1]] = np.inf
        return victim

    def _note(self, content: int) -> None:
        _, windows, delay, asked = self._windows[content]
        self._held[1:3, self._places[content]] = delay / windows, asked
