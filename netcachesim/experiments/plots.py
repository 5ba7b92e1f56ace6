"""A metric against a parameter, with its intervals. Importing this loads matplotlib."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from netcachesim.errors import InputError
from netcachesim.experiments.samples import Sample, grouped, varied
from netcachesim.results.canvas import Canvas, hollow, plain
from netcachesim.results.metrics import described
from netcachesim.results.style import looks

_QUANTITY = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)\s*([%a-zA-Z/]*)")
_LEAST_TICK_GAP = 0.07
"""Of the axis. Values that are closer get the usual ticks, since their own would overlap."""


def draw_against(
    canvas: Canvas, samples: Sequence[Sample], table: pd.DataFrame, metric: str, against: str | None
) -> bool:
    """Draw the table's row for each sample. Returns whether the series need a legend.

    Each combination of the other parameters is a series, so nothing is averaged but seeds. Quantities run
    along the x axis. Names run down the y axis, where long ones have room.
    """
    if not table.seeds.any():
        raise InputError(f"no run has a {metric} to draw. Choose another metric.")
    others = [name for name in varied(samples) if name != against]
    values = {
        sample: str(sample.labels.get(against or "", "not set" if against else "")) for sample in samples
    }
    names = list(dict.fromkeys(values.values()))
    along_x = all(map(_QUANTITY.fullmatch, names))
    places = (_quantities if along_x else _names)(canvas, names, against or "")
    size = canvas.label("y" if along_x else "x", described(metric), table["mean"].abs().max())
    rows = dict(zip(samples, zip(table["mean"] / size, table.margin / size, strict=True), strict=True))
    series = grouped(samples, others)
    for number, (group, look) in enumerate(zip(series, looks(range(len(series))).values(), strict=True)):
        group = sorted(group, key=lambda sample: places[values[sample]])
        at = np.array([places[values[sample]] for sample in group])
        means, margins = np.array([rows[sample] for sample in group]).T
        margins[np.isinf(margins)] = math.nan
        style: dict[str, Any] = {**look, "label": plain(group[0].name(others) or "others", 32), "capsize": 3}
        if along_x:
            canvas.axes.errorbar(at, means, yerr=margins, **hollow(number / len(series)), **style)
        else:
            at = at + 0.6 * ((number + 0.5) / len(series) - 0.5)
            canvas.axes.errorbar(means, at, xerr=margins, **{**style, "linestyle": "none"})
    if not along_x and canvas.is_ours:
        canvas.axes.figure.figure.set_figheight(1.3 + max(0.35 * len(names), 0.16 * len(samples), 1.2))
    if not table["mean"].abs().max():
        canvas.axes.set(**{"ylim" if along_x else "xlim": (-0.04, 1)})
    has_bars = (table.seeds > 1).any()
    canvas.caption("Means over seeds, with their 95 % intervals" if has_bars else "One seed, so no intervals")
    return len(series) > 1


def usual_axis(samples: Sequence[Sample]) -> str | None:
    """The parameter with most values, other than the policy if any other varies."""
    names = varied(samples) or list(samples[0].labels)[:1]
    return max(names, key=lambda name: (name != "policy", len(grouped(samples, [name]))), default=None)


def _quantities(canvas: Canvas, names: list[str], parameter: str) -> dict[str, float]:
    """To scale if they have one unit, and on a logarithmic one if they span much; else evenly, as given."""
    parts = [match.groups() for name in names if (match := _QUANTITY.fullmatch(name))]
    if len({unit for _, unit in parts}) > 1:
        canvas.axes.set_xticks(range(len(names)), names)
        canvas.axes.set_xlabel(plain(f"{parameter} (not to scale)"))
        return {name: place for place, name in enumerate(names)}
    places, unit = [float(number) for number, _ in parts], parts[0][1]
    ordered = np.sort(places)
    if len(places) > 2 and 0 < 30 * ordered[0] < ordered[-1] and np.median(places) < ordered[-1] / 4:
        canvas.axes.set_xscale("log")
        canvas.axes.minorticks_off()
        ordered = np.log(ordered)
    if (np.diff(ordered) >= _LEAST_TICK_GAP * np.ptp(ordered)).all():
        canvas.axes.set_xticks(places, [number for number, _ in parts])
    canvas.axes.set_xlabel(plain(f"{parameter} ({unit})" if unit else parameter))
    return dict(zip(names, places, strict=True))


def _names(canvas: Canvas, names: list[str], parameter: str) -> dict[str, float]:
    canvas.axes.set_yticks(range(len(names)), [plain(name, 30) for name in names])
    canvas.axes.set(ylabel=plain(parameter), ylim=(len(names) - 0.5, -0.5))
    return {name: place for place, name in enumerate(names)}
