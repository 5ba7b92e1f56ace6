"""The table that the study prints."""

from __future__ import annotations

import pandas as pd

from netcachesim.experiments import Results
from netcachesim.results.intervals import estimate
from netcachesim.studies.retina.runs import Runs


def table(results: Results) -> pd.DataFrame:
    """A row for each policy in each set-up: means over the seeds, the hit ratio with its 95 % interval.

    A parameter that is the same in every row is left out.
    """
    runs, rows = Runs(results), []
    for setup, summary in runs.by_setup.items():
        for policy, seeds in summary.groupby("policy", sort=False):
            rows.append(
                {
                    "policy": policy,
                    **{name: getattr(setup, name) for name in runs.varied},
                    "hits %": str(estimate(100 * seeds.hit_ratio)),
                    "mean of\nslots %": f"{100 * seeds.slot_hit_ratio.mean():.1f}",
                    "byte\nhits %": f"{100 * seeds.byte_hit_ratio.mean():.1f}",
                    "MB filled\na slot": f"{seeds.fill_bytes.mean() / setup.slots / 1e6:,.0f}",
                    "backhaul\nratio": f"{seeds.backhaul_ratio.mean():.2f}",
                    "latency\ns": f"{seeds.latency_mean.mean():,.0f}",
                }
            )
    return pd.DataFrame(rows)
