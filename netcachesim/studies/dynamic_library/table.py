"""The table that the study prints."""

from __future__ import annotations

import pandas as pd

from netcachesim.experiments import Results
from netcachesim.studies.dynamic_library.runs import Runs


def table(results: Results) -> pd.DataFrame:
    """A row for each policy in each set-up: means over the seeds."""
    runs, rows = Runs(results), []
    for setup, summary in runs.by_setup.items():
        for place, (policy, seeds) in enumerate(summary.groupby("policy", sort=False)):
            points = runs.points(str(policy), setup)
            spread = f" ± {points.std():.0f}" if len(points) > 1 else ""
            rows.append(
                {
                    "set-up": "" if place else setup.label,
                    "policy": policy,
                    "utility": f"{seeds.utility.mean():.2f}",
                    "% of known\n± sd": f"{points.mean():.0f}{spread}" if len(points) else "",
                    "hits\n%": f"{100 * seeds.hit_ratio.mean():.1f}",
                    "uploads\na slot": f"{seeds.uploads_mean.mean():.2f}",
                    "backhaul\nratio": f"{seeds.backhaul_ratio.mean():.2f}",
                    "latency\ns": f"{seeds.latency_mean.mean():.1f}",
                }
            )
    return pd.DataFrame(rows)
