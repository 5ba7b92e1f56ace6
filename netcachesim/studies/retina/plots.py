"""The study's plots."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from netcachesim.experiments import Results
from netcachesim.results.style import looks, new_figure
from netcachesim.studies.retina.runs import Runs
from netcachesim.studies.retina.setups import (
    COMPARED,
    FIG_2,
    FIG_3,
    FIG_4,
    FIG_5,
    FIG_6,
    IDEAL,
    VARIANTS,
    Setup,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_PANELS = 9


def plots(results: Results) -> dict[str, Figure]:
    """Four plots with a panel for each set-up, and each of the paper's figures whose set-ups were all run."""
    runs = Runs(results)
    painter, setups = _Painter(runs), list(runs.by_setup)
    shown = setups if len(setups) <= _MOST_PANELS else setups[:3]
    note = "" if shown is setups else f" (the first {len(shown)} of {len(setups)} set-ups)"
    figures = {
        stem: _panels(title + note, shown, draw)
        for stem, title, draw in (
            ("hit-ratio-by-slot", "Hit ratio by slot, mean over seeds", painter.by_slot),
            ("hit-ratio-by-time", "Hit ratio by simulated time, mean over seeds", painter.by_time),
            ("slot-lengths", "Slot lengths, first seed", painter.slot_lengths),
            ("hits-against-backhaul", "Hits against backhaul bytes, mean over seeds", painter.backhaul),
        )
    }
    figures.update(_papers_figures(painter, setups))
    return figures


def _papers_figures(painter: _Painter, run: list[Setup]) -> Iterator[tuple[str, Figure]]:
    def as_run(wanted: Sequence[Setup]) -> list[Setup]:
        """The longest runs of these set-ups, or nothing if one is missing."""
        lengths = [[s for s in run if s._replace(slots=cell.slots) == cell] for cell in wanted]
        return [max(found, key=lambda s: s.slots) for found in lengths] if all(lengths) else []

    if all(rows := [as_run(row) for row in FIG_2]):
        yield "fig-2", painter.thresholds(rows)
    for number, title, wanted, names in (
        (3, "size and slot length", FIG_3, VARIANTS),
        (4, "users", FIG_4, COMPARED),
        (5, "cache size", FIG_5, COMPARED),
        (6, "Zipf exponent", FIG_6, COMPARED),
    ):
        if setups := as_run(wanted):
            draw = partial(painter.by_slot, only=names)
            yield f"fig-{number}", _panels(f"The set-ups of Fig. {number}: {title}", setups, draw)


def _panels(title: str, setups: Sequence[Setup], draw: Callable[[Axes, Setup], None]) -> Figure:
    columns = 2 if len(setups) == 4 else min(len(setups), 3)
    figure, grid = new_figure(math.ceil(len(setups) / columns), columns, sharey=True)
    for axes, setup in zip(grid.flat, setups, strict=False):
        draw(axes, setup)
        axes.set_title(_title(setup), fontsize="medium")
    for axes in grid.flat[len(setups) :]:
        axes.remove()
    return _finished(figure, title)


def _finished(figure: Figure, title: str) -> Figure:
    entries: dict[str, Any] = {}
    for axes in figure.axes:
        axes.set_ylim(bottom=-0.03 * max(1, axes.dataLim.ymax))
        handles, labels = axes.get_legend_handles_labels()
        entries.update(zip(labels, handles, strict=True))
    if entries:
        figure.legend(list(entries.values()), list(entries), loc="outside right center", frameon=False)
    figure.suptitle(title)
    return figure


def _title(setup: Setup, threshold: bool = True) -> str:
    link = "ideal links" if setup.backhaul == IDEAL else f"backhaul {setup.backhaul}"
    title = f"{setup.users} users, cache {setup.cache}, Zipf {setup.zipf:g}\n{link}"
    if setup.share:
        title += f", one type has {setup.share:.0%}"
    return title + (f", v = {setup.threshold:g}" if threshold else "")


class _Painter:
    """Draws one set-up on one panel. A policy looks the same in every plot."""

    def __init__(self, runs: Runs) -> None:
        self.runs = runs
        self.looks: dict[object, dict[str, Any]] = looks([*COMPARED, *VARIANTS, *runs.summary.policy])

    def policies(self, setup: Setup, only: Sequence[str] | None = None) -> list[str]:
        run = self.runs.policies(setup)
        return [str(name) for name in self.looks if name in run and (only is None or name in only)]

    def by_slot(self, axes: Axes, setup: Setup, only: Sequence[str] | None = None) -> None:
        for policy in self.policies(setup, only):
            self.curve(axes, policy, setup, False, policy, self.looks[policy])

    def by_time(self, axes: Axes, setup: Setup) -> None:
        for policy in self.policies(setup):
            self.curve(axes, policy, setup, True, policy, self.looks[policy])

    def curve(
        self, axes: Axes, policy: str, setup: Setup, by_time: bool, label: str, look: dict[str, Any]
    ) -> None:
        """The paper's metric: the mean of the slots' hit ratios so far."""
        seeds = self.runs.slots(policy, setup)
        ends = [(run.time + run.length) / 3600 if by_time else run.slot + 1 for run in seeds]
        x = np.linspace(max(end.iloc[0] for end in ends), min(end.iloc[-1] for end in ends), 500)
        curves = [
            np.interp(x, end, run.hit_ratio.expanding().mean()) for end, run in zip(ends, seeds, strict=True)
        ]
        axes.plot(x, 100 * np.mean(curves, axis=0), label=label, **{**look, "marker": ""})
        axes.set(xlabel="simulated hours" if by_time else "slots", ylabel="hit ratio so far (%)")

    def thresholds(self, rows: list[list[Setup]]) -> Figure:
        """Fig. 2: RETINA under each v, by slot above and by time below."""
        figure, grid = new_figure(2, len(rows), sharey=True)
        styles = looks(sorted({setup.threshold for row in rows for setup in row}))
        for column, row in zip(grid.T, rows, strict=True):
            column[0].set_title(_title(row[0], threshold=False), fontsize="medium")
            for setup in row:
                for axes, by_time in zip(column, (False, True), strict=True):
                    if self.policies(setup, ["retina"]):
                        label = f"v = {setup.threshold:g}"
                        self.curve(axes, "retina", setup, by_time, label, styles[setup.threshold])
        return _finished(figure, "The set-ups of Fig. 2: RETINA under each threshold v")

    def slot_lengths(self, axes: Axes, setup: Setup) -> None:
        firsts = {policy: self.runs.slots(policy, setup)[0] for policy in self.policies(setup)}
        for policy, run in firsts.items():
            look: dict[str, Any] = {"color": "0.6", "zorder": 1, "label": "unchanging"}
            if run.length.nunique() > 1:
                look = {**self.looks[policy], "marker": "", "label": policy}
            hours = np.append(run.time, run.time.iloc[-1] + run.length.iloc[-1]) / 3600
            axes.step(hours, np.append(run.length, run.length.iloc[-1]), where="post", **look)
        if fixed := [policy for policy, run in firsts.items() if run.length.nunique() == 1]:
            names = textwrap.fill("unchanging: " + ", ".join(fixed), 36, break_on_hyphens=False)
            axes.text(0.97, 0.86, names, transform=axes.transAxes, ha="right", va="top", color="0.4")
        longest = max(run.length.max() for run in firsts.values())
        axes.set(xlabel="simulated hours", ylabel="slot length (s)", ylim=(0, 1.1 * longest))

    def backhaul(self, axes: Axes, setup: Setup) -> None:
        means = self.runs.by_setup[setup].groupby("policy")[["backhaul_ratio", "hit_ratio"]].mean()
        axes.axvline(1, color="0.6", linestyle="--", label="the bytes of\nhaving no cache")
        for policy in self.policies(setup):
            # Hollow, since some schemes coincide.
            look = {**self.looks[policy], "linestyle": "", "fillstyle": "none", "markeredgewidth": 1.8}
            x, y = means.backhaul_ratio[policy], 100 * means.hit_ratio[policy]
            axes.plot(x, y, label=policy, markersize=9, clip_on=False, **look)
        axes.set_xlim(0, max(2.2, 1.1 * means.backhaul_ratio.max()))
        axes.set(xlabel="backhaul bytes, fills included, over bytes asked for", ylabel="hit ratio (%)")
