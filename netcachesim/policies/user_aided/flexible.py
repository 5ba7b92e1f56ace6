"""Phase II: the part of a cache that users' uploads may replace."""

from __future__ import annotations

import numpy as np

from netcachesim.errors import number, whole_number
from netcachesim.model.arrays import Floats
from netcachesim.model.messages import Report, View


class FlexibleCache:
    """One station's steps 7 to 13 of Algorithm 1. `UserAided` explains the arguments.

    Attributes:
        uploaders: The user that each content uploaded since phase I is from, while it is cached.
        recent: The requests for each content since the last phase II (o).
    """

    def __init__(self, share: float, explore: float, every: int, new_for: int) -> None:
        self.share = number("flexible", share, most=1)
        self.explore = number("explore", explore, most=1)
        self.every = whole_number("flexible_every", every, 1)
        self.new_for = whole_number("new_for", new_for)

    def start(self, view: View) -> None:
        """Called once, before anything else."""
        self._sizes, self._capacity = view.sizes, float(view.capacities[0])
        self._rng = view.stream("uploads")
        self._tie_break = np.argsort(view.stream("ties").permutation(len(view.sizes)))
        self._first_asked = np.full(len(view.sizes), -1)
        self._contents: list[int] = []
        self.uploaders: dict[int, int] = {}
        self.recent = np.zeros(len(view.sizes))

    def observe(self, report: Report) -> None:
        """Count the slot's requests."""
        asked = report.requests[0].nonzero()[0]
        self.recent[asked] += report.requests[0, asked]
        self._first_asked[asked[self._first_asked[asked] < 0]] = report.slot

    def reset(self, placement: Floats, values: Floats) -> None:
        """After phase I: with contents laid down by falling value, those in the last share are flexible."""
        held = np.flatnonzero(placement)
        held = held[np.lexsort((self._tie_break[held], -values[held]))]
        taken = placement[held] * self._sizes[held]
        starts = np.cumsum(taken) - taken
        self._contents = held[starts >= (1 - self.share - 1e-12) * self._capacity].tolist()
        self.uploaders = {}
        self._room = min(
            self.share * self._capacity * (1 + 1e-13), self._capacity - taken.sum() + self._taken(placement)
        )

    def update(self, view: View, placement: Floats, rewards: Floats, worth: Floats) -> None:
        """Offer each new content that a user holds a place in `placement`, which is changed.

        The flexible contents of lowest reward make room: by chance, or else if they are `worth` less.
        """
        # What is taken in now is left out, since it has earned nothing yet and would be the next to go.
        may_leave = sorted(self._contents, key=lambda content: (rewards[content], self._tie_break[content]))
        offers = self._offers(view, placement)
        for content in sorted(offers, key=lambda content: -worth[content]):
            lacking = self._sizes[content] + self._taken(placement) - self._room
            freed = np.cumsum([0, *(placement[may_leave] * self._sizes[may_leave])])
            count = int(freed.searchsorted(lacking))
            if count > len(may_leave):
                continue
            if self._rng.random() < self.explore or worth[content] > worth[may_leave[:count]].sum():
                for leaver in may_leave[:count]:
                    self._contents.remove(leaver)
                    self.uploaders.pop(leaver, None)
                    placement[leaver] = 0
                del may_leave[:count]
                self._contents.append(content)
                self.uploaders[content] = offers[content]
                placement[content] = 1
        self.recent = np.zeros(len(self._sizes))

    def _taken(self, placement: Floats) -> float:
        return float(placement[self._contents] @ self._sizes[self._contents])

    def _offers(self, view: View, placement: Floats) -> dict[int, int]:
        """The new contents that users hold and the station lacks, in random order, each with one holder."""
        # Where the workload knows of no births, a content is born when the station first hears of it.
        born = self._first_asked if view.born is None else view.born
        devices = list(view.devices[0].items()) if view.devices else []
        self._rng.shuffle(devices)
        return {
            content: user
            for user, content in devices
            if born[content] >= max(1, view.slot - self.new_for)
            and not placement[content]
            and (view.alive is None or view.alive[content])
        }
