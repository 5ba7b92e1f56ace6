"""The control plane's log, from which the tables of slots and of events are made."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from netcachesim.model.arrays import Floats, Ints
from netcachesim.model.layout import Layout
from netcachesim.results.tally import Tally

_EVENT = {"time": "f8", "end": "f8", "station": "i8", "slot": "i8", "event": "O", "items": "i8", "note": "O"}
_SLOT = {"station": "i8", "slot": "i8", "time": "f8", "length": "f8", "free_users": "i8", "listed": "i8"}


class Upkeep(NamedTuple):
    """What stations filled and changed in slots, and what they paid for it. A slot may have several rows."""

    stations: Ints
    slots: Ints
    fill_bytes: Floats
    updates: Floats
    penalties: Floats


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

    def upkeep(self, update_cost: Callable[[int], float]) -> Upkeep:
        """What each station did from each reading of its meters to the next."""
        readings = np.array(self._meters, dtype=np.float64).reshape(-1, 4)
        readings = readings[readings[:, 0].argsort(kind="stable")]
        rises = np.diff(readings, axis=0)
        same_station = rises[:, 0] == 0
        stations, slots = readings[:-1][same_station, :2].astype(np.int64).T
        fill_bytes, updates = rises[same_station, 2:].T
        # Backhaul is counted where it reaches the stations that serve users.
        fill_bytes = fill_bytes * self._layout.serves_users[stations]
        return Upkeep(stations, slots, fill_bytes, updates, updates * list(map(update_cost, slots.tolist())))

    def begin_slot(self, node: int, slot: int, start: float, length: float, free: int, listed: int) -> int:
        """Log a request phase. Returns the slot's row."""
        if slot == 0:
            self._slots[node] = (node, slot, start, length, free, listed)
            return node
        self._slots.append((node, slot, start, length, free, listed))
        return len(self._slots) - 1

    def events(self) -> pd.DataFrame:
        """A row for each step of each slot, in order of time."""
        columns = _columns(self._events, _EVENT)
        return self._table(columns, columns["time"].argsort(kind="stable"))

    def slots(self, tally: Tally, upkeep: Upkeep) -> pd.DataFrame:
        """A row for each slot of each station."""
        columns = _columns(self._slots, _SLOT) | tally.by_slot(len(self._slots))
        row_of = {(node, slot): row for row, (node, slot, *_) in enumerate(self._slots)}
        # A decision can arrive for a slot that never begins. Those go to one row more, which is left out.
        keys = zip(upkeep.stations.tolist(), upkeep.slots.tolist(), strict=True)
        rows = np.array([row_of.get(key, len(row_of)) for key in keys], dtype=np.int64)
        fill_bytes, updates, penalties = (
            np.bincount(rows, figures, len(row_of) + 1)[:-1].astype(np.float64)
            for figures in (upkeep.fill_bytes, upkeep.updates, upkeep.penalties)
        )
        columns |= {"cost": columns["cost"] + penalties, "fill_bytes": fill_bytes, "updates": updates}
        columns["backhaul_bytes"] = columns.pop("miss_bytes") + fill_bytes
        with np.errstate(invalid="ignore"):
            columns["hit_ratio"] = columns["hits"] / columns["requests"]
            columns["byte_hit_ratio"] = columns.pop("held_bytes") / columns["bytes"]
        times = columns["time"]
        shown = ~np.isnan(times) & ((times >= self._warmup) | (columns["requests"] > 0) | (fill_bytes > 0))
        order = np.lexsort((columns["station"], times))
        return self._table(columns, order[shown[order]])

    def _table(self, columns: dict[str, NDArray[Any]], rows: Ints) -> pd.DataFrame:
        """These rows, with the stations by name."""
        table: dict[str, Any] = {name: column[rows] for name, column in columns.items()}
        table["station"] = pd.Index(self._layout.names).take(table["station"])
        texts = {name: pd.Series(table[name], dtype=str) for name in columns if columns[name].dtype == object}
        return pd.DataFrame(table | texts)


def _columns(rows: Sequence[tuple[Any, ...]], types: dict[str, str]) -> dict[str, NDArray[Any]]:
    """A table is made in one step from these, since pandas' own steps would be most of a short run."""
    records = np.array(rows, dtype=list(types.items()))
    return {name: records[name] for name in types}
