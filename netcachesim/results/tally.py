"""Adds up request records as they come, and makes the summary and the table of requests."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping

import numpy as np
import pandas as pd

from netcachesim.model.arrays import Floats
from netcachesim.model.layout import Layout
from netcachesim.results.histogram import Histogram
from netcachesim.results.records import HIT, OUTCOME_COUNTS, OUTCOMES, UNFINISHED, Records

_BY_SLOT = ("requests", "hits", "bytes", "held_bytes", "miss_bytes", "cost")
Score = Callable[[Records], Mapping[str, Floats]]


class Tally:
    """Unless it is to `keep` the requests, its memory does not grow with them.

    Args:
        sizes: Bytes, for each content.
        viewing_times: Seconds, for each content, where contents are watched.
        keep: Whether to keep every record.
        score: Gives further figures for each record, by name.
    """

    def __init__(self, sizes: Floats, viewing_times: Floats | None, keep: bool, score: Score) -> None:
        self._score = score
        self.scores: list[str] = []
        self._sizes, self._viewing_times = sizes, viewing_times
        self._kept: list[Floats] | None = [np.zeros((0, len(Records._fields)))] if keep else None
        self._histogram = Histogram()
        self._outcomes = np.zeros(len(OUTCOMES), dtype=np.int64)
        self._by_slot = np.zeros((len(_BY_SLOT), 0))
        self._latency = self._stall = 0.0

    def add(self, matrix: Floats) -> None:
        """Count these requests: a row for each, and a column for each field of `Records`."""
        records = Records(*matrix.T)
        contents, rows = records.content.astype(np.int64), records.slot_row.astype(np.int64)
        self._outcomes += np.bincount(records.outcome.astype(np.int64), minlength=len(OUTCOMES))
        scores = self._score(records)
        self.scores = list(scores)
        self._make_room(int(rows.max(initial=0)) + 1)
        hits, sizes = records.outcome == HIT, self._sizes[contents]
        columns = (
            None,
            hits,
            sizes,
            records.held_bytes,
            records.backhaul_bytes,
            records.cost,
            *scores.values(),
        )
        for sums, weights in zip(self._by_slot, columns, strict=True):
            sums += np.bincount(rows, weights, minlength=len(sums))

        finished = records.outcome != UNFINISHED
        latency = records.latency[finished]
        self._latency += latency.sum()
        if self._viewing_times is not None:
            self._stall += np.maximum(0, latency - self._viewing_times[contents[finished]]).sum()
        if self._kept is None:
            self._histogram.add(latency)
        else:
            self._kept.append(matrix)

    def by_slot(self, rows: int) -> pd.DataFrame:
        """The sums for each of so many slot rows."""
        self._make_room(rows)
        return pd.DataFrame(self._by_slot[:, :rows].T, columns=[*_BY_SLOT, *self.scores]).astype(
            {"requests": int, "hits": int}
        )

    def summary(self, fill_bytes: float, update_cost: float) -> dict[str, float]:
        """The headline figures. A ratio over nothing is NaN."""
        sums = dict(zip(_BY_SLOT, self._by_slot.sum(axis=1).tolist(), strict=False))
        requests = int(self._outcomes.sum())
        finished = requests - int(self._outcomes[UNFINISHED])
        median, p95, p99 = self._percentiles([50, 95, 99]) if finished else [math.nan] * 3
        backhaul = sums["miss_bytes"] + fill_bytes
        return {
            "requests": requests,
            **dict(zip(OUTCOME_COUNTS, self._outcomes.tolist(), strict=True)),
            "hit_ratio": _ratio(sums["hits"], requests),
            "byte_hit_ratio": _ratio(sums["held_bytes"], sums["bytes"]),
            "latency_mean": _ratio(self._latency, finished),
            "latency_p50": median,
            "latency_p95": p95,
            "latency_p99": p99,
            "backhaul_bytes": backhaul,
            "fill_bytes": fill_bytes,
            "backhaul_ratio": _ratio(backhaul, sums["bytes"]),
            "cost": sums["cost"] + update_cost,
            "stall_mean": math.nan if self._viewing_times is None else _ratio(self._stall, finished),
        }

    def requests(self, layout: Layout, content_ids: pd.Index | None) -> pd.DataFrame | None:
        """A row for each request in order of asking, if they were kept."""
        if self._kept is None:
            return None
        matrix = np.concatenate(self._kept)
        records = Records(*matrix[np.argsort(Records(*matrix.T).number)].T)
        users, contents = records.user.astype(np.int64), records.content.astype(np.int64)
        names = np.array([*layout.names, None], dtype=object)
        return pd.DataFrame(
            {
                "time": records.time,
                "user": users,
                "station": pd.Index(names).take(layout.home_of[users]),
                "content": contents if content_ids is None else content_ids.take(contents),
                "size": self._sizes[contents],
                "outcome": pd.Index(OUTCOMES).take(records.outcome.astype(np.int64)),
                "source": pd.Index(names).take(records.source.astype(np.int64)),
                "latency": records.latency,
            }
        )

    def _percentiles(self, percents: list[float]) -> list[float]:
        if self._kept is None:
            return [float(value) for value in self._histogram.percentiles(percents)]
        latencies = np.concatenate([Records(*matrix.T).latency for matrix in self._kept])
        return [float(value) for value in np.nanpercentile(latencies, percents)]

    def _make_room(self, rows: int) -> None:
        more = len(_BY_SLOT) + len(self.scores) - len(self._by_slot), max(0, rows - self._by_slot.shape[1])
        if any(more):
            self._by_slot = np.pad(self._by_slot, ((0, more[0]), (0, more[1])))


def _ratio(part: float, whole: float) -> float:
    return float(part / whole) if whole else math.nan
