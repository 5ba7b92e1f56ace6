"""Each user's rate on the air, by where it is and when."""

from __future__ import annotations

import math
from functools import lru_cache

import numpy as np

from netcachesim.model.airtime import AirTime
from netcachesim.model.arrays import Floats
from netcachesim.model.layout import Layout
from netcachesim.streams import stream


class Air:
    """Shadowing is drawn once for each user, and fading for each user in each tick, whoever asks.

    Args:
        airtime: The description.
        layout: The network.
        positions: Each user's, which others keep up to date.
        seed: The run's.
    """

    def __init__(self, airtime: AirTime, layout: Layout, positions: Floats, seed: int) -> None:
        self.every = airtime.every
        self._airtime, self._positions, self._seed = airtime, positions, seed
        self._cells = [station.position or (0, 0) for station in layout.network.stations.values()]
        self._shadowing = airtime.channel.shadowing(len(positions), seed)
        self._fading = lru_cache(maxsize=1)(self._draw_fading)

    def speed(self, station: int, user: int, tick: int) -> float:
        """Bytes a second, while the user has the air to itself."""
        channel = self._airtime.channel
        metres = max(math.dist(self._cells[station], self._positions[user]), channel.nearest)
        ratio = float(channel.snr(metres) * self._shadowing[user] * self._fading(tick)[user])
        return self._airtime.hertz * math.log1p(ratio) / math.log(2) / 8

    def _draw_fading(self, tick: int) -> Floats:
        if not self._airtime.fading:
            return np.ones(len(self._positions))
        return stream(self._seed, "air", tick).exponential(size=len(self._positions))
