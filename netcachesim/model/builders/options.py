"""The keywords that builders pass on. A misspelt one is refused by the function that they end at."""

from __future__ import annotations

from typing import TypedDict

from netcachesim.model.link import Link
from netcachesim.units import Quantity


class NetworkOptions(TypedDict, total=False):
    """The arguments of `Network`."""

    core: Link
    macro_radio: Link
    forwarding: str
    misses: str
    coding_overhead: float
    update_cost: float
    free_updates_every: int | None


class CellOptions(NetworkOptions, total=False):
    """The arguments of `cells` that every layout on a plane takes as they are."""

    cache: Quantity
    backhaul: Link
    radio: Link
    neighbours: Link | None
    neighbours_within: Quantity | None
