"""Finding the study's runs by policy and set-up."""

from __future__ import annotations

import pandas as pd

from netcachesim.experiments import Results
from netcachesim.studies.retina.setups import Setup


class Runs:
    """The runs that finished. A user's `--set` or a failure can leave any of them out."""

    def __init__(self, results: Results) -> None:
        summary = results.summary
        self.summary = summary[summary.error == ""] if "error" in summary else summary
        self._results = results
        self._by_run = self.summary.set_index(["slots", "seed"])
        keys = ["policy", *(name for name in Setup._fields if name != "slots")]
        self._rows: dict[tuple[object, ...], list[int]] = {}
        for row, key in enumerate(self.summary[keys].itertuples(index=False, name=None)):
            self._rows.setdefault(key, []).append(row)

    def setups(self) -> list[Setup]:
        """Every set-up that was run, in the order of the grid."""
        rows = self.summary[list(Setup._fields)].itertuples(index=False)
        return list(dict.fromkeys(Setup(*row) for row in rows))

    def of(self, setup: Setup) -> pd.DataFrame:
        """The summary's rows for exactly this set-up."""
        return self.summary[self.summary[list(Setup._fields)].eq(list(setup)).all(axis=1)]

    def figure(self, column: str, policy: str, setup: Setup) -> pd.Series[float]:
        """A column for one policy, by slots and seed, however many slots the set-up was run for."""
        key = (policy, *(value for name, value in setup._asdict().items() if name != "slots"))
        return self._by_run[column].take(self._rows.get(key, [])).astype(float)

    def slots(self, policy: str, setup: Setup) -> list[pd.DataFrame]:
        """The table of slots for each seed."""
        table = self._results.table("slots", policy=policy, **setup._asdict())
        return [run for _, run in table.groupby("seed")]
