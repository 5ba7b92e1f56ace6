"""A network with everything numbered, as the engine and the workloads need it."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from netcachesim.model.arrays import Bools, Ints
from netcachesim.model.link import Link
from netcachesim.model.network import MACRO, ORIGIN, Network

USERS = -1
"""Stands for a node where a channel ends at the users of a cell."""


class Channel(NamedTuple):
    """One direction of a link. Channel `c ^ 1` is the other direction of channel `c`."""

    source: int
    target: int
    kind: str
    link: Link


class Layout:
    """Nodes are numbered stations first, in the order added, then the macro, then the origin.

    A group is the users who have the same stations in reach, in the same order.
    """

    def __init__(self, network: Network, catalog_bytes: float) -> None:
        stations = list(network.stations.values())
        self.network = network
        self.station_count = len(stations)
        self.macro, self.origin = len(stations), len(stations) + 1
        self.names = [*network.stations, MACRO, ORIGIN]
        self.number = {name: node for node, name in enumerate(self.names)}
        self.parents = [*(self.number[station.parent] for station in stations), self.origin]
        self.capacities = np.array([station.capacity(catalog_bytes) for station in stations])

        groups = {reach: group for group, reach in enumerate(dict.fromkeys(network.users))}
        self.groups = [tuple(self.number[name] for name in reach) for reach in groups]
        self.group_of: Ints = np.array([groups[reach] for reach in network.users], dtype=np.int64)
        self.group_sizes: Ints = np.bincount(self.group_of, minlength=len(groups))
        self.group_homes: Ints = np.array([(*g, self.macro)[0] for g in self.groups], dtype=np.int64)
        self.home_of: Ints = self.group_homes[self.group_of]
        self.reach: Bools = np.zeros((len(groups), len(stations)), dtype=bool)
        for group, reach in enumerate(self.groups):
            self.reach[group, list(reach)] = True

        self.channels: list[Channel] = []
        backhauls = [*(station.backhaul for station in stations), network.core]
        radios = [*(station.radio for station in stations), network.macro_radio]
        self.backhauls = [
            self._add(self.parents[node], node, "core" if node == self.macro else "backhaul", link)
            for node, link in enumerate(backhauls)
        ]
        """The channel down to each station, and last the core down to the macro."""
        self.radios = [self._add(node, USERS, "radio", link) for node, link in enumerate(radios)]
        """The channel down to the users of each station, and last of the macro."""
        for (a, b), link in network.connections.items():
            self._add(self.number[a], self.number[b], "neighbour", link)

    @property
    def user_count(self) -> int:
        """How many users the network has."""
        return len(self.group_of)

    @property
    def serves_users(self) -> Bools:
        """Whether each station has users in reach, or is a cell that they may move into."""
        is_cell = [station.position is not None for station in self.network.stations.values()]
        is_leaf = ~np.isin(np.arange(self.station_count), self.parents)
        serving: Bools = self.reach.any(axis=0) | (
            np.array(is_cell, bool) & is_leaf & bool(self.network.user_positions)
        )
        return serving

    def users_at(self, node: int) -> Ints:
        """The users whose home is this station, or whom the macro serves."""
        return np.flatnonzero(self.home_of == node)

    def users_in_reach(self, station: int) -> Ints:
        """The users who can ask this station."""
        return np.flatnonzero(self.reach[self.group_of, station])

    def path_up(self, station: int) -> list[int]:
        """The station and those above it, below the macro."""
        path = [station]
        while self.parents[path[-1]] != self.macro:
            path.append(self.parents[path[-1]])
        return path

    def _add(self, source: int, target: int, kind: str, link: Link) -> int:
        self.channels += [Channel(source, target, kind, link), Channel(target, source, kind, link)]
        return len(self.channels) - 2
