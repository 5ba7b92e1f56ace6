"""From the tables of several seeds to one curve with its intervals."""

from __future__ import annotations

import math

import numpy as np
import pandas as pd

from netcachesim.errors import InputError, one_of
from netcachesim.results.intervals import intervals_by_row

WEIGHTS = {"hit_ratio": "requests", "byte_hit_ratio": "bytes"}
"""What each ratio in the table of slots is a ratio of."""


def learning_curve(runs: list[pd.DataFrame], metric: str, by: str, points: int) -> pd.DataFrame:
    """A column of the tables of slots, over at most so many windows of whole slots or of time."""
    for slots in runs:
        check_slots(slots, metric)
    places = pd.concat([slots[by] for slots in runs])
    span = places.max() - places.min()
    width = math.ceil((span + 1) / points) if by == "slot" else span / max(1, points - 1)
    if by == "time":
        # A window shorter than a slot would be empty in some seeds.
        width = max(width, *(np.nan_to_num(slots.length.median(), posinf=0) for slots in runs))
    return _windowed(runs, by, metric, WEIGHTS.get(metric), width or 1)


def link_curve(runs: list[pd.DataFrame], link: str, metric: str, points: int) -> pd.DataFrame:
    """One link's `utilisation`, `queue_length` or `throughput` in bits a second, over windows of time."""
    own = [rows for links in runs if len(rows := links[(links.link == link) & (links.length > 0)])]
    if not own:
        return pd.DataFrame()
    first, step = min(rows.time.min() for rows in own), max(rows.length.max() for rows in own)
    # The moments in which the last transfers end are always busy. They join the window before them.
    steps = max(1, round((max((rows.time + rows.length).max() for rows in own) - first) / step))
    pooled = math.ceil(steps / points)
    width, last = step * pooled, max(1, steps // pooled) - 1
    windows = [np.minimum(np.floor((rows.time - first) / width + 1e-6), last) for rows in own]
    own = [
        rows.assign(time=first + (window + 0.5) * width, throughput=8 * rows.bytes / rows.length)
        for rows, window in zip(own, windows, strict=True)
    ]
    return _windowed(own, "time", metric, "length", width)


def check_slots(slots: pd.DataFrame, metric: str) -> None:
    """Raise an `InputError` unless the table has rows, and this figure."""
    if slots.empty:
        raise InputError("a run has no slots to draw a curve from. Give its Scenario a slot_length.")
    one_of("column of the slots", metric, slots.columns.drop(["station", "slot", "time"]))


def _windowed(
    runs: list[pd.DataFrame], by: str, metric: str, weight: str | None, width: float
) -> pd.DataFrame:
    """Each run's weighted mean in each window, then the interval over runs. The index is the mean place."""
    first = min(table[by].min() for table in runs)
    means, places = [], []
    for table in runs:
        window = np.floor((table[by] - first) / width + 1e-6)
        weights = (table[weight] if weight else 1) * table[metric].notna()
        means.append((table[metric] * weights).groupby(window).sum() / weights.groupby(window).sum())
        places.append(table[by].groupby(window).mean())
    curve = intervals_by_row(means)
    return curve.set_axis(pd.concat(places).groupby(level=0).mean().loc[curve.index].to_numpy())
