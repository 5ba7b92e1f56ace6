"""A list of places, such as an operator's masts."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from netcachesim.errors import InputError, number
from netcachesim.model import geography
from netcachesim.model.arrays import Floats, read_only
from netcachesim.units import Quantity, parse_distance


class Sites:
    """Places in decimal degrees. `names` default to "site 1" and so on; `notes` say how a file was read."""

    def __init__(
        self,
        latitudes: ArrayLike,
        longitudes: ArrayLike,
        names: Iterable[str] | None = None,
        notes: Iterable[str] = (),
    ) -> None:
        self.latitudes, self.longitudes = _degrees("latitude", latitudes), _degrees("longitude", longitudes)
        count = len(self.latitudes)
        self.names = tuple((f"site {n + 1}" for n in range(count)) if names is None else map(str, names))
        self.notes = tuple(notes)
        if not 0 < count == len(self.longitudes) == len(self.names):
            raise InputError(
                f"the sites have {count} latitudes, {len(self.longitudes)} longitudes and "
                f"{len(self.names)} names. Give as many of each, and at least one."
            )
        name, times = Counter(self.names).most_common(1)[0]
        if times > 1:
            raise InputError(f'{times} sites are named "{name}". Give each its own name.')

    def near(self, latitude: float, longitude: float, within: Quantity) -> Sites:
        """The sites `within` a distance, such as "2 km", of a place."""
        place = geography.directions(
            number("latitude", latitude, -90, 90), number("longitude", longitude, -180, 180)
        )
        distances = geography.great_circle(geography.directions(self.latitudes, self.longitudes), place)
        rows = np.flatnonzero(distances <= parse_distance(within, "within"))
        if not len(rows):
            raise InputError(
                f"no site is within {within!r} of latitude {latitude:g}, longitude {longitude:g}. The "
                f"nearest is {distances.min() / 1000:,.1f} km away. Check the place and the distance."
            )
        return Sites(self.latitudes[rows], self.longitudes[rows], (self.names[n] for n in rows), self.notes)

    def facts(self) -> dict[str, object]:
        """What `netcachesim inspect` shows."""
        return {
            "sites": len(self),
            "positions": len(set(zip(self.latitudes.tolist(), self.longitudes.tolist(), strict=True))),
            "latitude_min": float(self.latitudes.min()),
            "latitude_max": float(self.latitudes.max()),
            "longitude_min": float(self.longitudes.min()),
            "longitude_max": float(self.longitudes.max()),
        }

    def __len__(self) -> int:
        return len(self.names)

    def __repr__(self) -> str:
        return f"Sites({len(self)} sites)"


def _degrees(what: str, values: ArrayLike) -> Floats:
    try:
        degrees = np.array(values, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"{what}s must be numbers: {error}.") from None
    if degrees.ndim != 1:
        raise InputError(f"{what}s have the shape {degrees.shape}. Give a flat list of numbers.")
    most = geography.MOST_DEGREES[what]
    if (wrong := ~(np.abs(degrees) <= most)).any():
        raise InputError(
            f"{what}s[{wrong.argmax()}] is {degrees[wrong][0]:g}. Give degrees from -{most} to {most}."
        )
    return read_only(degrees)
