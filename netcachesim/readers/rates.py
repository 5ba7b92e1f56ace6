"""The rules that the formats of bandwidth share: how long each rate holds."""

from __future__ import annotations

import numpy as np

from netcachesim.model.arrays import Floats
from netcachesim.model.series import Bandwidth
from netcachesim.readers.source import Source
from netcachesim.readers.times import in_order
from netcachesim.readers.wording import counted


def until_next(source: Source, times: Floats, rates: Floats) -> Bandwidth:
    """Rates that each hold from their own time to the next."""
    order = in_order(source, times)
    times, rates = times[order], rates[order]
    lasts = np.diff(times) > 0
    if not lasts.any():
        raise source.error("has only one time, so it has no length. Add a row for the time at which it ends.")
    if repeated := int((~lasts).sum()):
        source.notes.append(f"{counted(repeated, 'row')} had the same time as the next, and so no weight")
    source.notes.append("each rate holds until the next row; the last row only ends the period")
    return Bandwidth(times[:-1][lasts], rates[:-1][lasts], float(times[-1]), source.all_notes())


def back_to_back(source: Source, lengths: Floats, rates: Floats, per_second: int = 1) -> Bandwidth:
    """Rates that each hold for their own length, of which a second has `per_second`."""
    edges = np.append(0, lengths.cumsum()) / per_second
    lasts = np.diff(edges) > 0
    if not lasts.any():
        raise source.error("has no interval that lasts any time. Check the measurement that made it.")
    if empty := int((~lasts).sum()):
        source.notes.append(f"{counted(empty, 'interval')} had no length, and so no weight")
    source.notes.append("each rate holds for its own interval's length, one after another")
    return Bandwidth(edges[:-1][lasts], rates[lasts], float(edges[-1]), source.all_notes())
