"""Adds up request records as they come, and makes the summary and the table of requests."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from functools import cached_property, partial
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from netcachesim.model.arrays import Floats, Ints
from netcachesim.model.layout import Layout
from netcachesim.results.histogram import Histogram
from netcachesim.results.records import BY_SLOT, HIT, OUTCOME_COUNTS, OUTCOMES, UNFINISHED, Records
from netcachesim.results.requests import as_table

Score = Callable[[Records], Mapping[str, Floats]]
_PERCENTS = [*map(float, range(100)), 99.5, 99.9, 100.0]


class Tally:
    """Unless it is to `keep` the requests, its memory does not grow with them.

    A data plane either calls `add`, or does the work of `count` on these arrays itself and calls `note`.

    Args:
        sizes: Bytes, for each content.
        viewing_times: Seconds, for each content, where contents are watched.
        keep: Whether to keep every record.
        score: Gives further figures for each record, by name.

    Attributes:
        outcomes: How many requests had each.
        seconds: The sum of the latencies, and of the stalls.
        histogram: The latencies, unless the records are kept.
        scores: Each further figure's sum, by slot row.
    """

    def __init__(self, sizes: Floats, viewing_times: Floats | None, keep: bool, score: Score | None) -> None:
        self._sizes, self.viewing_times, self._score = sizes, viewing_times, score
        self._kept: list[Floats] | None = [np.zeros((0, len(Records._fields)))] if keep else None
        self.wants_records = keep or score is not None
        self.outcomes, self.seconds = np.zeros(len(OUTCOMES), dtype=np.int64), np.zeros(2)
        self.histogram = None if keep else Histogram()
        self.scores: dict[str, Floats] = {}
        self._by_slot = np.zeros((0, len(BY_SLOT)))

    def add(self, matrix: Floats) -> None:
        """Take these requests: a row for each, and a column for each field of `Records`."""
        self.count(Records(*matrix.T))
        self.note(matrix)

    def count(self, records: Records) -> None:
        """Add the requests to the sums, one after another, so that both engines round alike."""
        contents, rows = records.content.astype(np.int64), records.slot_row.astype(np.int64)
        self.outcomes += np.bincount(records.outcome.astype(np.int64), minlength=len(OUTCOMES))
        hits, sizes = (records.outcome == HIT).astype(float), self._sizes[contents]
        columns = (np.ones(len(rows)), hits, sizes, records.held_bytes, records.backhaul_bytes, records.cost)
        for sums, column in zip(self.sums_for(int(rows.max(initial=0)) + 1).T, columns, strict=True):
            np.add.at(sums, rows, column)

        finished = records.outcome != UNFINISHED
        latency = records.latency[finished]
        np.add.at(self.seconds, np.zeros(len(latency), dtype=np.int64), latency)
        if self.viewing_times is not None:
            stalls = np.maximum(0, latency - self.viewing_times[contents[finished]])
            np.add.at(self.seconds, np.ones(len(stalls), dtype=np.int64), stalls)
        if self.histogram is not None:
            self.histogram.add(latency)

    def note(self, matrix: Floats) -> None:
        """Score and keep requests that have been counted."""
        if self._kept is not None:
            self._kept.append(matrix)
        records = Records(*matrix.T)
        for name, score in self._score(records).items() if self._score else ():
            sums = self.scores[name] = _padded(self.scores.get(name, np.zeros(0)), len(self._by_slot))
            np.add.at(sums, records.slot_row.astype(np.int64), score)

    def sums_for(self, rows: int) -> Floats:
        """Slot rows × `BY_SLOT`, with at least so many rows. An array given before may now be stale."""
        if rows > len(self._by_slot):
            self._by_slot = np.pad(self._by_slot, ((0, 2 * rows - len(self._by_slot)), (0, 0)))
        return self._by_slot

    def by_slot(self, rows: int) -> dict[str, NDArray[Any]]:
        """The sums for each of so many slot rows."""
        sums = dict(zip(BY_SLOT, self.sums_for(rows)[:rows].T, strict=True))
        counts = {name: sums[name].astype(np.int64) for name in ("requests", "hits")}
        return sums | counts | {name: _padded(score, rows)[:rows] for name, score in self.scores.items()}

    def summary(self, fill_bytes: float, update_cost: float) -> dict[str, float]:
        """The headline figures. A ratio over nothing is NaN."""
        sums = dict(zip(BY_SLOT, map(math.fsum, self._by_slot.T), strict=True))
        requests = int(self.outcomes.sum())
        finished = requests - int(self.outcomes[UNFINISHED])
        median, p95, p99 = self._percentiles([50, 95, 99]) if finished else [math.nan] * 3
        backhaul = sums["miss_bytes"] + fill_bytes
        return {
            "requests": requests,
            **dict(zip(OUTCOME_COUNTS, self.outcomes.tolist(), strict=True)),
            "hit_ratio": _ratio(sums["hits"], requests),
            "byte_hit_ratio": _ratio(sums["held_bytes"], sums["bytes"]),
            "latency_mean": _ratio(self.seconds[0], finished),
            "latency_p50": median,
            "latency_p95": p95,
            "latency_p99": p99,
            "backhaul_bytes": backhaul,
            "fill_bytes": fill_bytes,
            "backhaul_ratio": _ratio(backhaul, sums["bytes"]),
            "cost": sums["cost"] + update_cost,
            "stall_mean": math.nan if self.viewing_times is None else _ratio(self.seconds[1], finished),
        }

    def latency_quantiles(self) -> pd.DataFrame:
        """The latency at every percentile, and at two more in the tail. It has no rows if none finished."""
        percents = _PERCENTS if self.outcomes.sum() > self.outcomes[UNFINISHED] else []
        latencies = self._percentiles(percents) if percents else []
        return pd.DataFrame({"quantile": (np.array(percents) / 100).round(3), "latency": np.array(latencies)})

    def requests(
        self, layout: Layout, content_ids: pd.Index | None, homes: Ints
    ) -> Callable[[], pd.DataFrame] | None:
        """What makes the table of requests, if they were kept. `homes` has each slot row's node."""
        if self._kept is None:
            return None
        return partial(as_table, self._kept, self._sizes, content_ids, layout.names, homes)

    def _percentiles(self, percents: list[float]) -> list[float]:
        if self.histogram is not None:
            return [float(value) for value in self.histogram.percentiles(percents)]
        ranks = np.array(percents) / 100 * (len(self._latencies) - 1)
        low, high = (self._latencies[rounded(ranks).astype(np.int64)] for rounded in (np.floor, np.ceil))
        return [float(value) for value in low + (high - low) * (ranks % 1)]

    @cached_property
    def _latencies(self) -> Floats:
        """Of the finished requests, in rising order."""
        latencies = np.concatenate([Records(*matrix.T).latency for matrix in self._kept or ()])
        latencies.sort()
        return latencies[: len(latencies) - self.outcomes[UNFINISHED]]


def _padded(sums: Floats, rows: int) -> Floats:
    return np.pad(sums, (0, rows - len(sums))) if rows > len(sums) else sums


def _ratio(part: float, whole: float) -> float:
    return float(part / whole) if whole else math.nan
