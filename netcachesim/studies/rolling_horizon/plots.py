"""The study's plots. A bar is a 95 % interval over the seeds."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

import pandas as pd

from netcachesim.experiments import Results
from netcachesim.results.intervals import estimate
from netcachesim.results.style import looks, new_figure
from netcachesim.studies.rolling_horizon import printed
from netcachesim.studies.rolling_horizon.runs import Runs
from netcachesim.studies.rolling_horizon.setups import IDEAL, ONLINE, X0

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Figures = Callable[[str], "pd.Series[float]"]
_COST = "proportional cost, % (0 is LB, 100 is x0)"


def plots(results: Results) -> dict[str, Figure]:
    """Each plot for which there are runs."""
    runs = Runs(results)
    drawn = {"cost-and-hits": _policies(runs), "methods": _methods(runs), "timed": _timed(runs)}
    return {stem: figure for stem, figure in drawn.items() if figure is not None}


def _policies(runs: Runs) -> Figure | None:
    """Tables II and III."""
    instances = [name for name in sorted(set(runs.summary.instance)) if len(runs.proportional(name, "rh1"))]
    if not instances:
        return None
    figure, ((costs,), (hits,)) = new_figure(2, sharex=True)
    figure.set_figwidth(max(8, 0.85 * len(instances)))
    figure.suptitle("The policies with the exact solver; a grey dash is the paper's figure")
    names = [*ONLINE, X0]
    shares = {name: partial(runs.proportional, policy=name) for name in names}
    _dots(costs, instances, shares, printed.COSTS)
    ratios: dict[str, Figures] = {name: partial(_hits, runs, name) for name in names}
    _dots(hits, instances, ratios, printed.HITS)
    costs.set(ylabel=_COST, yscale="log")
    costs.yaxis.set_major_formatter("{x:g}")
    hits.set(ylabel="expected hits at the user's own station, %", xlabel="instance", ylim=(0, None))
    figure.legend(*costs.get_legend_handles_labels(), loc="outside right center", frameon=False)
    return figure


def _hits(runs: Runs, policy: str, instance: str) -> pd.Series[float]:
    return 100 * runs.figure(instance, policy, column="expected_hit_ratio")


def _methods(runs: Runs) -> Figure | None:
    """Figs. 2 to 4."""
    shares = {m: partial(runs.proportional, policy="rh1", method=m) for m in runs.summary.method.unique()}
    instances = [n for n in sorted(set(runs.summary.instance)) if any(len(f(n)) for f in shares.values())]
    if not instances:
        return None
    figure, ((axes,),) = new_figure()
    figure.set_figwidth(max(7, 0.42 * len(instances)))
    figure.suptitle("RH1 by solving method")
    _dots(axes, instances, shares)
    axes.set(ylabel=_COST, xlabel="instance", ylim=(0, None))
    figure.legend(loc="outside right center", frameon=False)
    return figure


def _timed(runs: Runs) -> Figure | None:
    """What a finite backhaul makes of the ranking."""
    timed = runs.summary[runs.summary.backhaul != IDEAL]
    if timed.empty:
        return None
    setups = list(timed.groupby(["instance", "backhaul", "method", "days"], sort=False))[:4]
    figure, grid = new_figure(len(setups), 2)
    for (costs, latencies), (_, rows) in zip(grid, setups, strict=True):
        names, by_policy = list(rows.policy.unique()), rows.groupby("policy")

        def column(name: str, unit: float = 1, by_policy: Any = by_policy) -> Figures:
            return lambda policy: by_policy.get_group(policy)[name] / unit

        _dots(costs, names, {"expected": column("expected_cost", 1e3), "simulated": column("cost", 1e3)})
        _dots(latencies, names, {"mean": column("latency_mean"), "95th percentile": column("latency_p95")})
        costs.set(ylabel="cost of a day, thousands")
        latencies.set(ylabel="latency, s", ylim=(0, None))
        for axes in (costs, latencies):
            axes.set_title(f"Instance {rows.instance.iloc[0]}, backhaul {rows.backhaul.iloc[0]}")
            axes.legend(frameon=False)
    return figure


def _dots(
    axes: Axes,
    places: Sequence[str],
    series: Mapping[str, Figures],
    paper: Mapping[tuple[str, str], float] | None = None,
) -> None:
    """Each series' mean at each place, side by side."""
    for number, (name, look) in enumerate(zip(series, looks(series).values(), strict=True)):
        shift = 0.7 * (number - (len(series) - 1) / 2) / len(series)
        found = [(x + shift, e) for x, place in enumerate(places) if (e := estimate(series[name](place)))]
        if found:
            axes.errorbar(
                [x for x, _ in found],
                [e.mean for _, e in found],
                [e.margin if math.isfinite(e.margin) else 0 for _, e in found],
                fmt=look["marker"],
                color=look["color"],
                markersize=4,
                linewidth=0.8,
                label=name,
            )
        for x, place in enumerate(places):
            if paper and (place, name) in paper:
                axes.plot(x + shift, paper[place, name], "_", color="0.45")
    axes.set_xticks(range(len(places)), places)
    axes.grid(axis="x", visible=False)
