"""Finding the study's runs by policy and set-up."""

from __future__ import annotations

import pandas as pd

from netcachesim.experiments import Results
from netcachesim.studies.coded.setups import Setup


class Runs:
    """The runs that finished. A user's `--set` or a failure can leave any of them out.

    Attributes:
        by_setup: The summary's rows for each set-up, in the order of the grid.
    """

    def __init__(self, results: Results) -> None:
        finished = results.summary.query("error == ''") if results.failures() else results.summary
        self.by_setup = {
            Setup._make(key): rows for key, rows in finished.groupby(list(Setup._fields), sort=False)
        }
        self.slots = int(finished.slots.max())

    def figure(self, policy: str, setup: Setup, column: str = "served_late") -> pd.Series[float]:
        """A column by seed, from the longest runs, so that figures pair up seed by seed."""
        rows = self.by_setup.get(setup._replace(slots=self.slots))
        if rows is None or column not in rows:
            return pd.Series(dtype=float)
        return rows[rows.policy == policy].set_index("seed")[column].astype(float)

    def gain(self, first: str, second: str, setup: Setup, column: str = "served_late") -> pd.Series[float]:
        """By seed: how much more the first policy serves, in % of the second."""
        return 100 * (self.figure(first, setup, column) / self.figure(second, setup, column) - 1)
