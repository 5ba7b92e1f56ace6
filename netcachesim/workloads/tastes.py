"""Drawing contents by popularity, which may differ from station to station."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from netcachesim.errors import InputError
from netcachesim.model.arrays import Floats, Ints
from netcachesim.model.layout import Layout
from netcachesim.model.network import MACRO, Network
from netcachesim.model.popularity import Popularity, probabilities
from netcachesim.workloads.base import require_users


class Tastes:
    """A popularity, checked against a catalog. A user has its group's taste, or else its first home's."""

    def __init__(self, popularity: Popularity, count: int) -> None:
        self._rows: dict[str | range, int] | None = None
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
        self._guide = _guide(self._cumulative[0]) if len(rows) == 1 else None

    def check(self, network: Network) -> None:
        """Raise an `InputError` unless the network has users, and each of them a taste."""
        require_users(network)
        self._of_users(network)

    def of_users(self, layout: Layout) -> Ints:
        """The number of each user's taste."""
        return self._of_users(layout.network)

    def _of_users(self, network: Network) -> Ints:
        if self._rows is None:
            return np.zeros(len(network.users), dtype=np.int64)
        network.require_stations(
            "popularity", (k for k in self._rows if k != MACRO and not isinstance(k, range))
        )
        homes = [(*reach, MACRO)[0] for reach in network.users]
        tastes = np.array([self._rows.get(home, -1) for home in homes], dtype=np.int64)
        for users, row in self._rows.items():
            if isinstance(users, range):
                if not set(users) <= set(range(len(homes))):
                    raise InputError(
                        f"popularity names the users {users}, of {len(homes)}. Use what add_users returns."
                    )
                tastes[list(users)] = row
        if (tastes < 0).any():
            raise InputError(
                f'popularity has no entry for "{homes[tastes.argmin()]}", which has users. Add one.'
            )
        return tastes

    def draw(self, tastes: Ints, uniforms: Floats) -> Ints:
        """A content for each of these tastes, from a uniform draw for each."""
        if self._guide is not None:
            return _search(self._cumulative[0], self._guide, uniforms)
        contents = np.empty(len(tastes), dtype=np.int64)
        for taste in np.unique(tastes):
            chosen = tastes == taste
            contents[chosen] = self._cumulative[taste].searchsorted(uniforms[chosen], side="right")
        return contents

    def expected(self, layout: Layout, requests_a_user: float) -> Floats:
        """Groups × contents: the mean requests, when each user makes so many."""
        users = np.zeros((len(layout.groups), len(self._chances)))
        np.add.at(users, (layout.group_of, self.of_users(layout)), 1)
        return users @ self._chances * requests_a_user


def _guide(cumulative: Floats) -> NDArray[np.int32]:
    """The content in which each of many equal steps of probability begins (Chen and Asau, 1974)."""
    steps = 2 ** (len(cumulative).bit_length() + 1)  # A power of two, so that a draw times it is exact.
    ends = np.ceil(cumulative * steps).astype(np.int64)
    return np.arange(len(cumulative), dtype=np.int32).repeat(np.diff(ends, prepend=0))


def _search(cumulative: Floats, guide: NDArray[np.int32], uniforms: Floats) -> Ints:
    """What a binary search finds. Among many draws, the guide settles nearly all in two looks."""
    if len(uniforms) < 256:
        return cumulative.searchsorted(uniforms, side="right")
    contents = guide.take((uniforms * len(guide)).astype(np.int64)).astype(np.int64)
    contents += cumulative.take(contents) <= uniforms
    further = np.flatnonzero(cumulative.take(contents) <= uniforms)
    contents[further] = cumulative.searchsorted(uniforms[further], side="right")
    return contents
