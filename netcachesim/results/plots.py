"""The plots that one run and many runs both have."""

from __future__ import annotations

import itertools
import os
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from netcachesim.errors import InputError, one_of, whole_number
from netcachesim.results.curves import WEIGHTS, learning_curve, link_curve
from netcachesim.results.metrics import CLOCK, SECONDS, Metric, described
from netcachesim.results.style import looks

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from netcachesim.results.canvas import Canvas

Save = str | os.PathLike[str] | None
_ALONG = {"slot": Metric("slot number"), "time": Metric("simulated time", CLOCK)}
_MOST_LINKS = 5


class Plots(ABC):
    """Each plot draws on `ax` or on a new figure, can `save` a .pdf, .svg or .png, and returns the axes.

    An experiment's plots have a line for each point of the grid.
    """

    @abstractmethod
    def _series(self, table: str) -> Iterator[tuple[str, list[pd.DataFrame]]]:
        """The name of each line, and this table of each of its seeds."""

    def plot_learning(
        self,
        metric: str = "hit_ratio",
        by: str = "slot",
        *,
        points: int = 60,
        ax: Axes | None = None,
        save: Save = None,
    ) -> Axes:
        """A column of the slots, by "slot" or by "time". Slots are pooled into `points` at most."""
        canvas, along = new_canvas(ax, save), _ALONG[one_of("by", by, _ALONG)]
        points = whole_number("points", points, 2)
        curves = {name: learning_curve(runs, metric, by, points) for name, runs in self._series("slots")}
        canvas.curves(curves, along, described(metric), "" if metric in WEIGHTS else ", per station and slot")
        if by == "slot":
            canvas.axes.locator_params("x", integer=True)
        return canvas.finish()

    def plot_latency(self, *, ax: Axes | None = None, save: Save = None) -> Axes:
        """The share of finished requests that took no longer than each latency."""
        canvas, series = new_canvas(ax, save), dict(self._series("latency_quantiles"))
        curves = {
            name: pd.concat(runs).groupby("quantile").latency.mean().dropna() for name, runs in series.items()
        }
        every = np.concatenate([curve.to_numpy() for curve in curves.values()])
        if not len(every):
            raise InputError("no request finished, so there is no latency to draw. Lengthen the run.")
        size = canvas.label("x", Metric("latency", SECONDS), every.max())
        for number, (name, look) in enumerate(looks(curves).items()):
            curve = curves[str(name)]
            label = name if len(curve) else f"{name} (no request finished)"
            canvas.line(label, curve.to_numpy() / size, 100 * curve.index, look, number / len(curves))
        least = every[every > 0].min(initial=np.inf) / size
        if every.max() / size > 100 * least:
            if every.min() > 0:
                canvas.axes.set_xscale("log")
            else:  # A logarithm would lose the requests that took no time.
                canvas.axes.set_xscale("symlog", linthresh=(linear := 10 ** np.floor(np.log10(least))))
                canvas.axes.set_xlim(-0.3 * linear, 1.5 * every.max() / size)
            canvas.axes.xaxis.set_major_formatter("{x:g}")
        elif every.max() == 0:
            canvas.axes.set_xlim(-0.04, 1)
        canvas.axes.set(ylabel="requests that took no longer (%)", ylim=(-3, 103))
        canvas.caption("Each quantile is a mean over seeds" if max(map(len, series.values())) > 1 else "")
        return canvas.finish()

    def plot_links(
        self,
        metric: str = "utilisation",
        links: str | Iterable[str] | None = None,
        *,
        points: int = 25,
        ax: Axes | None = None,
        save: Save = None,
    ) -> Axes:
        """The "utilisation", "queue_length" or "throughput" of links such as "macro -> north", by time.

        By default they are the busiest, up to five; or just one, where several points are compared.
        """
        canvas, series = new_canvas(ax, save), dict(self._series("links"))
        one_of("metric of a link", metric, ["utilisation", "queue_length", "throughput"])
        loads = pd.concat(table for runs in series.values() for table in runs).groupby("link", sort=False)
        ranked = loads[["utilisation", "bytes"]].mean().sort_values(["utilisation", "bytes"], ascending=False)
        if links is None:
            busy = max(1, np.count_nonzero(ranked.utilisation) or np.count_nonzero(ranked["bytes"]))
            links = ranked.index[: min(busy, _MOST_LINKS) if len(series) == 1 else 1]
        chosen = [
            one_of("link", link, ranked.index) for link in ([links] if isinstance(links, str) else links)
        ]
        points, curves = whole_number("points", points, 2), {}
        for (name, runs), link in itertools.product(series.items(), chosen):
            label = link if len(series) == 1 else name if len(chosen) == 1 else f"{name}: {link}"
            curves[label] = link_curve(runs, link, metric, points)
        note = f" of {chosen[0]}" if len(series) > 1 and len(chosen) == 1 else ""
        canvas.curves(curves, _ALONG["time"], described(metric), note)
        return canvas.finish()

    def plot_timeline(
        self,
        station: str | None = None,
        slots: int | Iterable[int] | None = None,
        *,
        ax: Axes | None = None,
        save: Save = None,
    ) -> Axes:
        """One run's phases at one station, in the slots of these numbers; by default the first three."""
        from netcachesim.results.phases import draw_phases

        canvas = new_canvas(ax, save)
        events, *others = (table for _, runs in self._series("events") for table in runs)
        if others:
            raise InputError(
                f"a timeline is of one run, and there are {len(others) + 1}. "
                'Choose one, as in results.select(policy="lru", seed=0).plot_timeline().'
            )
        draw_phases(canvas, events, station, slots)
        return canvas.finish()


def new_canvas(axes: Axes | None, save: Save) -> Canvas:
    """Load matplotlib, now that it is needed."""
    from netcachesim.results.canvas import Canvas

    return Canvas(axes, save)
