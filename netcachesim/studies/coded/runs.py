"""Finding the study's runs by policy and set-up."""

from __future__ import annotations

import pandas as pd

from netcachesim.experiments import Results
from netcachesim.studies.coded.setups import Setup
from netcachesim.studies.runs import RunsBySetup


class Runs(RunsBySetup[Setup]):
    """The runs that finished. The longest have so many `slots`."""

    def __init__(self, results: Results) -> None:
        super().__init__(results, Setup)
        self.slots = int(self.summary.slots.max())

    def figure(self, policy: str, setup: Setup, column: str = "served_late") -> pd.Series[float]:
        """A column by seed, from the longest runs."""
        return self.by_seed(policy, setup._replace(slots=self.slots), column)

    def gain(self, first: str, second: str, setup: Setup, column: str = "served_late") -> pd.Series[float]:
        """By seed: how much more the first policy serves, in % of the second."""
        return 100 * (self.figure(first, setup, column) / self.figure(second, setup, column) - 1)
