"""The study's plots."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from netcachesim.experiments import Results
from netcachesim.results.intervals import estimate
from netcachesim.results.style import looks, new_figure
from netcachesim.studies.dynamic_library.runs import Runs
from netcachesim.studies.dynamic_library.setups import COMPARED, FIG_4, FIG_5, IDEAL, PAPERS, RATES, Setup

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_PANELS = 6


def plots(results: Results) -> dict[str, Figure]:
    """Utility over time, what timed links cost, and Figs. 4 and 5 if their set-ups were all run."""
    painter = _Painter(results)
    run = painter.runs.by_setup
    figures = {"utility-by-slot": painter.by_slot(list(run))}
    if timed := [setup for setup in run if _ideal(setup) != setup and _ideal(setup) in run]:
        figures["timed-links"] = painter.timed(timed[0])
    longest = max(setup.slots for setup in run)
    for number, wanted, parameter, axis in (
        (4, FIG_4, "initial", "contents at the start, F"),
        (5, FIG_5, "births", "births every third slot, at F = 200"),
    ):
        rows = [[setup._replace(slots=longest) for setup in row] for row in wanted]
        if rows := [row for row in rows if all(setup in run for setup in row)]:
            figures[f"fig-{number}"] = painter.sweep(f"The set-ups of Fig. {number}", rows, parameter, axis)
    return figures


def _ideal(setup: Setup) -> Setup:
    return setup._replace(backhaul=IDEAL, radio=IDEAL)


class _Painter:
    """A policy looks the same in every plot."""

    def __init__(self, results: Results) -> None:
        self.results, self.runs = results, Runs(results)
        self.looks: dict[object, dict[str, Any]] = looks([*COMPARED, *results.summary.policy])

    def by_slot(self, setups: Sequence[Setup]) -> Figure:
        """Fig. 3, and the same for other set-ups."""
        shown = setups if len(setups) <= _MOST_PANELS else setups[:5]
        columns = 2 if len(shown) == 4 else min(len(shown), 3)
        figure, grid = new_figure(math.ceil(len(shown) / columns), columns)
        for axes, setup in zip(grid.flat, shown, strict=False):
            for policy in self.runs.policies(setup):
                slots = self.results.table("slots", policy=policy, **setup._asdict())
                curve = slots.groupby("slot").utility.mean().expanding().mean()
                axes.plot(curve.index + 1, curve, label=policy, **{**self.looks[policy], "marker": ""})
            axes.set(xlabel="slots", ylabel="mean utility so far")
            axes.set_title(textwrap.fill(setup.label, 44), fontsize="medium")
        for axes in grid.flat[len(shown) :]:
            axes.remove()
        note = "" if shown is setups else f" (the first {len(shown)} of {len(setups)} set-ups)"
        return _finished(figure, f"Utility by slot, mean over seeds{note}")

    def sweep(self, title: str, rows: Sequence[Sequence[Setup]], parameter: str, axis: str) -> Figure:
        """The mean utility against one parameter, with a panel for each kind of rate."""
        figure, grid = new_figure(1, len(rows))
        for axes, row in zip(grid.flat, rows, strict=True):
            x = [getattr(setup, parameter) for setup in row]
            for policy in (name for name in self.runs.policies(row[-1]) if name in PAPERS):
                y = [self.runs.figure(policy, setup).mean() for setup in row]
                axes.plot(x, y, label=policy, **self.looks[policy])
            axes.set(xlabel=axis, ylabel="mean utility", xticks=x)
            axes.set_title(RATES[row[0].rates], fontsize="medium")
        return _finished(figure, f"{title}, mean over seeds")

    def timed(self, setup: Setup) -> Figure:
        """Each policy's utility with ideal links and with timed ones, and its latency."""
        figure, grid = new_figure(1, 2, sharey=True)
        names = self.runs.policies(setup)[::-1]
        for axes, column, where, label, offset, colour in (
            (grid[0, 0], "utility", _ideal(setup), "ideal links", 0.2, "0.7"),
            (grid[0, 0], "utility", setup, "timed links", -0.2, "#0072B2"),
            (grid[0, 1], "latency_mean", setup, "timed links", 0, "#0072B2"),
        ):
            for y, policy in enumerate(names):
                if found := estimate(self.runs.figure(policy, where, column)):
                    error = found.margin if math.isfinite(found.margin) else None
                    axes.barh(y + offset, found.mean, 0.4, xerr=error, color=colour, label=label)
        grid[0, 0].set(xlabel="mean utility", yticks=range(len(names)), yticklabels=names)
        grid[0, 1].set(xlabel="mean latency (s)")
        return _finished(figure, f"{setup.label}; 95 % intervals", from_zero=False)


def _finished(figure: Figure, title: str, from_zero: bool = True) -> Figure:
    entries: dict[str, Any] = {}
    for axes in figure.axes:
        if from_zero:
            axes.set_ylim(0, 1.05 * axes.get_ylim()[1])
        entries |= {label: handle for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)}
    figure.legend(list(entries.values()), list(entries), loc="outside right center", frameon=False)
    figure.suptitle(title)
    return figure
