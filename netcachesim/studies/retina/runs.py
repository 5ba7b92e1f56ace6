"""Finding the study's runs by policy and set-up."""

from __future__ import annotations

import pandas as pd

from netcachesim.experiments import Results
from netcachesim.studies.retina.setups import Setup
from netcachesim.studies.runs import RunsBySetup


class Runs(RunsBySetup[Setup]):
    """The runs that finished."""

    def __init__(self, results: Results) -> None:
        super().__init__(results, Setup)
        self._results = results
        self._by_run = self.summary.set_index(["slots", "seed"])
        keys = ["policy", *(name for name in Setup._fields if name != "slots")]
        self._rows: dict[tuple[object, ...], list[int]] = {}
        for row, key in enumerate(self.summary[keys].itertuples(index=False, name=None)):
            self._rows.setdefault(key, []).append(row)

    def figure(self, policy: str, setup: Setup, column: str) -> pd.Series[float]:
        """A column by slots and seed, however many slots the set-up was run for."""
        key = (policy, *(value for name, value in setup._asdict().items() if name != "slots"))
        return self._by_run[column].take(self._rows.get(key, [])).astype(float)

    def slots(self, policy: str, setup: Setup) -> list[pd.DataFrame]:
        """The table of slots for each seed."""
        table = self._results.table("slots", policy=policy, **setup._asdict())
        return [run for _, run in table.groupby("seed")]
