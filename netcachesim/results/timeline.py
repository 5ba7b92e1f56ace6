"""The control plane's log, from which the tables of slots and of events are made."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np
import pandas as pd

from netcachesim.model.arrays import Ints
from netcachesim.model.layout import Layout
from netcachesim.results.tally import Tally


class Timeline:
    """Row n of the slots is the first slot of node n, so that requests before it begins have a row."""

    def __init__(self, layout: Layout, warmup: float) -> None:
        self._layout, self._warmup = layout, warmup
        self._events: list[tuple[float, float, int, int, str, int, str]] = []
        self._slots = [(node, 0, math.nan, math.nan, 0, 0) for node in range(layout.station_count + 1)]
        self._meters = [(station, 0, 0.0, 0.0) for station in range(layout.station_count)]

    def add(
        self, start: float, end: float, node: int, slot: int, event: str, items: int, note: str = ""
    ) -> None:
        """Log one step of a slot."""
        if start >= self._warmup or note:
            self._events.append((start, end, node, slot, event, items, note))

    def counts(self, time: float) -> bool:
        """Whether the warm-up is over."""
        return time >= self._warmup

    def read_meters(self, station: int, slot: int, fill_bytes: float, updates: float) -> None:
        """Log a station's running totals: as a decision reaches it, and at the end with any slot number."""
        self._meters.append((station, slot, fill_bytes, updates))

    def slot_numbers(self, rows: Ints) -> Ints:
        """The slot that each of these rows stands for."""
        distinct, places = np.unique(rows, return_inverse=True)
        return np.array([self._slots[row][1] for row in distinct], dtype=np.int64)[places]

    def nodes(self) -> Ints:
        """The node of each row of the slots."""
        return np.array([row[0] for row in self._slots], dtype=np.int64)

    def upkeep(self, update_cost: Callable[[int], float]) -> pd.DataFrame:
        """By station and slot, up to the next reading: `fill_bytes`, `updates` and their `penalty`."""
        readings = pd.DataFrame(self._meters, columns=["station", "slot", "fill_bytes", "updates"])
        readings = readings.astype({"station": int, "slot": int, "fill_bytes": float, "updates": float})
        meters = ["fill_bytes", "updates"]
        readings[meters] = readings.groupby("station")[meters].shift(-1) - readings[meters]
        table = readings.dropna().groupby(["station", "slot"], as_index=False).sum()
        # Backhaul is counted where it reaches the stations that serve users.
        table["fill_bytes"] *= self._layout.serves_users[table.station]
        return table.assign(penalty=table.updates * np.array([update_cost(slot) for slot in table.slot]))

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

    def slots(self, tally: Tally, upkeep: pd.DataFrame) -> pd.DataFrame:
        """A row for each slot of each station."""
        table = pd.DataFrame(
            self._slots, columns=["station", "slot", "time", "length", "free_users", "listed"]
        )
        table = table.join(tally.by_slot(len(table))).dropna(subset="time")
        table = table.merge(upkeep, how="left", on=["station", "slot"]).fillna(0.0)
        table["cost"] += table.pop("penalty")
        table["backhaul_bytes"] = table.pop("miss_bytes") + table.fill_bytes
        table["hit_ratio"] = table.hits / table.requests
        table["byte_hit_ratio"] = table.pop("held_bytes") / table.bytes
        warm = (table.time >= self._warmup) | (table.requests > 0) | (table.fill_bytes > 0)
        return self._named(table[warm].sort_values(["time", "station"], kind="stable"))

    def _named(self, table: pd.DataFrame) -> pd.DataFrame:
        names = pd.Index(self._layout.names).take(table.station.to_numpy())
        return table.assign(station=names).reset_index(drop=True)
