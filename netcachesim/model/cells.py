"""Which cells reach which places."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from netcachesim.model import geography
from netcachesim.model.arrays import Floats
from netcachesim.model.geography import EARTH_RADIUS, Point

# So that rounding cannot put a user who stands on a cell's edge outside it.
_SLACK = 1 + 1e-9


class Cells:
    """Cells of one radius. On a map with a `centre`, distances are those on the globe, and not on the map."""

    def __init__(self, cells: Floats, radius: float, centre: Point | None) -> None:
        from scipy.spatial import KDTree

        self._cells, self._radius, self._centre = cells, radius, centre
        self._points = self._in_space(cells)
        self._tree = KDTree(self._points)
        chord = 2 * EARTH_RADIUS * math.sin(min(radius / EARTH_RADIUS, math.pi) / 2)
        self._within = (radius if centre is None else chord) * _SLACK

    def reach(self, positions: Floats) -> list[list[int]]:
        """For each position, the cells that cover it: nearest first, and in their own order on a tie."""
        points, reach = self._in_space(positions), []
        found: Any = self._tree.query_ball_point(points, self._within)
        for point, near in zip(points, found, strict=True):
            distances = np.linalg.norm(self._points[near] - point, axis=1).round(6)
            reach.append([cell for _, cell in sorted(zip(distances.tolist(), near, strict=True))])
        return reach

    def pairs(self) -> list[tuple[int, int]]:
        """The cells that lie within one radius of each other."""
        return sorted(self._tree.query_pairs(self._within))

    def scatter(self, count: int, rng: np.random.Generator) -> Floats:
        """Positions drawn evenly over the ground that the cells cover.

        A point is drawn in a random cell, and kept with a chance of one over the cells that cover it.
        """
        found = np.zeros((0, 2))
        while len(found) < count:
            size = max(count, 256)
            cells = self._cells[rng.integers(len(self._cells), size=size)]
            lengths, angles = self._radius * np.sqrt(rng.random(size)), 2 * np.pi * rng.random(size)
            drawn = self._moved(cells, lengths[:, None] * np.column_stack([np.cos(angles), np.sin(angles)]))
            covers = self._tree.query_ball_point(self._in_space(drawn), self._within, return_length=True)
            found = np.concatenate([found, drawn[rng.random(size) * covers < 1]])
        return found[:count]

    def _in_space(self, positions: Floats) -> Floats:
        if self._centre is None:
            return positions
        return EARTH_RADIUS * geography.from_map(positions, self._centre)

    def _moved(self, positions: Floats, steps: Floats) -> Floats:
        if self._centre is None:
            return positions + steps
        places = geography.moved(geography.from_map(positions, self._centre), steps)
        return geography.to_map(places, self._centre)
