"""Places on the globe, and the flat map on which a network keeps them.

The Earth is a sphere here, which puts distances within 0.6 % of the ellipsoid's. The map is azimuthal and
equidistant: x is metres east of its centre and y metres north.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from netcachesim.model.arrays import Floats

EARTH_RADIUS = 6_371_008.8
MOST_DEGREES = {"latitude": 90, "longitude": 180}

Point = tuple[float, float]


def directions(latitudes: ArrayLike, longitudes: ArrayLike) -> Floats:
    """The unit vector from the Earth's middle to each place."""
    north, east = np.radians(latitudes), np.radians(longitudes)
    return np.stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)], axis=-1)


def great_circle(one: Floats, other: Floats) -> Floats:
    """Metres along the ground between two directions, or between the rows of two arrays of them."""
    sine, cosine = np.linalg.norm(np.cross(one, other), axis=-1), (one * other).sum(axis=-1)
    return np.asarray(EARTH_RADIUS * np.arctan2(sine, cosine))


def centre_of(places: Floats) -> Point:
    """The latitude and longitude amid these directions, even where they straddle the date line."""
    x, y, z = places.mean(axis=0)
    return float(np.degrees(np.arctan2(z, np.hypot(x, y)))), float(np.degrees(np.arctan2(y, x)))


def to_map(places: Floats, centre: Point) -> Floats:
    """The (x, y) of each direction on the map around `centre`."""
    middle = directions(*centre)
    east, north = _compass(middle)
    bearings = np.arctan2(places @ north, places @ east)
    lengths = great_circle(places, middle)
    return np.column_stack([lengths * np.cos(bearings), lengths * np.sin(bearings)])


def from_map(positions: Floats, centre: Point) -> Floats:
    """The direction of each (x, y) on the map around `centre`."""
    return moved(directions(*centre), positions)


def moved(places: Floats, steps: Floats) -> Floats:
    """The directions reached by setting out from `places` on steps of so many metres (east, north)."""
    east, north = _compass(places)
    angles = np.linalg.norm(steps, axis=-1, keepdims=True) / EARTH_RADIUS
    headings = (steps[:, :1] * east + steps[:, 1:] * north) / EARTH_RADIUS
    return np.asarray(np.cos(angles) * places + np.sinc(angles / np.pi) * headings)


def _compass(places: Floats) -> tuple[Floats, Floats]:
    longitudes = np.arctan2(places[..., 1], places[..., 0])
    east = np.stack([-np.sin(longitudes), np.cos(longitudes), np.zeros_like(longitudes)], axis=-1)
    return east, np.cross(places, east).astype(np.float64)
