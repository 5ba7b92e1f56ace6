"""How users move."""

from __future__ import annotations

import itertools
from abc import ABC, abstractmethod
from collections.abc import Iterator

import numpy as np
import pandas as pd

from netcachesim.errors import InputError, instance_of, number, suggestion
from netcachesim.model.arrays import Floats, Ints, amounts
from netcachesim.model.network import Network, as_points
from netcachesim.units import Quantity, parse_time, positive

Move = tuple[float, Ints, Floats]
"""At this time, these users are at these positions."""


class Mobility(ABC):
    """Moves users that `Network.place_users` or a builder has placed. Their reach follows."""

    def check(self, network: Network) -> None:
        """Raise an `InputError` unless the network has cells and users to move."""
        if not network.user_positions or not network.stations:
            raise InputError(
                f"{type(self).__name__} moves users that have a position, between stations that have one. "
                "Add them with place_users(positions, radius), or use one of the builders."
            )

    @abstractmethod
    def moves(self, network: Network, rng: np.random.Generator) -> Iterator[Move]:
        """In order of time."""


class RandomWaypoint(Mobility):
    """Each user walks straight to a random point, pauses, and picks the next.

    The points lie in the rectangle around the cells. Over time users gather toward its middle, so give the
    scenario a warm-up.

    Args:
        speed: Metres a second, or the least and the most, between which each walk's speed is drawn.
        pause: How long a user stays at each point.
        every: How often positions and reach are brought up to date.
    """

    def __init__(self, speed: float | tuple[float, float], pause: Quantity = 0, every: Quantity = 1) -> None:
        least, most = speed if isinstance(speed, tuple | list) and len(speed) == 2 else (speed, speed)
        self.least = number("speed (metres a second)", least, least=1e-9)
        self.most = number("the higher speed", most, least=self.least)
        self.pause, self.every = parse_time(pause, "pause"), positive(parse_time, every, "every")

    def moves(self, network: Network, rng: np.random.Generator) -> Iterator[Move]:
        cells = np.array([station.position for station in network.stations.values() if station.position])
        low, high = cells.min(axis=0) - (network.radius or 0), cells.max(axis=0) + (network.radius or 0)
        users, goals = np.array(list(network.user_positions)), np.array(list(network.user_positions.values()))
        starts, left, walk = goals.copy(), np.full(len(users), -self.pause), np.zeros(len(users))
        for step in itertools.count(1):
            now = step * self.every
            while (rested := np.flatnonzero(left + walk + self.pause <= now)).size:
                left[rested] += walk[rested] + self.pause
                starts[rested], goals[rested] = goals[rested], rng.uniform(low, high, (len(rested), 2))
                metres = np.linalg.norm(goals[rested] - starts[rested], axis=1)
                walk[rested] = metres / rng.uniform(self.least, self.most, len(rested))
            yield now, users, starts + (goals - starts) * np.minimum(1, (now - left) / walk)[:, None]


class Positions(Mobility):
    """Users go where a table says, and stay there until its next row for them.

    Args:
        table: Columns `time` in seconds, `user` by its number in the network, and `x` and `y` in metres.
    """

    def __init__(self, table: pd.DataFrame) -> None:
        instance_of("table", table, pd.DataFrame, "a table of time, user, x and y")
        for name in ("time", "user", "x", "y"):
            if name not in table:
                raise InputError(
                    f'the positions have no column "{name}". Rename one. {suggestion(name, table)}'
                )
        times = amounts("time", table["time"])
        order = np.argsort(times, kind="stable")
        self._times, self._users = times[order], amounts("user", table["user"])[order]
        self._points = as_points("x and y", table[["x", "y"]].to_numpy())[order]

    def check(self, network: Network) -> None:
        super().check(network)
        if unknown := set(self._users.tolist()) - set(network.user_positions):
            raise InputError(f"the positions name user {min(unknown):g}, who was not placed. Place it first.")

    def moves(self, network: Network, rng: np.random.Generator) -> Iterator[Move]:
        times, firsts = np.unique(self._times, return_index=True)
        for time, rows in zip(times, np.split(np.arange(len(self._times)), firsts[1:]), strict=False):
            yield float(time), self._users[rows].astype(np.int64), self._points[rows]
