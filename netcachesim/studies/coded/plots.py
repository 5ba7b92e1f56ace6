"""The study's plots."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from netcachesim.experiments import Results
from netcachesim.results.intervals import estimate
from netcachesim.results.style import looks, new_figure
from netcachesim.studies.coded.runs import Runs
from netcachesim.studies.coded.setups import JOINT, KNOWN, LEARNING, LOCALS, Setup, served

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SMOOTHING = 10


def plots(results: Results) -> dict[str, Figure]:
    """The reward by slot, as in the paper's Figs. 2 to 4, and the joint scheme's gain in each set-up."""
    runs = Runs(results)
    learners = results.summary.policy[~results.summary.oracle.astype(bool)]
    styles = looks([*LEARNING, KNOWN[0], *learners])
    figures = {"reward-by-slot": _rewards(results, runs, styles)}
    if compared := [setup for setup in runs.by_setup if setup.slots == runs.slots and _gains(runs, setup)]:
        figures["joint-gain"] = _gain_plot(runs, compared, styles)
    return figures


def _rewards(results: Results, runs: Runs, styles: dict[object, Any]) -> Figure:
    columns = min(3, len(runs.by_setup))
    figure, grid = new_figure(math.ceil(len(runs.by_setup) / columns), columns)
    lines = {}
    for axes, (setup, rows) in zip(grid.flat, runs.by_setup.items(), strict=False):
        # The other oracles would crowd the panel; the table has them.
        for policy in rows.policy[~rows.oracle.astype(bool) | (rows.policy == KNOWN[0])].unique():
            seeds = results.table("slots", policy=policy, **setup._asdict()).groupby("seed")
            reward = sum(served(run).rolling(_SMOOTHING, min_periods=1).mean() for _, run in seeds)
            look = {**styles[policy], "marker": ""} | ({"linestyle": "--"} if policy == KNOWN[0] else {})
            [lines[policy]] = axes.plot(np.arange(setup.slots) + 1, reward / seeds.ngroups, **look)
        axes.set_title(str(setup), fontsize="medium")
        axes.set(xlabel="slot", ylabel="size units served from caches")
    for unused in grid.flat[len(runs.by_setup) :]:
        unused.remove()
    figure.legend(list(lines.values()), list(lines), loc="outside right center", frameon=False)
    figure.suptitle(f"Reward, mean over seeds and the last {_SMOOTHING} slots")
    return figure


def _gains(runs: Runs, setup: Setup) -> dict[str, tuple[float, float]]:
    return {name: gain for name in LOCALS if (gain := estimate(runs.gain(JOINT, name, setup)))}


def _gain_plot(runs: Runs, setups: list[Setup], styles: dict[object, Any]) -> Figure:
    figure, [[axes]] = new_figure()
    figure.set_size_inches(9, 1.8 + 0.45 * len(setups))
    axes.axvline(0, color="0.6")
    marks = {}
    for row, setup in enumerate(setups):
        for name, (mean, margin) in _gains(runs, setup).items():
            y, look = row + 0.3 * LOCALS.index(name) - 0.15, {**styles[name], "linestyle": ""}
            marks[f"over {name}"] = axes.errorbar(mean, y, xerr=margin if margin < math.inf else 0, **look)
    axes.set_yticks(range(len(setups)), map(str, setups))
    axes.set(xlabel="more served in the last third of a run (%)", ylim=(len(setups) - 0.5, -0.5))
    figure.legend(list(marks.values()), list(marks), loc="outside lower center", ncols=2, frameon=False)
    figure.suptitle(f"The gain of {JOINT}, with 95 % intervals over seeds")
    return figure
