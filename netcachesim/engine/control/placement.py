"""The check that no placement overflows a cache."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from netcachesim.errors import InputError
from netcachesim.model.arrays import Floats
from netcachesim.model.messages import View


def check_placement(policy: str, placement: ArrayLike, view: View) -> Floats:
    """A copy of the placement, if it is one that the stations in view can hold."""
    fractions = np.array(placement, dtype=np.float64)
    if fractions.shape != view.shape:
        raise InputError(
            f"{policy} gave a placement of shape {fractions.shape}. Give view.shape, {view.shape}."
        )
    for station, row, capacity in zip(view.stations, fractions, view.capacities, strict=True):
        check_fit(policy, station, row, view.sizes, capacity)
    return fractions


def check_fit(policy: str, station: str, fractions: Floats, sizes: Floats, capacity: float) -> None:
    """Raise an `InputError` that names the policy, unless the station can hold these fractions."""
    wrong = (fractions != 0) & (fractions != 1)
    if wrong.any():
        raise InputError(
            f'{policy} placed {fractions[wrong][0]:g} of content {wrong.argmax()} at "{station}". Use 0 or 1.'
        )
    total = float(fractions @ sizes)
    if total > capacity * (1 + 1e-13):
        raise InputError(
            f'{policy} placed {total:,.15g} bytes at "{station}", whose cache holds {capacity:,.15g}. '
            "Place less there, or enlarge the cache."
        )
