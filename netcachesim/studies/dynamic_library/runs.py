"""The study's runs, by set-up, policy and seed."""

from __future__ import annotations

import math

import pandas as pd

from netcachesim.experiments import Results
from netcachesim.studies.dynamic_library.setups import KNOWN, Setup
from netcachesim.studies.runs import RunsBySetup


class Runs(RunsBySetup[Setup]):
    """The runs that finished."""

    def __init__(self, results: Results) -> None:
        super().__init__(results, Setup)

    def figure(self, policy: str, setup: Setup, column: str = "utility") -> pd.Series[float]:
        """A column by seed."""
        return self.by_seed(policy, setup, column)

    def points(
        self, policy: str, setup: Setup, column: str = "utility", scale: Setup | None = None
    ) -> pd.Series[float]:
        """A utility in % of popularity-known's over the whole run, in the same set-up or else in `scale`.

        The level swings with the users' positions, so only such shares can be averaged over seeds.
        """
        known = self.figure(KNOWN, scale or setup).replace(0, math.nan)
        return (100 * self.figure(policy, setup, column) / known).dropna()
