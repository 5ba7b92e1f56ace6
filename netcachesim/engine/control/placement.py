"""The checks on a decision: above all, that no placement overflows a cache."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from netcachesim.errors import InputError
from netcachesim.model.arrays import Floats
from netcachesim.model.messages import View


def check_placement(policy: str, placement: ArrayLike, view: View) -> Floats:
    """A copy of the placement, if it is one that the stations in view can get and hold."""
    fractions = np.array(placement, dtype=np.float64)
    if fractions.shape != view.shape:
        raise InputError(
            f"{policy} gave a placement of shape {fractions.shape}. Give view.shape, {view.shape}."
        )
    for station, row, capacity in zip(view.stations, fractions, view.capacities, strict=True):
        check_fit(policy, station, row, view.sizes, capacity)
    if view.alive is not None and (absent := (fractions > 0) & ~view.held & ~view.alive).any():
        raise InputError(
            f"{policy} placed content {np.argwhere(absent)[0, 1]}, which is not in the library in slot "
            f"{view.slot}. Add only what view.alive allows."
        )
    return fractions


def check_fit(policy: str, station: str, fractions: Floats, sizes: Floats, capacity: float) -> None:
    """Raise an `InputError` that names the policy, unless the station can hold these fractions."""
    if not 0 <= fractions.min() <= fractions.max() <= 1:
        content = np.argmin((fractions >= 0) & (fractions <= 1))
        raise InputError(
            f'{policy} placed {fractions[content]:g} of content {content} at "{station}". Use 0 to 1.'
        )
    total = float(fractions @ sizes)
    if total > capacity * (1 + 1e-12):
        raise InputError(
            f'{policy} placed {total:,.15g} bytes at "{station}", whose cache holds {capacity:,.15g}. '
            "Place less there, or enlarge the cache."
        )


def check_uploads(
    policy: str, uploads: Mapping[tuple[int, int], int], view: View, placement: list[Floats | None]
) -> list[dict[int, int]]:
    """For each station, the user from whom it has each uploaded content."""
    by_station: list[dict[int, int]] = [{} for _ in placement]
    for (row, content), user in uploads.items():
        fractions = placement[row]
        what = f'{policy} asked user {user} to upload content {content} to "{view.stations[row]}"'
        if fractions is None or not fractions[content]:
            raise InputError(f"{what}, but did not place it there. Add it to the placement.")
        if not view.held[row, content] and (view.devices is None or view.devices[row].get(user) != content):
            raise InputError(f"{what}, but no such user in reach holds it. Choose from view.devices.")
        by_station[row][int(content)] = int(user)
    return by_station
