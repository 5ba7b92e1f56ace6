"""Which requests owe an incentive to the user who uploaded the copy that served them."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from netcachesim.model.arrays import Bools, Floats, Ints
from netcachesim.model.layout import Layout


class _Listing(NamedTuple):
    """A station's list, and the user that each uploaded content on it is from."""

    contents: frozenset[int]
    uploaders: Mapping[int, int]


class Incentives:
    """A request is scored when it has ended, so this remembers the lists in force when it was made."""

    def __init__(self, layout: Layout) -> None:
        self._homes: list[int] = layout.home_of.tolist()
        self._reaches = [layout.groups[group] for group in layout.group_of]
        self._placements: dict[int, Floats] = {}
        self._latest: dict[int, _Listing] = {}
        self._instant: tuple[float, dict[int, _Listing]] = (0.0, {})
        self._heard: dict[tuple[int, int], dict[int, _Listing]] = {}
        self._uploaded: set[int] = set()

    def broadcast(self, station: int, placement: Floats, uploaders: Mapping[int, int]) -> None:
        """The station's users hear its list."""
        if self._placements.get(station) is placement:
            contents = self._latest[station].contents
        else:
            contents = frozenset(np.flatnonzero(placement).tolist())
        self._placements[station], self._latest[station] = placement, _Listing(contents, uploaders)
        self._uploaded.update(uploaders)

    def request_phase(self, users: Ints, now: float, slot: int) -> None:
        """A cell's users ask. They also hear the lists that other stations send later in the same instant."""
        if now != self._instant[0]:
            self._instant = now, {}
        self._instant[1].update(self._latest)
        if len(users):
            self._heard[self._homes[users[0]], slot] = self._instant[1]

    def owed(self, slots: Ints, users: Ints, contents: Ints) -> Bools:
        """For each request, whether the station that it went to had the content from another user."""
        owed = np.isin(contents, list(self._uploaded))
        requests = zip(slots[owed].tolist(), users[owed].tolist(), contents[owed].tolist(), strict=True)
        owed[owed] = [self._from_another(*request) for request in requests]
        return owed

    def _from_another(self, slot: int, user: int, content: int) -> bool:
        lists = self._heard[self._homes[user], slot]
        for station in self._reaches[user]:
            if station in lists and content in lists[station].contents:
                return lists[station].uploaders.get(content, user) != user
        return False
