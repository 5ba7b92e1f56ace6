"""What a data plane records about each request."""

from __future__ import annotations

from typing import NamedTuple

from netcachesim.model.arrays import Floats

HIT, PARTIAL_HIT, DELAYED_HIT, NEIGHBOUR_HIT, MISS, UNFINISHED = range(6)
OUTCOMES = ("hit", "partial_hit", "delayed_hit", "neighbour_hit", "miss", "unfinished")
OUTCOME_COUNTS = ("hits", "partial_hits", "delayed_hits", "neighbour_hits", "misses", "unfinished")
BY_SLOT = ("requests", "hits", "bytes", "held_bytes", "miss_bytes", "cost")
"""What is summed for each slot."""
NOWHERE = -1
"""The source of a request that was never served."""


class Records(NamedTuple):
    """Requests that have ended, in any order, as the columns of one matrix of floats."""

    number: Floats
    time: Floats
    user: Floats
    content: Floats
    slot_row: Floats
    outcome: Floats
    source: Floats
    latency: Floats
    held_bytes: Floats
    backhaul_bytes: Floats
    cost: Floats
