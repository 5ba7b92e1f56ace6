"""The study's runs, by set-up, policy and seed."""

from __future__ import annotations

import math

import pandas as pd

from netcachesim.experiments import Results
from netcachesim.studies.dynamic_library.setups import KNOWN, Setup


class Runs:
    """The runs that finished. A user's `--set` or a failure can leave any of them out.

    Attributes:
        by_setup: The summary's rows for each set-up, in the order of the grid.
    """

    def __init__(self, results: Results) -> None:
        summary = results.summary
        finished = summary[summary.error == ""] if "error" in summary else summary
        groups = finished.set_index("seed").groupby(list(Setup._fields), sort=False)
        self.by_setup = {Setup._make(key): rows for key, rows in groups}

    def policies(self, setup: Setup) -> list[str]:
        """Those that were run in this set-up."""
        return list(dict.fromkeys(self.by_setup[setup].policy)) if setup in self.by_setup else []

    def figure(self, policy: str, setup: Setup, column: str = "utility") -> pd.Series[float]:
        """A column by seed, so that a difference pairs the runs of one seed. Empty if there are none."""
        rows = self.by_setup.get(setup)
        return pd.Series(dtype=float) if rows is None else rows[column][rows.policy == policy].astype(float)

    def points(
        self, policy: str, setup: Setup, column: str = "utility", scale: Setup | None = None
    ) -> pd.Series[float]:
        """A utility in % of popularity-known's over the whole run, in the same set-up or else in `scale`.

        The level swings with the users' positions, so only such shares can be averaged over seeds.
        """
        known = self.figure(KNOWN, scale or setup).replace(0, math.nan)
        return (100 * self.figure(policy, setup, column) / known).dropna()
