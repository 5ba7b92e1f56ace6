"""Slot rules."""

from __future__ import annotations

from netcachesim.errors import number
from netcachesim.model.messages import Report, View
from netcachesim.policies.base import SlotRule
from netcachesim.units import Quantity, parse_time, positive


class FixedSlots(SlotRule):
    """Every slot has this length, whatever the scenario's."""

    def __init__(self, length: Quantity) -> None:
        self.seconds = positive(parse_time, length, "the slot length")

    def length(self, view: View) -> float:
        return self.seconds


class AdaptiveSlots(SlotRule):
    """RETINA's Algorithm 1: a slot lasts as long as the viewing of a type that most requests were for.

    Of the types that had at least `threshold` (v) of the last slot's requests, misses included, the least
    requested sets the length. With no such type, and until every content that fits has been held once, a slot
    lasts the longest viewing. On a workload without viewing times, slots have the scenario's length.
    """

    needs_slot_length = True

    def __init__(self, threshold: float = 0.9) -> None:
        self.threshold = number("threshold", threshold, most=1)

    def start(self, view: View) -> None:
        self._untried = view.sizes <= view.capacities[:, None]
        self._is_trying = bool(self._untried.any())
        self._counts: list[int] = []

    def observe(self, report: Report) -> None:
        if self._is_trying:
            self._untried &= ~report.held
            self._is_trying = bool(self._untried.any())
        if report.requests_by_type is not None:
            self._counts = report.requests_by_type.sum(axis=0).tolist()

    def length(self, view: View) -> float | None:
        times, total = view.viewing_times, sum(self._counts)
        if times is None:
            return None
        counts = () if self._is_trying or not total else enumerate(self._counts)
        # Between types asked for equally often, the longer viewing leaves more users free.
        eligible = [(count, -times[kind]) for kind, count in counts if count / total >= self.threshold]
        return float(-min(eligible)[1] if eligible else times.max())
