"""Watches the links, and makes their table."""

from __future__ import annotations

import numpy as np
import pandas as pd

from netcachesim.engine.plane import DataPlane
from netcachesim.model.arrays import Floats
from netcachesim.model.layout import USERS, Layout

WINDOWS = 100
_NOTABLE_GROWTH = 10


class Monitor:
    """Reads the links' running totals at even steps. If the run outlasts its horizon, the step doubles."""

    def __init__(self, plane: DataPlane, start: float, horizon: float) -> None:
        self._plane, self._start = plane, start
        self._step = (horizon - start) / WINDOWS or 1.0
        self._readings: list[Floats] = []

    @property
    def due(self) -> float:
        """When the next reading is to be taken."""
        return self._start + len(self._readings) * self._step

    def read(self) -> None:
        """Take the reading that is due."""
        self._readings.append(self._plane.usage(self.due))
        if len(self._readings) > 2 * WINDOWS:
            self._readings, self._step = self._readings[::2], 2 * self._step

    def overloads(self, layout: Layout) -> list[str]:
        """A line for each link that, in the readings so far, was never idle and had an ever longer queue.

        The first quarter is only the start from which the queue must grow, in each of the other three.
        """
        if len(self._readings) < 5:
            return []
        marks = np.linspace(0, len(self._readings) - 1, 5).round().astype(int)
        rises = np.diff([self._readings[mark] for mark in marks], axis=0)
        _, busy, queue = (rises / (self._step * np.diff(marks))[:, None, None]).transpose(2, 0, 1)
        growing = (np.diff(queue, axis=0) > 0).all(axis=0) & (queue[-1] >= queue[0] + _NOTABLE_GROWTH)
        return [
            f"the link {_name(layout, channel.source)} -> {_name(layout, channel.target)} is overloaded: it "
            f"was never idle, and its queue grew from {queue[0, n]:,.0f} to {queue[-1, n]:,.0f} transfers. "
            "Latency has no steady state, and depends on the run's length. Raise the rate, or lower the load."
            for n, channel in enumerate(layout.channels)
            if growing[n] and busy[1:, n].min() > 1 - 1e-6
        ]

    def table(self, layout: Layout, end: float) -> pd.DataFrame:
        """A row for each window and each direction of a link that can carry contents."""
        end = max(end, self._start)
        starts = self._start + self._step * np.arange(max(1, len(self._readings)))
        starts = starts[: max(1, int(np.searchsorted(starts, end * (1 - 1e-12))))]
        final = self._plane.usage(end)
        totals = np.array([*(self._readings[: len(starts)] or [final]), final])
        totals[0, :, 0] = 0  # Bytes are only counted after the warm-up, so all of them belong in the table.
        numbers = [
            n
            for n, channel in enumerate(layout.channels)
            if n % 2 == 0 or channel.kind == "neighbour" or final[n].any()
        ]
        carried, busy, queued = np.diff(totals[:, numbers], axis=0).reshape(-1, 3).T
        lengths = np.repeat(np.diff(starts, append=end), len(numbers))
        per_second = np.divide(1, lengths, out=np.zeros(len(lengths)), where=lengths > 0)

        channels = [layout.channels[n] for n in numbers]
        sources = [_name(layout, channel.source) for channel in channels]
        targets = [_name(layout, channel.target) for channel in channels]
        names = {
            "link": [f"{source} -> {target}" for source, target in zip(sources, targets, strict=True)],
            "source": sources,
            "target": targets,
            "kind": [channel.kind for channel in channels],
        }
        rows = np.tile(np.arange(len(numbers)), len(starts))
        return pd.DataFrame(
            {
                "time": np.repeat(starts, len(numbers)),
                "length": lengths,
                **{column: pd.Index(texts).take(rows) for column, texts in names.items()},
                "bytes": carried,
                "utilisation": np.clip(busy * per_second, 0, 1),
                "queue_length": queued * per_second,
            }
        )


def _name(layout: Layout, node: int) -> str:
    return "users" if node == USERS else layout.names[node]
