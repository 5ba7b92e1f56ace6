"""The table that the study prints."""

from __future__ import annotations

import math
from typing import Any

import pandas as pd

from netcachesim.experiments import Results
from netcachesim.results.intervals import estimate
from netcachesim.studies.rolling_horizon import printed
from netcachesim.studies.rolling_horizon.runs import KEYS, Runs
from netcachesim.studies.rolling_horizon.setups import EXACT, IDEAL


def table(results: Results) -> pd.DataFrame:
    """A row for each policy in each set-up: means over the seeds, beside the paper's Tables II and III.

    The proportional cost has its 95 % interval. A parameter that is the same in every row is left out.
    """
    runs, rows = Runs(results), []
    shown = [name for name in KEYS if name in ("instance", "policy") or runs.summary[name].nunique() > 1]
    for _, seeds in runs.summary.sort_values(KEYS[:2], kind="stable").groupby(KEYS, sort=False):
        run: Any = seeds.iloc[0]
        key = (
            (run.instance, run.policy)
            if (run.method, run.backhaul, run.days) == (EXACT, IDEAL, 1)
            else ("", "")
        )
        share = estimate(runs.proportional(run.instance, run.policy, run.method, run.days, run.backhaul))
        rows.append(
            {
                **{name: run[name] for name in shown},
                "proportional\ncost %": str(share or ""),
                "paper's\ncost %": _text(printed.COSTS.get(key, math.nan), ".1f"),
                "expected\ncost": _text(seeds.expected_cost.mean(), ",.0f"),
                "simulated\ncost": _text(seeds.cost.mean(), ",.0f"),
                "expected\nhits %": _text(100 * seeds.expected_hit_ratio.mean(), ".1f"),
                "paper's\nhits %": _text(printed.HITS.get(key, math.nan), ".1f"),
                "updates": _text(seeds.updates.mean(), ",.0f"),
                "latency\ns": _text(seeds.latency_mean.mean(), ",.1f"),
            }
        )
    return pd.DataFrame(rows)


def _text(figure: float, form: str) -> str:
    return "" if math.isnan(figure) else format(figure, form)
