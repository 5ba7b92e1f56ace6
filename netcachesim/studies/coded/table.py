"""The table that the study prints."""

from __future__ import annotations

import pandas as pd

from netcachesim.experiments import Results
from netcachesim.results.intervals import estimate
from netcachesim.studies.coded.runs import Runs
from netcachesim.studies.coded.setups import LOCALS


def table(results: Results) -> pd.DataFrame:
    """A row for each policy in each set-up: size units a slot over the last third, as means over the seeds.

    The gain is over the local coded scheme in the same set-up, seed by seed, with its 95 % interval.
    """
    found, rows = Runs(results), []
    for setup, runs in found.by_setup.items():
        served = runs.pivot(index="seed", columns="policy", values="served_late")
        for policy, seeds in runs.groupby("policy", sort=False):
            rival = LOCALS[0] + "-known" * bool(seeds.oracle.all())
            gain = estimate(100 * (served[policy] / served[rival] - 1)) if rival in served else None
            rows.append(
                {
                    "policy": policy,
                    **{name: getattr(setup, name) for name in found.varied},
                    "served": f"{seeds.served_late.mean():.1f}",
                    "gain over\nlocal coded %": str(gain) if gain and policy != rival else "",
                    "filled": f"{seeds.filled_late.mean():.1f}",
                }
            )
    return pd.DataFrame(rows)
