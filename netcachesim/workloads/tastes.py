"""Drawing contents by popularity, which may differ from station to station."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from netcachesim.errors import InputError
from netcachesim.model.arrays import Floats, Ints
from netcachesim.model.layout import Layout
from netcachesim.model.network import MACRO, Network
from netcachesim.model.popularity import Popularity, probabilities


class Tastes:
    """A popularity, checked against a catalog. Each user has the taste of its home station."""

    def __init__(self, popularity: Popularity, count: int) -> None:
        self._rows: dict[str, int] | None = None
        if isinstance(popularity, Mapping):
            self._rows = {name: row for row, name in enumerate(popularity)}
            rows = [
                probabilities(taste, count, f'popularity["{name}"]') for name, taste in popularity.items()
            ]
        else:
            rows = [probabilities(popularity, count)]
        self._chances = np.array(rows).reshape(len(rows), count)
        self._cumulative = np.cumsum(self._chances, axis=1)
        self._cumulative /= self._cumulative[:, -1:]

    def check(self, network: Network) -> None:
        """Raise an `InputError` unless the network has users, and each of them a taste."""
        if not network.users:
            raise InputError(
                "the network has no users, so nobody would ask. Call add_users(count, stations)."
            )
        if self._rows is None:
            return
        network.require_stations("popularity", (name for name in self._rows if name != MACRO))
        for reach in dict.fromkeys(network.users):
            if (home := (*reach, MACRO)[0]) not in self._rows:
                raise InputError(f'popularity has no entry for "{home}", which has users. Add one.')

    def of_groups(self, layout: Layout) -> Ints:
        """The number of each group's taste."""
        rows = self._rows
        return np.array([rows[layout.names[home]] if rows else 0 for home in layout.group_homes], np.int64)

    def draw(self, tastes: Ints, uniforms: Floats) -> Ints:
        """A content for each of these tastes, from a uniform draw for each."""
        if len(self._cumulative) == 1:
            return np.searchsorted(self._cumulative[0], uniforms, side="right")
        contents = np.empty(len(tastes), dtype=np.int64)
        for taste in np.unique(tastes):
            chosen = tastes == taste
            contents[chosen] = self._cumulative[taste].searchsorted(uniforms[chosen], side="right")
        return contents

    def expected(self, layout: Layout, requests_a_user: float) -> Floats:
        """Groups × contents: the mean requests, when each user makes so many."""
        return self._chances[self.of_groups(layout)] * layout.group_sizes[:, None] * requests_a_user
