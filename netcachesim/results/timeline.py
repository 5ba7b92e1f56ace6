"""The control plane's log, from which the tables of slots and of events are made."""

from __future__ import annotations

import math

import numpy as np
import pandas as pd

from netcachesim.model.layout import Layout
from netcachesim.results.tally import Tally


class Timeline:
    """Row n of the slots is the first slot of node n, so that requests before it begins have a row."""

    def __init__(self, layout: Layout, warmup: float) -> None:
        self._layout, self._warmup = layout, warmup
        self._events: list[tuple[float, float, int, int, str, int, str]] = []
        self._slots = [(node, 0, math.nan, math.nan, 0, 0) for node in range(layout.station_count + 1)]
        self._filled_before: dict[tuple[int, int], float] = {}

    def add(
        self, start: float, end: float, node: int, slot: int, event: str, items: int, note: str = ""
    ) -> None:
        """Log one step of a slot."""
        if start >= self._warmup or note:
            self._events.append((start, end, node, slot, event, items, note))

    def begin_fills(self, station: int, slot: int, fill_bytes: float) -> None:
        """A decision has reached the station, whose fills have brought so many bytes until now."""
        self._filled_before[station, slot] = fill_bytes

    def begin_slot(self, node: int, slot: int, start: float, length: float, free: int, listed: int) -> int:
        """Log a request phase. Returns the slot's row."""
        if slot == 0:
            self._slots[node] = (node, slot, start, length, free, listed)
            return node
        self._slots.append((node, slot, start, length, free, listed))
        return len(self._slots) - 1

    def events(self) -> pd.DataFrame:
        """A row for each step of each slot, in order of time."""
        types = {
            "time": float,
            "end": float,
            "station": int,
            "slot": int,
            "event": str,
            "items": int,
            "note": str,
        }
        table = pd.DataFrame(self._events, columns=list(types)).astype(types)
        return self._named(table.sort_values("time", kind="stable"))

    def slots(self, tally: Tally, fill_bytes: list[float]) -> pd.DataFrame:
        """A row for each slot of each station, given the bytes that each node's fills brought in all."""
        table = pd.DataFrame(
            self._slots, columns=["station", "slot", "time", "length", "free_users", "listed"]
        )
        table = table.join(tally.by_slot(len(table))).dropna(subset="time")
        table["filled"] = [
            self._filled_before.get(key, 0.0) for key in zip(table.station, table.slot, strict=True)
        ]
        # What has come by the next decision belongs to this slot; after the last one, all the rest.
        in_all = pd.Series(np.array(fill_bytes)[table.station], index=table.index)
        table["fill_bytes"] = table.groupby("station").filled.shift(-1).fillna(in_all) - table.pop("filled")
        table["backhaul_bytes"] = table.pop("miss_bytes") + table.fill_bytes
        table["hit_ratio"] = table.hits / table.requests
        table["byte_hit_ratio"] = table.pop("held_bytes") / table.bytes
        warm = (table.time >= self._warmup) | (table.requests > 0) | (table.fill_bytes > 0)
        return self._named(table[warm].sort_values(["time", "station"], kind="stable"))

    def _named(self, table: pd.DataFrame) -> pd.DataFrame:
        names = pd.Index(self._layout.names).take(table.station.to_numpy())
        return table.assign(station=names).reset_index(drop=True)
