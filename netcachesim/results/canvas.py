"""The axes of one plot: its series, labels and legend, and its file. Importing this loads matplotlib."""

from __future__ import annotations

import os
import textwrap
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from netcachesim.errors import InputError, instance_of
from netcachesim.results.export import suffix_of, writing
from netcachesim.results.metrics import Metric
from netcachesim.results.style import looks, new_figure

_MOST_MARKERS = 8


def plain(name: object, width: int = 60) -> str:
    """A user's text as matplotlib must be given it, which reads $ as maths and hides a label led by _."""
    text = textwrap.fill(str(name), width, max_lines=4, break_on_hyphens=False).replace("$", r"\$")
    return f" {text}" if text.startswith("_") else text


def hollow(shift: float) -> dict[str, Any]:
    """Markers that shrink as `shift` goes from 0 to 1, so that those of equal series nest and all show."""
    return {"fillstyle": "none", "markersize": 9 - 4.5 * shift, "linewidth": 1.4}


class Canvas:
    """Draws on the user's axes, or else on those of a new figure."""

    def __init__(self, axes: Axes | None, save: str | os.PathLike[str] | None) -> None:
        self._path = None if save is None else Path(save)
        if self._path:
            suffix_of(self._path, (".pdf", ".svg", ".png"))
        self.is_ours = axes is None
        if axes is None:
            axes = new_figure()[1][0, 0]
        self.axes = instance_of("ax", axes, Axes, "plt.subplots()[1]")

    def label(self, axis: str, metric: Metric, magnitude: float, note: str = "") -> float:
        """Name the "x" or "y" axis, with the unit that suits its largest value. Returns the unit's size."""
        size, unit = metric.unit(magnitude)
        self.axes.set(**{f"{axis}label": plain(metric.name + note + (f" ({unit})" if unit else ""), 45)})
        return size

    def curves(self, curves: Mapping[str, pd.DataFrame], x: Metric, y: Metric, note: str = "") -> None:
        """A line for each table of intervals, whose index is x, in a band where it has several seeds."""
        styles = looks(curves)  # An empty curve keeps its turn, so that colours agree from plot to plot.
        curves = {name: curve for name, curve in curves.items() if len(curve)}
        if not curves:
            raise InputError(f"there is no {y.name} to draw. Check that the runs had requests.")
        # Three units at least, so that two days read as 48 hours.
        x_size = self.label("x", x, max(curve.index.max() for curve in curves.values()) / 3)
        y_size = self.label("y", y, max(curve["mean"].abs().max() for curve in curves.values()), note)
        for number, (name, curve) in enumerate(curves.items()):
            look, places = styles[name], curve.index.to_numpy() / x_size
            self.line(name, places, curve["mean"].to_numpy() / y_size, look, number / len(curves))
            band = curve[["low", "high"]].where(curve.seeds > 1, axis=0).to_numpy().T / y_size
            self.axes.fill_between(places, *band, color=look["color"], alpha=0.15, linewidth=0)
        if min(curve["mean"].min() for curve in curves.values()) >= 0:
            self.floor(100 if y.units[0][1] == "%" else np.inf)
        has_bands = any((curve.seeds > 1).any() for curve in curves.values())
        self.caption("Means over seeds, in their 95 % intervals" if has_bands else "")

    def line(self, name: object, x: Any, y: Any, look: Mapping[str, Any], shift: float) -> None:
        """Its hollow markers start `shift` of a step late, so that a line under another still shows."""
        step = max(1, len(x) // _MOST_MARKERS)
        style = {**look, **hollow(shift if step == 1 else 1), "markevery": (int(shift * step), step)}
        self.axes.plot(x, y, label=plain(name, 32), **style)

    def floor(self, ceiling: float) -> None:
        """Start the y axis just under zero, so that a series of zeros is clear of the frame."""
        top = min(self.axes.dataLim.ymax, ceiling)
        top = top if top > 0 else 1
        self.axes.set_ylim(-0.04 * top, 1.05 * top)

    def caption(self, text: str) -> None:
        """A small title, which `set_title` replaces. The user's own axes keep theirs."""
        if text and self.is_ours:
            self.axes.set_title(plain(text, 70), fontsize=9)

    def finish(self, legend: bool = True) -> Axes:
        """Add the legend, beside the plot if the figure is ours to enlarge, and save the file."""
        figure = _figure_of(self.axes)
        if legend and self.is_ours:
            box = self.axes.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False, fontsize=9)
            width, height = np.divide(box.get_window_extent().size, figure.dpi)
            figure.set_size_inches(figure.get_figwidth() + width, max(figure.get_figheight(), height + 1))
        elif legend:
            self.axes.legend(fontsize="small")
        if self._path:
            # Publishers refuse the Type 3 fonts that matplotlib embeds by default.
            with writing(self._path), matplotlib.rc_context({"pdf.fonttype": 42}):
                figure.savefig(self._path, dpi=200)
        return self.axes


def _figure_of(axes: Axes) -> Figure:
    """The whole figure, though the axes be in a subfigure."""
    return axes.figure.figure
