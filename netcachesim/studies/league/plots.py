"""The league as bars."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from netcachesim.experiments import Results
from netcachesim.results.intervals import estimate
from netcachesim.results.style import looks, new_figure
from netcachesim.studies.league.ranking import MEASURES, contests

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_LABELS = ("hit ratio (%)", "backhaul bytes (% of those asked for)", "mean latency (s)")


def plots(results: Results) -> dict[str, Figure]:
    """For each setting, a panel for each measure, with the best policy on top. Oracles are left out."""
    from netcachesim.results.canvas import plain

    figures, colours = {}, [look["color"] for look in looks(range(2)).values()]
    for number, (name, runs) in enumerate(contests(results), 1):
        by_policy = runs[~runs.oracle.astype(bool)].groupby("policy", sort=False)
        shown = [pair for pair in zip(_LABELS, MEASURES.values(), strict=True) if runs[pair[1][0]].any()]
        if not len(by_policy) or not shown:
            continue
        figure, (row,) = new_figure(1, len(shown))
        figure.set_figheight(1.5 + 0.2 * len(by_policy))
        figure.suptitle(plain(f"{name}: means with 95 % intervals", 100))
        for axes, (label, (column, scale, sign, _)) in zip(row, shown, strict=True):
            found = {str(p): e for p, seeds in by_policy if (e := estimate(scale * seeds[column]))}
            names = sorted(found, key=lambda policy: sign * found[policy].mean)
            means, margins = np.array([found[policy] for policy in names]).reshape(-1, 2).T
            colour = [colours[policy.startswith("fill-aware")] for policy in names]
            axes.barh(names, means, xerr=np.nan_to_num(margins, posinf=0), color=colour, error_kw={"lw": 1})
            axes.set(xlabel=label, ymargin=0.01)
            # One policy that swamps its link must not flatten all the others.
            if len(means) and means.max() > (edge := 4 * np.median(means)) > 0:
                axes.set_xlim(0, edge)
                for place in np.flatnonzero(means > edge):
                    axes.text(edge, place, f"{means[place]:,.0f} ", ha="right", va="center", color="white")
        figures[f"league-{number}"] = figure
    return figures
